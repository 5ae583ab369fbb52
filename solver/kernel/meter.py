"""Reads some statistics off a path, step by step.

Like the finders that it joins, a meter guesses what lies ahead, and exactly one of its runs on a
path gets to the end. That run meets each occurrence at its point.
"""

from collections.abc import Hashable, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from solver.kernel.automaton import Point, gauge_at
from solver.kernel.occurrences import Finder, Occurrences, Records
from solver.model.position import Clock, Position, Zone, simple_parts
from solver.model.statistic import Statistic, Values
from solver.model.step import Step


class Dial(NamedTuple):
    """A meter's state."""

    column: int
    taken: int
    """The classes of the width and of the number of steps."""
    memories: tuple[Hashable, ...]


class Meter:
    def __init__(
        self, statistics: Iterable[Statistic], moves: Iterable[Step], least_width: int = 0
    ) -> None:
        """No run gets to the end of a path that is narrower than `least_width`."""
        self.statistics, self._least_width = tuple(statistics), least_width
        self._finders: list[tuple[int, Finder]] = []
        moves = list(moves)
        for at, statistic in enumerate(self.statistics):
            self._finders += [(at, Occurrences(pattern, moves)) for pattern in statistic.patterns]
            self._finders += [(at, Records())] * statistic.greatest_height
        tests = [where for s in self.statistics for p in s.patterns for where in p.conditions]
        self._columns = Clock.of([Position(least_width, 1), *(where.x for where in tests)])
        self._steps = Clock.of((where.step_number for where in tests), first=1)
        heights = simple_parts(where.height for where in tests)
        self.zone = Zone.of(heights) if heights else None
        """None if no pattern asks about the height."""
        self.start = Dial(0, 0, tuple(finder.first for _, finder in self._finders))

    def step(self, dial: Dial, move: Step, height: int) -> Iterator[tuple[Dial, Values]]:
        """Each way to leave a point, with how often each statistic occurs at that point."""
        point = Point(dial.column, dial.taken, gauge_at(height))
        column, taken = self._columns.fold(dial.column + move.dx), self._steps.fold(dial.taken + 1)
        finding = zip(self._finders, dial.memories, strict=True)
        for found in product(*(f.step(memory, move, point, height) for (_, f), memory in finding)):
            memories = tuple(memory for memory, _ in found)
            yield Dial(column, taken, memories), self._by_statistic(times for _, times in found)

    def widened(self, dial: Dial, width: int) -> Dial:
        """After the last step has grown by this much."""
        return dial._replace(column=self._columns.fold(dial.column + width))

    def finish(self, dial: Dial, height: int) -> Values | None:
        """The occurrences at the last point, or None if this run does not get to the end."""
        point, counts = Point(dial.column, dial.taken, gauge_at(height), last=True), []
        for (_, finder), memory in zip(self._finders, dial.memories, strict=True):
            if (times := finder.finish(memory, point, height)) is None:
                return None
            counts.append(times)
        return self._by_statistic(counts) if dial.column >= self._least_width else None

    def _by_statistic(self, counts: Iterable[int]) -> Values:
        totals = [0] * len(self.statistics)
        for (at, _), times in zip(self._finders, counts, strict=True):
            totals[at] += times
        return tuple(totals)
