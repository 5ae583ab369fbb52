"""Sets of heights, columns or step numbers, and the finite classes that they induce."""

from collections.abc import Callable, Iterable
from math import lcm
from typing import NamedTuple


class Position(NamedTuple):
    """The integers start + stride * k for k = 0, 1, 2, ..., or for every k if two-sided."""

    start: int
    stride: int = 0
    two_sided: bool = False

    def holds(self, value: int) -> bool:
        if self.stride == 0:
            return value == self.start
        k, rest = divmod(value - self.start, self.stride)
        return rest == 0 and (k >= 0 or self.two_sided)

    def decide(self, inside: Callable[["Position"], bool]) -> bool:
        return inside(self)

    @property
    def simple_parts(self) -> tuple["Position", ...]:
        return (self,)

    @property
    def written(self) -> str:
        if self.two_sided:
            return "odd" if self.start else "even"
        return affine_text(self.stride, "k", self.start)

    def __str__(self) -> str:
        return self.written


class PositionSet(NamedTuple):
    """The union of its parts, or all that lies outside it."""

    parts: tuple["Place", ...]
    outside: bool
    written: str | tuple[str, ...]
    """As a file states it: one text, or a list."""

    def holds(self, value: int) -> bool:
        return any(part.holds(value) for part in self.parts) != self.outside

    def decide(self, inside: Callable[[Position], bool]) -> bool:
        """Whether a value belongs, for one who can only ask about simple positions."""
        return any(part.decide(inside) for part in self.parts) != self.outside

    @property
    def simple_parts(self) -> tuple[Position, ...]:
        return tuple(simple_parts(self.parts))

    def __str__(self) -> str:
        return self.written if isinstance(self.written, str) else " or ".join(self.written)


Place = Position | PositionSet


def simple_parts(places: Iterable[Place | None]) -> list[Position]:
    return [position for place in places if place is not None for position in place.simple_parts]


def linear_text(terms: Iterable[tuple[int, str]]) -> str:
    """From pairs (coefficient, name). The constant has the empty name."""
    text = ""
    for value, name in terms:
        if value:
            size = "" if abs(value) == 1 and name else abs(value)
            text += f" {'-' if value < 0 else '+'} {size}{name}"
    return ("-" * text.startswith(" -") + text[3:]) or "0"


def affine_text(slope: int, variable: str, constant: int) -> str:
    if slope == 0:
        return str(constant)
    head = {1: "", -1: "-"}.get(slope, str(slope)) + variable
    return f"{head}{constant:+}" if constant else head


class Condition(NamedTuple):
    """Tests on a point of a path. A part left out holds everywhere."""

    height: Place | None = None
    x: Place | None = None
    step_number: Place | None = None
    """Of the step that starts at the point, counted from 1."""

    def holds(self, x: int, height: int, number: int) -> bool:
        pairs = zip(self, (height, x, number), strict=True)
        return all(position is None or position.holds(value) for position, value in pairs)

    def parts(self) -> dict[str, Place]:
        """The stated parts, under their names in a file."""
        named = zip(("height", "x", "index"), self, strict=True)
        return {name: position for name, position in named if position is not None}

    def __str__(self) -> str:
        return ", ".join(f"{name} {position}" for name, position in self.parts().items())


class Clock(NamedTuple):
    """Classes of a rising counter: each value below `settled`, then residues of `period`."""

    settled: int
    period: int

    @staticmethod
    def of(positions: Iterable[Place | None], first: int = 0) -> "Clock":
        """The classes of v >= 0 that decide whether first + v lies in each position."""
        settled, period = 0, 1
        for position in simple_parts(positions):
            period = lcm(period, position.stride or 1)
            if not position.two_sided:
                settled = max(settled, position.start - max(position.stride, 0) + 1 - first)
        return Clock(settled, period)

    def fold(self, value: int) -> int:
        if value < self.settled:
            return value
        return self.settled + (value - self.settled) % self.period


class Zone(NamedTuple):
    """Classes of heights: each of low..high alone, then residues of `period` on either side.

    A class is named by its member nearest to the zone.
    """

    low: int
    high: int
    period: int

    @staticmethod
    def of(positions: Iterable[Place | None], margin: int = 0) -> "Zone":
        """A zone around 0, outside which every position is periodic with `margin` to spare."""
        stated = simple_parts(positions)
        starts = [0] + [position.start for position in stated if not position.two_sided]
        period = lcm(*(position.stride or 1 for position in stated))
        return Zone(min(starts) - margin, max(starts) + margin, period)

    def widened(self, margin: int) -> "Zone":
        return Zone(self.low - margin, self.high + margin, self.period)

    def side(self, height: int) -> int:
        """1 above the zone, -1 below it, 0 inside."""
        return (height > self.high) - (height < self.low)

    def fold(self, height: int) -> int:
        if height > self.high:
            return self.high + 1 + (height - self.high - 1) % self.period
        if height < self.low:
            return self.low - 1 - (self.low - 1 - height) % self.period
        return height

    def classes(self) -> range:
        return range(self.low - self.period, self.high + self.period + 1)

    def after(self, height: int, rise: int) -> list[int]:
        """Every class that a member of the class `height` can reach by rising this much."""
        side, landing = self.side(height), height + rise
        reached = [self.fold(landing)]
        while side and self.side(landing) != side:
            landing += side * self.period
            reached.append(self.fold(landing))
        return reached
