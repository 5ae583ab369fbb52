"""Finite machines that read one path and say whether a map claim fails on it.

A claim holds exactly when no monitor from `monitors_for` finds a fault on any path.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable
from typing import Any, Generic, NamedTuple, TypeVar

from solver.kernel import machine
from solver.kernel.evidence import decode
from solver.kernel.machine import START, Gauge, State
from solver.kernel.rewriter import FIRST_SCAN, Rewriter, Scan
from solver.model.claim import MapClaim
from solver.model.errors import OutOfReachError
from solver.model.family import Step
from solver.model.maps import Word, mirror_steps
from solver.model.position import Clock, Position
from solver.model.sequence import Side

M = TypeVar("M", bound=Hashable)
_MOST_RUNS = 20_000


class Watch(NamedTuple, Generic[M]):
    """A monitor's state. Certificates list this and the tuples in it field by field."""

    state: State
    """Of the family whose path is read."""
    width: int
    """The class of the width so far."""
    memory: M


class Monitor(ABC, Generic[M]):
    def __init__(self, claim: MapClaim, name: str, side: Side) -> None:
        self.claim, self.name, self.side = claim, name, side
        self._widths = Position(side.length.constant, side.length.slope)
        self._clock = Clock.of([self._widths])
        source, target = claim.source.length, claim.target.length
        # Both widths belong to one n exactly when the balance comes to this:
        self.even_balance = target.slope * source.constant - source.slope * target.constant
        self.source_weight, self.target_weight = target.slope, source.slope

    def start(self) -> Watch[M]:
        return Watch(START, 0, self.first_memory())

    def step(self, watch: Watch[M], letter: Step, gauge: Gauge) -> Watch[M] | None:
        """None if the path leaves the family."""
        after = machine.step(self.side.family, watch.state, letter, gauge)
        if after is None:
            return None
        width = self._clock.fold(watch.width + letter.dx)
        return Watch(after, width, self.remember(watch.memory, letter, gauge))

    def faulty(self, watch: Watch[M], gauge: Gauge) -> bool:
        """Whether the claim fails on the path that ends here."""
        end = self.claim.end
        counted = self._widths.holds(watch.width) and (end is None or gauge(Position(end), 0))
        return counted and not self.content(watch.memory, gauge)

    def read(self, listed: object) -> Watch[M]:
        """A state as a certificate lists it."""
        state, width, memory = decode(listed, tuple[State, int, Any])
        return Watch(state, width, self.read_memory(memory))

    @abstractmethod
    def read_memory(self, listed: object) -> M: ...

    @abstractmethod
    def first_memory(self) -> M: ...

    @abstractmethod
    def remember(self, memory: M, letter: Step, gauge: Gauge) -> M: ...

    @abstractmethod
    def content(self, memory: M, gauge: Gauge) -> bool: ...


class Writing(NamedTuple):
    """How far the image of a path has got."""

    scan: Scan = FIRST_SCAN
    target: State = START
    gap: int = 0
    """The image's height minus the path's."""
    balance: int = 0
    """The path's width minus the image's, each times its weight."""
    back_scan: Scan = FIRST_SCAN
    owed: Word = ()
    """Steps of the path that the inverse has yet to give back."""
    early: Word = ()
    """Steps that the inverse has given before the path took them."""


class Image(Monitor[Writing | None]):
    """Reads a source path. Its image must be a target path with the right end, and a stated
    inverse must give the path back. The memory is None once all is lost."""

    def __init__(self, claim: MapClaim, name: str) -> None:
        super().__init__(claim, name, claim.source)
        self._forward = Rewriter(claim.map, claim.forward.reading.step)
        self._back = claim.inverse and Rewriter(claim.inverse, claim.backward.reading.step)

    def read_memory(self, listed: object) -> Writing | None:
        return None if listed is None else decode(listed, Writing)

    def first_memory(self) -> Writing:
        return Writing()

    def remember(self, memory: Writing | None, letter: Step, gauge: Gauge) -> Writing | None:
        return memory and self._advance(memory, (letter,), gauge)

    def content(self, memory: Writing | None, gauge: Gauge) -> bool:
        final = memory and self._advance(memory, (), gauge)
        if final is None or final.owed or final.early:
            return False
        return final.gap == 0 and final.balance == self.even_balance

    def _advance(self, memory: Writing, letters: tuple[Step, ...], gauge: Gauge) -> Writing | None:
        """No letters means that the path ends."""
        scan, state, gap, balance, back_scan, owed, early = memory
        target, names = self.claim.target.family, tuple(letter.name for letter in letters)
        rise = sum(letter.dy for letter in letters)
        balance += self.source_weight * sum(letter.dx for letter in letters)
        scan, written = self._forward.read(scan, names, gauge, rise, ended=not letters)
        for name in written:
            move = target.letter.get(name)
            after = move and machine.step(target, state, move, gauge, gap)
            if move is None or after is None:
                return None
            state, gap, balance = after, gap + move.dy, balance - self.target_weight * move.dx
        if self._back:
            back_scan, returned = self._back.read(back_scan, written, gauge, gap, not letters)
            owed, early = owed + names, early + returned
            shared = min(len(owed), len(early))
            if owed[:shared] != early[:shared]:
                return None
            owed, early = owed[shared:], early[shared:]
        return Writing(scan, state, gap - rise, balance, back_scan, owed, early)


