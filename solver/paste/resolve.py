"""Gives names their meaning: functions, indices and helpers. The rest is left to subclasses."""

import json
from abc import abstractmethod
from collections.abc import Collection, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, cast

from solver.algebra.values import Values
from solver.model import limits
from solver.model.errors import OutOfReachError
from solver.model.expression import Definition, Expr, Operator, minus, number, variable
from solver.model.sequence import Sequence
from solver.model.substitution import Substitution
from solver.paste import doubts, steps
from solver.paste.arithmetic import Arithmetic
from solver.paste.clauses import TypedDefinition
from solver.paste.grammar import Syntax, first_token, parse, subtrees, typed
from solver.paste.scope import Scope
from solver.paste.source import Token
from solver.paste.tokens import joined
from solver.paste.words import FUNCTIONS, INFINITY, Usage, letters, mark_calls, split_words
from solver.spec.formula import names

_NO_RANGE = "expected a finite range, as in Sum_{k=0..n}"


class Context(NamedTuple):
    """What a formula may refer to."""

    subject: Sequence | None
    find: names.FindSequence
    shared: Mapping[str, TypedDefinition]
    """The helpers of the `where` lists."""
    letters: tuple[str, ...] = ()
    """From the claim's `variables`: the letter for the size, and one for each column."""


class _Range(NamedTuple):
    name: Syntax
    low: Syntax
    high: Syntax | None
    """None if the sum is infinite."""
    open_ends: tuple[bool, bool] = (False, False)


