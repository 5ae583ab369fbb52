"""Formulas as they were understood, in any notation."""

import json
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from solver.model.claim import Asymptotic, FormulaStatement, Recurrence, SeriesIdentity, Statement
from solver.model.expression import Definition, Equation, Expr, Formula, number, variable
from solver.paste.canonical import law_range_text, range_text
from solver.render.notation import Plain

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BINDING = {
    "add": _SUM, "negate": _SUM, "sum": _SUM, "product": _SUM, "multiply": _PRODUCT,
    "power": _POWER, "factorial": _POWER, "coefficient": _SUM, "endless_sum": _SUM,
}  # fmt: skip
_TALL = {"invert", "sqrt", "binomial", "sum", "product"}
_X = variable("x")


class Line(NamedTuple):
    """One displayed formula, in pieces between which a line may break."""

    pieces: list[str]
    remark: str = ""


def formula_lines(statement: Statement, notation: Plain) -> list[Line]:
    if isinstance(statement, Recurrence):
        printer = _Printer(notation)
        lines = []
        for rule in statement.rules:
            n = variable("n") if rule.n is None else number(rule.n)
            m = variable("m") if rule.m is None else number(rule.m)
            lines.append(Line(printer.equation(Expr("cell", (n, m)), rule.written)))
        return lines
    if isinstance(statement, Asymptotic):
        printer, written = _Printer(notation), statement.formula.written
        lines = [
            Line(printer.equation(law.left, law.right, "~"), _law_remark(law, order))
            for law, order in zip(written.equations, statement.orders, strict=True)
        ]
        return lines + list(printer.helpers(statement.formula))
    if not isinstance(statement, FormulaStatement):
        return []
    formula = statement.formula
    printer, ranged = _Printer(notation), not isinstance(statement, SeriesIdentity)
    lines = [
        Line(printer.equation(e.left, e.right), _range(e) if ranged else _cut(e))
        for e in formula.written.equations
    ]
    return lines + list(printer.helpers(formula))


def canonical_lines(statement: Statement) -> list[str]:
    """The text that the verdict is about."""
    if isinstance(statement, Recurrence):
        return [rule.text for rule in statement.rules]
    return list(statement.formula.lines) if hasattr(statement, "formula") else []


def _law_remark(law: Equation, order: Fraction) -> str:
    remarks = [f"to relative order n^(-{order})"] * bool(order)
    return " ".join(remarks + [law_range_text(law)] * (law.stride > 1))


def _cut(equation: Equation) -> str:
    return "" if equation.stop is None else f"up to x^{equation.stop}"


def _range(equation: Equation) -> str:
    if equation.bands:
        return range_text(equation, series=False)
    if not (equation.left.mentions("n") or equation.right.mentions("n")):
        return ""
    last = "" if equation.stop is None else f" and n <= {equation.stop}"
    steps = f", in steps of {equation.stride}" * (equation.stride > 1)
    return f"for n >= {equation.start}{last}{steps}"


