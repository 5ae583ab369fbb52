"""What the clauses of a recurrence or closed form mean: equations, ranges, initial values."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise

from solver.model.expression import Equation, Expr, Formula, affine, number, variable
from solver.model.numbers import integer
from solver.model.sequence import Sequence
from solver.spec.formula.clauses import (
    Clause,
    Definition,
    add_definition,
    as_definition,
    check_all_used,
)
from solver.spec.formula.resolve import FindSequence, Resolver
from solver.spec.formula.tokens import Token, joined
from solver.spec.formula.words import letters

_N = variable("n")
_INTEGER = r"-?\d{1,4}"
_RANGE = re.compile(rf"(?:({_INTEGER})([<>]=?))?n(?:([<>]=?)({_INTEGER}))?")
_COUNTED = re.compile(rf"[nk]=({_INTEGER})((?:,{_INTEGER})*)(,?\.\.,?({_INTEGER})?)?")
_LISTED = re.compile(
    rf"(?:\(?a\((?:[nk]|({_INTEGER})\.\.({_INTEGER}))\)\)?=)?\(?(-?\d+(?:,-?\d+)+)\)?"
)


@dataclass
class _Stated:
    """One chain of equal expressions, and the range stated for it."""

    sides: list[Expr]
    token: Token
    low: int | None = None
    high: int | None = None

    @property
    def general(self) -> bool:
        return any(side.mentions("n") for side in self.sides)


def read_terms(
    clauses: list[Clause],
    subject: Sequence,
    shared: Mapping[str, Definition],
    find: FindSequence,
    start: int | None,
) -> Formula:
    clauses = [c._replace(tokens=_without_blanks(c.tokens)) for c in clauses]
    names = {found.names[0] for found in map(as_definition, clauses) if found}
    plain = [token for clause in clauses if not clause.defining for token in clause.tokens]
    alias = _alias(plain, subject, {*shared, *names}, find)
    inline: dict[str, Definition] = {}
    others = []
    for clause in clauses:
        definition = as_definition(clause)
        own = definition and re.sub(r"(?<=^.)\d+$", "", definition.names[0])
        if definition and own not in ("a", "n", "k", alias, subject.name):
            add_definition(inline, definition)
        else:
            others.append(clause)
    reader = _TermResolver({**shared, **inline}, find, subject, alias)
    stated = _with_ranges(others, reader)
    check_all_used(inline, reader.helpers)
    if not any(reader.terms_in(side) for item in stated for side in item.sides):
        raise clauses[0].tokens[0].error("this says nothing about a(n)")
    equations = []
    for item in stated:
        low, high = _range_of(item, stated, reader, start)
        first, *rest = item.sides
        pairs = [(first, other) for other in rest] if first.op == "term" else pairwise(item.sides)
        equations += [Equation(left, right, low, high) for left, right in pairs]
    return Formula(tuple(equations), reader.helpers, reader.sequences, "a")


def _alias(
    tokens: list[Token], subject: Sequence, helpers: Collection[str], find: FindSequence
) -> str:
    """The letter that the formula uses for the sequence, such as the M of M_n."""
    called = [
        token.value[-1]
        for token, after in pairwise(tokens)
        if token.kind == "WORD" and after.kind in ("OPEN", "UNDER")
        if re.fullmatch("n?[a-zA-Z]", token.value) and token.value[-1] not in "ijkmnx"
    ]
    unnamed = [name for name in called if name not in helpers and not find(name)]
    if (
        "a" in called
        or subject.name in called
        or (unnamed == ["C"] * len(unnamed) and "=" not in joined(tokens))
    ):
        return "a"
    return next(iter(unnamed), "a")


def _without_blanks(tokens: list[Token]) -> list[Token]:
    """Mathematica writes a[n_] in a definition."""
    following = [token.kind for token in tokens[1:]] + [""]
    pairs = zip(tokens, following, strict=True)
    return [token for token, kind in pairs if (token.kind, kind) != ("UNDER", "CLOSE")]


def _with_ranges(clauses: list[Clause], reader: "_TermResolver") -> list[_Stated]:
    """A range belongs to the equation before it if that has none, and else to the next."""
    stated: list[_Stated] = []
    waiting: tuple[Token, tuple[int | None, int | None]] | None = None
    clauses = list(clauses)
    while clauses:
        clause = clauses.pop(0)
        text, token = joined(clause.tokens), clause.tokens[0]
        if listed := _LISTED.fullmatch(text):
            span = _range(joined(clauses[0].tokens)) if clauses and not listed[1] else None
            first, last = (int(listed[1]), int(listed[2])) if listed[1] else (None, None)
            if span and span[1] is not None:
                first, last = span
                clauses.pop(0)
            first = reader.subject.offset if first is None else first
            values = listed[3].split(",")
            if last is not None and last - first + 1 != len(values):
                raise token.error(f"{len(values)} values are listed for n = {first}..{last}")
            for n, value in enumerate(values, first):
                term = Expr("term", (number(n),), "a")
                stated.append(_Stated([term, number(integer(value))], token))
        elif span := _range(text):
            if waiting:
                raise token.error("ambiguous: which equation is this range for?")
            if stated and stated[-1].general and (stated[-1].low, stated[-1].high) == (None, None):
                stated[-1].low, stated[-1].high = span
            else:
                waiting = token, span
        else:
            sides = [reader.read(side) for side in clause.sides()]
            if len(sides) == 1 and (stated or reader.terms_in(sides[0])):
                raise clause.tokens[-1].error("expected an equation; is = 0 missing after this?")
            if not any(map(reader.terms_in, sides)) and not stated:
                sides.insert(0, Expr("term", (_N,), "a"))
            stated.append(_Stated(sides, token))
            if waiting and stated[-1].general:
                (_, (stated[-1].low, stated[-1].high)), waiting = waiting, None
    if waiting:
        free = [item for item in stated if item.general and (item.low, item.high) == (None, None)]
        if len(free) != 1:
            raise waiting[0].error("ambiguous: which equation is this range for?")
        free[0].low, free[0].high = waiting[1]
    return stated


def _range(text: str) -> tuple[int | None, int | None] | None:
    if counted := _COUNTED.fullmatch(text):
        values = [int(counted[1]), *map(int, counted[2].split(",")[1:])]
        if any(b != a + 1 for a, b in pairwise(values)):
            return None
        return values[0], (int(counted[4]) if counted[4] else None) if counted[3] else values[-1]
    match = _RANGE.fullmatch(text)
    if match is None or text == "n":
        return None
    flipped = (match[2] or "").translate(str.maketrans("<>", "><"))
    low = high = None
    for relation, value in ((flipped, match[1]), (match[3], match[4])):
        if relation and relation[0] == ">":
            low = int(value) + (relation == ">")
        elif relation:
            high = int(value) - (relation == "<")
    return low, high


def _range_of(
    item: _Stated, stated: list[_Stated], reader: "_TermResolver", start: int | None
) -> tuple[int, int | None]:
    offset = reader.subject.offset
    fixed = [] if item.general else [shift for _, _, shift in reader.indices(item)]
    early = min(fixed, default=offset if item.high is None else item.high) < offset
    if early and item.sides[-1] != number(0):
        raise item.token.error(f"the sequence starts at n = {offset}; earlier terms count as 0")
    if not item.general:
        return max(fixed, default=offset), max(fixed, default=offset)
    if start is not None and item.high is None:
        return start, None
    if item.low is not None:
        if item.high is not None and item.high < item.low:
            raise item.token.error("the range stated for this equation is empty")
        return item.low, item.high
    moving = [index for index in reader.indices(item) if index[1] > 0]
    exist = [-((shift - reader.sequences[key].offset) // slope) for key, slope, shift in moving]
    low = max(min(offset, 0), *exist) if exist else offset
    if item.high is not None:
        return min(low, item.high), item.high
    # Values that are stated outright are the exceptions to the general rule.
    given = {s for other in stated if not other.general for _, _, s in reader.indices(other)}
    for other in (other for other in stated if other.high is not None):
        given.update(range(offset if other.low is None else other.low, (other.high or 0) + 1))
    slope, shift = max(((s, b) for key, s, b in moving if key == "a"), default=(1, 0))
    while slope * low + shift in given:
        low += 1
    later = [other.low for other in stated if other.low is not None and other.high is None]
    if later and re.search(r"\b(otherwise|else)\b", item.token.text):
        return min(low, min(later) - 1), min(later) - 1
    return low, None


class _TermResolver(Resolver):
    def __init__(
        self,
        definitions: Mapping[str, Definition],
        find: FindSequence,
        subject: Sequence,
        alias: str,
    ) -> None:
        super().__init__(definitions, find)
        self.subject = self.sequences["a"] = subject
        self.alias = alias
        self._spellings: set[str] = set()
        self.functions |= {"a", "C", alias}

    def vocabulary(self, tokens: list[Token]) -> Collection[str]:
        self.functions |= {name for name in letters([tokens]) - set("ijkmnx") if self.find(name)}
        return super().vocabulary(tokens)

    def terms_in(self, expr: Expr) -> bool:
        return any(node.op == "term" and node.label == "a" for node in expr.walk())

    def indices(self, item: _Stated) -> list[tuple[str, int, int]]:
        """(sequence, slope, shift) for each term whose index is slope * n + shift."""
        nodes = [node for side in item.sides for node in side.walk()]
        for node in nodes:
            if node.op == "call" and not node.args:
                nodes += self.helpers[node.label].body.walk()
        terms = (node for node in nodes if node.op == "term")
        return [(t.label, *index) for t in terms if (index := affine(t.args[0], "n"))]

    def name(self, token: Token) -> Expr:
        if token.value != "n":
            raise token.error(f"unknown name {token.value}; a formula for terms uses n and a(n)")
        return _N

    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        if token.value == "C" and len(operands) == 2:
            return Expr("binomial", tuple(operands))
        own = token.value in ("a", self.alias, self.subject.name)
        self._spellings |= {token.value} if own else set()
        if len(self._spellings) > 1 and self.find("a") not in (None, self.subject):
            raise token.error("ambiguous: a(n) may be this claim's sequence or the one named a")
        sequence = self.subject if own else self.find(token.value)
        if sequence is None:
            raise token.error(f'unknown name {token.value}; define it with "where"')
        if len(operands) != 1 or primes:
            raise token.error(f"expected {token.value}(n), with one index")
        key = "a" if own else token.value
        self.sequences[key] = sequence
        return Expr("term", tuple(operands), key)
