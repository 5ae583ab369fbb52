"""Truncated Puiseux series in x with exact coefficients. Each knows how far it is right.

A series is a polynomial in a root of x for each unit of `surd`. Its precision is relative to its
first term, so a product keeps the lesser of its factors' and a sum loses what cancels. Quotients
and roots come from Newton's iteration, which doubles the number of correct terms.
"""

from collections.abc import Mapping
from fractions import Fraction
from math import lcm

from flint import fmpq, fmpq_poly

from solver.algebra.packing import packed_product
from solver.algebra.surd import ONE, Surd, Unit, combine, multiply
from solver.model.errors import OutOfReachError

Parts = Mapping[Unit, fmpq_poly]


class ImpreciseError(Exception):
    """No term of a series is known yet, and one is needed. More precision may cure it."""


def valuation(poly: fmpq_poly) -> int:
    """The lowest power in a non-zero polynomial."""
    return next(power for power in range(poly.length()) if poly[power] != 0)


def inflate(poly: fmpq_poly, stride: int) -> fmpq_poly:
    return poly if stride == 1 else fmpq_poly(poly.numer().inflate(stride), poly.denom())


def _product(first: Parts, second: Parts, length: int) -> dict[Unit, fmpq_poly]:
    if (packed := packed_product(first, second, length)) is not None:
        return packed
    return multiply(first, second, lambda a, b: a.mul_low(b, length))


def _power(parts: Parts, exponent: int, length: int) -> Parts:
    result = parts
    for bit in f"{exponent:b}"[1:]:
        result = _product(result, result, length)
        result = _product(result, parts, length) if bit == "1" else result
    return result


class Series:
    """t^shift * (parts + O(t^length)), where t = x^(1/ramification)."""

    def __init__(self, parts: Parts, shift: int, length: int, ramification: int = 1) -> None:
        kept = combine((unit, poly.truncate(length)) for unit, poly in parts.items())
        lead = min(map(valuation, kept.values()), default=length)
        self.parts: Parts = {unit: poly.right_shift(lead) for unit, poly in kept.items()}
        self.shift, self.length, self.ramification = shift + lead, length - lead, ramification

    @staticmethod
    def exact(parts: Parts, length: int, shift: int = 0) -> "Series":
        """A polynomial, kept to `length` terms from its lowest."""
        lead = min((valuation(poly) for poly in parts.values() if not poly.is_zero()), default=0)
        return Series(parts, shift, lead + length)

    def __bool__(self) -> bool:
        """Whether the series is known not to be zero."""
        return bool(self.parts)

    @property
    def order(self) -> Fraction:
        """The lowest exponent of x, or a lower bound on it if no term is known."""
        return Fraction(self.shift, self.ramification)

    @property
    def precision(self) -> Fraction:
        """Every coefficient below this exponent is known."""
        return Fraction(self.shift + self.length, self.ramification)

    @property
    def last_term(self) -> Fraction:
        """The highest exponent with a known non-zero coefficient."""
        top = max(poly.degree() for poly in self.parts.values())
        return Fraction(self.shift + top, self.ramification)

    def coefficient(self, exponent: Fraction | int) -> Surd:
        if exponent >= self.precision:
            raise ImpreciseError
        at = Fraction(exponent) * self.ramification - self.shift
        if at < 0 or at.denominator != 1:
            return Surd({})
        return Surd(combine((unit, poly[int(at)]) for unit, poly in self.parts.items()))

    def lead(self) -> Surd:
        return self.coefficient(self.order)

    def plain(self) -> fmpq_poly:
        """The known terms of a power series with rational coefficients."""
        if self.ramification != 1 or self.shift < 0 or self.parts.keys() - {ONE}:
            raise OutOfReachError("this needs a power series with rational coefficients")
        return self.parts.get(ONE, fmpq_poly()).left_shift(self.shift)

    def _ramified(self, ramification: int) -> "Series":
        stride = ramification // self.ramification
        if stride == 1:
            return self
        parts = {unit: inflate(poly, stride) for unit, poly in self.parts.items()}
        return Series(parts, self.shift * stride, self.length * stride, ramification)

    def _aligned(self, other: "Series") -> "tuple[Series, Series]":
        common = lcm(self.ramification, other.ramification)
        return self._ramified(common), other._ramified(common)

    def __add__(self, other: "Series") -> "Series":
        pair = self._aligned(other)
        shift = min(s.shift for s in pair)
        length = min(s.shift + s.length for s in pair) - shift
        parts = combine(
            (unit, poly.left_shift(s.shift - shift))
            for s in pair
            if s.shift - shift < length
            for unit, poly in s.parts.items()
        )
        return Series(parts, shift, length, pair[0].ramification)

    def __mul__(self, other: "Series") -> "Series":
        a, b = self._aligned(other)
        length = min(a.length, b.length)
        return Series(_product(a.parts, b.parts, length), a.shift + b.shift, length, a.ramification)

    def __pow__(self, exponent: int) -> "Series":
        """For exponent >= 1."""
        parts = _power(self.parts, exponent, self.length) if self else {}
        return Series(parts, self.shift * exponent, self.length, self.ramification)

    def __truediv__(self, other: "Series") -> "Series":
        return self * other._inverse_root(1)

    def root(self, index: int) -> "Series":
        """The branch whose leading coefficient is the principal root of this one's."""
        return self * self._inverse_root(index) ** (index - 1)

    def _inverse_root(self, index: int) -> "Series":
        """Newton's iteration r <- r + r (1 - s r^index) / index."""
        lead = self.lead()
        start = (lead ** Fraction(1, index)).inverse()
        guess: Parts = {unit: fmpq_poly([c]) for unit, c in start.terms.items()}
        known = 1
        while known < self.length:
            known = min(2 * known, self.length)
            near_one = _product(self.parts, _power(guess, index, known), known)
            defect = combine([(ONE, fmpq_poly([-1])), *near_one.items()])
            change = _product(guess, defect, known).items()
            guess = combine([*guess.items(), *((u, p * fmpq(-1, index)) for u, p in change)])
        stride = Fraction(self.shift, index).denominator
        parts = {unit: inflate(poly, stride) for unit, poly in guess.items()}
        shift = -self.shift * stride // index
        return Series(parts, shift, self.length * stride, self.ramification * stride)

    def derivative(self) -> "Series":
        """For a series in whole powers of x."""
        parts = {u: p * self.shift + p.derivative().left_shift(1) for u, p in self.parts.items()}
        return Series(parts, self.shift - 1, self.length)

    def compose(self, point: "Series") -> "Series":
        """The series at a point that vanishes with x."""
        if not point or not self:
            raise ImpreciseError
        if self.ramification != 1:
            raise OutOfReachError("cannot substitute into a series with fractional powers")
        total = Series({}, 0, 0)
        for at in reversed(range(self.length)):
            term = {unit: fmpq_poly([poly[at]]) for unit, poly in self.parts.items()}
            total = total * point + Series(term, 0, self.length * (1 + int(point.order)))
        for _ in range(abs(self.shift)):
            total = total * point if self.shift > 0 else total / point
        return total
