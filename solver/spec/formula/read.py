"""Reads canonical text into a statement."""

from fractions import Fraction
from typing import Any

from solver.model.band import Band, Line
from solver.model.claim import (
    Asymptotic,
    CellIdentity,
    CellRule,
    FormulaStatement,
    SeriesIdentity,
    TermIdentity,
)
from solver.model.depth import deep_recursion
from solver.model.errors import OutOfReachError
from solver.model.expression import Definition, Equation, Expr, Formula, Written, minus, variable
from solver.model.sequence import Sequence
from solver.model.substitution import Substitution
from solver.spec.formula.errors import FormulaError
from solver.spec.formula.grammar import parse
from solver.spec.formula.laws import LawNames, read_law
from solver.spec.formula.names import FindSequence, Kind, Names, variables_of
from solver.spec.formula.ranges import read_equation
from solver.spec.formula.sizes import Sizes


@deep_recursion()
def read_formula(
    text: str, subject: Sequence | None, find: FindSequence
) -> FormulaStatement | Asymptotic:
    """With no subject, the text is an identity between series."""
    statements: list[Any] = parse(text).children
    if statements[-1].data == "law":
        return _laws(text, statements, subject, find)
    kind: Kind = "terms" if statements[-1].children[2].data == "spans" else "series"
    if kind == "terms" and subject is None:
        raise FormulaError("a formula in n needs a sequence", text, 0)
    names, scope = Names(text, kind, subject, find), variables_of(kind, subject)
    definitions, equations = [], []
    for node in statements:
        if node.data == "equation":
            equations.append(read_equation(node, names, scope, kind == "series"))
        else:
            definitions.append(_definition(node, names, kind))
            names.helpers |= dict.fromkeys(definitions[-1].names, definitions[-1])
    formula = _formula(text, statements, names, Written(tuple(definitions), tuple(equations)))
    if kind == "series":
        return SeriesIdentity(formula)
    return CellIdentity(formula) if subject and subject.columns else TermIdentity(formula)


def _laws(
    text: str, statements: list[Any], subject: Sequence | None, find: FindSequence
) -> Asymptotic:
    if subject is None or subject.columns:
        raise FormulaError("an asymptotic law needs a sequence a(n)", text, 0)
    names = LawNames(text, "terms", subject, find)
    definitions = []
    for node in (node for node in statements if node.data != "law"):
        definitions.append(_definition(node, names, "terms"))
        names.helpers[definitions[-1].names[0]] = definitions[-1]
    laws, orders = zip(*(read_law(n, names) for n in statements if n.data == "law"), strict=True)
    return Asymptotic(_formula(text, statements, names, Written(tuple(definitions), laws)), orders)


def _formula(text: str, statements: list[Any], names: Names, written: Written) -> Formula:
    lines = tuple(text[node.meta.start_pos : node.meta.end_pos] for node in statements)
    return Formula(_substituted(written, text), names.sequences, names.key, written, lines)


@deep_recursion()
def read_cell_rule(text: str) -> CellRule:
    """One rule of a two-variable recurrence."""
    statements: list[Any] = parse(text).children
    names = Names(text, "rules", None, lambda _: None)
    if [node.data for node in statements] == ["equation"] and statements[0].children[
        2
    ].data == "spans":
        written = read_equation(statements[0], names, ("n", "m"), series=False)
        left, right, start, stop, stride, bands = written
        m = bands[0].ends(0)[0] if bands else None
        height = None if m is None else Line(Fraction(), Fraction(m))
        rows = (start, stop) == (1, None) or (start == stop and start >= 0)
        cell = Expr("cell", (variable("n"), variable("m")))
        if left == cell and rows and stride == 1 and bands == (Band("m", height, height),):
            (equation,) = _substituted(Written((), (written,)), text)
            return CellRule(stop, m, equation.right, right, text)
    raise FormulaError("expected T(n, m) = ... for n >= 1 or one n, and all m or one m", text, 0)


def read_definition(text: str) -> Definition:
    """One helper of a formula in n, which uses no sequence."""
    node = parse(f"{text}; 0 = 0 for n = 0").children[0]
    return _definition(node, Names(text, "terms", None, lambda _: None), "terms")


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
    if kind != "series" or not scope or (len(scope) > 1 and node.data != "solve"):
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
