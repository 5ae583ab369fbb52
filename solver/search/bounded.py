"""Checks one claim up to a bound, on counts from the transfer engine."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from solver.algebra.counted import distribution
from solver.count.transfer import transfer_rows
from solver.kernel.check import failure_at, refutation
from solver.kernel.counterexample.compare import predicted_row, table_mismatches, terms_mismatches
from solver.kernel.counterexample.triangle import triangle_mismatches
from solver.kernel.tally import plain_rows
from solver.model.claim import (
    Claim,
    MapClaim,
    Recurrence,
    Table,
    Terms,
    Triangle,
)
from solver.model.errors import EngineError, InputError
from solver.model.verdict import Counterexample, Result, certificate
from solver.search.hints import blank_cells, slips
from solver.search.maps import illustrated_map, map_hints, map_search
from solver.search.numeric.confirm import confirm
from solver.search.stages import failure_up_to, full_bound, stages

_SHOWN_ROWS = 12


def check_claim(claim: Claim, bound: int) -> Iterator[Result]:
    """A task. Until its last value the verdict is unknown, with the bound reached so far."""
    try:
        yield from _check(claim, bound)
    except InputError as error:
        raise InputError(f"{claim.place}: {error}") from None


def _check(claim: Claim, bound: int) -> Iterator[Result]:
    statement = claim.statement
    bound = full_bound(statement, bound)
    search = partial(failure_up_to, statement, rows=transfer_rows)
    smallest = map_search(statement) if isinstance(statement, MapClaim) else search
    for stage in stages(statement, bound, transfer_rows):
        found = smallest(stage)
        if found is not None:
            yield from refuted(claim, found)
            return
        yield Result(claim, "unknown", stage)
    yield checked(claim, bound)


def checked(claim: Claim, bound: int, reason: str = "") -> Result:
    """The only way to the verdict `checked`, for a claim that has been compared up to the bound."""
    second_opinion(claim, bound)
    return illustrated(Result(claim, "checked", bound, reason), bound)


def second_opinion(claim: Claim, bound: int | None) -> None:
    confirm(claim, bound, partial(distribution, rows=transfer_rows))


def refuted(claim: Claim, found: Counterexample) -> Iterator[Result]:
    """A counterexample about counts is found again with no solver before it is believed."""
    statement, plain = claim.statement, plain_rows()
    mismatches: list[Counterexample] = []
    if not isinstance(statement, MapClaim) and failure_at(statement, found.n, plain) != found:
        raise EngineError(f"{claim.id}: transfer and plain counting disagree at n = {found.n}")
    if isinstance(statement, Terms):
        mismatches = list(terms_mismatches(statement, plain))
    elif isinstance(statement, Triangle):
        mismatches = list(triangle_mismatches(statement, plain))
    elif isinstance(statement, Table):
        mismatches = list(table_mismatches(statement, plain))
    evidence = certificate(claim, "refuted", refutation(found))
    result = Result(claim, "refuted", None, "", found, tuple(mismatches), certificate=evidence)
    result = illustrated(result, found.n)
    yield result
    # The hints on an entry's line come from the longer search for its repair.
    if claim.line is None:
        hints = [*map_hints(claim, found), *slips(claim, found, mismatches)]
        yield replace(result, hints=(*result.hints, *hints))


def illustrated(result: Result, bound: int) -> Result:
    """Adds what a report shows beside the verdict."""
    statement = result.claim.statement
    if isinstance(statement, Table):
        return replace(result, hints=tuple(blank_cells(statement, transfer_rows)))
    if isinstance(statement, Recurrence):
        shown = range(min(bound, _SHOWN_ROWS) + 1)
        return replace(
            result, predicted=tuple(predicted_row(statement, n, transfer_rows) for n in shown)
        )
    if isinstance(statement, MapClaim):
        return illustrated_map(result, statement, bound)
    return result
