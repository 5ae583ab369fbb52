"""Families of walks."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import product
from math import prod

from solver.model.errors import InputError, OutOfReachError
from solver.model.pattern import Pattern
from solver.model.position import Clock, Condition, Place, Position, Zone, simple_parts
from solver.model.statistic import Having, Statistic
from solver.model.step import (
    Coordinates,
    Ray,
    Step,
    StepEntry,
    Stride,
    Walk,
    end_point,
    points,
    spell,
)

__all__ = ["Family", "Step", "Walk", "end_point", "points", "spell"]

_MOST_SIZES = 100_000


@dataclass(frozen=True)
class Family:
    """A set of lattice paths. Unless it `is_basic`, a prefix of a member need not be one."""

    name: str
    steps: tuple[Step, ...]
    """All of them, but for `rays` and `jumps`."""
    floor: int | None = None
    ceiling: int | None = None
    first: tuple[str, ...] | None = None
    max_vertical_run: int | None = 1
    """None allows runs of any length."""
    smooth: Place | None = None
    forbid: tuple[Pattern, ...] = ()
    description: str = field(default="", compare=False)
    free_run: int = field(default=0, compare=False)
    """A bound on vertical runs that only the other rules keep finite."""
    start: int = 0
    require: tuple[Pattern, ...] = ()
    having: tuple[Having, ...] = ()
    rays: tuple[Ray, ...] = ()
    """Steps in infinitely many sizes. Growing a ray's first step stride by stride, in their
    order, crosses a floor or ceiling only if the whole step does. If the first is vertical, all
    are, in one direction."""
    jumps: tuple[Step, ...] = ()
    """Steps that land at one height from any other."""
    coordinates: Coordinates = Coordinates()  # noqa: RUF009
    entries: tuple[StepEntry, ...] = field(default=(), compare=False)
    total: Statistic | None = None
    """Each path is counted as many times as its value of this."""

    @cached_property
    def is_basic(self) -> bool:
        """Whether paths start at height 0, have finitely many steps to choose from, count once,
        and are barred only by what they have just done. Every prefix of a member is then one."""
        later = self.require or self.having or self.total or self.start or self.is_unbounded
        return not later and all(pattern.is_word for pattern in self.forbid)

    @property
    def is_unbounded(self) -> bool:
        return bool(self.rays or self.jumps)

    @property
    def unweighted(self) -> "Family":
        return replace(self, total=None) if self.total else self

    def with_values(self, values: Mapping[Statistic, int]) -> "Family":
        """The paths on which these statistics have these values."""
        rules = tuple(Having(statistic, Position(k)) for statistic, k in values.items())
        names = (name for s in values for pattern in s.patterns for name in pattern.names)
        return replace(self, having=self.having + rules).telling_apart(names)

    def points(self, walk: Walk) -> list[tuple[int, int]]:
        return points(walk, self.start)

    def end_point(self, walk: Walk) -> tuple[int, int]:
        return end_point(walk, self.start)

    @cached_property
    def letters(self) -> tuple[Step, ...]:
        """The steps that paths are spelled with: one for each colour."""
        if self.is_unbounded:
            raise OutOfReachError(f"{self.name} has steps of infinitely many sizes")
        return tuple(letter for step in self.steps for letter in step.each_colour())

    @cached_property
    def letter(self) -> dict[str, Step]:
        return {step.name: step for step in self.letters}

    @cached_property
    def _named(self) -> dict[str, list[Step]]:
        named: dict[str, list[Step]] = {}
        for step in (*self.steps, *self.jumps):
            named.setdefault(step.name.partition(":")[0], []).append(step)
        return named

    def steps_called(self, plain: str) -> list[Step]:
        """Those with this name, size included, whatever their colours. A jump has no rise yet."""
        found = [*self._named.get(plain, ()), *(_member(ray, plain) for ray in self.rays)]
        return [step for step in found if step is not None]

    def letter_named(self, name: str) -> Step | None:
        plain, _, colour = name.partition(":")
        for step in self.steps_called(plain):
            if re.fullmatch("[1-9][0-9]{0,5}", colour) and int(colour) <= step.colours:
                step = step.in_colour(int(colour))
            if step.name == name and step.colours == 1:
                return step
        return None

    def read_walk(self, names: Iterable[str]) -> Walk:
        """Raises KeyError with a name that spells no step."""
        walk, height = [], self.start
        for name in names:
            step = self.letter_named(name)
            if step is None:
                raise KeyError(name)
            walk.append(step.from_height(height))
            height += walk[-1].dy
        return tuple(walk)

    def telling_apart(self, names: Iterable[str]) -> "Family":
        """The same family, in which each name fits all or none of a step's colours and sizes."""
        rays = [*(Ray(step, ()) for step in (*self.steps, *self.jumps)), *self.rays]
        for name in dict.fromkeys(names):
            plain, _, colour = name.partition(":")
            rays = [part for ray in rays for part in ray.split(partial(_towards, plain))]
            if colour:
                rays = [
                    Ray(letter, strides)
                    for first, strides in rays
                    for letter in (first.each_colour() if first.is_called(plain) else [first])
                ]
        return self.with_steps(rays)

    def with_steps(self, rays: list[Ray]) -> "Family":
        single = [first for first, strides in rays if not strides]
        return replace(
            self,
            steps=tuple(step for step in single if step.lands is None),
            jumps=tuple(step for step in single if step.lands is not None),
            rays=tuple(ray for ray in rays if ray.strides),
        )

    @cached_property
    def pieces(self) -> tuple[Step | Stride, ...]:
        """Every step is one of these, or for a ray, a sum of them. Jumps have no rise here."""
        growing = (piece for ray in self.rays for piece in ray.pieces)
        return (*self.steps, *self.jumps, *growing)

    @cached_property
    def reach(self) -> int:
        """The most that one piece of a step changes the height. A jump goes one by one."""
        return max([int(bool(self.jumps)), *(abs(piece.dy) for piece in self.pieces)])

    @cached_property
    def below_floor(self) -> Position | None:
        return None if self.floor is None else Position(self.floor - 1, -1)

    @cached_property
    def above_ceiling(self) -> Position | None:
        return None if self.ceiling is None else Position(self.ceiling + 1, 1)

    @cached_property
    def _conditions(self) -> list[Condition]:
        """Every test that the rules make on a point."""
        patterns, tests = [*self.forbid, *self.require], []
        for rule in self.having:
            weight = rule.statistic.weight
            patterns += rule.statistic.patterns
            tests += [Condition(height=c) for c in rule.classes_of(weight.height, self.floor or 0)]
            tests += [Condition(x=c) for c in rule.classes_of(weight.x, 0)]
            tests += [Condition(step_number=c) for c in rule.classes_of(weight.step_number, 1)]
            if rule.statistic.greatest_height:
                tests.append(Condition(height=rule.place))
        return tests + [where for pattern in patterns for where in pattern.conditions]

    @cached_property
    def column_clock(self) -> Clock:
        return Clock.of([self.smooth, *(where.x for where in self._conditions)])

    @cached_property
    def step_clock(self) -> Clock:
        """Classes of the number of steps taken so far."""
        leading = None if self.first is None else Position(1)
        return Clock.of([leading, *(where.step_number for where in self._conditions)], first=1)

    @cached_property
    def height_tests(self) -> tuple[Position, ...]:
        landings = {step.lands for step in (*self.steps, *self.jumps) if step.lands is not None}
        tests = [self.below_floor, self.above_ceiling, *map(Position, sorted(landings))]
        return tuple(simple_parts([*tests, *(where.height for where in self._conditions)]))

    @cached_property
    def zone(self) -> Zone:
        """Beyond this zone, which steps may be taken depends on the height's residue alone."""
        return Zone.of([*self.height_tests, Position(self.start)], self.reach)

    def in_region(self, height: int) -> bool:
        return (self.floor is None or height >= self.floor) and (
            self.ceiling is None or height <= self.ceiling
        )

    def wall(self, sign: int) -> int | None:
        return self.ceiling if sign > 0 else self.floor

    def travel(self, sign: int, width: int) -> int | None:
        """The most that a stretch of this width can rise (1) or fall (-1), jumps apart.

        None if only a wall can say.
        """
        slanted, vertical = self._paces[sign]
        return None if vertical is None else width * slanted + (width + 1) * vertical

    @cached_property
    def _paces(self) -> dict[int, tuple[int, int | None]]:
        """In each direction, the most for one piece with a width, and for one vertical run."""
        paces: dict[int, tuple[int, int | None]] = {}
        for sign in (1, -1):
            slanted = max([0, *(sign * piece.dy for piece in self.pieces if piece.dx)])
            vertical = max([0, *(sign * piece.dy for piece in self.pieces if not piece.dx)])
            run = self.max_vertical_run
            if run is None and self.wall(sign) is None and not self.is_unbounded:
                run = self.free_run
            strides = (stride for ray in self.rays for stride in ray.strides)
            free = (vertical and run is None) or any(s.dx == 0 < sign * s.dy for s in strides)
            paces[sign] = slanted, None if free else (run or 0) * vertical
        return paces

    def may_reach(self, height: int, end: int, width: int) -> bool:
        """False only if no stretch of up to this width leads from the one height to the other."""
        most = None if self.jumps else self.travel(1 if end > height else -1, width)
        return most is None or abs(end - height) <= most

    @cached_property
    def endless(self) -> int:
        """1 or -1 if paths of one width end at infinitely many heights on that side, else 0."""
        sides = (s for s in (1, -1) if self.wall(s) is None and self.travel(s, 0) is None)
        return next(sides, 0)

    def furthest(self, sign: int, width: int, end: int | None) -> int:
        """A height that no path of up to this width, and with this end height, goes beyond."""
        wall, out, back = self.wall(sign), self.travel(sign, width), self.travel(-sign, width)
        bounds = [] if wall is None else [sign * wall]
        if out is not None:
            origins = [self.start, *(jump.lands or 0 for jump in self.jumps)]
            bounds.append(max(sign * height for height in origins) + out)
        if end is not None and back is not None and not self.jumps:
            bounds.append(max(sign * end + back, sign * self.start))
        if not bounds:
            raise InputError(
                f"{self.name} has infinitely many paths of one width, since they can "
                f"{'rise' if sign > 0 else 'fall'} without bound; give their end height"
            )
        return sign * min(bounds)

    def confined(self, width: int, end: int | None) -> "Family":
        """A family with the same paths of up to this width and with this end height, and with
        a near wall wherever a path can go far at no cost in width."""
        floor, ceiling = (
            self.furthest(sign, width, end) if self._is_swift(sign) else self.wall(sign)
            for sign in (-1, 1)
        )
        same = (floor, ceiling) == (self.floor, self.ceiling)
        return self if same else replace(self, floor=floor, ceiling=ceiling)

    def _is_swift(self, sign: int) -> bool:
        free = self.max_vertical_run is None and self.travel(sign, 0) != 0
        return free or self.travel(sign, 0) is None

    def within(self, width: int, end: int | None) -> "Family":
        """Like `confined`, with each size that such a path can use as a step of its own."""
        if not self.is_unbounded:
            return self
        low, high = (self.furthest(sign, width, end) for sign in (-1, 1))
        steps = [*self.steps, *(j.from_height(h) for j in self.jumps for h in range(low, high + 1))]
        for first, strides in self.rays:
            span = high - low + abs(first.dy) + width * sum(abs(s.dy) for s in strides if s.dx)
            counts = [range(1 + (width // s.dx if s.dx else span // abs(s.dy))) for s in strides]
            if prod(map(len, counts)) > _MOST_SIZES:
                raise OutOfReachError(f"at width {width}, {first.kind} has too many sizes to list")
            for times in product(*counts):
                step = first
                for stride, many in zip(strides, times, strict=True):
                    step = step.grown(stride, many)
                if step == first or (step.dx <= width and abs(step.dy) <= high - low):
                    steps.append(step)
        return replace(self, steps=tuple(steps), rays=(), jumps=(), floor=low, ceiling=high)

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
        """For each column 0..width, an upper bound on the vertical steps of a path there.

        For steps of infinitely many sizes, ask the family `within` that width.
        """
        slots, low, high = [], self.start, self.start
        for _ in range(width + 1):
            up, down = self.longest_run(low, high)
            slots.append(max(up, down))
            high += (up + 1) * self.reach
            low -= (down + 1) * self.reach
            high = high if self.ceiling is None else min(high, self.ceiling)
            low = low if self.floor is None else max(low, self.floor)
        return slots


def _member(ray: Ray, plain: str) -> Step | None:
    """The ray's step of this name, colour apart."""
    kind, *numbers = plain.rsplit("_", len(ray.first.sizes))
    if kind != ray.first.kind or not all(re.fullmatch("0|-?[1-9][0-9]{0,8}", n) for n in numbers):
        return None
    return ray.sized(tuple(map(int, numbers)))


def _towards(plain: str, ray: Ray) -> Stride | None:
    """A stride to split the ray along, for as long as it has this step and others too."""
    return ray.strides[0] if ray.strides and _member(ray, plain) else None
