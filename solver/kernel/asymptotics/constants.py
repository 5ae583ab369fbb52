"""Real constants: sums of algebraic numbers times powers of Gamma at fractions, Pi among them.

A constant is zero only if it is so term by term, and is not zero only if its ball says so. So
nothing is assumed about which of these numbers are independent. A decimal, and any function that
has no exact rule here, has a ball alone.
"""

from collections.abc import Iterable
from fractions import Fraction
from math import floor, prod

from flint import arb, fmpq

from solver.algebra.series import ImpreciseError
from solver.kernel.asymptotics.numbers import Algebraic
from solver.kernel.asymptotics.puiseux import real_power
from solver.model.errors import OutOfReachError

Gammas = frozenset[tuple[Fraction, Fraction]]
"""Arguments in (0, 1/2], each with its exponent."""
_HALF = Fraction(1, 2)
_LARGEST_POWER = 2_000


class Constant:
    def __init__(self, ball: arb, terms: Iterable[tuple[Gammas, Algebraic]] | None = None) -> None:
        if not ball.is_finite():
            raise ImpreciseError
        self.ball = ball
        self.terms: dict[Gammas, Algebraic] | None = None
        if terms is not None:
            total: dict[Gammas, Algebraic] = {}
            for gammas, number in terms:
                total[gammas] = total[gammas] + number if gammas in total else number
            self.terms = {gammas: one for gammas, one in total.items() if not one.is_zero()}

    @staticmethod
    def of(value: Algebraic | fmpq | Fraction | int) -> "Constant":
        """An algebraic number must be real."""
        number = value if isinstance(value, Algebraic) else Algebraic.of(value)
        return Constant(number.ball.real, [(frozenset(), number)])

    @property
    def is_zero(self) -> bool:
        return self.terms == {}

    def sign(self) -> int:
        if not self.is_zero and self.ball.contains(0):
            raise ImpreciseError
        return 0 if self.is_zero else 1 if self.ball > 0 else -1

    def equals(self, other: "Constant") -> bool | None:
        """None if they agree as far as their balls go, and no more is known."""
        if not self.ball.overlaps(other.ball):
            return False
        if self.terms is None or other.terms is None or self.terms.keys() != other.terms.keys():
            return None
        if all(number.equals(other.terms[gammas]) for gammas, number in self.terms.items()):
            return True
        return False if len(self.terms) == 1 else None

    def __add__(self, other: "Constant") -> "Constant":
        if self.terms is None or other.terms is None:
            return Constant(self.ball + other.ball)
        return Constant(self.ball + other.ball, [*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> "Constant":
        return self * Constant.of(-1)

    def __mul__(self, other: "Constant") -> "Constant":
        if self.is_zero or other.is_zero:
            return Constant.of(0)
        if self.terms is None or other.terms is None:
            return Constant(self.ball * other.ball)
        pairs = ((first, second) for first in self.terms.items() for second in other.terms.items())
        terms = [(_product([*a, *b]), p * q) for (a, p), (b, q) in pairs]
        return Constant(self.ball * other.ball, terms)

    def __pow__(self, exponent: Fraction | int) -> "Constant":
        """A root is the positive one; an odd root of a negative number is the real one."""
        top, index = exponent.numerator, exponent.denominator
        if max(abs(top), index) > _LARGEST_POWER:
            raise OutOfReachError("a power in the formula is too large to work out")
        if exponent in (0, 1):
            return self if exponent else Constant.of(1)
        if (sign := self.sign()) == 0:
            if exponent < 0:
                raise ZeroDivisionError
            return self
        if sign < 0:
            if index % 2 == 0:
                raise OutOfReachError("the formula takes an even root of a negative number")
            return (-self) ** exponent * Constant.of((-1) ** (top % 2))
        ball = real_power(self.ball, Fraction(exponent))
        if self.terms is None or len(self.terms) > 1:
            return Constant(ball)
        ((gammas, number),) = self.terms.items()
        raised = frozenset((argument, times * exponent) for argument, times in gammas)
        return Constant(ball, [(raised, number.root(index) ** top)])


def _product(factors: list[tuple[Fraction, Fraction]]) -> Gammas:
    total: dict[Fraction, Fraction] = {}
    for argument, times in factors:
        total[argument] = total.get(argument, 0) + times
    return frozenset(item for item in total.items() if item[1])


def gamma(argument: Fraction) -> Constant:
    """By the recurrence, and the formulas of reflection and of duplication."""
    shift, rest = floor(argument), argument % 1
    if abs(shift) > _LARGEST_POWER or (not rest and shift <= 0):
        raise OutOfReachError(f"the formula takes Gamma at {argument}")
    if not rest:
        return Constant.of(prod(range(1, shift)))
    if shift:
        between = prod(rest + step for step in range(min(shift, 0), max(shift, 0)))
        return gamma(rest) * Constant.of(between) ** (1 if shift > 0 else -1)
    if rest > _HALF:
        return pi() * (gamma(1 - rest) * cos_pi(_HALF - rest)) ** -1
    if rest < _HALF and rest.denominator % 4 == 2:
        scale = Constant.of(2) ** (1 - 2 * rest) * gamma(_HALF)
        return scale * gamma(2 * rest) * gamma(rest + _HALF) ** -1
    ball = arb(fmpq(rest.numerator, rest.denominator)).gamma()
    return Constant(ball, [(frozenset({(rest, Fraction(1))}), Algebraic.of(1))])


def pi() -> Constant:
    return gamma(_HALF) ** 2


def cos_pi(times: Fraction) -> Constant:
    up, down = Algebraic.of_unity(times / 2), Algebraic.of_unity(-times / 2)
    return Constant.of((up + down) * Algebraic.of(_HALF))
