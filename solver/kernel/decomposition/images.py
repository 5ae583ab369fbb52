"""The image of a sort under a scanner or a reversal, as a language that counts preimages."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from functools import cache
from typing import NamedTuple

from solver.kernel.decomposition.evidence import Drift
from solver.kernel.decomposition.languages import BLIND, Language, Sort, covering, extent, shifted
from solver.kernel.decomposition.letters import Steps, landing, reach_of
from solver.kernel.decomposition.scanners import Scanner
from solver.kernel.evidence import require
from solver.model.errors import OutOfReachError
from solver.model.maps import Word
from solver.model.position import Zone

_MOST_RUNS = 5_000


class Run(NamedTuple):
    """A prefix of a word of the sort, while the image is all that the scanner wrote for it."""

    state: int | None
    """None once the word has ended."""
    scan: Hashable
    gap: int
    """path_weight * its height - image_weight * the image's."""


class Advance(NamedTuple):
    letter: str | None
    """None if the word ends."""
    height: int
    """The word's, before the letter."""
    written: Word
    run: Run


_Runs = frozenset[tuple[tuple[Run, Word], int]]
"""Each with what it has written beyond the letters read, and its number of words: 1 or 2."""


class Written(Language):
    """Reads an image, and follows every word that could map to it.

    The two heights are tied by an affine relation up to a bounded gap, so the image's height and
    the gap give the word's, and one counter serves for both.
    """

    def __init__(self, sort: Sort, scanner: Scanner, reading: Steps, writing: Steps, drift: Drift):
        require(drift.path_weight >= 1 and drift.spread >= 0, "a drift is malformed")
        self._sort, self.scanner, self._drift = sort, scanner, drift
        self._reading, self._writing = reading, writing
        self.first = Run(0, scanner.first, 0)
        self.start = frozenset([((self.first, ()), 1)])
        self._extended = cache(self._extend)
        super().__init__(self.zone_for(BLIND))

    def zone_for(self, tests: Zone) -> Zone:
        """Classes of the image's height that settle the sort, the scanner, and these tests on the
        word's height, whatever the gap."""
        zone = covering(self._sort.zone, self.scanner.zone.widened(reach_of(self._reading)), tests)
        drift = self._drift
        if not drift.image_weight:
            return BLIND
        far = (drift.path_weight * extent(zone) + drift.spread) // abs(drift.image_weight) + 1
        return Zone(-far, far, zone.period * drift.path_weight)

    def advances(self, run: Run, counter: int) -> Iterator[Advance]:
        """How a word can go on when its image has this height."""
        path_weight, image_weight = self._drift.path_weight, self._drift.image_weight
        height, rest = divmod(run.gap + image_weight * counter, path_weight)
        if rest or run.state is None:
            return
        if self._sort.ways(run.state, height):
            written = self.scanner.read(run.scan, None, height)[1]
            yield Advance(None, height, written, Run(None, None, 0))
        for letter in self._sort.letters:
            if isinstance(state := self._sort.step(run.state, letter, height), int):
                step, later = self._reading[letter], counter
                scan, written = self.scanner.read(run.scan, letter, landing(step, height))
                for name in written:
                    later = landing(self._writing[name], later)
                jumps = any(self._writing[name].lands is not None for name in written)
                gap = path_weight * landing(step, height) - image_weight * later
                if jumps != (step.lands is not None) or abs(gap) > self._drift.spread:
                    raise OutOfReachError(
                        "the image's height is not an affine function of the path's"
                    )
                yield Advance(letter, height, written, Run(state, scan, gap))

    def _extend(self, runs: _Runs, counter: int) -> Counter[tuple[Run, Word]]:
        """Follows each word until it has written something more, or has ended."""
        pending: Counter[tuple[Run, Word]] = Counter(dict(runs))
        settled: Counter[tuple[Run, Word]] = Counter()
        for _ in range(_MOST_RUNS):
            if not pending:
                return settled
            (run, ahead), words = pending.popitem()
            if ahead or run.state is None:
                settled[run, ahead] += words
            else:
                for advance in self.advances(run, counter):
                    pending[advance.run, advance.written] += words
        raise OutOfReachError("too many paths share the start of one image")

    def _step(self, state: _Runs, letter: str, counter: int) -> _Runs | None:
        extended = self._extended(state, counter).items()
        kept = [
            ((run, ahead[1:]), min(n, 2)) for (run, ahead), n in extended if ahead[:1] == (letter,)
        ]
        return frozenset(kept) or None

    def _ways(self, state: _Runs, counter: int) -> int:
        return min(self._extended(state, counter)[Run(None, None, 0), ()], 2)


class Mirrored(Language):
    """Reads the mirror image of a word of a sort, and so the word from its end.

    Its state is the set of the sort's states from which what has been read leads to an end.
    """

    def __init__(
        self, sort: Sort, mirror: Callable[[str], str | None], reading: Steps, writing: Steps
    ) -> None:
        if sort.rise is None:
            raise OutOfReachError("the paths that are reversed do not all end at one height")
        self._sort, self._reading, self._last = sort, reading, sort.rise
        self.images: dict[str, str] = {}
        """The mirror image of each letter."""
        for letter in sort.letters:
            image = mirror(letter)
            if " " in letter or image not in writing or image in self.images.values():
                raise OutOfReachError(f"{letter.split()[0]} has no mirror image of its own")
            if (writing[image].dy, writing[image].lands) != (-reading[letter].dy, None):
                raise OutOfReachError(f"{image} is the mirror image of {letter} on one side only")
            self.images[letter] = image
        self._originals = {image: letter for letter, image in self.images.items()}
        self.start = frozenset(state for state in sort.states if sort.ways(state, self._last))
        super().__init__(
            shifted(sort.zone, -self._last).widened(reach_of(reading) + abs(self._last))
        )

    def _step(self, state: frozenset[int], letter: str, counter: int) -> frozenset[int] | None:
        if letter not in self._originals:
            return None
        sort, original = self._sort, self._originals[letter]
        height = counter + self._last - self._reading[original].dy
        return frozenset(s for s in sort.states if sort.step(s, original, height) in state) or None

    def _ways(self, state: frozenset[int], counter: int) -> int:
        return int(counter == -self._last and 0 in state)
