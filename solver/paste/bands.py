"""Conditions on a triangle's columns, such as "1 <= k <= n", and so the band of each equation."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import pairwise, product
from math import ceil, floor, lcm

from solver.model.band import COLUMNS, Band, Line
from solver.model.expression import Expr, LinearForm, linear, minus, number
from solver.model.sequence import Sequence
from solver.paste.conditions import Cases, between
from solver.paste.ranges import Limits, Stated
from solver.paste.shape import shape_of
from solver.paste.source import Token
from solver.paste.tokens import outermost

Read = Callable[[list[Token]], Expr]


def read_limits(tokens: list[Token], read: Read) -> tuple[Cases, Limits] | None:
    """From a chain of comparisons between linear expressions in n and the columns."""
    signs = [(at, t) for at, t in outermost(tokens) if t.kind in ("REL", "EQ", "DOTS", "COMMA")]
    cuts = [-1, *(at for at, _ in signs), len(tokens)]
    parts = [tokens[start + 1 : end] for start, end in pairwise(cuts)]
    if not signs or not all(parts):
        return None
    sides, kinds = [read(part) for part in parts], [token.kind for _, token in signs]
    relations = [token.value if token.kind == "REL" else "=" for _, token in signs]
    if kinds == ["EQ", "DOTS"]:
        comparisons = [(sides[1], "<=", sides[0]), (sides[0], "<=", sides[2])]
    elif kinds[-1] == "REL" and set(kinds[:-1]) == {"COMMA"}:
        comparisons = [(side, relations[-1], sides[-1]) for side in sides[:-1]]
    elif set(kinds) <= {"REL", "EQ"}:
        comparisons = list(zip(sides, relations, sides[1:], strict=False))
    else:
        return None
    cases, limits = between(None, None), []
    for form in (form for comparison in comparisons for form in _at_least_zero(*comparison)):
        columns = [name for name in COLUMNS if name in (form or {})]
        if form is None or len(columns) > 1 or not (columns or "n" in form):
            return None
        name = columns[0] if columns else "n"
        edge = Line(-form.get("n", 0) / form[name], -form.get("", 0) / form[name])
        if columns:
            limits.append(Band(name, edge, None) if form[name] > 0 else Band(name, None, edge))
        elif form[name] > 0:
            cases = cases.meet(between(ceil(edge.constant), None))
        else:
            cases = cases.meet(between(None, floor(edge.constant)))
    return cases, tuple(limits)


def _at_least_zero(left: Expr, relation: str, right: Expr) -> Iterator[LinearForm | None]:
    if relation in (">", ">=", "="):
        yield _gap(right, left, strict=relation == ">")
    if relation in ("<", "<=", "="):
        yield _gap(left, right, strict=relation == "<")


def _gap(small: Expr, large: Expr, strict: bool) -> LinearForm | None:
    """A form that is at least 0 exactly when small <= large, or small < large."""
    rounded = [side for side in (small, large) if side.op in ("floor", "ceiling")]
    if len(rounded) > 1:
        return None
    if rounded:
        other = linear(large if rounded[0] is small else small)
        if other is None or any(value.denominator > 1 for value in other.values()):
            return None
        # For a whole k: k <= floor(u) is k <= u, and floor(u) <= k is u < k + 1.
        slack = (rounded[0].op == "floor") == (rounded[0] is small)
        small, large = (side.args[0] if side in rounded else side for side in (small, large))
        form = linear(minus(minus(large, small), number(strict - slack)))
        strict = slack
    else:
        form = linear(minus(large, small))
    if form is not None and strict:
        form[""] = form.get("", 0) - Fraction(1, lcm(*(v.denominator for v in form.values())))
    return form


def bands_of(item: Stated, stated: list[Stated], subject: Sequence) -> list[tuple[Band, ...]]:
    """One tuple for each alternative, as in "k = 0 or k = n"."""
    found = []
    for choice in product(*(condition.limits for condition in item.conditions if condition.limits)):
        limits = [limit for limits in choice for limit in limits]
        if stray := {limit.name for limit in limits} - set(item.columns):
            raise item.clause.tokens[0].error(
                f"this has a range for {min(stray)}, and no {min(stray)}"
            )
        found.append(tuple(_band(item, name, limits, stated, subject) for name in item.columns))
    return found


def _band(
    item: Stated, name: str, limits: list[Band], stated: list[Stated], subject: Sequence
) -> Band:
    lows = {limit.low for limit in limits if limit.name == name and limit.low}
    highs = {limit.high for limit in limits if limit.name == name and limit.high}
    if len(lows) > 1 or len(highs) > 1:
        raise item.clause.tokens[0].error(f"give {name} one lower and one upper limit")
    low, high = next(iter(lows), None), next(iter(highs), None)
    if low and high:
        return Band(name, low, high)
    _, first, last = shape_of(subject)[COLUMNS.index(name)]
    if (low and last and low > last) or (high and first and high < first):
        return Band(name, low, high)
    if item.index_shift is None:
        return Band(name, low or first, high or last)
    edges = [edge for other in stated if other is not item for edge in _columns_given(other, name)]
    first, last = (_inside(end, edges, by) for end, by in ((first, 1), (last, -1)))
    rows, columns = item.index_shift
    first, last = (end and Line(end.slope, end.at(rows) - columns) for end in (first, last))
    return Band(name, low or first, high or last)


def _inside(end: Line | None, given: list[Line], by: int) -> Line | None:
    """Columns and diagonals that the text gives outright are exceptions to a general rule."""
    while end and end in given:
        end = end.moved(by)
    return end


def _columns_given(item: Stated, name: str) -> Iterator[Line]:
    if not item.outright and not item.conditions and item.columns:
        return
    if not item.moves or name != COLUMNS[0]:
        return
    for cell in item.cells if not item.columns else ():
        row, column = (linear(index) for index in cell.args[:2])
        if row == {"n": Fraction(1)} and column is not None:
            yield Line(column.get("n", Fraction()), column.get("", Fraction()))
    for limits in (limits for condition in item.conditions for limits in condition.limits):
        band = reduce(lambda a, b: Band(name, a.low or b.low, a.high or b.high), limits, Band(name))
        if band.low and band.low == band.high:
            yield band.low
        elif band.high and not band.low and not band.high.slope:
            yield from (band.high.moved(-k) for k in range(10))
        elif band.low and not band.high and band.low.slope:
            yield from (band.low.moved(k) for k in range(10))
