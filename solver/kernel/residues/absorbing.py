"""Takes a divisor such as k + 1 into the binomials beside it.

For all whole a and b, with B as in `summands`:

    (a - b) B(a, b) = (b + 1) B(a, b + 1)      b B(a, b) = (a - b + 1) B(a, b - 1)
    b B(a, b) = a B(a - 1, b - 1)

Taken a few times over, each says that some c/l times the binomial is a polynomial times a shifted
one, for any divisor l of the factor on its right. The numerator is written with l and such c.
"""

from collections.abc import Iterator
from math import prod
from typing import NamedTuple

from solver.algebra.ratio import Poly, Ratio, variables
from solver.kernel.residues.lattice import INDICES, ONE, ratio
from solver.kernel.residues.summands import Binomial, Summand
from solver.model.errors import OutOfReachError

_MOST_SHIFTS = 3


class NotAbsorbedError(OutOfReachError):
    def __init__(self, remedies: list[Poly]) -> None:
        """With any of the remedies as a factor, it would be."""
        super().__init__("a multiple sum has a divisor that its binomials do not absorb")
        self.remedies = remedies


class _Rule(NamedTuple):
    """factor / divisor times the binomials is the sum of these weights times those binomials."""

    factor: Poly
    result: list[tuple[Ratio, tuple[Binomial, ...]]]

    def less(self, times: Poly, other: "_Rule") -> "_Rule":
        taken = [(weight * ratio(-times), binomials) for weight, binomials in other.result]
        return _Rule(
            self.factor - times * other.factor, self.result + taken * (not times.is_zero())
        )


def _falling(first: Poly, length: int) -> Poly:
    return prod((first - step for step in range(length)), start=ONE)


def _rules(binomials: tuple[Binomial, ...], divisor: Poly) -> Iterator[_Rule]:
    yield _Rule(divisor, [(ratio(1), binomials)])
    for s in range(1, _MOST_SHIFTS + 1):
        for at, (letter, a, b) in enumerate(binomials):
            for left, right, top, lower in (
                (a - b, b + s, a, b + s),
                (b, a - b + s, a, b - s),
                (b, a, a - s, b - s),
            ):
                quotient, rest = divmod(_falling(right, s), divisor)
                if rest.is_zero():
                    moved = (*binomials[:at], Binomial(letter, top, lower), *binomials[at + 1 :])
                    yield _Rule(_falling(left, s), [(ratio(quotient), moved)])


def absorbed(summand: Summand, outer: set[int]) -> Iterator[Summand]:
    """Summands whose divisors have only the outer indices, which are n and a triangle's column."""
    factors = (factor for factor, _ in summand.weight.bottom.factor()[1])
    inner = set(INDICES) - outer
    divisor = next((factor for factor in factors if set(variables(factor)) & inner), None)
    if divisor is None:
        yield summand
        return
    if set(variables(divisor)) - set(INDICES):
        raise OutOfReachError("a divisor has both an index and the variable of a series")
    rules: list[_Rule] = []
    for rule in _rules(summand.binomials, divisor):
        if not (rule := _reduced(rule, rules)).factor.is_zero():
            rules.append(rule)
    left, result = _reduced(_Rule(summand.weight.top, []), rules)
    result = [(-weight, binomials) for weight, binomials in result]
    if not left.is_zero():
        raise NotAbsorbedError(
            [rule.factor for rule in rules if set(variables(rule.factor)) <= outer]
        )
    others = Ratio(divisor, summand.weight.bottom)
    merged: dict[str, Summand] = {}
    for weight, binomials in result:
        earlier = merged.get(str(binomials), Summand(ratio(0))).weight
        merged[str(binomials)] = summand._replace(
            weight=earlier + weight * others, binomials=binomials
        )
    for one in merged.values():
        yield from absorbed(one, outer) if one.weight else ()


def _reduced(rule: _Rule, rules: list[_Rule]) -> _Rule:
    for other in rules * 2:
        rule = rule.less(rule.factor // other.factor, other)
    return rule
