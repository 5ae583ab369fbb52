"""Counting by composing slices: paths that reach one boundary state go on alike."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from solver.algebra.counted import Rows
from solver.count.packed import packed_distributions
from solver.count.slices import slices_of
from solver.kernel import tally
from solver.kernel.control import CounterMachine, Numbering
from solver.kernel.counter import raw_machine
from solver.kernel.reduction import nodes_of, reduced
from solver.model.errors import OutOfReachError
from solver.model.family import Family
from solver.model.statistic import Distribution, Statistic
from solver.model.verdict import Row

Cells = dict[tuple[int, int], int]
"""The paths that have just entered or are passing over a column, by (state, height)."""

_MOST_SLICES = 1_000
_MOST_REDUCED = 8_000
_LONGEST_RUN = 32


@lru_cache(maxsize=64)
def counting_machine(family: Family, statistics: tuple[Statistic, ...] = ()) -> CounterMachine:
    """From the CNF's slices where they can say it all, so that the kernel's count is a second
    opinion. A machine too large to reduce at once is explored only as far as the paths go."""
    machine = raw_machine(family, statistics)
    if (family.max_vertical_run or 0) > _LONGEST_RUN:
        return machine
    try:
        size = len(nodes_of(machine, _MOST_REDUCED))
        by_slices = not (statistics or family.total or family.having or family.is_unbounded)
        return reduced(
            slices_of(family) if by_slices and size <= _MOST_SLICES else machine, _MOST_REDUCED
        )
    except OutOfReachError:
        return machine


class Transfer:
    """States are numbered. One is a state of the machine and the columns left until it lands."""

    def __init__(self, family: Family) -> None:
        self.family, self.machine = family, counting_machine(family)
        self._number = Numbering((self.machine.start, 0))
        self.first: Cells = {(0, family.start): 1}
        self._onward: dict[tuple[int, int], Cells] = {}
        self._ending: dict[tuple[int, int], Cells] = {}
        rise, fall = (family.travel(sign, 1) for sign in (1, -1))
        bounded = rise is not None and fall is not None and not family.jumps
        short = (family.max_vertical_run or family.free_run) <= _LONGEST_RUN
        self.local = bounded and short and not self.machine.obstacle
        """Whether one column changes the height by little. Only then is there a table of it."""
        self.speed = {s: (family.travel(s, 1) or 0) - (family.travel(s, 0) or 0) for s in (1, -1)}
        self.column_zone = self.machine.zone.widened(max(self.speed.values()))
        """Beyond this zone a whole column goes by the height's residue alone."""

    def has_landed(self, state: int) -> bool:
        return self._number.met[state][1] == 0

    def each_row(self) -> Iterator[Row]:
        if not self.local:
            yield from tally.rows_of(self.machine)
        cells = self.first
        while True:
            yield self.finish(cells)
            cells = self.advance(cells)

    def advance(self, cells: Cells) -> Cells:
        """From one column to the next."""
        return self._by_table(cells, self._onward)

    def finish(self, cells: Cells) -> Row:
        """The paths that end in this column."""
        ended = self._by_table(cells, self._ending)
        return {height: count for (_, height), count in sorted(ended.items()) if count}

    def _by_table(self, cells: Cells, table: dict[tuple[int, int], Cells]) -> Cells:
        reached: Cells = defaultdict(int)
        for cell, count in cells.items():
            if cell not in table:
                height = self.column_zone.fold(cell[1])
                if (cell[0], height) not in table:
                    self._tabulate(cell[0], height)
                like = table[cell[0], height].items()
                table[cell] = {(state, h + cell[1] - height): ways for (state, h), ways in like}
            for landing, ways in table[cell].items():
                reached[landing] += count if ways == 1 else count * ways
        return reached

    def _tabulate(self, number: int, height: int) -> None:
        state, wait = self._number.met[number]
        leaving: dict[int, tally.Cells] = defaultdict(tally.no_cells)
        if wait:
            leaving[wait][height][state], stopped = 1, {}
        else:
            arrived = tally.no_cells()
            arrived[height][state] = 1
            stopped = tally.cross(self.machine, arrived, leaving.__getitem__)
        self._ending[number, height] = {(0, h): ways for h, ways in stopped.items()}
        self._onward[number, height] = {
            (self._number((after, width - 1)), landing): ways
            for width, cells in leaving.items()
            for landing, states in cells.items()
            for after, ways in states.items()
        }


def _distributions(
    family: Family, statistics: tuple[Statistic, ...], last: int, end: int | None
) -> list[Distribution]:
    return packed_distributions(counting_machine, family, statistics, last, end)


transfer_of = lru_cache(maxsize=64)(Transfer)
transfer_rows = Rows(lambda family: transfer_of(family).each_row(), _distributions)
