"""Replays one path against a map claim, with the plain definitions."""

from collections.abc import Iterator
from dataclasses import replace

from solver.algebra.counted import term
from solver.kernel import machine
from solver.kernel.counterexample.preimages import preimages, writings
from solver.kernel.tally import plain_rows
from solver.model.alphabet import word_of
from solver.model.applying import UndefinedError
from solver.model.family import Family, Walk, spell
from solver.model.map_claim import MapClaim, SideName
from solver.model.maps import spelled
from solver.model.membership import value, violation
from solver.model.verdict import Counterexample

_FEW_PATHS = 3_000
_SHOWN_STEPS = 40


def replay(
    claim: MapClaim, side: SideName, path: Walk, other: Walk | None = None
) -> Counterexample | None:
    """How the claim fails on this path, or None if it does not.

    `other` is a second source path that is said to have the same image.
    """
    n = claim.index(side, path)
    if n is None:
        return None
    if side == "source":
        found = _from_source(claim, n, path, other)
    else:
        found = (_from_target if claim.is_local else _missed)(claim, n, path)
    if found is None:
        return None
    return replace(found, m=claim.side(found.side).family.end_point(found.path or ())[1])


def _from_source(claim: MapClaim, n: int, path: Walk, other: Walk | None) -> Counterexample | None:
    try:
        image = claim.forward(path)
    except UndefinedError as error:
        return Counterexample(n, _undefined(error, path), path=path)
    found = Counterexample(n, "", path=path, image=image)
    source, target = claim.source.family, claim.target.family
    if broken := violation(target, image):
        reason = f"the image is not in {target.name}: {broken.reason}"
        return replace(found, reason=reason, offending_step=broken.step)
    reached = target.end_point(image)
    end = source.end_point(path)[1] if claim.keeps_any_end else claim.end_of("target")
    expected = claim.target.length.at(n), reached[1] if end is None else end
    if reached != expected:
        reason = f"the image ends at {reached}, and should end at {expected}"
        return replace(found, reason=reason, offending_step=len(image) - 1 if image else None)
    if claim.kind != "into":
        for second in preimages(claim, n, image) if claim.is_local else [other]:
            if second is not None and second != path and _maps_to(claim, n, second, image):
                reason = "two paths have the same image"
                return replace(found, reason=reason, other=second, needs_other=not claim.is_local)
    return _not_undone(claim, found, path, image) or _not_carried(claim, found, path, image)


def _maps_to(claim: MapClaim, n: int, path: Walk, image: Walk) -> bool:
    try:
        return claim.index("source", path) == n and spell(claim.forward(path)) == spell(image)
    except UndefinedError:
        return False


def _undefined(error: UndefinedError, whole: Walk) -> str:
    if error.word == word_of(whole):
        return error.reason
    if not error.word:
        return f"{error.reason}, on reaching the empty path"
    shown = spelled(error.word[:_SHOWN_STEPS]) + " ..." * (len(error.word) > _SHOWN_STEPS)
    return f"{error.reason}, on reaching {shown}"


def _not_undone(
    claim: MapClaim, found: Counterexample, path: Walk, image: Walk
) -> Counterexample | None:
    if claim.inverse is None:
        return None
    reason = f"{claim.inverse.name} does not undo the map"
    try:
        back = claim.backward(image)
    except UndefinedError as error:
        return replace(found, reason=f"{reason}: {_undefined(error, image)}")
    return None if back == path else replace(found, reason=reason, other=back)


def _not_carried(
    claim: MapClaim, found: Counterexample, path: Walk, image: Walk
) -> Counterexample | None:
    for carry in claim.carries:
        left = value(claim.source.family, carry.statistic, path)
        right = carry.constant + carry.per_n * found.n
        right += sum(k * value(claim.target.family, term, image) for k, term in carry.terms)
        if left != right:
            reason = (
                f"{carry.statistic.name} is {left} on the path, "
                f"but {carry.right_side} is {right} on its image"
            )
            return replace(found, reason=reason, carry=carry)
    return None


def _no_preimage(claim: MapClaim, n: int, path: Walk) -> Counterexample:
    reason = f"this {claim.target.family.name} path has no preimage in {claim.source.family.name}"
    return Counterexample(n, reason, path=path, side="target")


def _from_target(claim: MapClaim, n: int, path: Walk) -> Counterexample | None:
    """Rules can be run backwards, which also shows the step that nothing writes."""
    sources = preimages(claim, n, path)
    if sources:
        return _from_source(claim, n, sources[0], None)
    if claim.kind != "bijection":
        return None
    steps = (at for at in range(len(path)) if not writings(claim, n, path[: at + 1], whole=False))
    stuck = None if claim.map.reverse else next(steps, None)
    return replace(_no_preimage(claim, n, path), offending_step=stuck)


def _missed(claim: MapClaim, n: int, path: Walk) -> Counterexample | None:
    """Cases cannot be run backwards. But some path is missed wherever the target has more, and
    where the source has few, all of them are tried."""
    if claim.kind != "bijection":
        return None
    sides = [claim.counted("source"), claim.counted("target")]
    if claim.keeps_any_end:
        sides = [replace(side, end=claim.target.family.end_point(path)[1]) for side in sides]
    rows = plain_rows()
    fewer, more = (term(side, n, rows) for side in sides)
    if fewer >= more:
        return None
    if 0 < fewer <= _FEW_PATHS:
        end = sides[0].end if isinstance(sides[0].end, int) else None
        paths = _paths(claim.source.family, claim.source.length.at(n), end)
        if any(_maps_to(claim, n, source, path) for source in paths):
            return None
    found = _no_preimage(claim, n, path)
    return replace(found, reason=f"{found.reason}, which has {fewer} such paths against {more}")


def _paths(family: Family, width: int, end: int | None) -> Iterator[Walk]:
    """Every path of this width and end height. No dead end is entered twice."""
    letters = family.within(width, end).letters
    region, dead_ends = family.confined(width, end), set()

    def endings(state: machine.State, x: int, height: int) -> Iterator[Walk]:
        if x > width or not region.in_region(height) or (state, x, height) in dead_ends:
            return
        gauge, found = machine.gauge_at(height), False
        if x == width and end in (None, height) and machine.accepts(family, state, gauge):
            found = True
            yield ()
        for step in letters:
            if (after := machine.step(family, state, step, gauge)) is not None:
                for rest in endings(after, x + step.dx, height + step.dy):
                    found = True
                    yield step, *rest
        dead_ends.update([] if found else [(state, x, height)])

    return endings(machine.START, 0, family.start)
