"""Functions of numbers. A number is an exact fraction, or a ball that contains the true value."""

from math import comb, factorial, prod
from typing import Any

from flint import acb, arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

Number = Any
"""An fmpq, an acb, or inside the equation of a helper, a Quotient."""
RING = fmpq_mpoly_ctx.get(("x", "u"), "lex")


class NoValueError(Exception):
    """An index is not a whole number, or a ball is too wide to tell."""


class PoleError(NoValueError):
    """The factorial of a negative number."""


class Quotient:
    """A rational function of a variable x and an unknown u."""

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> None:
        bottom = RING.constant(1) if bottom is None else bottom
        common = top.gcd(bottom)
        self.top, self.bottom = top / common, bottom / common

    @staticmethod
    def of(value: Number) -> "Quotient":
        if isinstance(value, acb):
            raise NoValueError
        return value if isinstance(value, Quotient) else Quotient(RING.constant(value))

    def __add__(self, value: Number) -> "Quotient":
        other = Quotient.of(value)
        return Quotient(
            self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom
        )

    def __mul__(self, value: Number) -> "Quotient":
        other = Quotient.of(value)
        return Quotient(self.top * other.top, self.bottom * other.bottom)

    def __pow__(self, exponent: int) -> "Quotient":
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        return Quotient(top ** abs(exponent), bottom ** abs(exponent))

    __radd__, __rmul__ = __add__, __mul__


def ball(middle: Number, radius: arb) -> acb:
    spread = arb(0, radius.upper())
    return acb(middle) + acb(spread, spread)


def whole(value: Number) -> int:
    if isinstance(value, fmpq) and value.q == 1:
        return int(value.p)
    if isinstance(value, acb) and value.rad() < 1e-20 and (n := value.unique_fmpz()) is not None:
        return int(n)
    raise NoValueError


def floor(value: Number) -> Number:
    if isinstance(value, fmpq):
        return fmpq(value.floor())
    rounded = value.real.floor()
    return acb(rounded) if rounded.unique_fmpz() is None else fmpq(rounded.unique_fmpz())


def power(base: Number, exponent: Number) -> Number:
    """A root is the positive one, and an odd root of a negative number is the real one."""
    if not isinstance(exponent, fmpq):
        return power(base, fmpq(whole(exponent)))
    if exponent.q == 1:
        return base ** int(exponent.p)
    index = int(exponent.q)
    if isinstance(base, Quotient):
        raise NoValueError
    if isinstance(base, fmpq) and base >= 0:
        exact = fmpq(base.p.root(index), base.q.root(index))
        if exact**index == base:
            return exact ** int(exponent.p)
    base = acb(base)
    if base.contains(0):
        return ball(0, abs(base).upper().root(index)) ** int(exponent.p)
    if base.real < 0 and abs(base.imag) < abs(base.real):
        return ((-base).root(index) * (-1 if index % 2 else acb(0, 1))) ** int(exponent.p)
    return base.root(index) ** int(exponent.p)


def binomial(top: Number, k: int) -> Number:
    if isinstance(top, fmpq) and top.q == 1:
        n = int(top.p)
        if k < 0:
            return binomial(top, n - k) if k <= n else fmpq()
        return fmpq(comb(n, k) if n >= 0 else (-1) ** k * comb(k - n - 1, k))
    return prod((top + -i for i in range(k)), start=fmpq(1, factorial(k))) if k >= 0 else fmpq()


def function(name: str, first: Number, last: Number) -> Number:
    match name:
        case "sqrt":
            return power(first, fmpq(1, 2))
        case "power":
            return power(first, last)
        case "floor":
            return floor(first)
        case "ceiling":
            return -floor(-first)
        case "abs":
            return abs(first) if isinstance(first, fmpq) else acb(abs(first))
        case "mod":
            return first - last * floor(first / last)
        case "binomial":
            return binomial(first, whole(last))
        case "factorial" if whole(first) < 0:
            raise PoleError
        case "factorial":
            return fmpq(factorial(whole(first)))
    raise NoValueError
