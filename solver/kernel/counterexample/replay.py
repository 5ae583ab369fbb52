"""Replays one path against a map claim, with the plain definitions."""

from dataclasses import replace
from typing import Literal

from solver.kernel import machine
from solver.kernel.invariant.rewriter import FIRST_SCAN, Rewriter, Scan
from solver.kernel.machine import START, State, gauge_at
from solver.model.claim import MapClaim
from solver.model.family import Walk, end_point, spell
from solver.model.membership import violation
from solver.model.sequence import Side
from solver.model.verdict import Counterexample


def replay(claim: MapClaim, side: Literal["source", "target"], path: Walk) -> Counterexample | None:
    """How the claim fails on this path, or None if it does not."""
    n = _index(claim, claim.source if side == "source" else claim.target, path)
    if n is None:
        return None
    found = _from_source(claim, n, path) if side == "source" else _from_target(claim, n, path)
    return found and replace(found, m=end_point(found.path or ())[1])


def _index(claim: MapClaim, side: Side, path: Walk) -> int | None:
    """The n at which the path belongs to this side."""
    width, height = end_point(path)
    if violation(side.family, path) or claim.end not in (None, height):
        return None
    return side.length.solve(width)


def _from_source(claim: MapClaim, n: int, path: Walk) -> Counterexample | None:
    source, target = claim.source.family, claim.target.family
    image = claim.map.apply(path, source, target)
    found = Counterexample(n, "", path=path, image=image)
    if broken := violation(target, image):
        reason = f"the image is not in {target.name}: {broken.reason}"
        return replace(found, reason=reason, offending_step=broken.step)
    expected = claim.target.length.at(n), end_point(path)[1]
    if end_point(image) != expected:
        reason = f"the image ends at {end_point(image)}, and should end at {expected}"
        return replace(found, reason=reason, offending_step=len(image) - 1 if image else None)
    if claim.kind != "into":
        for other in preimages(claim, n, image):
            if other != path:
                return replace(found, reason="two paths have the same image", other=other)
    if claim.inverse and (back := claim.inverse.apply(image, target, source)) != path:
        return replace(found, reason=f"{claim.inverse.name} does not undo the map", other=back)
    return None


def _from_target(claim: MapClaim, n: int, path: Walk) -> Counterexample | None:
    sources = preimages(claim, n, path)
    if sources:
        return _from_source(claim, n, sources[0])
    if claim.kind != "bijection":
        return None
    reason = f"this {claim.target.family.name} path has no preimage in {claim.source.family.name}"
    steps = (at for at in range(len(path)) if not _writings(claim, n, path[: at + 1], whole=False))
    stuck = None if claim.map.reverse else next(steps, None)
    return Counterexample(n, reason, path=path, side="target", offending_step=stuck)


def preimages(claim: MapClaim, n: int, image: Walk) -> list[Walk]:
    """The source paths at n that map to this image: all of them, or at least two."""
    source, target = claim.source.family, claim.target.family
    if claim.map.reverse:
        candidates = [claim.map.apply(image, target, source)]
    else:
        candidates = _writings(claim, n, image, whole=True)
    return [
        path
        for path in candidates
        if _index(claim, claim.source, path) == n
        and spell(claim.map.apply(path, source, target)) == spell(image)
    ]


def _writings(claim: MapClaim, n: int, image: Walk, whole: bool) -> list[Walk]:
    """Source paths at n that write this image, or, unless `whole`, something that starts so."""
    family, width = claim.source.family, claim.source.length.at(n)
    rewriter, wanted = Rewriter(claim.map, family), tuple(step.name for step in image)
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
