"""What the clauses of a recurrence or closed form mean: equations, ranges, initial values."""

import re
from collections.abc import Collection, Mapping
from itertools import pairwise

from solver.model.expression import Equation, Expr, Written, affine, minus, number, variable
from solver.model.numbers import integer
from solver.model.sequence import Sequence
from solver.paste.clauses import (
    OTHERWISE,
    Clause,
    Pasted,
    TypedDefinition,
    add_definition,
    as_definition,
    check_all_used,
    is_used_in,
)
from solver.paste.conditions import between, read_condition
from solver.paste.ranges import (
    Condition,
    Index,
    Item,
    Ranges,
    Stated,
    attach_conditions,
    is_conditional,
)
from solver.paste.resolve import Context, Resolver
from solver.paste.source import Token, quote
from solver.paste.tokens import closing, joined, split_at
from solver.paste.words import letters

_N = variable("n")
_LISTED = re.compile(
    r"(?:\(?a\((?:[nk]|(-?\d{1,4})\.\.(-?\d{1,4}))\)\)?=)?\(?(-?\d+(?:,-?\d+)+)(?:,?\.\.)?\)?"
)


def read_terms(pasted: Pasted, context: Context, subject: Sequence, start: int | None) -> Written:
    clauses = [clause._replace(tokens=_without_blanks(clause.tokens)) for clause in pasted.clauses]
    spellings = _spellings(clauses, pasted, context, subject)
    inline: dict[str, TypedDefinition] = {}
    others = []
    for clause in clauses:
        definition = _definition_in(clause, clauses, spellings, context)
        if definition:
            add_definition(inline, definition)
        else:
            others.append(clause)
    reader = _TermResolver(context, {**context.shared, **inline}, subject, spellings)
    items = _items(others, reader)
    stated = [item for item in items if isinstance(item, Stated)]
    check_all_used(inline, reader.helpers)
    if not any(reader.uses_subject(side) for item in stated for side in item.sides):
        raise clauses[0].tokens[0].error("this says nothing about a(n)")
    attach_conditions(items)
    _check_helpers_have_no_cases(clauses, items, reader)
    ranges, equations = Ranges(stated, subject.offset, start), []
    for item in stated:
        first, *rest = item.sides
        pairs = [(first, other) for other in rest] if first.op == "term" else pairwise(item.sides)
        spans = ranges.of(item)
        _check_offset(item, spans[-1][1], subject.offset)
        equations += [Equation(left, right, *span) for left, right in pairs for span in spans]
    return Written(reader.written(), tuple(equations))


def _check_helpers_have_no_cases(
    clauses: list[Clause], items: list[Item], reader: "_TermResolver"
) -> None:
    """A helper has one formula. A range after it, or another value for it, is not part of that."""
    trees = [side for item in items if isinstance(item, Stated) for side in item.sides]
    trees += [helper.body for helper in reader.written()]
    calls = [node for tree in trees for node in tree.walk() if node.op == "call"]
    elsewhere = {call.label for call in calls if set(call.args) - {_N}}
    for item in items:
        token, at = item.clause.tokens[0], clauses.index(item.clause)
        if isinstance(item, Stated):
            given = item.sides[0].op == "call" and not any(map(reader.uses_subject, item.sides))
            gaps = (reader.value_of(minus(item.sides[0], item.sides[-1]), n=n) for n in (7, 8))
            if given and set(item.sides[0].args) != {_N} and any(gap != 0 for gap in gaps):
                raise token.error(
                    "this is not what the helper's formula gives, and it has only one"
                )
        elif at and (helper := as_definition(clauses[at - 1])):
            name = helper.names[0]
            if reader.scope.helpers.get(name) in elsewhere and clauses[at - 1].defining:
                raise token.ambiguous(
                    "a range for the equation", f"one for {name}, which has no cases"
                )


def _check_offset(item: Stated, stop: int | None, offset: int) -> None:
    own = [index for index in item.indices if index.own]
    if item.general:
        last = item.latest
        early = stop is not None and (last.slope * stop + last.shift if last else stop) < offset
    else:
        early = any(index.shift < offset for index in own)
    if early and item.sides[-1] != number(0):
        problem = f"the sequence starts at n = {offset}; earlier terms count as 0"
        raise item.clause.tokens[0].error(problem)


def _without_blanks(tokens: list[Token]) -> list[Token]:
    """Mathematica writes a[n_] in a definition."""
    following = [token.kind for token in tokens[1:]] + [""]
    pairs = zip(tokens, following, strict=True)
    return [token for token, kind in pairs if (token.kind, kind) != ("UNDER", "CLOSE")]


