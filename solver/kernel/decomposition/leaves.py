"""The hull of the measures of a word and of its image, for a scanner or a reversal.

The word is followed letter by letter, with a hull for each state of all the machines together. A
vector is (1, measures of the word, measures of the image).
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import cache
from typing import NamedTuple, TypeVar

from solver.kernel.decomposition.hulls import Hull, Vector
from solver.kernel.decomposition.images import Mirrored, Run, Written
from solver.kernel.decomposition.languages import BLIND, Sort, covering, shifted
from solver.kernel.decomposition.letters import Steps, landing, reach_of
from solver.kernel.decomposition.rulers import RISE, Change, Entry, Exit
from solver.kernel.meter import Dial
from solver.model.errors import OutOfReachError
from solver.model.maps import Word
from solver.model.position import Zone

N = TypeVar("N", bound=Hashable)
Exits = tuple[Exit, Exit]
Hulls = dict[Exits, Hull]
_Linear = Callable[[Vector], Vector]
_MOST_STATES = 200_000


class _Ended(NamedTuple):
    exits: Exits
    rises: tuple[int | None, int | None]
    """Of the word and of the image, where their classes tell."""


def _spread(
    starts: list[tuple[N, Vector]],
    edges: Callable[[N], Iterator[tuple[N | _Ended, _Linear]]],
    at: int,
) -> Hulls:
    """The least hulls that hold the starts and are closed under the edges."""
    hulls: dict[N | _Ended, Hull] = defaultdict(Hull)
    known = cache(lambda node: list(edges(node)))
    queue: list[tuple[N | _Ended, Vector]] = list(starts)
    for node, vector in queue:
        if len(hulls) > _MOST_STATES:
            raise OutOfReachError(f"measuring a map took over {_MOST_STATES:,} states")
        if hulls[node].add(vector) and not isinstance(node, _Ended):
            queue += [(later, linear(vector)) for later, linear in known(node)]
    results: Hulls = defaultdict(Hull)
    for node, hull in hulls.items():
        if isinstance(node, _Ended):
            for place, rise in zip((1 + RISE, at + RISE), node.rises, strict=True):
                if rise is not None:
                    hull = hull.where_zero(lambda v: v[place] - rise * v[0])  # noqa: B023
            for vector in hull.basis:
                results[node.exits].add(vector)
    return dict(results)


def _onward(zone: Zone, counter: int, word: Word, steps: Steps) -> list[int]:
    """The classes that a counter can be in after a word."""
    later = counter
    for letter in word:
        later = landing(steps[letter], later)
    if any(steps[letter].lands is not None for letter in word):
        return [zone.fold(later)]
    return zone.after(counter, later - counter)


def _readings(
    entry: Entry, word: Word, steps: Steps, counter: int, ends: bool
) -> Iterator[tuple[Entry | None, tuple[Change, ...]]]:
    """Each run of a ruler over some letters. A jump leaves the counter at the true height."""
    if not word:
        if not (ends and entry.is_last):
            yield entry, ()
        elif (change := entry.ruler.finish(entry.dial, entry.base + counter)) is not None:
            yield None, (change,)
        return
    step = steps[word[0]]
    for dial, change in entry.ruler.read(entry.dial, word[0], steps, entry.base + counter):
        later = entry._replace(dial=dial, base=entry.base * (step.lands is None))
        for last, changes in _readings(later, word[1:], steps, landing(step, counter), ends):
            yield last, (change, *changes)


def exits_of(sort: Sort, steps: Steps, entry: Entry) -> set[Exit]:
    """Where the words of a sort can leave a ruler."""
    if entry.is_last:
        return {None}
    zone = covering(sort.zone, entry.ruler.zone_from(entry.base), entry.ruler.zone_from(0))
    queue: list[tuple[Hashable, int, Entry]] = [(0, 0, entry)]
    seen = set(queue)
    for state, counter, now in queue:
        for letter in sort.letters:
            if (after := sort.step(state, letter, counter)) is not None:
                readings = (later for later, _ in _readings(now, (letter,), steps, counter, False))
                landings = _onward(zone, counter, (letter,), steps)
                fresh = {
                    (after, at, later) for later in readings if later for at in landings
                } - seen
                seen |= fresh
                queue += fresh
    return {now.dial for state, counter, now in queue if sort.ways(state, counter)}


class _Place(NamedTuple):
    run: Run
    counter: int
    """The class of the image's height."""
    word: Entry
    image: Entry