class Resolver(Arithmetic):
    """Reads the expressions of one formula, and collects the helpers that they use."""

    def __init__(
        self,
        context: Context,
        definitions: Mapping[str, TypedDefinition],
        variables: Mapping[str, str],
    ) -> None:
        super().__init__()
        self.context, self.definitions = context, definitions
        self.scope = Scope(variables, definitions)
        self.helpers: dict[str, Definition] = {}
        """By typed name, each after those that it calls."""
        self.sequences: dict[str, Sequence] = {}
        self.functions: set[str] = {n for n, d in definitions.items() if d.parameters}
        self.either: set[str] = set()
        self.called: set[str] = set()
        self._defining: list[str] = []
        self._whole: Syntax | None = None

    @abstractmethod
    def name(self, token: Token) -> Expr:
        """The meaning of a name that is neither a variable nor a helper."""

    @abstractmethod
    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        """The same for a name with arguments."""

    def infinite_sum(self, token: Token, index: str, low: Expr, body: Syntax) -> Expr:
        raise token.error(_NO_RANGE)

    def expansion(self, token: Token, arguments: list[Syntax]) -> Expr:
        raise token.error(f"cannot use {token.value} in this way")

    def coefficient(self, product: Syntax, at: int) -> Expr | None:
        return None

    def check_is_no_call(self, before: Syntax, bracket: Syntax, inside: Expr) -> None:
        """Subclasses add to what `words.mark_calls` has decided."""
        doubts.check_bracketed_name(before, bracket, self.functions | self.either)

    def define(self, name: str, definition: TypedDefinition) -> Definition:
        if len(definition.names) > 1 or len(definition.bodies) > 1:
            raise definition.head.error("define one name here, with one =")
        with self.scope.parameters(definition.parameters) as parameters:
            return self.explicit(name, parameters, self.read(definition.bodies[0]))

    def explicit(self, name: str, parameters: tuple[str, ...], body: Expr) -> Definition:
        parameters += self.scope.unwritten(body, parameters)
        return Definition("explicit", (self.scope.helpers[name],), parameters, body)

    def written(self) -> tuple[Definition, ...]:
        return tuple({helper.names: helper for helper in self.helpers.values()}.values())

    def expanded(self, expr: Expr) -> Expr:
        """As the trusted reader will see it."""
        return Substitution(self.written()).expand(expr, {})

    def value_of(self, expr: Expr, **point: int) -> Fraction | None:
        """If it is a rational number that needs no count."""
        try:
            value = Values(_no_counts).at(self.expanded(expr), **point).rational()
        except (OutOfReachError, ZeroDivisionError, KeyError):
            return None
        return None if value is None else Fraction(int(value.p), int(value.q))

    def sequence_key(self, sequence: Sequence) -> str:
        key = json.dumps(sequence.name, ensure_ascii=False)
        self.sequences[key] = sequence
        return key

    def vocabulary(self, tokens: list[Token]) -> Collection[str]:
        named = {t.value for t in tokens if t.kind == "WORD" and len(t.value) > 1}
        named = {word for word in named if self.context.find(word)}
        self.functions |= named - set(self.definitions)
        known = (self.definitions, self.functions, self.either, self.scope.variables)
        return {*self.scope.local, *letters([tokens]), *(name for part in known for name in part)}

    def read(self, tokens: list[Token]) -> Expr:
        local, words = set(self.scope.local), split_words(tokens, self.vocabulary(tokens))
        variables = {*self.scope.variables, *local}
        usage = Usage(self.functions - local, self.either - local, self.called, variables)
        marked = mark_calls(words, usage)
        for token, after in pairwise(marked):
            if token.kind == "FUNC" and after.value == "[":
                builtin = token.value[0].isupper() and token.value.lower() in FUNCTIONS
                assigns = "==" in token.source.text or ":=" in token.source.text
                token.source.mathematica |= builtin or assigns
        tree = parse(marked)
        self._whole = tree
        return self.expression(tree)

    def helper(self, token: Token, operands: list[Expr]) -> Expr:
        name = token.value
        definition = self.definitions[name]
        self._check_not_captured(token, definition)
        if name in self._defining:
            raise token.error(f"{name} is defined in terms of itself")
        if len(self._defining) >= limits.NESTING // 4:
            raise token.error(f"helpers may be nested at most {limits.NESTING // 4} deep")
        if name not in self.helpers:
            self._defining.append(name)
            self.helpers[name] = self.define(name, definition)
            self._defining.pop()
        stated, parameters = len(definition.parameters), self.helpers[name].parameters
        body = self.helpers[name].body
        if not operands:
            operands = [self._parameter(token, typed) for typed in definition.parameters]
        elif not stated and not parameters:
            raise token.ambiguous(f"the product {name}*(...)", f"the constant {name} alone")
        elif len(operands) != (expected := stated or len(parameters)):
            raise token.error(f"{name} takes {expected} argument{'s' * (expected != 1)}")
        elif stated == 1 < len(parameters) and not body.mentions(parameters[0]):
            # c(z) = 1/(1 - x) is likely to be a slip of the pen.
            if (letter := definition.parameters[0]) in "xzt" and operands[0].op != "variable":
                raise token.error(f"the formula of {name}({letter}) has no {letter} in it")
        elif not stated and len(parameters) > 1:
            own = [variable(name) for name in parameters]
            # A series may list its variables in any order, but f(k, n) is not f(n, k).
            if set(operands) != set(own) or ("n" in parameters and operands != own):
                raise token.error(f"which argument is which? Define {name} with its parameters")
            operands = []
        operands = operands + [
            self.scope.implied(name, token) for name in parameters[len(operands) :]
        ]
        call = Expr("call", tuple(operands), self.scope.helpers[name])
        if stated and any(node.op in ("sum", "product", "call") for node in body.walk()):
            steps.check_call(token, self.expanded(body), self.expanded(call))
        return call

    def _check_not_captured(self, token: Token, definition: TypedDefinition) -> None:
        """A helper of a `where` list may use a name of that list which the claim defines anew."""
        beside = self.definitions[self._defining[-1]].beside if self._defining else None
        own = (beside or {}).get(token.value, definition)
        if [*map(joined, own.bodies)] != [*map(joined, definition.bodies)]:
            raise token.ambiguous(
                f"the {token.value} of this list", "the one that the claim defines"
            )

    def _parameter(self, helper: Token, typed: str) -> Expr:
        """C stands for C(x)."""
        return self._name_of(helper._replace(value=typed))

    def _name_of(self, token: Token) -> Expr:
        if token.value in self.scope.local:
            return variable(self.scope.local[token.value])
        if token.value in self.definitions:
            return self.helper(token, [])
        if token.value in self.scope.variables:
            return variable(self.scope.variables[token.value])
        if token.value.lower() in FUNCTIONS:
            raise token.error(f"{token.value} needs brackets around its argument")
        return self.name(token)

    def _name(self, node: Syntax, token: Token) -> Expr:
        return self._name_of(token)

    def _group(self, node: Syntax, token: Token) -> Expr:
        doubts.check_stacked(node)
        alone, inside = node is self._whole, super()._group(node, token)
        varies = any(
            map(inside.mentions, (*self.scope.variables.values(), *self.scope.local.values()))
        )
        if "x" not in self.scope.variables.values():
            doubts.check_square_brackets(node, inside, varies, alone)
        return inside

    def _subscript(self, node: Syntax, token: Token) -> Expr:
        index = subtrees(node)[0]
        parts = subtrees(index) if index.data == "group" else [index]
        return self._applied(token, parts, 0)

    def _derivative(self, node: Syntax, token: Token) -> Expr:
        return self._applied(token, [], len(first_token(node.children[1]).value))

    def _call(self, node: Syntax, token: Token) -> Expr:
        primes = len(first_token(node.children[1]).value) if len(node.children) == 3 else 0
        doubts.check_braced_argument(token, subtrees(node)[0])
        return self._applied(token, subtrees(subtrees(node)[0]), primes)

    def _applied(self, token: Token, arguments: list[Syntax], primes: int) -> Expr:
        name = token.value
        function = None if name in self.definitions else FUNCTIONS.get(name.lower())
        if name in self.scope.local:
            raise token.ambiguous(f"the product {name}*(...)", f"the function {name}")
        if function and (sequence := self.context.find(name)) and sequence.name == name:
            raise token.ambiguous(f"the function {function}", f'terms("{name}", ...)')
        if primes and (function or name in self.definitions):
            raise token.error("only the generating function itself may be differentiated")
        if function in ("sum", "product"):
            return self._called_sum(cast(Operator, function), token, arguments)
        if function == "series":
            return self.expansion(token, arguments)
        operands = [self.expression(argument) for argument in arguments]
        if name in self.definitions and not self._is_binomial(token, operands):
            return self.helper(token, operands)
        if function not in names.FUNCTIONS:
            return self.call(token, operands, primes)
        if len(operands) != names.FUNCTIONS[function]:
            raise token.error(f"{name} takes {names.FUNCTIONS[function]} argument(s)")
        return self.sized(Expr(cast(Operator, function), tuple(operands)), token)

    def _is_binomial(self, token: Token, operands: list[Expr]) -> bool:
        """C(n, k) stays a binomial beside a helper C(n)."""
        return token.value == "C" and len(operands) == 2 != len(self.definitions["C"].parameters)

    def _called_sum(self, op: Operator, token: Token, arguments: list[Syntax]) -> Expr:
        """As in sum(f, k=0..n), Sum[f, {k,0,n}], sum(k=0, n, f) and Maxima's sum(f, k, 0, n)."""
        first, last = arguments[0], arguments[-1]
        if len(arguments) == 2 and last.data == "group" and len(subtrees(last)) == 3:
            return self._ranged(op, token, [_bounded(*subtrees(last))], first)
        if len(arguments) == 4 and arguments[1].data == "name":
            return self._ranged(op, token, [_bounded(*arguments[1:])], first)
        if len(arguments) == 2 and last.data == "span":
            return self._ranged(op, token, [_range_in(last, token)], first)
        if len(arguments) in (2, 3) and first.data == "span":
            return self._ranged(op, token, [_range_in(first, token, *arguments[1:-1])], last)
        raise token.error(_NO_RANGE)

    def _big(self, node: Syntax, token: Token) -> Expr:
        below, *above, body = subtrees(node)
        if len(subtrees(below)) > 1 and above:
            raise token.error(_NO_RANGE)
        ranges = [_range_in(span, token, *above) for span in subtrees(below)]
        doubts.check_reach(node, {typed(span.name) for span in ranges}, node is self.divisor)
        return self._ranged("sum" if doubts.is_sum(token) else "product", token, ranges, body)

    def _ranged(self, op: Operator, token: Token, ranges: list[_Range], body: Syntax) -> Expr:
        if not ranges:
            return self.expression(body)
        index, low, high, open_ends = ranges[0]
        if index.data != "name" or (high is None and (op != "sum" or len(ranges) > 1)):
            raise token.error(_NO_RANGE)
        first = self.expression(low)
        if not open_ends[0] and steps.is_fraction(start := self.expanded(first)):
            end = None if high is None else self.expanded(self.expression(high))
            steps.check_lower_limit(token, low, start, end)
        first = Expr("add", (first, number(1))) if open_ends[0] else first
        if open_ends[0] and _has_fraction(first):
            first = Expr("floor", (first,))
        if high is None:
            return self.infinite_sum(token, first_token(index).value, first, body)
        last = self.expression(high)
        if open_ends[1]:
            last = minus(Expr("ceiling", (last,)) if _has_fraction(last) else last, number(1))
        with self.scope.index(first_token(index).value) as name:
            return Expr(op, (first, last, self._ranged(op, token, ranges[1:], body)), name)


