"""A family and some statistics as a counter machine, straight from the definitions.

A step of unbounded size is a chain of short edges: its first size, and then one stride after
another. A jump to a fixed height falls or rises by 1 until it is there. No run stops within a
chain, and the rules look only at the points between whole steps.
"""

from collections.abc import Hashable, Iterator
from itertools import product
from math import lcm
from typing import NamedTuple

from solver.kernel import machine
from solver.kernel.automaton import Point, gauge_at
from solver.kernel.control import Choices, CounterMachine, Edge, Frame, Numbering
from solver.kernel.machine import START, State
from solver.kernel.occurrences import Finder, Occurrences, Records
from solver.model.family import Family
from solver.model.position import Clock, Zone
from solver.model.statistic import Statistic, Values
from solver.model.step import ONE_DOWN, ONE_UP, Ray, Step, Stride

_NEVER_SETTLES = Clock(1 << 62, 1)


class Control(NamedTuple):
    state: State | None
    """None once the last point's occurrences have been counted."""
    column: int = 0
    taken: int = 0
    """The classes of the width and of the steps that the statistics need."""
    memories: tuple[Hashable, ...] = ()
    strides: tuple[Stride, ...] = ()
    """Within a chain: those that may come next."""
    lands: int | None = None
    """Within a jump: the height at which it ends."""


class Spelled(NamedTuple):
    edge: Edge
    piece: Step | Stride | None
    """The step that the edge begins, or what it adds to the last step."""


class Expanded(CounterMachine):
    def __init__(self, family: Family, statistics: tuple[Statistic, ...] = ()) -> None:
        patterns = [pattern for statistic in statistics for pattern in statistic.patterns]
        family = family.telling_apart(name for pattern in patterns for name in pattern.names)
        self._family, self._statistics = family, statistics
        self._rays = [*(Ray(step, ()) for step in (*family.steps, *family.jumps)), *family.rays]
        self._finders: list[tuple[int, Finder]] = []
        for at, statistic in enumerate(statistics):
            moves = [ray.first for ray in self._rays]
            self._finders += [(at, Occurrences(pattern, moves)) for pattern in statistic.patterns]
            self._finders += [(at, Records())] * statistic.greatest_height
        tests = [where for pattern in patterns for where in pattern.conditions]
        self._columns = Clock.of(where.x for where in tests)
        self._steps = Clock.of((where.step_number for where in tests), first=1)
        if any(statistic.weight.x for statistic in statistics):
            self._columns = _NEVER_SETTLES
        if any(statistic.weight.step_number for statistic in statistics):
            self._steps = _NEVER_SETTLES
        own, marked = family.zone, Zone.of(where.height for where in tests)
        zone = Zone(
            min(own.low, marked.low), max(own.high, marked.high), lcm(own.period, marked.period)
        )
        obstacle = next(filter(None, (_obstacle(family, s) for s in statistics)), "")
        super().__init__(
            Frame(family.start, zone, family.reach, family.floor, family.ceiling, obstacle)
        )
        self.number = Numbering(Control(START, 0, 0, tuple(f.first for _, f in self._finders)))

    def choices(self, state: int, height: int) -> Choices:
        spelled, accepts = self.spelled(state, height)
        return Choices(tuple(edge for edge, _ in spelled), accepts)

    def spelled(self, state: int, height: int) -> tuple[list[Spelled], bool]:
        """The edges, in the order of the steps, and whether a run may stop here."""
        control = self.number.met[state]
        if control.state is None:
            return [], True
        if control.strides:
            return list(self._growing(control, control.state, height)), False
        last, edges = self._last_marks(control, control.state, height), []
        if last is not None and any(last):
            edges.append(Spelled(Edge(0, 0, 1, self.number(Control(None)), last), None))
        edges += self._beginning(control, control.state, height)
        return edges, last is not None and not any(last)

    def _marks(self, control: Control, height: int, counts: list[int]) -> Values:
        marks = [0] * len(self._statistics)
        for (at, _), times in zip(self._finders, counts, strict=True):
            weight = self._statistics[at].weight.at(control.column, height, control.taken + 1)
            marks[at] += times * weight
        return tuple(marks)

    def _last_marks(self, control: Control, state: State, height: int) -> Values | None:
        """What the last point adds, or None if no path ends here."""
        if not machine.accepts(self._family, state, gauge_at(height)):
            return None
        point, counts = Point(control.column, control.taken, gauge_at(height), last=True), []
        for (_, finder), memory in zip(self._finders, control.memories, strict=True):
            if (times := finder.finish(memory, point, height)) is None:
                return None
            counts.append(times)
        return self._marks(control, height, counts)

    def _beginning(self, control: Control, state: State, height: int) -> Iterator[Spelled]:
        point = Point(control.column, control.taken, gauge_at(height))
        taken = self._steps.fold(control.taken + 1)
        for move, strides in self._rays:
            # The chain sees to it that a jump lands where it must.
            free = move if move.lands is None else move._replace(lands=None)
            after = machine.step(self._family, state, free, point.gauge)
            if after is None:
                continue
            column = self._columns.fold(control.column + move.dx)
            if move.lands not in (None, height):
                strides = (ONE_UP if (move.lands or 0) > height else ONE_DOWN,)
            finding = zip(self._finders, control.memories, strict=True)
            for found in product(
                *(f.step(memory, move, point, height) for (_, f), memory in finding)
            ):
                marks = self._marks(control, height, [times for _, times in found])
                memories = tuple(memory for memory, _ in found)
                later = Control(after, column, taken, memories, strides, move.lands)
                for target in self._stop_or_go_on(later, height + move.dy):
                    yield Spelled(Edge(move.dx, move.dy, move.colours, target, marks), move)

    def _growing(self, control: Control, state: State, height: int) -> Iterator[Spelled]:
        """Strides are taken in their order, so each size is reached in one way."""
        no_marks = (0,) * len(self._statistics)
        for at, stride in enumerate(control.strides):
            if self._family.in_region(height + stride.dy):
                column = self._family.column_clock.fold(state.column + stride.dx)
                later = control._replace(
                    state=state._replace(column=column),
                    column=self._columns.fold(control.column + stride.dx),
                    strides=control.strides[at:],
                )
                for target in self._stop_or_go_on(later, height + stride.dy):
                    yield Spelled(Edge(stride.dx, stride.dy, 1, target, no_marks), stride)

    def _stop_or_go_on(self, control: Control, height: int) -> Iterator[int]:
        if control.lands in (None, height):
            yield self.number(control._replace(strides=(), lands=None))
        if control.strides and control.lands != height:
            yield self.number(control)


def _obstacle(family: Family, statistic: Statistic) -> str:
    """Between two walls the states can hold a height. They can never hold a width."""
    weight, in_strip = statistic.weight, family.floor is not None and family.ceiling is not None
    if statistic.greatest_height and not in_strip:
        return "no finite machine keeps the greatest height, and its counts are seldom algebraic"
    if weight.x or weight.step_number or (weight.height and not in_strip):
        return (
            f"{statistic.name} weighs an occurrence by where it is, so its distribution is seldom "
            "algebraic"
        )
    return ""
