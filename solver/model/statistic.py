"""Statistics: whole numbers that a path has, such as its peaks or its area."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.pattern import LAST_POINT, NOTHING, Chain, Letter, Pattern
from solver.model.position import Clock, Place, Position, linear_text, simple_parts

Values = tuple[int, ...]
Distribution = dict[Values, int]
"""Counts of paths by their values of some statistics. Values that no path has are left out."""


class Weight(NamedTuple):
    """What an occurrence adds: the coefficients of an affine form in its point."""

    height: int = 0
    x: int = 0
    step_number: int = 0
    constant: int = 1

    def at(self, x: int, height: int, number: int) -> int:
        return self.height * height + self.x * x + self.step_number * number + self.constant

    @property
    def is_constant(self) -> bool:
        return not (self.height or self.x or self.step_number)

    def __str__(self) -> str:
        return linear_text(zip(self, ("height", "x", "index", ""), strict=True))


@dataclass(frozen=True)
class Statistic:
    """The weights of the occurrences of its patterns, added up, or else the greatest height.

    Its patterns have been read with the step names of one family.
    """

    name: str = field(compare=False)
    patterns: tuple[Pattern, ...] = ()
    weight: Weight = Weight()  # noqa: RUF009
    greatest_height: bool = False
    description: str = field(default="", compare=False)

    @property
    def is_end_height(self) -> bool:
        return self == END


STEPS = Statistic("steps", (Pattern(".", NOTHING, Chain((Letter(),)), NOTHING),))
END = Statistic("end", (Pattern("$", NOTHING, Chain((LAST_POINT,)), NOTHING),), Weight(1, 0, 0, 0))


class Having(NamedTuple):
    """A rule of a family: the statistic's value lies in this place."""

    statistic: Statistic
    place: Place

    @property
    def by_residue(self) -> bool:
        """Whether only the value's residue matters, for negative values too."""
        return all(position.two_sided for position in simple_parts([self.place]))

    @property
    def clock(self) -> Clock:
        """Classes of the value, if it never falls."""
        return Clock.of([self.place])

    def classes_of(self, coefficient: int, first: int) -> list[Position]:
        """Splits the values from `first` on of one term of the weight into classes, each of
        which has one effect on the class of the value. A class starts with its least member."""
        if not coefficient:
            return []
        settled, period = self.clock
        if self.by_residue:
            return [Position(residue, period, True) for residue in range(period)]
        return [Position(first + at, period * (at >= settled)) for at in range(settled + period)]

    def __str__(self) -> str:
        return f"{self.statistic.name} {self.place}"
