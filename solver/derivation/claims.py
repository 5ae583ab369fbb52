"""Turns a guess into a claim by the same reader as a user's, and tries to prove it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from solver.model.claim import Claim, Recurrence, SeriesIdentity, Statement, TermIdentity
from solver.model.errors import InputError, OutOfReachError, RejectedError
from solver.model.sequence import Sequence
from solver.model.verdict import Result
from solver.paste.claims import read_claims
from solver.prove.algebraic.attempts import for_series
from solver.prove.algebraic.solve import evidence_for
from solver.prove.certify import proved
from solver.prove.decide import decide
from solver.prove.unfolding.find import find_induction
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
    """A derived claim is nearly always true, so its proof is tried before any counterexample."""
    with suppress(RejectedError, OutOfReachError):
        if evidence := _likely_evidence(claim.statement):
            return proved(claim, evidence)
    *_, last = decide(claim)
    return last


def _likely_evidence(statement: Statement) -> Mapping[str, Any] | None:
    match statement:
        case Recurrence():
            return find_induction(statement)
        case SeriesIdentity(formula):
            return next(for_series(formula))
        case TermIdentity(formula):
            return evidence_for(formula.sequences.values())
    return None
