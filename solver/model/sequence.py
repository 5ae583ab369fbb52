"""Families read at regular widths, and the integer sequences that count them."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from solver.model.family import Family
from solver.model.position import affine_text
from solver.model.statistic import END, Statistic

End = int | Literal["any", "y"]
"""An end height; "any" adds all heights up, and "y" keeps them apart as powers of y."""


class Length(NamedTuple):
    """The width slope * n + constant, with slope >= 1."""

    slope: int = 1
    constant: int = 0

    def at(self, n: int) -> int:
        return self.slope * n + self.constant

    def solve(self, width: int) -> int | None:
        """The n >= 0 that has this width, if there is one."""
        n, rest = divmod(width - self.constant, self.slope)
        return n if n >= 0 and rest == 0 else None

    def __str__(self) -> str:
        return affine_text(self.slope, "n", self.constant)


class Side(NamedTuple):
    """One side of a map: for each n, the family's paths of the given width."""

    family: Family
    length: Length = Length()

    def __str__(self) -> str:
        return f"{self.family.name} paths of width {self.length}"


class Listing(NamedTuple):
    """All that is known of a sequence that has no family: its first terms."""

    terms: tuple[int, ...]
    row_lengths: tuple[int, ...] = ()
    """For a triangle, which is listed by rows."""
    first_column: int = 0
    assumed: tuple[str, ...] = ()
    """Those of "offset", "row_lengths" and "first_column" that the source does not state."""


@dataclass(frozen=True)
class Sequence:
    """For n >= offset, the paths of width `length` that end at height `end`.

    The total of a statistic is a sequence whose family has that `total`.
    """

    name: str = field(compare=False)
    family: Family
    length: Length = field(default_factory=Length)
    end: End = 0
    offset: int = 0
    initial: tuple[int, ...] = ()
    """First terms that convention fixes; they are not counted."""
    description: str = field(default="", compare=False)
    by: tuple[Statistic, ...] = ()
    """These make it a triangle. The triangle by end height alone has `end` "y" instead."""
    listing: Listing | None = None
    """With this, the family is a placeholder that is never counted, and nothing is proved."""
    to: tuple[Length, Length] | None = field(default=None, compare=False)
    """The coordinates of the last point, if the file gave those in place of `length` and `end`."""

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of what a triangle keeps apart. A plain sequence has none."""
        return ("end",) if self.end == "y" else tuple(statistic.name for statistic in self.by)

    @property
    def statistics(self) -> tuple[Statistic, ...]:
        """Those that it counts by, or adds up."""
        if self.family.total:
            return (self.family.total,)
        return (END,) if self.end == "y" else self.by

    @property
    def end_height(self) -> int | None:
        return self.end if isinstance(self.end, int) else None

    @property
    def first_counted(self) -> int:
        """From this n on, every term is a count of paths of a width >= 0."""
        return max(self.offset + len(self.initial), -(self.length.constant // self.length.slope))
