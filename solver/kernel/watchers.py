"""The rules `forbid`, `require` and `having`, each as a deterministic machine.

A watcher's memory is a tuple, which is empty at the start. It looks at a point when the path
leaves it or ends there, since only then is it known whether the point is the last.
"""

from collections import defaultdict
from typing import Any, Protocol

from solver.kernel.automaton import Automaton, Places, Point
from solver.model import limits
from solver.model.errors import OutOfReachError
from solver.model.family import Family
from solver.model.pattern import Pattern
from solver.model.position import Position
from solver.model.statistic import Having
from solver.model.step import Step

Memory = tuple[Any, ...]


class Watcher(Protocol):
    def step(self, memory: Memory, move: Step, point: Point) -> Memory | None:
        """None if no path that goes on so can obey the rule."""

    def accepts(self, memory: Memory, point: Point) -> bool: ...


def watchers_for(family: Family) -> list[Watcher]:
    watchers: list[Watcher] = [*map(Forbidden, family.forbid), *map(Required, family.require)]
    for rule in family.having:
        watchers.append((Highest if rule.statistic.greatest_height else Counted)(rule, family))
    return watchers


class Forbidden:
    """Memory: the places of the matches that are under way. One may start at any point."""

    def __init__(self, pattern: Pattern) -> None:
        self._automaton = Automaton(pattern.whole)

    def step(self, memory: Memory, move: Step, point: Point) -> Memory | None:
        if not self.accepts(memory, point):
            return None
        after = self._automaton.after((0, *memory), move, point.passes)
        return None if self._automaton.surely_matches(after) else after

    def accepts(self, memory: Memory, point: Point) -> bool:
        return not self._automaton.matches((0, *memory), point.passes)


class Required:
    """Memory: as if the pattern were forbidden, until that rule is broken."""

    _FOUND = (-1,)

    def __init__(self, pattern: Pattern) -> None:
        self._opposite = Forbidden(pattern)

    def step(self, memory: Memory, move: Step, point: Point) -> Memory | None:
        after = None if memory == self._FOUND else self._opposite.step(memory, move, point)
        return self._FOUND if after is None else after

    def accepts(self, memory: Memory, point: Point) -> bool:
        return memory == self._FOUND or not self._opposite.accepts(memory, point)


class Highest:
    """Memory: the highest height reached at which the rule's answer changes."""

    def __init__(self, rule: Having, family: Family) -> None:
        self._place, self._start = rule.place, family.start
        parts = rule.place.simple_parts
        top = max(part.start for part in parts) + 1
        if any(part.stride > 1 for part in parts):
            if family.ceiling is None:
                raise OutOfReachError(f"a greatest height of {rule.place} needs a ceiling")
            top = family.ceiling
        heights = range(family.start + 1, top + 1)
        self._changes = [h for h in heights if rule.place.holds(h) != rule.place.holds(h - 1)]

    def _look(self, memory: Memory, point: Point) -> Memory:
        for height in self._changes:
            if (height,) > memory and point.gauge(Position(height, 1), point.offset):
                memory = (height,)
        return memory

    def step(self, memory: Memory, move: Step, point: Point) -> Memory | None:
        memory = self._look(memory, point)
        settled = memory == tuple(self._changes[-1:])
        return None if settled and not self.accepts(memory, point) else memory

    def accepts(self, memory: Memory, point: Point) -> bool:
        (height,) = self._look(memory, point) or (self._start,)
        return self._place.holds(height)


class Counted:
    """Memory: (class of the value so far, for each pattern the places of its context, candidates).

    A candidate (pattern, places, class of the weight) stands for the points that are occurrences
    if a match goes on from those places. It is counted at its first match and then dropped, so
    each point counts once.
    """

    def __init__(self, rule: Having, family: Family) -> None:
        self._rule, self._clock, self._by_residue = rule, rule.clock, rule.by_residue
        patterns, weight = rule.statistic.patterns, rule.statistic.weight
        falls = min(weight[:3]) < 0 or (weight.height and family.floor is None)
        if not rule.by_residue and (falls or weight.at(0, family.floor or 0, 1) < 0):
            raise OutOfReachError(
                f"an occurrence may lower {rule.statistic.name}, so no finite machine can tell "
                f'whether it is {rule.place}; only "even" and "odd" can be asked of it'
            )
        if sum(self._clock) > limits.PATTERN_STATES:
            raise OutOfReachError(f"{rule} needs more than {limits.PATTERN_STATES:,} states")
        self._automata = [(Automaton(p.context), Automaton(p.rest)) for p in patterns]
        self._heights = rule.classes_of(weight.height, family.floor or 0)
        self._first = 0, ((),) * len(patterns), ()
        allowed = [value for value in range(sum(self._clock)) if rule.place.holds(value)]
        recurs = any(value >= self._clock.settled for value in allowed)
        self._most = sum(self._clock) if recurs else max(allowed, default=-1)

    def _fold(self, value: int) -> int:
        return value % self._clock.period if self._by_residue else self._clock.fold(value)

    def _look(self, memory: Memory, point: Point) -> tuple[int, list[tuple[int, Places, int]]]:
        """The value with the matches that end at this point, and the candidates that are left."""
        value, contexts, waiting = memory or self._first
        candidates = list(waiting)
        for at, (context, _) in enumerate(self._automata):
            if context.matches((0, *contexts[at]), point.passes):
                height = next((c.start for c in self._heights if point.gauge(c, point.offset)), 0)
                weight = self._rule.statistic.weight.at(point.column, height, point.taken + 1)
                candidates.append((at, (0,), weight))
        left = []
        for at, places, weight in candidates:
            if self._automata[at][1].matches(places, point.passes):
                value += weight
            else:
                left.append((at, places, weight))
        return value, left

    def step(self, memory: Memory, move: Step, point: Point) -> Memory | None:
        value, candidates = self._look(memory, point)
        waiting: dict[tuple[int, Places], int] = defaultdict(int)
        for at, places, weight in candidates:
            rest = self._automata[at][1]
            after = rest.after(places, move, point.passes)
            if rest.surely_matches(after):
                value += weight
            elif after:
                waiting[at, after] += weight
        if self._fold(value) > self._most:
            return None
        contexts = tuple(
            context.after((0, *places), move, point.passes)
            for (context, _), places in zip(self._automata, (memory or self._first)[1], strict=True)
        )
        kept = sorted((*key, self._fold(weight)) for key, weight in waiting.items())
        later = self._fold(value), contexts, tuple(candidate for candidate in kept if candidate[2])
        return () if later == self._first else later

    def accepts(self, memory: Memory, point: Point) -> bool:
        return self._rule.place.holds(self._fold(self._look(memory, point)[0]))
