"""The paths that rules or a reversal take to one image, for a claim that `is_local`."""

from dataclasses import replace

from solver.kernel import machine
from solver.kernel.machine import START, State, gauge_at
from solver.kernel.rewriter import FIRST_SCAN, Rewriter, Scan
from solver.model.family import Walk, spell
from solver.model.map_claim import MapClaim


def preimages(claim: MapClaim, n: int, image: Walk) -> list[Walk]:
    """The source paths at n that map to this image: all of them, or at least two."""
    if claim.map.reverse:
        candidates = [replace(claim, source=claim.target, target=claim.source).forward(image)]
    else:
        candidates = writings(claim, n, image, whole=True)
    return [
        path
        for path in candidates
        if claim.index("source", path) == n and spell(claim.forward(path)) == spell(image)
    ]


def writings(claim: MapClaim, n: int, image: Walk, whole: bool) -> list[Walk]:
    """Source paths at n that write this image, or, unless `whole`, something that starts so."""
    family, width = claim.source.family, claim.source.length.at(n)
    rewriter, wanted = (
        Rewriter(claim.map, claim.forward.reading.step),
        tuple(step.name for step in image),
    )
    found: list[Walk] = []
    # Two paths that meet in one configuration have the same futures; a third adds nothing.
    visits: dict[tuple[State, Scan, int, int, int], int] = {}
    pending: list[tuple[Walk, State, Scan, int, int, int]] = [((), START, FIRST_SCAN, 0, 0, 0)]
    while pending and len(found) < 2:
        path, *_ = item = pending.pop()
        key = _, scan, x, height, done = item[1:]
        visits[key] = visits.get(key, 0) + 1
        if x > width or visits[key] > 2:
            continue
        if done >= len(wanted) and not whole:
            return [path]
        gauge = gauge_at(height)
        if x == width and claim.end in (None, height):
            rest = rewriter.read(scan, (), gauge, 0, ended=True)[1]
            if (rest if whole else rest[: len(wanted) - done]) == wanted[done:]:
                found.append(path)
        for move in family.letters:
            if (after := machine.step(family, key[0], move, gauge)) is not None:
                later, written = rewriter.read(scan, (move.name,), gauge, move.dy)
                written = written if whole else written[: len(wanted) - done]
                if wanted[done : done + len(written)] == written:
                    position = x + move.dx, height + move.dy, done + len(written)
                    pending.append(((*path, move), after, later, *position))
    return found
