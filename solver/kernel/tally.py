"""Counting with no solver, by running the machine column by column."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import count

from solver.algebra.counted import Rows
from solver.kernel.machine import START, Node, State, moves
from solver.model.family import Family
from solver.model.verdict import Row


def plain_rows() -> Rows:
    return Rows(_each_row)


def _each_row(family: Family) -> Iterator[Row]:
    ahead: dict[int, dict[Node, int]] = defaultdict(lambda: defaultdict(int))
    ahead[0][START, 0] = 1
    options = cache(lambda state, height: list(moves(family, state, height)))
    for x in count():
        column = ahead[x]
        row: Row = defaultdict(int)
        queue = [(_run_order(*node), serial, node) for serial, node in enumerate(column)]
        heapify(queue)
        while queue:
            _, _, (state, height) = heappop(queue)
            paths = column[state, height]
            row[height] += paths
            for move, after in options(state, height):
                node = after, height + move.dy
                if move.dx == 0 and node not in column:
                    heappush(queue, (_run_order(*node), len(column), node))
                ahead[x + move.dx][node] += paths * move.colours
        del ahead[x]
        yield dict(sorted(row.items()))


def _run_order(state: State, height: int) -> tuple[bool, int]:
    """A run never turns back, so this order completes each node before it is extended."""
    run = state[2]
    return run != 0, height if run > 0 else -height
