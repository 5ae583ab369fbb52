"""Counting by composing slices: paths that reach one boundary state go on alike."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from heapq import heapify, heappop, heappush

from solver.algebra.counted import Rows
from solver.count.slices import Boundary, slices_of
from solver.model.family import Family
from solver.model.position import Zone
from solver.model.verdict import Row

Cells = dict[tuple[int, int], int]
"""The paths that have just entered or are passing over a column, by (state, height)."""


class Transfer:
    """States are numbered. One is a boundary and the columns left until its step lands."""

    def __init__(self, family: Family) -> None:
        self.family, self._slices = family, slices_of(family)
        self._states: list[tuple[Boundary, int]] = []
        self._numbers: dict[tuple[Boundary, int], int] = {}
        self.first: Cells = {(self._number(self._slices.first, 0), 0): 1}
        self._tables: tuple[dict[tuple[int, int], Cells], ...] = ({}, {})
        vertical = any(step.dx == 0 for step in family.steps)
        self.local = family.max_vertical_run is not None or not vertical
        """Whether one column changes the height by a bounded amount."""
        run = (family.max_vertical_run or 0) * vertical
        self.column_zone = Zone.of(family.height_tests, (run + 1) * family.reach)
        """Beyond this zone a whole column goes by the height's residue alone."""

    def _number(self, boundary: Boundary, wait: int) -> int:
        if (boundary, wait) not in self._numbers:
            self._numbers[boundary, wait] = len(self._states)
            self._states.append((boundary, wait))
        return self._numbers[boundary, wait]

    def has_landed(self, state: int) -> bool:
        return self._states[state][1] == 0

    def each_row(self) -> Iterator[Row]:
        cells = self.first
        while True:
            yield self.finish(cells)
            cells = self.advance(cells)

    def advance(self, cells: Cells) -> Cells:
        """From one column to the next."""
        return self._by_table(cells, False) if self.local else self._by_slices(cells, False)

    def finish(self, cells: Cells) -> Row:
        """The paths that end in this column."""
        ended = self._by_table(cells, True) if self.local else self._by_slices(cells, True)
        return {height: count for (_, height), count in sorted(ended.items())}

    def _by_table(self, cells: Cells, ending: bool) -> Cells:
        reached: Cells = defaultdict(int)
        table = self._tables[ending]
        for cell, count in cells.items():
            if cell not in table:
                height = self.column_zone.fold(cell[1])
                if (cell[0], height) not in table:
                    table[cell[0], height] = self._by_slices({(cell[0], height): 1}, ending)
                like = table[cell[0], height].items()
                table[cell] = {(state, h + cell[1] - height): ways for (state, h), ways in like}
            for landing, ways in table[cell].items():
                reached[landing] += count if ways == 1 else count * ways
        return reached

    def _by_slices(self, cells: Cells, ending: bool) -> Cells:
        reached: Cells = defaultdict(int)
        arrived: dict[tuple[Boundary, int], int] = {}
        for (state, height), count in cells.items():
            boundary, wait = self._states[state]
            if wait == 0:
                arrived[boundary, height] = count
            elif not ending:
                reached[self._number(boundary, wait - 1), height] += count
        for part in (arrived, self._after_runs(arrived, 1), self._after_runs(arrived, -1)):
            for (boundary, height), count in part.items():
                if ending:
                    reached[0, height] += count
                    continue
                for step, after in self._slices.moves(boundary, height).items():
                    if step.dx > 0:
                        state = self._number(after, step.dx - 1)
                        reached[state, height + step.dy] += count * step.colours
        return reached

    def _after_runs(
        self, arrived: dict[tuple[Boundary, int], int], sign: int
    ) -> dict[tuple[Boundary, int], int]:
        """The paths after one or more vertical steps in one direction, nearest heights first."""
        levels: dict[int, dict[Boundary, int]] = defaultdict(lambda: defaultdict(int))
        for (boundary, height), count in arrived.items():
            levels[height][boundary] = count
        queue = [sign * height for height in levels]
        heapify(queue)
        reached: dict[tuple[Boundary, int], int] = defaultdict(int)
        while queue:
            height = sign * heappop(queue)
            for boundary, count in levels[height].items():
                for step, after in self._slices.moves(boundary, height).items():
                    if step.dx == 0 and step.dy * sign > 0:
                        if height + step.dy not in levels:
                            heappush(queue, sign * (height + step.dy))
                        levels[height + step.dy][after] += count * step.colours
                        reached[after, height + step.dy] += count * step.colours
        return reached


transfer_of = cache(Transfer)
transfer_rows = Rows(lambda family: transfer_of(family).each_row())
