"""Sets of heights, columns or step numbers, and the finite classes that they induce."""

from collections.abc import Iterable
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

    def __str__(self) -> str:
        if self.two_sided:
            return "odd" if self.start else "even"
        return affine_text(self.stride, "k", self.start)


def affine_text(slope: int, variable: str, constant: int) -> str:
    if slope == 0:
        return str(constant)
    head = {1: "", -1: "-"}.get(slope, str(slope)) + variable
    return f"{head}{constant:+}" if constant else head


class Condition(NamedTuple):
    """Where a run of steps starts. A part left out holds everywhere."""

    height: Position | None = None
    x: Position | None = None
    step_number: Position | None = None

    def holds(self, x: int, height: int, number: int) -> bool:
        pairs = zip(self, (height, x, number), strict=True)
        return all(position is None or position.holds(value) for position, value in pairs)

    def parts(self) -> dict[str, Position]:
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
    def of(positions: Iterable[Position | None], first: int = 0) -> "Clock":
        """The classes of v >= 0 that decide whether first + v lies in each position."""
        settled, period = 0, 1
        for position in filter(None, positions):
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
    def of(positions: Iterable[Position | None], margin: int = 0) -> "Zone":
        """A zone around 0, outside which every position is periodic with `margin` to spare."""
        stated = list(filter(None, positions))
        starts = [0] + [position.start for position in stated if not position.two_sided]
        period = lcm(*(position.stride or 1 for position in stated))
        return Zone(min(starts) - margin, max(starts) + margin, period)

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
