"""Finds an invariant for a monitor.

Merge the heights outside a zone by their residues. The pairs (state, class of heights) that steps
then lead to from the start are the least set that no path leaves, so if any invariant over these
classes is free of faults, this one is. A fault in it may be an artefact of the merging, since a far
class can always fall back into the zone. A wider zone or a longer period removes more of those.
"""

from solver.kernel.invariant.check import Invariant, Listed, NarrowZoneError, class_gauge
from solver.kernel.invariant.monitors import M, Monitor
from solver.model.claim import MapClaim
from solver.model.errors import OutOfReachError
from solver.model.position import Place, Position, Zone

_MULTIPLES = (1, 2, 6, 12, 60)
"""Reachable heights can have a period that no rule names, such as a parity."""


def find_invariant(monitor: Monitor[M], effort: int) -> Listed | None:
    """None if every coarse view that was tried has a fault, which may or may not be real."""
    claim = monitor.claim
    reach = max(claim.source.family.reach, claim.target.family.reach, 1)
    for multiple in _MULTIPLES[: effort + 2]:
        margin = reach << (2 * effort)
        while True:
            zone = Zone.of(_height_tests(claim), margin)
            zone = zone._replace(period=zone.period * multiple)
            try:
                invariant = _reachable(monitor, zone, 20_000 << (2 * min(effort, 2)))
                break
            except NarrowZoneError:
                margin *= 2
        if invariant is not None:
            return Listed(zone, [(state, sorted(heights)) for state, heights in invariant.items()])
    return None


def _height_tests(claim: MapClaim) -> list[Place | None]:
    rules = [rule for m in (claim.map, claim.inverse) if m for rule in m.rules]
    end = None if claim.end is None else Position(claim.end)
    tests = (*claim.source.family.height_tests, *claim.target.family.height_tests)
    return [end, *tests, *(rule.where.height for rule in rules)]


def _reachable(monitor: Monitor[M], zone: Zone, most: int) -> Invariant[M] | None:
    reached: Invariant[M] = {monitor.start(): {0}}
    queue = [(monitor.start(), 0)]
    for state, height in queue:
        if len(queue) > most:
            raise OutOfReachError(f"no invariant with up to {most:,} states was found")
        gauge = class_gauge(zone, height)
        if monitor.faulty(state, gauge):
            return None
        for letter in monitor.side.family.letters:
            if (after := monitor.step(state, letter, gauge)) is not None:
                heights = reached.setdefault(after, set())
                queue += [(after, h) for h in zone.after(height, letter.dy) if h not in heights]
                heights.update(zone.after(height, letter.dy))
    return reached
