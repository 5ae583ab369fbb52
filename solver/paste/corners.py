"""The first rows of a triangle, where its columns and diagonals meet and its edges bend."""

from collections.abc import Iterator
from fractions import Fraction

from solver.model.band import COLUMNS, Band, Line
from solver.model.expression import Equation, Expr, variable
from solver.model.sequence import Sequence
from solver.paste.bands import gives, starting_at
from solver.paste.ranges import Span
from solver.paste.shape import row_ends, shape_of
from solver.paste.statements import Stated

_FIRST_ROWS = 6
_N, _K = variable("n"), COLUMNS[0]
_CELL = Expr("cell", (_N, variable(_K)), "T")


def split_boundaries(item: Stated) -> list[list[Expr]]:
    """T(n,0) = T(0,k) = 1 is two statements, each with its own variable."""
    *cells, value = item.sides
    variables = {(cell.mentions("n"), cell.mentions(_K)) for cell in cells}
    if item.outright and len(variables) > 1 and all(cell in item.cells for cell in cells):
        return [[cell, value] for cell in cells]
    return [item.sides]


def past_shared_corner(item: Stated, stated: list[Stated], spans: list[Span]) -> list[Span]:
    """T(n,0) = 0 and T(n,n) = 1 cannot both be meant at n = 0."""
    if item.fills_rows or not item.outright or item.cases.low is not None or item.otherwise:
        return spans
    n, others = spans[0][0], [one for one in stated if one is not item and one.outright]
    own = [k for k in range(-abs(n) - _FIRST_ROWS, abs(n) + _FIRST_ROWS) if gives(item, n, k)]
    lines = [other for other in others if not other.fills_rows]
    if len(own) == 1 and any(gives(other, n, own[0]) for other in lines):
        return [starting_at(n + 1, span) for span in spans]
    return spans


def fitted_to_first_rows(
    equations: list[Equation], item: Stated, earlier: list[Stated], triangle: Sequence
) -> list[Equation]:
    """For "otherwise": in the first rows, just the cells that the cases before it have left."""
    if item.cells[:1] != (_CELL,) or len(item.conditions) > 1:
        return equations
    for case in earlier:
        rows = [index.shift for index in case.indices] if not case.moves else [case.cases.high or 0]
        in_part = not case.columns or any(condition.limits for condition in case.conditions)
        if in_part and max(rows, default=0) >= triangle.offset + _FIRST_ROWS:
            problem = f'it is not clear which cells this "{item.otherwise}" is for; state its range'
            raise item.clause.tokens[0].error(problem)
    if any(case.moves and case.cells and case.cells[0].args[0] != _N for case in earlier):
        return equations
    kept = [_inside(equation, triangle) for equation in equations]
    for n, low, high in _first_rows(triangle):
        for k in range(low, high + 1):
            if not any(gives(case, n, k) for case in earlier):
                taken = {one[:2] for one in kept if _covers(one, n, k)}
                sides = dict.fromkeys(one[:2] for one in equations if one[:2] not in taken)
                kept += [_at(Equation(left, right), n, k) for left, right in sides]
    return kept


def cells_past_the_edge(
    equations: list[Equation], item: Stated, stated: list[Stated], triangle: Sequence
) -> list[Equation]:
    """Those that the shape leaves out, as k <= n - 1 does T(0,0)."""
    if item.cells[:1] != (_CELL,) or any(condition.limits for condition in item.conditions):
        return []
    edge, found = shape_of(triangle)[0].high, []
    for n, low, high in _first_rows(triangle) if edge else ():
        for k in (k for k in range(low, high + 1) if edge and k > edge.at(n)):
            if not any(gives(other, n, k) for other in stated if other is not item):
                found += [_at(equation, n, k) for equation in equations if equation.covers(n)]
    return found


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


def _covers(equation: Equation, n: int, k: int) -> bool:
    low, high = equation.bands[0].ends(n)
    return equation.covers(n) and (low is None or low <= k) and (high is None or k <= high)


def _at(equation: Equation, n: int, k: int) -> Equation:
    column = Line(Fraction(), Fraction(k))
    return Equation(equation.left, equation.right, n, n, 1, (Band(_K, column, column),))
