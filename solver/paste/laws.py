"""What an asymptotic line means: its laws, its constants, and the classes of n that each is for."""

import re
from collections.abc import Collection, Iterator
from fractions import Fraction
from itertools import pairwise
from math import lcm

from solver.model.expression import Definition, Equation, Expr, Written, minus, number, variable
from solver.model.sequence import Sequence
from solver.paste.canonical import formula_text, law_range_text, spell
from solver.paste.clauses import Clause, TypedDefinition, add_definition, check_all_used
from solver.paste.conditions import Cases, between, read_condition
from solver.paste.gammas import PI
from solver.paste.grammar import Syntax, subtrees, tokens_of
from solver.paste.law_orders import order_of, order_with_remainders
from solver.paste.law_roots import TypedRoot
from solver.paste.law_words import LawText
from solver.paste.remainders import (
    REMAINDERS,
    RemainderError,
    has_remainder,
    list_remainders,
    without_remainders,
)
from solver.paste.resolve import Context
from solver.paste.source import Token, ignore, quote
from solver.paste.term_names import TermResolver, spellings_of
from solver.paste.tokens import joined, split_at
from solver.paste.words import letters

_FUNCTIONS = {
    "gamma": "Gamma", "Γ": "Gamma", "sin": "sin", "cos": "cos", "tan": "tan", "arcsin": "arcsin",
    "arccos": "arccos", "arctan": "arctan", "asin": "arcsin", "acos": "arccos", "atan": "arctan",
    "exp": "exp", "log": "log", "ln": "log",
}  # fmt: skip
_ORDER_OF_EQUALITY = Fraction(3)
"""A law has no exact links, so an = in a chain is judged this far."""
_NAME = r"[^\W\d_][^\W_]*(?:_\d+|_\(\d+\))?"
_PI = (*PI, "A000796")
_GOLDEN = ("phi", "φ", "GoldenRatio", "A001622")


def translate_laws(
    text: str, context: Context, subject: Sequence, sequences: Collection[str]
) -> tuple[str, list[str]]:
    """The canonical text, and what was ignored."""
    typed = LawText(text)
    pasted = typed.pasted(list(sequences))
    stated = _with_conditions(pasted.clauses)
    spellings = spellings_of(pasted.clauses, pasted, context, subject)
    inline = [(_definition(clause), cases) for clause, cases in stated if _defines(clause)]
    laws = [(clause, cases) for clause, cases in stated if not _defines(clause)]
    spellings -= {one.names[0] for one, _ in inline} - {"a"}
    if not laws:
        raise pasted.source.error(0, "expected a law such as a(n) ~ 4^n/sqrt(Pi*n)")
    period, unread = lcm(*(cases.period for _, cases in inline)), [clause for clause, _ in laws]
    by_cases = {one.names[0] for one, cases in inline if cases.period > 1}
    helpers: list[Definition] = []
    lines: list[str] = []
    used: set[str] = set()
    for residue in range(period):
        definitions: dict[str, TypedDefinition] = {}
        for definition in (one for one, cases in inline if _holds(cases, residue)):
            add_definition(definitions, definition)
        missing = {one.names[0] for one, _ in inline} - set(definitions)
        reader = _LawResolver(context, {**context.shared, **definitions}, subject, spellings, [])
        reader.start(typed, [name for helper in helpers for name in helper.names], by_cases)
        for clause, cases in laws if not missing else ():
            modulus = lcm(period, cases.period)
            for r in (r for r in range(residue, modulus, period) if _holds(cases, r)):
                lines += reader.laws(clause, r, modulus)
                unread = [other for other in unread if other is not clause]
        lines += reader.digit_laws()
        helpers += reader.written()
        used |= set(reader.helpers)
    if unread:
        raise unread[0].tokens[0].error("this is no law for any n; is a name and = missing?")
    check_all_used({one.names[0]: one for one, _ in inline}, used)
    lets = formula_text(Written(tuple(helpers), ()), False)
    return "; ".join(filter(None, [lets, *dict.fromkeys(lines)])), pasted.source.ignored()


def _holds(cases: Cases, residue: int) -> bool:
    return cases.holds(residue + cases.period * (cases.edge + 1))


def _defines(clause: Clause) -> bool:
    head = split_at(split_at(clause.tokens, "SIMILAR")[0], "EQ")[0]
    if clause.defining and re.fullmatch(rf"{_NAME}\([a-z]\)", joined(head)):
        return not any(token.kind == "SIMILAR" for token in clause.tokens)
    return bool(re.fullmatch(_NAME, joined(head))) and joined(head) != "n"


