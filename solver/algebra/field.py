"""Q(x)[t] / P, where t is one power-series root of the monic polynomial P.

Every element is a Laurent series, and what is zero here is zero as a series. That holds whether or
not P is irreducible, so nothing rests on a factorisation.
"""

from collections.abc import Iterable
from functools import cached_property, reduce

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from solver.algebra.hensel import Bivariate, Root, derivative
from solver.algebra.series import Series, valuation
from solver.algebra.surd import ONE

_ZERO, _ONE = fmpz_poly(), fmpz_poly([1])


class Field:
    def __init__(self, modulus: Bivariate, start: fmpq_poly) -> None:
        if (
            len(modulus) < 2
            or not modulus[-1].is_one()
            or any(part.denom() != 1 for part in modulus)
        ):
            raise ValueError("the modulus must be monic, with whole coefficients")
        self.modulus, self.start, self.degree = modulus, start, len(modulus) - 1
        self.lower_terms = [part.numer() for part in modulus[:-1]]
        self.root = Root(modulus, start)

    def element(self, parts: Bivariate, denominator: fmpq_poly) -> "Element":
        scale = reduce(fmpz.lcm, (poly.denom() for poly in (*parts, denominator)))
        return Element(
            self, [(part * scale).numer() for part in parts], (denominator * scale).numer()
        )

    def of(self, value: fmpq_poly | fmpq | int, shift: int = 0) -> "Element":
        """value * x^shift."""
        poly = fmpq_poly(value).left_shift(max(shift, 0))
        return Element(self, [poly.numer()], _ONE.left_shift(max(-shift, 0)) * poly.denom())

    def total(self, elements: Iterable["Element"]) -> "Element":
        return sum(elements, self.of(0))

    @cached_property
    def root_derivative(self) -> "Element":
        one = fmpq_poly([1])
        by_x = self.element([-coefficient.derivative() for coefficient in self.modulus], one)
        return by_x * self.element(derivative(self.modulus), one).inverse()


class Element:
    """(parts[0] + parts[1] t + ...) / denominator, in lowest terms."""

    def __init__(self, field: Field, parts: list[fmpz_poly], denominator: fmpz_poly = _ONE) -> None:
        if denominator.is_zero():
            raise ZeroDivisionError
        parts = list(parts)
        while parts and (len(parts) > field.degree or parts[-1].is_zero()):
            top = parts.pop()
            if not top.is_zero():
                for at, coefficient in enumerate(field.lower_terms, len(parts) - field.degree):
                    parts[at] -= top * coefficient
        common = denominator
        for part in parts:
            common = common if common.is_one() else common.gcd(part)
        self.field = field
        self.parts = parts if common.is_one() else [part // common for part in parts]
        self.denominator = denominator // common

    def __bool__(self) -> bool:
        return bool(self.parts)

    @property
    def rational(self) -> bool:
        return len(self.parts) <= 1

    def __add__(self, other: "Element") -> "Element":
        if not self or not other:
            return self or other
        common = self.denominator.gcd(other.denominator)
        mine, theirs = other.denominator // common, self.denominator // common
        parts = [_ZERO] * max(len(self.parts), len(other.parts))
        for element, scale in ((self, mine), (other, theirs)):
            for at, part in enumerate(element.parts):
                parts[at] = parts[at] + part * scale
        return Element(self.field, parts, self.denominator * mine)

    def __neg__(self) -> "Element":
        return Element(self.field, [-part for part in self.parts], self.denominator)

    def __sub__(self, other: "Element") -> "Element":
        return self + -other

    def __mul__(self, other: "Element") -> "Element":
        parts = [_ZERO] * (len(self.parts) + len(other.parts))
        for i, a in enumerate(self.parts):
            for j, b in enumerate(other.parts):
                parts[i + j] = parts[i + j] + a * b
        return Element(self.field, parts, self.denominator * other.denominator)

    def inverse(self) -> "Element":
        """Solves self * u = 1 for the parts of u, by fraction-free elimination."""
        field, size = self.field, self.field.degree
        if self.rational:
            return Element(field, [self.denominator], (self.parts or [_ZERO])[0])
        columns = [Element(field, [_ZERO] * j + self.parts).parts for j in range(size)]
        padded = [column + [_ZERO] * size for column in (*columns, [self.denominator])]
        rows = [[column[i] for column in padded] for i in range(size)]
        last = _ONE
        for k in range(size):
            found = next((i for i in range(k, size) if not rows[i][k].is_zero()), None)
            if found is None:
                raise ZeroDivisionError
            rows[k], rows[found] = rows[found], rows[k]
            pivot = rows[k]
            for row in (row for i, row in enumerate(rows) if i != k):
                for j in range(k + 1, size + 1):
                    row[j] = (row[j] * pivot[k] - row[k] * pivot[j]) // last
            last = pivot[k]
        return Element(field, [row[size] for row in rows], last)

    def derivative(self) -> "Element":
        slope = self.denominator.derivative()
        by_x = [part.derivative() * self.denominator - part * slope for part in self.parts]
        total = Element(self.field, by_x, self.denominator**2)
        if self.rational:
            return total
        by_root = Element(
            self.field,
            [part * power for power, part in enumerate(self.parts)][1:],
            self.denominator,
        )
        return total + by_root * self.field.root_derivative

    def series(self, precision: int) -> Series:
        """Right at least below x^precision."""
        denominator = fmpq_poly(self.denominator)
        length = precision + valuation(denominator)
        root, total = self.field.root.terms(length), fmpq_poly()
        for part in reversed(self.parts):
            total = total.mul_low(root, length) + part
        return Series({ONE: total}, 0, length) / Series.exact({ONE: denominator}, length)

    def polynomial_degree(self) -> int | None:
        """The top power of x, if the element plainly is a Laurent polynomial. Zero gives -1."""
        if not self.rational or any(self.denominator.coeffs()[:-1]):
            return None
        return self.parts[0].degree() - self.denominator.degree() if self else -1
