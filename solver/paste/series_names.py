"""What the names in a formula about generating functions stand for."""

import re
from abc import abstractmethod
from collections.abc import Collection, Mapping

from lark import Tree

from solver.algebra.counted import term
from solver.kernel.tally import plain_rows
from solver.model.expression import Definition, Equation, Expr, affine, minus, number, variable
from solver.model.marks import column_of
from solver.model.sequence import Sequence
from solver.paste.clauses import TypedDefinition
from solver.paste.doubts import check_list_stands_alone
from solver.paste.fixed_points import UnsettledError, limit_at_zero, renamed
from solver.paste.grammar import Syntax, first_token, tokens_of, typed
from solver.paste.resolve import Context, Resolver
from solver.paste.source import Token, ignore
from solver.paste.tokens import GLOSS, closing, joined
from solver.paste.vanishing import seems_to_vanish
from solver.paste.words import FUNCTIONS, call_or_product, missing_sequence, split_words
from solver.spec.formula.names import subject_key, variables_of

VARIABLES = ("x", "z", "t")
X = variable("x")


def sequence_names(gloss: Token) -> list[str]:
    match = GLOSS.fullmatch(gloss.value)
    names = filter(None, match.groups() if match else ())
    return [re.sub("(?i) (numbers|sequence)$", "", name) for name in names]


def is_title(name: str, gloss: Token) -> bool:
    """As "little Schroeder" is, and "first differences" is not.

    A word before "g.f.", such as Exponential, may say what kind of series it is.
    """
    if re.search(rf"{re.escape(name)}\S* (?:[gG]\.|generating)", gloss.value):
        return False
    kind = r"(?:little|large|small|big|central|ternary) "
    return bool(re.fullmatch(rf"(?:{kind})?(?:[A-Z][\w-]+|(?:bi|tri)nomial coefficients)", name))