def _definition(clause: Clause) -> TypedDefinition:
    """With "is the root of", the last body is that sign and the equation."""
    before, *equation = split_at(clause.tokens, "SIMILAR")
    head, *bodies = split_at(before, "EQ")
    bodies += [clause.tokens[len(before) :]] * bool(equation)
    if not bodies or not all(bodies) or not all(equation) or len(equation) > 1:
        raise head[0].error('expected a definition such as "c = 1.5..."')
    name, *parameters = re.split(r"\(([a-z])\)$", joined(head))[:2]
    return TypedDefinition((re.sub("[_()]", "", name),), tuple(parameters), bodies, head[0])


def _with_conditions(clauses: list[Clause]) -> list[tuple[Clause, Cases]]:
    """Conditions all come after what they are for, or all before."""
    stated: list[tuple[Clause, Cases]] = []
    conditions = [read_condition(joined(clause.tokens)) for clause in clauses]
    leading, waiting = conditions[0] is not None, between(None, None)
    for at, (clause, cases) in enumerate(zip(clauses, conditions, strict=True)):
        if joined(clause.tokens).lower() in ("otherwise", "else") and not leading:
            if not all(after.cue for after in clauses[at + 1 : at + 2]):
                # It stands before its case.
                waiting = _other_case(stated[-1:], clause)
                continue
            cases = _other_case(stated[-2:-1], clause)
        if cases is None:
            stated.append((clause, waiting))
            waiting = between(None, None)
        elif cases.high is not None:
            raise clause.tokens[0].error("an asymptotic law is about large n")
        elif leading:
            waiting = waiting.meet(cases)
        else:
            stated[-1] = stated[-1][0], stated[-1][1].meet(cases)
    if waiting.period > 1:
        raise clauses[-1].tokens[0].error("this range is for no law")
    return stated


def _other_case(before: list[tuple[Clause, Cases]], word: Clause) -> Cases:
    if not before or before[0][1].period != 2:
        raise word.tokens[0].error("it is not clear which n this is for; state them")
    return before[0][1].complement()


