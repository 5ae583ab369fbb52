"""What a bounded check does for a map claim: the search, an example, and hints."""

from collections.abc import Callable
from dataclasses import replace

from solver.count.sample import Sampler
from solver.model.claim import Claim, MapClaim
from solver.model.family import Walk
from solver.model.verdict import Counterexample, Result
from solver.search.witness import WitnessSearch


def map_search(claim: MapClaim) -> Callable[[int], Counterexample | None]:
    """Finds the smallest counterexample up to a bound."""
    return WitnessSearch(claim).smallest


def map_hints(claim: Claim, found: Counterexample) -> list[str]:
    return []


def illustrated_map(result: Result, claim: MapClaim, bound: int) -> Result:
    if result.verdict == "refuted":
        return result
    return replace(result, example=_example(claim, min(bound, 3)))


def _example(claim: MapClaim, n: int) -> tuple[Walk, Walk] | None:
    """Of a few source paths, the one with the most kinds of step in it and in its image."""
    source, target = claim.source.family, claim.target.family
    if not 0 <= claim.source.length.at(n) <= 30:
        return None
    sampler = Sampler(source, claim.source.length.at(n), claim.end)
    paths = [sampler.path(sampler.total * i // 17) for i in range(17 if sampler.total else 0)]
    pairs = [(path, claim.map.apply(path, source, target)) for path in paths]
    return max(pairs, key=lambda pair: len(set(pair[0])) + len(set(pair[1])), default=None)
