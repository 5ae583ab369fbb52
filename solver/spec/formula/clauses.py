"""Splits a formula into clauses, and picks out those that define a name."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from solver.spec.formula.prose import Header, strip_prose
from solver.spec.formula.tokens import FormulaError, Token, joined, tokenize

_DEFINING_WORDS = {"where", "with", "here"}
_JOINING_WORDS = _DEFINING_WORDS | {
    "and", "for", "if", "when", "all", "then", "otherwise", "else", "thereafter", "valid",
    "initial", "values", "conditions", "terms", "starting", "given",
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
        for token in self.tokens:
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
    for token in tokenize(masked, text):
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
            (item and kept[-1].tokens[-1].kind == "NUMBER")
            or (
                kept[-1].defining
                and re.fullmatch(f"({_NAME},)*{_NAME}", joined(kept[-1].tokens[:99]))
            )
        ):
            kept[-1].tokens.extend([clause.tokens[0]._replace(kind="COMMA"), *clause.tokens])
        else:
            kept.append(clause)
    return kept


def as_definition(clause: Clause) -> Definition | None:
    """The clause as "name = ..." or "name(x) = ...", if it has that form."""
    if not clause.defining:
        return None
    head, *bodies = clause.sides()
    match = _DEFINED.fullmatch(joined(head))
    if match is None or not bodies:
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
