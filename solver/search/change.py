"""Changes to a claim, which is then read again from its text."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from solver.model.claim import Claim
from solver.model.expression import Expr, Written, minus, number
from solver.model.sequence import Length, Sequence
from solver.paste.canonical import formula_text
from solver.paste.claims import read_typed
from solver.spec.library import Library, builtin
from solver.spec.section import Section

_SHIFTS = (1, -1, 2, -2, 3, -3)
_TYPED_KEYS = ("formula", "start", "variables")


class Change(NamedTuple):
    hint: str
    claim: Mapping[str, Any]
    """New values for keys of the claim."""
    sequence: Mapping[str, Any]
    """And for keys of its sequence."""
    holds: str = ""
    """Completes "It holds ..."."""
    convention: bool = False
    """The text may have been meant so, by a writer with other conventions."""


def changed(claim: Claim, change: Change) -> Claim:
    tables = claim.source
    name = tables["claims"][claim.id].get("sequence")
    return with_keys(claim, change.claim, {name: change.sequence} if change.sequence else {})


def with_keys(
    claim: Claim, keys: Mapping[str, Any], sequences: Mapping[str, Mapping[str, Any]]
) -> Claim:
    """With new values for keys of the claim, and of the sequences named."""
    tables = dict(claim.source)
    table = tables["claims"][claim.id]
    where: tuple[list[str], ...] = ()
    if claim.reading:
        texts = {key: v for key, v in claim.reading.typed.items() if key in _TYPED_KEYS}
        table, where = table | texts, claim.reading.where
    for name, values in sequences.items():
        tables["sequences"] = tables["sequences"] | {name: tables["sequences"][name] | dict(values)}
    tables["claims"] = {claim.id: table | dict(keys)}
    library = Library([Section(tables, claim.file)], builtin())
    other = read_typed(library, claim.id, library.tables["claims"][claim.id], where)
    return replace(claim, statement=other.statement, source=other.source, reading=other.reading)


def shifts(sequence: Sequence, first_terms: list[int] | None = None) -> Iterator[Change]:
    for shift in _SHIFTS if not sequence.initial else ():
        length = str(Length(sequence.length.slope, sequence.length.at(-shift)))
        versions: list[dict[str, Any]] = [{"length": length}]
        if first_terms is None:
            versions.insert(0, {"length": length, "offset": sequence.offset + shift})
        elif shift > 0 and first_terms:
            versions.append({"length": length, "initial": first_terms[:shift]})
        for keys in versions:
            shown = dict(keys)
            if sequence.to:
                x, y = (Length(one.slope, one.at(-shift)) for one in sequence.to)
                shown = {"to": f"({x}, {y})"} | {k: v for k, v in keys.items() if k != "length"}
            settings = " and ".join(f"{key} = {json.dumps(value)}" for key, value in shown.items())
            term = "row n{}" if sequence.columns else "a(n{})"
            instead = f"{term.format(f'{-shift:+}')} in place of {term.format('')}"
            hint = (
                f"It would hold with a shifted offset: it fits {instead}, "
                f"so give the sequence {settings}."
            )
            holds = f"with {instead}"
            if "offset" in keys:
                holds += f", that is, for offset {keys['offset']} in place of {sequence.offset}"
            yield Change(hint, {}, keys, holds)


def later_hint(n: int, how: str) -> str:
    return f"It would hold from a later n: it fits from n = {n} on, {how}."


def rewritten(
    written: Written, change: Callable[[Expr], Expr | None], helpers: bool = True
) -> Written:
    """`change` gives the replacement of a node, or None to go on into its operands."""

    def rewrite(expr: Expr) -> Expr:
        return change(expr) or expr._replace(args=tuple(map(rewrite, expr.args)))

    definitions, equations = written
    return Written(
        tuple(one._replace(body=rewrite(one.body)) if helpers else one for one in definitions),
        tuple(one._replace(left=rewrite(one.left), right=rewrite(one.right)) for one in equations),
    )


def binomial_changes(written: Written) -> Iterator[Change]:
    """Programs and authors differ on binomials with a negative argument."""
    for places, name in (((1,), "k < 0"), ((0, 1), "n < 0 or k < 0")):
        if (other := rewritten(written, partial(_zero_if_negative, places))) != written:
            hint = f"It would hold if binomial(n, k) were 0 for {name}."
            yield Change(hint, {"formula": formula_text(other, series=False)}, {}, convention=True)


def _zero_if_negative(places: tuple[int, ...], node: Expr) -> Expr | None:
    if node.op != "binomial":
        return None
    gaps = (minus(Expr("abs", (node.args[at],)), node.args[at]) for at in places)
    return Expr("multiply", (node, *(Expr("power", (number(0), gap)) for gap in gaps)))


def exponent_changes(written: Written) -> Iterator[Change]:
    """(1 - 4x)^3/2 is half of a cube, but may have been typed for a power of a root."""
    if (other := rewritten(written, _with_half_exponent)) != written:
        hint = "It would hold if the /2 after an odd exponent were part of it, as in ^(3/2)."
        yield Change(hint, {"formula": formula_text(other, series=True)}, {}, convention=True)


def _with_half_exponent(node: Expr) -> Expr | None:
    half = Expr("invert", (number(2),))
    for at, (factor, after) in enumerate(pairwise(node.args) if node.op == "multiply" else ()):
        power = factor.args[0] if factor.op == "invert" else factor
        if after == half and power.op == "power" and power.args[0].op == "add":
            base, exponent = power.args
            if exponent.op == "number" and exponent.label[-1] in "13579":
                root = Expr("power", (base, Expr("multiply", (exponent, half))))
                joined = Expr("invert", (root,)) if factor.op == "invert" else root
                factors = (*node.args[:at], joined, *node.args[at + 2 :])
                return Expr("multiply", factors) if len(factors) > 1 else joined
    return None


def first_terms_change(sequence: Sequence, first: int, terms: list[Any], later: int) -> Change:
    """The sequence starts at `first` with these terms, and is as it was from `later` on."""
    keys = {"offset": first} if first < sequence.offset else {}
    settings = "".join(f"{key} = {value} and " for key, value in keys.items())
    values = ", ".join(
        f"a({n}) = {value}" for n, value in zip(range(first, later), terms, strict=False)
    )
    hint = later_hint(later, f"so give the sequence {settings}initial = {terms}")
    return Change(
        hint, {}, keys | {"initial": terms}, f"for n >= {later}; before that it takes {values}"
    )
