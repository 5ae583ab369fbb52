"""Sets of words, as deterministic machines with one counter: the height above the first point."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from functools import cache
from math import lcm
from typing import Any, NamedTuple

from solver.kernel import machine
from solver.kernel.decomposition.evidence import Table
from solver.kernel.decomposition.letters import Letters, Steps, landing, reach_of
from solver.kernel.evidence import require
from solver.model.errors import OutOfReachError
from solver.model.map_claim import MapClaim, SideName
from solver.model.maps import ANY, Kind
from solver.model.position import Clock, Position, Zone

BLIND = Zone(0, 0, 1)


def shifted(zone: Zone, by: int) -> Zone:
    return Zone(min(zone.low + by, 0), max(zone.high + by, 0), zone.period)


def covering(*zones: Zone) -> Zone:
    """Its classes split those of all the others."""
    lows, highs, periods = zip(BLIND, *zones, strict=True)
    return Zone(min(lows), max(highs), lcm(*periods))


def extent(zone: Zone) -> int:
    return max(-zone.low, zone.high)


class Language(ABC):
    """It treats the counters of one class of its zone alike."""

    start: Hashable
    blind = False
    """Whether it never looks at the counter."""
    rise: int | None = None
    """Set if all its words rise by this much, and none has a jump."""

    def __init__(self, zone: Zone) -> None:
        self.zone = zone
        self._known_step, self._known_ways = cache(self._step), cache(self._ways)

    def step(self, state: Hashable, letter: str, counter: int) -> Hashable | None:
        """None if no word goes on so."""
        return self._known_step(state, letter, self.zone.fold(counter))

    def ways(self, state: Hashable, counter: int) -> int:
        """How often it has the word that ends here: 0, 1, or 2 for more."""
        return self._known_ways(state, self.zone.fold(counter))

    @abstractmethod
    def _step(self, state: Any, letter: str, counter: int) -> Hashable | None: ...

    @abstractmethod
    def _ways(self, state: Any, counter: int) -> int: ...


class Sort(Language):
    """One that a certificate lists."""

    start = 0

    def __init__(self, table: Table, letters: Letters) -> None:
        zone = table.zone
        require(zone.low <= 0 <= zone.high and zone.period >= 1, "a zone must contain height 0")
        super().__init__(zone)
        self.moves = {(state, at, letter): after for state, at, letter, after in table.moves}
        self.ends = set(table.ends)
        self.states = {0, *self.moves.values()}
        self.letters = sorted({letter for _, _, letter in self.moves})
        jumps = (
            steps[x].lands for steps in (letters.reading, letters.writing) for x in self.letters
        )
        rises = {at for _, at in self.ends}
        if len(rises) == 1 and not zone.side(min(rises)) and set(jumps) <= {None}:
            (self.rise,) = rises
        lowest = min([0, *rises, *(at for _, at, _ in self.moves)])
        self.floor = None if zone.side(lowest) else lowest
        """Set if no word's counter goes lower."""

    def _step(self, state: int, letter: str, counter: int) -> int | None:
        return self.moves.get((state, counter, letter))

    def _ways(self, state: int, counter: int) -> int:
        return int((state, counter) in self.ends)


class _Progress(NamedTuple):
    state: machine.State = machine.START
    width: int = 0
    """Its class."""
    growing: str = ""
    """The last step, if strides may follow."""


class Paths(Language):
    """The words of one kind of part, or of one side of a claim, straight from the definitions."""

    start = _Progress()

    def __init__(self, letters: Letters, steps: Steps, kind: Kind, widths: Position | None = None):
        self._grows, self._steps, self._kind, self._widths = letters.grows, steps, kind, widths
        self._clock, family = Clock.of([widths]), kind.family
        self._first = family.start if family else 0
        end = None if kind.end is None else kind.end - self._first
        zones = [BLIND.widened(reach_of(steps) * (kind != ANY)), shifted(BLIND, end or 0)]
        super().__init__(covering(*zones, shifted(family.zone, -self._first) if family else BLIND))
        self.blind = kind == ANY
        self.rise = None if (family.jumps if family else letters.has_jumps) else end
        for name, step in steps.items():
            own = family and family.letter_named(name)
            if family and own and (own.dy, own.lands) != (step.dy, step.lands):
                raise OutOfReachError(f"{name} has another rise in {family.name} than in the path")

    @staticmethod
    def of_side(claim: MapClaim, name: SideName, letters: Letters, first_n: int) -> "Paths":
        family, length = claim.side(name)
        kind, widths = (
            Kind(None, claim.end_of(name), family),
            Position(length.at(first_n), length.slope),
        )
        return Paths(letters, letters.steps(name == "target"), kind, widths)

    def _step(self, state: _Progress, letter: str, counter: int) -> _Progress | None:
        (floor, _, family), step = self._kind, self._steps[letter]
        height, later = counter + self._first, state.state
        if floor is not None and landing(step, height) < floor:
            return None
        if letter in self._grows:
            if state.growing != self._grows[letter]:
                return None
            if family and not family.in_region(height + step.dy):
                return None
            if family:
                later = later._replace(column=family.column_clock.fold(later.column + step.dx))
            return _Progress(later, self._clock.fold(state.width + step.dx), state.growing)
        if family:
            own = family.letter_named(letter)
            gauge = machine.gauge_at(height)
            after = own and machine.step(family, later, own.from_height(height), gauge)
            if after is None:
                return None
            later = after
        growing = letter if letter in self._grows.values() else ""
        return _Progress(later, self._clock.fold(state.width + step.dx), growing)

    def _ways(self, state: _Progress, counter: int) -> int:
        (_, end, family), height = self._kind, counter + self._first
        fits = end in (None, height) and (self._widths is None or self._widths.holds(state.width))
        return int(
            fits and (not family or machine.accepts(family, state.state, machine.gauge_at(height)))
        )
