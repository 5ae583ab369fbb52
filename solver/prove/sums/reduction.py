"""What is left of a summand when all that telescopes is taken away.

All the shifts of a summand are polynomials p(k) times one term h. For a fixed B, each W = B k^d h
telescopes to a polynomial times h, and these images have ever higher degrees. So p reduces to a
remainder in a space of fixed dimension, and enough shifts are linearly dependent there. This is
Zeilberger's method as Apagodu and Zeilberger arrange it, and for a coefficient of x^n that of
Almkvist and Zeilberger.
"""

from collections.abc import Callable, Iterator
from math import prod
from typing import NamedTuple

from solver.algebra.ratio import Poly, Ratio, common_multiple, degree
from solver.kernel.sums.places import RING, SERIES, Form, Formally, K, Place
from solver.kernel.sums.products import Atoms, ratio
from solver.kernel.sums.telescoping import Telescope, derived
from solver.prove.sums.relations import Vector

_ONE = RING.constant(1)


class Reduced(NamedTuple):
    """The summand is what `antidifference` telescopes to, plus the remainder."""

    remainder: Vector
    antidifference: Ratio


def _moved(poly: Poly, by: int) -> Poly:
    images = list(RING.gens())
    images[K] += by
    return poly.compose(*images)


def reduce_sums(
    telescope: Telescope, place: Place, atoms: Atoms, weights: list[Ratio]
) -> list[Reduced]:
    def quotients(base: Ratio) -> list[Ratio]:
        parts = telescope.differences(Formally(place.large), atoms, base)
        return [part.products.get(atoms, ratio(0)) / base for part in parts]

    base = ratio(common_multiple(weight.bottom for weight in weights)).inverse()
    if len(steps := quotients(base)) == 2:
        base /= ratio(_polynomial_part(steps[1] / steps[0]))
        steps = quotients(base)
    clearing = common_multiple(_moved(step.bottom, j) for j, step in enumerate(steps))
    factors = [step.top * (_moved(clearing, -j) / step.bottom) for j, step in enumerate(steps)]

    def image(power: int) -> Poly:
        terms = (factor * (RING.gen(K) - j) ** power for j, factor in enumerate(factors))
        return sum(terms, RING.constant(0))

    polys = [(weight / base).top for weight in weights]
    return _reduced(polys, K, image, base * ratio(clearing))


def _polynomial_part(backwards: Ratio) -> Poly:
    """Gosper's c(k): the largest polynomial factor that h(k - 1)/h(k) gives h."""
    tops, bottoms = (list(_linear_factors(poly)) for poly in (backwards.top, backwards.bottom))
    found = _ONE
    for top in tops:
        gaps = [(bottom - top).constant for bottom in bottoms if (bottom - top).fixed]
        if steps := [int(gap) for gap in gaps if gap > 0 and gap.denominator == 1]:
            bottoms.remove(top + min(steps))
            found *= prod(((top + j).poly() for j in range(1, min(steps) + 1)), start=_ONE)
    return found


def _linear_factors(poly: Poly) -> Iterator[Form]:
    """Each as k + ..., as often as it divides."""
    for factor, times in poly.factor()[1]:
        if (form := Form.of(factor)) is not None and form.k:
            yield from [form * (1 / form.k)] * times


def reduce_constant_terms(atoms: Atoms, weights: list[Ratio]) -> list[Reduced]:
    base = ratio(common_multiple(weight.bottom for weight in weights)).inverse()
    x = ratio(RING.gen(SERIES))
    clearing = (derived(atoms, base) / base).bottom
    scaled = base * ratio(clearing)

    def image(power: int) -> Poly:
        return (derived(atoms, scaled * x**power) / base).top

    return _reduced([(weight / base).top for weight in weights], SERIES, image, scaled)


class _Row(NamedTuple):
    """scale * (some polynomial) = rest + the image of `source`."""

    rest: Poly
    source: Poly
    scale: Poly


def _reduced(
    polys: list[Poly], variable: int, image: Callable[[int], Poly], unit: Ratio
) -> list[Reduced]:
    """`image(d)` is what unit * variable^d telescopes to."""
    by_degree: dict[int, _Row] = {}
    generator = RING.gen(variable)

    def cleared(row: _Row) -> _Row:
        for power in sorted(by_degree, reverse=True):
            if not (top := row.rest // generator**power % generator).is_zero():
                pivot = by_degree[power]
                lead = pivot.rest // generator**power
                common = lead.gcd(top)
                lead, top = lead / common, top / common
                rest, source = (row[i] * lead - pivot[i] * top for i in (0, 1))
                row = _Row(rest, source, row.scale * lead)
        return row

    highest, power = max(degree(poly, variable) for poly in polys), 0
    while degree(found := image(power), variable) <= highest + 1:
        row = _Row(found, -(generator**power), _ONE)
        row = cleared(row) if degree(found, variable) in by_degree else row
        if not row.rest.is_zero():
            by_degree[degree(row.rest, variable)] = row
        power += 1
    results = []
    for rest, source, scale in (cleared(_Row(poly, _ONE * 0, _ONE)) for poly in polys):
        powers = range(degree(rest, variable) + 1)
        remainder: Vector = {i: Ratio(rest // generator**i % generator, scale) for i in powers}
        results.append(Reduced(remainder, Ratio(source, scale) * unit))
    return results
