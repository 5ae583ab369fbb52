"""What a bounded check does for a map claim: the search, an example, and hints."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from solver.algebra.counted import term
from solver.count.sample import Sampler
from solver.count.transfer import transfer_rows
from solver.model.alphabet import word_of
from solver.model.applying import UndefinedError
from solver.model.claim import Claim, SeriesIdentity
from solver.model.errors import OutOfReachError
from solver.model.family import Walk
from solver.model.map_claim import MapClaim
from solver.model.verdict import Counterexample, Result
from solver.search.diagrams.faults import DiagramSearch
from solver.search.diagrams.horizon import telling_n
from solver.search.explore import drifts
from solver.search.witness import WitnessSearch

_MOST_WORK, _HINT_WORK = 3_000_000, 150_000
_HINT_N, _HINT_TERMS = 12, 30
_WIDEST_EXAMPLE = 30


def map_search(claim: MapClaim) -> Callable[[int], Counterexample | None]:
    """Finds the smallest counterexample up to a bound.

    The SAT encoding is small only while the image stays near the path.
    """
    if claim.is_local and not drifts(claim):
        return WitnessSearch(claim).smallest
    search = DiagramSearch(claim, _MOST_WORK)

    def smallest(bound: int) -> Counterexample | None:
        found = search.smallest(max(bound, claim.start))
        if found is None and search.checked < bound:
            raise OutOfReachError(
                f"the inverse was tried on every path only to n = {search.checked}; try `prove`"
            )
        return found

    return smallest


def map_hints(claim: Claim, found: Counterexample) -> list[str]:
    """Says so if a map, or equal counts, would hold for the paths that end on the axis."""
    statement, bound = claim.statement, None
    if isinstance(statement, MapClaim):
        bound = _holds_on_axis(statement, found)
    elif isinstance(statement, SeriesIdentity) and "from" in claim.source["claims"][claim.id]:
        sides = list(statement.formula.sequences.values())
        if not {side.end for side in sides} <= {0, "any", "y"}:
            return []
        sides = [replace(side, end=0) for side in sides]
        rows = [
            [term(side, n, transfer_rows) for n in range(found.n + _HINT_TERMS)] for side in sides
        ]
        bound = len(rows[0]) - 1 if rows[0] == rows[-1] and any(rows[0]) else None
    if bound is None:
        return []
    return [
        f"It would hold with end = 0: for paths that end on the axis it is checked to n = {bound}."
    ]


def _holds_on_axis(claim: MapClaim, found: Counterexample) -> int | None:
    """The n up to which it does, if that is well past the counterexample."""
    ends = {claim.end_of("source"), claim.end_of("target")}
    fails_on_axis = found.m == 0 and claim.keeps_any_end and found.side == "source"
    if None not in ends or not ends <= {None, 0} or fails_on_axis:
        return None
    if telling_n(claim) > 2 * _HINT_N:
        return None
    level = replace(claim, end=0, own_ends=None)
    search = DiagramSearch(level, _HINT_WORK)
    with suppress(OutOfReachError):
        if search.smallest(max(found.n + 4, _HINT_N, telling_n(claim))):
            return None
    counts = (term(level.counted("source"), n, transfer_rows) for n in range(search.checked + 1))
    is_complete = search.checked >= max(found.n + 2, telling_n(claim))
    return search.checked if is_complete and any(counts) else None


def illustrated_map(result: Result, claim: MapClaim, bound: int) -> Result:
    if result.verdict == "refuted":
        return result
    n = min(bound, 3)
    if claim.map.cases:
        n = min(bound, 8 // claim.source.length.slope)
    return replace(
        result, example=example(claim, max(n, claim.start)) if claim.start <= bound else None
    )


def example(claim: MapClaim, n: int) -> tuple[Walk, Walk] | None:
    """Of a few source paths, the one that shows most: its parts, and its kinds of step."""
    if not 0 <= claim.source.length.at(n) <= _WIDEST_EXAMPLE:
        return None
    sampler = Sampler(claim.source.family, claim.source.length.at(n), claim.end_of("source"))
    paths = [sampler.path(sampler.total * i // 17) for i in range(17 if sampler.total else 0)]

    def interest(pair: tuple[Walk, Walk]) -> tuple[int, ...]:
        path, image = pair
        if not claim.map.cases:
            return (len(set(path)) + len(set(image)),)
        sizes = {span.last - span.first for span in claim.forward.traced(word_of(path)).match}
        return path != image, len(sizes - {0}), len(set(path)) + len(set(image))

    try:
        return max(((path, claim.forward(path)) for path in paths), key=interest, default=None)
    except (UndefinedError, OutOfReachError):
        return None
