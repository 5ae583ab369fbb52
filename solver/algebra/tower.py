"""Algebraic series, each defined from earlier ones, and an exact test for zero.

Each slot holds one series. It can be expanded to any precision, and for proofs it also has a
relation: a polynomial in itself and earlier slots that is truly zero. Relations need not be
minimal. The letters y, t, s and r are constants here: a series has polynomials in them as terms,
and those have no zero divisors, which is all that the test for zero needs.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from solver.algebra.field import Element, Field
from solver.algebra.ratio import (
    RING,
    SLOTS,
    Poly,
    Ratio,
    W,
    X,
    Y,
    Z,
    by_power,
    coefficients,
    renamed,
    variables,
)
from solver.algebra.root import as_series
from solver.algebra.series import ImpreciseError, Series
from solver.model.errors import OutOfReachError

Expand = Callable[[int], Series]


@dataclass
class _Slot:
    expand: Expand
    relation: Callable[[], Poly] | None = None
    value: Ratio | None = None
    uses_y: bool = False


class Tower:
    def __init__(self) -> None:
        self._slots: dict[int, _Slot] = {}
        self._monic: dict[int, Poly] = {}

    def add(
        self, expand: Expand, relation: Callable[[], Poly] | None = None, uses_y: bool = False
    ) -> int:
        """A relation is a polynomial in z for the new series; it is built only if needed."""
        index = min(self._slots, default=W) - 1
        if index == Z:
            raise OutOfReachError(f"the formula has over {SLOTS - 1} different roots and series")
        self._slots[index] = _Slot(cache(expand), relation and cache(relation), None, uses_y)
        return index

    def add_integral(self, expand: Expand, relation: Poly) -> int:
        """For a relation that is monic in z, which lets powers of the series be reduced."""
        index = self.add(expand, lambda: relation, self.uses_y(relation))
        self._monic[index] = substitute(relation, Z, Ratio.variable(index))
        return index

    def use_field(self, field: Field) -> None:
        """The first slot, w, is kept for the generator of a certificate's field."""
        self._slots[W] = _Slot(cache(field.root.series), lambda: renamed(field.modulus, W, Z))
        self._monic[W] = field.modulus

    def assign(self, index: int, value: Ratio) -> None:
        """Records what a slot is known to equal, in terms of the field."""
        self._slots[index].value = value

    def uses_y(self, poly: Poly) -> bool:
        return any(v == Y or (v in self._slots and self._slots[v].uses_y) for v in variables(poly))

    def reduce(self, poly: Poly) -> Poly:
        for index in sorted(self._monic):
            if poly.degrees()[index] >= self._monic[index].degrees()[index]:
                poly %= self._monic[index]
        return poly

    def series(self, poly: Poly, length: int) -> Series:
        """The polynomial's series, from about `length` terms of each slot."""
        poly = self.reduce(poly)
        index = self._last_slot(poly)
        if index is None:
            return as_series(poly, length, exact=True)
        base, parts_by_power = self._slots[index].expand(length), coefficients(poly, index)
        powers = sorted(parts_by_power, reverse=True)
        total = self.series(parts_by_power[powers[0]], length)
        for higher, lower in pairwise(powers):
            total = total * base ** (higher - lower) + self.series(parts_by_power[lower], length)
        return total * base ** powers[-1] if powers[-1] else total

    def ratio_series(self, value: Ratio, length: int) -> Series:
        return self.series(value.top, length) / self.series(value.bottom, length)

    def _last_slot(self, poly: Poly) -> int | None:
        return next((index for index in variables(poly) if Z < index < Y), None)

    def vanishes(self, poly: Poly, length: int) -> bool:
        """True only if the polynomial is exactly zero. False may turn True with more terms.

        Eliminating the last slot from z - p gives a polynomial c(z) over earlier slots with
        c(p) = 0. If its lowest j coefficients vanish, then p^j * cofactor(p) = 0; and if some term
        of the cofactor is seen not to be zero, p = 0.
        """
        poly = self._without_values(poly)
        index = self._last_slot(poly)
        if index is None:
            return poly.is_zero()
        by_y = coefficients(poly, Y)
        if len(by_y) > 1 and not any(map(self.uses_y, by_y.values())):
            return all(self.vanishes(part, length) for part in by_y.values())
        poly /= poly.term_content().gcd(RING.gen(X) ** poly.degrees()[X])
        try:
            value = self.series(poly, length)
            if value or index == W:
                return False
            parts = coefficients(self._eliminate(RING.gen(Z) - poly, index), Z)
            series = {power: self.series(part, length) for power, part in parts.items()}
        except ImpreciseError:
            return False
        j = min((power for power in series if series[power]), default=0)
        if j == 0:
            return False
        cofactor = series[j]
        for power in (power for power in series if power > j):
            cofactor += series[power] * value ** (power - j)
        return bool(cofactor) and all(self.vanishes(parts[i], length) for i in parts if i < j)

    def annihilator(self, value: Ratio) -> Poly:
        """A polynomial in x and z that is zero when z is this value."""
        poly = RING.gen(Z) * value.bottom - value.top
        while (index := self._last_slot(poly := self._without_values(poly))) is not None:
            poly = self._eliminate(poly, index)
        return poly

    def _eliminate(self, poly: Poly, index: int) -> Poly:
        relation = self._slots[index].relation
        if relation is None:
            raise OutOfReachError("a series in the formula has no known equation")
        own = self.reduce(relation()) if index not in self._monic else relation()
        return self.reduce(substitute(own, Z, Ratio.variable(index)).resultant(poly, index))

    def _without_values(self, poly: Poly) -> Poly:
        """Puts in assigned values, up to a non-zero factor.

        A value in x alone waits until its slot is the last, which keeps the resultants small.
        """
        poly = self.reduce(poly)
        for index, slot in sorted(self._slots.items()):
            due = slot.uses_y or index == self._last_slot(poly)
            if slot.value is not None and due and poly.degrees()[index] > 0:
                poly = substitute(poly, index, slot.value, self.reduce)
        return poly


def substitute(
    poly: Poly, variable: int, value: Ratio, reduce: Callable[[Poly], Poly] = lambda p: p
) -> Poly:
    """poly at variable = value, times a factor of a power of the value's denominator."""
    total, scale = RING.constant(0), RING.constant(1)
    for part in reversed(by_power(poly, variable)):
        if not total.is_zero():
            total, scale = reduce(total * value.top), reduce(scale * value.bottom)
            # Without this, denominators that cancel in a field would pile up to the full power.
            common = total.gcd(scale)
            total, scale = total / common, scale / common
        total += reduce(part * scale)
    return total


def to_element(poly: Poly, field: Field, values: Mapping[int, Element]) -> Element:
    """The polynomial in x and some slots, with these values in the slots."""
    index = next((index for index in variables(poly) if index < Y), None)
    if index is None:
        return field.element(poly)
    total = field.zero
    for part in reversed(by_power(poly, index)):
        total = total * values[index] + to_element(part, field, values)
    return total
