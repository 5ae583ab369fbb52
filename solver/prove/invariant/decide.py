"""Decides a claim about a map, by an invariant if it can have one.

A false claim has a faulty path of some width, and a true one may have an invariant over some
classes of heights. Each round searches wider paths, and then finer classes.

An invariant bounds the differences in height and in width between a path and its image. If those
grow with the path, or the claim is about more than rules between basic families, the sides are
decomposed instead.
"""

from collections.abc import Iterator

import msgspec

from solver.kernel.invariant.check import Evidence, Listed
from solver.kernel.invariant.monitors import monitors_for
from solver.model.claim import (
    Claim,
    MapClaim,
)
from solver.model.errors import OutOfReachError
from solver.model.verdict import Result
from solver.prove.certify import proved
from solver.prove.counterexample.find import smallest_fault
from solver.prove.decomposition.decide import decide_by_decomposition, searched
from solver.prove.invariant.find import find_invariant
from solver.search.bounded import refuted
from solver.search.diagrams.faults import DiagramSearch
from solver.search.diagrams.horizon import telling_n
from solver.search.explore import drifts

_MAP_EFFORTS = 10
_NEAR_N, _FURTHEST_N, _FAR_WORK = 14, 60, 50_000


def decide_map(claim: Claim, statement: MapClaim) -> Iterator[Result]:
    if statement.is_local and not drifts(statement):
        return _by_invariant(claim, statement)
    return decide_by_decomposition(claim, statement)


def _by_invariant(claim: Claim, statement: MapClaim) -> Iterator[Result]:
    # A far wall or a late test makes the monitors large, and is quick to reach on diagrams.
    far, search = telling_n(statement), DiagramSearch(statement, _FAR_WORK)
    if _NEAR_N < far <= _FURTHEST_N and (yield from searched(claim, search, far)):
        return
    invariants: dict[str, Listed] = {}
    obstacle = "no invariant excludes every fault, and no path shows one"
    for effort in range(_MAP_EFFORTS):
        monitors = [m for m in monitors_for(statement) if m.name not in invariants]
        bound = 4 << (2 * effort)
        try:
            found = smallest_fault(statement, [monitor.name for monitor in monitors], bound)
        except OutOfReachError as error:
            raise OutOfReachError(f"{obstacle}, and {error}") from None
        if found is not None:
            yield from refuted(claim, found)
            return
        yield Result(claim, "unknown", max(bound, search.checked))
        for monitor in monitors if effort < 5 else ():
            try:
                if not (invariant := find_invariant(monitor, effort)):
                    break
            except OutOfReachError as error:
                obstacle = f"{error}: the image may drift ever further from the path"
                break
            invariants[monitor.name] = invariant
        if len(invariants) == len(monitors_for(statement)):
            evidence = msgspec.to_builtins(Evidence(invariants))
            yield proved(claim, {"method": "invariant", **evidence})
            return
    raise OutOfReachError(obstacle)
