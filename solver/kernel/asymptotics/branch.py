"""The values of an algebraic series f along a radius, towards a point on its circle or inside it.

Let P(x, f) = 0, with leading coefficient L. Then L f is a root of a monic polynomial, so on a disc
it is at most twice the largest coefficient of P. If f has no singularity in the disc, Cauchy's
estimate bounds the tail of a Taylor series at any point of it. Each step sums such a series, and
Newton's iteration on balls narrows the value. The first series is the exact one at 0, which is what
fixes the branch.
"""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq, fmpq_poly

from solver.algebra.hensel import Bivariate
from solver.algebra.series import ImpreciseError
from solver.kernel.asymptotics.numbers import in_balls, series_terms

_SHRINK = fmpq(19, 41)
"""Each step leaves this much of the distance. It is unlikely to land on a special point."""
_WIDENINGS = 24


class Approach:
    def __init__(self, equation: Bivariate, terms: Callable[[int], fmpq_poly], point: acb) -> None:
        """f, whose first terms are given, must have no singularity nearer to 0 than the point."""
        self._parts, self._terms, self._point = list(map(in_balls, equation)), terms, point
        sizes = (fmpq_poly([abs(c) for c in part.coeffs()]) for part in equation)
        self._bound = 2 * max(abs(in_balls(size)(abs(point))).upper() for size in sizes) + 2
        self._known: list[tuple[fmpq, acb]] = []
        self._length = 32

    def __iter__(self) -> Iterator[tuple[arb, acb]]:
        """Ever smaller u, each with f(point * (1 - u))."""
        for at in count():
            if at > ctx.prec // 4:
                raise ImpreciseError
            if at == len(self._known):
                self._known.append(self._step())
            yield arb(self._known[at][0]), self._known[at][1]

    def _step(self) -> tuple[fmpq, acb]:
        before = self._known[-1][0] if self._known else fmpq(1)
        start, end = (self._point * (1 - u) for u in (before, before * _SHRINK))
        at_end = acb_poly([part(end) for part in self._parts])
        while self._length <= ctx.prec:
            tail = (self._bound * arb(1 - _SHRINK) ** self._length / _SHRINK).upper()
            total = self._taylor(start, end - start) + acb(arb(0, tail), arb(0, tail))
            if (value := _narrowed(at_end, total / self._parts[-1](end))) is not None:
                return before * _SHRINK, value
            self._length += self._length // 2
        raise ImpreciseError

    def _taylor(self, start: acb, step: acb) -> acb:
        """The first terms of L f at `start`, added up at start + step."""
        length = self._length
        if not self._known:
            product = self._parts[-1] * in_balls(self._terms(length))
            return acb(acb_poly(product.coeffs()[:length])(step))
        parts = [part(acb_poly([start, step])).coeffs() for part in self._parts]
        known, coefficients = 1, [self._known[-1][1]]
        while known < length:
            done, known = known, min(2 * known, length)
            with series_terms(known):
                guess: Any = acb_series(coefficients)
                value, slope = guess * 0, guess * 0
                for part in reversed(parts):
                    value, slope = value * guess + acb_series(part), slope * guess + value
                if slope[0].contains(0):
                    raise ImpreciseError
                # The terms that are known already are truly zero in the value.
                change = acb_series([value[i] for i in range(done, known)]) / slope
                coefficients += [-change[i] for i in range(known - done)]
        return sum((acb_poly(parts[-1]) * acb_poly(coefficients)).coeffs()[:length], acb(0))

    def is_plainly_regular(self, steps: int) -> bool:
        """Whether f is seen to be a simple root of P all round the point."""
        for _, (u, value) in zip(range(steps), self, strict=False):
            spread = arb(0, u.upper())
            near = self._point * (1 + acb(spread, spread))
            if traps(acb_poly([part(near) for part in self._parts]), value.mid(), 1, value, u):
                return True
        return False


def _narrowed(poly: Any, ball: acb) -> acb | None:
    """From a ball that holds a root, a far smaller one that holds it too."""
    slope = poly.derivative()
    for _ in range(ctx.prec.bit_length() + 4):
        narrow = ball.mid() - poly(ball.mid()) / slope(ball)
        if not narrow.is_finite() or not narrow.rad() < ball.rad() / 2:
            break
        ball = narrow
    sharp = ball.rad() < (abs(ball) + 1) * arb(2) ** (-ctx.prec // 2)
    return ball if ball.is_finite() and sharp else None


def traps(poly: Any, centre: acb, roots: int, value: acb, u: arb) -> bool:
    """Pellet's test: whether some circle about the centre holds the value and this many roots.

    The coefficients are balls, so no root of any polynomial in them lies on that circle.
    """
    sizes = [abs(coefficient) for coefficient in poly(acb_poly([centre, 1])).coeffs()]
    radius = (abs(value - centre) + u).upper()
    for _ in range(_WIDENINGS * (roots < len(sizes))):
        radius *= 2
        terms = [size * radius**power for power, size in enumerate(sizes)]
        if terms.pop(roots) > sum(terms, arb(0)):
            return True
    return False