class SeriesResolver(Resolver):
    def __init__(
        self,
        context: Context,
        definitions: Mapping[str, TypedDefinition],
        letters: tuple[str, ...],
        unknowns: Collection[str],
    ) -> None:
        """`letters` are as typed: the variable, and then each mark."""
        self._canonical = variables_of("series", context.subject)
        super().__init__(context, definitions, dict(zip(letters, self._canonical, strict=False)))
        self.letter, self.unknowns, self.marked = letters[0], unknowns, len(self._canonical) > 1
        self.order: tuple[str, ...] = ()
        """The typed letters in the order in which the text gives them to the unknown."""
        self.key = subject_key("series", context.subject)
        self.links: list[Equation] = []
        """From a chain such as C = 1 + x*C^2 = 2/(1 + sqrt(1-4x)), whose links are all claims."""
        self.bare: set[str] = set()
        """The words that stand somewhere with no bracket after them."""
        self.unsettled: dict[str, Token] = {}
        """The helpers defined by themselves whose value at 0 the text must give."""
        self._solving = ""
        self._reordered: dict[str, tuple[str, ...]] = {}
        """For a helper such as g(t, z), its parameters in the order in which calls give them."""
        self.functions |= {*unknowns, *({"a"} - {*definitions})}

    @property
    def itself(self) -> Expr:
        return Expr("gf", (X, number(0), *map(variable, self._canonical[1:])), self.key)

    def involves_subject(self, expr: Expr) -> bool:
        labels = (node.label for node in self.expanded(expr).walk() if node.op == "gf")
        return any(label.partition("|")[0] == self.key for label in labels)

    def name(self, token: Token) -> Expr:
        if token.value in self.unknowns:
            return self.call(token, [], 0)
        if token.value in VARIABLES:
            raise token.ambiguous(f"the variable {self.letter}", f"the variable {token.value}")
        raise token.error(f'unknown name {token.value}; define it with "where {token.value} = ..."')

    def _subscript(self, node: Syntax, token: Token) -> Expr:
        index = typed(node.children[-1]).strip("{}()")
        if token.value in (*self.unknowns, *self.definitions) and index in self.scope.variables:
            raise token.ambiguous(f"{token.value}({index})", f"a derivative, as in {token.value}'")
        if token.value in self.unknowns and token.value != "a" and index.isdigit():
            raise token.ambiguous(f"{token.value}({index})", "a series, to be given a plain letter")
        return super()._subscript(node, token)

    def check_is_no_call(self, before: Syntax, bracket: Syntax, inside: Expr) -> None:
        """A bracket with a constant term is a factor, unless that cancels, as in f(1 - C), or the
        text gives the helper arguments elsewhere."""
        super().check_is_no_call(before, bracket, inside)
        name, words = typed(before), {token.value for token in tokens_of(bracket)}
        has_constant = inside.op == "add" and not all(part.mentions("x") for part in inside.args)
        if name not in self.either - words or not has_constant:
            return
        helper = self.definitions.get(name)
        is_function = helper and (helper.parameters or name in self.called)
        # A system is often written with products such as G(S - 1), beside a bare G.
        in_a_system = name in (*self.bare, *self.unknowns) and words & {
            *self.definitions,
            *self.unknowns,
        }
        vanishes = not in_a_system and seems_to_vanish(self.expanded(inside), self._first_term)
        if is_function or vanishes:
            raise call_or_product(first_token(before), name, typed(bracket))

    def _first_term(self, key: str) -> int:
        sequence = self.sequences.get(key, self.context.subject)
        return term(sequence, 0, plain_rows()) if sequence else 0

    def _parameter(self, helper: Token, typed: str) -> Expr:
        if typed in VARIABLES and typed not in {
            *self.scope.local,
            *self.scope.variables,
            *self.definitions,
        }:
            return self.scope.implied("x", helper)
        return super()._parameter(helper, typed)

    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        if FUNCTIONS.get(token.value.lower()) == "reversion" and len(operands) in (1, 2):
            return self._reversion(token, *operands)
        if token.value not in self.unknowns:
            raise token.error(f"cannot use {token.value} in this way")
        return self._generating_function(token, self.key, operands, primes)

    def _generating_function(
        self, token: Token, key: str, operands: list[Expr], primes: int
    ) -> Expr:
        if not operands:
            operands = [self.scope.implied(name, token) for name in self._canonical]
        elif len(operands) != len(self._canonical):
            expected = ", ".join(self.order or self.scope.variables)
            raise token.error(f"expected the generating function as {token.value}({expected})")
        else:
            first, operands = operands[0], self._in_canonical_order(token, operands)
            if primes and first != operands[0]:
                raise token.ambiguous("a derivative by the first argument", "one by the size")
        size = operands[0]
        if not size.mentions("x") and any(map(size.mentions, self.scope.indices)):
            raise token.error(f"{token.value} is the generating function, and not one of its terms")
        if primes and any(mark.op != "number" for mark in operands[1:]):
            raise token.error("a series in several variables is not differentiated")
        if operands[1:] == [number(0)] and key == self.key:
            return Expr("gf", (operands[0], number(primes)), "F|0")
        return Expr("gf", (operands[0], number(primes), *operands[1:]), key)

    def _in_canonical_order(self, token: Token, operands: list[Expr]) -> list[Expr]:
        """G(t, z) has the size last, and F(x, y) has it first."""
        if self.order:
            places = [self.scope.variables.get(letter) for letter in self.order]
            return [operands[places.index(name)] for name in self._canonical]
        sized = [at for at, operand in enumerate(operands) if operand.mentions("x")]
        size_first = sized in ([0], [0, 1]) or not (sized or operands[0].mentions("y"))
        if len(operands) == 1 or (self._canonical[1] == "y" and size_first):
            return operands
        if len(sized) != 1 or len(operands) > 2:
            raise token.error(
                f"which argument is which? Write {token.value} once with plain letters"
            )
        return operands if sized == [0] else operands[::-1]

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
        plain = len(rest) == 1 and match[1] not in self.scope.local
        if plain and len(self._canonical) <= 2 and self.expression(rest[0]) == self.itself:
            if match[1] != self.letter:
                return Expr("gf", (X, number(0)), f"F|{power}")
            if not self.marked:
                return Expr("term", (number(power),), "a")
        raise token.error("a coefficient is taken only of the generating function itself")

    @abstractmethod
    def endless(self, token: Token, index: str, low: Expr, body: Syntax) -> Expr:
        """Any other infinite sum."""

    def infinite_sum(self, token: Token, index: str, low: Expr, body: Syntax) -> Expr:
        """The sum of a(n)*x^n lacks the terms before its first n."""
        k, subject, first = re.escape(index), self.context.subject, affine(low, "")
        own, power = rf"a(?:\({k}\)|_{k}|_\({k}\))", rf"{self.letter}\^(?:{k}|\({k}\))"
        plain = re.fullmatch(f"{own}[* ]?{power}|{power}[* ]?{own}", joined(tokens_of(body)))
        if not plain or not first or subject is None or self.marked or "a" in self.definitions:
            return self.endless(token, index, low, body)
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
        if token.value.lower() == "coefficientlist":
            check_list_stands_alone(token, arguments, self._whole)
        ignore([token])
        ignore(tokens_of(*details))
        return self.expression(inner)

    def helper(self, token: Token, operands: list[Expr]) -> Expr:
        if token.value != self._solving:
            call = super().helper(token, operands)
            if token.value not in self._reordered or not self.definitions[token.value].parameters:
                return call
            given = dict(zip(self._reordered[token.value], operands, strict=False))
            parameters = self.helpers[token.value].parameters
            return call._replace(args=tuple(given.get(name, variable(name)) for name in parameters))
        own = self.definitions[token.value].parameters or (self.letter,)
        if operands not in ([], [self._name_of(token._replace(value=name)) for name in own]):
            problem = f"{token.value} may use itself only as {token.value}({', '.join(own)})"
            levels = ", or in a continued fraction whose levels are all alike"
            raise token.error(problem + levels * (own[0] not in self.scope.variables))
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
        if len(bodies) > 1 and len(parameters) > 1:
            raise definition.head.error(f"define {name} with one =")
        chosen, self._solving = (explicit or bodies)[0], name
        with self.scope.parameters(parameters) as stated:
            values = [self.read(body) for body in bodies]
        value = values.pop(bodies.index(chosen))
        if explicit:
            helper = self.explicit(name, stated, value)
        else:
            helper = self._solved(definition, own, stated, value)
        if values:
            # The links are claimed at x, which covers every value only if there is one variable.
            if stated:
                self._one_variable(definition, stated, Expr("add", (value, *values)))
            self._link(helper, stated, values)
        return helper

    def _solved(
        self, definition: TypedDefinition, own: str, stated: tuple[str, ...], value: Expr
    ) -> Definition:
        """It is a series in its first parameter, so the formula's variable must come first."""
        parameters = stated + self.scope.unwritten(value, stated) or ("x",)
        if not set(parameters) <= set(self._canonical) or "x" not in parameters:
            parameters = self._one_variable(definition, stated, value)
        elif parameters[0] != "x":
            self._reordered[definition.names[0]] = parameters
            parameters = ("x", *(name for name in parameters if name != "x"))
        match value:
            # g = g - (L) + (R) is how L = R is given as a definition of g.
            case Expr("add", (first, Expr("negate", (left,)), right)) if first == variable(own):
                return Definition("solve", (own,), parameters, minus(left, right), own)
        try:
            at_zero = self._at_zero(value, own, parameters)
        except UnsettledError:
            at_zero, self.unsettled[own] = None, definition.head
        return Definition("solve", (own,), parameters, minus(variable(own), value), own, at_zero)

    def _at_zero(self, value: Expr, unknown: str, parameters: tuple[str, ...]) -> Expr | None:
        """g = 1 - x/g is meant to start with 1, though one solution starts with x."""
        first, second = (
            self.value_of(value, **dict.fromkeys((unknown, *parameters), g) | {parameters[0]: 0})
            for g in (101, 211)
        )
        if first is None or first != second:
            right = self.expanded(value)
            first = limit_at_zero(right, unknown, parameters, self._cited(right))
        if first is None:
            return None
        top, bottom = number(first.numerator), number(first.denominator)
        return top if first.denominator == 1 else Expr("multiply", (top, Expr("invert", (bottom,))))

    def _cited(self, expr: Expr) -> dict[str, Sequence]:
        """The sequences that an expression with no helpers may use, by key."""
        cited = dict(self.sequences)
        if subject := self.context.subject:
            cited |= {self.key: subject, "a": subject}
            for node in expr.walk():
                if node.op == "gf" and node.label.startswith("F|"):
                    cited[node.label] = column_of(subject, 0, int(node.label[2:]))
        return cited

    def _link(self, helper: Definition, stated: tuple[str, ...], others: list[Expr]) -> None:
        moved = dict.fromkeys(stated, X)
        for other in others:
            operands = tuple(moved.get(name, variable(name)) for name in helper.parameters)
            itself = Expr("call", operands, helper.names[0])
            self.links.append(Equation(itself, renamed(other, {**moved, helper.names[0]: itself})))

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
        names = sequence_names(gloss)
        cited = [name for name in names if re.fullmatch(r"A\d{6}", name)]
        if cited and self.context.find(cited[0]) is None:
            raise gloss.error(missing_sequence(cited[0]))
        for title in [name for name in names if cited and not self.context.find(name)]:
            if is_title(title, gloss):
                at = gloss.at + gloss.value.index(title)
                gloss.source.ignore(at, at + len(title))
                names.remove(title)
        found = [self.context.find(name) for name in names]
        if not found or found[-1] is None or None in found:
            raise gloss.error(
                "this names no sequence that is defined; define it, or give a formula"
            )
        for other in filter(None, found):
            if other != found[-1]:
                raise gloss.ambiguous(f"the g.f. of {other.name}", f"the g.f. of {found[-1].name}")
        own = variables_of("series", found[-1])
        body = Expr("gf", (X, number(0), *map(variable, own[1:])), self.sequence_key(found[-1]))
        parameters = definition.parameters
        if len(own) == 2 == len(parameters) and parameters[1] == (
            "z" if "z" in parameters else "x"
        ):
            own = own[::-1]
        elif len(parameters) not in (0, len(own)) or (
            len(own) > 1 and parameters[:1] not in (("x",), ("z",))
        ):
            raise definition.head.error(f"expected {name}({', '.join(own)})")
        return Definition("explicit", (self.scope.helpers[name],), own, body)
