"""Exact values of terminating hypergeometric series, and of coefficients of series.

In hypergeom([a, ...], [b, ...], z), term k + 1 is term k times z (a + k)... / ((k + 1)(b + k)...).
[x^n] f is read from a truncated series of f, which is made longer until that power is known.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from operator import add, mul

from flint import fmpq_poly

from solver.algebra.series import ImpreciseError, Series
from solver.algebra.surd import ONE, Surd
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr

Evaluate = Callable[[Expr, Mapping[str, Surd]], Surd]
_LONGEST = 100_000
_DOUBLINGS = 6


def hypergeometric(upper: list[Surd], lower: list[Surd], point: Surd) -> Surd:
    """It ends before the first term that an upper parameter makes zero."""
    ends = [-whole for one in upper if (whole := one.whole()) is not None and whole <= 0]
    if not ends or min(ends) > _LONGEST:
        raise OutOfReachError("a hypergeometric series does not end; it needs a later first n")
    total = term = Surd.of(1)
    for k in map(Surd.of, range(min(ends))):
        top = reduce(mul, (one + k for one in upper), point)
        bottom = reduce(mul, (one + k for one in lower), k + Surd.of(1))
        term = term * top * bottom.inverse()
        total += term
    return total


def coefficient(expr: Expr, index: int, bound: Mapping[str, Surd], evaluate: Evaluate) -> Surd:
    """Of a Laurent or Puiseux series, whose roots are taken as in `Series.root`."""
    if abs(index) > _LONGEST:
        raise OutOfReachError(f"a coefficient is taken beyond x^{_LONGEST:,}")
    for doubling in range(_DOUBLINGS):
        expansion = _Expansion(expr.label, (abs(index) + 4) << doubling, evaluate)
        try:
            return expansion.series(expr.args[1], bound).coefficient(index)
        except ImpreciseError:
            continue
    raise OutOfReachError("a series under [x^n] has a divisor that may be zero")


class _Expansion:
    def __init__(self, variable: str, length: int, evaluate: Evaluate) -> None:
        self._variable, self._length, self._evaluate = variable, length, evaluate

    def _constant(self, value: Surd) -> Series:
        return Series({unit: fmpq_poly([c]) for unit, c in value.terms.items()}, 0, self._length)

    def series(self, expr: Expr, bound: Mapping[str, Surd]) -> Series:
        if not expr.mentions(self._variable):
            return self._constant(self._evaluate(expr, bound))
        one = self._constant(Surd.of(1))
        match expr.op:
            case "variable":
                return Series.exact({ONE: fmpq_poly([0, 1])}, self._length)
            case "add" | "multiply":
                operands = (self.series(operand, bound) for operand in expr.args)
                return reduce(add if expr.op == "add" else mul, operands)
            case "negate":
                return self.series(expr.args[0], bound) * self._constant(Surd.of(-1))
            case "invert":
                return one / self.series(expr.args[0], bound)
            case "sqrt":
                return self.series(expr.args[0], bound).root(2)
            case "power" if not expr.args[1].mentions(self._variable):
                exponent = self._evaluate(expr.args[1], bound).rational()
                if exponent is not None and exponent.height_bits() <= 20:
                    power = Fraction(int(exponent.p), int(exponent.q))
                    return self._power(self.series(expr.args[0], bound), power)
            case "sum" | "product" if not any(e.mentions(self._variable) for e in expr.args[:2]):
                low, high = (self._evaluate(end, bound) for end in expr.args[:2])
                indices = map(Surd.of, range(-(-low).floor(), high.floor() + 1))
                terms = (self.series(expr.args[2], {**bound, expr.label: k}) for k in indices)
                if expr.op == "sum":
                    return reduce(add, terms, self._constant(Surd.of(0)))
                return reduce(mul, terms, one)
        raise OutOfReachError(f"this {expr.op} cannot be expanded under [x^n]")

    def _power(self, base: Series, exponent: Fraction) -> Series:
        one = self._constant(Surd.of(1))
        if not exponent:
            return one
        base = base if exponent.denominator == 1 else base.root(exponent.denominator)
        return (base if exponent > 0 else one / base) ** abs(exponent.numerator)
