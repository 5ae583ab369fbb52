"""The columns that a triangle's rows fill, which a formula with no range for k is meant for.

The shape is read off the first rows. It decides only what is claimed, and the canonical text states
it, so a wrong shape cannot make a false statement pass.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import comb

from solver.algebra.counted import distribution
from solver.kernel.tally import plain_rows
from solver.model.band import COLUMNS, Band, Line
from solver.model.errors import OutOfReachError
from solver.model.sequence import Sequence

_ROWS, _EXCEPTIONAL_ROWS, _WIDEST = 15, 3, 80


@lru_cache(maxsize=64)
def shape_of(triangle: Sequence) -> tuple[Band, ...]:
    first, rows = max(triangle.offset, triangle.first_counted), plain_rows()
    count = _ROWS if len(triangle.columns) == 1 else _ROWS * 2 // 3
    indices = [n for n in range(first, first + count) if triangle.length.at(n) <= _WIDEST]
    table = {n: row for n in reversed(indices) if (row := distribution(triangle, n, rows))}
    if len(table) < 2 * _EXCEPTIONAL_ROWS:
        raise OutOfReachError("the shape of the triangle is not clear; give both ends of k's range")
    bands = []
    for column, name in enumerate(COLUMNS[: len(triangle.columns)]):
        lows = {n: min(cell[column] for cell in row) for n, row in table.items()}
        highs = {n: max(cell[column] for cell in row) for n, row in table.items()}
        low: Line | None = Line(Fraction(), Fraction(min(lows.values())))
        if lows[max(lows)] < min(lows[min(lows)], 0):
            mirrored = _upper_edge({n: -k for n, k in lows.items()})
            low = mirrored and Line(-mirrored.slope, -mirrored.constant)
        bands.append(Band(name, low, _upper_edge(highs)))
    return tuple(bands)


def outer_band(triangle: Sequence) -> Band:
    """Lines that no row passes, the first rows included, for a sum along a whole row."""
    if listing := triangle.listing:
        # The rows may yet be cut in another way, and cells past a row's end are 0.
        low = Line(Fraction(), Fraction(min(listing.first_column, 0)))
        return Band(COLUMNS[0], low, Line(Fraction(3), Fraction(3)))
    name, left, right = shape_of(triangle)[0]
    cells = list(first_cells(triangle))
    if left and (left.slope or left.constant < 0 or any(k < 0 for _, k in cells)):
        left = Line(
            left.slope, left.constant + min([Fraction(), *(k - left.at(n) for n, k in cells)])
        )
    elif left:
        left = Line(Fraction(), Fraction())
    if right:
        right = Line(
            right.slope, right.constant + max([Fraction(), *(k - right.at(n) for n, k in cells)])
        )
    return Band(name, left, right)


def first_cells(triangle: Sequence) -> Iterator[tuple[int, int]]:
    """Those with paths, in the first rows of a triangle with one statistic."""
    rows = plain_rows()
    for n in range(triangle.offset, triangle.first_counted + _EXCEPTIONAL_ROWS + 3):
        yield from ((n, k) for (k,) in distribution(triangle, n, rows))


def are_binomials(triangle: Sequence) -> bool:
    """Then it makes no difference whether C(n, k) is a cell."""
    rows = plain_rows()
    return triangle.offset >= 0 and all(
        distribution(triangle, n, rows) == {(k,): comb(n, k) for k in range(n + 1)}
        for n in range(triangle.offset, triangle.offset + 2 * _EXCEPTIONAL_ROWS)
    )


def _upper_edge(ends: dict[int, int]) -> Line | None:
    """The line whose floor the later rows end at, or else the simplest that stays close above."""
    later = sorted(ends.items())[_EXCEPTIONAL_ROWS:]
    (first, low), (last, high) = later[0], later[-1]
    fits = []
    for denominator in range(1, 7):
        middle = (high - low) * denominator // (last - first)
        for slope in (Fraction(middle, denominator), Fraction(middle + 1, denominator)):
            gaps = [k - slope * n for n, k in later]
            fits.append((max(max(gaps) - min(gaps), Fraction(99, 100)), Line(slope, max(gaps))))
    spread, line = min(fits, key=lambda fit: fit[0])
    return line if spread <= 2 else None
