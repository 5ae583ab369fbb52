"""Special functions, coefficients and endless sums in formulas for terms.

Orthogonal polynomials and their like become helpers, so the reading shows the definition that is
meant. An endless sum gets the upper limit past which one of its factors is zero.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from math import ceil, inf
from types import MappingProxyType
from typing import NamedTuple

from lark import Tree

from solver.model.band import Line
from solver.model.expression import Definition, Expr, LinearForm, linear, minus, number, variable
from solver.model.sequence import Sequence
from solver.model.substitution import Substitution
from solver.paste.grammar import Syntax, first_token, subtrees, tokens_of, typed
from solver.paste.resolve import Resolver
from solver.paste.shape import outer_band
from solver.paste.source import Token
from solver.paste.statements import Index
from solver.paste.tokens import closing, joined, split_at
from solver.spec.formula.read import read_definition

_DEFINITIONS = {
    "legendrep": "LegendreP(m, z) = hypergeom([-m, m + 1], [1], (1 - z)/2)",
    "chebyshevt": "ChebyshevT(m, z) = hypergeom([-m, m], [1/2], (1 - z)/2)",
    "chebyshevu": "ChebyshevU(m, z) = sum(j = 0..m, binomial(j + m + 1, 2*j + 1)*(2*z - 2)^j)"
    " - sum(j = 0..-m - 2, binomial(j - m - 1, 2*j + 1)*(2*z - 2)^j)",
    "jacobip": "JacobiP(m, p, q, z) = sum(j = 0..m, binomial(m + p, m - j)*binomial(m + q, j)"
    "*((z - 1)/2)^j*((z + 1)/2)^(m - j))",
    "gegenbauerc": "GegenbauerC(m, p, z) = sum(j = 0..m/2, binomial(-p, m - j)"
    "*binomial(m - j, j)*(-2*z)^(m - 2*j))",
    "pochhammer": "Pochhammer(z, m) = factorial(m)*binomial(z + m - 1, m)",
    "min": "min(p, q) = (p + q - abs(p - q))/2",
    "max": "max(p, q) = (p + q + abs(p - q))/2",
}
_ALIASES = {
    "legendre": "legendrep", "pollegendre": "legendrep", "jacobi": "jacobip",
    "gegenbauer": "gegenbauerc", "risingfactorial": "pochhammer",
}  # fmt: skip
_HYPERGEOMETRIC = re.compile(r"hypergeom(?:etric)?(?:pfq)?|(?:hyper[a-z]*)?(\d+)f(\d+)")
_COMPOSITIONS = re.compile(
    r"(?:(?P<before>[a-z](?:,[a-z])+)>=0(?: and |,))?(?P<added>[a-z](?:\+[a-z])+)=[-+*\w]+"
    r"(?:(?: and |,)(?P<after>[a-z](?:,[a-z])+)>=0)?"
)
COEFFICIENT = r"\[ ?[a-z] ?\^[^\]]{1,60}\](?! ?[A-Z](?:\([a-z]\))?(?:[ .,]|$))"
"""[x^n], unless it is taken of the generating function itself."""


def _key(token: Token) -> str:
    return _ALIASES.get(token.word, token.word)


def _is_special(token: Token) -> bool:
    return _key(token) in _DEFINITIONS or bool(_HYPERGEOMETRIC.fullmatch(token.word))


def with_whole_names(tokens: list[Token]) -> list[Token]:
    """Makes one word of 2F1 and of Legendre_P, and brackets the lists of 2F1(a, b; c; z)."""
    merged: list[Token] = []
    for token in tokens:
        merged.append(token)
        for length in (2, 3):
            part = merged[-length:]
            word = part[0]._replace(kind="WORD", end=token.end)
            word = word._replace(value="".join(t.value for t in part if t.kind != "UNDER"))
            touching = len(part) == length and not any(t.spaced for t in part[1:])
            if touching and token.kind == "WORD" and _is_special(word):
                merged[-length:] = [word]
    for at in reversed(range(len(merged) - 1)):
        if _HYPERGEOMETRIC.fullmatch(merged[at].word) and merged[at + 1].kind == "OPEN":
            end = closing(merged, at + 1)
            *lists, point = split_at(merged[at + 2 : end], "END")
            if len(lists) == 2 and all(lists):
                comma = merged[at + 1]._replace(kind="COMMA", value=",")
                opener, closer = merged[at + 1]._replace(value="("), merged[end]._replace(value=")")
                listed = (t for one in lists for t in (opener, *one, closer, comma))
                merged[at + 2 : end] = [*listed, *point]
    return merged


def ending_index(node: Expr) -> Index | None:
    """A hypergeometric series exists, like a term, from the first n at which it ends."""
    upper = node.args[: int(node.label)] if node.op == "hypergeom" else ()
    forms = [form for form in map(linear, upper) if form]
    falling = [form for form in forms if form.get("n", 0) < 0]
    first = min((ceil(form.get("", 0) / -form["n"]) for form in falling), default=0)
    # Before that a rising parameter may end it, as n does in [1 - n, n] at n = 0.
    while first > 0 and any(_ends_series(form, first - 1) for form in forms):
        first -= 1
    return Index(1, 0, first, False) if first > 0 else None


def _ends_series(parameter: LinearForm, n: int) -> bool:
    value = parameter.get("n", Fraction()) * n + parameter.get("", Fraction())
    return parameter.keys() <= {"n", ""} and value <= 0 and value.denominator == 1


def _is_negative(expr: Expr) -> bool:
    """For all large values of its variables."""
    form = linear(expr) or {}
    leading = [value for name, value in form.items() if name] or list(form.values())
    return bool(leading) and all(value < 0 for value in leading)


def with_nested_ranges(tokens: list[Token]) -> list[Token]:
    """Sum_{i+j+k=n} runs over i = 0..n and j = 0..n-i, with k = n-i-j."""
    for at in reversed(range(len(tokens) - 2)):
        if (tokens[at].kind, tokens[at + 1].kind, tokens[at + 2].kind) != ("BIG", "UNDER", "OPEN"):
            continue
        end = closing(tokens, at + 2)
        inside = tokens[at + 3 : end]
        match = _COMPOSITIONS.fullmatch(joined(inside))
        names = match["added"].split("+") if match else []
        if not match or {match["before"], match["after"]} - {None, ",".join(names)}:
            continue
        equals = next(i for i, token in enumerate(inside) if token.kind == "EQ")
        stop = (
            equals
            + 1
            + next(
                (
                    i
                    for i, t in enumerate(inside[equals + 1 :])
                    if t.kind == "COMMA" or t.word == "and"
                ),
                len(inside),
            )
        )
        left, ranges = inside[equals + 1 : stop], []

        def sign(kind: str, value: str, near: Token = inside[equals]) -> Token:
            return near._replace(kind=kind, value=value)

        for name in names:
            first = left if name == names[-1] else [sign("NUMBER", "0")]
            ranges += [sign("WORD", name), sign("EQ", "="), *first, sign("DOTS", ".."), *left]
            ranges.append(sign("COMMA", ","))
            left = [*left, sign("ADD", "-"), sign("WORD", name)]
        tokens = [*tokens[: at + 3], *ranges[:-1], *tokens[end:]]
    return tokens


class SpecialResolver(Resolver):
    sums_end_from: Mapping[Expr, int] = MappingProxyType({})
    """For an endless sum that a binomial ends, the first n at which its top is not negative."""
    ended_sums: Mapping[Expr, Token] = MappingProxyType({})
    """The endless sums whose later terms are taken to be 0, and where each was typed."""
    rising_factorials: Mapping[Expr, Token] = MappingProxyType({})
    """Each as m!*binomial(z + m - 1, m), which needs m >= 0, and where it was typed."""
    _expanded_in: tuple[str, ...] = ()
    """The letters of the [x^n] around what is being read. Another [x^k] inside is nested."""

    def read(self, tokens: list[Token]) -> Expr:
        return super().read(with_nested_ranges(with_whole_names(tokens)))

    def vocabulary(self, tokens: list[Token]) -> Collection[str]:
        self.functions |= {t.value for t in tokens if _is_special(t)} - set(self.definitions)
        return super().vocabulary(tokens)

    def _applied(self, token: Token, arguments: list[Syntax], primes: int) -> Expr:
        word = token._replace(kind="WORD")
        own = token.value in self.definitions or self.context.find(token.value)
        if primes or own or not _is_special(word):
            return super()._applied(token, arguments, primes)
        if shape := _HYPERGEOMETRIC.fullmatch(word.word):
            return self._hypergeometric(token, arguments, shape)
        if (key := f" {_key(word)}") not in self.helpers:
            self.helpers[key] = self._fresh(read_definition(f"let {_DEFINITIONS[key[1:]]}"))
        helper = self.helpers[key]
        if _key(word) == "pochhammer":
            self.rising_factorials = {helper.body: token, **self.rising_factorials}
        if len(arguments) != len(helper.parameters):
            raise token.error(f"{token.value} takes {len(helper.parameters)} arguments")
        operands = tuple(map(self.expression, arguments))
        if helper.body.op == "sum" and _is_negative(self.expanded(operands[0])):
            raise token.error(f"{token.value} of a negative degree is not read")
        if _key(word) == "pochhammer" and _is_negative(self.expanded(operands[1])):
            raise token.error("this is a rising factorial of negative length")
        return Expr("call", operands, helper.names[0])

    def _fresh(self, helper: Definition) -> Definition:
        """With names that the formula's own helpers do not have."""
        inner = [node.label for node in helper.body.walk() if node.op == "sum"]
        names = {name: self.scope.new_local(name) for name in (*helper.parameters, *inner)}

        def renamed(expr: Expr) -> Expr:
            label = names[expr.label] if expr.op in ("variable", "sum") else expr.label
            return Expr(expr.op, tuple(map(renamed, expr.args)), label)

        parameters = tuple(names[name] for name in helper.parameters)
        own = self.scope.new_helper(helper.names[0])
        return Definition("explicit", (own,), parameters, renamed(helper.body))

    def _hypergeometric(self, token: Token, arguments: list[Syntax], shape: re.Match[str]) -> Expr:
        sizes = [int(size) for size in shape.groups() if size]
        if len(arguments) == 3 and all(one.data == "group" for one in arguments[:2]):
            upper, lower = map(subtrees, arguments[:2])
        else:
            cut = sizes[0] if sizes else 0
            upper, lower = arguments[:cut], arguments[cut:-1]
        if not upper or not lower or sizes not in ([], [len(upper), len(lower)]):
            raise token.error(f"expected {token.value}([upper, ...], [lower, ...], point)")
        operands = map(self.expression, (*upper, *lower, arguments[-1]))
        return Expr("hypergeom", tuple(operands), str(len(upper)))

    def coefficient(self, product: Syntax, at: int) -> Expr | None:
        """It reaches to the end of the product."""
        bracket, *rest = product.children[at:]
        inside = subtrees(bracket) if isinstance(bracket, Tree) else []
        if len(inside) != 1 or inside[0].data != "power" or not rest:
            return None
        base, exponent = subtrees(inside[0])
        known = {*self.scope.variables, *self.scope.local, *self.definitions}
        if base.data != "name" or typed(base) in known - {*self._expanded_in}:
            return None
        if not isinstance(rest[0], Tree):
            raise first_token(rest[0]).error(f"expected a series after {typed(bracket)}")
        index = self.expression(exponent)
        outer, self._expanded_in = self._expanded_in, (*self._expanded_in, typed(base))
        with self.scope.index(first_token(base).value) as name:
            body = self.expression(Tree("product", rest) if len(rest) > 1 else rest[0])
        self._expanded_in = outer
        if not body.mentions(name):
            raise tokens_of(*rest)[0].error(f"this has no {joined(tokens_of(base))} in it")
        return Expr("coefficient", (index, body), name)

    def infinite_sum(self, token: Token, index: str, low: Expr, body: Syntax) -> Expr:
        with self.scope.index(index) as name:
            summand = self.expression(body)
        limits = sorted(self._limits(self.expanded(summand), name), key=lambda one: one.first_n)
        if not limits:
            raise token.error("this sum has no last term that can be seen; give its upper limit")
        if limits[0].first_n < inf and _passes_a_top(self.expanded(summand), name, limits[0].last):
            raise token.ambiguous(
                "a sum that ends where a binomial's top turns negative", "a longer one"
            )
        cut = Expr("sum", (low, as_expression(limits[0].last), summand), name)
        if limits[0].first_n < inf:
            self.ended_sums = {**self.ended_sums, cut: token}
        if 0 < limits[0].first_n < inf and set(limits[0].last) <= {"n", ""}:
            self.sums_end_from = {**self.sums_end_from, cut: ceil(limits[0].first_n)}
        return cut

    def _limits(self, expr: Expr, index: str) -> Iterator["_Limit"]:
        """For each factor that is zero from some index on."""
        args, zero_below, first_n = expr.args, [], 0.0
        if expr.op in ("multiply", "negate") or (expr.op == "power" and args[1].op == "number"):
            for factor in args[:1] if expr.op == "power" else args:
                yield from self._limits(factor, index)
        elif expr.op == "invert":
            factors = args[0].args if args[0].op == "multiply" else args
            bases = (factor.args[0] if factor.op == "power" else factor for factor in factors)
            zero_below = [base.args[0] for base in bases if base.op == "factorial"]
        elif expr.op == "term" and (sequence := self.sequences.get(expr.label)):
            zero_below = [minus(args[0], number(sequence.offset))]
        elif expr.op == "cell":
            zero_below = list(_distances_to_edges(expr, self.sequences[expr.label]))
        elif expr.op == "binomial" and (top := linear(args[0])) is not None:
            lead = -float(top.get("", 0) / (top.get("n") or 1))
            first_n = max(lead, 0) if top.get(index, 0) >= 0 else inf
            if [name for name, value in top.items() if value.denominator > 1] == [""]:
                # The top is never whole, so a negative lower argument always gives 0.
                first_n = 0
            zero_below = [args[1]]
            if all(value.denominator == 1 for value in top.values()):
                zero_below.append(minus(*args))
        for argument in zero_below:
            form = linear(argument) or {}
            if (slope := form.pop(index, 0)) < 0 and form.get("n", 0) >= 0 and any(form):
                yield _Limit({name: value / -slope for name, value in form.items()}, first_n)


