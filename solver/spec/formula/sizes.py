"""Refuses powers that are too large, before any of them is worked out."""

from fractions import Fraction
from math import factorial, prod
from typing import NamedTuple

from solver.model import limits
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr
from solver.model.numbers import integer

_BITS = limits.NUMBER_DIGITS * 10 // 3
_FACTORIAL_BITS = limits.EXPONENT * limits.EXPONENT.bit_length()
_DEEPEST = 10 * limits.NESTING


class Size(NamedTuple):
    value: Fraction | None
    """If the expression is plain arithmetic on numbers."""
    degree: int
    """The largest product of nested exponents over a variable."""
    bits: int
    """Roughly, the size of the numbers in its value."""
    depth: int


class Sizes:
    """Measures each node once, and raises OutOfReachError at one that passes a limit."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Expr, Size]] = {}

    def of(self, expr: Expr) -> Size:
        if id(expr) not in self._known:
            self._known[id(expr)] = expr, _measure(expr, [self.of(part) for part in expr.args])
        return self._known[id(expr)][1]


def _measure(expr: Expr, parts: list[Size]) -> Size:
    if expr.op == "number":
        if len(expr.label) > limits.NUMBER_DIGITS:
            raise _too_many_digits()
        value = integer(expr.label)
        return Size(Fraction(value), 0, value.bit_length(), 0)
    if not parts:
        return Size(None, 1, 1, 0)
    degree, bits = max(part.degree for part in parts), max(part.bits for part in parts)
    depth, growth = 1 + max(part.depth for part in parts), parts[-1].value
    if depth > _DEEPEST:
        raise OutOfReachError("the formula is nested too deep")
    if expr.op == "multiply":
        bits = sum(part.bits for part in parts)
    elif expr.op in ("power", "factorial", "binomial") and growth is not None:
        times = max(1, int(abs(growth)))
        degree, bits = times * degree, times * parts[0].bits
        if max(abs(growth.numerator), growth.denominator, degree) > limits.EXPONENT:
            raise OutOfReachError(
                f"too large: exponents and factorials go up to {limits.EXPONENT:,}"
            )
        if bits > (_BITS if expr.op == "power" else _FACTORIAL_BITS):
            raise _too_many_digits()
    values = [part.value for part in parts if part.value is not None]
    known = len(values) == len(parts) and bits <= _FACTORIAL_BITS
    return Size(_value(expr.op, values) if known else None, degree, bits, depth)


def _too_many_digits() -> OutOfReachError:
    return OutOfReachError(f"too large: a number may have at most {limits.NUMBER_DIGITS:,} digits")


def _value(op: str, values: list[Fraction]) -> Fraction | None:
    first, last = values[0], values[-1]
    match op:
        case "add":
            return sum(values, Fraction(0))
        case "multiply":
            return prod(values, start=Fraction(1))
        case "negate":
            return -first
        case "invert" if first:
            return 1 / first
        case "power" if last.denominator == 1 and (first or last >= 0):
            return first**last.numerator
        case "factorial" if first.denominator == 1 and first >= 0:
            return Fraction(factorial(first.numerator))
    return None
