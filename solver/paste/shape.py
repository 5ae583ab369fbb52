"""The lines that a triangle's cells lie between.

The least and greatest value of a statistic in each row are found by running the family's machine
with extremes in place of counts. On a finite machine each is, from some row on, a linear function
plus a periodic one. The machine is run far past the depth at which it has met all its states and
heights, and an edge has the slope with which the later half of those rows repeats.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import comb
from operator import add
from typing import NamedTuple

from solver.algebra.counted import distribution
from solver.kernel.counter import CounterMachine, raw_machine
from solver.kernel.tally import amounts, plain_rows
from solver.model.band import COLUMNS, Band, Line
from solver.model.errors import OutOfReachError
from solver.model.limits import STATES
from solver.model.sequence import Sequence
from solver.model.statistic import Values

_FEWEST_ROWS, _EXCEPTIONAL_ROWS = 24, 3
_WIDTH_PER_DEPTH, _WIDEST = 8, 1_000
_UNCLEAR = "the shape of the triangle is not clear; give both ends of k's range"


class _Extremes(NamedTuple):
    """An amount for `kernel.tally`: the least and greatest value of each statistic."""

    lows: Values
    highs: Values

    def marked(self, marks: Values) -> "_Extremes":
        return _Extremes(tuple(map(add, self.lows, marks)), tuple(map(add, self.highs, marks)))

    def __mul__(self, _: object) -> "_Extremes":
        return self

    def __add__(self, other: object) -> "_Extremes":
        if not isinstance(other, _Extremes):
            return self
        lows, highs = map(min, self.lows, other.lows), map(max, self.highs, other.highs)
        return _Extremes(tuple(lows), tuple(highs))

    def __radd__(self, other: object) -> "_Extremes":
        return self + other


@lru_cache(maxsize=64)
def shape_of(triangle: Sequence) -> tuple[Band, ...]:
    """The first few rows may pass its upper edges, as T(0,0) passes k <= n - 1."""
    table, bands = _extremes(triangle), []
    for column, name in enumerate(COLUMNS[: len(triangle.columns)]):
        lows = {n: row.lows[column] for n, row in table.items()}
        highs = {n: row.highs[column] for n, row in table.items()}
        low: Line | None = Line(Fraction(), Fraction(min(lows.values())))
        earlier = [k for n, k in lows.items() if n <= max(lows) // 2]
        if min(lows.values()) < min([0, *earlier]):
            mirrored = _upper_edge({n: -k for n, k in lows.items()})
            low = mirrored and Line(-mirrored.slope, -mirrored.constant)
        bands.append(Band(name, low, _upper_edge(highs)))
    return tuple(bands)


def rising_edge(triangle: Sequence, column: int) -> Line | None:
    """A line that rises and that no row starts before, where the rows start ever later."""
    lows = {n: row.lows[column] for n, row in _extremes(triangle).items()}
    mirrored = _upper_edge({n: -k for n, k in lows.items()})
    if mirrored is None or mirrored.slope >= 0:
        return None
    return Line(-mirrored.slope, min(k + mirrored.slope * n for n, k in lows.items()))


def outer_band(triangle: Sequence) -> Band:
    """Lines that no row passes, the first rows included, for a sum along a whole row."""
    if listing := triangle.listing:
        # The rows may yet be cut in another way, and cells past a row's end are 0.
        low = Line(Fraction(), Fraction(min(listing.first_column, 0)))
        return Band(COLUMNS[0], low, Line(Fraction(3), Fraction(3)))
    name, left, right = shape_of(triangle)[0]
    ends = list(row_ends(triangle))
    if left and (left.slope or left.constant < 0):
        left = left._replace(constant=min(k - left.slope * n for n, k in ends))
    elif left:
        left = Line(Fraction(), Fraction())
    if right:
        right = right._replace(constant=max(k - right.slope * n for n, k in ends))
    return Band(name, left, right)


def row_ends(triangle: Sequence) -> Iterator[tuple[int, int]]:
    """The first and last cell with paths, by the first statistic, in each row that is looked at."""
    for n, row in _extremes(triangle).items():
        yield from ((n, row.lows[0]), (n, row.highs[0]))


def last_columns(triangle: Sequence, n: int) -> Values | None:
    """The greatest values in the rows up to n. None for a row that is not looked at."""
    table = _extremes(triangle)
    highs = [row.highs for earlier, row in table.items() if earlier <= n]
    return tuple(map(max, zip(*highs, strict=True))) if highs and n <= max(table) else None


def are_binomials(triangle: Sequence) -> bool:
    """Then it makes no difference whether C(n, k) is a cell."""
    rows = plain_rows()
    return triangle.offset >= 0 and all(
        distribution(triangle, n, rows) == {(k,): comb(n, k) for k in range(n + 1)}
        for n in range(triangle.offset, triangle.offset + 2 * _EXCEPTIONAL_ROWS)
    )


@lru_cache(maxsize=64)
def _extremes(triangle: Sequence) -> dict[int, _Extremes]:
    """By n, for the rows that have paths."""
    family, statistics, end = triangle.family, triangle.statistics, triangle.end_height
    first = triangle.first_counted
    depth = _depth(raw_machine(family.confined(_FEWEST_ROWS, end), statistics))
    last = triangle.length.at(first + _FEWEST_ROWS) + _WIDTH_PER_DEPTH * depth
    if last > _WIDEST:
        raise OutOfReachError(_UNCLEAR)
    family, none = family.confined(last, end), (0,) * len(statistics)
    found = amounts(raw_machine(family, statistics), _Extremes(none, none), family, last, end)
    by_width = dict(enumerate(found))
    table = {n: row for n in range(first, last) if (row := by_width.get(triangle.length.at(n)))}
    if len(table) < 2 * _EXCEPTIONAL_ROWS:
        raise OutOfReachError(_UNCLEAR)
    return table


def _depth(machine: CounterMachine) -> int:
    """The width by which a run can have reached any state and class of heights."""
    if machine.obstacle:
        return machine.zone.high - machine.zone.low
    pending = [(machine.start, machine.start_height)]
    reached = {pending[0]: 0}
    for state, height in pending:
        if len(reached) > STATES:
            raise OutOfReachError(_UNCLEAR)
        for edge in machine.edges(state, height):
            for node in ((edge.target, h) for h in machine.zone.after(height, edge.rise)):
                if node not in reached:
                    reached[node] = reached[state, height] + edge.width
                    pending.append(node)
    return max(reached.values())


def _upper_edge(ends: dict[int, int]) -> Line | None:
    """The lowest line with the final slope, if there is one, that only the first rows pass."""
    rows = sorted(ends)
    late = rows[len(rows) // 2 :]
    for period in range(1, len(late) // 2 + 1):
        pairs = zip(late, late[period:], strict=False)
        (across, up), *others = {(after - n, ends[after] - ends[n]) for n, after in pairs}
        if not others:
            slope = Fraction(up, across)
            return Line(slope, max(ends[n] - slope * n for n in rows[_EXCEPTIONAL_ROWS:]))
    return None
