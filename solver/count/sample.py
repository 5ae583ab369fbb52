"""Uniform random paths: each edge is weighted by the number of ways to finish after it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from operator import sub
from random import Random

from solver.kernel.expansion import Expanded, Spelled
from solver.kernel.tally import Amount, Spread
from solver.model.family import Family
from solver.model.position import Position
from solver.model.statistic import Values
from solver.model.step import Step, Stride, Walk

_Point = tuple[int, int, int]
"""(width, height, state)"""


class Sampler:
    def __init__(self, family: Family, width: int, end: int | None) -> None:
        """A rule that asks for one value of a statistic is met by counting the ways by value."""
        exact = {
            rule: rule.place.start
            for rule in family.having
            if isinstance(rule.place, Position)
            and rule.place.stride == 0
            and not rule.statistic.greatest_height
        }
        others = tuple(rule for rule in family.having if rule not in exact)
        self._family = replace(family, having=others).confined(width, end)
        self._machine = Expanded(self._family, tuple(rule.statistic for rule in exact))
        self._spelled = cache(self._machine.spelled)
        self._width, self._end, self._wanted = width, end, tuple(exact.values())
        self._origin: _Point = (0, family.start, self._machine.start)
        self._endings: dict[_Point, Amount] = {}
        self._count_endings(Spread({(0,) * len(exact): 1}) if exact else 1)
        self.total = self._ways(self._origin, self._wanted)

    def _count_endings(self, one: Amount) -> None:
        pending = [self._origin]
        while pending:
            point = pending[-1]
            onward, stops = self._options(point)
            if unknown := [after for _, after in onward if after not in self._endings]:
                pending += unknown
                continue
            total = one if stops else 0
            for (edge, _), after in onward:
                if ways := self._endings[after]:
                    ways = ways.marked(edge.marks) if any(edge.marks) else ways
                    total += ways if edge.ways == 1 else ways * edge.ways
            self._endings[pending.pop()] = total

    def _options(self, point: _Point) -> tuple[list[tuple[Spelled, _Point]], bool]:
        """The edges that fit, each with where it leads, and whether a path may stop here."""
        x, height, state = point
        machine, end, onward = self._machine, self._end, []
        edges, accepts = self._spelled(
            state, height if machine.obstacle else machine.zone.fold(height)
        )
        if end is not None and not self._family.may_reach(height, end, self._width - x):
            return [], False
        for spelled in edges:
            width, rise, _, target, _ = spelled.edge
            if x + width <= self._width:
                onward.append((spelled, (x + width, height + rise, target)))
        return onward, accepts and x == self._width and end in (None, height)

    def _ways(self, point: _Point, values: Values) -> int:
        endings = self._endings[point]
        return endings if isinstance(endings, int) else int(endings.get(values, 0))

    def path(self, rank: int) -> Walk:
        """The path with this number, from 0 to total - 1."""
        point, wanted, steps = self._origin, self._wanted, list[Step]()
        while True:
            onward, stops = self._options(point)
            if (rank := rank - (stops and not any(wanted))) < 0:
                return tuple(steps)
            for (edge, piece), point in onward:  # noqa: B007
                left = tuple(map(sub, wanted, edge.marks))
                ways = self._ways(point, left)
                if rank < edge.ways * ways:
                    break
                rank -= edge.ways * ways
            else:
                raise IndexError("there are not that many paths")
            colour, rank = divmod(rank, ways)
            wanted = left
            if isinstance(piece, Stride):
                steps[-1] = steps[-1].grown(piece)
            elif piece is not None:
                steps.append(piece.in_colour(colour + 1))


def sample_paths(
    family: Family, width: int, end: int | None, size: int, seed: int
) -> Iterator[list[Walk]]:
    """A task. The draws are independent, so a path may come twice."""
    sampler, random = Sampler(family, width, end), Random(seed)
    for _ in range(size if sampler.total else 0):
        yield [sampler.path(random.randrange(sampler.total))]