def _passes_a_top(summand: Expr, index: str, last: LinearForm) -> bool:
    """Whether the top of a binomial, such as n - 3k, may be negative by the last index."""
    for binomial in (node for node in summand.walk() if node.op == "binomial"):
        top = linear(binomial.args[0]) or {}
        if (slope := top.pop(index, 0)) < 0:
            at_last = {name: top.get(name, 0) + slope * last.get(name, 0) for name in {*top, *last}}
            moving = [value for name, value in at_last.items() if name and value]
            if min(moving or [at_last.get("", 0)]) < 0:
                return True
    return False


def _distances_to_edges(cell: Expr, triangle: Sequence) -> Iterator[Expr]:
    if len(triangle.columns) != 1:
        return
    (row, column), (_, left, right) = cell.args, outer_band(triangle)

    def in_this_row(edge: Line) -> Expr:
        form = {name: value for name, value in zip(("n", ""), edge, strict=True) if value}
        return Substitution().expand(as_expression(form), {"n": row}) if form else number(0)

    if left:
        yield minus(column, in_this_row(left))
    if right:
        yield minus(in_this_row(right), column)


class _Limit(NamedTuple):
    last: LinearForm
    first_n: float
    """From here on it surely holds. A binomial with a negative top does not end a sum."""


def as_expression(form: LinearForm) -> Expr:
    terms = []
    for name, value in sorted(form.items(), reverse=True):
        size: Fraction = abs(value)
        factors = [number(size.numerator)] * (size.numerator != 1 or not name)
        factors += [variable(name)] * bool(name)
        factors += [Expr("invert", (number(size.denominator),))] * (size.denominator != 1)
        term = Expr("multiply", tuple(factors)) if len(factors) > 1 else factors[0]
        terms.append(term if value > 0 else Expr("negate", (term,)))
    return Expr("add", tuple(terms)) if len(terms) > 1 else terms[0]
