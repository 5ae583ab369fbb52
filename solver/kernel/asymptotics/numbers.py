"""Algebraic numbers: a ball that holds the number, and its minimal polynomial when it is needed.

Balls settle every inequality. Only an equality needs polynomials: those of a sum and of a product
come from the power sums of the roots, and the ball picks the factor. Whatever the working precision
cannot tell raises ImpreciseError.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from math import comb, lcm
from typing import Any

from flint import acb, acb_poly, ctx, fmpq, fmpq_poly, fmpq_series

from solver.algebra.series import ImpreciseError, inflate
from solver.model.errors import OutOfReachError

_HIGHEST_DEGREE = 1_600
X = fmpq_poly([0, 1])


@contextmanager
def series_terms(count: int) -> Iterator[None]:
    """FLINT cuts every series at a global length."""
    before, ctx.cap = ctx.cap, count
    try:
        yield
    finally:
        ctx.cap = before


def in_balls(poly: fmpq_poly) -> Any:
    return acb_poly([acb(coefficient) for coefficient in poly.coeffs()])


class Algebraic:
    def __init__(self, ball: acb, polynomial: Callable[[], fmpq_poly]) -> None:
        """`polynomial` gives any that is zero at the number."""
        if not ball.is_finite():
            raise ImpreciseError
        self.ball, self._polynomial = ball, polynomial
        self._radical: tuple[Algebraic, int] = self, 1
        """A power of the number, of lower degree, and which power it is."""

    @staticmethod
    def of(value: fmpq | Fraction | int) -> "Algebraic":
        exact = fmpq(value.numerator, value.denominator)
        return Algebraic(acb(exact), lambda: X - exact)

    @staticmethod
    def roots(poly: fmpq_poly) -> list["Algebraic"]:
        """Each once. A real root has a ball with no imaginary part."""
        found = []
        for factor, _ in poly.factor()[1]:
            isolated: list[Any] = factor.complex_roots()
            found += [Algebraic(root, factor.__pos__) for root, _ in isolated]
        return found

    @staticmethod
    def of_unity(turns: Fraction) -> "Algebraic":
        ball = acb(fmpq(2 * turns.numerator, turns.denominator)).exp_pi_i()
        return Algebraic(ball, lambda: X**turns.denominator - 1)

    @cached_property
    def minimal(self) -> fmpq_poly:
        """Monic."""
        factors = [factor for factor, _ in self._polynomial().factor()[1]]
        possible = [factor for factor in factors if in_balls(factor)(self.ball).contains(0)]
        if len(possible) != 1:
            raise ImpreciseError
        return possible[0] / possible[0].leading_coefficient()

    def rational(self) -> fmpq | None:
        return -self.minimal[0] if self.minimal.degree() == 1 else None

    def is_zero(self) -> bool:
        return self.ball.contains(0) and self.minimal == X

    def equals(self, other: "Algebraic") -> bool:
        if not self.ball.overlaps(other.ball) or self.minimal != other.minimal:
            return False
        # On a convex set where its derivative stays in a half-plane, a polynomial is one to one.
        if in_balls(self.minimal.derivative())(self.ball.union(other.ball)).contains(0):
            raise ImpreciseError
        return True

    def conjugate(self) -> "Algebraic":
        return Algebraic(self.ball.conjugate(), lambda: self.minimal)

    def __neg__(self) -> "Algebraic":
        return self * Algebraic.of(-1)

    def __add__(self, other: "Algebraic") -> "Algebraic":
        def polynomial() -> fmpq_poly:
            if (shift := other.rational()) is not None:
                return self.minimal(X - shift)
            a, b = _power_sums(self.minimal, other.minimal)
            sums = (sum(comb(j, i) * a[i] * b[j - i] for i in range(j + 1)) for j in range(len(a)))
            return _with_power_sums(list(map(fmpq, sums)))

        return Algebraic(self.ball + other.ball, polynomial)

    def __mul__(self, other: "Algebraic") -> "Algebraic":
        (first, i), (second, j) = self._radical, other._radical
        if (index := lcm(i, j)) > 1:
            radicand = first ** (index // i) * second ** (index // j)
            return radicand.root_at(self.ball * other.ball, index)

        def polynomial() -> fmpq_poly:
            a, b = _power_sums(self.minimal, other.minimal)
            return _with_power_sums([p * q for p, q in zip(a, b, strict=True)])

        return Algebraic(self.ball * other.ball, polynomial)

    def __pow__(self, exponent: int) -> "Algebraic":
        radicand, index = self._radical
        if exponent == 1:
            return self
        if index > 1:
            if exponent % index == 0:
                return radicand ** (exponent // index)
            return (radicand**exponent).root_at(self.ball**exponent, index)
        if exponent < 0:
            inverse = Algebraic(1 / self.ball, lambda: fmpq_poly(self.minimal.coeffs()[::-1]))
            return inverse**-exponent
        return self.put_into(X**exponent)

    def root(self, index: int) -> "Algebraic":
        """Of a positive number."""
        if index == 1 or self.ball == 1:
            return self
        radicand, inner = self._radical
        return radicand.root_at(self.ball.root(index), inner * index)

    def root_at(self, ball: acb, index: int) -> "Algebraic":
        """The root of this index that lies in the ball."""
        root = Algebraic(ball, lambda: inflate(self.minimal, index))
        root._radical = self, index
        return root

    def put_into(self, poly: fmpq_poly) -> "Algebraic":
        def polynomial() -> fmpq_poly:
            modulus, power, traces = self.minimal, fmpq_poly([1]), []
            sums, reduced = _power_sums(modulus, X)[0], poly % modulus
            for _ in sums:
                traces.append(sum((power[i] * value for i, value in enumerate(sums)), fmpq()))
                power = power * reduced % modulus
            return _with_power_sums(traces)

        return Algebraic(in_balls(poly)(self.ball), polynomial)


def _power_sums(*polys: fmpq_poly) -> list[list[fmpq]]:
    """Of the roots of each of two polynomials, as far as the product of their degrees."""
    count = polys[0].degree() * polys[1].degree() + 1
    if count > _HIGHEST_DEGREE:
        raise OutOfReachError("a constant has too high a degree to be compared exactly")
    found = []
    with series_terms(count):
        for poly in polys:
            top, bottom = (fmpq_series(p.coeffs()[::-1]) for p in (poly.derivative(), poly))
            sums = top / bottom
            found.append([sums[i] for i in range(count)])
    return found


def _with_power_sums(sums: list[fmpq]) -> fmpq_poly:
    """By Newton's identities."""
    with series_terms(len(sums)):
        reverse = fmpq_series([0, *(-value / i for i, value in enumerate(sums) if i)]).exp()
    return fmpq_poly([reverse[i] for i in reversed(range(len(sums)))])
