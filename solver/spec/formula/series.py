"""What the clauses of a formula about generating functions mean."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import pairwise

from solver.model.expression import Equation, Expr, Formula, Helper, number, variable
from solver.model.sequence import Sequence
from solver.spec.formula.clauses import Clause, Definition, as_definition
from solver.spec.formula.prose import Header
from solver.spec.formula.resolve import FindSequence, Resolver
from solver.spec.formula.tokens import Token, closing
from solver.spec.formula.words import FUNCTIONS, letters, split_words, used_bare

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
    stated, declared = [], header.unknowns
    for clause in clauses:
        definition = as_definition(clause)
        if definition is None:
            stated.append(clause.sides())
        elif _declares_the_subject(definition) or definition.names[0] in declared:
            declared = declared or definition.names
            if definition.bodies[0][0].kind != "GLOSS":
                stated.append(clause.sides())
        else:
            if repeated := set(definition.names) & set(inline):
                raise definition.head.error(f"{min(repeated)} is defined twice")
            inline |= dict.fromkeys(definition.names, definition)
    if not stated:
        raise clauses[0].tokens[0].error("this only defines names; nothing is claimed")
    definitions = {n: d for n, d in {**shared, **inline}.items() if n not in declared}
    reader = _SeriesResolver(definitions, find, subject)
    reader.choose_names(stated, header._replace(unknowns=declared))
    equations = [equation for sides in stated for equation in reader.equations(sides)]
    if subject and not any(map(reader.involves_subject, (e for q in equations for e in q[:2]))):
        raise stated[0][0][0].error("this says nothing about the generating function")
    for name, definition in inline.items():
        reader.helper(definition.head._replace(value=name), [_X] * len(definition.parameters))
    return Formula((*equations, *reader.also), reader.helpers, reader.sequences, reader.subject_key)


def _declares_the_subject(definition: Definition) -> bool:
    """As in "where A(x) is the g.f."."""
    gloss = definition.bodies[0][0]
    bare = r"(is )?(the )?((o\.)?g\.f\.?|generating function)( (of|for) (this|the) sequence)?"
    return gloss.kind == "GLOSS" and bool(re.fullmatch(bare, gloss.value.strip(), re.IGNORECASE))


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
        tokens = [token for sides in stated for side in sides for token in side]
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
        bare = used_bare(words) | {n for n, d in self.definitions.items() if not d.parameters}
        self.functions |= set(self.unknowns)
        self.either = bare & {*self.unknowns, *self.definitions}

    def vocabulary(self, tokens: list[Token]) -> Collection[str]:
        return {*super().vocabulary(tokens), *("y" * self.has_y)}

    def equations(self, sides: list[list[Token]]) -> list[Equation]:
        values = [self.read(side) for side in sides]
        if self.subject:
            itself = self._gf(self.subject_key, _X)
            if itself in values and len(values) > 1:
                values.remove(itself)
                return [Equation(itself, value) for value in values]
            if not any(map(self.involves_subject, values)):
                return [Equation(itself, value) for value in values]
        if len(values) == 1:
            raise sides[0][-1].error("expected an equation; is = 0 missing after this?")
        return [Equation(left, right) for left, right in pairwise(values)]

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
        if FUNCTIONS.get(token.value.lower()) == "reversion" and operands[1:] in ([], [_X]):
            return Expr("reversion", (operands[0], _X))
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
        words = re.findall(r"[\w'-]+", gloss.value)
        if re.search(r"shift|offset|without|sign|times|minus|plus|\bbi", gloss.value):
            raise gloss.error("name the sequence alone here, or give its formula")
        numbered = [word for word in words if re.fullmatch(r"A\d{6}", word)]
        for word in numbered or reversed(words):
            sequence = self.find(word)
            if sequence is not None:
                key = word if word != self.subject_key else f"{word}'"
                self.sequences[key] = sequence
                return self._gf(key, _X)
        raise gloss.error("no sequence of this name is defined; define it, or give its formula")

    @staticmethod
    def _gf(key: str, point: Expr, primes: int = 0) -> Expr:
        return Expr("gf", (point, number(primes)), key)


def _substituted(expr: Expr, values: Mapping[Expr, Expr]) -> Expr:
    if expr.op == "variable":
        return values.get(expr, expr)
    return expr._replace(args=tuple(_substituted(operand, values) for operand in expr.args))
