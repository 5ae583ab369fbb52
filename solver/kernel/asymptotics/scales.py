"""Asymptotic expansions: rate^n * (a sum of constants times powers of n, plus O(n^error))."""

from collections.abc import Iterable
from fractions import Fraction

from solver.algebra.series import ImpreciseError
from solver.kernel.asymptotics.constants import Constant
from solver.model.errors import OutOfReachError

_FAR_BELOW = 50


class Scale:
    def __init__(
        self,
        rate: Constant,
        terms: Iterable[tuple[Fraction, Constant]],
        error: Fraction | None = None,
    ) -> None:
        """The rate is positive. With no error, the terms are the value itself for large n."""
        total: dict[Fraction, Constant] = {}
        for exponent, constant in terms:
            if error is None or exponent > error:
                total[exponent] = total[exponent] + constant if exponent in total else constant
        self.rate, self.error = rate, error
        self.terms = {e: total[e] for e in sorted(total, reverse=True) if not total[e].is_zero}

    @staticmethod
    def of(constant: Constant, exponent: Fraction | int = 0) -> "Scale":
        return Scale(Constant.of(1), [(Fraction(exponent), constant)])

    @property
    def is_zero(self) -> bool:
        return not self.terms and self.error is None

    @property
    def top(self) -> Fraction:
        """A scale that is not zero is O(rate^n * n^top)."""
        return next(iter(self.terms), self.error or Fraction())

    def lead(self) -> Constant:
        """The constant at the top, which must be seen not to be zero."""
        if not self.terms or not self.terms[self.top].sign():
            raise ImpreciseError
        return self.terms[self.top]

    def constant(self) -> Constant:
        if self.error is not None or set(self.terms) - {0} or not self.rate.equals(Constant.of(1)):
            raise OutOfReachError("a base or an argument in the formula depends on n")
        return self.terms.get(Fraction(), Constant.of(0))

    def __add__(self, other: "Scale") -> "Scale":
        if self.is_zero or other.is_zero:
            return other if self.is_zero else self
        if self.has_rate_of(other):
            terms = [*self.terms.items(), *other.terms.items()]
            return Scale(self.rate, terms, _largest(self.error, other.error))
        larger = self if (self.rate + -other.rate).sign() > 0 else other
        error = _largest(larger.error, larger.top - _FAR_BELOW)
        return Scale(larger.rate, larger.terms.items(), error)

    def has_rate_of(self, other: "Scale") -> bool:
        """A decimal that is written twice is one number."""
        first, second = self.rate.ball, other.rate.ball
        same = self.rate.equals(other.rate)
        return bool(same or (same is None and first.contains(second) and second.contains(first)))

    def __mul__(self, other: "Scale") -> "Scale":
        if self.is_zero or other.is_zero:
            return self if self.is_zero else other
        sides = ((self, other), (other, self))
        error = _largest(*(a.error + b.top for a, b in sides if a.error is not None))
        pairs = ((first, second) for first in self.terms.items() for second in other.terms.items())
        terms = ((e + f, a * b) for (e, a), (f, b) in pairs if error is None or e + f > error)
        return Scale(self.rate * other.rate, terms, error)

    def power(self, exponent: Fraction, depth: int) -> "Scale":
        """By the binomial series, to `depth` powers of n below the top."""
        if exponent in (0, 1):
            return self if exponent else Scale.of(Constant.of(1))
        if self.is_zero:
            return Scale.of(Constant.of(0) ** exponent)
        lead, top, one = self.lead(), self.top, Constant.of(1)
        front = Scale(self.rate**exponent, [(top * exponent, lead**exponent)])
        if len(self.terms) == 1 and self.error is None:
            return front
        error = _largest(None if self.error is None else self.error - top, Fraction(-depth))
        others = ((e - top, c * lead**-1) for e, c in self.terms.items() if e != top)
        small, total = Scale(one, others, error), Scale(one, [(Fraction(), one)], error)
        term, count = total, 0
        while term.terms:
            term *= small * Scale.of(Constant.of((exponent - count) / (count + 1)))
            term, count = Scale(one, term.terms.items(), error), count + 1
            total += term
        return front * total


def _largest(*errors: Fraction | None) -> Fraction | None:
    return max((error for error in errors if error is not None), default=None)
