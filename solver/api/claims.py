"""Verdicts on claims."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from solver.api.counting import find_recurrence
from solver.api.selection import select
from solver.api.session import File, Progress, Session, check_width
from solver.api.surveys import Surveyor
from solver.model.claim import Claim, Terms
from solver.model.errors import InputError
from solver.model.verdict import Audit, Result
from solver.run.task import CLAIM_MEMORY, CLAIM_SECONDS, Outcome, Task
from solver.search.bounded import check_claim

_LONG_LIST = 2_500


def verify(
    files: File | Iterable[File] = (),
    *,
    family: str | None = None,
    n: int = 6,
    claims: str | Iterable[str] = (),
    budget: int = 300_000,
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Audit:
    """Checks the claims in the files, or the paper's, for every n up to the bound.

    Each family's paths are also enumerated whole, up to `budget` of them, to confirm the counts.
    """
    check_width(n)
    if budget < 0:
        raise InputError(f"the budget is {budget}; give a number of paths, 0 or more")
    chosen = select(files, family, claims)
    with Session(jobs, timeout, scheduler, progress) as session:
        surveyor = Surveyor(session, chosen.families, n, budget)
        tasks = [
            _long_list(session, claim)
            or Task.of(check_claim, claim, n).within(None, 2 * CLAIM_MEMORY)
            for claim in chosen.claims
        ]
        everything: list[Task[Any]] = [*tasks, *surveyor.tasks]
        outcomes = session.run("checking claims and enumerating paths", everything)
    results = tuple(map(_result, chosen.claims, outcomes))
    return Audit(results, surveyor.surveys(outcomes[len(tasks) :]), chosen.files, budget)


def prove_claims(
    files: File | Iterable[File] = (),
    *,
    family: str | None = None,
    claims: str | Iterable[str] = (),
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Audit:
    """Decides the claims in the files, or the paper's, for all n.

    `timeout` is for the whole run. Without one, each claim gets two minutes.
    """
    from solver.prove.decide import decide

    chosen = select(files, family, claims)
    if not chosen.claims:
        raise InputError("there is no claim to prove; add a [claims.NAME] table, or try derive")
    seconds = CLAIM_SECONDS if timeout is None else None
    with Session(jobs, timeout, scheduler, progress) as session:
        tasks = [
            _long_list(session, claim) or Task.of(decide, claim).within(seconds, CLAIM_MEMORY)
            for claim in chosen.claims
        ]
        outcomes = session.run("proving", tasks)
    return Audit(tuple(map(_result, chosen.claims, outcomes)), (), chosen.files)


def _long_list(session: Session, claim: Claim) -> Task[Result] | None:
    listed = claim.statement
    if isinstance(listed, Terms) and listed.sequence.length.at(listed.values[-1][0]) > _LONG_LIST:
        from solver.derivation.extend import check_long_list

        recurrence = find_recurrence(session, listed.sequence, listed.values[-1][0])
        return recurrence and Task.of(check_long_list, claim, recurrence)
    return None


def _result(claim: Claim, outcome: Outcome[Result]) -> Result:
    """A task that was stopped keeps the bound that it had reached, or a counterexample."""
    result = outcome.value or Result(claim, "unknown")
    if outcome.stopped and result.verdict != "refuted":
        return Result(claim, "unknown", result.bound, outcome.stopped)
    return replace(result, claim=claim)
