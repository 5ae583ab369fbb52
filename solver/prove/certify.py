"""From evidence to the verdict `proved`.

Whatever a search found, the kernel checks it as it will be read back from a file. Z3 then confirms
the obligations of an inductive proof, with the height as a symbolic integer.
"""

from collections.abc import Mapping
from typing import Any

from solver.kernel.check import check
from solver.model.claim import (
    Claim,
)
from solver.model.errors import EngineError, OutOfReachError
from solver.model.verdict import Result, certificate
from solver.prove.obligations import obligations
from solver.search.bounded import illustrated, second_opinion

_METHODS = {
    "invariant": "inductive invariant",
    "decomposition": "matching decompositions",
    "unfolding": "induction on the last step",
    "algebraic": "exact generating function",
    "sums": "a recurrence that both sides obey",
    "singularities": "singularities of the generating function",
}


def proved(claim: Claim, evidence: Mapping[str, Any]) -> Result:
    """The only way to the verdict `proved`. Raises RejectedError if the kernel objects."""
    written = certificate(claim, "proved", evidence)
    check(claim.statement, written)
    if script := obligations(claim.statement, written["evidence"]):
        _discharge(script, claim)
    second_opinion(claim, None)
    result = Result(claim, "proved", None, _METHODS[evidence["method"]], certificate=written)
    return illustrated(result, 6)


def _discharge(script: str, claim: Claim) -> None:
    import z3

    solver = z3.Solver()
    solver.from_string(script)
    answer = solver.check()
    if answer == z3.sat:
        raise EngineError(f"{claim.id}: Z3 and the kernel disagree about the proof")
    if answer != z3.unsat:
        raise OutOfReachError(f"Z3 gave up on the proof: {solver.reason_unknown()}")
