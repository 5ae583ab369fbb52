"""Decides one claim for all n: tries proofs and counterexamples in turn, with rising effort.

A false claim fails at some n, so doubling the bound finds it. A true one has a certificate if one
of the methods applies. Each round therefore compares up to the bound, and then offers the kernel
the next piece of evidence. Where no method applies, the comparison alone gives `checked`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from solver.algebra.linear import Geometric, NotLinearError
from solver.count.transfer import transfer_rows
from solver.kernel.algebraic.identities import LinearEquation
from solver.kernel.algebraic.subject import Subject
from solver.kernel.algebraic.triangles import cell_equations
from solver.kernel.check import check
from solver.model.claim import (
    Asymptotic,
    CellIdentity,
    Claim,
    FormulaStatement,
    MapClaim,
    Recurrence,
    SeriesIdentity,
    Statement,
    Table,
    TermIdentity,
    Terms,
    Triangle,
)
from solver.model.errors import EngineError, InputError, OutOfReachError, RejectedError
from solver.model.expression import Formula
from solver.model.verdict import Result, certificate
from solver.prove.algebraic import attempts
from solver.prove.algebraic.solve import Need, solve
from solver.prove.asymptotics.decide import decide_laws
from solver.prove.certify import proved
from solver.prove.invariant.decide import decide_map
from solver.prove.sums.find import SumsProver
from solver.prove.sums.reach import affordable, turning_point
from solver.prove.unfolding.find import find_induction
from solver.search.bounded import check_claim, checked, refuted
from solver.search.stages import first_search, full_bound, has_wide_rows, is_dear, smallest_failure
from solver.spec.certificates import claim_in

_UNPROVABLE_BOUND = 64


def decide(claim: Claim) -> Iterator[Result]:
    """A task. Until its last value the verdict is unknown, with the bound reached so far."""
    if _is_listed_data(claim.statement):
        yield from check_claim(claim, 0)
        return
    # Work on the claim as its certificate will state it, so that the kernel sees the same thing.
    alone = claim_in(certificate(claim, "proved", {}), claim.id)
    alone = replace(alone, reading=claim.reading)
    try:
        for result in _decide(alone):
            if result.verdict == "refuted":
                check(alone.statement, result.certificate or {})
            yield replace(result, claim=claim)
    except InputError as error:
        raise InputError(f"{claim.place}: {error}") from None
    except RejectedError as error:
        raise EngineError(f"{claim.id}: the kernel rejects a counterexample: {error}") from None


def _is_listed_data(statement: Statement) -> bool:
    if isinstance(statement, FormulaStatement):
        return all(equation.stop is not None for equation in statement.formula.equations)
    return isinstance(statement, Terms | Table | Triangle)


def _decide(claim: Claim) -> Iterator[Result]:
    if isinstance(claim.statement, MapClaim):
        return decide_map(claim, claim.statement)
    if isinstance(claim.statement, Asymptotic):
        return decide_laws(claim, claim.statement)
    return _decide_counts(claim)


def _decide_counts(claim: Claim) -> Iterator[Result]:
    statement = claim.statement
    bound, proofs = full_bound(statement, 8), _proofs(statement)
    special = first_search(claim)
    if isinstance(statement, FormulaStatement):
        if obstacle := _no_machine(statement.formula):
            yield from _without_proof(claim, bound, obstacle)
            return
        special = min(special, bound) if has_wide_rows(statement.formula) else special
    if isinstance(statement, TermIdentity | CellIdentity) and _needs_sums(statement):
        bound = max(affordable(statement.formula, bound), turning_point(statement.formula))
        special = affordable(statement.formula, special)
    while True:
        if (found := smallest_failure(statement, bound, transfer_rows)) is not None:
            yield from refuted(claim, found)
            return
        yield Result(claim, "unknown", bound)
        try:
            if bound >= special and (evidence := next(proofs, None)):
                yield proved(claim, evidence)
                return
        except RejectedError:
            pass
        except NotLinearError as error:
            yield from _without_proof(claim, bound, str(error))
            return
        bound *= 2


def _no_machine(formula: Formula) -> str:
    """Why one of its sequences, such as a distribution of area, need not be algebraic."""
    for sequence in formula.sequences.values():
        if sequence.by or sequence.family.total:
            try:
                Subject.of(sequence).machine()
            except OutOfReachError as error:
                return str(error)
    return ""


def _proofs(statement: Statement) -> Iterator[Mapping[str, Any] | None]:
    """For each round, the evidence to try in it, if any."""
    match statement:
        case Recurrence(family):
            yield find_induction(statement)
            # A false recurrence usually shows it soon, and solving the family costs more.
            yield from (None, None)
            yield solve([(family, 1)], [])
        case TermIdentity(formula) | CellIdentity(formula) if _needs_sums(statement):
            try:
                yield SumsProver(formula).evidence()
            except OutOfReachError as error:
                raise NotLinearError(f"no proof was found: {error}") from None
        case TermIdentity(formula):
            yield solve(_term_needs(formula), [])
        case CellIdentity(formula):
            yield from attempts.for_cells(formula)
        case SeriesIdentity(formula):
            yield from attempts.for_series(formula)


def _needs_sums(statement: TermIdentity | CellIdentity) -> bool:
    """Whether it is more than a linear recurrence."""
    try:
        (_term_needs if isinstance(statement, TermIdentity) else cell_equations)(statement.formula)
    except NotLinearError:
        return True
    return False


def _term_needs(formula: Formula) -> list[Need]:
    linear = [LinearEquation(formula, e) for e in formula.equations if e.stop is None]
    keys = [key for equation in linear for key in equation.weights]
    return [(key[0].family, key[1].slope) for key in keys if not isinstance(key, Geometric)]


def _without_proof(claim: Claim, reached: int, obstacle: str) -> Iterator[Result]:
    statement = claim.statement
    bound = max(reached, _UNPROVABLE_BOUND, 2 * first_search(claim))
    if isinstance(statement, FormulaStatement) and is_dear(statement.formula):
        bound = reached
    elif isinstance(statement, TermIdentity | CellIdentity):
        bound = max(reached, 2 * affordable(statement.formula, bound // 2))
    if (found := smallest_failure(statement, bound, transfer_rows)) is not None:
        yield from refuted(claim, found)
    elif isinstance(statement, FormulaStatement):
        yield checked(claim, bound, obstacle)
    else:
        yield Result(claim, "unknown", bound, f"no method proves this claim: {obstacle}")
