"""A sequence's generating function, and its minimal polynomial."""

from flint import fmpq_poly

from solver.algebra.field import Element
from solver.algebra.hensel import Bivariate
from solver.derivation.spelling import factored, join, power
from solver.kernel.algebraic.identities import Solutions
from solver.model.errors import OutOfReachError
from solver.model.sequence import Sequence
from solver.prove.algebraic import guess
from solver.prove.algebraic.solve import solve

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
        join([factored(part * sign, "x", power("A", i)) for i, part in parts if not part.is_zero()])
        + " = 0"
    )
