"""Splits a formula into clauses, and picks out those that define a name."""

import re
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

from solver.paste.lines import settle_breaks
from solver.paste.prose import Header, strip_prose
from solver.paste.signs import check_sides, check_signs
from solver.paste.source import Source, Token, ignore, quote
from solver.paste.tokens import GLOSS, closing, joined, outermost, split_at, tokenize

_DEFINING = {"where", "with", "here"}
CONDITIONAL = {"for", "if", "when"}
OTHERWISE = {"otherwise", "else", "thereafter"}
_IDLE = {"all", "valid", "initial", "values", "conditions", "terms", "given", "satisfies"}
_CUES = _DEFINING | CONDITIONAL | _IDLE | {"and", "then", "starting"}
_NAME = r"[^\W\d_](?:[^\W_]|_\d+|_\(\d+\))*"
_DEFINED = re.compile(rf"(?P<names>{_NAME}(?:,{_NAME})*)(?:\((?P<parameters>[a-z](?:,[a-z])*)\))?")


class Clause(NamedTuple):
    tokens: list[Token]
    cue: tuple[str, ...]
    """The signs and words that lead up to it. "gf" stands for a header of its own, and "heading"
    for a capital letter on "For" or "If"."""
    sentence: int
    """Counted from 0. A full stop, a semicolon, && and a line break each end one."""
    defining: bool
    """It comes after "where" or "with"."""

    def sides(self) -> list[list[Token]]:
        """The parts between its equals signs. A closing gloss is commentary, and is ignored."""
        tokens = self.tokens
        for before, token in pairwise(tokens):
            if before.kind == "GLOSS":
                raise token.error("did not expect more after the name of a sequence")
        sides = split_at(tokens, "EQ")
        if tokens[-1].kind == "GLOSS" and len(sides[-1]) > 1:
            if len(sides) == 1 and _DEFINED.fullmatch(joined(tokens[:-1])):
                return [tokens[:-1], tokens[-1:]]
            ignore([sides[-1].pop()])
        signs = [token for _, token in outermost(tokens) if token.kind == "EQ"]
        for sign, (left, right) in zip(signs, pairwise(sides), strict=True):
            if not left or not right:
                raise sign.error(f"nothing {'follows' if left else 'stands before'} this =")
        return sides


class Pasted(NamedTuple):
    """One text, in clauses."""

    source: Source
    header: Header
    clauses: list[Clause]


class TypedDefinition(NamedTuple):
    names: tuple[str, ...]
    parameters: tuple[str, ...]
    bodies: list[list[Token]]
    head: Token
    beside: Mapping[str, "TypedDefinition"] | None = None
    """The definitions of the `where` list that it is in."""


def read_clauses(text: str, sequences: Collection[str] = (), defining: bool = False) -> Pasted:
    return clauses_in(*strip_prose(text, headed=not defining), sequences, defining)


def clauses_in(
    source: Source, masked: str, header: Header, sequences: Collection[str], defining: bool = False
) -> Pasted:
    tokens = settle_breaks(tokenize(masked, source, sequences))
    while tokens and tokens[-1].kind in ("END", "COMMA", "COLON"):
        tokens.pop()
    if tokens and tokens[0].value == "{" and closing(tokens, 0) == len(tokens) - 1:
        tokens = tokens[1:-1]  # Maple's set of a recurrence and its initial values
    clauses = _rejoin_lists(_split(tokens, sequences, defining))
    if not clauses:
        raise source.error(len(source.text), "there is no formula here")
    for clause in clauses:
        check_signs(clause.tokens)
        check_sides(split_at(clause.tokens, "EQ"))
    _check_lone_numbers(clauses)
    return Pasted(source, header, clauses)


def _check_lone_numbers(clauses: list[Clause]) -> None:
    """A number is a statement only if it is the whole formula, or the value in one case."""
    for at, clause in enumerate(clauses if len(clauses) > 1 else ()):
        before, after = clauses[:at][-1:], clauses[at + 1 :][:1]
        is_value = "then" in clause.cue or any(c.tokens[0].word in OTHERWISE for c in before)
        for following in after:
            ends = {".", ";", ":", "\n"} & set(following.cue)
            continues = CONDITIONAL & set(following.cue) or following.tokens[0].word in OTHERWISE
            is_value = is_value or bool(continues and not ends)
        if not is_value and re.fullmatch(r"\(?[\d.]+\)?", joined(clause.tokens)):
            raise clause.tokens[0].ambiguous("a value, after an =", "an item number to leave out")


def _split(tokens: list[Token], sequences: Collection[str], listed: bool) -> list[Clause]:
    """`listed` is for a line of a `where` list, in which every clause defines."""
    clauses: list[Clause] = []
    cue: list[str] = []
    start, sentence, defining = 0, 0, listed
    for at, token in outermost(tokens):
        mark = _mark(tokens, at, sequences, starts=at == start and bool(cue))
        if mark is None:
            continue
        if mark == "if" and at and tokens[at - 1].kind == "EQ":
            raise token.error('an "if" is read after its value, as in "1 if n = 0, else ..."')
        if at > start:
            clauses.append(Clause(tokens[start:at], tuple(cue), sentence, defining))
            cue = []
        start = at + 1
        if mark in OTHERWISE:
            clauses.append(Clause([token], tuple(cue), sentence, defining))
            cue = []
            continue
        cue += ["heading"] * (mark in CONDITIONAL and token.value[0].isupper()) + [mark]
        if mark in _IDLE:
            ignore([token])
        sentence += token.kind == "END"
        defining = listed or mark in _DEFINING or (defining and mark != ".")
    if start < len(tokens):
        clauses.append(Clause(tokens[start:], tuple(cue), sentence, defining))
    elif cue and cue[-1].isalpha():
        raise tokens[-1].error("the formula stops too early after this")
    return clauses


