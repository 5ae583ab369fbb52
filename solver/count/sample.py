"""Uniform random paths: each step is weighted by the number of ways to finish after it."""

from collections.abc import Iterator
from random import Random

from solver.count.slices import Boundary, slices_of
from solver.model.family import Family, Step, Walk

_Point = tuple[int, int, Boundary]


class Sampler:
    def __init__(self, family: Family, width: int, end: int | None) -> None:
        self._slices, self._width, self._end = slices_of(family), width, end
        self._origin: _Point = (0, 0, self._slices.first)
        self._endings: dict[_Point, int] = {}
        pending = [self._origin]
        while pending:
            point = pending[-1]
            onward = self._onward(point)
            if unknown := [after for _, after in onward if after not in self._endings]:
                pending += unknown
            else:
                ways = sum(step.colours * self._endings[after] for step, after in onward)
                self._endings[pending.pop()] = ways + self._may_stop(point)
        self.total = self._endings[self._origin]

    def _may_stop(self, point: _Point) -> bool:
        return point[0] == self._width and self._end in (None, point[1])

    def _onward(self, point: _Point) -> list[tuple[Step, _Point]]:
        x, height, boundary = point
        moves = self._slices.moves(boundary, height).items()
        return [(s, (x + s.dx, height + s.dy, b)) for s, b in moves if x + s.dx <= self._width]

    def path(self, rank: int) -> Walk:
        """The path with this number, from 0 to total - 1."""
        point, steps = self._origin, []
        while (rank := rank - self._may_stop(point)) >= 0:
            for step, point in self._onward(point):  # noqa: B020
                colour, within = divmod(rank, self._endings[point] or 1)
                if self._endings[point] and colour < step.colours:
                    name = step.name if step.colours == 1 else f"{step.name}:{colour + 1}"
                    steps.append(Step(name, step.dx, step.dy))
                    rank = within
                    break
                rank -= step.colours * self._endings[point]
        return tuple(steps)


def sample_paths(
    family: Family, width: int, end: int | None, size: int, seed: int
) -> Iterator[list[Walk]]:
    """A task. The draws are independent, so a path may come twice."""
    sampler, random = Sampler(family, width, end), Random(seed)
    for _ in range(size if sampler.total else 0):
        yield [sampler.path(random.randrange(sampler.total))]
