"""Checks that a map keeps the size and the end height, and carries the stated statistics.

Each of these is an affine equation between the measures of a path and those of its image. For each
lemma, and each way in which its word and its image can stand in longer ones, we find a hull that
holds all such pairs of measures. Measures add up over the items of a production, so the least
hulls that are closed under the productions hold every pair, by induction on the derivation. This
is Karr's analysis. The states of the rulers play the part of helper statistics.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from solver.kernel.decomposition.evidence import Helper, Production, Use
from solver.kernel.decomposition.hulls import Hull, Vector
from solver.kernel.decomposition.images import Written
from solver.kernel.decomposition.leaves import Hulls, exits_of, mirrored_hulls, written_hulls
from solver.kernel.decomposition.letters import landing
from solver.kernel.decomposition.proof import Proof
from solver.kernel.decomposition.rulers import RISE, VALUES, WIDTH, Change, Entry, Exit, Ruler
from solver.kernel.evidence import require
from solver.model.errors import OutOfReachError
from solver.model.map_claim import Carry
from solver.model.pattern import (
    FIRST_POINT,
    LAST_POINT,
    NOTHING,
    Chain,
    Check,
    Either,
    Letter,
    Loop,
    Pattern,
)
from solver.model.position import Condition, Position
from solver.model.statistic import Statistic

_MOST_FRAMES = 20_000


def check_measures(proof: Proof, helpers: Sequence[Helper]) -> None:
    claim, plain = proof.claim, Ruler((), proof)
    (source, before), (target, after) = claim.source, claim.target
    require(not claim.keeps_any_end or plain.measures_rises, "a jump hides the end height")
    for one, width, rise, image_width, image_rise in _Measures(
        proof, plain, plain, plain
    ).of_claim():
        sizes = width - before.constant * one, image_width - after.constant * one
        same_n = after.slope * sizes[0] == before.slope * sizes[1]
        require(same_n, "the image is not shown to have the right width")
        same_end = source.start * one + rise == target.start * one + image_rise
        require(same_end or not claim.keeps_any_end, "the end height is not shown to be kept")
    for carry in claim.carries:
        check_carry(proof, carry, helpers)


def _statistic_of(helper: Helper) -> Statistic:
    word = Chain(tuple(map(Letter, helper.letters)))
    before, after = {
        "first run": (Chain((FIRST_POINT, Either((NOTHING, Loop(word))))), NOTHING),
        "last run": (NOTHING, Chain((Either((NOTHING, Loop(word))), LAST_POINT))),
        "returns": (NOTHING, Chain((Check(Condition(height=Position(0))),))),
        "occurrences": (NOTHING, NOTHING),
    }[helper.counts]
    return Statistic(helper.counts, (Pattern(helper.counts, before, word, after),))


def check_carry(proof: Proof, carry: Carry, helpers: Sequence[Helper]) -> None:
    claim, length = proof.claim, proof.claim.source.length
    right = tuple(statistic for _, statistic in carry.terms)
    first = Ruler((carry.statistic,), proof, max(length.at(claim.start), 0))
    second = Ruler(right, proof)
    both = Ruler(
        tuple(dict.fromkeys((carry.statistic, *right, *map(_statistic_of, helpers)))), proof
    )
    at = 1 + first.size
    for vector in _Measures(proof, first, second, both).of_claim():
        vector = first.lifted(vector, 1, claim.source.family.start)
        vector = second.lifted(vector, at, claim.target.family.start)
        values = zip(carry.terms, vector[at + VALUES :: 2], strict=True)
        rest = vector[1 + VALUES] - carry.constant * vector[0] - sum(k * v for (k, _), v in values)
        scaled_n = vector[1 + WIDTH] - length.constant * vector[0]
        complaint = f"{carry.statistic.name} is not shown to be {carry.right_side} on the image"
        require(length.slope * rest == carry.per_n * scaled_n, complaint)


class _Frame(NamedTuple):
    entry: Entry
    exit: Exit


class _Threading(NamedTuple):
    """One run of a ruler over the items of one side of a production."""

    frames: dict[int, _Frame]
    """By their places, for the items that are not letters."""
    offsets: dict[int, int]
    """How far above the first point each of those starts, if that matters."""
    letters: Vector
    """The measures of the letters."""


class _Measures:
    def __init__(self, proof: Proof, source: Ruler, target: Ruler, between: Ruler) -> None:
        """`between` measures the words that one map hands to another."""
        self._proof, self._rulers = proof, (source, target, between)
        self._hulls: dict[tuple[int, _Frame, _Frame], Hull] = {}
        self._leaf, self._exits = cache(self._leaf_hulls), cache(self._find_exits)
        self._threadings = cache(lambda *arguments: list(self._threaded(*arguments)))

    def of_claim(self) -> list[Vector]:
        starts = self._proof.claim.source.family.start, self._proof.claim.target.family.start
        word, image = (_whole(ruler, at) for ruler, at in zip(self._rulers, starts, strict=False))
        self._relation(0, word, image)
        grown = True
        while grown:
            known, grown = list(self._hulls), False
            for key in reversed(known):
                for production in self._proof.lemmas[key[0]].productions:
                    for vector in self._produced(production, *key):
                        grown |= self._hulls[key].add(vector)
            grown |= len(self._hulls) > len(known)
        return self._relation(0, word, image).basis

    def _relation(self, number: int, word: _Frame, image: _Frame) -> Hull:
        if self._proof.images[number] is not None:
            return self._leaf(number, word.entry, image.entry).get((word.exit, image.exit), Hull())
        if len(self._hulls) > _MOST_FRAMES:
            raise OutOfReachError(f"the statistics need over {_MOST_FRAMES:,} helpers")
        return self._hulls.setdefault((number, word, image), Hull())

    def _leaf_hulls(self, number: int, word: Entry, image: Entry) -> Hulls:
        proof, lemma, made = self._proof, self._proof.lemmas[number], self._proof.images[number]
        steps = proof.letters.reading, proof.letters.steps(lemma.final)
        if isinstance(made, Written):
            return written_hulls(made, *steps, word, image)
        return mirrored_hulls(proof.sorts[lemma.domain], made, *steps, word, image) if made else {}

    def _find_exits(self, item: int | Use, final: bool, entry: Entry) -> list[Exit]:
        found = exits_of(self._proof.sort_of(item), self._proof.letters.steps(final), entry)
        return sorted(found, key=repr)

    def _produced(
        self, production: Production, number: int, word: _Frame, image: _Frame
    ) -> Iterator[Vector]:
        final = self._proof.lemmas[number].final
        for left in self._threadings(production.left, False, word):
            letters = Hull([left.letters + (0,) * image.entry.ruler.size])
            parts = self._filled(production.right, final, image, word.entry.ruler, left)
            yield from letters.plus(parts).basis

    def _filled(
        self, items: Sequence[str | Use], final: bool, frame: _Frame, ruler: Ruler, left: _Threading
    ) -> Hull:
        """Pairs the measures of the parts in these items, added up, with those of their word."""
        result, own, at = Hull(), frame.entry.ruler, 1 + ruler.size
        for run in self._threadings(items, final, frame):
            hull = Hull([(1, *(0,) * ruler.size, *run.letters[1:])])
            for place, use in enumerate(items):
                if isinstance(use, Use) and hull.basis:
                    used = self._used(use, run.frames[place], ruler, left)
                    hull = hull.plus(used.mapped(_lifting(own, at, run.offsets[place])))
            for vector in hull.basis:
                result.add(vector)
        return result

    def _used(self, use: Use, image: _Frame, ruler: Ruler, left: _Threading) -> Hull:
        if use.part is not None:
            hull = self._relation(use.lemma, left.frames[use.part], image)
            return hull.mapped(_lifting(ruler, 1, left.offsets[use.part]))
        between, at = self._rulers[2], 1 + ruler.size
        middle, size = _whole(between, 0), between.size
        given = self._filled(use.argument, False, middle, ruler, left)
        hull = given.beside(self._relation(use.lemma, middle, image))
        for place in range(at, at + size):
            hull = hull.where_zero(lambda v: v[place] - v[place + size])  # noqa: B023
        return hull.mapped(lambda v: v[:at] + v[at + 2 * size :])

    def _threaded(
        self, items: Sequence[str | int | Use], final: bool, frame: _Frame
    ) -> Iterator[_Threading]:
        ruler, is_last, steps = (
            frame.entry.ruler,
            frame.entry.is_last,
            self._proof.letters.steps(final),
        )

        def known(value: int | None, needed: object) -> int:
            if value is None and needed:
                raise OutOfReachError("a statistic reads heights after a part of no fixed rise")
            return value or 0

        def counted(run: _Threading, change: Change, offset: int | None) -> _Threading:
            """The letters' own rise is set aside while the true offset is used."""
            rise, none = run.letters[1 + RISE], (0,) * len(change.counts)
            up = known(offset, ruler.weighs_heights and any(change.counts)) - rise
            letters = ruler.changed(run.letters, 1, Change(none, 0, up))
            letters = ruler.changed(letters, 1, Change(change.counts, change.dx, change.dy - up))
            return run._replace(letters=letters)

        def rest(
            at: int, dial: Exit, height: int | None, offset: int | None, run: _Threading
        ) -> Iterator[_Threading]:
            if dial is None or (at == len(items) and not is_last):
                yield from [run] * (dial == frame.exit)
                return
            here = known(height, ruler.meter.zone)
            if at == len(items):
                if (change := ruler.finish(dial, here)) is not None:
                    yield counted(run, change, offset)
            elif isinstance(item := items[at], str):
                step = steps[item]
                higher = None if offset is None else offset + step.dy
                for after, change in ruler.read(dial, item, steps, here):
                    later = counted(run, change, offset)
                    yield from rest(at + 1, after, landing(step, here), higher, later)
            else:
                sort = self._proof.sort_of(item)
                ends = is_last and at + 1 == len(items)
                entry = Entry(ruler, dial, ruler.base_for(sort, here), ends)
                offsets = run.offsets | {at: known(offset, ruler.weighs_heights)}
                top = None if sort.rise is None else here + sort.rise
                higher = None if sort.rise is None or offset is None else offset + sort.rise
                for leaving in self._exits(item, final, entry):
                    later = _Threading(
                        run.frames | {at: _Frame(entry, leaving)}, offsets, run.letters
                    )
                    yield from rest(at + 1, leaving, top, higher, later)

        empty = _Threading({}, {}, (1,) + (0,) * ruler.size)
        return rest(0, frame.entry.dial, frame.entry.base, 0, empty)


def _whole(ruler: Ruler, start: int) -> _Frame:
    return _Frame(Entry(ruler, ruler.meter.start, start, True), None)


def _lifting(ruler: Ruler, at: int, by: int) -> Callable[[Vector], Vector]:
    return lambda vector: ruler.lifted(vector, at, by)
