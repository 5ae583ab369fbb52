"""The expansion of an algebraic series at a point, in powers of u = 1 - x/point.

Newton's polygon lists, exactly, the possible next terms c u^e of all the roots of P. Ours is the
one for which Pellet's test traps (f - earlier terms)/u^e near c, for every u from some known value
down to 0. Once no other root shares the terms so far, each further term is forced.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from math import comb
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from solver.algebra.hensel import Bivariate
from solver.algebra.series import ImpreciseError
from solver.kernel.asymptotics.branch import Approach, traps
from solver.kernel.asymptotics.fields import NumberField, Over
from solver.kernel.asymptotics.numbers import Algebraic, X


class Local(NamedTuple):
    """f is an analytic function plus these terms, plus O(u^error)."""

    terms: dict[Fraction, Algebraic]
    error: Fraction


class _Candidate(NamedTuple):
    exponent: Fraction
    multiplicity: int
    factor: Over
    """Its coefficient is the root of this factor in the ball."""
    ball: acb


def _is_singular(exponent: Fraction) -> bool:
    return exponent < 0 or exponent.denominator > 1


def real_power(base: arb, exponent: Fraction) -> arb:
    return base ** arb(fmpq(exponent.numerator, exponent.denominator))


def expansion(
    equation: Bivariate, point: Algebraic, approach: Approach, depth: int
) -> Local | None:
    """To `depth` powers of u past the first singular term. None if f is analytic there."""
    rest = _Remainder(equation, point)
    while (found := rest.identified(approach)).multiplicity > 1:
        rest.take(found.exponent, found.factor, found.ball)
    singular = list(filter(_is_singular, [*rest.terms, found.exponent]))
    if not singular:
        return None
    error = singular[0] + depth
    rest.finish(found, error)
    return Local({e: c for e, c in rest.terms.items() if _is_singular(e) and e < error}, error)


class _Remainder:
    """The equation of v = f - the terms so far, by the powers of u and of v."""

    def __init__(self, equation: Bivariate, point: Algebraic) -> None:
        self._field = field = NumberField(point)
        self.terms: dict[Fraction, Algebraic] = {}
        self._equation: dict[tuple[Fraction, int], fmpq_poly] = {}
        for j, part in enumerate(equation):
            for power in range(part.length()):
                if not (coefficient := part * (-X) ** power % field.modulus).is_zero():
                    self._equation[Fraction(power), j] = coefficient
                part = part.derivative() / (power + 1)

    def _lowest(self) -> dict[int, Fraction]:
        lowest: dict[int, Fraction] = {}
        for power, j in self._equation:
            lowest[j] = min(power, lowest.get(j, power))
        return lowest

    def _candidates(self) -> Iterator[_Candidate]:
        lowest = self._lowest()
        slopes = {(lowest[i] - lowest[j]) / (j - i) for i, j in combinations(lowest, 2)}
        for exponent in sorted(e for e in slopes if all(e > earlier for earlier in self.terms)):
            least = min(power + j * exponent for j, power in lowest.items())
            ends = [j for j, power in lowest.items() if power + j * exponent == least]
            places = [(least - j * exponent, j) for j in range(min(ends), max(ends) + 1)]
            edge = [self._equation.get(place, fmpq_poly()) for place in places]
            for times, factor in self._field.by_multiplicity(edge).items():
                for ball in self._roots(factor):
                    yield _Candidate(exponent, times, factor, ball)

    def _roots(self, factor: Over) -> list[acb]:
        balls = list(map(self._field.ball, factor))
        if len(balls) == 2:
            return [-balls[0]]
        try:
            return list(acb_poly(balls).roots(tol=arb(2) ** (-ctx.prec // 2)))
        except ValueError:
            raise ImpreciseError from None

    def identified(self, approach: Approach) -> _Candidate:
        candidates = list(self._candidates())
        balls = {place: self._field.ball(value) for place, value in self._equation.items()}
        for u, value in approach:
            value -= sum((c.ball * real_power(u, e) for e, c in self.terms.items()), acb(0))
            for exponent in {candidate.exponent for candidate in candidates}:
                scaled = value / real_power(u, exponent)
                alike = (one for one in candidates if one.exponent == exponent)
                nearest = min(alike, key=lambda one: abs(one.ball - scaled).mid())
                if not abs(nearest.ball - scaled) < abs(nearest.ball):
                    continue
                if traps(_up_to(balls, exponent, u), nearest.ball, nearest.multiplicity, scaled, u):
                    return nearest
        raise ImpreciseError

    def take(self, exponent: Fraction, factor: Over, ball: acb) -> None:
        field, generator, root = self._field.extended(factor, ball)
        if field is not self._field:
            self._equation = {at: field.moved(c, generator) for at, c in self._equation.items()}
        self._field, self.terms[exponent] = field, field.generator.put_into(root)
        powers = [fmpq_poly([1])]
        for _ in range(max(j for _, j in self._equation)):
            powers.append(powers[-1] * root % field.modulus)
        moved: dict[tuple[Fraction, int], fmpq_poly] = defaultdict(fmpq_poly)
        for (power, j), coefficient in self._equation.items():
            for i in range(j + 1):
                moved[power + i * exponent, j - i] += coefficient * powers[i] * comb(j, i)
        reduced = ((place, coefficient % field.modulus) for place, coefficient in moved.items())
        self._equation = {place: value for place, value in reduced if not value.is_zero()}

    def finish(self, found: _Candidate, error: Fraction) -> None:
        """Takes a term that no other root has, and all the later ones below the error."""
        exponent, _, factor, ball = found
        if exponent >= error:
            return
        self._truncate(exponent, error)
        index, earlier = exponent.denominator, set(self.terms)
        radical = len(factor) == index + 1 > 2 and all(part.is_zero() for part in factor[1:-1])
        unit = None
        if radical and all(e.denominator == 1 for e in earlier):
            unit, factor = self._rescaled(exponent, -factor[0], ball)
        self.take(exponent, factor, ball)
        while 0 in (lowest := self._lowest()) and (exponent := lowest[0] - lowest[1]) < error:
            self._truncate(exponent, error)
            self.take(
                exponent, self._field.monic([self._equation[lowest[j], j] for j in (0, 1)]), ball
            )
        if unit is not None:
            for exponent in self.terms.keys() - earlier:
                self.terms[exponent] *= unit ** -int(exponent * index)

    def _truncate(self, exponent: Fraction, error: Fraction) -> None:
        """Drops what cannot move, below the error, a simple root that starts at the exponent."""
        orders = {(power, j): power + j * exponent for power, j in self._equation}
        limit = min(orders.values()) + error - exponent
        self._equation = {at: value for at, value in self._equation.items() if orders[at] < limit}

    def _rescaled(self, exponent: Fraction, power: fmpq_poly, ball: acb) -> tuple[Algebraic, Over]:
        """Duval's change of variable, which keeps a radical c out of the field.

        The next term is c u^(p/q), and c^q is this power. With a p + 1 = b q and u^(1/q) = c^a
        w^(1/q), the term is c^(b q) w^(p/q). Returns c^a, and the equation of the new coefficient.
        """
        field, (p, q) = self._field, exponent.as_integer_ratio()
        a = -pow(p, -1, q) % q
        b, lowest = (a * p + 1) // q, min(at for at, _ in self._equation)
        self._equation = {
            (at, j): value * field.power(power, a * int(at - lowest)) % field.modulus
            for (at, j), value in self._equation.items()
        }
        radical = field.generator.put_into(power).root_at(ball, q)
        return radical**a, [-field.power(power, b), fmpq_poly([1])]


def _up_to(balls: dict[tuple[Fraction, int], acb], exponent: Fraction, u: arb) -> acb_poly:
    """The equation of v / u^exponent, in balls that hold it for all the values from 0 to u."""
    least = min(power + j * exponent for power, j in balls)
    coefficients = [acb(0)] * (1 + max(j for _, j in balls))
    for (power, j), ball in balls.items():
        above = power + j * exponent - least
        coefficients[j] += ball * arb(0, real_power(u, above).upper()) if above else ball
    return acb_poly(coefficients)
