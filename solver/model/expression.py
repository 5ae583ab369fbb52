"""Formulas as trees."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

from solver.model.band import Band
from solver.model.numbers import decimal, integer
from solver.model.sequence import Sequence

Operator = Literal[
    "number",  # label: the digits
    "variable",  # label: its name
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
    "hypergeom",  # label: how many upper parameters; operands: those, the lower ones, the point
    "coefficient",  # label: the series' variable; operands: its exponent, the series
    "special",  # label: Pi, or a function such as Gamma; operand: its argument
    "endless_sum",  # label: the index; operands: low, body
    "decimal",  # label: digits with a point. It is a number within one unit of the last of them.
    "real_root",  # label: the unknown; operands: a decimal, and a polynomial with one root there
    "gf",  # label: a key of Formula.sequences; operands: the point, the derivative's order, marks
    "term",  # label: a key of Formula.sequences; operand: the index
    "cell",  # label: a key of Formula.sequences, or "" in a family's rules; operands: the indices
    "call",  # label: a helper's name. Substitution leaves none, and brings in the next three.
    "solve",  # label: the helper's name; operands: a "point", a closed body, perhaps a value at 0
    "reversion",  # operands: a "point" and a closed body
    "root",  # operands: a "point", a closed body, which root it is, and how many are named
    "point",  # operands: the values of a closed body's parameters
]
OWN_UNKNOWN = "$u"
"""With the names from `own_parameter`, the only free variables of a closed body."""
CLOSED = ("solve", "reversion", "root")


class Expr(NamedTuple):
    op: Operator
    args: tuple["Expr", ...] = ()
    label: str = ""

    def walk(self) -> Iterator["Expr"]:
        """Every node. A subtree that substitution has shared comes once."""
        pending, seen = [self], set()
        while pending:
            node = pending.pop()
            if id(node) not in seen:
                seen.add(id(node))
                yield node
                pending += reversed(node.args)

    def mentions(self, variable: str) -> bool:
        return any(node.op == "variable" and node.label == variable for node in self.walk())


def own_parameter(place: int) -> str:
    """No text can have this name."""
    return f"${place}"


def number(value: int) -> Expr:
    return Expr("number", (), decimal(value)) if value >= 0 else Expr("negate", (number(-value),))


def variable(name: str) -> Expr:
    return Expr("variable", (), name)


def minus(left: Expr, right: Expr) -> Expr:
    return Expr("add", (left, Expr("negate", (right,))))


LinearForm = dict[str, Fraction]
"""The coefficient of each variable, and under "" the constant. Zeros are left out."""


def linear(expr: Expr) -> LinearForm | None:
    """None unless the expression plainly has degree at most 1."""
    if expr.op == "number":
        return _scaled({"": Fraction(integer(expr.label))}, Fraction(1))
    if expr.op == "variable":
        return {expr.label: Fraction(1)}
    if expr.op not in ("add", "negate", "multiply", "invert"):
        return None
    total: LinearForm = {} if expr.op == "add" else {"": Fraction(-1 if expr.op == "negate" else 1)}
    for operand in expr.args:
        part = linear(operand)
        if part is None:
            return None
        if expr.op == "invert":
            return {"": 1 / part[""]} if part.keys() == {""} else None
        if expr.op == "add":
            for name, value in part.items():
                total[name] = total.get(name, 0) + value
        elif part.keys() <= {""}:
            total = _scaled(total, part.get("", Fraction()))
        elif total.keys() <= {""}:
            total = _scaled(part, total.get("", Fraction()))
        else:
            return None
    return _scaled(total, Fraction(1))


def _scaled(form: LinearForm, factor: Fraction) -> LinearForm:
    return {name: value * factor for name, value in form.items() if value * factor}


def affine(expr: Expr, name: str) -> tuple[int, int] | None:
    """(a, b) if the expression plainly is a * name + b with whole a and b."""
    form = linear(expr)
    if form is None or form.keys() - {name, ""} or any(v.denominator > 1 for v in form.values()):
        return None
    return int(form.get(name, 0)) if name else 0, int(form.get("", 0))


class Definition(NamedTuple):
    """A helper. Its body has no free variable but its parameters and its unknown.

    "explicit": it equals the body. "reversion": it is the body's inverse under composition.
    "solve": it is the power series that makes the body zero when put for the unknown.
    "root": its names are the roots of the body, in the unknown, that stay finite at 0.
    """

    kind: Literal["explicit", "solve", "reversion", "root"]
    names: tuple[str, ...]
    parameters: tuple[str, ...]
    body: Expr
    unknown: str = ""
    at_zero: Expr | None = None
    """Picks one of several power series."""


class Equation(NamedTuple):
    """left = right. On terms it holds for n = start, start + stride, ... as far as stop.

    On series it holds for all powers of x, or with a stop, for those below x^(stop + 1).
    """

    left: Expr
    right: Expr
    start: int = 0
    stop: int | None = None
    stride: int = 1
    bands: tuple[Band, ...] = ()
    """On a triangle, one for each variable of a column."""

    def covers(self, n: int) -> bool:
        within = n >= self.start and (self.stop is None or n <= self.stop)
        return within and (n - self.start) % self.stride == 0


class Written(NamedTuple):
    """A formula before its helpers are substituted. It is shown, and never proved."""

    definitions: tuple[Definition, ...]
    equations: tuple[Equation, ...]


class Formula(NamedTuple):
    """Equations that must all hold. They call no helper."""

    equations: tuple[Equation, ...]
    sequences: Mapping[str, Sequence]
    subject: str
    """The key of the sequence that the formula is about, if there is one."""
    written: Written
    lines: tuple[str, ...]
    """The canonical text of each definition and equation."""

    def nodes(self) -> Iterator[Expr]:
        sides = [side for equation in self.equations for side in (equation.left, equation.right)]
        return Expr("add", tuple(sides)).walk()
