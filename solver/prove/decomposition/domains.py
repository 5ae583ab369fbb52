"""Takes a sort apart by the cases of a map.

Run the sort's machine along a pattern. A letter moves it on. A part takes it from one state to
any of several, and the words that lead to each are again a sort. Those that leave the same choices
for the rest of the pattern are joined. The words that the pattern matches are then a sum of
products of sorts, and the words that it does not match are the sort that the next case is given.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache

from solver.kernel.decomposition.languages import BLIND, Language, covering, extent, shifted
from solver.kernel.decomposition.letters import landing, reach_of
from solver.kernel.decomposition.products import Factor, Heights, Matcher, Ways
from solver.kernel.decomposition.proof import Definitions
from solver.model.maps import Map
from solver.model.position import Zone
from solver.prove.decomposition.sorts import Machine, Node, Sorts, explored, tabulated

Left = tuple[str | int, ...]
"""Letters, and the numbers of sorts."""


class Splitter:
    def __init__(self, definitions: Definitions, sorts: Sorts) -> None:
        self._definitions, self._sorts, self._steps = definitions, sorts, sorts.letters.reading
        self._rest = cache(self._cut)

    def by_cases(self, one: Map, domain: int) -> Iterator[tuple[int, Left]]:
        """Each with the number of its case."""
        remaining: int | None = domain
        for case in range(len(one.cases)):
            if remaining is None:
                return
            pattern = tuple(self._definitions.pattern(one, case))
            lefts = self.products(remaining, pattern)
            yield from ((case, left) for left in lefts)
            if lefts and case + 1 < len(one.cases):
                remaining = self._unmatched(remaining, pattern)

    def products(self, sort: int, pattern: tuple[Factor, ...]) -> tuple[Left, ...]:
        return self._rest(sort, 0, 0, pattern)

    def _span(self, pattern: tuple[Factor, ...]) -> int:
        """A bound on how far the pattern's tests reach from its first or last point."""
        rises = [f.rise or 0 if isinstance(f, Language) else self._tallest(f) for f in pattern]
        parts = [extent(f.zone) for f in pattern if isinstance(f, Language)]
        up, down = (sum(max(sign * rise, 0) for rise in rises) for sign in (1, -1))
        return max(up, down) + max([0, *parts]) + reach_of(self._steps)

    def _tallest(self, letters: frozenset[str]) -> int:
        return max(
            (landing(self._steps[letter], 0) for letter in sorted(letters)), key=abs, default=0
        )

    def _unmatched(self, number: int, pattern: tuple[Factor, ...]) -> int | None:
        """If the pattern needs an end height that the sort does not fix, it is left as it is."""
        sort, parts = self._sorts[number], [f for f in pattern if isinstance(f, Language)]
        loose = [at for at, part in enumerate(parts) if part.rise is None]
        needs_end = bool(loose) and not all(part.blind for part in parts[loose[0] + 1 :])
        if needs_end and sort.rise is None and not self._sorts.letters.has_jumps:
            return number
        period = covering(*(part.zone for part in parts)).period
        heights = Heights(
            sort.rise if needs_end else None, self._span(pattern), period, reach_of(self._steps)
        )
        matcher = Matcher([pattern], self._steps, heights)

        def step(state: tuple[Hashable, Ways], letter: str, height: int) -> Hashable | None:
            after = sort.step(state[0], letter, height)
            return None if after is None else (after, matcher.step(state[1], letter, height))

        def ends(state: tuple[Hashable, Ways], height: int) -> bool:
            return bool(sort.ways(state[0], height)) and not any(matcher.cuts(state[1], height))

        zone = covering(sort.zone, Zone(heights.near[0][0], heights.near[-1][-1], period))
        return self._sorts.of(Machine((0, matcher.start), step, ends, zone))

    def _cut(
        self, number: int, state: Hashable, base: int, pattern: tuple[Factor, ...]
    ) -> tuple[Left, ...]:
        """The ways to finish a word of the sort from this state and height."""
        sort = self._sorts[number]
        if not pattern:
            return ((),) * sort.ways(state, base)
        factor, lefts = pattern[0], list[Left]()
        if isinstance(factor, frozenset):
            for letter in sorted(factor):
                if (after := sort.step(state, letter, base)) is not None:
                    height = landing(self._steps[letter], base)
                    lefts += [
                        (letter, *rest) for rest in self._rest(number, after, height, pattern[1:])
                    ]
            return tuple(lefts)
        return tuple(self._with_part(number, state, base, factor, pattern[1:]))

    def _with_part(
        self, number: int, first: Hashable, base: int, part: Language, pattern: tuple[Factor, ...]
    ) -> Iterator[Left]:
        sort = self._sorts[number]
        whole = sort.zone.widened(self._span(pattern) if pattern and part.rise is None else 0)
        after_a_jump = whole if self._sorts.letters.has_jumps else BLIND
        zone = covering(shifted(whole, -base), after_a_jump, part.zone)

        def step(
            state: tuple[Hashable, Hashable, int], letter: str, counter: int
        ) -> Hashable | None:
            outer, inner, offset = state
            later = sort.step(outer, letter, offset + counter), part.step(inner, letter, counter)
            return None if None in later else (*later, offset * (self._steps[letter].lands is None))

        graph = explored(Machine((first, part.start, base), step, part.ways, zone), self._steps)
        ends_by_rest: dict[tuple[Left, ...], list[Node]] = defaultdict(list)
        for node in graph:
            (outer, inner, offset), counter = node
            if part.ways(inner, counter):
                rests = self._rest(number, outer, whole.fold(offset + counter), pattern)
                ends_by_rest[rests].append(node)
        for rests, ends in ends_by_rest.items():
            if rests and (made := self._sorts.add(tabulated(graph, ends, zone))) is not None:
                yield from ((made, *rest) for rest in rests)
