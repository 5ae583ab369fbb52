"""The measures of a word, and how one letter changes them.

A word's measures are its width, its rise, and for each statistic its value and its slope. The value
takes the word to start at height 0. If it starts at height h, the value grows by h times the slope.
"""

from collections.abc import Iterator
from typing import NamedTuple

from solver.kernel.decomposition.hulls import Vector
from solver.kernel.decomposition.languages import BLIND, Sort, shifted
from solver.kernel.decomposition.letters import Steps, landing
from solver.kernel.decomposition.proof import Proof
from solver.kernel.meter import Dial, Meter
from solver.model.errors import OutOfReachError
from solver.model.position import Zone
from solver.model.statistic import Statistic, Values

WIDTH, RISE, VALUES = 0, 1, 2


class Change(NamedTuple):
    """Occurrences at a point, and then a move from it."""

    counts: Values
    dx: int = 0
    dy: int = 0
    resets: bool = False
    """Whether dy is measured from height 0."""


class Ruler:
    """Measures words by some statistics.

    After a jump, rises do not add up over the parts of a path. Unless the path is read whole, they
    are then all measured as 0.
    """

    def __init__(self, statistics: tuple[Statistic, ...], proof: Proof, least_width: int = 0):
        letters = proof.letters
        self.measures_rises = not letters.has_jumps or proof.images[0] is not None
        for statistic in statistics:
            weight = statistic.weight
            if statistic.greatest_height or weight.x or weight.step_number:
                raise OutOfReachError(f"{statistic.name} does not add up over the parts of a path")
            if weight.height and not self.measures_rises:
                raise OutOfReachError(f"{statistic.name} reads heights, and a step jumps")
        self._letters, self._weights = letters, [statistic.weight for statistic in statistics]
        moves = (*letters.reading.values(), *letters.writing.values())
        self.meter = Meter(statistics, moves, least_width)
        self.size = VALUES + 2 * len(statistics)
        self.weighs_heights = any(weight.height for weight in self._weights)

    def zone_from(self, base: int) -> Zone:
        """Classes of a word's counter that settle the tests, if the word starts at `base`."""
        return BLIND if self.meter.zone is None else shifted(self.meter.zone, -base)

    def base_for(self, sort: Sort, height: int) -> int:
        """A first height, as low as may be, from which the sort's words meet the same tests."""
        zone = self.meter.zone
        if zone is None:
            return 0
        if sort.floor is None or height + sort.floor <= zone.high:
            return height
        return zone.fold(height + sort.floor) - sort.floor

    def read(
        self, dial: Dial, letter: str, steps: Steps, height: int
    ) -> Iterator[tuple[Dial, Change]]:
        step = steps[letter]
        dy = landing(step, 0) * self.measures_rises
        if letter in self._letters.grows:
            yield self.meter.widened(dial, step.dx), Change((0,) * len(self._weights), step.dx, dy)
        else:
            for after, counts in self.meter.step(dial, step, height):
                yield after, Change(counts, step.dx, dy, step.lands is not None)

    def finish(self, dial: Dial, height: int) -> Change | None:
        counts = self.meter.finish(dial, height)
        return None if counts is None else Change(counts)

    def changed(self, vector: Vector, at: int, change: Change) -> Vector:
        """The word's measures are those of the vector from the place `at` on."""
        entries, one = list(vector), vector[0]
        for number, (weight, times) in enumerate(zip(self._weights, change.counts, strict=True)):
            place = at + VALUES + 2 * number
            entries[place] += times * (weight.constant * one + weight.height * vector[at + RISE])
            entries[place + 1] += times * weight.height * one
        entries[at + WIDTH] += change.dx * one
        entries[at + RISE] = change.dy * one + (0 if change.resets else vector[at + RISE])
        return tuple(entries)

    def lifted(self, vector: Vector, at: int, by: int) -> Vector:
        """The values, if the word starts this much higher."""
        entries = list(vector)
        for place in range(at + VALUES, at + self.size, 2):
            entries[place] += by * vector[place + 1]
        return tuple(entries)


class Entry(NamedTuple):
    """Where a word stands in a longer one that is being measured."""

    ruler: Ruler
    dial: Dial
    base: int
    """The height of its first point, as far as the ruler's tests can tell."""
    is_last: bool
    """Whether the longer word ends with it."""


Exit = Dial | None
"""The dial after a word. None if the longer word has ended, and its last point is counted."""
