"""Turns syntax trees into the model's expressions. What a name means is left to subclasses."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from itertools import pairwise
from typing import cast

from lark import Tree

from solver.model import limits
from solver.model.expression import Expr, Helper, Operator, variable
from solver.model.sequence import Sequence
from solver.spec.formula.clauses import Definition
from solver.spec.formula.grammar import Syntax, first_token, parse
from solver.spec.formula.sizes import check_size, constant
from solver.spec.formula.tokens import Token
from solver.spec.formula.words import (
    FUNCTIONS,
    letters,
    mark_calls,
    powers_after_calls,
    split_words,
)

FindSequence = Callable[[str], Sequence | None]
_OPERANDS = {
    "sqrt": 1, "factorial": 1, "floor": 1, "ceiling": 1, "abs": 1, "binomial": 2, "mod": 2,
}  # fmt: skip


def _subtrees(node: Syntax) -> list[Syntax]:
    return [child for child in node.children if isinstance(child, Tree)]


def _index_first(span: Syntax) -> list[Syntax]:
    """(k, 0, n) from k = 0..n and from 0 <= k <= n. Other inequalities give no range."""
    parts, signs = _subtrees(span), [first_token(sign) for sign in span.children[1::2]]
    if span.data == "between":
        return [parts[1], parts[0], parts[2]] if {sign.value for sign in signs} == {"<="} else []
    return parts if signs[0].kind == "EQ" else []


class Resolver(ABC):
    """Reads the expressions of one formula, and collects the helpers and sequences it uses."""

    variable = "n"

    def __init__(self, definitions: Mapping[str, Definition], find: FindSequence) -> None:
        self.definitions, self.find = definitions, find
        self.helpers: dict[str, Helper] = {}
        self.sequences: dict[str, Sequence] = {}
        self.bound: list[str] = []
        self.functions: set[str] = {n for n, d in definitions.items() if d.parameters}
        self.either: set[str] = set()
        self.mathematica = False
        self._defining: list[str] = []

    @abstractmethod
    def name(self, token: Token) -> Expr:
        """The meaning of a name that is neither a bound variable nor a helper."""

    @abstractmethod
    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        """The same for a name with arguments."""

    def define(self, name: str, definition: Definition) -> Helper:
        if len(definition.names) > 1 or len(definition.bodies) > 1:
            raise definition.head.error("define one name here, with one =")
        return Helper("explicit", definition.parameters, self.read(definition.bodies[0]))

    def vocabulary(self, tokens: list[Token]) -> Collection[str]:
        named = {t.value for t in tokens if t.kind == "WORD" and len(t.value) > 1}
        named = {word for word in named if self.find(word)}
        self.functions |= named - set(self.definitions)
        return {*self.definitions, *self.functions, *self.either, *self.bound, *letters([tokens])}

    def read(self, tokens: list[Token]) -> Expr:
        words = split_words(tokens, {self.variable, *self.vocabulary(tokens)})
        free = set(self.bound)
        words = powers_after_calls(words, (self.functions | self.either) - free, self.variable)
        marked = mark_calls(words, self.functions - free, self.either - free, self.variable)
        self.mathematica = self.mathematica or any(
            token.kind == "FUNC" and after.value == "[" for token, after in pairwise(marked)
        )
        return self.expression(parse(marked))

    def expression(self, node: Syntax) -> Expr:
        method: Callable[[Syntax, Token], Expr] = getattr(self, f"_{node.data}")
        return method(node, first_token(node))

    def helper(self, token: Token, operands: list[Expr]) -> Expr:
        name = token.value
        definition = self.definitions[name]
        if name in self._defining:
            raise token.error(f"{name} is defined in terms of itself")
        if len(self._defining) >= limits.NESTING // 4:
            raise token.error(f"helpers may be nested at most {limits.NESTING // 4} deep")
        if name not in self.helpers:
            outer, self.bound = self.bound, list(definition.parameters)
            self._defining.append(name)
            self.helpers[name] = self.define(name, definition)
            self._defining.pop()
            self.bound = outer
        expected = len(self.helpers[name].parameters)
        if operands and len(operands) != expected:
            raise token.error(f"{name} takes {expected} argument{'s' * (expected != 1)}")
        bare = [self._named(token._replace(value=p)) for p in definition.parameters if not operands]
        return Expr("call", tuple(operands or bare), name)

    def bound_variable(self, name: str) -> Expr:
        return variable(name)

    def _named(self, token: Token) -> Expr:
        if token.value in self.bound:
            return self.bound_variable(token.value)
        if token.value in self.definitions:
            return self.helper(token, [])
        if token.value.lower() in FUNCTIONS:
            raise token.error(f"{token.value} needs brackets around its argument")
        return self.name(token)

    def _name(self, node: Syntax, token: Token) -> Expr:
        return self._named(token)

    def _number(self, node: Syntax, token: Token) -> Expr:
        return Expr("number", (), token.value.lstrip("0") or "0")

    def _sum(self, node: Syntax, token: Token) -> Expr:
        signs = ["+", *(first_token(sign).value for sign in node.children[1::2])]
        terms = [self.expression(term) for term in _subtrees(node)]
        signed = zip(signs, terms, strict=True)
        return Expr("add", tuple(t if sign == "+" else Expr("negate", (t,)) for sign, t in signed))

    def _sign(self, node: Syntax, token: Token) -> Expr:
        operand = self.expression(_subtrees(node)[0])
        return operand if token.value == "+" else Expr("negate", (operand,))

    def _product(self, node: Syntax, token: Token) -> Expr:
        factors: list[Expr] = []
        operator, previous = "*", node
        for child in node.children:
            if not isinstance(child, Tree):
                operator = first_token(child).value
                continue
            if not operator:
                self._check_implicit_product(previous, child, factors[-1].op == "invert")
            factor = self.expression(child)
            factors.append(self._reciprocal(factor, child) if operator == "/" else factor)
            operator, previous = "", child
        return Expr("multiply", tuple(factors))

    def _reciprocal(self, divisor: Expr, node: Syntax) -> Expr:
        if constant(divisor) == 0:
            raise first_token(node).error("division by zero")
        return Expr("invert", (divisor,))

    def _check_implicit_product(self, left: Syntax, right: Syntax, after_division: bool) -> None:
        token, before = first_token(right), _subtrees(left)
        if right.data == "number":
            raise token.error("expected an operator before this number; is a ^ or * missing?")
        if after_division and not self.mathematica and right.data != "big":
            raise token.error("ambiguous: a/b c may be a/(b*c) or (a/b)*c; add brackets or *")
        if left.data == "root" and before[0].data != "group":
            raise token.error("ambiguous: is this under the root? Put the radicand in brackets")
        if left.data == "power" and [b.data for b in before] == ["number", "number"]:
            exponent = first_token(before[1])
            if token.kind == "NAME" and token.at == exponent.at + len(exponent.value):
                raise token.error("ambiguous: is this in the exponent? Add brackets or *")

    def _power(self, node: Syntax, token: Token) -> Expr:
        operands = tuple(map(self.expression, _subtrees(node)))
        return check_size(Expr("power", operands), first_token(node.children[1]))

    def _factorial(self, node: Syntax, token: Token) -> Expr:
        operand, bang = _subtrees(node)[0], first_token(node.children[1])
        if operand.data == "factorial":
            raise bang.error("ambiguous: !! may be a double factorial or (n!)!")
        return check_size(Expr("factorial", (self.expression(operand),)), bang)

    def _group(self, node: Syntax, token: Token) -> Expr:
        first, *others = _subtrees(node)
        if others:
            raise first_token(node.children[2]).error("did not expect a list here")
        inside = self.expression(first)
        halved = inside.op == "multiply" and inside.args[-1].op == "invert"
        if token.value == "[" and halved and constant(inside.args[-1]) and inside.mentions("n"):
            raise token.error("ambiguous: [...] may mean floor; write floor(...) or (...)")
        return inside

    def _between(self, node: Syntax, token: Token) -> Expr:
        return self._span(node, token)

    def _span(self, node: Syntax, token: Token) -> Expr:
        sign = first_token(node.children[1])
        raise sign.error(f"did not expect {sign.value} inside brackets")

    def _fraction(self, node: Syntax, token: Token) -> Expr:
        top, bottom = _subtrees(node)
        divisor = self._reciprocal(self.expression(bottom), bottom)
        return Expr("multiply", (self.expression(top), divisor))

    def _binomial(self, node: Syntax, token: Token) -> Expr:
        return check_size(Expr("binomial", tuple(map(self.expression, _subtrees(node)))), token)

    def _root(self, node: Syntax, token: Token) -> Expr:
        operand = _subtrees(node)[0]
        if operand.data == "number" and first_token(operand).value == "1":
            raise token.error("ambiguous: where does the root end? Put the radicand in brackets")
        return Expr("sqrt", (self.expression(operand),))

    def _nth_root(self, node: Syntax, token: Token) -> Expr:
        index, radicand = _subtrees(node)
        reciprocal = self._reciprocal(self.expression(index), index)
        exponent = Expr("multiply", (Expr("number", (), "1"), reciprocal))
        return check_size(Expr("power", (self.expression(radicand), exponent)), token)

    def _subscript(self, node: Syntax, token: Token) -> Expr:
        index = _subtrees(node)[0]
        parts = _subtrees(index) if index.data == "group" else [index]
        return self.call(token, [self.expression(part) for part in parts], 0)

    def _derivative(self, node: Syntax, token: Token) -> Expr:
        return self.call(token, [], len(first_token(node.children[1]).value))

    def _call(self, node: Syntax, token: Token) -> Expr:
        arguments = _subtrees(_subtrees(node)[0])
        primes = len(first_token(node.children[1]).value) if len(node.children) == 3 else 0
        function = None if token.value in self.definitions else FUNCTIONS.get(token.value.lower())
        if primes and (function or token.value in self.definitions):
            raise token.error("only the generating function itself may be differentiated")
        if function in ("sum", "product"):
            return self._called_sum(cast(Operator, function), token, arguments)
        if function == "series":
            self._check_expansion_point(arguments[1:2])
            return self.expression(arguments[0])
        operands = [self.expression(argument) for argument in arguments]
        if token.value in self.definitions and not self._is_binomial(token, operands):
            return self.helper(token, operands)
        if function not in _OPERANDS:
            return self.call(token, operands, primes)
        if len(operands) != _OPERANDS[function]:
            raise token.error(f"{token.value} takes {_OPERANDS[function]} argument(s)")
        result = Expr(cast(Operator, function), tuple(operands))
        return check_size(result, token) if function in ("factorial", "binomial") else result

    def _is_binomial(self, token: Token, operands: list[Expr]) -> bool:
        """C(n, k) stays a binomial beside a helper C(n)."""
        return token.value == "C" and len(operands) == 2 != len(self.definitions["C"].parameters)

    def _check_expansion_point(self, arguments: list[Syntax]) -> None:
        for argument in (a for a in arguments if a.data in ("span", "group")):
            point = _subtrees(argument)[1:2]
            if not point or constant(self.expression(point[0])) != 0:
                raise first_token(argument).error("a generating function is expanded at 0")

    def _called_sum(self, op: Operator, token: Token, arguments: list[Syntax]) -> Expr:
        """Maple's sum(f, k=0..n), Mathematica's Sum[f, {k,0,n}] and PARI's sum(k=0, n, f)."""
        if len(arguments) == 2 and arguments[1].data in ("span", "group"):
            return self._ranged(op, token, [_subtrees(arguments[1])], arguments[0])
        if len(arguments) == 2 and arguments[0].data == "span":
            return self._ranged(op, token, [_index_first(arguments[0])], arguments[1])
        if len(arguments) == 3 and arguments[0].data == "span":
            return self._ranged(op, token, [[*_subtrees(arguments[0]), arguments[1]]], arguments[2])
        raise token.error("expected a finite range, as in Sum_{k=0..n}")

    def _big(self, node: Syntax, token: Token) -> Expr:
        below, *above, body = _subtrees(node)
        spans = [span for span in _subtrees(below) if span.data in ("span", "between")]
        ranges = [[*_index_first(span), *above] for span in spans]
        if len(ranges) != len(_subtrees(below)):
            raise token.error("expected a finite range, as in Sum_{k=0..n}")
        is_sum = token.value.lower() in ("sum", "\\sum", "σ", "∑")
        return self._ranged("sum" if is_sum else "product", token, ranges, body)

    def _ranged(self, op: Operator, token: Token, ranges: list[list[Syntax]], body: Syntax) -> Expr:
        if not ranges:
            return self.expression(body)
        if len(ranges[0]) != 3 or ranges[0][0].data != "name":
            raise token.error("expected a finite range, as in Sum_{k=0..n}")
        index = first_token(ranges[0][0]).value
        ends = [
            _subtrees(e)[0] if len(e.children) == 3 and e.data == "group" else e
            for e in ranges[0][1:]
        ]
        low, high = map(self.expression, ends)
        self.bound.append(index)
        inner = self._ranged(op, token, ranges[1:], body)
        self.bound.pop()
        return Expr(op, (low, high, inner), self.bound_variable(index).label)
