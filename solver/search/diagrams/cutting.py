"""Matches the pattern of a case against every word of a diagram at once."""

from collections import Counter
from typing import NamedTuple

from solver.kernel import machine
from solver.model.alphabet import Alphabet
from solver.model.maps import Kind, Word
from solver.search.diagrams.store import NONE, Store, Words, scaled

_Inside = tuple[machine.State, int]
"""How far a part has got: its family's state, and its own height."""
_Runs = frozenset[tuple[tuple[int, _Inside], int]]
"""For each (place in the pattern, progress of the part there), the matches under way: 1 or 2."""


class Sorted(NamedTuple):
    """Words by their number of matches."""

    none: Words
    once: Words
    often: Words


class Piece(NamedTuple):
    """Words that are cut alike: any word of each part's node goes with any of the others'."""

    factor: int
    items: tuple[str | int, ...]
    """For each name in the pattern, its letter or its node."""


class Cutter:
    def __init__(self, store: Store, alphabet: Alphabet, pattern: Word, kinds: dict[str, Kind]):
        self._store, self._alphabet = store, alphabet
        self._items = [kinds.get(name, name) for name in pattern]
        self._first = self._closed(Counter({(0, self._entry(0)): 1}))
        self._after: dict[tuple[_Runs, str], _Runs] = {}
        self._sorted: dict[tuple[int, _Runs], Sorted] = {}
        self._prefixes: dict[tuple[Kind, int, _Inside], dict[int, Words]] = {}
        self._wholes: dict[tuple[Kind, int, _Inside], Words] = {}
        self._moves: dict[tuple[Kind, _Inside, str], _Inside | None] = {}

    def _entry(self, place: int) -> _Inside:
        item = self._items[place] if place < len(self._items) else ""
        return machine.START, item.family.start if isinstance(item, Kind) and item.family else 0

    def _step(self, kind: Kind, inside: _Inside, letter: str) -> _Inside | None:
        if kind == Kind():
            return inside
        if (key := (kind, inside, letter)) not in self._moves:
            state, height = inside
            step = kind.family.letter_named(letter) if kind.family else self._alphabet.step(letter)
            after = None
            if step is not None:
                step, after = step.from_height(height), state
                if kind.family:
                    after = machine.step(kind.family, state, step, machine.gauge_at(height))
                height += step.dy
            allowed = after is not None and (kind.floor is None or height >= kind.floor)
            self._moves[key] = (after, height) if after is not None and allowed else None
        return self._moves[key]

    def _may_end(self, kind: Kind, inside: _Inside) -> bool:
        state, height = inside
        return kind.end in (None, height) and (
            kind.family is None or machine.accepts(kind.family, state, machine.gauge_at(height))
        )

    def _closed(self, runs: Counter[tuple[int, _Inside]]) -> _Runs:
        """Adds the matches in which parts end here."""
        for place, item in enumerate(self._items):
            if isinstance(item, Kind):
                ending = (
                    n for (at, i), n in runs.items() if at == place and self._may_end(item, i)
                )
                runs[place + 1, self._entry(place + 1)] += sum(ending)
        return frozenset((run, min(count, 2)) for run, count in runs.items() if count)

    def _read(self, runs: _Runs, letter: str) -> _Runs:
        if (runs, letter) not in self._after:
            self._store.spend(len(runs))
            later: Counter[tuple[int, _Inside]] = Counter()
            for (place, inside), count in runs:
                item = self._items[place] if place < len(self._items) else None
                if isinstance(item, Kind):
                    if after := self._step(item, inside, letter):
                        later[place, after] += count
                elif item is not None and self._alphabet.step(letter).is_called(item):
                    later[place + 1, self._entry(place + 1)] += count
            self._after[runs, letter] = self._closed(later)
        return self._after[runs, letter]

    def sort(self, words: Words) -> Sorted:
        return Sorted(*(scaled(some, words[0]) for some in self._sort(words[1], self._first)))

    def _sort(self, node: int, runs: _Runs) -> Sorted:
        if not runs or not node:
            return Sorted((1, node) if node else NONE, NONE, NONE)
        if (node, runs) not in self._sorted:
            final, edges = self._store.nodes[node]
            matches = sum(count for (place, _), count in runs if place == len(self._items))
            onward = [(name, f, self._sort(n, self._read(runs, name))) for name, f, n in edges]
            made = (
                self._store.make(
                    final * (matches == at), [(name, scaled(s[at], f)) for name, f, s in onward]
                )
                for at in range(3)
            )
            self._sorted[node, runs] = Sorted(*made)
        return self._sorted[node, runs]

    def pieces(self, words: Words, place: int = 0) -> list[Piece]:
        """Every match of every word is in just one of them."""
        factor, node = words
        if not factor:
            return []
        final, edges = self._store.nodes[node]
        if place == len(self._items):
            return [Piece(factor, ())] * final
        item = self._items[place]
        options: list[tuple[str | int, Words]] = []
        if not isinstance(item, Kind):
            called = (edge for edge in edges if self._alphabet.step(edge[0]).is_called(item))
            options += [(letter, (weight, later)) for letter, weight, later in called]
        elif place + 1 == len(self._items):
            weight, part = self._whole(item, node, self._entry(place))
            options += [(part, (weight, 1))] * bool(weight)
        else:
            ends = self._part(item, node, self._entry(place))
            options += [(part, (weight, later)) for later, (weight, part) in ends.items()]
        return [
            Piece(rest.factor, (chosen, *rest.items))
            for chosen, onward in options
            for rest in self.pieces(scaled(onward, factor), place + 1)
        ]

    def _whole(self, kind: Kind, node: int, inside: _Inside) -> Words:
        """The node's words that are such a part."""
        if kind == Kind():
            return 1, node
        if (key := (kind, node, inside)) not in self._wholes:
            final, edges = self._store.nodes[node]
            onward = ((name, f, n, self._step(kind, inside, name)) for name, f, n in edges)
            branches = [(name, scaled(self._whole(kind, n, i), f)) for name, f, n, i in onward if i]
            self._wholes[key] = self._store.make(final * self._may_end(kind, inside), branches)
        return self._wholes[key]

    def _part(self, kind: Kind, node: int, inside: _Inside) -> dict[int, Words]:
        """The prefixes that are such a part, by the node that they lead to."""
        if (key := (kind, node, inside)) not in self._prefixes:
            branches: dict[int, list[tuple[str, Words]]] = {node: []}
            for letter, factor, later in self._store.nodes[node].edges:
                if after := self._step(kind, inside, letter):
                    for end, words in self._part(kind, later, after).items():
                        branches.setdefault(end, []).append((letter, scaled(words, factor)))
            here = self._may_end(kind, inside)
            self._prefixes[key] = {
                end: self._store.make(int(end == node), found)
                for end, found in branches.items()
                if found or here
            }
        return self._prefixes[key]
