"""Finds the linear combinations that prove a two-variable recurrence by induction on n."""

from collections import defaultdict
from functools import cache
from heapq import heappop, heappush
from typing import Any

from flint import fmpq, fmpq_mat

from solver.kernel.machine import State
from solver.kernel.unfolding.check import Combination, Count, Facts, GeneralRules
from solver.model.claim import Recurrence
from solver.model.errors import RejectedError
from solver.model.position import Zone

Used = dict[tuple[int, State | None, int], fmpq]
"""The weight of each fact: a last-step equation, or with no state, an earlier recurrence."""

_EXTRA_DEPTH = 6


def find_induction(recurrence: Recurrence) -> dict[str, Any] | None:
    rules = GeneralRules(recurrence)
    for multiple in (1, 2):
        try:
            if found := _Search(Facts(rules, multiple)).all_cases():
                return {"method": "unfolding", "multiple": multiple, **found}
        except RejectedError:
            return None
    return None


class _Search:
    def __init__(self, facts: Facts) -> None:
        self._facts, self._rules = facts, facts.rules
        self._family = facts.rules.recurrence.family
        self._reach = max(self._family.reach, self._rules.reach, 1)
        self._unfolded = cache(self._unfold)

    def all_cases(self) -> dict[str, Any] | None:
        zone, margin = self._facts.zone, self._reach
        cases: dict[str, list[Any]] = {}
        for _ in range(8):
            outer, clear = Zone(zone.low - margin, zone.high + margin, zone.period), True
            for m in filter(self._family.in_region, outer.classes()):
                if str(m) not in cases:
                    if (used := self._case(m)) is None:
                        return None
                    cases[str(m)] = [
                        [str(weight), *fact] for fact, weight in used.items() if weight
                    ]
                if side := outer.side(m):
                    heights = (fact[-1] - side * self._reach for fact in cases[str(m)])
                    clear = clear and all(zone.side(height) == side for height in heights)
            if clear:
                return {"margin": margin, "cases": cases}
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
        queue: list[tuple[tuple[int, bool, int], str, Count]] = []
        # An unlimited vertical run unfolds without end unless its terms cancel.
        farthest = (depth + 2) * self._reach * ((self._family.max_vertical_run or 1) + 1)

        def enqueue(count: Count | None) -> None:
            if count is not None and count[0] < depth and abs(count[2] - m) <= farthest:
                run = count[1][2]
                order = count[0], run == 0, -count[2] if run > 0 else count[2]
                heappush(queue, (order, repr(count), count))

        for count in list(rest):
            enqueue(count)
        while queue:
            count = heappop(queue)[2]
            if weight := rest[count]:
                used[count] = used.get(count, fmpq()) + weight
                for other, value in self._facts.last_step(*count).items():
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