def _applied_names(tokens: list[Token]) -> list[str]:
    """The words that have one index, such as the M of M_n and of nM(n)."""
    names = []
    for at, (token, after) in enumerate(pairwise(tokens)):
        if token.kind == "WORD" and after.kind in ("OPEN", "UNDER"):
            inside = tokens[at + 2 : closing(tokens, at + 1)] if after.kind == "OPEN" else []
            if len(split_at(inside, "COMMA")) == 1:
                names.append(re.sub("^n(?=[A-Za-z]$)", "", token.value))
    return names


def _spellings(
    clauses: list[Clause], pasted: Pasted, context: Context, subject: Sequence
) -> set[str]:
    """The names that the text has for the claim's sequence.

    An undefined letter is one only if the text has no other, and it is in the first equation.
    """
    defined = {d.names[0] for c in clauses if c.defining and (d := as_definition(c))}
    helpers = {*context.shared, *defined} - {"a", subject.name}
    applied = [name for clause in clauses for name in _applied_names(clause.tokens)]
    own = {"a", subject.name}
    if own & set(applied) or pasted.header.about_terms:
        return own
    first = next(
        (
            sides
            for clause in clauses
            if len(sides := clause.sides()) > 1 and not read_condition(joined(clause.tokens))
        ),
        [],
    )
    if same := {name for name in applied if name not in helpers and context.find(name) == subject}:
        return own | same if first else own
    for name in (name for side in first for name in _applied_names(side)):
        undefined = len(name) == 1 and name not in {*"ijkmnx", *context.shared}
        if (
            undefined
            and not context.find(name)
            and (
                _is_alias(name, helpers, first)
                or (name == "C" and context.find("Catalan") == subject)
            )
        ):
            return own | {name}
    return own


def _is_alias(name: str, helpers: Collection[str], sides: list[list[Token]]) -> bool:
    """On the right, C is more likely to be the Catalan numbers."""
    on_left = name in _applied_names(sides[0]) or joined(sides[0]) == "0"
    return name not in helpers and (on_left or name != "C")


def _definition_in(
    clause: Clause, clauses: list[Clause], spellings: Collection[str], context: Context
) -> TypedDefinition | None:
    definition = as_definition(clause)
    if definition is None:
        return None
    name = definition.names[0]
    if re.sub(r"(?<=^.)\d+$", "", name) in {*spellings, "n", "k"}:
        return None
    if clause.defining or definition.bodies[0][0].kind == "GLOSS":
        return definition
    others = [other for other in clauses if other is not clause]
    known = name in context.shared or context.find(name)
    return definition if not known and is_used_in(name, others) else None


def _items(clauses: list[Clause], reader: "_TermResolver") -> list[Item]:
    items: list[Item] = []
    pending = list(clauses)
    while pending:
        clause = pending.pop(0)
        text, token = joined(clause.tokens), clause.tokens[0]
        if token.word in OTHERWISE and len(clause.tokens) == 1:
            items.append(Condition(clause, None))
        elif listed := _LISTED.fullmatch(text):
            items += _listed(clause, listed, pending, reader)
        elif (cases := read_condition(text)) and (text != "n" or is_conditional(clause)):
            if "starting" in clause.cue and cases.low == cases.high:
                cases = between(cases.low, None)
            items.append(Condition(clause, cases))
        elif is_conditional(clause):
            raise token.error(f"cannot read the condition {quote(clause.tokens)}")
        elif "then" in clause.cue and not (items and isinstance(items[-1], Condition)):
            if any(isinstance(item, Condition) for item in items):
                raise token.error('expected a condition on n just before this "then"')
            items.append(_equation(clause, items, clauses, reader))
        else:
            items.append(_equation(clause, items, clauses, reader))
    return items


def _listed(
    clause: Clause, listed: re.Match[str], pending: list[Clause], reader: "_TermResolver"
) -> list[Stated]:
    """As in "{a(k)} = {1, 1, 2}, k = 0, 1, 2"."""
    values, offset = listed[3].split(","), reader.subject.offset
    places = list(range(offset, offset + len(values)))
    span = between(int(listed[1]), int(listed[2])) if listed[1] else None
    if pending and not span and pending[0].sentence == clause.sentence:
        following = read_condition(re.sub(r"\bk\b", "n", joined(pending[0].tokens)))
        about_list = following and (following.high is not None or not reader.general_seen)
        if following and about_list:
            span, pending[:1] = following, []
    if span:
        first = offset if span.low is None else span.low
        last = first + span.period * len(values) - 1 if span.high is None else span.high
        places = list(filter(span.holds, range(first, last + 1)))
    if len(places) != len(values):
        raise clause.tokens[0].error(f"{len(values)} values are listed for {len(places)} terms")
    terms = [Expr("term", (number(n),), "a") for n in places]
    pairs = zip(terms, values, strict=True)
    return [reader.stated(clause, [term, number(integer(value))]) for term, value in pairs]


