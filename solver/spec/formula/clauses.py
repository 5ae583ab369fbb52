"""Splits a formula into clauses, and picks out those that define a name."""

import re
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

from solver.spec.formula.prose import Header, strip_prose
from solver.spec.formula.tokens import FormulaError, Token, closing, joined, tokenize

_DEFINING_WORDS = {"where", "with", "here"}
_JOINING_WORDS = _DEFINING_WORDS | {
    "and", "for", "if", "when", "all", "then", "otherwise", "else", "thereafter", "valid",
    "initial", "values", "conditions", "terms", "starting", "given", "satisfies",
}  # fmt: skip
_NAME = r"[^\W\d_](?:[^\W_]|_\d+|_\(\d+\))*"
_DEFINED = re.compile(rf"(?P<names>{_NAME}(?:,{_NAME})*)(?:\((?P<parameters>[a-z](?:,[a-z])*)\))?")


class Clause(NamedTuple):
    tokens: list[Token]
    defining: bool
    """It comes after "where" or "with"."""

    def sides(self) -> list[list[Token]]:
        """The parts between its equals signs. A closing gloss is commentary and is left out."""
        sides: list[list[Token]] = [[]]
        depth = 0
        for before, token in pairwise([self.tokens[0], *self.tokens]):
            if before.kind == "GLOSS" and token is not before:
                raise token.error("did not expect more after the name of a sequence")
            depth += (token.kind == "OPEN") - (token.kind == "CLOSE")
            if token.kind == "EQ" and depth == 0:
                if not sides[-1]:
                    raise token.error("nothing stands before this =")
                sides.append([])
            elif token.kind == "GLOSS" and len(sides) == 1 and sides[0]:
                sides.append([token])
            elif token.kind != "GLOSS" or not sides[-1]:
                sides[-1].append(token)
        if not sides[-1]:
            raise self.tokens[-1].error("nothing follows this =")
        return sides


class Definition(NamedTuple):
    names: tuple[str, ...]
    parameters: tuple[str, ...]
    bodies: list[list[Token]]
    head: Token


def read_clauses(text: str, defining: bool = False) -> tuple[list[Clause], Header]:
    text, masked, header = strip_prose(text, headed=not defining)
    clauses = [Clause([], defining)]
    depth = 0
    tokens = tokenize(masked, text)
    if (
        tokens
        and tokens[0].value == "{"
        and not joined(tokens[closing(tokens, 0) + 1 :]).strip(",")
    ):
        tokens = tokens[1 : closing(tokens, 0)]  # Maple's set of a recurrence and initial values
    for token in tokens:
        depth += (token.kind == "OPEN") - (token.kind == "CLOSE")
        word = token.value.lower() if token.kind == "WORD" else ""
        if depth == 0 and (token.kind == "COMMA" or word in _JOINING_WORDS):
            defining = defining or word in _DEFINING_WORDS
            clauses.append(Clause([], defining))
        else:
            clauses[-1].tokens.append(token)
    kept = _rejoin_lists(clause for clause in clauses if clause.tokens)
    if not kept:
        raise FormulaError("there is no formula here", text, len(text))
    return kept, header


def _rejoin_lists(clauses: Iterable[Clause]) -> list[Clause]:
    """Commas also separate the items of "k = 0, 1, 2" and of "s1, s2 = ..."."""
    kept: list[Clause] = []
    for clause in clauses:
        if kept and clause.tokens[0].kind == "GLOSS":
            kept[-1].tokens.extend(clause.tokens)
            continue
        item = re.fullmatch(r"-?\d+(\.\.)?|\.\.", joined(clause.tokens))
        if kept and (
            (item and kept[-1].tokens[-1].kind == "NUMBER") or _is_list_of_names(kept[-1])
        ):
            kept[-1].tokens.extend([clause.tokens[0]._replace(kind="COMMA"), *clause.tokens])
        else:
            kept.append(clause)
    return kept


def _is_list_of_names(clause: Clause) -> bool:
    short = clause.defining and len(clause.tokens) < 60
    return short and bool(re.fullmatch(f"({_NAME},)*{_NAME}", joined(clause.tokens)))


def add_definition(definitions: dict[str, Definition], definition: Definition) -> None:
    if repeated := set(definition.names) & set(definitions):
        raise definition.head.error(f"{min(repeated)} is defined twice")
    definitions |= dict.fromkeys(definition.names, definition)


def check_all_used(definitions: Mapping[str, Definition], used: Collection[str]) -> None:
    """What looks like an unused definition may be a condition that would go unchecked."""
    for definition in definitions.values():
        if not any(name in used for name in definition.names):
            raise definition.head.error(f"{definition.names[0]} is defined here but never used")


def as_definition(clause: Clause) -> Definition | None:
    """The clause as "name = ..." or "name(x) = ...", if it has that form."""
    if not clause.defining and clause.tokens[-1].kind != "GLOSS":
        return None
    head, *bodies = clause.sides()
    match = _DEFINED.fullmatch(joined(head))
    if match is None or not bodies or not (clause.defining or bodies[0][0].kind == "GLOSS"):
        return None
    names = tuple(re.sub("[_()]", "", name) for name in match["names"].split(","))
    parameters = tuple(match["parameters"].split(",")) if match["parameters"] else ()
    return Definition(names, parameters, bodies, head[0])


def read_definitions(texts: Iterable[str]) -> dict[str, Definition]:
    """The names defined by the lines of `where` lists. An earlier line wins."""
    definitions: dict[str, Definition] = {}
    for text in texts:
        for clause in read_clauses(text, defining=True)[0]:
            definition = as_definition(clause)
            if definition is None:
                raise clause.tokens[0].error('expected a definition such as "C(x) = ..."')
            for name in definition.names:
                definitions.setdefault(name, definition)
    return definitions
