"""Rational functions in x, y, a spare variable z, and the slots of a tower."""

from collections.abc import Iterable
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from solver.algebra.hensel import Bivariate

SLOTS = 29
# In this order, division by a relation that is monic in its highest slot reduces that slot.
RING = fmpq_mpoly_ctx.get(("z", *(f"g{i}" for i in reversed(range(SLOTS))), "y", "x"), "lex")
Z, Y, X = 0, SLOTS + 1, SLOTS + 2
"""Variables are named by their index in the ring. Later slots have lower indices."""
Poly = fmpq_mpoly


def variables(poly: Poly) -> list[int]:
    return [index for index, degree in enumerate(poly.degrees()) if degree > 0]


def coefficients(poly: Poly, variable: int) -> dict[int, Poly]:
    """By power of one variable; zeros are left out."""
    grouped: dict[int, dict[tuple[int, ...], fmpq]] = {}
    for powers, value in poly.terms():
        rest = (*powers[:variable], 0, *powers[variable + 1 :])
        grouped.setdefault(int(powers[variable]), {})[rest] = value
    return {power: RING.from_dict(terms) for power, terms in grouped.items()}


def to_bivariate(poly: Poly, variable: int) -> Bivariate:
    """A polynomial in x and one other variable, by power of that one."""
    degrees = poly.degrees()
    rows = [[fmpq()] * (degrees[X] + 1) for _ in range(degrees[variable] + 1)]
    for powers, value in poly.terms():
        rows[powers[variable]][powers[X]] = value
    return [fmpq_poly(row) for row in rows]


def to_univariate(poly: Poly) -> fmpq_poly:
    return (to_bivariate(poly, Y) or [fmpq_poly()])[0]


def from_bivariate(parts: Iterable[fmpq_poly | fmpz_poly], variable: int = Y) -> Poly:
    terms: dict[tuple[int, ...], Any] = {}
    powers = [0] * (X + 1)
    for powers[variable], part in enumerate(parts):
        for powers[X], value in enumerate(part.coeffs()):
            terms[tuple(powers)] = value
    return RING.from_dict(terms)


class Ratio:
    """In lowest terms."""

    def __init__(self, top: Poly, bottom: Poly | None = None) -> None:
        bottom = RING.constant(1) if bottom is None else bottom
        if bottom.is_zero():
            raise ZeroDivisionError
        common = top.gcd(bottom)
        common *= bottom.leading_coefficient() / common.leading_coefficient()
        self.top, self.bottom = top / common, bottom / common

    @staticmethod
    def of(value: fmpq | int) -> "Ratio":
        return Ratio(RING.constant(value))

    @staticmethod
    def variable(index: int) -> "Ratio":
        return Ratio(RING.gen(index))

    def variables(self) -> set[int]:
        return {*variables(self.top), *variables(self.bottom)}

    def constant(self) -> fmpq | None:
        if self.variables():
            return None
        return fmpq() if self.top.is_zero() else self.top.leading_coefficient()

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __add__(self, other: "Ratio") -> "Ratio":
        if self.bottom == other.bottom:
            return Ratio(self.top + other.top, self.bottom)
        return Ratio(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self * other.inverse()

    def inverse(self) -> "Ratio":
        return self**-1

    def __pow__(self, exponent: int) -> "Ratio":
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        return Ratio(top ** abs(exponent), bottom ** abs(exponent))

    def __str__(self) -> str:
        return f"({self.top})/({self.bottom})"
