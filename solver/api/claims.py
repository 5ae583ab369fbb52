"""Verdicts on claims."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import cast

from solver.api.counting import find_recurrence
from solver.api.displayed import Audit
from solver.api.problems import Problems
from solver.api.selection import select
from solver.api.session import Progress, Session, check_width
from solver.api.sources import File, Source
from solver.api.surveys import Surveyor, TriangleSurveyor
from solver.model.claim import Asymptotic, Claim, Terms, Unread, listed_sequences
from solver.model.errors import InputError
from solver.model.family import Family
from solver.model.verdict import Result
from solver.run.task import CLAIM_MEMORY, CLAIM_SECONDS, Outcome, Task
from solver.search.bounded import check_claim
from solver.search.listed import check_with_lists

_LONG_LIST = 2_500


def verify(
    files: Source | Iterable[Source] = (),
    *,
    family: str | None = None,
    n: int = 6,
    claims: str | Iterable[str] = (),
    budget: int = 300_000,
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    keep_going: bool = False,
    oeis: File | None = None,
) -> Audit:
    """Checks the claims in the files, or the paper's, for every n up to the bound.

    Each family's paths are also enumerated whole, up to `budget` of them, to confirm the counts.
    With `keep_going`, bad items and faults are not raised but listed in the audit's `problems`.
    `oeis` is a folder of entries or the `stripped` file, for the A-numbers that formulas cite.
    """
    check_width(n)
    if budget < 0:
        raise InputError(f"the budget is {budget}; give a number of paths, 0 or more")
    with Session(jobs, timeout, scheduler, progress, keep_going) as session:
        chosen = select(files, family, claims, session.deadline, session.problems, oeis)
        surveyor = Surveyor(session, chosen.families, n, budget)
        tasks = [_long_list(session, claim) or _check(claim, n, timeout) for claim in chosen.claims]
        triangles = TriangleSurveyor(session, chosen.triangles, budget)
        judged, counted, tabled = session.run_together(
            "checking claims and enumerating paths", tasks, surveyor.tasks, triangles.tasks
        )
    surveys, tables = surveyor.surveys(counted), triangles.surveys(tabled)
    in_doubt = surveyor.in_doubt | triangles.in_doubt
    results = _results(chosen.claims, judged, session.problems)
    results = tuple(_unless_in_doubt(result, in_doubt) for result in results)
    return Audit(results, surveys, chosen.files, budget, session.problems.listed(), tables)


def prove_claims(
    files: Source | Iterable[Source] = (),
    *,
    family: str | None = None,
    claims: str | Iterable[str] = (),
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    keep_going: bool = False,
    oeis: File | None = None,
) -> Audit:
    """Decides the claims in the files, or the paper's, for all n.

    `timeout` is for the whole run. Without one, each claim gets two minutes. `keep_going` and
    `oeis` are as for `verify`.
    """
    with Session(jobs, timeout, scheduler, progress, keep_going) as session:
        chosen = select(files, family, claims, session.deadline, session.problems, oeis)
        if not chosen.claims and not session.problems.listed():
            raise InputError(
                "there is no claim to prove; add a [claims.NAME] table or --formula, or try derive"
            )
        tasks = [_long_list(session, claim) or _proof(claim, timeout) for claim in chosen.claims]
        triangles = TriangleSurveyor(session, chosen.triangles, None)
        judged, tabled = session.run_together("proving", tasks, triangles.tasks)
    results, tables = _results(chosen.claims, judged, session.problems), triangles.surveys(tabled)
    return Audit(results, (), chosen.files, 0, session.problems.listed(), tables)


def _check(claim: Claim, n: int, timeout: float | None) -> Task[Result]:
    """A bounded check can never meet `expect = "proved"`, or judge a law, so those are decided."""
    if claim.expect == "proved" or isinstance(claim.statement, Asymptotic):
        return _proof(claim, timeout)
    return _task(claim, check_claim, n).within(None, 2 * CLAIM_MEMORY)


def _proof(claim: Claim, timeout: float | None) -> Task[Result]:
    from solver.prove.decide import decide

    return _task(claim, decide).within(CLAIM_SECONDS if timeout is None else None, CLAIM_MEMORY)


def _task(claim: Claim, judge: Callable[..., Iterator[Result]], *arguments: int) -> Task[Result]:
    if isinstance(claim.statement, Unread):
        judge, arguments = _unread, ()
    elif listed_sequences(claim.statement):
        judge, arguments = check_with_lists, ()
    if claim.line is None:
        return Task.of(judge, claim, *arguments)
    from solver.derivation.entries import judge_line

    return Task.of(judge_line, claim, claim.line, judge, *arguments)


def _unread(claim: Claim) -> Iterator[Result]:
    yield Result(claim, "unknown", None, cast(Unread, claim.statement).reason)


def _long_list(session: Session, claim: Claim) -> Task[Result] | None:
    listed = claim.statement
    if isinstance(listed, Terms) and listed.sequence.length.at(listed.values[-1][0]) > _LONG_LIST:
        from solver.derivation.extend import check_long_list

        with session.problems.caught(claim.file):
            recurrence = find_recurrence(session, listed.sequence, listed.values[-1][0])
            return recurrence and Task.of(check_long_list, claim, recurrence)
    return None


def _results(
    claims: list[Claim], outcomes: list[Outcome[Result]], problems: Problems
) -> tuple[Result, ...]:
    """A task that was stopped keeps the bound that it had reached, or a counterexample."""
    results = []
    for claim, (found, stopped, error) in zip(claims, outcomes, strict=True):
        if error:
            problems.add(error, claim.file, claim.id)
        if found and (found.verdict == "refuted" or not stopped):
            # The task has settled the rows or offsets that these claims left open.
            settled = claim.line or listed_sequences(claim.statement)
            results.append(found if settled else replace(found, claim=claim))
        elif not error:
            results.append(Result(claim, "unknown", found.bound if found else None, stopped))
        elif not isinstance(error, InputError):
            results.append(Result(claim, "unknown", None, stopped))
    return tuple(results)


def _unless_in_doubt(result: Result, in_doubt: set[Family]) -> Result:
    """A counterexample has been replayed by the kernel, but a pass rests on transfer's counts."""
    if result.verdict == "refuted" or in_doubt.isdisjoint(result.claim.families):
        return result
    return Result(result.claim, "unknown", None, "the engines disagree on its counts")
