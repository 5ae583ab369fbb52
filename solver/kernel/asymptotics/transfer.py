"""From singularities to the terms of a sequence, by the transfer theorem of Flajolet and Odlyzko.

The coefficient of x^m in (1 - x/p)^e is Gamma(m - e) / (Gamma(-e) Gamma(m + 1) p^m), and an error
O(u^e) gives O(m^(-e-1) / |p|^m). Every singularity on the circle adds its share. In one residue
class of m they may cancel; then that class is studied by its own generating function.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, reduce
from math import lcm
from operator import add

from flint import ctx, fmpq, fmpq_poly, fmpq_series

from solver.kernel.algebraic.generating import Solutions
from solver.kernel.asymptotics.constants import Constant, gamma
from solver.kernel.asymptotics.numbers import Algebraic, series_terms
from solver.kernel.asymptotics.scales import Scale
from solver.kernel.asymptotics.singularities import LONGEST_PERIOD, Circle, circle_of
from solver.kernel.sums.places import Form, Place
from solver.model.errors import OutOfReachError
from solver.model.sequence import Length, Sequence

Solved = Callable[[int], Solutions]
"""The checked solution of a sequence's family, for a stride of widths."""


def term_scale(sequence: Sequence, solved: Solved, place: Place, index: Form, depth: int) -> Scale:
    """Of the term at a whole index that grows with n."""
    stride, width = sequence.length.slope, index * sequence.length.slope + sequence.length.constant
    while stride <= LONGEST_PERIOD * sequence.length.slope:
        index = width * Fraction(1, stride)
        length = Length(stride, int(place.fractional_part(index) * stride))
        circle, index = (
            _circle(solved(stride), sequence, length, depth, ctx.prec),
            place.floor(index),
        )
        if circle is None:
            return Scale.of(Constant.of(0))
        period = lcm(*(turns.denominator for turns in circle.singularities))
        residue = int(place.fractional_part(index * Fraction(1, period)) * period)
        if (scale := _transferred(circle, index, residue, depth)) is not None:
            return scale
        stride *= max(period, 2)
    raise OutOfReachError("its terms have too long a period")


@lru_cache(maxsize=32)
def _circle(
    known: Solutions, sequence: Sequence, length: Length, depth: int, _bits: int
) -> Circle | None:
    series = known.counts(sequence, length)
    if series.polynomial_degree() is not None:
        return None
    return circle_of(series, sequence.family.total is None, depth)


def _transferred(circle: Circle, index: Form, residue: int, depth: int) -> Scale | None:
    """None if all the terms seem to cancel."""
    shares: dict[Fraction, list[Algebraic]] = {}
    known_below = min(local.error for local in circle.singularities.values())
    for turns, local in circle.singularities.items():
        phase = Algebraic.of_unity(-turns * residue % 1)
        for exponent, coefficient in local.terms.items():
            if exponent < known_below:
                shares.setdefault(exponent, []).append(coefficient * phase)
    totals = {exponent: reduce(add, parts) for exponent, parts in shares.items()}
    if all(total.ball.contains(0) for total in totals.values()):
        return None
    terms = []
    for exponent, total in totals.items():
        front = Constant.of(total) * gamma(-exponent) ** -1
        ratio = _gamma_ratio(index.constant - exponent, index.constant + 1, depth)
        for below, factor in enumerate(ratio):
            power = -exponent - 1 - below
            terms.append((power, front * Constant.of(factor) * Constant.of(index.n) ** power))
    growth = Constant.of(circle.radius) ** -1
    return Scale(growth**index.n, terms, -known_below - 1) * Scale.of(growth**index.constant)


def _gamma_ratio(a: Fraction, b: Fraction, count: int) -> list[fmpq]:
    """Gamma(z + a) / Gamma(z + b) / z^(a - b) in powers of 1/z, from Stirling's series."""
    logarithm = [fmpq()]
    for j in range(1, count):
        bernoulli = fmpq_poly.bernoulli_poly(j + 1)
        first, second = (bernoulli(fmpq(c.numerator, c.denominator)) for c in (a, b))
        logarithm.append((first - second) * (-1) ** (j + 1) / (j * (j + 1)))
    with series_terms(count):
        series = fmpq_series(logarithm).exp()
    return [series[j] for j in range(count)]
