"""Runs a monitor over every state and exact height, narrowest paths first."""

from heapq import heappop, heappush
from itertools import count
from typing import Any

from solver.kernel.invariant.monitors import Image, Preimages, Watch, monitors_for
from solver.kernel.machine import gauge_at
from solver.model.claim import MapClaim
from solver.model.errors import OutOfReachError
from solver.model.family import Step, Walk

MOST_STATES = 600_000
_DRIFT_DEPTH, _DRIFT_STATES = 36, 5_000
_Node = tuple[Watch[Any], int]
"""A monitor's state at a height."""
_Origin = tuple[_Node, Step] | None


def first_fault(claim: MapClaim, side: str, bound: int) -> Walk | None:
    """A narrowest path of this side on which the claim fails, with n <= bound."""
    monitor = next(monitor for monitor in monitors_for(claim) if monitor.name == side)
    if isinstance(monitor, Preimages):
        monitor = Preimages(claim, side, monitor.source_weight * claim.source.length.at(bound))
    widest, serial = monitor.side.length.at(bound), count()
    came_from: dict[_Node, _Origin] = {}
    queue: list[tuple[int, int, Watch[Any], int, _Origin]]
    queue = [(0, next(serial), monitor.start(), 0, None)] if widest >= 0 else []
    while queue:
        width, _, state, height, origin = heappop(queue)
        if (state, height) in came_from:
            continue
        if len(came_from) >= MOST_STATES:
            raise OutOfReachError(f"the search passed {MOST_STATES:,} states")
        came_from[state, height] = origin
        gauge = gauge_at(height)
        if monitor.faulty(state, gauge):
            steps = []
            while origin is not None:
                steps.append(origin[1])
                origin = came_from[origin[0]]
            return tuple(reversed(steps))
        for letter in monitor.side.family.letters:
            if width + letter.dx <= widest and (after := monitor.step(state, letter, gauge)):
                entry = after, height + letter.dy, ((state, height), letter)
                heappush(queue, (width + letter.dx, next(serial), *entry))
    return None


def drifts(claim: MapClaim) -> bool:
    """Whether the image's height or width still strays further on the longest paths tried."""
    if claim.map.reverse:
        return False
    monitor = Image(claim, "source")
    layer = [(monitor.start(), 0)]
    seen, greatest = set(layer), [0]
    while layer and len(greatest) <= _DRIFT_DEPTH and len(seen) < _DRIFT_STATES:
        later = []
        for watch, height in layer:
            for letter in claim.source.family.letters:
                after = monitor.step(watch, letter, gauge_at(height))
                if after and after.memory and (node := (after, height + letter.dy)) not in seen:
                    seen.add(node)
                    later.append(node)
        layer = later
        differences = [abs(m.gap) + abs(m.balance) for watch, _ in layer if (m := watch.memory)]
        greatest.append(max([greatest[-1], *differences]))
    return greatest[-1] > greatest[len(greatest) * 2 // 3]
