"""Turns a guess into a claim by the same reader as a user's, and tries to prove it."""

from typing import Any

from solver.model.claim import Claim
from solver.model.errors import InputError, OutOfReachError
from solver.model.sequence import Sequence
from solver.model.verdict import Result
from solver.paste.claims import read_claims
from solver.prove.decide import decide
from solver.spec.library import Library
from solver.spec.section import Section
from solver.spec.standalone import Standalone


def as_claim(sequence: Sequence, key: str, text: Any) -> Claim:
    """`key` is "formula" or "recurrence"."""
    tables = Standalone({key: text})
    if key == "recurrence":
        tables.claim["family"] = tables.add_family(sequence.family)
    else:
        tables.claim["sequence"] = tables.add_sequence(sequence)
        if sequence.columns:
            tables.claim["variables"] = dict(zip("xtsr", ("n", *sequence.columns), strict=False))
    try:
        return read_claims(Library([Section(tables.tables("derived"), "derive")]))[0]
    except InputError as error:
        raise OutOfReachError(f"the guess cannot be stated: {str(error).splitlines()[0]}") from None


def verdict_on(claim: Claim) -> Result:
    *_, last = decide(claim)
    return last
