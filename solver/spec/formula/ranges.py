"""An equation with its range, which must account for every variable of a row or column."""

from fractions import Fraction
from typing import Any

from solver.model import limits
from solver.model.band import Band, Line
from solver.model.expression import Equation, linear
from solver.spec.formula.names import Names


def read_equation(node: Any, names: Names, scope: tuple[str, ...], series: bool) -> Equation:
    left, right, stated = node.children
    if series:
        equation = Equation(names.read(left, scope), names.read(right, scope))
        if stated.data == "whole_series":
            return equation
        if stated.data == "first_powers":
            return equation._replace(
                stop=_whole(_line(stated.children[0], names), stated, names) - 1
            )
    if series or stated.data != "spans":
        raise names.error_at(stated, "all the ranges of a formula are of one kind")
    (rows, stride), *columns = (_span(span, names) for span in stated.children)
    bands = tuple(band for band, _ in columns)
    used = tuple(band.name for band in (rows, *bands))
    if used[0] != "n" or list(used) != [name for name in scope if name in used]:
        raise names.error_at(stated, f"expected ranges for {', '.join(scope)}, in this order")
    start = _whole(rows.low, stated, names)
    stop = None if rows.high is None else _whole(rows.high, stated, names)
    if not stride or any(step != 1 for _, step in columns) or (stop is not None and stop < start):
        raise names.error_at(stated, "this range is empty, or has a step where none may be")
    return Equation(names.read(left, used), names.read(right, used), start, stop, stride, bands)


def _span(node: Any, names: Names) -> tuple[Band, int]:
    """With its stride."""
    name, *parts = node.children
    step = parts.pop() if node.data in ("from_on", "from_to") else None
    lines = [_line(part, names) for part in parts]
    low = lines[0] if node.data in ("from_on", "only", "from_to") else None
    high = lines[-1] if node.data in ("up_to", "only", "from_to") else None
    return Band(str(name), low, high), int(step[:7]) * (len(step) < 7) if step else 1


def _line(node: Any, names: Names) -> Line:
    form = linear(names.read(node, ("n",)))
    if form is None or any(abs(value) > limits.POSITION + 1 for value in form.values()):
        raise names.error_at(
            node, f"a limit is linear in n, with numbers up to {limits.POSITION:,}"
        )
    return Line(form.get("n", Fraction()), form.get("", Fraction()))


def _whole(line: Line | None, node: Any, names: Names) -> int:
    if line is None or line.slope or line.constant.denominator != 1:
        raise names.error_at(node, "this range must start or end at a whole number")
    return int(line.constant)