def _mark(tokens: list[Token], at: int, sequences: Collection[str], starts: bool) -> str | None:
    """What the token adds to a cue, if it stands between clauses."""
    token, after = tokens[at], tokens[min(at + 1, len(tokens) - 1)]
    if token.kind in ("COMMA", "COLON", "END"):
        return "," if token.kind == "COMMA" else token.value
    if token.kind == "GLOSS" and (starts or token.after_break) and at + 1 < len(tokens):
        named = GLOSS.fullmatch(token.value)
        if named and not any(named.groups()) and not token.value.startswith(("is", "being")):
            return "gf"
    applied = after.kind == "OPEN" and not after.spaced and token.value in sequences
    return token.word if token.word in _CUES | OTHERWISE and not applied else None


def _rejoin_lists(clauses: list[Clause]) -> list[Clause]:
    """Commas also separate the items of "k = 0, 1, 2" and of "s1, s2 = ..."."""
    kept: list[Clause] = []
    for at, clause in enumerate(clauses):
        first = clause.tokens[0]
        if kept and first.kind == "GLOSS" and len(clause.tokens) == 1:
            kept[-1].tokens.append(first)
        elif kept and clause.cue == (",",) and _goes_on(kept[-1], clause, clauses[at + 1 : at + 3]):
            kept[-1].tokens.extend([first._replace(kind="COMMA", value=","), *clause.tokens])
        else:
            kept.append(clause)
    return kept


def _goes_on(listed: Clause, item: Clause, following: list[Clause]) -> bool:
    if both := re.fullmatch(r"(\d+<=?)([nkm]),(?!\2)([nkm])(<=?\d+)", _as_one(listed, item)):
        low, first, second, high = both.groups()
        raise item.tokens[0].ambiguous(
            f"{low}{first}{high} and {low}{second}{high}", f"{low}{first} and {second}{high}"
        )
    if _shares_a_bound(listed, item) or _is_list_of_names(listed):
        return True
    is_item = re.fullmatch(r"-?\d+(\.\.)?|\.\.", joined(item.tokens))
    if not is_item or listed.tokens[-1].kind not in ("NUMBER", "DOTS"):
        return False
    if any(token.kind == "REL" for _, token in outermost(listed.tokens)):
        return False
    # In "1 if n = 0, 2 if n = 1" and "1 if n = 0, 2 otherwise", the 2 is a value.
    return not (joined(listed.tokens).startswith(("n=", "k=", "m=")) and _is_a_case(following))


def _is_a_case(following: list[Clause]) -> bool:
    """Whether these clauses start with a condition on what stands just before them."""
    if not following or set(following[0].cue) - CONDITIONAL:
        return False
    ends = all(clause.cue for clause in following[1:])
    return bool(following[0].cue) or (following[0].tokens[0].word in OTHERWISE and ends)


def _shares_a_bound(first: Clause, second: Clause) -> bool:
    """As in "n, k >= 1"."""
    return bool(re.fullmatch(r"[nkm],[nkm][<>]=?-?\d+", _as_one(first, second)))


def _as_one(first: Clause, second: Clause) -> str:
    return f"{joined(first.tokens)},{joined(second.tokens)}"


def _is_list_of_names(clause: Clause) -> bool:
    short = clause.defining and len(clause.tokens) < 60 and clause.tokens[0].word not in OTHERWISE
    return short and bool(re.fullmatch(f"({_NAME},)*{_NAME}", joined(clause.tokens)))


def as_definition(clause: Clause) -> TypedDefinition | None:
    """The clause as "name = ..." or "name(x) = ...", if it has that form."""
    if CONDITIONAL & set(clause.cue):
        return None
    head, *bodies = clause.sides()
    match = _DEFINED.fullmatch(joined(head))
    if match is None or not bodies:
        return None
    names = tuple(re.sub("[_()]", "", name) for name in match["names"].split(","))
    parameters = tuple(match["parameters"].split(",")) if match["parameters"] else ()
    if len({*names, *parameters}) < len(names) + len(parameters):
        if not clause.defining:
            return None
        raise head[0].error(f"{quote(head)} uses one name twice")
    return TypedDefinition(names, parameters, bodies, head[0])


def is_used_in(name: str, clauses: list[Clause]) -> bool:
    """In "(1 - Q)/(2x), Q = sqrt(1-4x)" the second clause defines a name of the first."""
    words = (token.value for clause in clauses for token in clause.tokens if token.kind == "WORD")
    return any(re.fullmatch(rf"[nxzt]?{re.escape(name)}", word) for word in words)


def add_definition(definitions: dict[str, TypedDefinition], definition: TypedDefinition) -> None:
    if repeated := set(definition.names) & set(definitions):
        raise definition.head.error(f"{min(repeated)} is defined twice")
    definitions |= dict.fromkeys(definition.names, definition)


def check_all_used(definitions: Mapping[str, TypedDefinition], used: Collection[str]) -> None:
    """What looks like an unused definition may be a condition that would go unchecked."""
    for definition in definitions.values():
        if not any(name in used for name in definition.names):
            raise definition.head.error(f"{definition.names[0]} is defined here but never used")


def read_definitions(
    texts: Iterable[str], sequences: Collection[str]
) -> dict[str, TypedDefinition]:
    """The names that the lines of one `where` list define."""
    definitions: dict[str, TypedDefinition] = {}
    for text in texts:
        for clause in read_clauses(text, sequences, defining=True).clauses:
            definition = as_definition(clause)
            if definition is None:
                raise clause.tokens[0].error('expected a definition such as "C(x) = ..."')
            add_definition(definitions, definition)
    return {name: one._replace(beside=definitions) for name, one in definitions.items()}
