"""Turns the syntax of a canonical expression into a tree. Every name must have a meaning."""

import json
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any, Literal, cast

from lark import Token

from solver.model.expression import Definition, Expr, Operator, number, variable
from solver.model.sequence import Sequence
from solver.spec.formula.errors import FormulaError
from solver.spec.formula.grammar import Syntax

FindSequence = Callable[[str], Sequence | None]
Kind = Literal["series", "terms", "cells"]
FUNCTIONS = {
    "sqrt": 1, "factorial": 1, "floor": 1, "ceiling": 1, "abs": 1, "binomial": 2, "mod": 2,
}  # fmt: skip
"""With the number of their arguments."""
RESERVED = {
    *FUNCTIONS, "a", "A", "F", "T", "terms", "gf", "column", "sum", "product", "let", "solve",
    "reversion", "small_roots", "as", "series", "below", "for", "and", "step", "all",
}  # fmt: skip


def subject_key(kind: Kind, subject: Sequence | None) -> str:
    if subject is None:
        return ""
    return "a" if kind == "terms" else "F" if subject.end == "y" else "A"


def variables_of(kind: Kind, subject: Sequence | None) -> tuple[str, ...]:
    if kind == "series":
        return ("x", "y") if subject is None or subject.end == "y" else ("x",)
    return ("n",) if kind == "terms" else ("n", "m")


class Names:
    """What the names in one formula stand for."""

    def __init__(self, text: str, kind: Kind, subject: Sequence | None, find: FindSequence) -> None:
        self._text, self._kind, self._subject, self._find = text, kind, subject, find
        self.key = subject_key(kind, subject)
        self.sequences = {self.key: subject} if subject else {}
        self.helpers: dict[str, Definition] = {}

    def error(self, token: Token, problem: str) -> FormulaError:
        return FormulaError(problem, self._text, token.start_pos or 0)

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
            case "ranged":
                index = self.fresh(parts[1], scope)
                low, high = self.read(parts[2], scope), self.read(parts[3], scope)
                body = self.read(parts[4], (*scope, index))
                return Expr(cast(Operator, str(parts[0])), (low, high, body), index)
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
        by_height = subject is not None and subject.end == "y"
        found: Expr | None = None
        if name == self.key == "A" and len(operands) == 1:
            return Expr("gf", (operands[0], number(primes)), "A")
        if FUNCTIONS.get(name) == len(operands):
            found = Expr(cast(Operator, str(name)), operands)
        elif name in self.helpers and len(self.helpers[name].parameters) == len(operands):
            found = Expr("call", operands, str(name))
        elif name == "T" and self._kind == "cells" and len(operands) == 2:
            found = Expr("cell", operands)
        elif name == "a" and subject and not by_height and len(operands) == 1:
            found = Expr("term", operands, self.key)
        elif name == "F" and series and by_height and len(operands) == 2:
            found = Expr("gf", (operands[0], number(0), operands[1]), "F")
        elif name == "column" and subject and series and by_height and len(operands) == 2:
            found = self._column(subject, *operands)
        if found is None or primes:
            raise self.error(name, f"{name} is not defined here with these arguments")
        return found

    def _column(self, subject: Sequence, height: Expr, point: Expr) -> Expr | None:
        digits = height.args[0] if height.op == "negate" else height
        if digits.op != "number" or len(digits.label) > 6:
            return None
        end = int(digits.label) * (-1 if height.op == "negate" else 1)
        self.sequences[f"F|{end}"] = replace(subject, end=end)
        return Expr("gf", (point, number(0)), f"F|{end}")

    def _named(self, function: Token, quoted: Token, operands: tuple[Expr, ...]) -> Expr:
        try:
            sequence = self._find(json.loads(quoted))
        except ValueError:
            sequence = None
        if sequence is None:
            raise self.error(quoted, "this names no sequence that is defined")
        self.sequences[str(quoted)] = sequence
        if function == "terms" and self._kind != "cells" and len(operands) == 1:
            return Expr("term", operands, str(quoted))
        if function == "gf" and self._kind == "series" and len(operands) == 1:
            return Expr("gf", (operands[0], number(0)), str(quoted))
        raise self.error(function, f"{function} is not defined here with these arguments")


_OPERATORS: dict[str, Operator] = {
    "sum": "add", "minus": "negate", "term": "multiply", "over": "invert", "power": "power",
}  # fmt: skip
