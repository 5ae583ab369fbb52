"""What to draw: paths with their captions and marks, whatever the medium."""

from fractions import Fraction
from typing import NamedTuple

from solver.model.family import Family
from solver.model.maps import Span
from solver.model.membership import Occurrence, occurrences, value
from solver.model.statistic import Statistic
from solver.model.step import Vector, Walk

Line = tuple[tuple[float, float], tuple[float, float]]


class Frame(NamedTuple):
    """The part of the plane to show."""

    left: int
    right: int
    low: int
    high: int

    @property
    def size(self) -> int:
        return max(self.right - self.left, self.high - self.low)


class Sketch(NamedTuple):
    walk: Walk
    family: Family
    role: str
    marked: int | None = None
    """The offending step."""
    statistics: tuple[Statistic, ...] = ()
    """Their occurrences are marked, and their values stated."""
    parts: tuple[Span, ...] = ()
    """Named stretches of steps, from left to right."""

    @property
    def steps(self) -> str:
        values = (f"{s.name} = {value(self.family, s, self.walk)}" for s in self.statistics)
        listed = ", ".join(values)
        names = [step.name for step in self.walk]
        for name, first, last in reversed(self.parts):
            names[first:last] = [f"[{name}: {' '.join(names[first:last]) or 'nothing'}]"]
        return (" ".join(names) or "(empty path)") + f" ({listed})" * bool(listed)

    @property
    def caption(self) -> str:
        return f"{self.role}: {self.steps}" if self.role else self.steps

    @property
    def occurrences(self) -> list[list[Occurrence]]:
        return [occurrences(self.family, statistic, self.walk) for statistic in self.statistics]

    @property
    def points(self) -> list[Vector]:
        """In the plane, whatever the family takes for width and height."""
        visited = [self.family.coordinates.origin(self.family.start)]
        for step in self.walk:
            visited.append((visited[-1][0] + step.vector[0], visited[-1][1] + step.vector[1]))
        return visited

    @property
    def frame(self) -> Frame:
        xs, ys = zip(*self.points, strict=True)
        low = min(ys)
        if self.family.start and self.family.coordinates.height == (0, 1):
            # A path that starts in the air is shown over its floor, if that is near.
            floor = low if self.family.floor is None else self.family.floor
            low = floor if 0 < low - floor <= 3 else low
        return Frame(min(xs), max(*xs, min(xs) + 1), low, max(*ys, low + 1))

    def height_at(self, x: int, y: int) -> int:
        coordinates, start = self.family.coordinates, self.family.start
        return start + coordinates.of((x, y - coordinates.origin(start)[1]))[1]

    @property
    def walls(self) -> list[Line]:
        """The floor and the ceiling, where they cross the frame."""
        left, right, low, high = self.frame
        a, b = self.family.coordinates.height
        lines = []
        for wall in (w for w in (self.family.floor, self.family.ceiling) if w is not None):
            level = wall - self.height_at(0, 0)
            ends = {(Fraction(x), Fraction(level - a * x, b)) for x in (left, right) if b}
            ends |= {(Fraction(level - b * y, a), Fraction(y)) for y in (low, high) if a}
            inside = [
                (float(x), float(y)) for x, y in ends if left <= x <= right and low <= y <= high
            ]
            if len(inside) > 1:
                lines.append((min(inside), max(inside)))
        return lines