def _no_counts(*_: object) -> int:
    raise OutOfReachError


def _has_fraction(expr: Expr) -> bool:
    return any(
        node.op not in ("number", "variable", "add", "negate", "multiply") for node in expr.walk()
    )


def _bounded(index: Syntax, low: Syntax, high: Syntax) -> _Range:
    return _Range(
        index, low, None if typed(high).strip("{}\\").lower() in {*INFINITY, "∞"} else high
    )


def _range_in(span: Syntax, token: Token, *above: Syntax) -> _Range:
    """From k = 0..n, from k = 0 with a limit above, from 0 <= k < n, and from k >= 0."""
    if span.data not in ("span", "between"):
        raise token.error(_NO_RANGE)
    parts, signs = [*subtrees(span), *above], [first_token(s).value for s in span.children[1::2]]
    if span.data == "between" and len(parts) == 3 and set(signs) <= {"<", "<="}:
        return _Range(parts[1], parts[0], parts[2], (signs[0] == "<", signs[1] == "<"))
    if span.data == "span" and len(parts) == 3 and signs[0] in ("=", "=="):
        return _bounded(*parts)
    if span.data == "span" and len(parts) == 2 and signs[0] in (">", ">="):
        return _Range(parts[0], parts[1], None, (signs[0] == ">", False))
    raise token.error(_NO_RANGE)
