"""Reads canonical text into a statement."""

from typing import Any, NamedTuple

from lark import Token

from solver.model import limits
from solver.model.claim import CellRule, SeriesIdentity, TermIdentity
from solver.model.depth import deep_recursion
from solver.model.errors import OutOfReachError
from solver.model.expression import Definition, Equation, Expr, Formula, Written, minus, variable
from solver.model.sequence import Sequence
from solver.model.substitution import Substitution
from solver.spec.formula.errors import FormulaError
from solver.spec.formula.grammar import Syntax, parse
from solver.spec.formula.names import FindSequence, Kind, Names, variables_of
from solver.spec.formula.sizes import Sizes


class _Span(NamedTuple):
    name: str
    start: int | None = None
    stop: int | None = None
    stride: int = 1


@deep_recursion()
def read_formula(
    text: str, subject: Sequence | None, find: FindSequence
) -> SeriesIdentity | TermIdentity:
    """With no subject, the text is an identity between series."""
    statements: list[Any] = parse(text).children
    kind: Kind = "terms" if statements[-1].children[2].data == "spans" else "series"
    if kind == "terms" and (subject is None or subject.end == "y"):
        raise FormulaError("a formula in n needs a sequence", text, 0)
    names, scope = Names(text, kind, subject, find), variables_of(kind, subject)
    definitions, equations = [], []
    for node in statements:
        if node.data == "equation":
            left, right = (names.read(side, scope) for side in node.children[:2])
            equations.append(_ranged(Equation(left, right), node.children[2], kind, text))
        else:
            definitions.append(_definition(node, names, kind))
            names.helpers |= dict.fromkeys(definitions[-1].names, definitions[-1])
    written = Written(tuple(definitions), tuple(equations))
    lines = tuple(text[node.meta.start_pos : node.meta.end_pos] for node in statements)
    formula = Formula(_substituted(written, text), names.sequences, names.key, written, lines)
    return SeriesIdentity(formula) if kind == "series" else TermIdentity(formula)


@deep_recursion()
def read_cell_rule(text: str) -> CellRule:
    """One rule of a two-variable recurrence."""
    statements: list[Any] = parse(text).children
    names = Names(text, "cells", None, lambda _: None)
    if len(statements) == 1 and statements[0].children[2].data == "spans":
        left, right = (names.read(side, ("n", "m")) for side in statements[0].children[:2])
        spans = [_span(node, text) for node in statements[0].children[2].children]
        n, m = spans[0].stop, spans[-1].stop
        rows = _Span("n", 1) if n is None else _Span("n", max(n, 0), n)
        if left == Expr("cell", (variable("n"), variable("m"))) and spans == [
            rows,
            _Span("m", m, m),
        ]:
            (equation,) = _substituted(Written((), (Equation(left, right),)), text)
            return CellRule(n, m, equation.right, right, text)
    raise FormulaError("expected T(n, m) = ... for n >= 1 or one n, and all m or one m", text, 0)


def _substituted(written: Written, text: str) -> tuple[Equation, ...]:
    substitution, sizes = Substitution(written.definitions), Sizes()
    try:
        equations = tuple(substitution.equation(equation) for equation in written.equations)
        for equation in equations:
            sizes.of(minus(equation.left, equation.right))
    except OutOfReachError as error:
        raise FormulaError(str(error), text, 0) from None
    return equations


def _definition(node: Any, names: Names, kind: Kind) -> Definition:
    heads, rest = node.children[0].children, node.children[1:]
    if len(heads) > 1 and node.data != "root":
        raise names.error(heads[1].children[0], "only small_roots defines several names")
    defined: list[str] = []
    for head in heads:
        defined.append(names.fresh(head.children[0], defined))
        if head.children[1:] != heads[0].children[1:]:
            raise names.error(head.children[0], "these roots must have one parameter")
    scope: tuple[str, ...] = ()
    for token in filter(None, heads[0].children[1:]):
        scope += (names.fresh(token, (*scope, *defined)),)
    if node.data == "explicit":
        return Definition("explicit", tuple(defined), scope, names.read(rest[0], scope))
    if kind != "series" or len(scope) != 1:
        raise names.error(heads[0].children[0], "this defines a series in one variable")
    if node.data == "reversion":
        return Definition("reversion", tuple(defined), scope, names.read(rest[0], scope))
    unknown = names.fresh(rest[0], scope)
    body = names.read(rest[1], (*scope, unknown))
    if node.data == "root":
        return Definition("root", tuple(defined), scope, body, unknown)
    body = minus(body, names.read(rest[2], (*scope, unknown)))
    at_zero = rest[3] and names.read(rest[3], ())
    return Definition("solve", tuple(defined), scope, body, unknown, at_zero)


def _ranged(equation: Equation, node: Any, kind: Kind, text: str) -> Equation:
    if kind == "series" and node.data == "whole_series":
        return equation
    if kind == "series" and node.data == "first_powers":
        return equation._replace(stop=_integer(node.children[0], text) - 1)
    if kind == "terms" and node.data == "spans" and len(node.children) == 1:
        name, start, stop, stride = _span(node.children[0], text)
        if name == "n" and start is not None and stride > 0 and (stop is None or start <= stop):
            return equation._replace(start=start, stop=stop, stride=stride)
    raise FormulaError("this range is empty, or of another kind", text, node.meta.start_pos)


def _span(node: Any, text: str) -> _Span:
    name, *numbers = node.children
    if node.data == "every":
        return _Span(name)
    start = _integer(numbers[0], text)
    if node.data == "only":
        return _Span(name, start, start)
    stop = _integer(numbers[1], text) if node.data == "from_to" else None
    return _Span(name, start, stop, _whole(numbers[-1], text) if numbers[-1] else 1)


def _integer(node: Syntax, text: str) -> int:
    parts: list[Any] = node.children
    return _whole(parts[1], text) * (-1 if parts[0] else 1)


def _whole(digits: Token, text: str) -> int:
    if len(digits) > 7 or int(digits) > limits.POSITION + 1:
        raise FormulaError(f"a range goes up to {limits.POSITION:,}", text, digits.start_pos or 0)
    return int(digits)
