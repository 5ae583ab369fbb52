"""The singularities of an algebraic series on its circle of convergence.

Each is a root of the leading coefficient or of the discriminant of its equation. These are tried
from the inside out, so the series is always known to be analytic nearer to 0. If no term is
negative, then by Pringsheim's theorem the radius is itself a singularity, and until that is found
only the positive roots need be tried.
"""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from flint import arb, fmpq_poly

from solver.algebra.field import Element
from solver.algebra.ratio import Z, to_bivariate, to_univariate
from solver.algebra.series import ImpreciseError
from solver.kernel.asymptotics.branch import Approach
from solver.kernel.asymptotics.numbers import Algebraic
from solver.kernel.asymptotics.puiseux import Local, expansion
from solver.model.errors import OutOfReachError

LONGEST_PERIOD = 360
_STEPS_PER_DEGREE, _MOST_STEPS = 4, 80


class Circle(NamedTuple):
    radius: Algebraic
    singularities: dict[Fraction, Local]
    """By the fraction of a turn at which each lies."""


def circle_of(series: Element, never_negative: bool, depth: int) -> Circle:
    """For a power series that is not a polynomial."""
    polynomial = series.minimal_polynomial()
    equation = to_bivariate(polynomial, Z)
    special = equation[-1]
    if len(equation) > 2:
        special *= to_univariate(polynomial.discriminant(Z))
    points = [point for point in Algebraic.roots(special) if not point.is_zero()]
    points.sort(key=lambda point: abs(point.ball).mid())

    @cache
    def terms(count: int) -> fmpq_poly:
        return series.series(count).plain()

    @cache
    def local(point: Algebraic) -> Local | None:
        approach = Approach(equation, terms, point.ball)
        # Exact work is dear in a large field, and most points are singular for other roots only.
        steps = min(_STEPS_PER_DEGREE * point.minimal.degree(), _MOST_STEPS)
        if approach.is_plainly_regular(steps):
            return None
        return expansion(equation, point, approach, depth)

    def may_be_first(point: Algebraic) -> bool:
        return not never_negative or not (point.ball.real < 0 or abs(point.ball.imag) > 0)

    first = next(point for point in points if may_be_first(point) and local(point))
    radius, found = _modulus(first), {}
    for point in (point for point in points if abs(point.ball).overlaps(abs(first.ball))):
        turns = _turns(point, radius)
        if turns is None and not _modulus(point).equals(radius):
            raise ImpreciseError
        if singular := local(point):
            if turns is None:
                raise OutOfReachError("its terms oscillate with no period")
            found[turns] = singular
    return Circle(radius, found)


def _modulus(point: Algebraic) -> Algebraic:
    if point.ball.imag == 0 and not point.ball.contains(0):
        return point if point.ball.real > 0 else -point
    return (point * point.conjugate()).root(2)


def _turns(point: Algebraic, radius: Algebraic) -> Fraction | None:
    """If the point is the radius times a root of unity."""
    direction = point.ball / radius.ball
    angle = float(direction.mid().arg() / (2 * arb.pi()))
    turns = Fraction(angle).limit_denominator(LONGEST_PERIOD) % 1
    order = turns.denominator
    near = abs(direction - Algebraic.of_unity(turns).ball) < arb(1) / order
    return turns if near and (point**order).equals(radius**order) else None
