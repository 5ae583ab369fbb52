"""Finite machines that read one path and say whether a map claim fails on it.

A claim holds exactly when no monitor from `monitors_for` finds a fault on any path.
"""

from abc import ABC, abstractmethod
from collections import Counter
from typing import Any

from solver.kernel import machine
from solver.kernel.invariant.rewriter import FIRST_SCAN, Names, Rewriter
from solver.kernel.machine import START, Gauge
from solver.model.claim import MapClaim
from solver.model.errors import OutOfReachError
from solver.model.family import Step
from solver.model.maps import mirror_steps
from solver.model.position import Clock, Position
from solver.model.sequence import Side

Memory = Any
"""Nested tuples of numbers, names and None, so that a certificate can list it."""
_MOST_RUNS = 20_000


class Monitor(ABC):
    """Its state is (state of the family read, class of the width, memory)."""

    def __init__(self, claim: MapClaim, name: str, side: Side) -> None:
        self.claim, self.name, self.side = claim, name, side
        self._widths = Position(side.length.constant, side.length.slope)
        self._clock = Clock.of([self._widths])
        source, target = claim.source.length, claim.target.length
        # Both widths belong to one n exactly when the balance comes to this:
        self.even_balance = target.slope * source.constant - source.slope * target.constant
        self.source_weight, self.target_weight = target.slope, source.slope

    def start(self) -> Memory:
        return START, 0, self.first_memory()

    def step(self, state: Memory, letter: Step, gauge: Gauge) -> Memory | None:
        """None if the path leaves the family."""
        after = machine.step(self.side.family, state[0], letter, gauge)
        if after is None:
            return None
        return after, self._clock.fold(state[1] + letter.dx), self.remember(state[2], letter, gauge)

    def faulty(self, state: Memory, gauge: Gauge) -> bool:
        """Whether the claim fails on the path that ends here."""
        end = self.claim.end
        counted = self._widths.holds(state[1]) and (end is None or gauge(Position(end), 0))
        return counted and not self.content(state[2], gauge)

    @abstractmethod
    def first_memory(self) -> Memory: ...

    @abstractmethod
    def remember(self, memory: Memory, letter: Step, gauge: Gauge) -> Memory: ...

    @abstractmethod
    def content(self, memory: Memory, gauge: Gauge) -> bool: ...


class Image(Monitor):
    """Reads a source path. Its image must be a target path with the right end, and a stated
    inverse must give the path back.

    Memory: (scan, target state, image height minus height, balance, the inverse's scan, steps
    that the inverse still owes, steps that it wrote early), or None once all is lost.
    """

    def __init__(self, claim: MapClaim, name: str) -> None:
        super().__init__(claim, name, claim.source)
        self._forward = Rewriter(claim.map, claim.source.family)
        self._back = claim.inverse and Rewriter(claim.inverse, claim.target.family)

    def first_memory(self) -> Memory:
        return FIRST_SCAN, START, 0, 0, FIRST_SCAN, (), ()

    def remember(self, memory: Memory, letter: Step, gauge: Gauge) -> Memory:
        return memory and self._advance(memory, (letter,), gauge)

    def content(self, memory: Memory, gauge: Gauge) -> bool:
        final = memory and self._advance(memory, (), gauge)
        return bool(final) and final[2:4] == (0, self.even_balance) and final[5:] == ((), ())

    def _advance(self, memory: Memory, letters: tuple[Step, ...], gauge: Gauge) -> Memory:
        """No letters means that the path ends."""
        scan, state, height, balance, back_scan, owed, early = memory
        target, names = self.claim.target.family, tuple(letter.name for letter in letters)
        rise = sum(letter.dy for letter in letters)
        balance += self.source_weight * sum(letter.dx for letter in letters)
        scan, written = self._forward.read(scan, names, gauge, rise, ended=not letters)
        for name in written:
            move = target.letter.get(name)
            state = move and machine.step(target, state, move, gauge, height)
            if move is None or state is None:
                return None
            height, balance = height + move.dy, balance - self.target_weight * move.dx
        if self._back:
            back_scan, returned = self._back.read(back_scan, written, gauge, height, not letters)
            owed, early = owed + names, early + returned
            shared = min(len(owed), len(early))
            if owed[:shared] != early[:shared]:
                return None
            owed, early = owed[shared:], early[shared:]
        return scan, state, height - rise, balance, back_scan, owed, early


