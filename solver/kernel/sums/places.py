"""Where a formula is looked at: all large n of one residue class, and perhaps a strip of k.

Every convention in a formula turns on the sign or the fractional part of an affine form in n and
k. A place answers such a question only if the answer is the same at all its points. To make it so,
it may raise the first n. If that cannot help, it raises an exception that says how to divide it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import floor, lcm
from typing import TypeVar

from flint import fmpq, fmpq_mpoly_ctx

from solver.algebra.ratio import Poly, variables
from solver.model.errors import OutOfReachError

RING = fmpq_mpoly_ctx.get(("k", "n", "t", "x", "i"), "lex")
K, N, MARK, SERIES, FACTOR = range(5)
"""t marks a triangle's column, x is the variable of [x^n], and i is the index of a product."""
_LONGEST_WRITTEN_OUT = 500
T = TypeVar("T")


@dataclass(frozen=True)
class Form:
    """constant + n * (the variable n) + k * (the index k)."""

    constant: Fraction = Fraction()
    n: Fraction = Fraction()
    k: Fraction = Fraction()

    def __add__(self, other: "Form | Fraction | int") -> "Form":
        if isinstance(other, Form):
            return Form(self.constant + other.constant, self.n + other.n, self.k + other.k)
        return Form(self.constant + other, self.n, self.k)

    def __mul__(self, factor: Fraction | int) -> "Form":
        return Form(self.constant * factor, self.n * factor, self.k * factor)

    def __neg__(self) -> "Form":
        return self * -1

    def __sub__(self, other: "Form | Fraction | int") -> "Form":
        return self + -other

    def at(self, index: "Form") -> "Form":
        return Form(self.constant, self.n) + index * self.k

    @property
    def fixed(self) -> bool:
        return not (self.n or self.k)

    def poly(self) -> Poly:
        constant, n, k = (fmpq(*c.as_integer_ratio()) for c in (self.constant, self.n, self.k))
        return RING.gen(N) * n + RING.gen(K) * k + constant

    @staticmethod
    def of(poly: Poly) -> "Form | None":
        if poly.total_degree() > 1 or set(variables(poly)) - {N, K}:
            return None
        parts = {(powers[N], powers[K]): fraction(value) for powers, value in poly.terms()}
        return Form(*(parts.get(powers, Fraction()) for powers in ((0, 0), (1, 0), (0, 1))))


SIZE, INDEX = Form(n=Fraction(1)), Form(k=Fraction(1))


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


class CutError(Exception):
    """The strip must be cut after this k."""

    def __init__(self, last: Form) -> None:
        self.last = last


class StrideError(Exception):
    """The residues of k modulo this number must be taken apart."""

    def __init__(self, stride: int) -> None:
        self.stride = stride


class NestedError(OutOfReachError):
    """Telescoping takes one sum or coefficient at a time."""


class PeriodError(OutOfReachError):
    def __init__(self, period: int) -> None:
        super().__init__(f"it has {period} or more cases, by the residue of n")
        self.period = period


@dataclass
class Large:
    """The n >= start with this residue. Whatever has been answered holds for them all."""

    residue: int
    period: int
    start: int = 0

    def beyond(self, n: Fraction | int) -> None:
        self.start = max(self.start, floor(n) + 1)


@dataclass(frozen=True)
class Place:
    large: Large
    strip: tuple[Form, Form] | None = None
    """The least and greatest k. They are whole, and move apart as n grows."""

    def fractional_part(self, form: Form) -> Fraction:
        if form.k.denominator > 1:
            raise StrideError(form.k.denominator)
        if self.large.period % form.n.denominator:
            raise PeriodError(lcm(self.large.period, form.n.denominator))
        return (form.n * self.large.residue + form.constant) % 1

    def floor(self, form: Form) -> Form:
        return form - self.fractional_part(form)

    def ceiling(self, form: Form) -> Form:
        return -self.floor(-form)

    def not_negative(self, form: Form) -> bool:
        """True if the form is nowhere negative, and False if it is negative everywhere."""
        if form.fixed:
            return form.constant >= 0
        if not form.k:
            self.large.beyond(-form.constant / form.n)
            return form.n > 0
        if self.strip is None:
            raise ValueError("an index is used outside its sum")
        first, last = (self.not_negative(form.at(end)) for end in self.strip)
        if first == last:
            return first
        zero = Form(form.constant, form.n) * (-1 / form.k)
        raise CutError(self.floor(zero) if first else self.ceiling(zero) - 1)

    def require_not_zero(self, poly: Poly) -> None:
        """With t or x in it, a polynomial is zero only if all its coefficients are."""
        if poly.is_zero():
            raise ZeroDivisionError
        for factor, _ in poly.factor()[1]:
            used, form = set(variables(factor)), Form.of(factor)
            if form is not None:
                if self.not_negative(form) and self.not_negative(-form):
                    raise ZeroDivisionError
            # Any other irreducible factor in one of n and k has no rational root.
            elif FACTOR in used or {N, K} <= used:
                raise OutOfReachError("it divides by a polynomial that has no linear factors")

    def pieces(
        self,
        low: Form,
        high: Form,
        on_strip: Callable[["Place", Form, Form], T],
        on_point: Callable[[Form], T],
    ) -> list[T]:
        """Covers k = low..high, once each, with strips that need no more cuts and with points."""
        width = high - low
        if not self.not_negative(width):
            return []
        if width.fixed:
            if width.constant > _LONGEST_WRITTEN_OUT:
                raise OutOfReachError(f"it has over {_LONGEST_WRITTEN_OUT} exceptional terms")
            return [on_point(low + step) for step in range(int(width.constant) + 1)]
        if self.strip is not None:
            raise NestedError("it has a sum inside a sum")
        try:
            return [on_strip(Place(self.large, (low, high)), low, high)]
        except CutError as cut:
            parts = (low, cut.last), (cut.last + 1, high)
        return [piece for part in parts for piece in self.pieces(*part, on_strip, on_point)]


class Formally(Place):
    """Ignores signs and poles. It serves to choose what to check, and never to check it."""

    def not_negative(self, form: Form) -> bool:
        return True

    def require_not_zero(self, poly: Poly) -> None:
        pass
