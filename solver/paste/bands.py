"""The columns that an equation between cells is about.

An end that the text leaves open is where the equation's leading cell leaves the triangle. Columns
that another case gives outright are left out.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal

from solver.algebra.counted import distribution
from solver.kernel.tally import plain_rows
from solver.model.band import Band, Line
from solver.model.expression import linear
from solver.model.sequence import Sequence
from solver.paste.otherwise import left_over, rest_of_row
from solver.paste.ranges import Ranges, Span
from solver.paste.shape import last_columns, rising_edge, shape_of
from solver.paste.stated_columns import (
    MovingCell,
    alternatives,
    columns_defined,
    gives,
    line_of,
    moving_cells,
    position_of,
    stated_band,
)
from solver.paste.statements import Stated

_FAR = 1_000


Inside = Literal["leading cell", "its row", "all cells"]
"""Which of an equation's cells stay in the triangle at an end that the text leaves open."""


def bands_of(
    item: Stated, stated: list[Stated], subject: Sequence, spans: list[Span], inside: Inside
) -> list[tuple[Band, ...]]:
    """One tuple for each alternative, as in "k = 0 or k = n"."""
    earlier = [other for other in stated[: stated.index(item)] if not other.fills_rows]
    if item.otherwise and item.columns and item.moves and earlier:
        return [(band,) for band in left_over(item, earlier, subject)]
    found = []
    for limits in alternatives(item):
        if stray := {limit.name for limit in limits} - set(item.columns):
            raise item.place.error(f"this has a range for {min(stray)}, and no {min(stray)}")
        stated_bands = (stated_band(item, name, limits) for name in item.columns)
        found.append(
            tuple(_closed(item, band, stated, subject, spans, inside) for band in stated_bands)
        )
        if any(_is_empty(band, spans) for band in found[-1]):
            raise item.place.error("the range stated for this equation is empty")
    if item.otherwise and item.columns and not item.moves:
        return [(band,) for band in rest_of_row(item, stated[: stated.index(item)], found)]
    return found


def with_rows_not_given(
    item: Stated, stated: list[Stated], subject: Sequence, spans: list[Span]
) -> list[Span]:
    """An equation skips the rows of first values only if those give all of their cells."""
    alone = Ranges([item], subject.offset, None).of(item)
    for n in range(alone[0][0], spans[0][0]) if len(subject.columns) == 1 else ():
        left = {k for (k,) in distribution(subject, n, plain_rows())}
        for other in (one for one in stated if one is not item and one.outright):
            if other.otherwise or (other.moves and other.fills_rows and other.cases.high is None):
                # A general formula skips these rows too.
                continue
            left -= {k for k in left if gives(other, n, k)}
        if left and item.columns:
            raise item.place.error(f"T({n},{min(left)}) is not given; give it, or a range of n")
        if left:
            return [starting_at(n, span) for span in alone]
    return spans


def starting_at(n: int, span: Span) -> Span:
    start, stop, stride = span
    return max(start, n + (start - n) % stride), stop, stride


def _is_empty(band: Band, spans: list[Span]) -> bool:
    rows = []
    for start, stop, stride in spans:
        every = range(start, start + _FAR if stop is None else stop + 1, stride)
        rows += [*every[:12], *every[-12:]]
    ends = map(band.ends, rows)
    return all(low is not None and high is not None and low > high for low, high in ends)


def _closed(
    item: Stated,
    band: Band,
    stated: list[Stated],
    subject: Sequence,
    spans: list[Span],
    inside: Inside,
) -> Band:
    if band.low and band.high:
        return band
    name, cells = band.name, moving_cells(item, band.name)
    _, first, last = shape_of(subject)[position_of(item, name)]
    if inside == "leading cell":
        cells = _with_summed_row(item, cells)
    elif item.moves and not item.has_limits:
        # The empty cells before a row's first may be meant too, and so are a margin.
        first = rising_edge(subject, position_of(item, name)) or first
    last = _edge_of_few_rows(last, _rows_of(cells, spans), subject, position_of(item, name))
    whole = _default(Band(name, first, last), _kept_inside(cells, inside))
    if not band.high and _ends_at_fixed_k(whole) and last and last.slope > 0:
        if band.low and band.low >= line_of({}):
            # The edge would cut k >= 0 down to a cell or two.
            return band
        if not band.low and whole.high and whole.high <= line_of({}):
            raise item.place.ambiguous(
                f"{name} <= 0, in the triangle", f"{name} >= 0, past its edge"
            )
    later = [
        starting_at(span[0] + _FAR, span) if span[1] is None and band.low else span
        for span in spans
    ]
    if _is_empty(Band(name, band.low or whole.low, band.high or whole.high), later):
        # The text is about cells outside the triangle. T(0, k+1) still starts at k = 0.
        shifted = cells and cells[0].step > 0 and cells[0].shift.constant > 0
        return band._replace(low=band.low or whole.low) if shifted and not band.high else band
    if cells and not cells[0].row.slope:
        before = [one for one in stated if one.outright and not one.columns]
        if inside == "leading cell":
            before = [one for one in before if not one.moves or one.cases.low is not None]
        # T(0, k) is about more than the one cell of row 0.
        is_apex = whole.low == whole.high and cells[0].row.constant == subject.offset
        if is_apex and first and first.slope < 0 and (band.high or item.otherwise):
            return band
        high = band.high or (None if is_apex else whole.high)
        return Band(name, band.low or _past_given_cells(whole.low, cells[0], before), high)
    given = [edge for other in exceptions_to(item, stated) for edge in _given(other, subject)]
    inner = _default(Band(name, _inside(first, given, 1), _inside(last, given, -1)), cells[:1])
    # Only the leading cell avoids the given columns; its neighbours may stand in them.
    low = max(filter(None, (whole.low, inner.low)), default=None)
    high = min(filter(None, (whole.high, inner.high)), default=None)
    closed = Band(name, band.low or low, band.high or high)
    # In "1 if k = 0; 0 if n = 0", the second case has only cells outside the triangle.
    return closed._replace(high=band.high) if item.outright and _is_empty(closed, spans) else closed


