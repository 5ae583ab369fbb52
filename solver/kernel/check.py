"""The kernel's one entry point: does this evidence establish this verdict on this claim?"""

from collections.abc import Mapping
from typing import Any

from solver.algebra.counted import Rows
from solver.algebra.series import ImpreciseError
from solver.kernel.algebraic.columns import check_columns
from solver.kernel.algebraic.identities import check_series, check_terms
from solver.kernel.algebraic.triangles import check_cells
from solver.kernel.asymptotics.check import check_laws
from solver.kernel.counterexample.compare import (
    recurrence_failure,
    table_mismatches,
    term_failures,
    terms_mismatches,
)
from solver.kernel.counterexample.series import series_failure
from solver.kernel.counterexample.triangle import cell_failures, triangle_mismatches
from solver.kernel.evidence import integers, require
from solver.kernel.maps import check_map_proof, path_evidence, replay_evidence
from solver.kernel.sums.check import check_sums
from solver.kernel.tally import plain_rows
from solver.kernel.unfolding.check import check_unfolding
from solver.model.claim import (
    Asymptotic,
    CellIdentity,
    MapClaim,
    Recurrence,
    SeriesIdentity,
    Statement,
    Table,
    TermIdentity,
    Terms,
    Triangle,
    listed_sequences,
)
from solver.model.errors import InputError, OutOfReachError, RejectedError
from solver.model.verdict import Counterexample

_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError)


def check(statement: Statement, certificate: Mapping[str, Any]) -> None:
    """Returns if the evidence establishes the verdict, and raises RejectedError if not."""
    try:
        verdict, evidence = certificate["verdict"], certificate["evidence"]
        require(verdict in ("proved", "refuted"), "the verdict must be proved or refuted")
        for sequence in listed_sequences(statement):
            at_one_n = verdict == "refuted" and not isinstance(statement, Asymptotic)
            require(at_one_n, "listed terms prove nothing about later ones")
            require(
                sequence.listing and not sequence.listing.assumed, "an assumption refutes nothing"
            )
        if isinstance(statement, Asymptotic):
            check_laws(statement, verdict, evidence)
        else:
            (_check_proof if verdict == "proved" else _check_refutation)(statement, evidence)
    except (OutOfReachError, ImpreciseError, InputError) as error:
        raise RejectedError(f"the evidence cannot be followed: {error}") from None
    except _MALFORMED as error:
        raise RejectedError(f"the evidence is malformed or incomplete ({error!r:.80})") from None


def _check_proof(statement: Statement, evidence: Mapping[str, Any]) -> None:
    match statement, evidence["method"]:
        case MapClaim() as claim, _:
            check_map_proof(claim, evidence)
        case Recurrence() as recurrence, "unfolding":
            check_unfolding(recurrence, evidence)
        case Recurrence() as recurrence, "algebraic":
            check_columns(recurrence, evidence)
        case SeriesIdentity(formula), "algebraic":
            check_series(formula, evidence)
        case TermIdentity(formula), "algebraic":
            check_terms(formula, evidence)
        case TermIdentity(formula) | CellIdentity(formula), "sums":
            check_sums(formula, evidence)
        case CellIdentity(formula), "algebraic":
            check_cells(formula, evidence)
        case _:
            raise RejectedError("this method does not prove this kind of claim")


def _check_refutation(statement: Statement, evidence: Mapping[str, Any]) -> None:
    require(evidence["method"] == "counterexample", "a refutation needs a counterexample")
    (n,) = integers([evidence["n"]])
    if isinstance(statement, MapClaim):
        found = replay_evidence(statement, evidence)
    else:
        found = failure_at(statement, n, plain_rows())
    require(found is not None, "the claim does not fail there")
    require(found and refutation(found) == evidence, "the counterexample is not as stated")


def failure_at(statement: Statement, n: int, rows: Rows) -> Counterexample | None:
    """In A(x)*f(x) = 0, the term that is at fault shows only once f is seen not to be zero."""
    bounds = (n, *(n + (4 << k) for k in range(7) if isinstance(statement, SeriesIdentity)))
    return next(filter(None, (first_failure(statement, bound, rows) for bound in bounds)), None)


def first_failure(statement: Statement, bound: int, rows: Rows) -> Counterexample | None:
    """For a claim about counts. Listed data is compared whole, whatever the bound."""
    match statement:
        case Terms():
            return next(terms_mismatches(statement, rows), None)
        case Table():
            return next(table_mismatches(statement, rows), None)
        case Triangle():
            return next(triangle_mismatches(statement, rows), None)
        case CellIdentity(formula):
            return next(cell_failures(formula, bound, rows), None)
        case Recurrence():
            return recurrence_failure(statement, bound, rows)
        case SeriesIdentity(formula):
            return series_failure(formula, bound, rows)
        case TermIdentity(formula):
            return next(term_failures(formula, bound, rows), None)
    raise TypeError("a map claim is not about counts")


def refutation(found: Counterexample) -> dict[str, Any]:
    """The evidence that a certificate gives for a counterexample."""
    evidence = {"method": "counterexample", "n": found.n, "m": found.m}
    if found.path is None:
        return evidence | {"claimed": found.claimed, "actual": found.actual}
    return evidence | path_evidence(found)
