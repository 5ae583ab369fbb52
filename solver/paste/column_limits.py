"""Conditions on a triangle's columns, such as "1 <= k <= n"."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, lcm

from solver.model.band import COLUMNS, Band, Line
from solver.model.expression import Expr, LinearForm, linear, minus, number
from solver.paste.conditions import Cases, between
from solver.paste.source import Token
from solver.paste.statements import Limits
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