class _Printer:
    def __init__(self, notation: Plain) -> None:
        self.out = notation

    def equation(self, left: Expr, right: Expr, sign: str = "=") -> list[str]:
        first, *rest = self._summands(right)
        return [*self._summands(left), self.out.sign(sign) + first, *rest]

    def helpers(self, formula: Formula) -> Iterator[Line]:
        for helper in formula.written.definitions:
            head = Expr("call", tuple(map(variable, helper.parameters)), helper.names[0])
            if helper.kind == "explicit":
                yield Line(self.equation(head, helper.body))
            elif helper.kind == "reversion":
                yield Line(self.equation(head, Expr("reversion", (helper.body,))))
            else:
                yield Line(self.equation(helper.body, number(0)), _role(helper))

    def _summands(self, expr: Expr) -> list[str]:
        pieces = []
        for at, term in enumerate(expr.args if expr.op == "add" else (expr,)):
            if at and term.op == "negate":
                pieces.append(self.out.sign("-") + self.show(term.args[0], _PRODUCT))
            else:
                pieces.append(
                    self.out.sign("+") * bool(at)
                    + self.show(term, _PRODUCT if at and term.op == "add" else _SUM)
                )
        return pieces

    def show(self, expr: Expr, least: int = _SUM) -> str:
        """In brackets, unless it binds at least this tightly."""
        shown = self._bare(expr)
        if _BINDING.get(expr.op, _ATOM) >= least:
            return shown
        return self.out.group(shown, any(node.op in _TALL for node in expr.walk()))

    def _bare(self, expr: Expr) -> str:
        out, operands = self.out, expr.args
        match expr.op:
            case "number":
                return out.number(expr.label)
            case "variable":
                return out.name(expr.label)
            case "add":
                return "".join(self._summands(expr))
            case "negate":
                return out.sign("negative") + self.show(operands[0], _PRODUCT)
            case "multiply":
                return self._product(operands)
            case "power":
                exponent = self.show(operands[1], _SUM if out.stacks else _ATOM)
                return out.power(self.show(operands[0], _ATOM), exponent)
            case "factorial":
                return self.show(operands[0], _ATOM) + out.sign("!")
            case "sum" | "product":
                head = out.big(expr.op, out.name(expr.label), *map(self.show, operands[:2]))
                return head + self.show(operands[2], _PRODUCT)
            case "endless_sum":
                ends = self.show(operands[0]), out.infinity
                return out.big("sum", out.name(expr.label), *ends) + self.show(
                    operands[1], _PRODUCT
                )
            case "special":
                shown = list(map(self.show, operands))
                return out.function(expr.label, shown) if operands else out.name(expr.label)
            case "decimal":
                return out.number(f"{expr.label}...")
            case "real_root":
                near = out.name(expr.label) + out.sign("=") + self.show(operands[0])
                return out.function("root", [near, self.show(operands[1])])
            case "hypergeom":
                cut, shown = int(expr.label), list(map(self.show, operands))
                lists = (out.listed(out.sign(",").join(s)) for s in (shown[:cut], shown[cut:-1]))
                return out.function("hypergeom", [*lists, shown[-1]])
            case "coefficient":
                power = self.show(Expr("power", (variable(expr.label), operands[0])))
                return out.listed(power) + self.show(operands[1], _POWER)
            case "gf":
                return self._generating_function(expr)
            case "call" if operands in ((), (_X,)) and expr.label[-1].isdigit():
                return out.name(expr.label)
            case "call" | "term" | "cell" if expr.label:
                arguments = (
                    out.group(out.sign(",").join(map(self.show, operands))) if operands else ""
                )
                return (
                    out.name(
                        "a" if expr.label == "A" and expr.op == "term" else split_key(expr.label)[0]
                    )
                    + arguments
                )
        name = {"cell": "T", "reversion": "Series_Reversion"}.get(expr.op, expr.op)
        return out.function(name, list(map(self.show, operands)))

    def _generating_function(self, expr: Expr) -> str:
        name, height = split_key(expr.label)
        operands = [self.show(expr.args[0])]
        if height:
            operands.append(self.out.number(height))
        operands += map(self.show, expr.args[2:])
        primes = self.out.sign("'") * int(expr.args[1].label)
        return self.out.name(name) + primes + self.out.group(self.out.sign(",").join(operands))

    def _product(self, factors: tuple[Expr, ...]) -> str:
        """Each quotient takes the factors before it as its numerator, as it was typed."""
        out, shown = self.out, ""
        if factors[0].op == "negate":
            return out.sign("negative") + self._product((factors[0].args[0], *factors[1:]))
        done: list[Expr] = []
        for factor in factors:
            if factor.op != "invert":
                done.append(factor)
                continue
            alone = out.stacks and len(done) == 1
            top = self.show(done[0]) if alone else self._factors(done or [number(1)])
            bottom = self.show(factor.args[0], _SUM if out.stacks else _POWER)
            shown += out.sign("*") * bool(shown) + out.fraction(top, bottom)
            done = []
        return shown + out.sign("*") * bool(shown and done) + self._factors(done)

    def _factors(self, factors: list[Expr]) -> str:
        shown = ""
        for factor in factors:
            digit_first = factor.op == "number" or (
                factor.op == "power" and factor.args[0].op == "number"
            )
            shown += (self.out.sign("*") if digit_first else self.out.beside()) * bool(shown)
            shown += self.show(factor, _POWER)
        return shown


def split_key(key: str) -> tuple[str, str]:
    """From the key of a sequence in a formula, its name and the column that is meant, if any."""
    if key.startswith('"'):
        return json.loads(key), ""
    name, _, column = key.partition("|")
    return name, column


def _role(helper: Definition) -> str:
    if helper.kind == "solve":
        return f"defines the power series {helper.names[0]}"
    names, variable = ", ".join(helper.names), helper.parameters[0]
    return f"has the roots {helper.unknown} = {names} that stay finite at {variable} = 0"
