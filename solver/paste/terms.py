"""What the clauses of a recurrence or closed form mean: equations, ranges, initial values."""

import re
from collections.abc import Collection

from solver.model.expression import Expr, Written, minus, number, variable
from solver.model.numbers import integer
from solver.model.sequence import Sequence
from solver.paste.boundaries import has_n_for_k, parts_of, with_k_for_n
from solver.paste.canonical import spell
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
from solver.paste.column_limits import read_limits
from solver.paste.conditions import between, read_condition
from solver.paste.corners import as_rows
from solver.paste.extent import Extent
from solver.paste.resolve import Context
from solver.paste.rising import check_lengths
from solver.paste.source import Token, ignore, quote
from solver.paste.statements import Condition, Item, Stated, attach_conditions, is_conditional
from solver.paste.tails import check_sums_end
from solver.paste.term_names import TermResolver, column_letters, spellings_of, with_usual_letters
from solver.paste.tokens import joined, split_at

_N = variable("n")
_SAMPLED = 12
_LISTED = re.compile(
    r"(?:\(?a\((?:[nk]|(-?\d{1,4})\.\.(-?\d{1,4}))\)\)?=)?\(?(-?\d+(?:,-?\d+)+)(?:,?\.\.)?\)?"
)


def read_terms(pasted: Pasted, context: Context, subject: Sequence, start: int | None) -> Written:
    clauses = [clause._replace(tokens=_without_blanks(clause.tokens)) for clause in pasted.clauses]
    clauses = with_usual_letters(clauses, bool(subject.columns))
    spellings = spellings_of(clauses, pasted, context, subject)
    inline: dict[str, TypedDefinition] = {}
    others = []
    for clause in clauses:
        definition = _definition_in(clause, clauses, spellings, context)
        if definition:
            add_definition(inline, definition)
        else:
            others.append(clause)
    columns = column_letters(clauses, spellings, subject)
    reader = TermResolver(context, {**context.shared, **inline}, subject, spellings, columns)
    items = _items(others, reader)
    stated = [item for item in items if isinstance(item, Stated)]
    check_all_used(inline, reader.helpers)
    if not any(reader.uses_subject(side) for item in stated for side in item.sides):
        raise clauses[0].tokens[0].error(f"this says nothing about {spell(reader.itself)}")
    attach_conditions(items)
    _check_helpers_have_no_cases(clauses, items, reader)
    for item in stated:
        item.conditions = [
            as_rows(one, item, subject) if one.limits else one for one in item.conditions
        ]
        _check_congruence(item, reader)
        _check_is_no_reflection(item)
    stated = [part for item in stated for part in parts_of(item, reader)]
    stated = [with_k_for_n(item, reader) if has_n_for_k(item) else item for item in stated]
    extent, equations = Extent(stated, reader, start), {}
    for item in stated:
        if item.sides[1:] == [number(0)] and extent.ranges.is_only_before_offset(item):
            if item.sides[0] != reader.itself:
                raise item.place.error(f'say which terms this "{item.otherwise}" is for')
            # Those terms are 0 by definition.
            for clause in (item.clause, *(condition.clause for condition in item.conditions)):
                ignore(clause.tokens)
        else:
            equations[item] = extent.equations(item)
            if start is not None:
                _report_overridden(item, equations[item][-1].start)
    whole = [equation for own in equations.values() for equation in own]
    for item, own in equations.items():
        extent.check_boundary(item, own, [equation for equation in whole if equation not in own])
    extent.check_none_lost(equations)
    check_sums_end(whole, reader)
    check_lengths(whole, reader)
    return Written(reader.written(), tuple(whole))


def _report_overridden(item: Stated, first: int) -> None:
    """The claim's `start` may have replaced a range such as n >= 2."""
    if item.moves and item.cases.high is None and item.cases.low is not None:
        replaced = not item.cases.low <= first < item.cases.low + item.cases.period
        for clause, cases, limits in item.conditions if replaced else ():
            if cases and cases.low is not None and cases.period == 1 and not limits:
                ignore(clause.tokens)


