"""The cells that a statement names, and the limits that its text puts on their columns."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from solver.model.band import COLUMNS, Band, Line
from solver.model.expression import Expr, linear
from solver.paste.statements import Stated


class MovingCell(NamedTuple):
    """T(row, step * k + shift), where the row and the shift depend on n alone."""

    row: Line
    step: int
    shift: Line


def moving_cells(item: Stated, name: str) -> list[MovingCell]:
    """The cells that move with this column, the first of the latest row leading."""
    cells = []
    for cell in item.cells:
        row, column = linear(cell.args[0]), linear(cell.args[1 + position_of(item, name)])
        if row is None or column is None or row.keys() - {"n", ""}:
            continue
        if column.keys() <= {"n", "", name} and abs(column.get(name, 0)) in (1, 2, 3):
            cells.append(MovingCell(line_of(row), int(column[name]), line_of(column)))
    if not cells and any(_moves_with(cell, name) for cell in item.cells):
        raise item.place.error(f"give both ends of {name}'s range, as in 0 <= {name} <= n")
    return sorted(cells, key=lambda cell: cell.row, reverse=True)


def position_of(item: Stated, name: str) -> int:
    """The statistic whose column the variable stands in, which need not be its usual one."""
    for cell in item.cells:
        for at, index in enumerate(cell.args[1:]):
            if index.mentions(name):
                return at
    return COLUMNS.index(name)


def _moves_with(cell: Expr, name: str) -> bool:
    """And with no index of a sum."""
    used = {node.label for node in cell.walk() if node.op == "variable"}
    return name in used and used <= {"n", *COLUMNS}


def line_of(form: dict[str, Fraction]) -> Line:
    return Line(form.get("n", Fraction()), form.get("", Fraction()))


def gives(item: Stated, n: int, k: int) -> bool:
    """Whether the cell is one that the statement defines, within its stated range."""
    if not item.cases.holds(n):
        return False
    for cell in item.defined_cells:
        row, column = (linear(index) for index in cell.args[:2])
        if row is None or column is None or line_of(row).at(n) != n:
            continue
        if column.keys() <= {"n", ""} and line_of(column).at(n) == k:
            return True
        bands = (stated_band(item, COLUMNS[0], limits).ends(n) for limits in alternatives(item))
        inside = any((low is None or low <= k) and (top is None or k <= top) for low, top in bands)
        if COLUMNS[0] in column and inside:
            return True
    return False


def columns_defined(item: Stated) -> Iterator[Band]:
    name = COLUMNS[0]
    if item.columns:
        yield from (stated_band(item, name, limits) for limits in alternatives(item) if limits)
        return
    for cell in item.defined_cells:
        row, column = (linear(index) for index in cell.args[:2])
        if row == {"n": Fraction(1)} and column is not None and column.keys() <= {"n", ""}:
            yield Band(name, line_of(column), line_of(column))


def alternatives(item: Stated) -> Iterator[list[Band]]:
    for choice in product(*(condition.limits for condition in item.conditions if condition.limits)):
        yield [limit for limits in choice for limit in limits]


def is_one_ended(item: Stated) -> bool:
    """Its text has a limit such as k <= 3, and leaves the other end open."""
    return all(len(limits) == 1 for limits in alternatives(item))


def stated_band(item: Stated, name: str, limits: list[Band]) -> Band:
    lows = {limit.low for limit in limits if limit.name == name and limit.low}
    highs = {limit.high for limit in limits if limit.name == name and limit.high}
    if len(lows) > 1 or len(highs) > 1:
        raise item.place.error(f"give {name} one lower and one upper limit")
    return Band(name, next(iter(lows), None), next(iter(highs), None))
