"""Steps, walks, and families of walks."""

from dataclasses import dataclass, field
from functools import cached_property
from math import gcd
from typing import NamedTuple

from solver.model.position import Clock, Condition, Position, Zone


class Step(NamedTuple):
    name: str
    dx: int
    dy: int
    colours: int = 1

    @property
    def kind(self) -> str:
        """The name without its colour: H for H:2."""
        return self.name.partition(":")[0]

    @property
    def direction(self) -> tuple[int, int]:
        scale = gcd(self.dx, self.dy)
        return self.dx // scale, self.dy // scale

    def is_called(self, name: str) -> bool:
        """A name without a colour fits every colour."""
        return name == self.name or name == self.kind


Walk = tuple[Step, ...]


def points(walk: Walk) -> list[tuple[int, int]]:
    """The lattice points of a walk, from the origin to its end."""
    visited = [(0, 0)]
    for step in walk:
        x, height = visited[-1]
        visited.append((x + step.dx, height + step.dy))
    return visited


def end_point(walk: Walk) -> tuple[int, int]:
    return points(walk)[-1]


def spell(walk: Walk) -> str:
    return " ".join(step.name for step in walk)


class ForbiddenRun(NamedTuple):
    steps: tuple[str, ...]
    where: Condition = Condition()

    def __str__(self) -> str:
        return " ".join(self.steps) + (f" at {self.where}" if any(self.where) else "")


@dataclass(frozen=True)
class Family:
    """A set of lattice paths from the origin. Every prefix of a member is a member."""

    name: str
    steps: tuple[Step, ...]
    floor: int | None = None
    ceiling: int | None = None
    first: tuple[str, ...] | None = None
    max_vertical_run: int | None = 1
    """None allows runs of any length."""
    smooth: Position | None = None
    forbid: tuple[ForbiddenRun, ...] = ()
    description: str = field(default="", compare=False)
    free_run: int = field(default=0, compare=False)
    """A bound on vertical runs that only `forbid` or `smooth` keeps finite."""

    @property
    def is_basic(self) -> bool:
        """Whether paths start at height 0, and every prefix of a member is a member."""
        return True

    @cached_property
    def letters(self) -> tuple[Step, ...]:
        """The steps that paths are spelled with: one for each colour."""
        return tuple(
            Step(step.name if step.colours == 1 else f"{step.name}:{colour}", step.dx, step.dy)
            for step in self.steps
            for colour in range(1, step.colours + 1)
        )

    @cached_property
    def letter(self) -> dict[str, Step]:
        return {step.name: step for step in self.letters}

    @cached_property
    def reach(self) -> int:
        """The most that one step changes the height."""
        return max(abs(step.dy) for step in self.steps)

    @cached_property
    def below_floor(self) -> Position | None:
        return None if self.floor is None else Position(self.floor - 1, -1)

    @cached_property
    def above_ceiling(self) -> Position | None:
        return None if self.ceiling is None else Position(self.ceiling + 1, 1)

    @cached_property
    def column_clock(self) -> Clock:
        return Clock.of([self.smooth, *(run.where.x for run in self.forbid)])

    @cached_property
    def step_clock(self) -> Clock:
        """Classes of the number of steps taken so far."""
        leading = None if self.first is None else Position(1)
        return Clock.of([leading, *(run.where.step_number for run in self.forbid)], first=1)

    @cached_property
    def height_tests(self) -> tuple[Position, ...]:
        tests = (self.below_floor, self.above_ceiling, *(run.where.height for run in self.forbid))
        return tuple(filter(None, tests))

    @cached_property
    def zone(self) -> Zone:
        """Beyond this zone, which steps may be taken depends on the height's residue alone."""
        return Zone.of(self.height_tests, self.reach)

    def in_region(self, height: int) -> bool:
        return (self.floor is None or height >= self.floor) and (
            self.ceiling is None or height <= self.ceiling
        )

    def longest_run(self, low: int, high: int) -> tuple[int, int]:
        """Upper bounds on the steps in a run (up, down) that starts at a height in low..high."""

        def bound(sign: int, room: int | None) -> int:
            rises = [sign * s.dy for s in self.steps if s.dx == 0 and sign * s.dy > 0]
            if not rises:
                return 0
            bounds = [self.max_vertical_run, None if room is None else max(room, 0) // min(rises)]
            return min((b for b in bounds if b is not None), default=self.free_run)

        headroom = None if self.ceiling is None else self.ceiling - low
        return bound(1, headroom), bound(-1, None if self.floor is None else high - self.floor)

    def vertical_slots(self, width: int) -> list[int]:
        """For each column 0..width, an upper bound on the vertical steps of a path there."""
        slots, low, high = [], 0, 0
        for _ in range(width + 1):
            up, down = self.longest_run(low, high)
            slots.append(max(up, down))
            high += (up + 1) * self.reach
            low -= (down + 1) * self.reach
            high = high if self.ceiling is None else min(high, self.ceiling)
            low = low if self.floor is None else max(low, self.floor)
        return slots
