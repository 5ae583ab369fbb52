"""Finite sets of words, each word with a weight, as shared decision diagrams.

A node stands for the weights of all the ways to go on after some prefix. Two prefixes whose ways
to go on are proportional share one node, so the 10^15 Dyck paths of width 60 take 500 nodes, and
two weighted sets are equal exactly when they are the same pair. Weights are taken modulo a prime.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from solver.model.errors import OutOfReachError
from solver.model.maps import Word

PRIME = (1 << 61) - 1

Words = tuple[int, int]
"""A weighted set: (factor, node)."""
NONE: Words = (0, 0)
EMPTY_WORD: Words = (1, 1)


class Node(NamedTuple):
    """Its first weight that is not zero is 1."""

    final: int
    """The weight of stopping here."""
    edges: tuple[tuple[str, int, int], ...]
    """(letter, factor, node), by letter."""


class FullError(OutOfReachError):
    """The search has done all the work that it may."""


def scaled(words: Words, factor: int) -> Words:
    weight = words[0] * factor % PRIME
    return (weight, words[1]) if weight else NONE


def _ratio(top: int, bottom: int) -> int:
    return top if bottom == 1 else top * pow(bottom, -1, PRIME) % PRIME


class Store:
    def __init__(self, most_work: int) -> None:
        self.nodes = [Node(0, ()), Node(1, ())]
        self.work_left = most_work
        self._numbers = {self.nodes[1]: 1}
        self._sums: dict[tuple[int, int, int], Words] = {}
        self._products: dict[tuple[int, int], Words] = {}
        self._totals = {0: 0}

    def spend(self, work: int = 1) -> None:
        self.work_left -= work
        if self.work_left < 0:
            raise FullError("the search for a counterexample reached its limit")

    def make(self, final: int, branches: Iterable[tuple[str, Words]]) -> Words:
        """No letter may come twice."""
        self.spend()
        edges = sorted((letter, factor, node) for letter, (factor, node) in branches if factor)
        lead = final or (edges[0][1] if edges else 0)
        if not lead:
            return NONE
        if lead != 1:
            inverse = pow(lead, -1, PRIME)
            edges = [(letter, factor * inverse % PRIME, node) for letter, factor, node in edges]
        made = Node(int(bool(final)), tuple(edges))
        number = self._numbers.setdefault(made, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(made)
        return lead, number

    def prefixed(self, word: Word, words: Words) -> Words:
        for letter in reversed(word):
            words = self.make(0, [(letter, words)])
        return words

    def add(self, first: Words, second: Words) -> Words:
        if not first[0] or not second[0]:
            return first if first[0] else second
        if first[1] == second[1]:
            return scaled((1, first[1]), first[0] + second[0])
        ratio = _ratio(second[0], first[0])
        key = first[1], second[1], ratio
        if key not in self._sums:
            one, other = self.nodes[first[1]], self.nodes[second[1]]
            branches = {letter: (factor, node) for letter, factor, node in one.edges}
            for letter, factor, node in other.edges:
                more = factor * ratio % PRIME, node
                branches[letter] = self.add(branches[letter], more) if letter in branches else more
            self._sums[key] = self.make((one.final + other.final * ratio) % PRIME, branches.items())
        return scaled(self._sums[key], first[0])

    def sum(self, terms: Iterable[Words]) -> Words:
        total = NONE
        for words in terms:
            total = self.add(total, words)
        return total

    def concatenate(self, first: Words, second: Words) -> Words:
        if not first[0] or not second[0]:
            return NONE
        return scaled(self._joined(first[1], second[1]), first[0] * second[0])

    def _joined(self, first: int, second: int) -> Words:
        if first == 1 or second == 1:
            return 1, first * second
        if (first, second) not in self._products:
            final, edges = self.nodes[first]
            longer = [(letter, scaled(self._joined(n, second), f)) for letter, f, n in edges]
            self._products[first, second] = self.add(self.make(0, longer), (final, second * final))
        return self._products[first, second]

    def after(self, words: Words, word: Word) -> Words:
        """The ways to go on after a prefix."""
        for letter in word:
            edges = self.nodes[words[1]].edges
            onward = next(((f, node) for name, f, node in edges if name == letter), NONE)
            words = scaled(onward, words[0])
        return words

    def weight(self, words: Words, word: Word) -> int:
        factor, node = self.after(words, word)
        return factor * self.nodes[node].final

    def total(self, node: int) -> int:
        if node not in self._totals:
            final, edges = self.nodes[node]
            self._totals[node] = (final + sum(f * self.total(n) for _, f, n in edges)) % PRIME
        return self._totals[node]

    def each(self, node: int) -> Iterator[Word]:
        """In the order of their letters."""
        final, edges = self.nodes[node]
        yield from [()] * final
        for letter, _, later in edges:
            yield from ((letter, *rest) for rest in self.each(later))

    def pairwise(self, first: Words, second: Words, absent: bool = False) -> Words:
        """Multiplies weights word by word. With `absent`, keeps the words that the second lacks."""
        known: dict[tuple[int, int], Words] = {}

        def combined(one: int, other: int) -> Words:
            if not one or not other:
                return (1, one) if absent and one else NONE
            if (one, other) not in known:
                (final, edges), (other_final, other_edges) = self.nodes[one], self.nodes[other]
                beside = {letter: (factor, node) for letter, factor, node in other_edges}
                branches = []
                for letter, factor, node in edges:
                    more, later = beside.get(letter, NONE)
                    factor *= 1 if absent else more
                    branches.append((letter, scaled(combined(node, later), factor)))
                known[one, other] = self.make(final * (other_final != absent), branches)
            return known[one, other]

        return scaled(combined(first[1], second[1]), first[0] * (1 if absent else second[0]))

    def difference(self, first: Words, second: Words) -> Word | None:
        """The first word that has different weights in them."""
        return next(self.each(self.add(first, scaled(second, PRIME - 1))[1]), None)

    def reversed(self, node: int, renamed: Callable[[str], str]) -> Words:
        """Each word backwards. A node of the result is a weighting of this one's nodes."""
        arrivals: dict[int, list[tuple[str, int, int]]] = {node: []}
        queue = [node]
        for earlier in queue:
            for letter, factor, later in self.nodes[earlier].edges:
                queue += [] if later in arrivals else [later]
                arrivals.setdefault(later, []).append((renamed(letter), factor, earlier))
        known: dict[tuple[tuple[int, int], ...], Words] = {}

        def backwards(weights: dict[int, int]) -> Words:
            self.spend(len(weights))
            lead = weights[min(weights)]
            key = tuple((at, _ratio(weights[at], lead)) for at in sorted(weights))
            if key not in known:
                before: dict[str, dict[int, int]] = {}
                for at, weight in key:
                    for letter, factor, earlier in arrivals[at]:
                        row = before.setdefault(letter, {})
                        row[earlier] = (row.get(earlier, 0) + weight * factor) % PRIME
                branches = [(letter, backwards(row)) for letter, row in before.items()]
                known[key] = self.make(dict(key).get(node, 0), branches)
            return scaled(known[key], lead)

        return backwards({at: 1 for at in queue if self.nodes[at].final})
