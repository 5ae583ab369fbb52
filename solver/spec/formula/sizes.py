"""Refuses powers that are too large, before any of them is worked out."""

from fractions import Fraction
from math import factorial, prod

from solver.model import limits
from solver.model.expression import Expr
from solver.model.numbers import integer
from solver.spec.formula.tokens import Token

_BITS = limits.NUMBER_DIGITS * 10 // 3


def constant(expr: Expr) -> Fraction | None:
    """The value, if the expression is plain arithmetic on numbers that passed `check_size`."""
    if expr.op == "number":
        return Fraction(integer(expr.label))
    if expr.op not in ("add", "negate", "multiply", "invert", "power", "factorial"):
        return None
    values = []
    for operand in expr.args:
        if (value := constant(operand)) is None:
            return None
        values.append(value)
    if (
        sum(value.numerator.bit_length() + value.denominator.bit_length() for value in values)
        > 2 * _BITS
    ):
        return None
    first, last = values[0], values[-1]
    match expr.op:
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


def check_size(expr: Expr, token: Token) -> Expr:
    """Call this on each power, factorial and binomial as it is built."""
    growth = constant(expr.args[-1])
    if growth is None:
        return expr
    if max(abs(growth.numerator), growth.denominator, _degree(expr)) > limits.EXPONENT:
        raise token.error(f"too large: exponents and factorials go up to {limits.EXPONENT:,}")
    if _bits(expr) > _BITS:
        raise token.error(f"too large: a number may have at most {limits.NUMBER_DIGITS:,} digits")
    return expr


def _exponent(expr: Expr) -> int:
    """How many times over a power, factorial or binomial multiplies its first operand."""
    if expr.op not in ("power", "factorial", "binomial"):
        return 1
    return max(1, int(abs(constant(expr.args[-1]) or Fraction(1))))


def _degree(expr: Expr) -> int:
    """The largest product of nested exponents over a variable."""
    if expr.op in ("variable", "gf", "call"):
        return 1
    return _exponent(expr) * max(map(_degree, expr.args), default=0)


def _bits(expr: Expr) -> int:
    """Roughly, the size of the numbers in the expression's value."""
    if expr.op == "number":
        return integer(expr.label).bit_length()
    sizes = [_bits(operand) for operand in expr.args] or [1]
    if expr.op in ("power", "factorial", "binomial"):
        return _exponent(expr) * sizes[0]
    return sum(sizes) if expr.op == "multiply" else max(sizes)
