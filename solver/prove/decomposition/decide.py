"""Decides any map claim.

Small n are searched first, since most false claims fail there. Then a proof by decomposition is
tried, with ever finer classes of heights. If there is none, the search goes on: far, if the proof
broke down in a way that a false claim would cause, and else only as far as the definitions reach.
"""

from collections.abc import Generator, Iterator
from dataclasses import replace

import msgspec

from solver.model.claim import Claim
from solver.model.depth import deep_recursion
from solver.model.errors import OutOfReachError, RejectedError
from solver.model.map_claim import MapClaim
from solver.model.verdict import Result
from solver.prove.certify import proved
from solver.prove.decomposition.argument import argument_of
from solver.prove.decomposition.find import EFFORTS, Finder, without_unused_sorts
from solver.prove.decomposition.helpers import with_helpers
from solver.search.bounded import refuted
from solver.search.diagrams.faults import DiagramSearch
from solver.search.diagrams.horizon import telling_n

_FIRST_N, _SHORT_N, _FAR_N = 6, 12, 32
_FIRST_WORK, _SHORT_WORK, _FAR_WORK = 60_000, 200_000, 2_000_000
_TELLING_WORK = 400_000
_NOT_FOLLOWED = "the evidence cannot be followed: "


class Unproved(Exception):
    def __init__(self, reason: str, suspect: bool) -> None:
        """`suspect` says that a check failed, and not that the method did not apply."""
        super().__init__(reason)
        self.reason, self.suspect = reason, suspect


def decide_by_decomposition(claim: Claim, statement: MapClaim) -> Iterator[Result]:
    search, telling = DiagramSearch(statement, _FIRST_WORK), telling_n(statement)
    if (yield from searched(claim, search, statement.start + _FIRST_N)):
        return
    # A slip that the definitions point to is quicker to find than to meet in a proof.
    search.allow(_TELLING_WORK)
    if (yield from searched(claim, search, telling)):
        return
    try:
        yield prove(claim, statement)
    except Unproved as failure:
        is_far = failure.suspect or telling > search.searched
        search.allow(_FAR_WORK if is_far else _SHORT_WORK)
        bound = max(_FAR_N if failure.suspect else _SHORT_N, telling + 4)
        if not (yield from searched(claim, search, bound)):
            reason = f"no proof was found: {failure.reason}"
            yield Result(claim, "unknown", _bound(search), reason)


def _bound(search: DiagramSearch) -> int | None:
    return search.checked if search.checked >= 0 else None


def searched(claim: Claim, search: DiagramSearch, bound: int) -> Generator[Result, None, bool]:
    """Returns whether the claim is refuted."""
    for n in range(search.searched + 1, bound + 1):
        try:
            found = search.smallest(n)
        except OutOfReachError:
            break
        if found is not None:
            yield from refuted(claim, found)
            return True
        yield Result(claim, "unknown", _bound(search))
    return False


@deep_recursion()
def prove(claim: Claim, statement: MapClaim, efforts: int = len(EFFORTS)) -> Result:
    """A claim from a later start is often a bijection from 0 on, and that is simpler to prove."""
    failures = []
    for first_n in dict.fromkeys((0, statement.start)):
        for effort in range(efforts):
            try:
                return _attempt(claim, statement, first_n, effort)
            except (OutOfReachError, RejectedError) as error:
                reason = str(error).removeprefix(_NOT_FOLLOWED)
                suspect = isinstance(error, RejectedError) and reason == str(error)
                failures += [Unproved(reason, suspect)] * (effort == 0)
                if not suspect:
                    break
    raise failures[-1]


def _attempt(claim: Claim, statement: MapClaim, first_n: int, effort: int) -> Result:
    finder = Finder(statement, first_n, effort)
    evidence = finder.evidence()
    listed = msgspec.to_builtins(with_helpers(statement, without_unused_sorts(evidence)))
    result = proved(claim, {"method": "decomposition", **listed})
    return replace(result, argument=argument_of(statement, finder, evidence))
