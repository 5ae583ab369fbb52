"""Distributions, each held in one long integer.

The runs to a cell form a polynomial with a variable for each statistic. Putting a power of 2 for
each variable (Kronecker's substitution) turns a sum of polynomials into one addition and a mark
into a shift. The substitution respects sums and products, so only the coefficients and exponents
of the answer need room, and those of the cells on the way may overlap.
"""

from collections.abc import Callable
from math import gcd
from operator import mul
from typing import NamedTuple

from solver.kernel import tally
from solver.kernel.control import CounterMachine
from solver.model.family import Family
from solver.model.statistic import Distribution, Statistic, Values

MachineOf = Callable[[Family, tuple[Statistic, ...]], CounterMachine]

_SPARSEST = 16


class _Axis(NamedTuple):
    """The values of a statistic are unit * (least + i), for i below `size`."""

    unit: int
    least: int
    size: int


class _Layout(NamedTuple):
    room: int
    """The bytes for one count."""
    axes: list[_Axis]
    """The last has as many values as it needs."""

    def slot(self, marks: Values) -> int:
        slot = 0
        for axis, mark in zip(reversed(self.axes), reversed(marks), strict=True):
            slot = slot * axis.size + mark // axis.unit
        return slot

    def values(self, slot: int) -> Values:
        found = []
        for axis in self.axes[:-1]:
            slot, rest = divmod(slot - axis.least, axis.size)
            found.append(axis.least + rest)
        return tuple(map(mul, (*found, slot), (axis.unit for axis in self.axes)))


class _Packed:
    """The counts in `digits`, of which the lowest is that of the slot `first`."""

    __slots__ = ("digits", "first", "layout")

    def __init__(self, layout: _Layout, first: int, digits: int) -> None:
        self.layout, self.first, self.digits = layout, first, digits

    def marked(self, marks: Values) -> "_Packed":
        return _Packed(self.layout, self.first + self.layout.slot(marks), self.digits)

    def __mul__(self, ways: int) -> "_Packed":
        return _Packed(self.layout, self.first, self.digits * ways)

    def __add__(self, other: "_Packed | int") -> "_Packed":
        if isinstance(other, int):
            return self
        low, high = (self, other) if self.first <= other.first else (other, self)
        gap = 8 * self.layout.room * (high.first - low.first)
        return _Packed(
            self.layout, low.first, low.digits + (high.digits << gap if gap else high.digits)
        )

    __radd__ = __add__

    def unpacked(self) -> Distribution:
        room = self.layout.room
        data = self.digits.to_bytes(self.digits.bit_length() // 8 + 1, "little")
        counts = (
            int.from_bytes(data[at : at + room], "little") for at in range(0, len(data), room)
        )
        found = {self.layout.values(slot): n for slot, n in enumerate(counts, self.first) if n}
        return dict(sorted(found.items()))


def packed_distributions(
    machine_of: MachineOf,
    family: Family,
    statistics: tuple[Statistic, ...],
    last: int,
    end: int | None,
) -> list[Distribution]:
    """For each width up to `last`."""
    machine = machine_of(family, statistics)
    units = [gcd(*statistic.weight) or 1 for statistic in statistics]
    if any(max(map(abs, s.weight)) > _SPARSEST * u for s, u in zip(statistics, units, strict=True)):
        return tally.distributions(machine, family, len(statistics), last, end)
    most = max(tally.amounts(machine_of(family, ()), 1, family, last, end))
    axes = []
    for statistic, unit in zip(statistics[:-1], units, strict=False):
        alone = packed_distributions(machine_of, family, (statistic,), last, end)
        seen = {value // unit for row in alone for (value,) in row} or {0}
        axes.append(_Axis(unit, min(seen), max(seen) - min(seen) + 1))
    layout = _Layout(most.bit_length() // 8 + 1, [*axes, _Axis(units[-1], 0, 1)])
    rows = tally.amounts(machine, _Packed(layout, 0, 1), family, last, end)
    return [row.unpacked() if row else {} for row in rows]