class Run(NamedTuple):
    """Source paths whose images start with the path that has been read."""

    source: State | tuple[()] = START
    """Empty once they have ended."""
    scan: Scan = FIRST_SCAN
    gap: int = 0
    """Their height minus the path's."""
    balance: int = 0
    ahead: Word = ()
    """What they have written beyond the path."""

    @property
    def order(self) -> str:
        """Certificates list runs in this order."""
        return repr((self.source, tuple(self.scan), self.gap, self.balance, self.ahead))


Runs = tuple[tuple[Run, int], ...]
"""Each with the number of source paths in it: 1, or 2 for more."""


class Preimages(Monitor[Runs]):
    """Reads a target path, and follows every source path that could still map to it."""

    def __init__(self, claim: MapClaim, name: str, widest: int | None = None) -> None:
        """A search may drop source paths that are more than `widest` ahead; a proof may not."""
        super().__init__(claim, name, claim.target)
        self._forward, self._widest = Rewriter(claim.map, claim.forward.reading.step), widest

    def read_memory(self, listed: object) -> Runs:
        runs = decode(listed, list[tuple[tuple[Any, Scan, int, int, Word], int]])
        return tuple(
            (Run(() if source == () else decode(source, State), scan, gap, balance, ahead), n)
            for (source, scan, gap, balance, ahead), n in runs
        )

    def first_memory(self) -> Runs:
        return self._written_ahead(Counter([Run()]), machine.gauge_at(0), 0)

    def remember(self, memory: Runs, letter: Step, gauge: Gauge) -> Runs:
        runs: Counter[Run] = Counter()
        for (source, scan, gap, balance, ahead), paths in memory:
            if ahead[:1] == (letter.name,):
                balance -= self.target_weight * letter.dx
                runs[Run(source, scan, gap - letter.dy, balance, ahead[1:])] += paths
        return self._written_ahead(runs, gauge, letter.dy)

    def content(self, memory: Runs, gauge: Gauge) -> bool:
        found = dict(memory).get(Run((), balance=self.even_balance), 0)
        return found == 1 or (found == 0 and self.claim.kind == "injection")

    def _written_ahead(self, runs: Counter[Run], gauge: Gauge, offset: int) -> Runs:
        """Extends each source path until it has written something more, or has ended."""
        family = self.claim.source.family
        settled: Counter[Run] = Counter()
        for _ in range(_MOST_RUNS):
            if not runs:
                ordered = sorted(settled, key=lambda run: run.order)
                return tuple((run, min(settled[run], 2)) for run in ordered)
            run, paths = runs.popitem()
            source, scan, gap, balance, ahead = run
            if ahead or not source:
                settled[run] += paths
                continue
            _, written = self._forward.read(scan, (), gauge, offset + gap, ended=True)
            settled[Run((), FIRST_SCAN, gap, balance, written)] += paths
            for move in family.letters:
                after = machine.step(family, source, move, gauge, offset + gap)
                moved = balance + self.source_weight * move.dx
                if after is not None and (self._widest is None or moved <= self._widest):
                    top = gap + move.dy
                    later, written = self._forward.read(scan, (move.name,), gauge, offset + top)
                    runs[Run(after, later, top, moved, written)] += paths
        raise OutOfReachError("too many source paths share the start of one image")


States = tuple[State, ...]


class Mirror(Monitor[States]):
    """Reads a source path that ends at height 0. Its mirror image must be a target path.

    It remembers the target states from which the mirror image of the steps so far can be taken.
    """

    def __init__(self, claim: MapClaim, name: str) -> None:
        super().__init__(claim, name, claim.source)
        self._target = claim.target.family
        self._mirror = mirror_steps(claim.source.family, self._target) or {}
        if not self._mirror or claim.end != 0 or claim.source.length != claim.target.length:
            raise OutOfReachError("a reversal must keep the width and end at height 0")
        live = machine.live_nodes(self._target, self._target.zone)
        self._states = tuple(sorted({state for state, _ in live}, key=repr))

    def read_memory(self, listed: object) -> States:
        return decode(listed, States)

    def first_memory(self) -> States:
        return self._states

    def remember(self, memory: States, letter: Step, gauge: Gauge) -> States:
        move, target = self._mirror[letter], self._target
        return tuple(
            s for s in self._states if machine.step(target, s, move, gauge, letter.dy) in memory
        )

    def content(self, memory: States, gauge: Gauge) -> bool:
        return START in memory


def monitors_for(claim: MapClaim) -> list[Monitor[Any]]:
    if not claim.is_local:
        raise OutOfReachError("an invariant covers only rules between basic families")
    if claim.map.reverse:
        back = MapClaim(claim.map, claim.target, claim.source, end=claim.end)
        both: list[Monitor[Any]] = [Mirror(claim, "source"), Mirror(back, "target")]
        return both if claim.kind == "bijection" else both[:1]
    if claim.inverse is not None:
        return [Image(claim, "source"), Image(claim.inverted(), "target")]
    both = [Image(claim, "source"), Preimages(claim, "target")]
    return both[:1] if claim.kind == "into" else both
