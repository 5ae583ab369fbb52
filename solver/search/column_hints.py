"""The usual slips on a triangle: a shifted column, and swapped variables."""

from collections.abc import Iterator
from itertools import combinations

from solver.model.band import COLUMNS, Band
from solver.model.claim import CellIdentity, Claim, SeriesIdentity, Triangle
from solver.model.expression import Expr, Formula, Written, linear, number, variable
from solver.model.marks import letters_of
from solver.paste.canonical import formula_text, range_text
from solver.paste.shape import shape_of
from solver.paste.stated_columns import line_of
from solver.search.change import Change, rewritten

_SHIFTS = (1, -1, 2, -2)


def column_changes(claim: Claim) -> Iterator[Change]:
    statement = claim.statement
    if isinstance(statement, Triangle):
        for shift in _SHIFTS:
            first = statement.first_column + shift
            yield Change(
                f"{_shifted(shift)}, so set first_column = {first}.", {"first_column": first}, {}
            )
    elif isinstance(statement, CellIdentity) and claim.reading:
        # The limit of a sum along a row may come from the edge, and would move with the text.
        idle = _sums_along_a_row(statement.formula) or _gives_only_zeros(statement.formula)
        for shift in () if idle else _SHIFTS:
            if not _leaves_triangle(statement.formula, shift):
                yield _cells_shifted(statement.formula, shift)
    elif (
        isinstance(statement, SeriesIdentity) and claim.reading and statement.formula.subject == "F"
    ):
        letters = letters_of(statement.formula.sequences["F"])
        for shift in _SHIFTS:
            yield _series_shifted(statement.formula, letters[0], shift)
        for pair in combinations(("x", *letters), 2):
            yield _swapped(statement.formula, *pair)


def _sums_along_a_row(formula: Formula) -> bool:
    sums = (node for node in formula.nodes() if node.op == "sum")
    return any(
        cell.op == "cell" and cell.label == "T" and cell.args[1].mentions(one.label)
        for one in sums
        for cell in one.walk()
    )


def _gives_only_zeros(formula: Formula) -> bool:
    """A shift would move it onto cells with no paths."""
    return all(one.left.op == "cell" and one.right == number(0) for one in formula.equations)


def _leaves_triangle(formula: Formula, shift: int) -> bool:
    """A column or diagonal would move past the edge, where all cells are 0."""
    _, low, high = shape_of(formula.sequences["T"])[0]
    for left in (one.left for one in formula.equations if not one.bands and one.left.op == "cell"):
        column = linear(left.args[1]) if left.args[0] == variable("n") else None
        if column is not None:
            line = line_of(column).moved(shift)
            if (low and line < low) or (high and line > high):
                return True
    return False


def _shifted(shift: int) -> str:
    return f"It would hold with a shifted column: it fits T(n, k{shift:+}) in place of T(n, k)"


def _in_place(shift: int) -> str:
    return f"with T(n, k{shift:+}) in place of T(n, k)"


def _cells_shifted(formula: Formula, shift: int) -> Change:
    def change(node: Expr) -> Expr | None:
        if node.op != "cell" or node.label != "T":
            return None
        row, column, *others = node.args
        return node._replace(args=(row, Expr("add", (column, number(shift))), *others))

    definitions, equations = rewritten(formula.written, change)
    moved = []
    for equation in equations:
        bands = list(equation.bands)
        if bands and bands[0].name == COLUMNS[0]:
            bands[0] = _range_after(shift, bands[0], shape_of(formula.sequences["T"])[0])
        moved.append(equation._replace(bands=tuple(bands)))
    text = formula_text(Written(definitions, tuple(moved)), series=False)
    ranges = dict.fromkeys(range_text(equation, series=False) for equation in moved)
    stated = "; ".join(ranges)
    return Change(
        f"{_shifted(shift)}, {stated}.", {"formula": text}, {}, f"{_in_place(shift)}, {stated}"
    )


def _range_after(shift: int, band: Band, shape: Band) -> Band:
    """It stays if its cells are then in the triangle. If not, it moves, to keep the same cells."""
    name, low, high = band
    ends = ((shape.low, low and low.moved(shift)), (high and high.moved(shift), shape.high))
    if all(first and second and first <= second for first, second in ends):
        return band
    return Band(name, low and low.moved(-shift), high and high.moved(-shift))


def _series_shifted(formula: Formula, letter: str, shift: int) -> Change:
    def change(node: Expr) -> Expr | None:
        if node.op != "gf" or node.label != "F":
            return None
        return Expr("multiply", (node, Expr("power", (node.args[2], number(-shift)))))

    text = formula_text(rewritten(formula.written, change), series=True)
    return Change(
        f"{_shifted(shift)}, so it is F times {letter}^({-shift}).",
        {"formula": text},
        {},
        _in_place(shift),
    )


def _swapped(formula: Formula, first: str, second: str) -> Change:
    swap = {variable(first): variable(second), variable(second): variable(first)}

    def change(node: Expr) -> Expr | None:
        return node if node.op == "gf" and node.label == "F" else swap.get(node)

    text = formula_text(rewritten(formula.written, change, helpers=False), series=True)
    hint = f"It would hold with swapped variables: exchange {first} and {second}, as it was read."
    return Change(hint, {"formula": text}, {}, "with its variables exchanged")
