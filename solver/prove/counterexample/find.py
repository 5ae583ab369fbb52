"""The smallest path on which a map claim fails.

A claim fails exactly where one of its monitors reaches a fault. Each monitor is searched narrowest
path first, and the next is searched only below the best n so far.
"""

from solver.kernel.counterexample.replay import replay
from solver.model.claim import (
    MapClaim,
)
from solver.model.errors import EngineError
from solver.model.verdict import Counterexample
from solver.search.explore import first_fault


def smallest_fault(claim: MapClaim, sides: list[str], bound: int) -> Counterexample | None:
    best = None
    for side in sides:
        if bound >= 0 and (path := first_fault(claim, side, bound)) is not None:
            best = replay(claim, "source" if side == "source" else "target", path)
            if best is None:
                raise EngineError(f"a fault of {claim.map.name} does not replay")
            bound = best.n - 1
    return best
