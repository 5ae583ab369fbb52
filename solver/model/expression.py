"""Formulas as trees."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from solver.model.numbers import decimal, integer
from solver.model.sequence import Sequence

Operator = Literal[
    "number",  # label: the digits
    "variable",  # label: x, y, n, m, a helper's parameter or a summation index
    "add",
    "negate",
    "multiply",
    "invert",  # 1 / operand; only as a factor of a product
    "power",
    "sqrt",
    "binomial",
    "factorial",
    "floor",
    "ceiling",
    "abs",
    "mod",
    "sum",  # label: the index; operands: low, high, body
    "product",
    "reversion",  # operand: the series in x to invert
    "call",  # label: a helper's name
    "gf",  # label: a key of Formula.sequences; operands: the point, and the derivative's order
    "term",  # label: a key of Formula.sequences; operand: the index
    "cell",  # operands: the width and the height
]


class Expr(NamedTuple):
    op: Operator
    args: tuple["Expr", ...] = ()
    label: str = ""

    def walk(self) -> Iterator["Expr"]:
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += reversed(node.args)

    def mentions(self, variable: str) -> bool:
        return any(node.op == "variable" and node.label == variable for node in self.walk())


def affine(expr: Expr, name: str) -> tuple[int, int] | None:
    """(a, b) if the expression plainly is a * name + b with whole a and b."""
    if expr.op == "number":
        return 0, integer(expr.label)
    if expr.op == "variable":
        return (1, 0) if expr.label == name else None
    if expr.op not in ("add", "negate", "multiply"):
        return None
    slope, constant = {"add": (0, 0), "negate": (0, -1), "multiply": (0, 1)}[expr.op]
    for operand in expr.args:
        part = affine(operand, name)
        if part is None or (expr.op != "add" and slope and part[0]):
            return None
        if expr.op == "add":
            slope, constant = slope + part[0], constant + part[1]
        else:
            slope, constant = slope * part[1] + constant * part[0], constant * part[1]
    return slope, constant


def number(value: int) -> Expr:
    return Expr("number", (), decimal(value)) if value >= 0 else Expr("negate", (number(-value),))


def variable(name: str) -> Expr:
    return Expr("variable", (), name)


class Helper(NamedTuple):
    """A name defined beside a formula.

    "explicit": it equals `body`. "implicit": it is the one power series that makes `body`
    zero, or the one that vanishes at 0, where `body` has the helper's name as a variable.
    "root": it is one of the roots y(x) of
    `body` that stay finite at x = 0, and `siblings` names all of them.
    """

    kind: Literal["explicit", "implicit", "root"]
    parameters: tuple[str, ...]
    body: Expr
    siblings: tuple[str, ...] = ()


class Equation(NamedTuple):
    """left = right. On terms it holds for start <= n <= stop, and on series up to x^stop."""

    left: Expr
    right: Expr
    start: int = 0
    stop: int | None = None


class Formula(NamedTuple):
    """Equations that must all hold, with everything that they refer to."""

    equations: tuple[Equation, ...]
    helpers: Mapping[str, Helper]
    sequences: Mapping[str, Sequence]
    subject: str = ""
    """The key of the sequence that the formula is about, if there is one."""
    text: str = ""
    """As its author typed it."""

    def nodes(self) -> Iterator[Expr]:
        roots = [side for equation in self.equations for side in (equation.left, equation.right)]
        for root in roots + [helper.body for helper in self.helpers.values()]:
            yield from root.walk()
