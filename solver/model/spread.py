"""How the paths of one size are spread over the values of some statistics."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from solver.model.numbers import decimal
from solver.model.sequence import Sequence
from solver.model.statistic import Distribution, Values


class Moments(NamedTuple):
    """Of a statistic, on a path drawn uniformly."""

    mean: Fraction
    variance: Fraction

    @staticmethod
    def from_sums(paths: int, values: int, squares: int) -> "Moments":
        mean = Fraction(values, paths)
        return Moments(mean, Fraction(squares, paths) - mean**2)


class Spread(dict[int | Values, int]):
    """Counts by the statistic's value, or by a tuple of values if there are several statistics."""

    def __init__(self, by: tuple[str, ...], cells: Distribution) -> None:
        self.by, self.cells = by, dict(sorted(cells.items()))
        super().__init__({k[0] if len(by) == 1 else k: count for k, count in self.cells.items()})

    def marginal(self, name: str) -> dict[int, int]:
        counts, at = Counter[int](), self.by.index(name)
        for values, count in self.cells.items():
            counts[values[at]] += count
        return dict(sorted(counts.items()))

    @property
    def moments(self) -> dict[str, Moments]:
        """By statistic. With no path there are none."""
        found = {}
        for name in self.by if self else ():
            counts = self.marginal(name).items()
            found[name] = Moments.from_sums(*(sum(k**p * c for k, c in counts) for p in range(3)))
        return found

    def __repr__(self) -> str:
        return f"{{{', '.join(f'{k}: {decimal(count)}' for k, count in self.items())}}}"


@dataclass(frozen=True)
class TriangleSurvey:
    """The first rows of a triangle, or of the one behind a total."""

    sequence: Sequence
    rows: Mapping[int, Spread] = field(default_factory=dict)
    reach: Mapping[str, int] = field(default_factory=dict)
    """The last n that each engine counted."""
    unfinished: str = ""