def written_hulls(
    written: Written, reading: Steps, writing: Steps, word: Entry, image: Entry
) -> Hulls:
    at = 1 + word.ruler.size
    tests = [covering(e.ruler.zone_from(e.base), e.ruler.zone_from(0)) for e in (word, image)]
    span = written.scanner.most_written * reach_of(writing) * (image.ruler.meter.zone is not None)
    zone = covering(written.zone_for(tests[0]), tests[1].widened(span))

    def linear(own: tuple[Change, ...], others: tuple[Change, ...]) -> _Linear:
        def apply(vector: Vector) -> Vector:
            for change in own:
                vector = word.ruler.changed(vector, 1, change)
            for change in others:
                vector = image.ruler.changed(vector, at, change)
            return vector

        return apply

    def edges(place: _Place) -> Iterator[tuple[_Place | _Ended, _Linear]]:
        for letter, height, output, run in written.advances(place.run, place.counter):
            ends, read = letter is None, () if letter is None else (letter,)
            for first, own in _readings(place.word, read, reading, height, ends):
                for second, others in _readings(place.image, output, writing, place.counter, ends):
                    if first and second and not ends:
                        for counter in _onward(zone, place.counter, output, writing):
                            yield _Place(run, counter, first, second), linear(own, others)
                        continue
                    exact = not zone.side(place.counter) and word.ruler.measures_rises
                    rise = place.counter + sum(writing[name].dy for name in output)
                    exits = first and first.dial, second and second.dial
                    yield (
                        _Ended(exits, (height, rise) if exact else (None, None)),
                        linear(own, others),
                    )

    origin = (1,) + (0,) * (word.ruler.size + image.ruler.size)
    return _spread([(_Place(written.first, 0, word, image), origin)], edges, at)


class _Facing(NamedTuple):
    """A point of a word, which is also one of its mirror image."""

    state: Hashable
    counter: int
    dial: Dial
    image_dial: Dial
    """The image's ruler is run backwards, from the exit."""
    image_exit: Exit


def mirrored_hulls(
    sort: Sort, mirrored: Mirrored, reading: Steps, writing: Steps, word: Entry, image: Entry
) -> Hulls:
    at, last, ruler = 1 + word.ruler.size, sort.rise or 0, image.ruler
    tests = shifted(ruler.zone_from(image.base), last).widened(reach_of(reading))
    zone = covering(sort.zone, word.ruler.zone_from(word.base), tests)
    dials = _all_dials(image, list(mirrored.images.values()), writing)

    def linear(own: tuple[Change, ...], other: Change | None) -> _Linear:
        def apply(vector: Vector) -> Vector:
            for change in own:
                vector = word.ruler.changed(vector, 1, change)
            if other is None:
                return vector
            # Until the end, the place of the image's rise holds the height of the present point.
            vector = ruler.changed(
                vector, at, Change((0,) * len(other.counts), other.dx, -other.dy)
            )
            return ruler.changed(vector, at, Change(other.counts))

        return apply

    def finishing(own: tuple[Change, ...]) -> _Linear:
        def apply(vector: Vector) -> Vector:
            vector = linear(own, None)(vector)
            return *vector[: at + RISE], -vector[1 + RISE], *vector[at + RISE + 1 :]

        return apply

    def edges(point: _Facing) -> Iterator[tuple[_Facing | _Ended, _Linear]]:
        state, counter, dial, image_dial, image_exit = point
        now = word._replace(dial=dial)
        if sort.ways(state, counter) and image_dial == image.dial:
            for first, own in _readings(now, (), reading, counter, True):
                rises = (last, None) if ruler.measures_rises else (None, None)
                yield _Ended((first and first.dial, image_exit), rises), finishing(own)
        for letter, mirror in mirrored.images.items():
            if (after := sort.step(state, letter, counter)) is None:
                continue
            height = image.base + counter + reading[letter].dy - last
            arrivals = [
                (d, c)
                for d in dials
                for to, c in ruler.read(d, mirror, writing, height)
                if to == image_dial
            ]
            for later, own in _readings(now, (letter,), reading, counter, False):
                for earlier, change in arrivals if later else ():
                    for landed in zone.after(counter, reading[letter].dy):
                        onward = _Facing(after, landed, (later or now).dial, earlier, image_exit)
                        yield onward, linear(own, change)

    origin = (1,) + (0,) * (word.ruler.size + ruler.size)
    origin = ruler.changed(
        origin, at, Change((0,) * len(ruler.meter.statistics), 0, -last * ruler.measures_rises)
    )
    starts = []
    for dial in dials:
        if not image.is_last:
            starts.append((_Facing(0, 0, word.dial, dial, dial), origin))
        elif (change := ruler.finish(dial, image.base - last)) is not None:
            starts.append((_Facing(0, 0, word.dial, dial, None), ruler.changed(origin, at, change)))
    return _spread(starts, edges, at)


def _all_dials(entry: Entry, letters: list[str], steps: Steps) -> list[Dial]:
    """Every state that a ruler might get to, at whatever heights."""
    dials, heights = [entry.dial], (entry.ruler.meter.zone or BLIND).classes()
    for dial in dials:
        found = (
            d for x in letters for h in heights for d, _ in entry.ruler.read(dial, x, steps, h)
        )
        dials += [later for later in dict.fromkeys(found) if later not in dials]
    return dials
