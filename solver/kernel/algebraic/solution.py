"""Checks claimed generating functions against the definition of a family.

Fix a stride a. For each state s, residue r and height h, let f(s, r, h) be the series whose
coefficient of x^k counts the paths of width a*k + r that end there. The last-step equations between
these have one solution whose every coefficient lives on finitely many heights. So values that
satisfy the equations are the generating functions.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from solver.algebra.field import Element, Field
from solver.algebra.ratio import Ratio, Y
from solver.algebra.tower import from_element
from solver.kernel.evidence import integers, nested, polynomial, require
from solver.kernel.machine import START, State, moves
from solver.model.family import Family

Phase = tuple[State, int]
"""A state and the residue of the width."""


def read_field(evidence: Mapping[str, Any]) -> Field:
    return Field([polynomial(c) for c in evidence["modulus"]], polynomial(evidence["start"]))


def read_element(field: Field, texts: Any) -> Element:
    """The denominator comes first."""
    return field.element([polynomial(text) for text in texts[1:]], polynomial(texts[0]))


def transitions(
    family: Family, stride: int, phase: Phase, height: int
) -> Iterator[tuple[Phase, int, int, int]]:
    """(next phase, next height, colours, power of x) for each step."""
    for move, state in moves(family, phase[0], height):
        power, residue = divmod(phase[1] + move.dx, stride)
        yield (state, residue), height + move.dy, move.colours, power


class Solution:
    """Values are listed for heights low..high. Beyond, they follow a linear recurrence in steps
    of the family's period, whose coefficients (a tail) vanish at x = 0."""

    def __init__(
        self, family: Family, stride: int, field: Field, evidence: Mapping[str, Any]
    ) -> None:
        self.field, self._period = field, family.zone.period
        low, high = integers(evidence["heights"])
        self._edges = {-1: low, 1: high}
        self._tails = {
            side: [read_element(field, texts) for texts in evidence[key]]
            for side, key in ((-1, "below"), (1, "above"))
        }
        self._values: dict[Phase, dict[int, Element]] = defaultdict(dict)
        for state, residue, height, texts in evidence["values"]:
            integers([residue, height])
            require(low <= height <= high, "a value lies outside the listed heights")
            self._values[nested(state), residue][height] = read_element(field, texts)
        for side, tail in self._tails.items():
            require(all(c.series(1).order >= 1 for c in tail), "a tail does not vanish at x = 0")
            require(low <= 0 <= high and self.span(side) <= high - low + 1, "too few heights")
        self._check_equations(family, stride)

    def span(self, side: int) -> int:
        return len(self._tails[side]) * self._period

    def far_enough(self, side: int, special: int, reach: int) -> int:
        """Past this height, a sum over heights within `reach` obeys the tail as the values do,
        provided that its rule is periodic past the height `special`."""
        past_special = side * special + self.span(side) if self._tails[side] else 0
        return side * (max(side * self._edges[side], past_special) + reach)

    def _value(self, phase: Phase, height: int) -> Element:
        values = self._values[phase]
        side = (height > self._edges[1]) - (height < self._edges[-1])
        if side and height not in values:
            for h in range(self._edges[side] + side, height + side, side):
                if h not in values:
                    nearer = (
                        (c, h - side * j * self._period) for j, c in enumerate(self._tails[side], 1)
                    )
                    values[h] = self.field.total(c * values[at] for c, at in nearer if at in values)
        return values.get(height) or self.field.of(0)

    def _check_equations(self, family: Family, stride: int) -> None:
        field, reach = self.field, family.reach
        low = self.far_enough(-1, family.zone.low, reach)
        high = self.far_enough(1, family.zone.high, reach)
        errors: dict[tuple[Phase, int], Element] = defaultdict(lambda: field.of(0))
        errors[(START, 0), 0] = field.of(1)
        for phase in list(self._values):
            for height in range(low - reach, high + reach + 1):
                if value := self._value(phase, height):
                    errors[phase, height] -= value
                    for after, landing, colours, power in transitions(
                        family, stride, phase, height
                    ):
                        errors[after, landing] += value * field.of(colours, power)
        wrong = any(error for (_, height), error in errors.items() if low <= height <= high)
        require(not wrong, f"the series do not satisfy the equations of {family.name}")

    def at_height(self, residue: int, height: int) -> Element:
        return self.field.total(self._value(p, height) for p in self._values if p[1] == residue)

    def _fractions(self, residue: int) -> Iterator[tuple[dict[int, Element], dict[int, Element]]]:
        """Fractions in y, by power of y, that add up to the sum over all heights."""
        one = self.field.of(1)
        listed = range(self._edges[-1], self._edges[1] + 1)
        yield {height: self.at_height(residue, height) for height in listed}, {0: one}
        for side, tail in self._tails.items():
            bottom = {0: one} | {side * j * self._period: -c for j, c in enumerate(tail, 1)}
            beyond = (self._edges[side] + side * (i + 1) for i in range(self.span(side)))
            first = {height: self.at_height(residue, height) for height in beyond}
            yield (
                {
                    h: self.field.total(
                        c * first[h - at] for at, c in bottom.items() if h - at in first
                    )
                    for h in first
                },
                bottom,
            )

    def all_heights(self, residue: int) -> Element:
        total = self.field.total
        return total(
            total(top.values()) * total(bottom.values()).inverse()
            for top, bottom in self._fractions(residue)
        )

    def by_height(self, residue: int) -> Ratio:
        def in_y(parts: dict[int, Element]) -> Ratio:
            terms = (from_element(c) * Ratio.variable(Y) ** power for power, c in parts.items())
            return sum(terms, Ratio.of(0))

        fractions = (in_y(top) / in_y(bottom) for top, bottom in self._fractions(residue))
        return sum(fractions, Ratio.of(0))
