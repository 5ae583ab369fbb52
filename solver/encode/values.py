"""The value of a statistic on a whole path, as a variable of the CNF.

A point is an occurrence if a match of the pattern's context ends there and a match of the rest
starts there. The first is found by a pass over the slots from the left, and the second by a pass
from the right with the pattern turned round. Both are functions of the steps.
"""

from collections.abc import Iterator
from functools import partial
from operator import add, mul

from solver.encode.cnf import FALSE, TRUE, Choice, Cnf, fixed
from solver.encode.matching import Flow, Passes, flow, no_marks, unless_unused
from solver.encode.rules import Move, passing
from solver.model.pattern import Part, Pattern, backwards
from solver.model.statistic import Statistic, Weight


class Points:
    """The point before each slot, which is on the path if the slot is used, and the last point."""

    def __init__(self, cnf: Cnf, moves: list[Move], last: Move) -> None:
        self._cnf, self._moves = cnf, [*moves, last]
        self._taken: list[Choice[int]] = [fixed(0)]
        for move in moves:
            used = cnf.apply(lambda step: int(step is not None), move.step)
            self._taken.append(cnf.combine(add, self._taken[-1], used))
        self._on_path = [*(-move.step.get(None, FALSE) for move in moves), TRUE]

    def _passes(self, at: int) -> Passes:
        return passing(self._cnf, self._moves[at], self._taken[at], at == len(self._moves) - 1)

    def _ends(self, part: Part) -> Iterator[int]:
        cnf, marks = self._cnf, no_marks(part)
        for at, move in enumerate(self._moves):
            here = flow(cnf, part, marks, self._passes(at))
            yield here.matched
            marks = unless_unused(cnf, move.step, here.read(cnf, move.step), marks)

    def _starts(self, part: Part) -> list[int]:
        cnf, part = self._cnf, backwards(part)
        later = flow(cnf, part, no_marks(part), self._passes(len(self._moves) - 1))
        starts = [later.matched]
        for at in reversed(range(len(self._moves) - 1)):
            slot = self._moves[at].step
            here = flow(cnf, part, later.read(cnf, slot), self._passes(at))
            starts.append(here.matched)
            new = tuple(cnf.all_of(ready, self._on_path[at]) for _, ready in here.ready)
            kept = unless_unused(cnf, slot, new, tuple(ready for _, ready in later.ready))
            later = Flow([(a, b) for (a, _), b in zip(here.ready, kept, strict=True)], FALSE)
        return starts[::-1]

    def occurrences(self, pattern: Pattern) -> list[int]:
        parts = self._on_path, self._ends(pattern.context), self._starts(pattern.rest)
        return [self._cnf.all_of(*conditions) for conditions in zip(*parts, strict=True)]

    def value(self, statistic: Statistic) -> Choice[int]:
        cnf = self._cnf
        if statistic.greatest_height:
            total = self._moves[0].height
            for move in self._moves:
                total = cnf.combine(max, total, move.height)
            return total
        total = fixed(0)
        for pattern in statistic.patterns:
            for at, occurs in enumerate(self.occurrences(pattern)):
                if occurs != FALSE:
                    weight = self._weight(statistic.weight, at)
                    added = cnf.combine(mul, weight, {1: occurs, 0: -occurs})
                    total = cnf.combine(add, total, added)
        return total

    def _weight(self, weight: Weight, at: int) -> Choice[int]:
        cnf, move = self._cnf, self._moves[at]
        total = fixed(weight.constant + weight.step_number)
        for factor, term in zip(weight, (move.height, move.column, self._taken[at]), strict=False):
            total = cnf.combine(add, cnf.apply(partial(mul, factor), term), total)
        return total
