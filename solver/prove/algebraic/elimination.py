"""Linear equations "unknown = sum of weight * unknown" over a field of series.

Rows are eliminated one at a time, sparsest first (Markowitz's rule). In a field of high degree, the
few rows with algebraic weights are left to the end, and solved together by Bareiss's method.
"""

from collections import defaultdict
from collections.abc import Hashable
from heapq import heapify, heappop, heappush
from typing import TypeVar

from solver.algebra.field import Element, Field

N = TypeVar("N", bound=Hashable)
Rows = dict[N, dict[N, Element]]
"""A name that has no row stands for 1."""
_LOW_DEGREE = 6


def eliminate(rows: Rows[N], field: Field, kept: N | None = None) -> Rows[N]:
    """Removes every row but `kept` and those whose weights are dear to divide by.

    Returns the removed rows in order, each in terms of the unknowns that were left then.
    """
    users: dict[N, dict[N, None]] = defaultdict(dict)
    for name, row in rows.items():
        for other in row:
            users[other][name] = None

    def cost(name: N) -> int:
        return len(rows[name]) * len(users[name])

    def is_cheap(name: N) -> bool:
        return field.degree <= _LOW_DEGREE or all(weight.rational for weight in rows[name].values())

    cheap = (name for name in rows if name != kept and is_cheap(name))
    queue = [(cost(name), serial, name) for serial, name in enumerate(cheap)]
    heapify(queue)
    removed: Rows[N] = {}
    while queue:
        estimate, serial, name = heappop(queue)
        if cost(name) > estimate:
            heappush(queue, (cost(name), serial, name))
            continue
        row = rows.pop(name)
        if name in row:
            scale = (field.one - row.pop(name)).inverse()
            row = {other: weight * scale for other, weight in row.items()}
        for user in (user for user in users.pop(name) if user in rows):
            weight = rows[user].pop(name)
            for other, value in row.items():
                before = rows[user].get(other, field.zero)
                rows[user][other] = field.dot([(before, field.one), (weight, value)])
                users[other][user] = None
        for other in row:
            users[other].pop(name, None)
        removed[name] = row
    return removed


def solve_rows(rows: Rows[N], field: Field, unit: N) -> dict[N, Element]:
    """The value of every unknown. `unit` is the name without a row."""
    removed = eliminate(rows, field)
    matrix = []
    for name, row in rows.items():
        left = [(field.one if o == name else field.zero) - row.get(o, field.zero) for o in rows]
        matrix.append([*left, row.get(unit, field.zero)])
    values = {unit: field.one} | dict(zip(rows, _solve_dense(matrix, field), strict=True))
    for name, row in reversed(removed.items()):
        values[name] = field.dot((weight, values[other]) for other, weight in row.items())
    del values[unit]
    return values


def _solve_dense(matrix: list[list[Element]], field: Field) -> list[Element]:
    """Solves [A | b] when no leading minor of A is zero.

    It inverts only minors. Inverting their quotients, as `eliminate` does, is far dearer in an
    algebraic extension.
    """
    size, scales = len(matrix), [field.one]
    for k, pivot in enumerate(matrix):
        for row in matrix[k + 1 :]:
            for j in range(k + 1, size + 1):
                row[j] = field.dot([(row[j], pivot[k]), (-row[k], pivot[j])]) * scales[-1]
        scales.append(pivot[k].inverse())
    values: dict[int, Element] = {size: -field.one}
    for k in reversed(range(size)):
        values[k] = -field.dot((matrix[k][j], value) for j, value in values.items()) * scales[k + 1]
    return [values[k] for k in range(size)]
