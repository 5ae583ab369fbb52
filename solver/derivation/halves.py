"""Splits a series along a symmetry of its field, into two whose recurrences are shorter.

If a machine looks the same upside down, its kernel's roots come in reciprocal pairs, and swapping
each pair is a symmetry of the field that takes the generator w to c/w. The even and odd parts of a
series under it each span half the field. Their recurrences have half the order and half the degree,
so together they are about twice as quick to run, and they can run side by side.
"""

from flint import fmpq

from solver.algebra.field import Element
from solver.algebra.ratio import RING, W, by_power
from solver.algebra.tower import to_element

_WORTH_SPLITTING = 8
"""The least degree of a field. Below it the recurrence is short already."""


def halves(series: Element) -> list[Element]:
    """Power series that add up to this one: itself, if there is no such symmetry."""
    field = series.field
    if field.degree < _WORTH_SPLITTING or field.degree % 2:
        return [series]
    # If the roots of the modulus come in pairs with the product c, then its outer coefficients
    # give c, and the modulus is zero at c/w.
    parts = by_power(field.modulus, W)
    if parts[1].is_zero():
        return [series]
    image = field.element(parts[0] * parts[-2], parts[1]) * field.element(RING.gen(W)).inverse()
    if to_element(field.modulus, field, {W: image}):
        return [series]
    mirrored = to_element(series.top, field, {W: image}) * field.element(series.bottom).inverse()
    even = (series + _without_pole(mirrored)).scaled(fmpq(1, 2))
    return [part for part in (even, series - even) if part] or [series]


def _without_pole(series: Element) -> Element:
    known = series.series(1)
    pole = (series.field.of(known.coefficient(n).rational() or 0, n) for n in range(known.shift, 0))
    return series - series.field.total(pole)
