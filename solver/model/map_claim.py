"""What can be claimed about a map."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from solver.model.applying import Applier
from solver.model.family import Walk
from solver.model.maps import Map
from solver.model.membership import violation
from solver.model.sequence import Sequence, Side
from solver.model.statistic import Statistic

MapProperty = Literal["bijection", "injection", "into"]
SideName = Literal["source", "target"]
RELATIONS = {
    "bijection": "is a bijection from {} to {}",
    "injection": "takes {} one to one into {}",
    "into": "takes {} into {}",
}


class Carry(NamedTuple):
    """The statistic of every path is constant + per_n * n + a sum of statistics of its image."""

    statistic: Statistic
    terms: tuple[tuple[int, Statistic], ...]
    """Each with its coefficient."""
    per_n: int = 0
    constant: int = 0

    @property
    def right_side(self) -> str:
        named = [(self.per_n, "n"), (self.constant, ""), *((k, s.name) for k, s in self.terms)]
        text = ""
        for k, name in sorted(named, key=lambda term: term[0] < 0):
            if k:
                term = (
                    name
                    if abs(k) == 1 and name
                    else f"{abs(k)}{' ' * (name not in ('', 'n'))}{name}"
                )
                text += (f" {'-' if k < 0 else '+'} " if text else "- " * (k < 0)) + term
        return text or "0"


@dataclass(frozen=True)
class MapClaim:
    """For every n >= start the map takes source to target, and keeps the end height unless the
    sides have ends of their own."""

    map: Map
    source: Side
    target: Side
    kind: MapProperty = "bijection"
    inverse: Map | None = None
    end: int | None = None
    """Only the paths that end at this height."""
    own_ends: tuple[int | None, int | None] | None = None
    """In place of `end`: the source's and the target's. None is any height."""
    start: int = 0
    carries: tuple[Carry, ...] = ()
    called: tuple[Map, ...] = ()
    """Every map that the map or its inverse leads to."""

    def inverted(self) -> "MapClaim":
        """The same claim without its statistics, told from the side of the stated inverse."""
        if self.inverse is None:
            raise ValueError("the claim states no inverse")
        ends = self.own_ends and self.own_ends[::-1]
        swapped = replace(self, source=self.target, target=self.source, own_ends=ends)
        return replace(swapped, map=self.inverse, inverse=self.map, carries=())

    def side(self, name: SideName) -> Side:
        return self.source if name == "source" else self.target

    def end_of(self, name: SideName) -> int | None:
        return self.own_ends[name == "target"] if self.own_ends else self.end

    def counted(self, name: SideName) -> Sequence:
        family, length = self.side(name)
        end = self.end_of(name)
        return Sequence(family.name, family, length, "any" if end is None else end)

    @property
    def keeps_any_end(self) -> bool:
        """Whether the paths end at many heights, and each image must end where its path does."""
        return self.own_ends is None and self.end is None

    @property
    def is_local(self) -> bool:
        """Whether it is about rules or a reversal between basic families, and about no more."""
        maps = filter(None, (self.map, self.inverse))
        more = self.own_ends or self.start or self.carries or any(m.cases or m.steps for m in maps)
        return not more and self.source.family.is_basic and self.target.family.is_basic

    @cached_property
    def forward(self) -> Applier:
        called = (*self.called, *filter(None, [self.inverse]))
        return Applier(self.map, called, self.source.family, self.target.family)

    @cached_property
    def backward(self) -> Applier:
        return self.inverted().forward

    def index(self, name: SideName, path: Walk) -> int | None:
        """The n at which the path belongs to this side."""
        family, length = self.side(name)
        width, height = family.end_point(path)
        if violation(family, path) or self.end_of(name) not in (None, height):
            return None
        n = length.solve(width)
        return n if n is not None and n >= self.start else None


class ArgumentStep(NamedTuple):
    """That one map takes one set to another."""

    statement: str
    domain: str
    range: str
    rows: tuple[tuple[str, str, str], ...]
    """The two decompositions side by side, each row with its case."""


class Argument(NamedTuple):
    steps: tuple[ArgumentStep, ...]
    sets: tuple[tuple[str, str], ...]
    """Each name that the steps use, with its first paths."""
    conclusions: tuple[str, ...]
