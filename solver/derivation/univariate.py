"""A sequence's generating function, and its minimal polynomial."""

from solver.algebra.field import Element
from solver.algebra.hensel import Bivariate
from solver.algebra.ratio import Z, to_bivariate
from solver.derivation.spelling import factored, join, power
from solver.kernel.algebraic.generating import solutions_in
from solver.model.sequence import Sequence
from solver.prove.algebraic.solve import evidence_for


def solved(sequence: Sequence) -> Element:
    """The generating function of a sequence whose offset is not negative."""
    return solutions_in(evidence_for([sequence])).element(sequence)


def first_terms(series: Element, count: int) -> list[int]:
    known = series.series(count).plain()
    return [int(known[n]) for n in range(count)]


def minimal_polynomial(series: Element) -> Bivariate:
    return to_bivariate(series.minimal_polynomial(), Z)


def equation_text(equation: Bivariate) -> str:
    sign = 1 if next(value for value in equation[-1].coeffs() if value) > 0 else -1
    parts = reversed(list(enumerate(equation)))
    return (
        join([factored(part * sign, "x", power("A", i)) for i, part in parts if not part.is_zero()])
        + " = 0"
    )
