"""To what order a typed law speaks.

The terms of a sum on the right, or in a factor such as (1 - 9/(8n)), are all claimed. A factor such
as (n + 1), or a term that is exponentially smaller, claims nothing beyond the leading term.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NoReturn

from flint import ctx

from solver.algebra.series import ImpreciseError
from solver.kernel.asymptotics.evaluate import Asymptotics
from solver.kernel.sums.places import Large, Place
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, number
from solver.paste.remainders import RemainderError, orders_allowed

_PERIOD = 720_720
_RESIDUES = 4


def _no_terms(*_: object) -> NoReturn:
    raise OutOfReachError


def is_surely_not_zero(constant: Expr) -> bool:
    try:
        with ctx.workprec(512):
            scale = Asymptotics(Place(Large(0, 1)), _no_terms, 1).scale(_by_logarithms(constant))
            return scale.constant().sign() != 0
    except (OutOfReachError, ImpreciseError, ZeroDivisionError):
        return False


def _by_logarithms(expr: Expr) -> Expr:
    """A law has no power with a decimal in its exponent, but it has exp and log."""
    operands = tuple(map(_by_logarithms, expr.args))
    if expr.op == "power" and any(node.op == "decimal" for node in operands[1].walk()):
        logarithm = Expr("special", operands[:1], "log")
        return Expr("special", (Expr("multiply", (operands[1], logarithm)),), "exp")
    return expr._replace(args=operands)


def order_of(right: Expr, divisors_too: bool) -> Fraction:
    if divisors_too:
        right = _without_quotients(right)
    return max(_in_each_class(lambda at: _gap(at, right, True)), default=Fraction())


def _without_quotients(expr: Expr) -> Expr:
    """With each divisor as a factor, which has the same order."""
    if expr.op in ("multiply", "invert"):
        return Expr("multiply", tuple(map(_without_quotients, expr.args)))
    return expr


def order_with_remainders(sides: list[Expr], stated: Fraction) -> Fraction:
    """`stated` is the order of the terms that are written."""

    def least(at: Asymptotics) -> Fraction:
        allowed = (p for side in sides for p in orders_allowed(at, side, stated))
        return min(allowed, default=stated)

    if orders := _in_each_class(least):
        return min(orders)
    raise RemainderError("the size of this remainder is not clear; write it as in (1 + O(1/n))")


def _in_each_class(order: Callable[[Asymptotics], Fraction]) -> list[Fraction]:
    places = (Place(Large(residue, _PERIOD)) for residue in range(_RESIDUES))
    try:
        with ctx.workprec(512):
            return [order(Asymptotics(place, _no_terms, 1)) for place in places]
    except (OutOfReachError, ImpreciseError, ZeroDivisionError):
        return []


def _gap(at: Asymptotics, expr: Expr, whole: bool) -> Fraction:
    if not expr.mentions("n"):
        return Fraction()
    if expr.op in ("multiply", "negate"):
        return min(filter(None, (_gap(at, part, False) for part in expr.args)), default=Fraction())
    if expr.op != "add" or (total := at.scale(expr)).is_zero:
        return Fraction()
    scales = ((part, at.scale(part)) for part in map(_without_zero, expr.args))
    lowest = [
        scale.top - _gap(at, part, False)
        for part, scale in scales
        if not scale.is_zero and scale.has_rate_of(total)
    ]
    is_polynomial = all(exponent >= 0 and exponent.denominator == 1 for exponent in lowest)
    gap = total.top - min(lowest, default=total.top)
    return Fraction() if is_polynomial and not whole else max(gap, Fraction())


def _without_zero(term: Expr) -> Expr:
    """A term such as 0/n^2 speaks of that order too."""
    if term.op not in ("multiply", "negate"):
        return term
    factors = (number(1) if one == number(0) else _without_zero(one) for one in term.args)
    return term._replace(args=tuple(factors))
