"""Whole paths as CNF.

Each column has some slots for vertical steps and then one for a step to the right. A step that is
wider than one column leaves the slots under it empty, and vertical slots fill from the first. So
each path is exactly one assignment of the step variables.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from solver.encode import rules
from solver.encode.cnf import FALSE, TRUE, Choice, Cnf, fixed, value_in
from solver.encode.rules import Memory, Move, Slot
from solver.encode.values import Points
from solver.model.family import Family, Step, Walk
from solver.model.statistic import Statistic


class Start(NamedTuple):
    """A point that the path has just reached by a step to the right."""

    x: int
    height: int
    memory: Memory


class Column(NamedTuple):
    x: int
    visited: int
    """True if the path has a point here."""
    running: int
    """True unless the path ended further left."""
    moves: list[Move]
    """The vertical slots, then the slot for a step to the right."""


class Grid:
    def __init__(
        self,
        cnf: Cnf,
        family: Family,
        widths: Collection[int],
        *,
        start: Start | None = None,
        before: int | None = None,
        rules_of: Family | None,
        track_height: bool = False,
        spare_slots: int = 0,
        statistics: tuple[Statistic, ...] = (),
    ) -> None:
        """A path of one of these widths, or its part from `start` to the column `before`.

        The path obeys the rules of `rules_of`. With None, any walk that fits the slots will do.
        Statistics, and the rules of `having`, need the whole path.
        """
        self.cnf, self.family, self.widths, self.width = cnf, family, widths, max(widths)
        start = start or Start(0, family.start, rules.empty_memory(rules_of or family))
        self.columns: list[Column] = []
        self.ends: dict[int, int] = {}
        """For each width, true if the path has it."""
        self.height: Choice[int] = fixed(start.height)
        having = rules_of.having if rules_of else ()
        tested = rules_of and rules_of.height_tests
        self._tracked = track_height or bool(tested or having or statistics)
        self._rules_of, self._memory = rules_of, start.memory
        under: Choice[int] = fixed(0)
        running = TRUE
        slots = family.vertical_slots(self.width)
        for x in range(start.x, self.width + 1 if before is None else before):
            visited = cnf.all_of(running, cnf.test(under, lambda columns: columns == 0))
            steps = step_choices(self, x, visited, slots[x] + spare_slots)
            self.columns.append(Column(x, visited, running, [self._move(x, s) for s in steps]))
            stops = cnf.all_of(visited, steps[-1].get(None, FALSE))
            end_point(self, x, stops)
            running = cnf.all_of(running, -stops)
            under = cnf.combine(lambda n, s: s.dx - 1 if s else max(n - 1, 0), under, steps[-1])
        last = Move(fixed(None), self.ends, self.height, self.height)
        if rules_of and before is None and not rules_of.is_basic:
            rules.finish(cnf, rules_of, self._memory, last, rules.enforcing(cnf))
        self.values: list[Choice[int]] = []
        if having or statistics:
            points = Points(cnf, [move for column in self.columns for move in column.moves], last)
            self.values = [points.value(statistic) for statistic in statistics]
            for statistic, place in having:
                allowed = cnf.test(points.value(statistic), place.holds)
                cnf.constraint = "statistic_values"
                cnf.add(allowed)

    def _move(self, x: int, step: Slot) -> Move:
        cnf, height = self.cnf, self.height
        if self._tracked:
            self.height = cnf.combine(int.__add__, height, rules.rise(cnf, step))
        move = Move(step, fixed(x), height, self.height)
        if self._rules_of is not None:
            forbid = rules.enforcing(cnf)
            self._memory = rules.take_step(cnf, self._rules_of, self._memory, move, forbid)
        return move

    def slots(self) -> Iterator[Slot]:
        return (move.step for column in self.columns for move in column.moves)

    def path_in(self, model: Sequence[int]) -> Walk:
        return tuple(step for slot in self.slots() if (step := value_in(slot, model)))

    def next_step_is(self, x: int, depth: int, step: Step | None) -> list[int]:
        """All true if the path, after `depth` vertical steps in column x, goes on so or ends."""
        if not 0 <= x <= self.width or depth >= len(self.columns[x].moves):
            return [FALSE]
        *vertical, right = (move.step for move in self.columns[x].moves[depth:])
        if step is not None and step.dx == 0:
            return [vertical[0].get(step, FALSE) if vertical else FALSE]
        return [right.get(step, FALSE), *(slot[None] for slot in vertical[:1])]


def step_choices(grid: Grid, x: int, visited: int, vertical_slots: int) -> list[Slot]:
    """Each slot holds at most one step, and only where the path has a point."""
    cnf, letters = grid.cnf, grid.family.letters
    cnf.constraint = "step_choices"
    vertical: list[Step | None] = [None, *(step for step in letters if step.dx == 0)]
    right: list[Step | None] = [None, *(s for s in letters if 0 < s.dx <= grid.width - x)]
    slots, may_use = [], visited
    for _ in range(vertical_slots if len(vertical) > 1 else 0):
        slots.append(cnf.choose(vertical))
        cnf.add(may_use, slots[-1][None])
        may_use = -slots[-1][None]
    slots.append(cnf.choose(right))
    cnf.add(visited, slots[-1][None])
    return slots


def end_point(grid: Grid, x: int, stops: int) -> None:
    """The path goes on until it has one of the given widths."""
    grid.cnf.constraint = "end_point"
    if x in grid.widths:
        grid.ends[x] = stops
    else:
        grid.cnf.add(-stops)


def end_height(grid: Grid, height: int) -> None:
    grid.cnf.constraint = "end_point"
    grid.cnf.add(grid.height.get(height, FALSE))


def path_formula(
    family: Family,
    width: int,
    height: int | None,
    statistics: tuple[Statistic, ...] = (),
    spare_slots: int = 1,
) -> Grid:
    """With a spare slot, it is the vertical rule that ends a run, and not the lack of room."""
    family = family.within(width, height)
    grid = Grid(
        Cnf(),
        family,
        [width],
        rules_of=family,
        track_height=height is not None,
        spare_slots=spare_slots,
        statistics=statistics,
    )
    if height is not None:
        end_height(grid, height)
    return grid
