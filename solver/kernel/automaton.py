"""A pattern as a finite automaton, and the points of a path at which it runs.

Place 0 is the start, and place j is just after the pattern's j-th letter. Links, which may make a
test on the point, join these through further places that have negative numbers. A set of places
holds every match that is under way.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from itertools import count
from typing import NamedTuple

from solver.model.pattern import Chain, Check, Either, Letter, Part
from solver.model.position import Condition, Position
from solver.model.step import Step

Gauge = Callable[[Position, int], bool]
"""Says whether the height, plus an offset, lies in a position."""
Passes = Callable[[Check], bool]
Places = tuple[int, ...]


def gauge_at(height: int) -> Gauge:
    return lambda position, offset: position.holds(height + offset)


def meets(where: Condition, column: int, taken: int, gauge: Gauge, offset: int) -> bool:
    return (
        (where.x is None or where.x.holds(column))
        and (where.step_number is None or where.step_number.holds(taken + 1))
        and (where.height is None or where.height.decide(lambda part: gauge(part, offset)))
    )


class Point(NamedTuple):
    """A point of a path, as far as a machine knows it."""

    column: int
    taken: int
    gauge: Gauge
    offset: int = 0
    last: bool = False

    def passes(self, check: Check) -> bool:
        return self.last if check.last else meets(check.where, *self[:4])


class Automaton:
    def __init__(self, part: Part) -> None:
        self.letters: dict[int, Letter] = {}
        self._links: dict[int, list[tuple[Check | None, int]]] = defaultdict(list)
        self._reads: dict[int, list[int]] = defaultdict(list)
        self._spare = count(-1, -1)
        self._final = self._build(part, 0)
        self._extremes, self._untested = cache(self._find_extremes), cache(self._find_untested)

    def _build(self, part: Part, source: int) -> int:
        """Adds the part after this place, and returns the place at its end."""
        if isinstance(part, Letter):
            place = len(self.letters) + 1
            self.letters[place] = part
            self._reads[source].append(place)
            return place
        if isinstance(part, Chain):
            for inner in part.parts:
                source = self._build(inner, source)
            return source
        end = next(self._spare)
        if isinstance(part, Check):
            self._links[source].append((part, end))
        elif isinstance(part, Either):
            for inner in part.parts:
                self._links[self._build(inner, source)].append((None, end))
        else:
            again = next(self._spare)
            self._links[source].append((None, again))
            self._links[self._build(part.body, again)] += [(None, again), (None, end)]
        return end

    def _linked(self, places: Places, passes: Passes) -> set[int]:
        reached, pending = set(places), list(places)
        while pending:
            for check, place in self._links.get(pending.pop(), ()):
                if place not in reached and (check is None or passes(check)):
                    reached.add(place)
                    pending.append(place)
        return reached

    def _find_extremes(self, places: Places) -> tuple[set[int], set[int]]:
        """What is linked if every test fails, and if every test passes."""
        return self._linked(places, lambda _: False), self._linked(places, lambda _: True)

    def _read(self, linked: set[int], move: Step) -> Places:
        entered = (after for place in linked for after in self._reads.get(place, ()))
        return tuple(sorted(after for after in entered if self.letters[after].fits(move)))

    def _find_untested(self, places: Places, move: Step) -> Places | None:
        least, most = (self._read(linked, move) for linked in self._extremes(places))
        return least if least == most else None

    def after(self, places: Places, move: Step, passes: Passes) -> Places:
        """The places after a step from this point. No test is made unless one can matter."""
        known = self._untested(places, move)
        return self._read(self._linked(places, passes), move) if known is None else known

    def surely_matches(self, places: Places) -> bool:
        return self._final in self._extremes(places)[0]

    def matches(self, places: Places, passes: Passes) -> bool:
        """Whether a match ends at this point."""
        least, most = self._extremes(places)
        return self._final in least or (
            self._final in most and self._final in self._linked(places, passes)
        )
