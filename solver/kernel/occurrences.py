"""Finds the occurrences of a statistic at the points where they are, ahead of the steps that
make them so.

Whether a point is an occurrence can depend on steps yet to come. So the machine guesses, for each
place that a match under way has reached, whether the rest of the path completes it. It checks
each guess against the next, and the last against the end of the path. Read from the right, the
guesses are forced, so every path has exactly one run that passes. This is a bimachine in the sense
of Schützenberger.
"""

from collections.abc import Hashable, Iterator
from itertools import combinations
from typing import Any, NamedTuple, Protocol

from solver.kernel.automaton import Automaton, Passes, Places, Point
from solver.model import limits
from solver.model.errors import OutOfReachError
from solver.model.pattern import Check, Pattern, leaves
from solver.model.step import Step


class Finder(Protocol):
    first: Hashable

    def step(
        self, memory: Any, move: Step, point: Point, height: int
    ) -> Iterator[tuple[Hashable, int]]:
        """Each way to leave the point, with how often it counts."""

    def finish(self, memory: Any, point: Point, height: int) -> int | None:
        """How often the last point counts, or None if a guess was wrong."""


class Guess(NamedTuple):
    context: Places = ()
    under_way: Places = ()
    completed: Places = ()
    """Those of the places under way from which the rest of the path is to complete a match."""


class Occurrences:
    first: Hashable = Guess()

    def __init__(self, pattern: Pattern, moves: list[Step]) -> None:
        self._context, self._rest = Automaton(pattern.context), Automaton(pattern.rest)
        self._futures = self._possible_futures(pattern, moves)

    def _possible_futures(self, pattern: Pattern, moves: list[Step]) -> set[int]:
        """Every set of places, as bits, that some rest of a path could complete.

        Only these need be guessed. The tests on points may come out in any way here.
        """
        rest = self._rest
        checks = {leaf for leaf in leaves(pattern.rest) if isinstance(leaf, Check)}
        futures, effects = set(), set()
        too_many = OutOfReachError(f"{pattern} needs more than {limits.PATTERN_STATES:,} states")
        for passed in (c for size in range(len(checks) + 1) for c in combinations(checks, size)):
            passes = passed.__contains__
            matched = _bits(tuple(p for p in rest.letters if rest.matches((p,), passes)))
            futures.add(matched)
            for move in () if any(check.last for check in passed) else moves:
                onward, links = [], 0
                for place in rest.letters:
                    if after := rest.after((place,), move, passes):
                        onward.append((1 << place, _bits(after)))
                    if (links := links + len(after)) > 2 * limits.PATTERN_STATES:
                        raise too_many
                effects.add((matched, tuple(onward)))
        queue = list(futures)
        for future in queue:
            for matched, pairs in effects:
                earlier = matched | sum(bit for bit, after in pairs if after & future)
                if earlier not in futures:
                    futures.add(earlier)
                    queue.append(earlier)
            if len(futures) > limits.PATTERN_STATES:
                raise too_many
        return futures

    def _asked(self, guess: Guess, passes: Passes) -> Places:
        """The places under way, and place 0 if this point has the right context."""
        return (0,) * self._context.matches((0, *guess.context), passes) + guess.under_way

    def step(
        self, memory: Guess, move: Step, point: Point, height: int
    ) -> Iterator[tuple[Guess, int]]:
        rest, passes = self._rest, point.passes
        asked = self._asked(memory, passes)
        context = self._context.after((0, *memory.context), move, passes)
        under_way = rest.after(asked, move, passes)
        matched = {place for place in asked if rest.matches((place,), passes)}
        onward = {place: _bits(rest.after((place,), move, passes)) for place in asked}
        mask = _bits(under_way)
        for future in sorted({future & mask for future in self._futures}):
            completed = [place for place in asked if place in matched or onward[place] & future]
            if (occurs := _occurs(memory, completed)) is not None:
                later = tuple(place for place in under_way if future >> place & 1)
                yield Guess(context, under_way, later), occurs

    def finish(self, memory: Guess, point: Point, height: int) -> int | None:
        asked = self._asked(memory, point.passes)
        return _occurs(memory, [p for p in asked if self._rest.matches((p,), point.passes)])


def _occurs(guess: Guess, completed: list[int]) -> int | None:
    """Whether a match starts here. None if the other places are not as was guessed."""
    right = tuple(place for place in completed if place) == guess.completed
    return int(0 in completed) if right else None


def _bits(places: Places) -> int:
    return sum(1 << place for place in places)


class Records:
    """The greatest height: each point counts by how far it beats those before it."""

    first: Hashable = None

    def step(
        self, memory: int | None, move: Step, point: Point, height: int
    ) -> Iterator[tuple[int, int]]:
        gain = self.finish(memory, point, height)
        yield (memory or 0) + gain, gain

    def finish(self, memory: int | None, point: Point, height: int) -> int:
        return height if memory is None else max(height - memory, 0)
