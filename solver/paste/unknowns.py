"""Which letters of a text are its variables, and which one is the generating function."""

import re
from collections.abc import Mapping

from solver.paste.analytic import AnalyticResolver
from solver.paste.clauses import (
    Clause,
    TypedDefinition,
    is_used_in,
)
from solver.paste.letters import argument_order, marked_letters
from solver.paste.prose import Header
from solver.paste.resolve import Context
from solver.paste.series_names import VARIABLES, SeriesResolver
from solver.paste.source import Token
from solver.paste.tokens import joined
from solver.paste.words import bare_and_called, letters, split_words

_USUAL_UNKNOWNS = ("A", "G", "g", "f", "F", "y")


def first_terms(side: list[Token]) -> tuple[list[Token], list[Token]]:
    """Splits "1 + x + 2x^2 + ..." or "... + O(x^3)" into the sum and what cuts it off."""
    for at in range(len(side) - 1, max(len(side) - 12, 0), -1):
        if side[at - 1].kind == "ADD" and re.fullmatch(
            r"\.\.|O\([^()]+(\([^()]+\))?\)", joined(side[at:])
        ):
            return side[: at - 1], side[at:]
    return side, []


def resolver_for(
    stated: list[Clause],
    header: Header,
    context: Context,
    definitions: Mapping[str, TypedDefinition],
    inline: Mapping[str, TypedDefinition],
) -> SeriesResolver:
    tokens = [token for c in stated for side in c.sides() for token in first_terms(side)[0]]
    tokens = [token for token in tokens if token.kind != "GLOSS"]
    scout = AnalyticResolver(context, definitions, ("x", "y"), header.unknowns)
    known = {
        *VARIABLES,
        *_USUAL_UNKNOWNS,
        *context.letters,
        *header.variables,
        "n",
        "s",
        *scout.vocabulary(tokens),
    }
    words = split_words(tokens, known)
    free = [w for w in words if w.kind == "WORD" and w.value not in definitions]
    found = [w.value for w in free if w.value in VARIABLES and w.value not in header.unknowns]
    for group in (inline, definitions):
        in_helpers = letters(body for helper in group.values() for body in helper.bodies)
        found += [name for name in VARIABLES if name in in_helpers and name not in definitions]
    variables: tuple[str, ...] = (next(iter([*header.variables, *found]), "x"),)
    if context.letters or scout.marked:
        variables = context.letters or marked_letters(free, header, context, inline, variables[0])
    if not set(header.variables) <= set(variables) or len(header.variables) not in (
        0,
        len(variables),
    ):
        raise stated[0].tokens[0].error(f"the g.f. has the variables {', '.join(variables)}")
    unknowns = header.unknowns
    if context.subject is None and unknowns:
        raise stated[0].tokens[0].error("an identity is about no generating function")
    if context.subject and not unknowns and any(len(c.sides()) > 1 for c in stated):
        unknowns = _unknown([w for w in free if w.value not in variables], stated, header, scout)
    reader = AnalyticResolver(context, definitions, variables, unknowns)
    reader.order = header.variables or argument_order(words, unknowns, variables)
    bare, reader.called = bare_and_called(words, variables)
    reader.bare = {*bare}
    for helper in definitions.values():
        reader.bare |= bare_and_called([t for body in helper.bodies for t in body], variables)[0]
    for helper in (helper for helper in inline.values() if not helper.parameters):
        body = [token for tokens in helper.bodies for token in tokens]
        bare |= bare_and_called(body, variables)[0] & set(unknowns)
    counted = {name for name, d in definitions.items() if d.bodies[0][0].kind == "GLOSS"}
    bare |= {name for name, helper in definitions.items() if not helper.parameters} - counted
    reader.functions |= counted
    reader.either = bare & {*unknowns, *definitions}
    return reader


def _unknown(
    free: list[Token], stated: list[Clause], header: Header, scout: SeriesResolver
) -> tuple[str, ...]:
    """The one undefined letter, when the text does not say what the g.f. is called."""
    summed = any(token.kind == "BIG" for clause in stated for token in clause.tokens)
    taken = {*VARIABLES, *"ijkn", *("am" * summed)}
    named = [word for word in free if len(word.value) == 1 and word.value not in taken]
    word = next((w for w in named if w.value in _USUAL_UNKNOWNS), next(iter(named), None))
    if word is None:
        return ()
    sequence = scout.context.find(word.value)
    if sequence and sequence != scout.context.subject:
        raise word.ambiguous("the g.f. of this claim's sequence", f"the g.f. of {sequence.name}")
    sides = [joined(side) for side in stated[0].sides()]
    alone = _stands_alone(word.value, stated[0])
    text = word.source.text.lower()
    is_equation = not header.about_gf or "0" in sides or "satisf" in text or "equation" in text
    usual = word.value in _USUAL_UNKNOWNS and not header.equals
    # "G.f.: x*C^2 = ..." has named its subject, and C is something else.
    if not (alone or usual or (is_equation and len(sides) > 1 and not header.equals)):
        return ()
    labelled = [c for c in stated if "gf" in c.cue or (c is stated[0] and not is_equation)]
    for clause in (c for c in labelled if not _stands_alone(word.value, c)):
        defined = any(_stands_alone(word.value, other) for other in stated)
        if defined and is_used_in(word.value, [clause]) and "satisf" not in text:
            helper = f'a helper, after "where {word.value} = ..."'
            raise word.ambiguous(f'the g.f., after "G.f. {word.value} satisfies"', helper)
    return (word.value,)


def _stands_alone(name: str, clause: Clause) -> bool:
    head = rf"{name}(\([a-z](,[a-z])*\))?"
    return any(re.fullmatch(head, joined(side)) for side in clause.sides())
