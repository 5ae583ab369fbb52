"""Checks an invariant: states and classes of heights that no path leaves, none with a fault."""

from collections.abc import Mapping
from typing import Any

import msgspec

from solver.kernel.evidence import decode, nested, require
from solver.kernel.invariant.monitors import M, Monitor, Watch, monitors_for
from solver.kernel.machine import Gauge
from solver.model.claim import MapClaim
from solver.model.errors import RejectedError
from solver.model.position import Position, Zone

Invariant = dict[Watch[M], set[int]]
"""The classes of heights at which a monitor may be in each state."""


class Listed(msgspec.Struct):
    zone: Zone
    states: list[tuple[Any, list[int]]]
    """Each state, in the layout that its monitor reads, with its classes of heights."""


class Evidence(msgspec.Struct):
    invariants: dict[str, Listed]
    """By the name of the monitor."""


class NarrowZoneError(RejectedError):
    """Two heights of one class would get different answers."""


def class_gauge(zone: Zone, height: int) -> Gauge:
    """Answers for a whole class of heights, and raises if its members disagree."""
    side = zone.side(height)

    def gauge(position: Position, offset: int) -> bool:
        value = height + offset
        if side:
            past_its_start = position.two_sided or (value - position.start) * side > 0
            if not past_its_start or zone.period % (position.stride or 1):
                raise NarrowZoneError(f"the heights from {height} on are not all alike")
        return position.holds(value)

    return gauge


def read_invariant(monitor: Monitor[M], evidence: Mapping[str, Any]) -> tuple[Zone, Invariant[M]]:
    listed = decode(evidence, Evidence).invariants[monitor.name]
    zone, states = listed.zone, listed.states
    require(zone.low <= 0 <= zone.high and zone.period >= 1, "the zone must contain height 0")
    return zone, {monitor.read(nested(state)): set(heights) for state, heights in states}


def check_invariants(claim: MapClaim, evidence: Mapping[str, Any]) -> None:
    for monitor in monitors_for(claim):
        _check_invariant(monitor, *read_invariant(monitor, evidence))


def _check_invariant(monitor: Monitor[M], zone: Zone, invariant: Invariant[M]) -> None:
    name = f"the invariant for {monitor.name} paths"
    require(0 in invariant.get(monitor.start(), ()), f"{name} lacks the start")
    for state, heights in invariant.items():
        for height in heights:
            require(zone.fold(height) == height, f"{name} lists a height that names no class")
            gauge = class_gauge(zone, height)
            require(not monitor.faulty(state, gauge), f"{name} has a state where the claim fails")
            for letter in monitor.side.family.letters:
                after = monitor.step(state, letter, gauge)
                if after is not None:
                    kept = invariant.get(after, set()).issuperset(zone.after(height, letter.dy))
                    require(kept, f"the step {letter.name} leaves {name}")
