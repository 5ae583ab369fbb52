"""The exact value of an expression in whole-number variables.

Values are rational combinations of roots of rationals, so equality is decided and never rounded.
A sum or product runs over the whole numbers between its limits, and is 0 or 1 if there are none.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from math import prod
from operator import add, mul

from flint import fmpq, fmpz

from solver.algebra.special import coefficient, hypergeometric
from solver.algebra.surd import Surd
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr
from solver.model.numbers import integer

_LARGEST = 1_000_000
"""For the length of a sum, an index, or the argument of a factorial, met while evaluating."""
_LARGEST_BITS = 50_000_000
_PLAIN = ("add", "negate", "multiply", "invert", "floor", "binomial", "power", "term", "cell")


class _NotPlainError(Exception):
    """The expression needs more than the arithmetic of fractions."""


class NotWholeError(OutOfReachError):
    """An index is a fraction."""


class PoleError(OutOfReachError):
    """The factorial of a negative number."""


class Values:
    """Raises ZeroDivisionError where the expression has no value."""

    def __init__(self, look_up: Callable[[Expr, list[int]], int]) -> None:
        """`look_up` gives the count that a term or cell stands for, from its indices."""
        self._look_up = look_up

    def at(self, expr: Expr, **variables: int) -> Surd:
        with suppress(_NotPlainError):
            return Surd.of(self._plain(expr, variables))
        return self._value(expr, {name: Surd.of(value) for name, value in variables.items()})

    def _plain(self, expr: Expr, bound: Mapping[str, int]) -> int | fmpq:
        """Most formulas need only fractions, which are ten times quicker. A convention, a root or
        a failure is left to `_value`."""
        op = expr.op
        if op == "variable":
            return bound[expr.label]
        if op == "number":
            return integer(expr.label)
        if op == "sum":
            low, high = (self._plain(end, bound) for end in expr.args[:2])
            indices = range(-_modest(_floor(-low)), _modest(_floor(high)) + 1)
            return sum(self._plain(expr.args[2], {**bound, expr.label: k}) for k in indices)
        if op not in _PLAIN:
            raise _NotPlainError
        operands = [self._plain(operand, bound) for operand in expr.args]
        if op == "multiply":
            return prod(operands)
        if op in ("add", "negate"):
            return sum(operands) if op == "add" else -operands[0]
        if op == "floor":
            return _floor(operands[0])
        if op == "invert" and operands[0] != 0:
            return 1 / fmpq(operands[0])
        whole = [operand for operand in operands if isinstance(operand, int)]
        if len(whole) == len(operands) and max(map(abs, whole)) <= _LARGEST:
            if op in ("term", "cell"):
                return self._look_up(expr, whole)
            if op == "binomial" and whole[0] >= 0:
                return int(fmpz.bin_uiui(*whole)) if whole[1] >= 0 else 0
            if op == "binomial":
                return _binomial(Surd.of(whole[0]), whole[1]).rational() or 0
            if op == "power" and 0 <= whole[1] <= _LARGEST // 100:
                return int(whole[0] ** whole[1])
        raise _NotPlainError

    def _value(self, expr: Expr, bound: Mapping[str, Surd]) -> Surd:
        if expr.op == "number":
            return Surd.of(fmpz(expr.label))
        if expr.op == "variable":
            return bound[expr.label]
        if expr.op in ("sum", "product"):
            low, high = (self._value(end, bound) for end in expr.args[:2])
            indices = range(-_modest((-low).floor()), _modest(high.floor()) + 1)
            values = (self._value(expr.args[2], {**bound, expr.label: Surd.of(k)}) for k in indices)
            if expr.op == "sum":
                return reduce(add, values, Surd.of(0))
            return reduce(mul, values, Surd.of(1))
        if expr.op == "multiply":
            return self._product(expr.args, bound)
        if expr.op == "coefficient":
            index = _whole(self._value(expr.args[0], bound), "the exponent of [x^n]")
            return coefficient(expr, index, bound, self._value)
        operands = [self._value(operand, bound) for operand in expr.args]
        if expr.op == "hypergeom":
            upper = int(expr.label)
            return hypergeometric(operands[:upper], operands[upper:-1], operands[-1])
        if expr.op in ("term", "cell"):
            return Surd.of(self._look_up(expr, [_whole(index, "an index") for index in operands]))
        return apply(expr.op, operands)

    def _product(self, factors: tuple[Expr, ...], bound: Mapping[str, Surd]) -> Surd:
        """By the usual conventions 1/(-1)! is 0, and so is 0 times a term such as a(1/2)."""
        values, unclear = [], None
        for factor in factors:
            try:
                values.append(self._value(factor, bound))
            except NotWholeError as error:
                unclear = error
            except PoleError:
                if factor.op != "invert" or not is_product_of_factorials(factor.args[0]):
                    raise
                values.append(Surd.of(0))
        if unclear and all(values):
            raise unclear
        return reduce(mul, values)


def is_product_of_factorials(expr: Expr) -> bool:
    """Whether a pole in it is a pole of the whole."""
    if expr.op == "power" and expr.args[1].op == "number":
        return expr.args[1].label != "0" and is_product_of_factorials(expr.args[0])
    if expr.op == "multiply":
        return all(map(is_product_of_factorials, expr.args))
    return not any(node.op == "factorial" for operand in expr.args for node in operand.walk())


def apply(op: str, operands: list[Surd]) -> Surd:
    first, last = operands[0], operands[-1]
    match op:
        case "add":
            return reduce(add, operands)
        case "multiply":
            return reduce(mul, operands)
        case "negate":
            return -first
        case "invert":
            return first.inverse()
        case "sqrt":
            return first ** Fraction(1, 2)
        case "power":
            return _power(first, last)
        case "floor":
            return Surd.of(first.floor())
        case "ceiling":
            return Surd.of(-(-first).floor())
        case "abs":
            return first if first.floor() >= 0 else -first
        case "mod":
            return first - last * Surd.of((first * last.inverse()).floor())
        case "factorial":
            if (n := _whole(first, "the argument of a factorial")) < 0:
                raise PoleError(f"the formula takes the factorial of {n}")
            return Surd.of(fmpz.fac_ui(fmpz(n)))
        case "binomial":
            return _binomial(first, _whole(last, "the lower index of a binomial"))
    raise OutOfReachError(f"{op} has no meaning in a formula for terms")


def _floor(value: int | fmpq) -> int:
    return value if isinstance(value, int) else int(value.floor())


def _modest(value: int) -> int:
    if abs(value) > _LARGEST:
        raise OutOfReachError(f"an index, factorial or range in the formula passes {_LARGEST:,}")
    return value


def _whole(value: Surd, what: str) -> int:
    whole = value.whole()
    if whole is None:
        raise NotWholeError(f"{what} is {value}, which is not a whole number")
    return _modest(whole)


def _power(base: Surd, exponent: Surd) -> Surd:
    power = exponent.rational()
    if power is None:
        raise OutOfReachError(f"the exponent {exponent} is not rational")
    size = max((c.height_bits() - 1 + len(unit) for unit, c in base.terms.items()), default=0)
    if abs(power) * size > _LARGEST_BITS or power.q > _LARGEST:
        raise OutOfReachError("a power in the formula is too large to work out")
    if size == 0 and len(base.terms) == 1:
        power -= 2 * power.q * (power / (2 * power.q)).floor()
    return base ** Fraction(int(power.p), int(power.q))


def _binomial(top: Surd, k: int) -> Surd:
    """Negative arguments follow Maple and Mathematica."""
    n = top.whole()
    if n is None:
        factors = ((top - Surd.of(i)) * Surd.of(fmpq(1, i + 1)) for i in range(k))
        return reduce(mul, factors, Surd.of(int(k >= 0)))
    if n >= 0:
        return Surd.of(fmpz.bin_uiui(_modest(n), k) if k >= 0 else 0)
    k = k if k >= 0 else n - k
    return Surd.of((-1) ** k * fmpz.bin_uiui(_modest(k - n - 1), k) if k >= 0 else 0)
