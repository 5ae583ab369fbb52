"""What the names in a formula about generating functions stand for."""

import re
from collections.abc import Collection, Mapping

from lark import Tree

from solver.model.expression import Definition, Equation, Expr, affine, minus, number, variable
from solver.paste.clauses import TypedDefinition
from solver.paste.grammar import Syntax, first_token, tokens_of, typed
from solver.paste.resolve import Context, Resolver
from solver.paste.source import Token, ignore
from solver.paste.tokens import GLOSS, closing, joined
from solver.paste.words import FUNCTIONS, split_words
from solver.spec.formula.names import subject_key, variables_of

VARIABLES = ("x", "z", "t")
X = variable("x")


def sequence_names(gloss: Token) -> list[str]:
    match = GLOSS.fullmatch(gloss.value)
    names = filter(None, match.groups() if match else ())
    return [re.sub(" (numbers|sequence)$", "", name) for name in names]


class SeriesResolver(Resolver):
    def __init__(
        self,
        context: Context,
        definitions: Mapping[str, TypedDefinition],
        letter: str,
        unknowns: Collection[str],
    ) -> None:
        """`letter` is the variable as it is typed."""
        others = {name: name for name in variables_of("series", context.subject)[1:]}
        super().__init__(context, definitions, {letter: "x", **others})
        self.letter, self.unknowns, self.has_y = letter, unknowns, bool(others)
        self.key = subject_key("series", context.subject)
        self.links: list[Equation] = []
        """From a chain such as C = 1 + x*C^2 = 2/(1 + sqrt(1-4x)), whose links are all claims."""
        self._solving = ""
        self.functions |= {*unknowns, *({"a"} - {*definitions})}

    @property
    def itself(self) -> Expr:
        return Expr("gf", (X, number(0), *[variable("y")] * self.has_y), self.key)

    def involves_subject(self, expr: Expr) -> bool:
        labels = (node.label for node in self.expanded(expr).walk() if node.op == "gf")
        return any(label.partition("|")[0] == self.key for label in labels)

    def name(self, token: Token) -> Expr:
        if token.value in self.unknowns:
            return self.call(token, [], 0)
        if token.value in VARIABLES:
            raise token.ambiguous(f"the variable {self.letter}", f"the variable {token.value}")
        raise token.error(f'unknown name {token.value}; define it with "where {token.value} = ..."')

    def _parameter(self, helper: Token, typed: str) -> Expr:
        if typed in VARIABLES and typed not in {*self.scope.local, *self.definitions}:
            return self.scope.implied("x", helper)
        return super()._parameter(helper, typed)

    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        if FUNCTIONS.get(token.value.lower()) == "reversion" and len(operands) in (1, 2):
            return self._reversion(token, *operands)
        if token.value not in self.unknowns:
            raise token.error(f"cannot use {token.value} in this way")
        count = 1 + self.has_y
        operands = operands or [self.scope.implied(name, token) for name in "xy"[:count]]
        if len(operands) != count or (self.has_y and primes):
            expected = f"{token.value}(x, y)" if self.has_y else f"{token.value}(x)"
            raise token.error(f"expected the generating function as {expected}")
        if operands[1:] == [number(0)]:
            return Expr("gf", (operands[0], number(0)), "F|0")
        return Expr("gf", (operands[0], number(primes), *operands[1:]), self.key)

    def _reversion(self, token: Token, body: Expr, stated: Expr | None = None) -> Expr:
        """It is taken in the one variable that its argument has, and is a series in that one."""
        names = dict.fromkeys([*self.scope.variables.values(), *self.scope.local.values()])
        used = [name for name in names if body.mentions(name)]
        if len(used) > 1:
            raise token.ambiguous(f"the reversion in {used[0]}", f"the reversion in {used[1]}")
        if not used or stated not in (None, variable(used[0])):
            raise token.error(f"{token.value} needs a series in one variable")
        name = self.scope.new_helper("R")
        self.helpers[f" {name}"] = Definition("reversion", (name,), (used[0],), body)
        return Expr("call", (variable(used[0]),), name)

    def coefficient(self, product: Syntax, at: int) -> Expr | None:
        bracket, *rest = product.children[at:]
        match = re.fullmatch(
            r"\((\w)(?:\^(?:(-?\d{1,6})|\((-?\d{1,6})\)))?\)", joined(tokens_of(bracket))
        )
        if not rest or match is None or match[1] not in self.scope.variables:
            names = {token.value for token in tokens_of(bracket) if token.kind == "NAME"}
            monomial = not any(token.kind in ("ADD", "FUNC") for token in tokens_of(bracket))
            if rest and isinstance(rest[0], Tree) and monomial and names & {*self.scope.variables}:
                factor = f"the factor ({typed(bracket)[1:-1]})"
                raise first_token(bracket).ambiguous(factor, "a coefficient, which is not read")
            return None
        token, power = first_token(bracket), int(match[2] or match[3] or 1)
        if not isinstance(rest[0], Tree):
            if first_token(rest[0]).value == "/":
                return None
            raise token.ambiguous(f"the factor ({typed(bracket)[1:-1]})", "a coefficient")
        if (
            len(rest) == 1
            and match[1] not in self.scope.local
            and self.expression(rest[0]) == self.itself
        ):
            if match[1] == "y":
                return Expr("gf", (X, number(0)), f"F|{power}")
            if not self.has_y:
                return Expr("term", (number(power),), "a")
        raise token.error("a coefficient is taken only of the generating function itself")

    def infinite_sum(self, token: Token, index: str, low: Expr, body: Syntax) -> Expr:
        """The sum of a(n)*x^n lacks the terms before its first n."""
        k, subject, first = re.escape(index), self.context.subject, affine(low, "")
        term, power = rf"a(?:\({k}\)|_{k}|_\({k}\))", rf"{self.letter}\^(?:{k}|\({k}\))"
        plain = re.fullmatch(f"{term}[* ]?{power}|{power}[* ]?{term}", joined(tokens_of(body)))
        if not plain or not first or subject is None or self.has_y or "a" in self.definitions:
            return super().infinite_sum(token, index, low, body)
        point = self._name_of(token._replace(value=self.letter))
        whole = Expr("gf", (point, number(0)), self.key)
        if first[1] <= subject.offset:
            return whole
        with self.scope.index(index) as name:
            factors = Expr("term", (variable(name),), "a"), Expr("power", (point, variable(name)))
            ends = number(subject.offset), number(first[1] - 1)
            return minus(whole, Expr("sum", (*ends, Expr("multiply", factors)), name))

    def expansion(self, token: Token, arguments: list[Syntax]) -> Expr:
        """Series[f, {x, 0, 30}] and its like stand for f. The number of terms is ignored."""
        inner, *details = arguments
        order = r"(?:\d+|[A-Za-z]+)"
        forms = rf"{self.letter}(?:=0)?(?:,{order})?|\({self.letter},0,{order}\)"
        if details and not re.fullmatch(forms, ",".join(joined(tokens_of(d)) for d in details)):
            problem = f"a generating function is expanded at 0, in {self.letter}"
            raise first_token(details[0]).error(problem)
        ignore([token])
        ignore(tokens_of(*details))
        return self.expression(inner)

    def helper(self, token: Token, operands: list[Expr]) -> Expr:
        if token.value != self._solving:
            return super().helper(token, operands)
        own = self.definitions[token.value].parameters or (self.letter,)
        if operands not in ([], [self._name_of(token._replace(value=own[0]))]):
            raise token.error(f"{token.value} may use itself only as {token.value}({own[0]})")
        return variable(self.scope.helpers[token.value])

    def define(self, name: str, definition: TypedDefinition) -> Definition:
        outer, self._solving = self._solving, ""
        first = definition.bodies[0]
        if first[0].word == "small_roots" and closing(first, 1) == len(first) - 1 > 2:
            helper = self._roots(definition)
        elif len(definition.names) > 1:
            raise definition.head.error("only small_roots(...) defines several names at once")
        elif first[0].kind == "GLOSS":
            helper = self._named_gf(name, definition)
        else:
            helper = self._chain(name, definition)
        self._solving = outer
        return helper

    def _chain(self, name: str, definition: TypedDefinition) -> Definition:
        """The first link that does not use the name defines it; failing that, the first link."""
        own, parameters = self.scope.helpers[name], definition.parameters
        for gloss in (body for body in definition.bodies if body[0].kind == "GLOSS"):
            ignore(gloss)
        bodies = [body for body in definition.bodies if body[0].kind != "GLOSS"]
        explicit = [body for body in bodies if not self._uses(body, name, parameters)]
        if (len(bodies) > 1 or not explicit) and len(parameters) > 1:
            raise definition.head.error(f"define {name} with one =, and not in terms of itself")
        chosen, self._solving = (explicit or bodies)[0], name
        with self.scope.parameters(parameters) as stated:
            values = [self.read(body) for body in bodies]
        value = values.pop(bodies.index(chosen))
        if explicit:
            helper = self.explicit(name, stated, value)
        else:
            single = self._one_variable(definition, stated, value)
            body, at_zero = minus(variable(own), value), self._at_zero(value, own, single[0])
            helper = Definition("solve", (own,), single, body, own, at_zero)
        if values:
            # The links are claimed at x, which covers every value only if there is one variable.
            if stated:
                self._one_variable(definition, stated, Expr("add", (value, *values)))
            self._link(helper, stated, values)
        return helper

    def _at_zero(self, value: Expr, unknown: str, parameter: str) -> Expr | None:
        """g = 1 - x/g is meant to start with 1, though one solution starts with x."""
        first, second = (self.value_of(value, **{unknown: g, parameter: 0}) for g in (101, 211))
        if first is None or first != second:
            return None
        top, bottom = number(first.numerator), number(first.denominator)
        return top if first.denominator == 1 else Expr("multiply", (top, Expr("invert", (bottom,))))

    def _link(self, helper: Definition, stated: tuple[str, ...], others: list[Expr]) -> None:
        moved = dict.fromkeys(stated, X)
        for other in others:
            operands = tuple(moved.get(name, variable(name)) for name in helper.parameters)
            itself = Expr("call", operands, helper.names[0])
            self.links.append(Equation(itself, _renamed(other, {**moved, helper.names[0]: itself})))

    def _uses(self, body: list[Token], name: str, parameters: tuple[str, ...]) -> bool:
        words = split_words(body, {*self.vocabulary(body), *parameters})
        return any(word.kind == "WORD" and word.value == name for word in words)

    def _roots(self, definition: TypedDefinition) -> Definition:
        if len(definition.bodies) > 1 or "y" in definition.parameters:
            raise definition.head.error("expected small_roots(K), with K a polynomial in x and y")
        with self.scope.parameters((*definition.parameters, "y")) as (*stated, unknown):
            body = self.read(definition.bodies[0][2:-1])
        names = tuple(self.scope.helpers[name] for name in definition.names)
        single = self._one_variable(definition, tuple(stated), body, unknown)
        helper = Definition("root", names, single, body, unknown)
        self.helpers |= dict.fromkeys(definition.names, helper)
        return helper

    def _one_variable(
        self, definition: TypedDefinition, stated: tuple[str, ...], body: Expr, unknown: str = ""
    ) -> tuple[str, ...]:
        parameters = stated + self.scope.unwritten(body, (*stated, unknown))
        if len(parameters) > 1 or parameters == ("y",):
            name = definition.names[0]
            raise definition.head.error(f"{name} is a series in one variable, and uses no other")
        return parameters or ("x",)

    def _named_gf(self, name: str, definition: TypedDefinition) -> Definition:
        gloss = definition.bodies[0][0]
        found = [self.context.find(sequence) for sequence in sequence_names(gloss)]
        if not found or found[-1] is None or None in found or len(definition.parameters) > 1:
            raise gloss.error(
                "this names no sequence that is defined; define it, or give a formula"
            )
        for other in filter(None, found):
            if other != found[-1]:
                raise gloss.ambiguous(f"the g.f. of {other.name}", f"the g.f. of {found[-1].name}")
        body = Expr("gf", (X, number(0)), self.sequence_key(found[-1]))
        return Definition("explicit", (self.scope.helpers[name],), ("x",), body)


def _renamed(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """No index has the name of a parameter or of the variable, so nothing is captured."""
    if expr.op == "variable":
        return values.get(expr.label, expr)
    return expr._replace(args=tuple(_renamed(operand, values) for operand in expr.args))