class _LawResolver(TermResolver):
    cancels_gammas = False
    is_law = True

    def start(self, typed: LawText, taken: list[str], by_cases: Collection[str]) -> None:
        """`taken` name the helpers for other classes of n. `by_cases` depend on the class."""
        self._by_cases = set(by_cases)
        self._typed, self._exact = typed, False
        self._digits: list[tuple[Expr, Expr]] = []
        # A law has no Catalan number C(n) to be taken for a constant C.
        self.either &= self.varying
        for name in taken:
            self.scope.new_helper(name)
        for typed_name, name in self.scope.helpers.items():
            if name in taken:
                self.scope.helpers[typed_name] = self.scope.new_helper(typed_name)

    def laws(self, clause: Clause, residue: int, modulus: int) -> Iterator[str]:
        """Each link of a chain is a law."""
        parts = split_at(clause.tokens, "SIMILAR")
        sides = [side for part in parts for side in split_at(part, "EQ")]
        if len(parts) < 2 or not all(sides) or len(split_at(parts[0], "EQ")) > 1:
            raise clause.tokens[0].error("expected a law such as a(n) ~ 4^n/sqrt(Pi*n)")
        try:
            yield from self._links(clause, sides, residue, modulus)
        except RemainderError as error:
            letter = next(token for token in clause.tokens if token.value in REMAINDERS)
            raise letter.error(str(error)) from None

    def _links(
        self, clause: Clause, sides: list[list[Token]], residue: int, modulus: int
    ) -> Iterator[str]:
        typed = list(map(self.read, sides))
        list_remainders(clause.tokens)
        read = list(map(without_remainders, typed))
        if not any(map(self.uses_subject, read)):
            raise clause.tokens[0].error("this says nothing about a(n)")
        if self._typed.limit and any(self.expanded(side).mentions("n") for side in read[1:]):
            raise sides[1][0].error("a limit cannot depend on n")
        if self._typed.limit and read[1:] == [number(0)]:
            read = [Expr("add", (number(1), read[0])), number(1)]
        if len(read) > 2 and read[1].op == "decimal":
            read[1:3] = read[2], read[1]
        for at, (left, right) in enumerate(pairwise(read)):
            order = order_of(self.expanded(right), divisors_too=self._typed.goes_on)
            # In a chain, a remainder belongs to the link that leads to it.
            own = typed[at + 1 : at + 2] if at else typed[:2]
            if vague := [self.expanded(side) for side in own if has_remainder(side)]:
                allowed = order_with_remainders(vague, order)
                order = min(order, allowed) if self._typed.goes_on else allowed
            sign = clause.tokens[clause.tokens.index(sides[at + 1][0]) - 1]
            is_exact = not (self._typed.goes_on or any(map(has_remainder, typed[at : at + 2])))
            if sign.kind == "EQ" and is_exact and self.expanded(minus(left, right)).mentions("n"):
                order = max(order, _ORDER_OF_EQUALITY)
            if at and order and (sign.kind == "SIMILAR" or has_remainder(typed[at])):
                raise sign.ambiguous("an expansion of the first side", "one of the side before")
            within = f" to order n^(-{order})" * bool(order)
            yield _law_text(Equation(left, right, residue, None, modulus), within)

    def digit_laws(self) -> list[str]:
        """In "c = sqrt(2) = 1.414...", the second value is claimed too."""
        return [_law_text(Equation(*pair), "") for pair in self._digits]

    def helper(self, token: Token, operands: list[Expr]) -> Expr:
        """The case of a helper is chosen by the law's n, so it must be taken there."""
        call = super().helper(token, operands)
        if token.value in self._by_cases:
            self._by_cases |= set(self._defining)
            if call.args not in ((), (variable("n"),)):
                raise token.error(
                    f"{token.value} has cases, so it is read only as {token.value}(n)"
                )
        return call

    def define(self, name: str, definition: TypedDefinition) -> Definition:
        if definition.parameters:
            return super().define(name, definition)
        equation = [body for body in definition.bodies if body[0].kind == "SIMILAR"]
        bodies = [body for body in definition.bodies if body not in equation]
        references = [b for b in bodies if re.fullmatch(r"A\d{6}", joined(b)) and bodies[1:]]
        for body in (body for body in references if joined(body) not in (*_PI, *_GOLDEN)):
            ignore(body)
            bodies.remove(body)
        with self.scope.parameters(()):
            values = sorted(map(self.read, bodies), key=_is_decimal)
            if equation:
                near = values.pop() if values and _is_decimal(values[-1]) else None
                values.append(self._real_root(name, equation[0], near))
        helper = self.explicit(name, (), values[0])
        itself = Expr("call", tuple(map(variable, helper.parameters)), helper.names[0])
        self._digits += [(itself, other) for other in values[1:]]
        return helper

    def _real_root(self, name: str, tokens: list[Token], near: Expr | None) -> Expr:
        sign, *equation = tokens
        unknowns = {t.value for t in equation if t.value == name} or letters([equation])
        if len(unknowns) != 1:
            raise sign.error(f"expected an equation in {name} alone")
        with self.scope.index(unknowns.pop()) as unknown:
            self._exact, sides = True, split_at(equation, "EQ")
            if len(sides) > 2 or not all(sides):
                raise sign.error(f"cannot read the equation {quote(equation)}")
            left, *right = map(self.read, sides)
            self._exact = False
        body = minus(left, *right) if right and right != [number(0)] else left
        root = TypedRoot(
            self.expanded(body), unknown, self._typed.adjectives.get(sign.at, ""), sign
        )
        if near is not None and not root.is_polynomial():
            root.check_digits_fit(near)
            ignore(tokens)
            return near
        if near is not None:
            root.check_described(near)
        return Expr("real_root", (near or root.digits(), body), unknown)

    def vocabulary(self, tokens: list[Token]) -> Collection[str]:
        words = {token.value for token in tokens} - set(self.definitions)
        self.functions |= {word for word in words if _function(word) or word in REMAINDERS}
        return {*super().vocabulary(tokens), *_PI, *_GOLDEN}

    def _number(self, node: Syntax, token: Token) -> Expr:
        """A decimal is exact only in an exponent or an equation, and then only without dots."""
        whole, point, places = token.value.partition(".")
        if point and self._exact and re.match(r" ?(\.\.\.|…)", token.source.text[token.end :]):
            raise token.error("this must be exact; write it as a fraction")
        if point and not self._exact:
            return Expr("decimal", (), f"{whole or 0}.{places}")
        return super()._number(node, token)

    def _power(self, node: Syntax, token: Token) -> Expr:
        base, exponent = subtrees(node)
        operand, before, self._exact = self.expression(base), self._exact, True
        power = Expr("power", (operand, self.expression(exponent)))
        self._exact = before
        return self.sized(power, tokens_of(node.children[1])[0])

    def name(self, token: Token) -> Expr:
        if token.value in _PI:
            return Expr("special", (), "Pi")
        if token.value in _GOLDEN:
            top = Expr("add", (number(1), Expr("sqrt", (number(5),))))
            return Expr("multiply", (top, Expr("invert", (number(2),))))
        raise token.error(f'unknown name {token.value}; give its value with "where"')

    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        if token.value in REMAINDERS and len(operands) == 1 and not primes and not self._defining:
            return Expr("special", tuple(operands), token.value)
        if (function := _function(token.value)) and len(operands) == 1 and not primes:
            return Expr("special", tuple(operands), function)
        return super().call(token, operands, primes)


def _function(word: str) -> str:
    return _FUNCTIONS.get(word) or _FUNCTIONS.get(word.lower(), "")


def _is_decimal(expr: Expr) -> bool:
    return (expr.args[0] if expr.op == "negate" else expr).op == "decimal"


def _law_text(law: Equation, within: str) -> str:
    return f"{spell(law.left)} ~ {spell(law.right)}{within} {law_range_text(law)}"
