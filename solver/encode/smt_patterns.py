"""Patterns as SMT: sets of points, each a list of Boolean terms by time.

`after` takes the points at which matches may start to those at which they end. Each new set is
named, and defined by an equation. The points after a loop are defined by earlier ones alone, so
the equations have one solution for each path.
"""

from collections.abc import Callable
from itertools import count

from solver.encode.smtlib import conjunction, disjunction
from solver.model.pattern import Chain, Check, Either, Letter, Part, backwards

Points = list[str]


class Matcher:
    def __init__(
        self,
        on_path: Points,
        fits: Callable[[Letter, int], str],
        passes: Callable[[Check, int], str],
    ) -> None:
        """`fits` is about the step taken at a time, and `passes` about the point before it."""
        self._on_path, self._fits, self._passes = on_path, fits, passes
        self._times, self._serial = range(len(on_path)), count()
        self.names: list[str] = []
        self.definitions: list[str] = []

    def ends(self, part: Part) -> Points:
        """The points at which a match ends."""
        return self._after(part, self._on_path, 1)

    def starts(self, part: Part) -> Points:
        return self._after(backwards(part), self._on_path, -1)

    def _after(self, part: Part, starts: Points, way: int) -> Points:
        return self._either(self._moved(part, starts, way), self._stayed(part, starts))

    def _stayed(self, part: Part, starts: Points) -> Points:
        """By a match that reads no step."""
        return [_both(start, self._is_empty(part, t)) for t, start in enumerate(starts)]

    def _is_empty(self, part: Part, t: int) -> str:
        if isinstance(part, Letter | Check):
            return "false" if isinstance(part, Letter) else self._passes(part, t)
        if isinstance(part, Chain):
            return _both(*(self._is_empty(inner, t) for inner in part.parts))
        if isinstance(part, Either):
            return _any(*(self._is_empty(inner, t) for inner in part.parts))
        return self._is_empty(part.body, t)

    def _moved(self, part: Part, starts: Points, way: int) -> Points:
        """By a match that reads a step or more, to the right (1) or to the left (-1)."""
        moved = ["false"] * len(starts)
        if isinstance(part, Letter):
            for t in (t for t in self._times if t - way in self._times):
                moved[t] = _both(starts[t - way], self._fits(part, min(t, t - way)))
        elif isinstance(part, Chain):
            for inner in part.parts:
                further = self._moved(inner, self._either(moved, starts), way)
                moved = self._either(further, self._stayed(inner, moved))
                starts = self._named(self._stayed(inner, starts))
        elif isinstance(part, Either):
            moved = self._either(*(self._moved(inner, starts, way) for inner in part.parts))
        elif not isinstance(part, Check):
            moved = [self._fresh() for _ in starts]
            again = self._moved(part.body, self._either(starts, moved), way)
            self.definitions += [f"(= {a} {b})" for a, b in zip(moved, again, strict=True)]
        return moved

    def _either(self, *sets: Points) -> Points:
        return self._named([_any(*terms) for terms in zip(*sets, strict=True)])

    def _named(self, points: Points) -> Points:
        """A name for each compound term keeps the script from growing when it is used twice."""
        named = list(points)
        for t, term in enumerate(points):
            if term.startswith("("):
                named[t] = self._fresh()
                self.definitions.append(f"(= {named[t]} {term})")
        return named

    def _fresh(self) -> str:
        self.names.append(f"p_{next(self._serial)}")
        return self.names[-1]


def _both(*terms: str) -> str:
    return "false" if "false" in terms else conjunction(term for term in terms if term != "true")


def _any(*terms: str) -> str:
    return "true" if "true" in terms else disjunction(term for term in terms if term != "false")
