"""Turns the syntax of a canonical expression into a tree. Every name must have a meaning."""

import json
from collections.abc import Callable, Collection
from typing import Any, Literal, cast

from lark import Token

from solver.model import limits
from solver.model.band import COLUMNS
from solver.model.expression import Definition, Expr, Operator, affine, number, variable
from solver.model.marks import column_of, letters_of
from solver.model.sequence import Sequence
from solver.spec.formula.errors import FormulaError
from solver.spec.formula.grammar import Syntax

FindSequence = Callable[[str], Sequence | None]
Kind = Literal["series", "terms", "rules"]
FUNCTIONS = {
    "sqrt": 1, "factorial": 1, "floor": 1, "ceiling": 1, "abs": 1, "binomial": 2, "mod": 2,
}  # fmt: skip
"""With the number of their arguments."""
LAW_FUNCTIONS = ("Gamma", "sin", "cos", "tan", "arcsin", "arccos", "arctan", "exp", "log")
RESERVED = {
    *FUNCTIONS, "a", "A", "F", "T", "terms", "gf", "column", "sum", "product", "let", "solve",
    "reversion", "small_roots", "as", "series", "below", "for", "and", "step", "all",
    "hypergeom", "coefficient", "Pi", *LAW_FUNCTIONS,
}  # fmt: skip


def subject_key(kind: Kind, subject: Sequence | None) -> str:
    if subject is None:
        return ""
    plain, triangle = "AF" if kind == "series" else "aT"
    return triangle if subject.columns else plain


def variables_of(kind: Kind, subject: Sequence | None) -> tuple[str, ...]:
    if kind == "series":
        return ("x", *(letters_of(subject) if subject else "y"))
    return ("n", *COLUMNS[: len(subject.columns)]) if subject else ("n", "m")


class Names:
    """What the names in one formula stand for."""

    def __init__(self, text: str, kind: Kind, subject: Sequence | None, find: FindSequence) -> None:
        self._text, self._kind, self._subject, self._find = text, kind, subject, find
        self.key = subject_key(kind, subject)
        self.sequences = {self.key: subject} if subject else {}
        self.helpers: dict[str, Definition] = {}

    def error(self, token: Token, problem: str) -> FormulaError:
        return FormulaError(problem, self._text, token.start_pos or 0)

    def error_at(self, node: Syntax, problem: str) -> FormulaError:
        return FormulaError(problem, self._text, node.meta.start_pos)

    def fresh(self, token: Token, taken: Collection[str]) -> str:
        if token in taken or token in RESERVED or token in self.helpers:
            raise self.error(token, f"{token} already has a meaning")
        return str(token)

    def read(self, node: Syntax, scope: tuple[str, ...]) -> Expr:
        """`scope` holds the variables that may be used."""
        parts: list[Any] = node.children
        match node.data:
            case "number":
                return Expr("number", (), parts[0].lstrip("0") or "0")
            case "variable":
                if parts[0] not in scope:
                    raise self.error(parts[0], f"{parts[0]} is not defined here")
                return variable(str(parts[0]))
            case "endless_sum":
                if self._kind != "series":
                    raise self.error_at(node, "an endless sum is only for series")
                index = self.fresh(parts[1], scope)
                low, body = self.read(parts[2], scope), self.read(parts[3], (*scope, index))
                return Expr("endless_sum", (low, body), index)
            case "ranged":
                index = self.fresh(parts[1], scope)
                low, high = self.read(parts[2], scope), self.read(parts[3], scope)
                body = self.read(parts[4], (*scope, index))
                return Expr(cast(Operator, str(parts[0])), (low, high, body), index)
            case "hypergeom" | "coefficient" if self._kind != "terms":
                raise self.error_at(node, f"{node.data} is only for a formula in n")
            case "decimal" | "real_root":
                raise self.error_at(node, "this is only for an asymptotic law")
            case "hypergeom":
                listed = (*parts[0].children, *parts[1].children, parts[2])
                operands = tuple([self.read(part, scope) for part in listed])
                return Expr("hypergeom", operands, str(len(parts[0].children)))
            case "coefficient":
                index = self.fresh(parts[0], scope)
                operands = self.read(parts[1], scope), self.read(parts[2], (*scope, index))
                return Expr("coefficient", operands, index)
            case "call" | "named":
                operands = tuple([self.read(part, scope) for part in parts[2:] if part])
                if node.data == "named":
                    return self._named(parts[0], parts[1], operands)
                return self._call(parts[0], len(parts[1] or ""), operands)
        operands = tuple([self.read(part, scope) for part in parts])
        if node.data in ("plus", "times"):
            return operands[0]
        return Expr(_OPERATORS[node.data], operands)

    def _call(self, name: Token, primes: int, operands: tuple[Expr, ...]) -> Expr:
        subject, series = self._subject, self._kind == "series"
        arity = 1 + (len(subject.columns) if subject else 1)
        if series and name == self.key and len(operands) == arity:
            return Expr("gf", (operands[0], number(primes), *operands[1:]), self.key)
        if series and name == "column" and subject and arity == len(operands) == 2:
            return self._column(name, subject, operands, primes)
        found: Expr | None = None
        if FUNCTIONS.get(name) == len(operands):
            found = Expr(cast(Operator, str(name)), operands)
        elif name in self.helpers and len(self.helpers[name].parameters) == len(operands):
            found = Expr("call", operands, str(name))
        elif series and name in ("exp", "log") and len(operands) == 1:
            found = Expr("special", operands, str(name))
        elif name == "T" and not series and len(operands) == arity > 1:
            found = Expr("cell", operands, self.key)
        elif name == "a" and len(operands) == arity == 1:
            found = Expr("term", operands, self.key)
        if found is None or primes:
            raise self.error(name, f"{name} is not defined here with these arguments")
        return found

    def _column(
        self, name: Token, subject: Sequence, operands: tuple[Expr, ...], primes: int
    ) -> Expr:
        value = affine(operands[0], "")
        if value is None or abs(value[1]) > limits.POSITION:
            raise self.error(name, "a column is named by a whole number")
        key = f"F|{value[1]}"
        self.sequences[key] = column_of(subject, 0, value[1])
        return Expr("gf", (operands[1], number(primes)), key)

    def _named(self, function: Token, quoted: Token, operands: tuple[Expr, ...]) -> Expr:
        try:
            sequence = self._find(json.loads(quoted))
        except ValueError:
            sequence = None
        if sequence is None:
            raise self.error(quoted, "this names no sequence that is defined")
        self.sequences[str(quoted)] = sequence
        fits = len(operands) == 1 + len(sequence.columns)
        if fits and function == "terms" and not (sequence.columns and self._kind == "series"):
            return Expr("cell" if sequence.columns else "term", operands, str(quoted))
        if fits and function == "gf" and self._kind == "series":
            return Expr("gf", (operands[0], number(0), *operands[1:]), str(quoted))
        raise self.error(function, f"{function} is not defined here with these arguments")


_OPERATORS: dict[str, Operator] = {
    "sum": "add", "minus": "negate", "term": "multiply", "over": "invert", "power": "power",
}  # fmt: skip
