"""Guesses the set of words that the right sides of some productions make.

They form a grammar, whose words a machine with a stack would read. In place of the stack we keep
the class of the height at which each call began, and the last few places from which calls were
made. A call may then return to any caller that agrees with those. This machine has all the words of
the grammar, and no others if the set can be read with one counter at all, as a rule. The kernel
finds out whether it does.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from solver.kernel.decomposition.evidence import Use
from solver.kernel.decomposition.languages import Sort, extent
from solver.kernel.decomposition.letters import Steps
from solver.model.errors import OutOfReachError
from solver.model.position import Zone
from solver.prove.decomposition.sorts import Machine, landings

Right = Sequence[str | Use]
Grammar = Callable[[int], Sort | Sequence[Right]]
"""For each lemma its range, if that is known, or else its right sides."""
_TOP, _MOST_ITEMS = -1, 100_000
_Site = tuple[int, int, int]


class _Call(NamedTuple):
    lemma: int
    base: int
    sites: tuple[_Site, ...]


class _Leaf(NamedTuple):
    """How far a word of a known sort has got."""

    state: object
    counter: int
    base: int


class _Item(NamedTuple):
    call: _Call
    production: int
    done: int
    leaf: _Leaf | None = None

    @property
    def advanced(self) -> "_Item":
        return _Item(self.call, self.production, self.done + 1)


class RangeGuess:
    def __init__(
        self, rights: Sequence[Right], grammar: Grammar, steps: Steps, zone: Zone, memory: int
    ) -> None:
        """`memory` is the number of calling places that are kept."""
        self._grammar: Grammar = cache(lambda lemma: rights if lemma == _TOP else grammar(lemma))
        self._steps, self._zone, self._memory = steps, zone, memory
        self._callers: dict[_Call, set[_Item]] = defaultdict(set)
        self._rises = self._all_rises()
        self._offset, self._may_be = cache(self._offset_of), cache(self._consistent)
        self._top = _Call(_TOP, 0, ())
        self._start = frozenset(_Item(self._top, at, 0) for at in range(len(rights)))
        self._closed = cache(self._closure)
        self._items = 0
        self._find_callers()

    def machine(self) -> Machine:
        def step(items: frozenset[_Item], letter: str, height: int) -> frozenset[_Item] | None:
            read = (
                later for item in self._closed(items, height) for later in self._read(item, letter)
            )
            return frozenset(read) or None

        def ends(items: frozenset[_Item], height: int) -> bool:
            return any(
                i.call == self._top and self._next(i) is None for i in self._closed(items, height)
            )

        return Machine(self._start, step, ends, self._zone)

    def _rights(self, lemma: int) -> Sequence[Right]:
        found = self._grammar(lemma)
        return () if isinstance(found, Sort) else found

    def _all_rises(self) -> dict[int, set[int | None]]:
        """For each lemma the rise of its words, or None if they have several."""
        lemmas = [_TOP]
        for lemma in lemmas:
            used = (
                use.lemma for right in self._rights(lemma) for use in right if isinstance(use, Use)
            )
            lemmas += [other for other in dict.fromkeys(used) if other not in lemmas]
        self._rises = {
            x: {s.rise} if isinstance(s := self._grammar(x), Sort) else set() for x in lemmas
        }
        grown = True
        while grown:
            grown = False
            for lemma in reversed(lemmas):
                found = self._rises[lemma].union(*map(self._rise_of, self._rights(lemma)))
                found = {None} if len(found) > 1 else found
                grown |= found != self._rises[lemma]
                self._rises[lemma] = found
        return self._rises

    def _rise_of(self, items: Right) -> set[int | None]:
        totals: set[int | None] = {0}
        for item in items:
            if isinstance(item, Use):
                rises = self._rises[item.lemma]
            else:
                rises = {self._steps[item].dy if self._steps[item].lands is None else None}
            totals = {None if a is None or b is None else a + b for a in totals for b in rises}
        return totals

    def _offset_of(self, lemma: int, production: int, done: int) -> int | None:
        return next(iter(self._rise_of(self._rights(lemma)[production][:done])), None)

    def _next(self, item: _Item) -> str | Use | None:
        right = self._rights(item.call.lemma)[item.production]
        return right[item.done] if item.done < len(right) else None

    def _sort_at(self, item: _Item) -> Sort | None:
        use = self._next(item)
        found = self._grammar(use.lemma) if isinstance(use, Use) else None
        return found if isinstance(found, Sort) else None

    def _consistent(self, base: int, own: Zone, counter: int, height: int) -> bool:
        """Whether members of the first two classes can add up to one of the third."""
        zone, side = self._zone, own.side(counter)
        far = 2 + (2 * extent(zone) + 2 * zone.period) // own.period + zone.period
        counters = [counter + side * own.period * k for k in range(far if side else 1)]
        return any(height in zone.after(base, rise) for rise in counters)

    def _is_possible(self, item: _Item, height: int) -> bool:
        if item.leaf is not None and (sort := self._sort_at(item)):
            return self._may_be(item.leaf.base, sort.zone, item.leaf.counter, height)
        offset = self._offset(item.call.lemma, item.production, item.done)
        return offset is None or height in self._zone.after(item.call.base, offset)

    def _callee(self, item: _Item, use: Use, height: int) -> _Call:
        """A last call has nothing of its own to come back to."""
        sites = item.call.sites
        if self._next(item.advanced) is not None:
            sites = (*sites, (item.call.lemma, item.production, item.done))[-self._memory :]
        return _Call(use.lemma, height, sites)

    def _silent(self, item: _Item, height: int) -> Iterator[_Item]:
        use, sort = self._next(item), self._sort_at(item)
        if use is None:
            yield from self._callers[item.call]
        elif sort is not None:
            if item.leaf is None:
                yield item._replace(leaf=_Leaf(0, 0, height))
            elif sort.ways(item.leaf.state, item.leaf.counter):
                yield item.advanced
        elif isinstance(use, Use):
            callee = self._callee(item, use, height)
            yield from (_Item(callee, at, 0) for at in range(len(self._rights(use.lemma))))

    def _read(self, item: _Item, letter: str) -> Iterator[_Item]:
        if item.leaf is None:
            yield from [item.advanced] * (self._next(item) == letter)
        elif sort := self._sort_at(item):
            (state, counter, base), step = item.leaf, self._steps[letter]
            if (after := sort.step(state, letter, counter)) is not None:
                for landed in landings(sort.zone, counter, step):
                    yield item._replace(leaf=_Leaf(after, landed, base * (step.lands is None)))

    def _find_callers(self) -> None:
        returns: dict[_Call, set[int]] = defaultdict(set)
        pending, seen = [(item, 0) for item in self._start], set()
        while pending:
            item, height = point = pending.pop()
            if point in seen or not self._is_possible(item, height):
                continue
            seen.add(point)
            self._spend(1)
            use = self._next(item)
            if use is None:
                returns[item.call].add(height)
            elif isinstance(use, Use) and self._sort_at(item) is None:
                callee = self._callee(item, use, height)
                self._callers[callee].add(item.advanced)
                pending += [(item.advanced, at) for at in returns[callee]]
            pending += [(later, height) for later in self._silent(item, height)]
            for letter, step in self._steps.items():
                for later in self._read(item, letter):
                    pending += [(later, at) for at in landings(self._zone, height, step)]

    def _closure(self, items: frozenset[_Item], height: int) -> set[_Item]:
        closed, pending = set(), list(items)
        while pending:
            if (item := pending.pop()) not in closed and self._is_possible(item, height):
                closed.add(item)
                pending += self._silent(item, height)
        self._spend(len(closed))
        return closed

    def _spend(self, items: int) -> None:
        self._items += items
        if self._items > _MOST_ITEMS:
            raise OutOfReachError("the images are not a set that one counter can read")