class Preimages(Monitor):
    """Reads a target path, and follows every source path that could still map to it.

    Memory: ((run, how many source paths are in it: 1, or 2 for more), ...). A run is (source
    state or () once it has ended, scan, its height minus the height, balance, steps that it has
    written ahead of the path).
    """

    def __init__(self, claim: MapClaim, name: str, widest: int | None = None) -> None:
        """A search may drop source paths that are more than `widest` ahead; a proof may not."""
        super().__init__(claim, name, claim.target)
        self._forward, self._widest = Rewriter(claim.map, claim.source.family), widest

    def first_memory(self) -> Memory:
        return self._written_ahead(Counter([(START, FIRST_SCAN, 0, 0, ())]), machine.gauge_at(0), 0)

    def remember(self, memory: Memory, letter: Step, gauge: Gauge) -> Memory:
        runs: Counter[Memory] = Counter()
        for (state, scan, height, balance, ahead), count in memory:
            if ahead[:1] == (letter.name,):
                balance -= self.target_weight * letter.dx
                runs[state, scan, height - letter.dy, balance, ahead[1:]] += count
        return self._written_ahead(runs, gauge, letter.dy)

    def content(self, memory: Memory, gauge: Gauge) -> bool:
        found = dict(memory).get(((), FIRST_SCAN, 0, self.even_balance, ()), 0)
        return bool(found == 1 or (found == 0 and self.claim.kind == "injection"))

    def _written_ahead(self, runs: Counter[Memory], gauge: Gauge, offset: int) -> Memory:
        """Extends each source path until it has written something more, or has ended."""
        source = self.claim.source.family
        settled: Counter[Memory] = Counter()
        for _ in range(_MOST_RUNS):
            if not runs:
                return tuple((run, min(settled[run], 2)) for run in sorted(settled, key=repr))
            run, count = runs.popitem()
            state, scan, height, balance, ahead = run
            if ahead or not state:
                settled[run] += count
                continue
            written: Names = self._forward.read(scan, (), gauge, offset + height, ended=True)[1]
            settled[(), FIRST_SCAN, height, balance, written] += count
            for move in source.letters:
                after = machine.step(source, state, move, gauge, offset + height)
                moved = balance + self.source_weight * move.dx
                if after is not None and (self._widest is None or moved <= self._widest):
                    top = height + move.dy
                    later, written = self._forward.read(scan, (move.name,), gauge, offset + top)
                    runs[after, later, top, moved, written] += count
        raise OutOfReachError("too many source paths share the start of one image")


class Mirror(Monitor):
    """Reads a source path that ends at height 0. Its mirror image must be a target path.

    Memory: the target states from which the mirror image of the steps so far can be taken.
    """

    def __init__(self, claim: MapClaim, name: str) -> None:
        super().__init__(claim, name, claim.source)
        self._target = claim.target.family
        self._mirror = mirror_steps(claim.source.family, self._target) or {}
        if not self._mirror or claim.end != 0 or claim.source.length != claim.target.length:
            raise OutOfReachError("a reversal must keep the width and end at height 0")
        live = machine.live_nodes(self._target, self._target.zone)
        self._states = tuple(sorted({state for state, _ in live}, key=repr))

    def first_memory(self) -> Memory:
        return self._states

    def remember(self, memory: Memory, letter: Step, gauge: Gauge) -> Memory:
        move, target = self._mirror[letter], self._target
        return tuple(
            s for s in self._states if machine.step(target, s, move, gauge, letter.dy) in memory
        )

    def content(self, memory: Memory, gauge: Gauge) -> bool:
        return START in memory


def monitors_for(claim: MapClaim) -> list[Monitor]:
    if claim.map.reverse:
        back = MapClaim(claim.map, claim.target, claim.source, end=claim.end)
        both: list[Monitor] = [Mirror(claim, "source"), Mirror(back, "target")]
        return both if claim.kind == "bijection" else both[:1]
    if claim.inverse is not None:
        return [Image(claim, "source"), Image(claim.inverted(), "target")]
    both = [Image(claim, "source"), Preimages(claim, "target")]
    return both[:1] if claim.kind == "into" else both
