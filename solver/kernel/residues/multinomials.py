"""Quotients of factorials as products of binomials.

For a >= 0 and b + c + d = a, the quotient a!/(b! c! d!) is B(a, b) B(a - b, c), also where 1/b!,
1/c! or 1/d! is 0. If the sum is a + e instead, there is a further factor a!/(a + e)!.
"""

from collections.abc import Iterator
from itertools import combinations
from math import prod

from solver.algebra.ratio import Poly, Ratio
from solver.algebra.values import is_product_of_factorials
from solver.kernel.residues.lattice import ONE, affine, ratio
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, number

_SMALL_POWERS = tuple(map(number, range(1, 5)))


def _flattened(expr: Expr) -> Iterator[Expr]:
    if expr.op == "multiply":
        for factor in expr.args:
            yield from _flattened(factor)
    elif expr.op == "power" and expr.args[1] in _SMALL_POWERS:
        yield from list(_flattened(expr.args[0])) * int(expr.args[1].label)
    else:
        yield expr


def by_role(factors: tuple[Expr, ...]) -> tuple[list[Expr], list[Expr], list[Expr]]:
    """The arguments of the factorials above, of those below, and the other factors."""
    above, below, others = [], [], []
    for factor in (part for one in factors for part in _flattened(one)):
        if factor.op == "factorial":
            above.append(factor.args[0])
        elif factor.op == "invert" and is_product_of_factorials(factor.args[0]):
            for part in _flattened(factor.args[0]):
                if part.op == "factorial":
                    below.append(part.args[0])
                else:
                    others.append(Expr("invert", (part,)))
        else:
            others.append(factor)
    return above, below, others


def as_binomials(above: list[Poly], below: list[Poly]) -> tuple[Ratio, list[tuple[Poly, Poly]]]:
    """A weight, and the arguments of each B. No argument above may be negative."""
    weight, binomials, left = ratio(1), [], list(below)
    for top in above:
        groups = (group for size in range(len(left)) for group in combinations(left, size + 1))
        group = next((g for g in groups if (sum(g, -top)).is_constant()), None)
        if group is None:
            break
        excess = affine(sum(group, -top))[-1]
        steps = prod((top + i for i in range(min(excess, 0) + 1, max(excess, 0) + 1)), start=ONE)
        weight *= ratio(steps).inverse() if excess > 0 else ratio(steps)
        top += excess
        for part in group:
            left.remove(part)
            binomials.append((top, part))
            top -= part
        # The last is B(d, d), which is 1 wherever the others are not 0.
        binomials.pop()
    else:
        if not left:
            return weight, binomials
    raise OutOfReachError("the factorials of a multiple sum do not pair up into binomials")
