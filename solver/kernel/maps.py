"""Hands the evidence on a map claim to the checker for its method."""

from collections.abc import Mapping
from typing import Any

import msgspec

from solver.kernel.counterexample.replay import replay
from solver.kernel.decomposition.check import check_decomposition
from solver.kernel.evidence import decode, require
from solver.kernel.invariant.check import check_invariants
from solver.model.family import spell
from solver.model.map_claim import MapClaim, SideName
from solver.model.verdict import Counterexample

_CHECKERS = {"invariant": check_invariants, "decomposition": check_decomposition}


class _Witness(msgspec.Struct):
    side: SideName
    path: str
    other: str | None = None
    """A second source path with the same image."""


def check_map_proof(claim: MapClaim, evidence: Mapping[str, Any]) -> None:
    require(evidence["method"] in _CHECKERS, "this method does not prove this kind of claim")
    _CHECKERS[evidence["method"]](claim, evidence)


def replay_evidence(claim: MapClaim, evidence: Mapping[str, Any]) -> Counterexample | None:
    witness = decode(evidence, _Witness)
    path = claim.side(witness.side).family.read_walk(witness.path.split())
    other = None if witness.other is None else claim.source.family.read_walk(witness.other.split())
    return replay(claim, witness.side, path, other)


def path_evidence(found: Counterexample) -> dict[str, Any]:
    other = {"other": spell(found.other or ())} if found.needs_other else {}
    return {"side": found.side, "path": spell(found.path or ()), **other}
