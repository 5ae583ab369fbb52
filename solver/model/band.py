"""The columns of a triangle that an equation is about."""

from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

COLUMNS = ("k", "j", "i")
"""The variables of a triangle's columns, in a formula for its cells."""


class Line(NamedTuple):
    """slope * n + constant."""

    slope: Fraction
    constant: Fraction

    def at(self, n: int) -> Fraction:
        return self.slope * n + self.constant

    def moved(self, by: int) -> "Line":
        return Line(self.slope, self.constant + by)


class Band(NamedTuple):
    """In row n, the whole numbers from one line to another. None leaves an end open."""

    name: str
    low: Line | None = None
    high: Line | None = None

    def ends(self, n: int) -> tuple[int | None, int | None]:
        return (
            None if self.low is None else ceil(self.low.at(n)),
            None if self.high is None else floor(self.high.at(n)),
        )
