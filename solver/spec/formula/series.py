"""What the clauses of a formula about generating functions mean."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import pairwise

from solver.model.expression import Equation, Expr, Formula, Helper, affine, number, variable
from solver.model.sequence import Sequence
from solver.spec.formula.clauses import (
    Clause,
    Definition,
    add_definition,
    as_definition,
    check_all_used,
)
from solver.spec.formula.prose import Header
from solver.spec.formula.resolve import FindSequence, Resolver
from solver.spec.formula.tokens import GLOSS, Token, closing, joined
from solver.spec.formula.words import FUNCTIONS, letters, powers_after_calls, split_words, used_bare

_VARIABLES = ("x", "z", "t")
_USUAL_UNKNOWNS = ("A", "G", "g", "f", "F", "y")
_X = variable("x")


def read_series(
    clauses: list[Clause],
    header: Header,
    subject: Sequence | None,
    shared: Mapping[str, Definition],
    find: FindSequence,
) -> Formula:
    """`subject` is the sequence whose generating function is claimed; None for an identity."""
    inline: dict[str, Definition] = {}
    stated: list[list[list[Token]]] = []
    declared = header.unknowns
    for clause in clauses:
        definition = as_definition(_implied_where(clause, stated, header))
        if definition is None:
            stated.append(clause.sides())
        elif _declares_the_subject(definition) or definition.names[0] in declared:
            declared = declared or definition.names
            if not _declares_the_subject(definition):
                stated.append(clause.sides())
        elif definition.names[0] == "x":
            raise definition.head.error("x is the variable; it cannot be defined")
        else:
            add_definition(inline, definition)
    if not stated:
        raise clauses[0].tokens[0].error("this only defines names; nothing is claimed")
    definitions = {n: d for n, d in {**shared, **inline}.items() if n not in declared}
    reader = _SeriesResolver(definitions, find, subject)
    reader.choose_names(stated, header._replace(unknowns=declared))
    equations = [equation for sides in stated for equation in reader.equations(sides)]
    if subject and not any(map(reader.involves_subject, (e for q in equations for e in q[:2]))):
        raise stated[0][0][0].error("this says nothing about the generating function")
    check_all_used(inline, reader.helpers)
    return Formula((*equations, *reader.also), reader.helpers, reader.sequences, reader.subject_key)


def _implied_where(clause: Clause, stated: list[list[list[Token]]], header: Header) -> Clause:
    """In "(1 - Q)/(2x), Q = sqrt(1-4x)" the second clause defines a name of the first."""
    if len(stated) != 1 or not (
        len(stated[0]) == 1 or header.unknowns or len(stated[0][0]) in (1, 4)
    ):
        return clause
    name, (*left, right) = clause.tokens[0].value, stated[0]
    defines = any(token.value == name for token in right) and all(s[0].value != name for s in left)
    return clause._replace(defining=clause.defining or defines)


def _sequence_names(gloss: Token) -> list[str]:
    match = GLOSS.fullmatch(gloss.value)
    names = filter(None, match.groups() if match else ())
    return [re.sub(" (numbers|sequence)$", "", name) for name in names]


def _declares_the_subject(definition: Definition) -> bool:
    """As in "where A(x) is the g.f."."""
    gloss = definition.bodies[0][0]
    return gloss.kind == "GLOSS" and _sequence_names(gloss) in ([], ["this"], ["sequence"])


def _first_terms(side: list[Token]) -> tuple[list[Token], list[Token] | None]:
    """Splits "1 + x + 2x^2 + ..." or "... + O(x^3)" into the sum and what cuts it off."""
    for at in range(len(side) - 1, max(len(side) - 12, 0), -1):
        if side[at - 1].kind == "ADD" and re.fullmatch(r"\.\.|O\(\w(\^.+)?\)", joined(side[at:])):
            return side[: at - 1], side[at:]
    return side, None


class _SeriesResolver(Resolver):
    def __init__(
        self, definitions: Mapping[str, Definition], find: FindSequence, subject: Sequence | None
    ) -> None:
        super().__init__(definitions, find)
        self.subject, self.subject_key = subject, ""
        self.has_y = subject is None or subject.end == "y"
        self.unknowns: tuple[str, ...] = ()
        self.also: list[Equation] = []
        self.implicit = ""

    def choose_names(self, stated: list[list[list[Token]]], header: Header) -> None:
        """Settles which letter is the variable, and which the generating function."""
        tokens = [token for sides in stated for side in sides for token in _first_terms(side)[0]]
        known = {*_VARIABLES, *_USUAL_UNKNOWNS, *header.unknowns, *self.vocabulary(tokens)}
        words = split_words(tokens, known)
        free = [w for w in words if w.kind == "WORD" and w.value not in self.definitions]
        found = [w for w in free if w.value in _VARIABLES and w.value not in header.unknowns]
        in_helpers = letters(b for d in self.definitions.values() for b in d.bodies)
        spare = [v for v in _VARIABLES if v in in_helpers and v not in self.definitions]
        self.variable = header.variable or next(iter([w.value for w in found] + spare), "x")
        self.unknowns = header.unknowns
        if self.subject and not self.unknowns and any(len(sides) > 1 for sides in stated):
            taken = {*_VARIABLES, *"ijkn", *("y" * self.has_y)}
            named = [w.value for w in free if len(w.value) == 1 and w.value not in taken]
            usual = [name for name in named if name in _USUAL_UNKNOWNS]
            self.unknowns = tuple((usual or named)[:1])
        if self.subject:
            spare = [name for name in _USUAL_UNKNOWNS if name not in self.definitions]
            self.subject_key = next(iter([*self.unknowns, *spare]), "gf")
            self.sequences[self.subject_key] = self.subject
        words = powers_after_calls(words, {*self.unknowns, *self.definitions}, self.variable)
        counted = {n for n, d in self.definitions.items() if d.bodies[0][0].kind == "GLOSS"}
        plain = {n for n, d in self.definitions.items() if not d.parameters} - counted
        bare = used_bare(words) | plain
        self.functions |= {*self.unknowns, *counted}
        self.either = bare & {*self.unknowns, *self.definitions}

    def vocabulary(self, tokens: list[Token]) -> Collection[str]:
        return {*super().vocabulary(tokens), *("y" * self.has_y)}

    def equations(self, sides: list[list[Token]]) -> list[Equation]:
        parts = [_first_terms(side) for side in sides]
        whole = [side for side, cut in parts if cut is None]
        found = [self._listing(side, cut) for side, cut in parts if cut is not None]
        values = [self.read(side) for side in whole]
        if self.subject:
            itself = self._gf(self.subject_key, _X)
            if itself in values and len(sides) > 1:
                values.remove(itself)
                return [*(Equation(itself, value) for value in values), *found]
            if not any(map(self.involves_subject, values)):
                return [*(Equation(itself, value) for value in values), *found]
        if found:
            raise sides[-1][-1].error("only the generating function may be cut off like this")
        if len(values) == 1:
            raise sides[0][-1].error("expected an equation; is = 0 missing after this?")
        return [Equation(left, right) for left, right in pairwise(values)]

    def _listing(self, side: list[Token], cut: list[Token]) -> Equation:
        if not side or self.subject is None or self.has_y:
            raise cut[0].error(
                "only the generating function of a sequence may be cut off like this"
            )
        value = self.read(side)
        last = value.args[-1] if value.op == "add" else value
        last = last if cut[0].kind == "DOTS" else self.read(cut[2:-1])
        powers = [affine(n.args[1], "") for n in last.walk() if n.op == "power" and n.args[0] == _X]
        if len(powers) > 1 or None in powers:
            raise cut[0].error("expected a plain power of x before this")
        degree = next((power[1] for power in powers if power), int(last.mentions("x")))
        return Equation(self._gf(self.subject_key, _X), value, 0, degree - (cut[0].kind != "DOTS"))

    def involves_subject(self, expr: Expr) -> bool:
        called = [self.helpers[node.label].body for node in expr.walk() if node.op == "call"]
        labels = (node.label for root in (expr, *called) for node in root.walk() if node.op == "gf")
        return any(label.partition("|")[0] == self.subject_key for label in labels)

    def bound_variable(self, name: str) -> Expr:
        """The model's variable is always x, so the two names trade places."""
        return variable({self.variable: "x", "x": self.variable}.get(name, name))

    def name(self, token: Token) -> Expr:
        if token.value in self.unknowns:
            return self._gf(self.subject_key, _X)
        if token.value == self.variable or (token.value == "y" and self.has_y):
            return self.bound_variable(token.value)
        if token.value in _VARIABLES:
            raise token.error(f"ambiguous: is the variable {self.variable} or {token.value}?")
        raise token.error(f'unknown name {token.value}; define it with "where {token.value} = ..."')

    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        if (
            FUNCTIONS.get(token.value.lower()) == "reversion"
            and operands
            and operands[1:] in ([], [_X])
        ):
            return Expr("reversion", (operands[0],))
        if token.value not in self.unknowns or self.subject is None:
            raise token.error(f"cannot use {token.value} in this way")
        key, point = self.subject_key, next(iter(operands), _X)
        if self.has_y and operands[1:] in ([number(0)], [number(1)]):
            key = f"{key}|{operands[1].label}"
            self.sequences[key] = replace(self.subject, end=0 if key[-1] == "0" else "any")
        elif self.has_y and (primes or operands not in ([], [_X, variable("y")])):
            raise token.error(
                f"write {token.value}(x, y), {token.value}(x, 0) or {token.value}(x, 1)"
            )
        elif len(operands) > 1 and not self.has_y:
            raise token.error("a sequence has a generating function in one variable")
        return self._gf(key, point, primes)

    def helper(self, token: Token, operands: list[Expr]) -> Expr:
        if token.value == self.implicit:
            parameters = self.definitions[token.value].parameters or (self.variable,)
            if operands not in ([], [self.bound_variable(parameters[0])]):
                raise token.error(f"{token.value} may use itself only as {token.value}(x)")
            return variable(token.value)
        if not operands and not self.definitions[token.value].parameters:
            operands = [_X]
        return super().helper(token, operands)

    def define(self, name: str, definition: Definition) -> Helper:
        parameters = tuple(self.bound_variable(p).label for p in definition.parameters) or ("x",)
        first = definition.bodies[0]
        if first[0].kind == "GLOSS":
            return Helper("explicit", ("x",), self._named_gf(first[0]))
        if first[0].value.lower() == "small_roots" and closing(first, 1) == len(first) - 1 > 2:
            self.bound.append("y")
            return Helper("root", ("x",), self.read(first[2:-1]), definition.names)
        if len(definition.names) > 1:
            raise definition.head.error("only small_roots(...) defines several names at once")
        outer, self.implicit = self.implicit, name
        bodies = [self.read(body) for body in definition.bodies if body[0].kind != "GLOSS"]
        self.implicit = outer
        explicit = [body for body in bodies if not body.mentions(name)]
        body = (explicit or bodies)[0]
        bodies.remove(body)
        if (bodies or not explicit) and len(parameters) > 1:
            raise definition.head.error(f"define {name} with one =, and not in terms of itself")
        if not explicit:
            body = Expr("add", (variable(name), Expr("negate", (body,))))
        # The other links of a chain such as C = 1 + x*C^2 = (1 - sqrt(1-4x))/(2x) are claims too.
        itself = Expr("call", (_X,), name)
        known = {variable(name): itself, variable(parameters[0]): _X}
        self.also += [Equation(itself, _substituted(other, known)) for other in bodies]
        return Helper("explicit" if explicit else "implicit", parameters, body)

    def _named_gf(self, gloss: Token) -> Expr:
        names = _sequence_names(gloss)
        names.sort(key=lambda name: not re.fullmatch(r"A\d{6}", name))
        sequence = self.find(names[0]) if names else None
        if sequence is None or not all(map(self.find, names)):
            raise gloss.error(
                "this names no sequence that is defined; define it, or give a formula"
            )
        key = names[0] if names[0] != self.subject_key else f"{names[0]}'"
        self.sequences[key] = sequence
        return self._gf(key, _X)

    @staticmethod
    def _gf(key: str, point: Expr, primes: int = 0) -> Expr:
        return Expr("gf", (point, number(primes)), key)


def _substituted(expr: Expr, values: Mapping[Expr, Expr]) -> Expr:
    if expr.op == "variable":
        return values.get(expr, expr)
    return expr._replace(args=tuple(_substituted(operand, values) for operand in expr.args))