def _check_is_no_reflection(item: Stated) -> None:
    """a(n) = a(-n) is about a sequence that goes on to the left, and here those terms are 0."""
    says_so = item.outright and item.sides[-1] == number(0)
    if item.cases.high is None and not says_so and any(one.slope < 0 for one in item.indices):
        raise item.place.error("this uses terms at ever more negative n; there are none")


def _check_congruence(item: Stated, reader: TermResolver) -> None:
    """In a(n) == 1/2 (mod 3), the fraction is likely to be an inverse."""
    remainder = item.sides[0]
    if remainder.op == "mod" and remainder.args[0].op == "add" and not item.columns:
        for n in [*filter(item.cases.holds, range(_SAMPLED))][-2:]:
            values = (reader.value_of(term, n=n) for term in remainder.args[0].args)
            if any(value is not None and value.denominator > 1 for value in values):
                raise item.place.ambiguous("a fraction", "an inverse, which is not read")


def _check_helpers_have_no_cases(
    clauses: list[Clause], items: list[Item], reader: TermResolver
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


def _without_blanks(tokens: list[Token]) -> list[Token]:
    """Mathematica writes a[n_] in a definition."""
    following = [token.kind for token in tokens[1:]] + [""]
    pairs = zip(tokens, following, strict=True)
    return [token for token, kind in pairs if (token.kind, kind) != ("UNDER", "CLOSE")]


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


def _items(clauses: list[Clause], reader: TermResolver) -> list[Item]:
    items: list[Item] = []
    pending = list(clauses)
    while pending:
        clause = pending.pop(0)
        text, token = joined(clause.tokens), clause.tokens[0]
        if token.word in OTHERWISE and len(clause.tokens) == 1:
            items.append(Condition(clause, None))
        elif not reader.subject.columns and (listed := _LISTED.fullmatch(text)):
            _check_list_has_a_start(clause, items, reader)
            items += _listed(clause, listed, pending, reader)
        elif is_conditional(clause) and (dash := re.fullmatch(r"([a-z])=(\d+)-(\d+|n)", text)):
            raise token.ambiguous("{} = {}..{}".format(*dash.groups()), "a difference")
        elif (cases := read_condition(text)) and (text != "n" or is_conditional(clause)):
            if "starting" in clause.cue and cases.low == cases.high:
                cases = between(cases.low, None)
            items.append(Condition(clause, cases))
        elif reader.subject.columns and (condition := _on_columns(clause, reader)):
            items.append(condition)
        elif is_conditional(clause):
            raise token.error(f"cannot read the condition {quote(clause.tokens)}")
        elif "then" in clause.cue and not (items and isinstance(items[-1], Condition)):
            if any(isinstance(item, Condition) for item in items):
                raise token.error('expected a condition on n just before this "then"')
            items.append(_equation(clause, items, clauses, reader))
        else:
            items.append(_equation(clause, items, clauses, reader))
    return items


def _on_columns(clause: Clause, reader: TermResolver) -> Condition | None:
    """As in "0 <= k <= n" and "k = 0 or k = n"."""
    tokens = [t._replace(kind="OR") if t.word == "or" else t for t in clause.tokens]
    words = {token.value for token in tokens if token.kind == "WORD"}
    if not words <= {*reader.scope.variables, "floor", "ceiling"}:
        return None
    found = [read_limits(part, reader.read) for part in split_at(tokens, "OR")]
    if None in found:
        return None
    cases, limits = zip(*filter(None, found), strict=True)
    if len(found) > 1 and any(one.low is not None or one.high is not None for one in cases):
        return None
    return Condition(clause, cases[0], limits if any(limits) else ())


def _check_list_has_a_start(clause: Clause, items: list[Item], reader: TermResolver) -> None:
    """Bare numbers after a range or after a(n+1) = ... may not be the terms from the offset."""
    if any(token.kind == "EQ" for token in clause.tokens):
        return
    for item in (one for one in items if one.clause.sentence == clause.sentence):
        if isinstance(item, Condition):
            is_clear = ":" in clause.cue and item.cases and item.cases.low == reader.subject.offset
        else:
            is_clear = item.sides[0] == reader.itself
        if not is_clear:
            raise clause.tokens[0].error("say which terms these are, as in a(1..3) = 1, 2, 5")


def _listed(
    clause: Clause, listed: re.Match[str], pending: list[Clause], reader: TermResolver
) -> list[Stated]:
    """As in "{a(k)} = {1, 1, 2}, k = 0, 1, 2"."""
    values, offset = listed[3].split(","), reader.subject.offset
    named: list[int] = []
    places = list(range(offset, offset + len(values)))
    span = between(int(listed[1]), int(listed[2])) if listed[1] else None
    if pending and not span and pending[0].sentence == clause.sentence:
        following = read_condition(re.sub(r"\bk\b", "n", joined(pending[0].tokens)))
        about_list = following and (following.high is not None or not reader.general_seen)
        if following and about_list:
            named = [int(n) for n in re.findall(r"-?\d+", joined(pending[0].tokens))]
            span, pending[:1] = following, []
    if span:
        first = offset if span.low is None else span.low
        last = first + span.period * len(values) - 1 if span.high is None else span.high
        places = list(filter(span.holds, range(first, last + 1)))
    if len(places) != len(values):
        raise clause.tokens[0].error(f"{len(values)} values are listed for {len(places)} terms")
    if sorted(named) == places:
        # In "for n = 4, 3, 2" the values come in that order too.
        places = named
    terms = [Expr("term", (number(n),), "a") for n in places]
    pairs = zip(terms, values, strict=True)
    return [reader.stated(clause, [term, number(integer(value))]) for term, value in pairs]


def _equation(
    clause: Clause, items: list[Item], clauses: list[Clause], reader: TermResolver
) -> Stated:
    sides = [reader.read(side) for side in clause.sides()]
    earlier = [item for item in items if isinstance(item, Stated)]
    about_subject = any(map(reader.uses_subject, sides))
    if len(sides) == 1 and earlier and isinstance(items[-1], Condition):
        # The second case of "a(n) = 1 if n = 0, else 2*a(n-1)" shares the left side.
        token = clause.tokens[0]
        for name, helper in reader.definitions.items():
            in_this_text = helper.head.source is token.source
            if in_this_text and earlier[-1].place.at < helper.head.at < token.at:
                raise token.error(f"{name} is a helper, and has no cases")
        left = earlier[-1].sides[0]
        is_case = items[-1].cases is None or "then" in clause.cue or _has_condition(clause, clauses)
        if is_case and left.op in ("term", "cell") and earlier[-1].general:
            if len(earlier[-1].sides) > 2:
                raise token.ambiguous(f"a case of {spell(left)} alone", "one of the whole chain")
            sides.insert(0, left)
    elif not earlier and not about_subject and _may_equal_subject(sides, clause, clauses, reader):
        sides.insert(0, reader.itself)
    if len(sides) == 1:
        raise clause.tokens[-1].error("expected an equation; is = 0 missing after this?")
    return reader.stated(clause, sides)


def _has_condition(clause: Clause, clauses: list[Clause]) -> bool:
    following = clauses[clauses.index(clause) + 1 :][:1]
    return any(c.cue in (("if",), ("for",), ("when",), ()) for c in following)


def _may_equal_subject(
    sides: list[Expr], clause: Clause, clauses: list[Clause], reader: TermResolver
) -> bool:
    """An expression without a(n) is claimed to equal it, and so is a chain, if nothing else is."""
    if len(sides) == 1:
        return True
    others = [token for other in clauses if other is not clause for token in other.tokens]
    if re.search(r"\ba(\(|_\(?)[^()]*n", joined(others)):
        return False
    indexed = [
        node
        for node in sides[0].walk()
        if node.op in ("term", "cell") or (node.op == "call" and node.args)
    ]
    at_n = sides[0].op in ("term", "cell", "call") and sides[0].args == reader.itself.args
    return at_n or not (indexed or number(0) in sides)
