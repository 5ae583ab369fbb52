"""Hypergeometric sums term by term, and coefficients by Cauchy's integral."""

from collections.abc import Callable
from contextlib import suppress
from math import factorial, prod

from flint import acb, arb, ctx, fmpq

from solver.search.numeric.arithmetic import NoValueError, Number, ball, whole

_RADIUS_BITS = 40
_SPARE_POINTS = 24


def hypergeometric(upper: list[Number], lower: list[Number], point: Number) -> Number:
    ends = []
    for parameter in upper:
        with suppress(NoValueError):
            ends.append(-whole(parameter))
    if not (ends := [end for end in ends if end >= 0]):
        raise NoValueError

    def rising(parameters: list[Number], k: int) -> Number:
        return prod((one + i for one in parameters for i in range(k)), start=fmpq(1))

    terms = (
        rising(upper, k) / rising(lower, k) * point**k / factorial(k) for k in range(min(ends) + 1)
    )
    return sum(terms, fmpq())


def coefficient(function: Callable[[Number], Number], index: int) -> Number:
    """The mean over a small circle. The other terms in it are far below the ball's radius."""
    radius = fmpq(1, 2**_RADIUS_BITS)
    size = abs(acb(function(radius))).upper()
    pole = max(int((size + 1).log().mid().floor().unique_fmpz() or 0) // 20, 0)
    points = abs(index) + pole + _SPARE_POINTS
    with ctx.workprec(ctx.prec + _RADIUS_BITS * points):
        circle = [acb(fmpq(2 * j, points)).exp_pi_i() * radius for j in range(points)]
        mean = sum((function(x) / x**index for x in circle), acb(0)) / points
        return ball(mean, (abs(mean) + 1) * arb(2) ** -200)
