"""The ways in which a triangle's boundaries are written: in a chain, or with n for the column."""

from fractions import Fraction

from solver.model.band import COLUMNS, Band, Line
from solver.model.expression import Expr, affine, variable
from solver.paste.conditions import Cases, between
from solver.paste.statements import Condition, Stated
from solver.paste.term_names import TermResolver

_K = COLUMNS[0]


def parts_of(item: Stated, reader: TermResolver) -> list[Stated]:
    """Of a chain of boundaries. Each keeps the conditions on its own variables."""
    chains = _split(item)
    if len(chains) == 1:
        return [item]
    parts = [reader.stated(item.clause, sides) for sides in chains]
    for part in parts:
        part.conditions = [c if part.columns else c._replace(limits=()) for c in item.conditions]
        if not part.moves:
            part.conditions = [c._replace(cases=between(None, None)) for c in part.conditions]
    return parts


def _split(item: Stated) -> list[list[Expr]]:
    """T(n,0) = T(0,k) = 1 is two statements, each with its own variable."""
    *cells, value = item.sides
    variables = {(cell.mentions("n"), cell.mentions(_K), _is_along_a_row(cell)) for cell in cells}
    if item.outright and len(variables) > 1 and all(cell in item.cells for cell in cells):
        return [[cell, value] for cell in cells]
    return [item.sides]


def has_n_for_k(item: Stated) -> bool:
    """As T(0,n) = 0 has."""
    along = [_is_along_a_row(cell) for cell in item.cells]
    fixed = not any(cell.args[0].mentions("n") for cell in item.cells)
    return any(along) and fixed and not item.columns


def _is_along_a_row(cell: Expr) -> bool:
    in_a_row = cell.op == "cell" and len(cell.args) == 2 and affine(cell.args[0], "")
    return bool(in_a_row) and cell.args[1].mentions("n")


def with_k_for_n(item: Stated, reader: TermResolver) -> Stated:
    renamed = reader.stated(item.clause, [_renamed(side) for side in item.sides])
    for clause, cases, limits in item.conditions:
        if cases is None or cases.period > 1 or limits or _has_gaps(cases):
            raise clause.tokens[0].error("write k for the column, and give its range")
        low, high = (None if end is None else Line(Fraction(), Fraction(end)) for end in cases[3:])
        ends = ((Band(_K, low, high),),) if low or high else ()
        renamed.conditions.append(Condition(clause, between(None, None), ends))
    return renamed


def _has_gaps(cases: Cases) -> bool:
    return not all(map(cases.holds, range(cases.low or 0, (cases.high or cases.edge) + 1)))


def _renamed(expr: Expr) -> Expr:
    """No index of a sum is called n or k, so nothing is captured."""
    if expr == variable("n"):
        return variable(_K)
    return expr._replace(args=tuple(map(_renamed, expr.args)))
