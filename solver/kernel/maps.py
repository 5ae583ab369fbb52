"""Hands the evidence on a map claim to the checker for its method."""

from collections.abc import Mapping
from typing import Any

from solver.kernel.counterexample.replay import replay
from solver.kernel.evidence import require
from solver.kernel.invariant.check import check_invariants
from solver.model.claim import MapClaim
from solver.model.verdict import Counterexample


def check_map_proof(claim: MapClaim, evidence: Mapping[str, Any]) -> None:
    require(evidence["method"] == "invariant", "this method does not prove this kind of claim")
    check_invariants(claim, evidence)


def replay_evidence(claim: MapClaim, evidence: Mapping[str, Any]) -> Counterexample | None:
    side = {"source": claim.source, "target": claim.target}[evidence["side"]]
    path = tuple(side.family.letter[name] for name in evidence["path"].split())
    return replay(claim, evidence["side"], path)


def path_evidence(found: Counterexample) -> dict[str, Any]:
    return {"side": found.side, "path": " ".join(step.name for step in found.path or ())}
