"""Gaussian elimination over any exact field."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from heapq import heapify, heappop, heappush
from typing import Any, Protocol, Self, TypeVar


class Scalar(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def inverse(self) -> Self: ...


S = TypeVar("S", bound=Scalar)
N = TypeVar("N", bound=Hashable)


def eliminate(
    rows: dict[N, dict[N, S]], one: S, costly: Callable[[S], bool] = lambda _: False
) -> Iterator[tuple[N, S, dict[N, S]]]:
    """Gaussian elimination on "unknown = row", cheapest first. Names without a row stay,
    and so do the rows that have a costly coefficient.

    Yields each unknown, its pivot, and its value in terms of those not yet eliminated.
    """
    users: dict[N, dict[N, None]] = defaultdict(dict)
    for name, row in rows.items():
        for other in row:
            users[other][name] = None

    def cost(name: N) -> tuple[bool, int]:
        return any(map(costly, rows[name].values())), len(rows[name]) * len(users[name])

    queue: list[tuple[tuple[bool, int], int, Any]] = [(cost(n), i, n) for i, n in enumerate(rows)]
    heapify(queue)
    while queue:
        estimate, serial, name = heappop(queue)
        if cost(name) > estimate:
            heappush(queue, (cost(name), serial, name))
            continue
        if estimate[0]:
            return
        row, pivot = rows.pop(name), one
        if name in row:
            pivot = one - row.pop(name)
            scale = pivot.inverse()
            row = {other: weight * scale for other, weight in row.items()}
        for user in (user for user in users.pop(name) if user in rows):
            weight = rows[user].pop(name)
            for other, value in row.items():
                term = weight * value
                rows[user][other] = rows[user][other] + term if other in rows[user] else term
                users[other][user] = None
        for other in row:
            users[other].pop(name, None)
        yield name, pivot, row


def solve_dense(matrix: list[list[S]], one: S) -> list[S]:
    """Solves [A | b] when no leading minor of A is zero, by Bareiss's method.

    It inverts only minors. Inverting their quotients, as `eliminate` does, is far dearer in an
    algebraic extension.
    """
    size, scale = len(matrix), one
    for k, pivot in enumerate(matrix):
        for row in (row for row in matrix if row is not pivot):
            for j in range(k + 1, size + 1):
                row[j] = (row[j] * pivot[k] - row[k] * pivot[j]) * scale
        scale = pivot[k].inverse()
    return [row[size] * scale for row in matrix]
