"""The columns that a triangle's rows fill, which a formula with no range for k is meant for.

The shape is read off the first rows. It decides only what is claimed, and the canonical text states
it, so a wrong shape cannot make a false statement pass.
"""

from fractions import Fraction
from functools import lru_cache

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


def outer_edge(triangle: Sequence) -> Line | None:
    """A line that no row passes, the first rows included, for a sum along a whole row."""
    if triangle.listing:
        # The rows may yet be cut in another way, and cells past a row's end are 0.
        return Line(Fraction(3), Fraction(3))
    if (edge := shape_of(triangle)[0].high) is None:
        return None
    rows, first = (
        plain_rows(),
        range(triangle.offset, triangle.first_counted + _EXCEPTIONAL_ROWS + 3),
    )
    gaps = [k - edge.at(n) for n in first for (k,) in distribution(triangle, n, rows)]
    return Line(edge.slope, edge.constant + max(Fraction(), *gaps))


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
