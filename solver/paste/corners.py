"""The first rows of a triangle, where its columns and diagonals meet and its edges bend."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from solver.model.band import COLUMNS, Band, Line
from solver.model.expression import Equation, Expr, linear, variable
from solver.model.sequence import Sequence
from solver.paste.bands import exceptions_to, starting_at
from solver.paste.conditions import between
from solver.paste.ranges import Span
from solver.paste.shape import last_columns, row_ends, shape_of
from solver.paste.stated_columns import MovingCell, gives, line_of, moving_cells
from solver.paste.statements import Condition, Stated

_FIRST_ROWS, _FARTHEST, _LATEST = 6, 200, 1_000
_N, _K = variable("n"), COLUMNS[0]
_CELL = Expr("cell", (_N, variable(_K)), "T")


def past_shared_corner(
    item: Stated, stated: list[Stated], spans: list[Span], triangle: Sequence
) -> list[Span]:
    """T(n,0) = 0 and T(n,n) = 1 cannot both be meant at n = 0."""
    if item.fills_rows or not item.outright or item.cases.low is not None or triangle.columns[1:]:
        return spans
    n, others = spans[0][0], [one for one in stated if one is not item and one.outright]
    own = [k for k in range(-abs(n) - _FIRST_ROWS, abs(n) + _FIRST_ROWS) if gives(item, n, k)]
    lines = [other for other in others if not other.fills_rows]
    if len(own) == 1 and any(gives(other, n, own[0]) for other in lines):
        return [starting_at(n + 1, span) for span in spans]
    return spans


def as_rows(condition: Condition, item: Stated, triangle: Sequence) -> Condition:
    """n + k > 0 says which row is the first. It asks for no columns that the triangle lacks."""
    limits, tokens = (
        [limit for choice in condition.limits for limit in choice],
        condition.clause.tokens,
    )
    low, edge = next((limit.low for limit in limits if limit.low), None), shape_of(triangle)[0].low
    is_sum = all(token.value != "-" for token in tokens)
    if not (condition.cases and is_sum and low and edge and low.slope < 0):
        return condition
    left_out = {n for n, k in row_ends(triangle) if k < low.at(n)}
    kept = {n for n, k in row_ends(triangle) if k >= low.at(n)}
    cases = condition.cases.meet(between(min(kept, default=None), None))
    shifted = not _leads_plainly(item)
    if edge.slope < 0:
        return condition if shifted else condition._replace(cases=cases)
    if shifted or triangle.columns[1:] or limits[1:] or not kept or left_out & kept:
        raise tokens[0].error("write this as a range of n and one of k")
    return Condition(condition.clause, cases)


def _leads_plainly(item: Stated) -> bool:
    """Its leading cell is T(n, k)."""
    return moving_cells(item, _K)[:1] == [MovingCell(line_of({"n": Fraction(1)}), 1, line_of({}))]


def cut_at_edges(equation: Equation, item: Stated, triangle: Sequence) -> Equation:
    """With the triangle's edge for a limit, such as k < 2n, that lies ever farther past it."""
    if triangle.columns[1:] or not _leads_plainly(item):
        return equation
    (name, low, high), (_, first, last) = equation.bands[0], shape_of(triangle)[0]
    if low and high and first and last:
        low, high = (
            first if low.slope < first.slope else low,
            last if high.slope > last.slope else high,
        )
    return equation._replace(bands=(Band(name, low, high),))


def fitted_to_first_rows(
    equations: list[Equation], item: Stated, earlier: list[Stated], triangle: Sequence
) -> list[Equation]:
    """For "otherwise": in the first rows, just the cells that the cases before it have left."""
    if item.cells[:1] != (_CELL,) or len(item.conditions) > 1:
        return equations
    for case in earlier:
        rows = [index.shift for index in case.indices] if not case.moves else [case.cases.high or 0]
        in_part = not case.columns or case.has_limits
        if in_part and max(rows, default=0) >= triangle.offset + _FIRST_ROWS:
            problem = f'it is not clear which cells this "{item.otherwise}" is for; state its range'
            raise item.place.error(problem)
    if any(case.moves and case.cells and case.cells[0].args[0] != _N for case in earlier):
        return equations
    kept = [_inside(equation, triangle) for equation in equations]
    for n, low, high in _first_rows(triangle):
        for k in range(low, high + 1):
            if not any(gives(case, n, k) for case in earlier):
                taken = {one[:2] for one in kept if covers(one, n, k)}
                sides = dict.fromkeys(one[:2] for one in equations if one[:2] not in taken)
                kept += [_at(Equation(left, right), n, k) for left, right in sides]
    return kept


def cells_left_out(
    widest: list[Equation], item: Stated, stated: list[Stated], triangle: Sequence
) -> list[Equation]:
    """Those that its conditions allow and no statement has, as k <= n - 1 leaves out T(0,0)."""
    if item.defined_cells[:1] != (_CELL,):
        return []
    others, found = exceptions_to(item, stated), []
    for n, low, high in _first_rows(triangle):
        for k in range(low, high + 1):
            taken = any(covers(one, n, k) for one in widest) or any(gives(o, n, k) for o in others)
            if gives(item, n, k) and not taken:
                found += [_at(equation, n, k) for equation in widest if equation.covers(n)]
    return found


