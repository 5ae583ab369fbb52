"""Polynomials and rational functions over Q, all in one ring.

Its variables are the size x, the letters y, t, s and r, which mark the end height and statistics,
the generator w of a certificate's field, the other slots of a tower, and a spare variable z.
"""

from collections.abc import Iterable
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from solver.algebra.hensel import Bivariate

SLOTS = 29
_SLOT_NAMES = (*(f"g{i}" for i in reversed(range(1, SLOTS))), "w")
# In this order, division by a relation that is monic in its highest slot reduces that slot.
RING = fmpq_mpoly_ctx.get(("z", *_SLOT_NAMES, "y", "t", "s", "r", "x"), "lex")
Z = 0
"""Variables are named by their index in the ring. Later slots have lower indices."""
W, Y, T, S, R, X = range(SLOTS, SLOTS + 6)
MARKS = (T, S, R)
"""They mark the first, second and third statistic."""
Poly = fmpq_mpoly


def variables(poly: Poly) -> list[int]:
    return [index for index, power in enumerate(poly.degrees()) if power > 0]


def degree(poly: Poly, variable: int) -> int:
    """The highest power of one variable. Zero gives -1."""
    return int(poly.degrees()[variable])


def order(poly: Poly, variable: int = X) -> int:
    """The lowest power of one variable in a polynomial that is not zero."""
    return degree(poly.term_content(), variable)


def common_multiple(polys: Iterable[Poly]) -> Poly:
    """The least, of one or more."""
    return reduce(lambda a, b: a * (b / a.gcd(b)), polys)


def by_power(poly: Poly, variable: int) -> list[Poly]:
    """The coefficients of one variable, from the constant term up."""
    parts, generator = [], RING.gen(variable)
    while not poly.is_zero():
        poly, part = divmod(poly, generator)
        parts.append(part)
    return parts


def coefficients(poly: Poly, variable: int) -> dict[int, Poly]:
    """By power of one variable; zeros are left out."""
    parts = enumerate(by_power(poly, variable))
    return {power: part for power, part in parts if not part.is_zero()}


def renamed(poly: Poly, old: int, new: int) -> Poly:
    images = list(RING.gens())
    images[old] = images[new]
    return poly.compose(*images)


def to_bivariate(poly: Poly, variable: int) -> Bivariate:
    """A polynomial in x and one other variable, by power of that one."""
    degrees = poly.degrees()
    rows = [[fmpq()] * (degrees[X] + 1) for _ in range(degrees[variable] + 1)]
    for powers, value in poly.terms():
        rows[powers[variable]][powers[X]] = value
    return [fmpq_poly(row) for row in rows]


def to_univariate(poly: Poly) -> fmpq_poly:
    """A polynomial in x alone."""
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

    @staticmethod
    def monomial(powers: Iterable[tuple[int, int]], coefficient: int = 1) -> "Ratio":
        """From pairs of a variable and its exponent, which may be negative."""
        top, bottom = RING.constant(coefficient), RING.constant(1)
        for index, power in powers:
            top *= RING.gen(index) ** max(power, 0)
            bottom *= RING.gen(index) ** max(-power, 0)
        return Ratio(top, bottom)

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