def _equation(
    clause: Clause, items: list[Item], clauses: list[Clause], reader: "_TermResolver"
) -> Stated:
    sides = [reader.read(side) for side in clause.sides()]
    earlier = [item for item in items if isinstance(item, Stated)]
    about_subject = any(map(reader.uses_subject, sides))
    if len(sides) == 1 and earlier and isinstance(items[-1], Condition):
        # The second case of "a(n) = 1 if n = 0, else 2*a(n-1)" shares the left side.
        left = earlier[-1].sides[0]
        is_case = items[-1].cases is None or "then" in clause.cue or _has_condition(clause, clauses)
        if is_case and left.op == "term" and earlier[-1].general:
            sides.insert(0, left)
    elif not earlier and not about_subject and _may_equal_subject(sides, clause, clauses, reader):
        sides.insert(0, Expr("term", (_N,), "a"))
    if len(sides) == 1:
        raise clause.tokens[-1].error("expected an equation; is = 0 missing after this?")
    return reader.stated(clause, sides)


def _has_condition(clause: Clause, clauses: list[Clause]) -> bool:
    following = clauses[clauses.index(clause) + 1 :][:1]
    return any(c.cue in (("if",), ("for",), ("when",), ()) for c in following)


def _may_equal_subject(
    sides: list[Expr], clause: Clause, clauses: list[Clause], reader: "_TermResolver"
) -> bool:
    """An expression without a(n) is claimed to equal it, and so is a chain, if nothing else is."""
    if len(sides) == 1:
        return True
    others = [token for other in clauses if other is not clause for token in other.tokens]
    if re.search(r"\ba(\(|_\(?)[^()]*n", joined(others)):
        return False
    indexed = [
        node for node in sides[0].walk() if node.op == "term" or (node.op == "call" and node.args)
    ]
    at_n = sides[0].op in ("term", "call") and sides[0].args == (_N,)
    return at_n or not (indexed or number(0) in sides)


class _TermResolver(Resolver):
    def __init__(
        self,
        context: Context,
        definitions: Mapping[str, TypedDefinition],
        subject: Sequence,
        spellings: Collection[str],
    ) -> None:
        definitions = {name: d for name, d in definitions.items() if name not in spellings}
        super().__init__(context, definitions, {"n": "n"})
        self.subject = self.sequences["a"] = subject
        self.general_seen = False
        self._spellings, self._used = spellings, set[str]()
        self.functions |= {*spellings, *({"C"} - {*definitions})}
        self.either = {
            name
            for name, helper in definitions.items()
            if not helper.parameters and "n" in letters(helper.bodies)
        }
        if "C" in definitions and "C" not in self.either | self.functions:
            self.either.add("C")

    def vocabulary(self, tokens: list[Token]) -> Collection[str]:
        single = letters([tokens]) - set("ijkmnx") - set(self.definitions)
        self.functions |= {name for name in single if self.context.find(name)}
        return super().vocabulary(tokens)

    def uses_subject(self, expr: Expr) -> bool:
        return any(node.op == "term" and node.label == "a" for node in self.expanded(expr).walk())

    def stated(self, clause: Clause, sides: list[Expr]) -> Stated:
        whole = [self.expanded(side) for side in sides]
        indices = []
        for term in (node for side in whole for node in side.walk() if node.op == "term"):
            if index := affine(term.args[0], "n"):
                indices.append(Index(*index, self.sequences[term.label].offset, term.label == "a"))
        general = any(side.mentions("n") for side in whole)
        self.general_seen |= general
        values = [side for side in whole if not self.uses_subject(side)]
        terms = [side for side in whole if side.op == "term" and side.label == "a"]
        outright = bool(values) and len(values) + len(terms) == len(sides)
        return Stated(clause, sides, indices, general, outright)

    def name(self, token: Token) -> Expr:
        raise token.error(f"unknown name {token.value}; a formula for terms uses n and a(n)")

    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        if token.value == "C" and len(operands) == 2 and not primes:
            return self.sized(Expr("binomial", tuple(operands)), token)
        own = token.value in self._spellings
        self._used |= {token.value} if own else set()
        if len(self._used) > 1 and self.context.find("a") not in (None, self.subject):
            raise token.ambiguous("this claim's sequence", 'terms("a", n), the sequence named a')
        sequence = self.subject if own else self.context.find(token.value)
        if sequence is None:
            raise token.error(f'unknown name {token.value}; define it with "where"')
        if len(operands) != 1 or primes:
            raise token.error(f"expected {token.value}(n), with one index")
        return Expr("term", tuple(operands), "a" if own else self.sequence_key(sequence))
