"""Finds the linear combinations that prove a two-variable recurrence by induction on n.

The recurrence at (n, m) says that a combination of the counts f(lag, state, height) is zero.
Replacing each count by the sum that its last edge gives, again and again, leaves a combination of
counts some rows back. If that is empty, the equations that were used are the proof. If not, the
recurrence in earlier rows is unfolded to the same depth, and linear algebra looks for a sum of
those that equals what is left. The depth grows until one is found. This is done for each height
near the zone, and for one height of each class far enough out that no fact touches the zone.
"""

from collections import defaultdict, deque
from functools import cache
from typing import Any

import msgspec
from flint import fmpq, fmpq_mat

from solver.kernel.unfolding.check import Combination, Count, Facts, GeneralRules, Induction, Use
from solver.model.claim import Recurrence
from solver.model.errors import RejectedError

Used = dict[tuple[int, int | None, int], fmpq]
"""The weight of each fact: a last-step equation, or with no state, an earlier recurrence."""

_EXTRA_DEPTH = 6
_MOST_TERMS = 600_000
"""Past this much unfolding, counting further or solving the family is the better bet."""


class _TooLongError(Exception):
    pass


def find_induction(recurrence: Recurrence) -> dict[str, Any] | None:
    rules = GeneralRules(recurrence)
    for multiple in (1, 2):
        try:
            if found := _Search(Facts(rules, multiple)).all_cases(multiple):
                return dict(msgspec.to_builtins(found))
        except (RejectedError, _TooLongError):
            return None
    return None


class _Search:
    def __init__(self, facts: Facts) -> None:
        self._facts, self._rules = facts, facts.rules
        self._family = facts.rules.recurrence.family
        self._reach = max(self._family.reach, self._rules.reach, 1)
        self._unfolded = cache(self._unfold)
        self._terms = 0

    def all_cases(self, multiple: int) -> Induction | None:
        zone, margin = self._facts.zone, self._reach
        cases: dict[str, list[Use]] = {}
        for _ in range(8):
            outer, clear = zone.widened(margin), True
            for m in filter(self._family.in_region, outer.classes()):
                if str(m) not in cases:
                    if (used := self._case(m)) is None:
                        return None
                    cases[str(m)] = [
                        Use(str(weight), *fact) for fact, weight in used.items() if weight
                    ]
                if side := outer.side(m):
                    heights = (use.height - side * self._reach for use in cases[str(m)])
                    clear = clear and all(zone.side(height) == side for height in heights)
            if clear:
                return Induction(multiple, margin, cases, "reduced")
            margin *= 2
        return None

    def _case(self, m: int) -> Used | None:
        least = max(self._rules.lag, 1)
        for depth in range(least, least + _EXTRA_DEPTH + 1):
            rest, used = self._unfolded(0, m, depth)
            if not rest:
                return used
            earlier = [
                (lag, height)
                for lag in range(1, depth - least + 1)
                for height in range(m - lag * self._reach, m + lag * self._reach + 1)
                if self._family.in_region(height)
            ]
            weights = _solve([self._unfolded(*fact, depth)[0] for fact in earlier], rest)
            if weights is not None:
                total: Used = defaultdict(fmpq, used)
                for (lag, height), weight in zip(earlier, weights, strict=True):
                    total[lag, None, height] += weight
                    for fact, times in self._unfolded(lag, height, depth)[1].items():
                        total[fact] -= weight * times
                return total
        return None

    def _unfold(self, lag: int, m: int, depth: int) -> tuple[Combination, Used]:
        """Replaces counts by their last-step sums, latest first, down to this many rows back."""
        rest = self._facts.recurrence(lag, m)
        used: Used = {}
        queues: list[deque[Count]] = [deque() for _ in range(depth)]
        # An unlimited vertical run unfolds without end unless its terms cancel.
        farthest = (depth + 2) * self._reach * ((self._family.max_vertical_run or 1) + 1)

        def enqueue(count: Count | None) -> None:
            if count is not None and count[0] < depth and abs(count[2] - m) <= farthest:
                queues[count[0]].append(count)

        for count in list(rest):
            enqueue(count)
        for queue in queues:
            while queue:
                count = queue.popleft()
                if weight := rest[count]:
                    used[count] = used.get(count, fmpq()) + weight
                    fact = self._facts.last_step(*count)
                    self._terms += len(fact)
                    if self._terms > _MOST_TERMS:
                        raise _TooLongError
                    for other, value in fact.items():
                        rest[other] -= weight * value
                        enqueue(other if other != count else None)
        return {count: value for count, value in rest.items() if value}, used


def _solve(columns: list[Combination], goal: Combination) -> list[fmpq] | None:
    symbols = list({symbol: 0 for column in (*columns, goal) for symbol in column})
    entries = [[column.get(symbol, fmpq()) for column in (*columns, goal)] for symbol in symbols]
    reduced, rank = fmpq_mat(entries).rref()
    weights = [fmpq()] * len(columns)
    for row in reduced.tolist()[:rank]:
        pivot = next(at for at, value in enumerate(row) if value)
        if pivot == len(columns):
            return None
        weights[pivot] = row[-1]
    return weights
