"""A change to a claim that a hint may name."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from solver.model.sequence import Length, Sequence

_SHIFTS = (1, -1, 2, -2, 3, -3)


class Change(NamedTuple):
    hint: str
    claim: Mapping[str, Any]
    """New values for keys of the claim."""
    sequence: Mapping[str, Any]
    """And for keys of its sequence."""


def shifts(sequence: Sequence, first_terms: list[int] | None = None) -> Iterator[Change]:
    for shift in _SHIFTS if not sequence.initial else ():
        length = str(Length(sequence.length.slope, sequence.length.at(-shift)))
        versions: list[dict[str, Any]] = [{"length": length}]
        if first_terms is None:
            versions.insert(0, {"length": length, "offset": sequence.offset + shift})
        elif shift > 0 and first_terms:
            versions.append({"length": length, "initial": first_terms[:shift]})
        for keys in versions:
            settings = " and ".join(f"{key} = {json.dumps(value)}" for key, value in keys.items())
            hint = (
                f"It would hold with a shifted offset: it fits a(n{-shift:+}) in place of a(n), "
                f"so give the sequence {settings}."
            )
            yield Change(hint, {}, keys)


def later_hint(n: int, how: str) -> str:
    return f"It would hold from a later n: it fits from n = {n} on, {how}."
