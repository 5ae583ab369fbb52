"""The exact mean and variance of a statistic, without its distribution.

For the runs to each cell of the machine, keep the sums of k^0, k^1 and k^2, where k is the value so
far. An edge that adds d turns these into the sums for k + d, by the binomial theorem.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from solver.kernel.counter import raw_machine
from solver.kernel.tally import amounts
from solver.model.sequence import Sequence
from solver.model.spread import Moments
from solver.model.statistic import Values


@dataclass(slots=True)
class _Sums:
    paths: int
    values: int
    squares: int

    def marked(self, marks: Values) -> "_Sums":
        (added,) = marks
        values = self.values + added * self.paths
        return _Sums(self.paths, values, self.squares + added * (self.values + values))

    def __mul__(self, ways: int) -> "_Sums":
        return _Sums(self.paths * ways, self.values * ways, self.squares * ways)

    def __add__(self, other: "_Sums | int") -> "_Sums":
        """The only integer that is ever added is the 0 that a sum starts from."""
        if isinstance(other, int):
            return self
        return _Sums(
            self.paths + other.paths, self.values + other.values, self.squares + other.squares
        )

    __radd__ = __add__


def exact_moments(sequence: Sequence, n: int) -> Iterator[dict[str, Moments]]:
    """A task: by statistic, over the paths of term n. With no such path there are none."""
    width, found = sequence.length.at(n), {}
    family = sequence.family.unweighted.confined(max(width, 0), sequence.end_height)
    for statistic in sequence.statistics if width >= 0 else ():
        machine = raw_machine(family, (statistic,))
        (sums,) = deque(amounts(machine, _Sums(1, 0, 0), family, width, sequence.end_height), 1)
        if sums and sums.paths:
            found[statistic.name] = Moments.from_sums(sums.paths, sums.values, sums.squares)
    yield found
