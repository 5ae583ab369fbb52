"""A sequence's generating function, checked by the kernel, and its first terms."""

from solver.algebra.field import Element
from solver.algebra.hensel import Bivariate
from solver.algebra.ratio import Z, to_bivariate
from solver.kernel.algebraic.generating import solutions_in
from solver.model.sequence import Sequence
from solver.prove.algebraic.solve import evidence_for


def solved(sequence: Sequence) -> Element:
    return solutions_in(evidence_for([sequence])).element(sequence)


def first_terms(series: Element, count: int) -> list[int]:
    """Of a power series with whole coefficients."""
    known = series.series(count).plain()
    return [int(known[n]) for n in range(count)]


def minimal_polynomial(series: Element) -> Bivariate:
    return to_bivariate(series.minimal_polynomial(), Z)
