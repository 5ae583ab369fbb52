"""The first terms that tell a series from the other roots of its minimal polynomial.

If P(A) = P(B) = 0, then 0 = (B - A) (P'(A) + (B - A) R) for some series R. Where B - A has a higher
order than P'(A), the second factor is not zero, so B = A. Two sequences are therefore equal exactly
when they share P and their terms up to the order of P'(A).
"""

from solver.algebra.field import Element
from solver.algebra.ratio import Poly, Z
from solver.algebra.tower import to_element
from solver.derivation.univariate import first_terms

_FEWEST = 10


def parting(series: Element, equation: Poly) -> int:
    """The power of x by which every other root differs. P is irreducible, so P'(A) is not zero."""
    return to_element(equation.derivative(Z), series.field, {Z: series}).order()


def telling_terms(series: Element, equation: Poly) -> tuple[int, ...]:
    return tuple(first_terms(series, max(parting(series, equation) + 1, _FEWEST)))
