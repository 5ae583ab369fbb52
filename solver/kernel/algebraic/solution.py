"""Checks claimed generating functions against the machine of a family.

Fix a stride a. For each state s, residue r and height h, let f(s, r, h) be the series whose
coefficient of x^k counts the runs of width a*k + r that end there, each weighted by its marks. By
its last edge, f = start + f M. The evidence lists values for a window of heights. Beyond it they
follow a tail: v(h) = c_1 v(h - p) + c_2 v(h - 2p) + ..., with p the machine's period. Far enough
out, the errors in v = start + v M obey the same tail, so finitely many checks cover every height.

Then v = f. If not, take the lowest power of x at which they differ. Each node where they do has
such a node before it, across an edge of width 0. No run of width 0 repeats a node, so going
backward leads ever further out, along a loop that comes from afar. On a side with such a loop the
tail must vanish at x = 0, so far out v lacks this power and f has it. That would make infinitely
many paths of one width end at one point, and families where they do are refused.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from solver.algebra.field import Element, Field
from solver.algebra.ratio import Ratio
from solver.kernel.algebraic.evidence import SolutionEvidence, read_element
from solver.kernel.algebraic.strided import Node, Strided
from solver.kernel.evidence import nested, require

_ByHeight = dict[int, Element]


class Solution:
    """It exists only if the evidence has passed."""

    def __init__(self, strided: Strided, field: Field, evidence: SolutionEvidence) -> None:
        self.field, self._strided, self._period = field, strided, strided.zone.period
        low, high = evidence.heights
        self._edges = {-1: low, 1: high}
        self._tails = {
            side: [read_element(field, texts) for texts in tail]
            for side, tail in ((-1, evidence.below), (1, evidence.above))
        }
        self._values: dict[Node, Element] = {}
        for value in evidence.values:
            require(low <= value.height <= high, "a value lies outside the listed heights")
            node = Node(nested(value.state), value.residue, value.height)
            self._values[node] = read_element(field, value.series)
        self._phases = list(dict.fromkeys(node.at(0) for node in self._values))
        self._known = dict(self._edges)
        self._vanishes = {side: self._check_tail(side) for side in (-1, 1)}
        require(low <= strided.start.height <= high, "too few heights")
        require(self._satisfies_equations(), f"the series are not those of {evidence.family}")
        self.all_heights = cache(self._all_heights)

    def _check_tail(self, side: int) -> bool:
        """Returns whether it vanishes at x = 0."""
        require(self.span(side) <= self._edges[1] - self._edges[-1] + 1, "too few heights")
        if all(weight.is_multiple_of(1) for weight in self._tails[side]):
            return True
        require(all(weight.is_multiple_of(0) for weight in self._tails[side]), "a tail has a pole")
        from_afar = self._strided.comes_from_afar(self._phases, side)
        require(not from_afar, "a tail does not vanish at x = 0")
        return False

    def span(self, side: int) -> int:
        return len(self._tails[side]) * self._period

    def far_enough(self, side: int, special: int, reach: int) -> int:
        """Past this height, a sum over heights within `reach` obeys the tail as the values do,
        provided that its rule is periodic past the height `special`."""
        edge = side * self._edges[side]
        if self._tails[side]:
            edge = max(edge, side * special + self.span(side))
        return side * (edge + reach)

    def _extend(self, height: int) -> None:
        """Follows a tail as far as this height."""
        side = 1 if height > self._edges[1] else -1
        while self._tails[side] and side * self._known[side] < side * height:
            self._known[side] = h = self._known[side] + side
            for phase in self._phases:
                terms = []
                for j, weight in enumerate(self._tails[side], 1):
                    if nearer := self._values.get(phase.at(h - side * j * self._period)):
                        terms.append((weight, nearer))
                if terms:
                    self._values[phase.at(h)] = self.field.dot(terms)

    def _satisfies_equations(self) -> bool:
        field, strided = self.field, self._strided
        low = self.far_enough(-1, strided.zone.low, strided.reach)
        high = self.far_enough(1, strided.zone.high, strided.reach)
        self._extend(low - strided.reach)
        self._extend(high + strided.reach)
        errors: dict[Node, list[tuple[Element, Element]]] = defaultdict(list)
        errors[strided.start].append((field.one, field.one))
        for node, value in self._values.items():
            errors[node].append((value, -field.one))
            for move in strided.moves(node):
                errors[move.target].append((value, move.weight(field)))
        return all(
            field.cancel(terms) for node, terms in errors.items() if low <= node.height <= high
        )

    def at_height(self, residue: int, height: int) -> Element:
        """The paths that end at this height."""
        self._extend(height)
        nodes = (phase.at(height) for phase in self._phases if phase.residue == residue)
        accepts = self._strided.machine.accepts
        return self.field.total(
            self._values[node]
            for node in nodes
            if node in self._values and accepts(node.state, height)
        )

    def _fractions(self, residue: int) -> Iterator[tuple[_ByHeight, _ByHeight]]:
        """Fractions in y, by power of y, that add up to the paths by end height."""
        require(all(self._vanishes.values()), "a power of x occurs at infinitely many heights")
        field, zone = self.field, self._strided.zone
        # Past these heights acceptance is periodic, so the paths obey the tails too.
        edges = {
            side: side * max(side * self._edges[side], side * special if self._tails[side] else 0)
            for side, special in ((-1, zone.low), (1, zone.high))
        }
        yield (
            {h: self.at_height(residue, h) for h in range(edges[-1], edges[1] + 1)},
            {0: field.one},
        )
        for side, tail in self._tails.items():
            bottom = {0: field.one} | {side * j * self._period: -c for j, c in enumerate(tail, 1)}
            beyond = (edges[side] + side * (i + 1) for i in range(self.span(side)))
            first = {height: self.at_height(residue, height) for height in beyond}
            top = {
                h: field.dot((c, first[h - at]) for at, c in bottom.items() if h - at in first)
                for h in first
            }
            if any(top.values()):
                yield top, bottom

    def _all_heights(self, residue: int) -> Element:
        total = self.field.total
        return self.field.dot(
            (total(top.values()), total(bottom.values()).inverse())
            for top, bottom in self._fractions(residue)
        )

    def by_height(self, residue: int, y: Ratio) -> Ratio:
        """With this for y. Its bottom may have w in it, which spares an inversion."""

        def in_y(parts: _ByHeight) -> Ratio:
            terms = (c.ratio() * y**power for power, c in parts.items())
            return sum(terms, Ratio.of(0))

        fractions = (in_y(top) / in_y(bottom) for top, bottom in self._fractions(residue))
        return sum(fractions, Ratio.of(0))