def _ends_at_fixed_k(band: Band) -> bool:
    """As the cells T(n, n+k) of Pascal's triangle have."""
    _, low, high = band
    return bool(low and high and low.slope < 0 and not high.slope)


def _edge_of_few_rows(
    edge: Line | None, rows: list[int], triangle: Sequence, at: int
) -> Line | None:
    """One row, or those before the edge starts, may be shorter or longer than it says."""
    if len(rows) == 1 or (rows and edge and edge.at(rows[-1]) < 0):
        ends = last_columns(triangle, rows[-1])
        return Line(Fraction(), Fraction(ends[at])) if ends else edge
    return edge


def _rows_of(cells: list[MovingCell], spans: list[Span]) -> list[int]:
    """The first and last row of the leading cell, or its one row. Nothing if there is no last."""
    if not cells or spans[-1][1] is None:
        return []
    return sorted({int(cells[0].row.at(n)) for n in (spans[0][0], spans[-1][1])})


def _with_summed_row(item: Stated, cells: list[MovingCell]) -> list[MovingCell]:
    """In Sum_{j=0..k} T(n,j) = T(n-1,k), k may run along all of row n."""
    form = linear(item.cells[0].args[0]) if cells else None
    row = line_of(form) if form and form.keys() <= {"n", ""} else None
    if row and row.slope == cells[0].row.slope and row > cells[0].row:
        return [MovingCell(row, 1, line_of({})), *cells]
    return cells


def exceptions_to(item: Stated, stated: list[Stated]) -> list[Stated]:
    """A rule for a boundary goes with a recurrence. Only a value can go with a closed form."""
    earlier, found = stated[: stated.index(item)], []
    for other in (other for other in stated if other is not item and other.defined_cells):
        # Of two cases that overlap, only the later one gives way, or no one has their cells.
        is_case = item.cases.high is not None or (item.has_limits and other.columns)
        if (other.outright or not item.outright) and (other in earlier or not is_case):
            found.append(other)
    return found


def _kept_inside(cells: list[MovingCell], inside: Inside) -> list[MovingCell]:
    if inside == "leading cell" or not cells:
        return cells[:1]
    lead = cells[0]
    course = lead.row.slope, lead.step, lead.shift.slope
    alike = [cell for cell in cells if (cell.row.slope, cell.step, cell.shift.slope) == course]
    return [cell for cell in alike if inside == "all cells" or cell.row == lead.row]


def _past_given_cells(low: Line | None, cell: MovingCell, others: list[Stated]) -> Line | None:
    """In "T(0,0) = 1, T(0,k) = 0", the row starts after the cell that is given."""
    while low and not cell.shift.slope:
        row, column = cell.row.constant, cell.step * low.constant + cell.shift.constant
        if not any(gives(other, int(row), int(column)) for other in others):
            break
        low = low.moved(1)
    return low


def _default(shape: Band, cells: list[MovingCell]) -> Band:
    """Where these cells, the first of which leads, are in the triangle."""
    if not cells:
        return shape
    lead = cells[0]
    ends = [[end and _solved(end, cell) for cell in cells] for end in (shape.low, shape.high)]
    lows, highs = ends if lead.step > 0 else ends[::-1]
    if lead.step > 0 and not lead.shift.slope and shape.low and not shape.low.slope:
        # T(n, k+1) is not meant at k = -1.
        lows.append(min(shape.low, line_of({})))
    return Band(
        shape.name, max(filter(None, lows), default=None), min(filter(None, highs), default=None)
    )


def _solved(edge: Line, cell: MovingCell) -> Line:
    """The k at which the cell is on this edge."""
    slope = edge.slope * cell.row.slope - cell.shift.slope
    constant = edge.slope * cell.row.constant + edge.constant - cell.shift.constant
    return Line(slope / cell.step, constant / cell.step)


def _inside(end: Line | None, given: list[Line], by: int) -> Line | None:
    while end and end in given:
        end = end.moved(by)
    return end


def _given(item: Stated, subject: Sequence) -> Iterator[Line]:
    """The columns and diagonals that it settles in every row."""
    if item.fills_rows or len(subject.columns) > 1:
        return
    for _, low, high in columns_defined(item):
        if item.cases.period > 1 or (item.cases.low or 0) > subject.offset + 1:
            raise item.place.error(
                "this is for some rows only; give the other cases their range of k"
            )
        if low and low == high:
            yield low
        elif high and not low and not high.slope:
            yield from (high.moved(-k) for k in range(10))
        elif low and not high and low.slope:
            yield from (low.moved(k) for k in range(10))