def is_plain(item: Stated) -> bool:
    """Its left side is a cell whose row is n or fixed, and whose column is k or has no k."""
    cell = item.sides[0]
    if cell not in item.cells:
        return False
    row, column = cell.args
    return (row == _N or not item.moves) and (column == variable(_K) or not item.columns)


def cells_lost(
    item: Stated, own: list[Equation], claimed: set[tuple[int, ...]], triangle: Sequence
) -> list[Equation]:
    """The cells of the first rows that it gives a value, and that no equation is about."""
    found = []
    for n, low, high in _first_rows(triangle):
        exist = all(index.slope * n + index.shift >= index.offset for index in item.indices)
        for k in range(low, high + 1) if exist else ():
            if (n, k) not in claimed and gives(item, n, k):
                singles = (_at(equation, n, k) for equation in own)
                found += [one if item.columns else one._replace(bands=()) for one in singles]
    return found


def within_triangle(equation: Equation, cells: list[Expr], triangle: Sequence) -> list[Equation]:
    """Without the first cells of a column, diagonal or band that enters the triangle later."""
    rows = range(equation.start, equation.start + _FARTHEST, equation.stride)
    if not equation.bands:
        starts = (_first_inside(cell, rows, triangle) for cell in cells)
        start = max(filter(None, starts), default=equation.start)
        return [equation._replace(start=start)] if equation.covers(start) else []
    if cells[:1] != [_CELL] or equation.stop is not None:
        return [equation]
    singles: list[Equation] = []
    for n in rows:
        low, high = equation.bands[0].ends(n)
        if low is None or high is None or len(singles) > _FIRST_ROWS**2:
            break
        if low <= high and is_inside(triangle, n, [low]) and is_inside(triangle, n, [high]):
            return [*singles, equation._replace(start=n)]
        singles += [
            _at(equation, n, k) for k in range(low, high + 1) if is_inside(triangle, n, [k])
        ]
    return [equation]


def from_first_cell(equation: Equation) -> Equation:
    """The same claim. A check counts its rows from the start, so that skips many empty ones."""
    if equation.stop is not None:
        return equation
    for n in range(equation.start, _LATEST, equation.stride):
        ends = (band.ends(n) for band in equation.bands)
        if all(low is None or high is None or low <= high for low, high in ends):
            return equation._replace(start=n) if n > equation.start + _FIRST_ROWS else equation
    return equation


def _first_inside(cell: Expr, rows: range, triangle: Sequence) -> int | None:
    """For a cell of row n on a column or a diagonal."""
    forms = [linear(index) for index in cell.args[1:]]
    lines = [line_of(form) for form in forms if form is not None and form.keys() <= {"n", ""}]
    if cell.args[0] != _N or len(lines) < len(forms):
        return None
    return next((n for n in rows if is_inside(triangle, n, [line.at(n) for line in lines])), None)


def is_inside(triangle: Sequence, n: int, columns: Iterable[int | Fraction]) -> bool:
    if n < triangle.offset:
        return False
    last = last_columns(triangle, n)
    for at, (k, band) in enumerate(zip(columns, shape_of(triangle), strict=True)):
        low, high = band.ends(n)
        high = last[at] if last else high
        if (low is not None and k < low) or (high is not None and k > high):
            return False
    return True


def _first_rows(triangle: Sequence) -> Iterator[tuple[int, int, int]]:
    """Each with its first and last cell, whether that has paths or is inside the shape."""
    ends, shape = list(row_ends(triangle)), shape_of(triangle)[0]
    for n in range(triangle.offset, triangle.offset + _FIRST_ROWS):
        low, high = shape.ends(n)
        inside = [low, high] if low is not None and high is not None and low <= high else []
        if columns := [*inside, *(k for row, k in ends if row == n)]:
            yield n, min(columns), max(columns)


def _inside(equation: Equation, triangle: Sequence) -> Equation:
    """From the first n after which its columns are all in the triangle."""
    (band,), start = equation.bands, equation.start
    for n, first, last in _first_rows(triangle):
        low, high = band.ends(n)
        if low is not None and high is not None and low <= high and (low < first or high > last):
            start = max(start, n + 1)
    if start >= triangle.offset + _FIRST_ROWS:
        return equation
    return equation._replace(start=starting_at(start, equation[2:5])[0])


def covers(equation: Equation, n: int, k: int = 0) -> bool:
    low, high = equation.bands[0].ends(n) if equation.bands else (None, None)
    return equation.covers(n) and (low is None or low <= k) and (high is None or k <= high)


def _at(equation: Equation, n: int, k: int) -> Equation:
    column = Line(Fraction(), Fraction(k))
    return Equation(equation.left, equation.right, n, n, 1, (Band(_K, column, column),))
