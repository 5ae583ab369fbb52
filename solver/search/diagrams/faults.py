"""The smallest n at which a map claim fails, and a path that shows it.

At each n the image of the whole source is set against the whole target. A word that the target
lacks is a bad image, a weight above 1 is a collision, and a target word with no weight is missed.
To test a statistic, each path weighs t to the power of its value, and each image must then weigh
what its own statistics say. To test an inverse, each path gets a weight of its own.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from solver.kernel.counterexample.replay import replay
from solver.model.depth import deep_recursion
from solver.model.errors import EngineError
from solver.model.map_claim import Carry, MapClaim, SideName
from solver.model.maps import Word
from solver.model.statistic import END
from solver.model.verdict import Counterexample
from solver.search.diagrams.images import Images
from solver.search.diagrams.sides import all_paths, by_letters, by_statistics, power
from solver.search.diagrams.store import FullError, Store, Words, scaled

_MOST_TRIED = 1_000


class DiagramSearch:
    def __init__(self, claim: MapClaim, most_work: int) -> None:
        self._claim, self._store = claim, Store(most_work)
        self._forward = Images(self._store, claim.forward)
        self._backward = claim.inverse and Images(self._store, claim.backward)
        self._undo_work = most_work // 8
        self.searched = claim.start - 1
        self._cases_tried: set[object] = set()
        self.checked = claim.start - 1
        """Every way of failing is ruled out up to this n."""

    def allow(self, work: int) -> None:
        self._store.work_left = max(self._store.work_left, 0) + work
        self._undo_work += work // 8

    @deep_recursion()
    def smallest(self, bound: int) -> Counterexample | None:
        """Goes on from the last call. Raises FullError when its work is used up."""
        while self.searched < bound:
            if found := self._fault(self.searched + 1):
                return found
            self.searched += 1
        return None

    def _paths(self, store: Store, side: SideName, n: int) -> Words:
        family, length = self._claim.side(side)
        return all_paths(store, family, length.at(n), self._claim.end_of(side))

    def _fault(self, n: int) -> Counterexample | None:
        claim, store, forward = self._claim, self._store, self._forward
        source, target = self._paths(store, "source", n), self._paths(store, "target", n)
        image = forward.of(source)
        for stranger in store.each(store.pairwise(image, target, absent=True)[1]):
            return self._confirmed("source", forward.sources(source, stranger))
        ends = [Carry(END, ((1, END),))] * claim.keeps_any_end
        if found := self._not_carried(n, ends, source, image):
            return found
        if claim.kind != "into":
            missed = store.pairwise(target, image, absent=True)
            if (word := store.difference(store.add(image, missed), target)) is not None:
                first, second = islice(forward.sources(source, word), 2)
                return self._confirmed("source", iter([first]), second)
            if claim.kind == "bijection" and missed[0]:
                return self._confirmed("target", store.each(missed[1]))
        found = self._not_carried(n, list(claim.carries), source, image)
        if found is None and self._backward:
            return self._not_undone(n, self._backward, source, target)
        self.checked += found is None
        return found

    def _not_carried(
        self, n: int, carries: list[Carry], source: Words, image: Words
    ) -> Counterexample | None:
        claim, store = self._claim, self._store
        for statistic, terms, per_n, constant in carries:
            weighted = by_statistics(store, source, claim.source.family, ((1, statistic),))
            due = by_statistics(store, image, claim.target.family, terms)
            due = scaled(due, power(per_n * n + constant))
            if (word := store.difference(self._forward.of(weighted), due)) is not None:
                return self._confirmed("source", self._forward.sources(source, word))
        return None

    def _not_undone(
        self, n: int, backward: Images, source: Words, target: Words
    ) -> Counterexample | None:
        """Weights by place tell all paths apart, but a map that moves parts far makes them dear.

        When they grow too dear, the inverse must still be onto, and undo one path for each case.
        """
        claim, store = self._claim, self._store
        returned = backward.of(target)
        word = next(store.each(store.pairwise(returned, source, absent=True)[1]), None)
        if (word := store.difference(returned, source) if word is None else word) is not None:
            images = backward.sources(target, word)
            suspects = (path for image in images for path in self._forward.sources(source, image))
            own = [word] * bool(store.weight(source, word))
            return self._confirmed("source", iter([*own, *islice(suspects, 2)]))
        if self.checked == n - 1:
            spare = Store(self._undo_work)
            with suppress(FullError):
                weighted = by_letters(spare, self._paths(spare, "source", n), lambda *mark: mark)
                there = Images(spare, claim.forward).of(weighted)
                word = spare.difference(Images(spare, claim.backward).of(there), weighted)
                if word is not None:
                    return self._confirmed("source", iter([word]))
                self.checked, self._undo_work = n, spare.work_left
                self._cases_tried |= {
                    (i, case) for i in (self._forward, backward) for case in i.used
                }
        return self._first_replayed("source", self._new_case_paths(backward, source, target))

    def _new_case_paths(self, backward: Images, source: Words, target: Words) -> Iterator[Word]:
        claim, store = self._claim, self._store
        for images, applier, start, goal in (
            (self._forward, claim.forward, source, target),
            (backward, claim.backward, target, source),
        ):
            for case in [case for case in images.used if (images, case) not in self._cases_tried]:
                self._cases_tried.add((images, case))
                barring = Images(store, applier, case)
                _, failed = store.pairwise(barring.of(start), goal, absent=True)
                for word in islice(store.each(failed), 3):
                    for path in islice(barring.sources(start, word), 3):
                        yield from (
                            self._forward.sources(source, path) if images is backward else [path]
                        )

    def _first_replayed(
        self, side: SideName, words: Iterator[Word], other: Word | None = None
    ) -> Counterexample | None:
        family = self._claim.side(side).family
        second = None if other is None else family.read_walk(other)
        tried = (replay(self._claim, side, family.read_walk(word), second) for word in words)
        return next(filter(None, islice(tried, _MOST_TRIED)), None)

    def _confirmed(
        self, side: SideName, words: Iterator[Word], other: Word | None = None
    ) -> Counterexample:
        found = self._first_replayed(side, words, other)
        if found is None:
            raise EngineError(f"a fault of {self._claim.map.name} does not replay")
        return found
