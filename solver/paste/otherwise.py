"""The columns that the cases before an "otherwise" have left to it."""

from fractions import Fraction
from itertools import groupby, product
from math import lcm

from solver.model.band import Band, Line
from solver.model.expression import affine, number, variable
from solver.model.sequence import Sequence
from solver.paste.shape import row_ends, shape_of
from solver.paste.stated_columns import MovingCell, columns_defined, gives, line_of, moving_cells
from solver.paste.statements import Stated

_FAR = 1_000


def left_over(item: Stated, earlier: list[Stated], subject: Sequence) -> list[Band]:
    name, first, last = shape_of(subject)[0]
    plain = [MovingCell(line_of({"n": Fraction(1)}), 1, line_of({}))]
    unclear = item.place.error(
        f'it is not clear which cells this "{item.otherwise}" is for; state them'
    )
    covered = [band for other in earlier for band in columns_defined(other)]
    in_all_rows = all(
        one.cases.period == 1 and (one.cases.low or 0) <= subject.offset + 1 for one in earlier
    )
    if len(item.columns) > 1 or len(item.conditions) > 1 or not in_all_rows or not covered:
        raise unclear
    if any(moving_cells(one, name)[:1] != plain for one in (item, *earlier) if one.columns):
        raise unclear
    if len(covered) == 1:
        _, low, high = covered[0]
        outside = [Band(name, None, _past(low, -1))] if low else []
        outside += [Band(name, _past(high, 1), None)] if high else []
        inside = [Band(name, band.low or first, band.high or last) for band in outside]
        inside = [b for b in inside if not (b.low and b.high and b.low > b.high)]
        # After k < 2n, a value other than 0 may be meant for T(0,0) alone.
        if not inside and item.sides[-1] != number(0) and _has_paths(outside, subject):
            raise unclear
        return inside or outside
    while covered and first and last:
        left = [b for b in covered if b.high and (b.low is None or b.low <= first)]
        right = [b for b in covered if b.low and (b.high is None or b.high >= last)]
        if not left and not right:
            break
        first = max([first, *(_past(b.high, 1) for b in left if b.high)])
        last = min([last, *(_past(b.low, -1) for b in right if b.low)])
        covered = [band for band in covered if band not in left + right]
    if covered or (first and last and first > last):
        raise unclear
    return [Band(name, first, last)]


def _has_paths(bands: list[Band], triangle: Sequence) -> bool:
    for (n, k), band in product(row_ends(triangle), bands):
        low, high = band.ends(n)
        if (low is None or low <= k) and (high is None or k <= high):
            return True
    return False


def rest_of_row(item: Stated, earlier: list[Stated], whole: list[tuple[Band, ...]]) -> list[Band]:
    """For "T(3,k) = 2 if k = 1, 0 otherwise"."""
    (band, *others), cell = whole[0], item.cells[0]
    row, (low, high) = affine(cell.args[0], ""), band.ends(0)
    if others or whole[1:] or row is None or cell.args[1] != variable(band.name):
        raise item.place.error(
            f'it is not clear which cells this "{item.otherwise}" is for; state them'
        )
    columns, runs = range(-_FAR if low is None else low, (_FAR if high is None else high) + 1), []
    for taken, run in groupby(columns, lambda k: any(gives(case, row[1], k) for case in earlier)):
        first, *_, last = (Line(Fraction(), Fraction(k)) for k in 2 * [*run])
        if not taken:
            start = first if first.constant > columns[0] else band.low
            runs.append(Band(band.name, start, last if last.constant < columns[-1] else band.high))
    if not runs:
        raise item.place.error("the range stated for this equation is empty")
    return runs


def _past(end: Line, side: int) -> Line:
    """The edge of the whole numbers beyond it."""
    step = Fraction(side, lcm(end.slope.denominator, end.constant.denominator))
    return Line(end.slope, end.constant + step)
