"""Counting with no solver, by running the machine column by column."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush
from itertools import count
from operator import add
from typing import Any

from solver.algebra.counted import Rows
from solver.kernel.control import CounterMachine
from solver.kernel.counter import raw_machine
from solver.model.family import Family
from solver.model.statistic import Distribution, Statistic, Values
from solver.model.verdict import Row

Amount = Any
"""An integer, or a count by statistics that can be added, multiplied by `ways`, and `marked`."""
Cells = dict[int, dict[int, Amount]]
"""Runs by height and then by state."""


def no_cells() -> Cells:
    return defaultdict(lambda: defaultdict(int))


class Spread(dict[Values, int]):
    """Runs by the sum of their marks."""

    def marked(self, marks: Values) -> "Spread":
        return Spread({tuple(map(add, values, marks)): runs for values, runs in self.items()})

    def __mul__(self, ways: int) -> "Spread":
        return Spread({values: runs * ways for values, runs in self.items()})

    def __add__(self, other: "Spread | int") -> "Spread":
        """The only integer that is ever added is the 0 that a sum starts from."""
        if isinstance(other, int):
            return self
        total = Spread(self)
        for values, runs in other.items():
            total[values] = total.get(values, 0) + runs
        return total

    __radd__ = __add__


def cross(
    machine: CounterMachine, arrived: Cells, leaving: Callable[[int], Cells]
) -> dict[int, Amount]:
    """Follows runs through one column. Returns those that stop in it, by height, and adds those
    that leave it to the cells for the width of their edge.

    Sweeps go up and down in turn, so that runs which meet on a vertical stretch go on together.
    """
    stopped: dict[int, Amount] = defaultdict(int)
    sign, waiting = 1, no_cells()
    waiting.update(arrived)
    while waiting:
        levels, waiting = waiting, no_cells()
        queue = [sign * height for height in levels]
        heapify(queue)
        while queue:
            height = sign * heappop(queue)
            choices = machine.level(height)
            for state, runs in levels.pop(height).items():
                edges, accepts = choices[state]
                if accepts:
                    stopped[height] += runs
                for width, rise, ways, target, marks in edges:
                    cells = leaving(width) if width else levels if rise * sign > 0 else waiting
                    if cells is levels and height + rise not in levels:
                        heappush(queue, sign * (height + rise))
                    moved = runs.marked(marks) if marks and any(marks) else runs
                    cells[height + rise][target] += moved if ways == 1 else moved * ways
        sign = -sign
    return stopped


def columns(
    machine: CounterMachine, one: Amount, hopeful: Callable[[int, int], bool] | None = None
) -> Iterator[dict[int, Amount]]:
    """The runs of each width by end height. Those at an (x, height) not `hopeful` are dropped."""
    ahead: dict[int, Cells] = defaultdict(no_cells)
    ahead[0][machine.start_height][machine.start] = one
    for x in count():
        arrived = ahead.pop(0, {})
        if hopeful:
            arrived = {height: cells for height, cells in arrived.items() if hopeful(x, height)}
        yield cross(machine, arrived, ahead.__getitem__)
        ahead = defaultdict(no_cells, {width - 1: cells for width, cells in ahead.items()})


def rows_of(machine: CounterMachine) -> Iterator[Row]:
    for stopped in columns(machine, 1):
        yield {height: runs for height, runs in sorted(stopped.items()) if runs}


def amounts(
    machine: CounterMachine, one: Amount, family: Family, last: int, end: int | None
) -> Iterator[Amount]:
    """For each width up to `last`, the runs with this end height, or with any. None gives 0."""
    hopeful = None if end is None else lambda x, height: family.may_reach(height, end, last - x)
    for _, stopped in zip(range(last + 1), columns(machine, one, hopeful), strict=False):
        yield sum(stopped.values()) if end is None else stopped.get(end, 0)


def distributions(
    machine: CounterMachine, family: Family, marks: int, last: int, end: int | None
) -> list[Distribution]:
    spreads = amounts(machine, Spread({(0,) * marks: 1}), family, last, end)
    return [dict(sorted((spread or {}).items())) for spread in spreads]


def plain_rows() -> Rows:
    return Rows(lambda family: rows_of(raw_machine(family)), _plain_distributions)


def _plain_distributions(
    family: Family, statistics: tuple[Statistic, ...], last: int, end: int | None
) -> list[Distribution]:
    return distributions(raw_machine(family, statistics), family, len(statistics), last, end)
