"""The minimal polynomial of a sequence's generating function, and a recurrence for its terms."""

from math import gcd
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from solver.algebra.field import Element
from solver.algebra.hensel import Bivariate
from solver.kernel.identities import Solutions
from solver.model.errors import OutOfReachError
from solver.model.sequence import Sequence
from solver.prove import guess
from solver.prove.derive.spelling import factored, join, power
from solver.prove.solve import solve

_LENGTHS = (32, 56, 90, 150, 240, 380, 600, 950, 1500, 2400)


def solved(sequence: Sequence) -> Element:
    """The generating function of a sequence whose offset is not negative."""
    return Solutions(solve([(sequence.family, sequence.length.slope)], [])).element(sequence)


def first_terms(series: Element, count: int) -> list[int]:
    known = series.series(count).plain()
    return [int(known[n]) for n in range(count)]


def minimal_polynomial(series: Element) -> Bivariate:
    field = series.field
    if series.rational:
        return [
            -fmpq_poly(series.parts[0]) if series else fmpq_poly(),
            fmpq_poly(series.denominator),
        ]
    degrees = [d for d in range(2, field.degree + 1) if field.degree % d == 0]
    for length in _LENGTHS:
        equation = guess.algebraic_equation(series.series(length).plain(), length, degrees)
        value = field.of(0)
        for part in reversed(equation or []):
            value = value * series + field.of(part)
        if equation and not value:
            return equation
    raise OutOfReachError("the minimal polynomial is too large to guess")


def equation_text(equation: Bivariate) -> str:
    sign = 1 if next(value for value in equation[-1].coeffs() if value) > 0 else -1
    parts = reversed(list(enumerate(equation)))
    return (
        join([factored(part * sign, "x", power("A", i)) for i, part in parts if part != 0]) + " = 0"
    )


class TermRecurrence(NamedTuple):
    """The sum of weights[lag](n) * a(n - lag) is 0 for n >= start."""

    weights: dict[int, fmpq_poly]
    start: int

    def __str__(self) -> str:
        terms = [
            factored(w, "n", f"a(n-{lag})" if lag else "a(n)") for lag, w in self.weights.items()
        ]
        return f"{join(terms)} = 0 for n >= {self.start}"


def guess_recurrence(series: Element) -> TermRecurrence:
    # A formula of high degree can pass for a simpler one over about that many terms.
    size = max(part.degree() for part in (series.denominator, *series.parts))
    for length in _LENGTHS:
        checked = first_terms(series, 2 * (length + size) + 40)
        used = [n for n, term in enumerate(checked) if term]
        if series.polynomial_degree() is not None:
            return TermRecurrence({0: fmpq_poly([1])}, max(used, default=-1) + 1)
        stride = gcd(*(n - used[0] for n in used)) or 1
        residue = used[0] % stride if used else 0
        terms = first_terms(series, stride * length)[residue::stride]
        if weights := guess.recurrence(terms):
            index = fmpq_poly([fmpq(-residue, stride), fmpq(1, stride)])
            found = _normalised({stride * lag: w(index) for lag, w in enumerate(weights) if w != 0})
            checked = first_terms(series, max(len(checked), stride * (length + 20)))
            indices = range(max(found), len(checked))
            wrong = [n for n in indices if sum(w(n) * checked[n - lag] for lag, w in found.items())]
            if max(wrong, default=0) < len(checked) // 2:
                return TermRecurrence(found, max(wrong, default=indices[0] - 1) + 1)
    raise OutOfReachError("the recurrence is too large to guess")


def _normalised(weights: dict[int, fmpq_poly]) -> dict[int, fmpq_poly]:
    values = [value for weight in weights.values() for value in weight.coeffs()]
    whole = fmpq_poly(values)
    scale = fmpq(whole.denom(), whole.numer().content())
    scale *= 1 if weights[0].leading_coefficient() > 0 else -1
    return {lag: weight * scale for lag, weight in weights.items()}
