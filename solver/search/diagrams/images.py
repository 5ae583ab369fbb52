"""The image of a weighted set of words under a map, and the way back from one word of it.

A case cuts a set into products of smaller sets, and the image of a product is a product of images.
Equal sets are one node, so each image is worked out once. A word weighs as much as all the words
that map to it. One that a map fails on has the image FAULT, which no family accepts.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from solver.kernel.machine import gauge_at
from solver.kernel.rewriter import FIRST_SCAN, Rewriter, Scan
from solver.model.applying import Applier, UndefinedError
from solver.model.family import Step, Walk
from solver.model.maps import Call, Case, Map, Template, Word, names_in
from solver.search.diagrams.cutting import Cutter, Piece
from solver.search.diagrams.store import EMPTY_WORD, NONE, Store, Words, scaled

FAULT = "no image"
_PATIENCE, _DEEPEST = 12, 250
_Key = tuple[str, int, int]
"""(map, node, first height)"""
_Bound = dict[str, Word]


class _Cut(NamedTuple):
    """How a set was taken apart."""

    pieces: list[tuple[Case, Piece]]
    singles: list[tuple[Word, Word]]
    """Words that were mapped one by one, with their images."""


class _Rewriting(NamedTuple):
    """A point within a set of words that rules are reading."""

    node: int
    scan: Scan
    waiting: Walk
    height: int


class Images:
    def __init__(self, store: Store, applier: Applier, barred: tuple[str, Case] | None = None):
        """A `barred` case fails on every word, which shows the words that lead to it."""
        self._store, self._applier, self._barred = store, applier, barred
        self._images: dict[_Key, Words] = {}
        self._cuts: dict[_Key, _Cut] = {}
        self._open: set[_Key] = set()
        self._rewritten: dict[tuple[str, _Rewriting], Words] = {}
        maps = applier.maps.values()
        self._rewriters = {m.name: Rewriter(m, applier.reading.step) for m in maps}
        self._cutters = {
            m.name: [Cutter(store, applier.reading, case.pattern, m.kinds) for case in m.cases]
            for m in maps
        }
        self.used: dict[tuple[str, Case], None] = {}
        """The cases that have applied to some word, in the order in which they first did."""

    def of(self, words: Words) -> Words:
        return self._image(self._applier.root, words, self._applier.source.start)

    def sources(self, words: Words, image: Word) -> Iterator[Word]:
        """The words that `of` took to this one."""
        return self._sources(self._applier.root, words[1], self._applier.source.start, image)

    def _image(self, one: Map, words: Words, start: int) -> Words:
        key = one.name, words[1], start
        if not words[0]:
            return NONE
        if key not in self._images:
            cut = _Cut([], [])
            if one.reverse:
                image = self._store.reversed(words[1], self._mirrored)
            elif not one.cases:
                image = self._by_rules(one, _Rewriting(words[1], FIRST_SCAN, (), start))
            elif key in self._open or self._is_too_deep(one, words[1], start):
                image = self._one_by_one(one, (1, words[1]), start, cut)
            else:
                self._open.add(key)
                try:
                    image = self._by_cases(one, words[1], start * bool(one.compose), cut)
                finally:
                    self._open.remove(key)
            # If the set has led back to itself, the inner answer is the one to keep.
            self._cuts.setdefault(key, cut)
            self._images.setdefault(key, image)
        return scaled(self._images[key], words[0])

    def _is_too_deep(self, one: Map, node: int, start: int) -> bool:
        """Now and then one word is followed to the end, in case the recursion has none."""
        depth = len(self._open)
        if depth % _PATIENCE == _PATIENCE - 1:
            try:
                self._applier.apply(one, next(self._store.each(node)), start)
            except UndefinedError:
                return True
        return depth > _DEEPEST

    def _mirrored(self, letter: str) -> str:
        return self._applier.mirror(letter) or FAULT

    def _by_cases(self, one: Map, node: int, start: int, cut: _Cut) -> Words:
        store, images, rest = self._store, [], (1, node)
        for case, cutter in zip(one.cases, self._cutters[one.name], strict=True):
            rest, once, often = cutter.sort(rest)
            given = [name for name in names_in(case.output) if name in one.kinds]
            if once[0] or often[0]:
                self.used[one.name, case] = None
            if (one.name, case) == self._barred and (once[0] or often[0]):
                rest = once if once[0] else often
                break
            if len(set(given)) < len(given):
                once, often = NONE, store.add(once, often)
            images.append(self._one_by_one(one, often, start, cut))
            for piece in cutter.pieces(once):
                cut.pieces.append((case, piece))
                parts, factor = _parts(one, case, piece), piece.factor
                for dropped in set(parts) - set(given):
                    factor *= store.total(parts[dropped])
                images.append(scaled(self._filled(case.output, parts, start), factor))
        if rest[0]:
            cut.singles.append((next(store.each(rest[1])), (FAULT,)))
            images.append(store.prefixed((FAULT,), EMPTY_WORD))
        return store.sum(images)

    def _one_by_one(self, one: Map, words: Words, start: int, cut: _Cut) -> Words:
        """After one word that has no image, the others no longer matter."""
        store, total = self._store, NONE
        for word in store.each(words[1]):
            store.spend(10 * len(word))
            try:
                image = self._applier.apply(one, word, start).image
            except UndefinedError:
                image = (FAULT,)
            cut.singles.append((word, image))
            total = store.add(total, store.prefixed(image, (store.weight(words, word), 1)))
            if image == (FAULT,):
                break
        return total

    def _filled(self, template: Template, parts: dict[str, int], start: int) -> Words:
        words = EMPTY_WORD
        for item in reversed(template):
            words = self._store.concatenate(self._item(item, parts, start), words)
        return words

    def _item(self, item: str | Call, parts: dict[str, int], start: int) -> Words:
        if isinstance(item, Call):
            argument = self._filled(item.argument, parts, start)
            return self._image(self._applier.maps[item.map], argument, start)
        return (1, parts[item]) if item in parts else self._store.prefixed((item,), EMPTY_WORD)

    def _rewrites(
        self, one: Map, at: _Rewriting
    ) -> Iterator[tuple[Step | None, int, Word, _Rewriting | None]]:
        """Each next step, or none: its weight, what is written, and the point after it."""
        rewriter, (final, edges) = self._rewriters[one.name], self._store.nodes[at.node]
        by_height = any(rule.where.height for rule in one.rules)
        if final:
            gauge = gauge_at(at.height)
            yield None, 1, rewriter.rewrite(at.scan, [*at.waiting], gauge, 0, True)[1], None
        for letter, factor, node in edges:
            step = self._applier.reading.step(letter).from_height(at.height)
            steps, height = [*at.waiting, step], (at.height + step.dy) * by_height
            scan, written = rewriter.rewrite(at.scan, steps, gauge_at(height), 0, False)
            yield step, factor, written, _Rewriting(node, scan, tuple(steps), height)

    def _by_rules(self, one: Map, at: _Rewriting) -> Words:
        if (one.name, at) not in self._rewritten:
            store, images = self._store, []
            for _, factor, written, later in self._rewrites(one, at):
                rest = EMPTY_WORD if later is None else self._by_rules(one, later)
                images.append(store.prefixed(written, scaled(rest, factor)))
            self._rewritten[one.name, at] = store.sum(images)
        return self._rewritten[one.name, at]

    def _sources(self, one: Map, node: int, start: int, image: Word) -> Iterator[Word]:
        if one.reverse:
            yield from self._unmirrored(node, image[::-1])
        elif not one.cases:
            yield from self._unwritten(one, _Rewriting(node, FIRST_SCAN, (), start), image)
        else:
            pieces, singles = self._cuts[one.name, node, start]
            yield from (word for word, result in singles if result == image)
            for case, piece in pieces:
                parts = _parts(one, case, piece)
                for bound in self._fits(case.output, parts, start * bool(one.compose), image):
                    yield from self._assembled(
                        list(zip(case.pattern, piece.items, strict=True)), bound
                    )

    def _assembled(self, items: list[tuple[str, str | int]], bound: _Bound) -> Iterator[Word]:
        """A part that the image has dropped may be any word of its set."""
        if not items:
            yield ()
            return
        name, item = items[0]
        heads: list[Word]
        if isinstance(item, str):
            heads = [(item,)]
        else:
            heads = [bound[name]] if name in bound else list(islice(self._store.each(item), 2))
        yield from (head + rest for head in heads for rest in self._assembled(items[1:], bound))

    def _fits(
        self, template: Template, parts: dict[str, int], start: int, word: Word
    ) -> Iterator[_Bound]:
        """The words of the parts for which the template comes to this word."""
        if not template:
            yield from [{}] * (not word)
            return
        item, store = template[0], self._store
        first, rest = self._item(item, parts, start), self._filled(template[1:], parts, start)
        for cut in range(len(word) + 1):
            if not store.weight(first, word[:cut]) or not store.weight(rest, word[cut:]):
                continue
            for bound in self._fits_item(item, parts, start, word[:cut]):
                yield from (
                    bound | more for more in self._fits(template[1:], parts, start, word[cut:])
                )

    def _fits_item(
        self, item: str | Call, parts: dict[str, int], start: int, word: Word
    ) -> Iterator[_Bound]:
        if not isinstance(item, Call):
            yield {item: word} if item in parts else {}
            return
        _, node = self._filled(item.argument, parts, start)
        for argument in self._sources(self._applier.maps[item.map], node, start, word):
            yield from self._fits(item.argument, parts, start, argument)

    def _unmirrored(self, node: int, mirrored: Word) -> Iterator[Word]:
        final, edges = self._store.nodes[node]
        yield from [()] * (final and not mirrored)
        for letter, _, later in edges:
            if (self._mirrored(letter),) == mirrored[:1]:
                yield from ((letter, *rest) for rest in self._unmirrored(later, mirrored[1:]))

    def _unwritten(self, one: Map, at: _Rewriting, image: Word) -> Iterator[Word]:
        if not self._store.weight(self._by_rules(one, at), image):
            return
        for step, _, written, later in self._rewrites(one, at):
            if step is None or later is None:
                yield from [()] * (written == image)
            elif image[: len(written)] == written:
                rests = self._unwritten(one, later, image[len(written) :])
                yield from ((step.name, *rest) for rest in rests)


def _parts(one: Map, case: Case, piece: Piece) -> dict[str, int]:
    named = zip(case.pattern, piece.items, strict=True)
    return {name: item for name, item in named if isinstance(item, int) and name in one.kinds}
