"""Removes the sums from a value, with the antidifferences that a certificate gives.

Let u obey the sum of m_j(k) u(k + j) = 0. If F(k) is the sum of m_j(k - j) W(k - j), then in the
sum of F(k) u(k) all cancels but a few terms at each end. A plain sum has u = 1, and this is
Gosper's telescoping. The identity is checked only on a strip where every W in it is defined; the
terms that this leaves over are written out. A constant term vanishes if F = x dW/dx.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from solver.algebra.ratio import Ratio
from solver.kernel.evidence import require
from solver.kernel.sums.expand import summed
from solver.kernel.sums.places import INDEX, RING, SERIES, Form, Formally, N, Place
from solver.kernel.sums.products import (
    Atoms,
    ConstantTerm,
    Power,
    Summed,
    Term,
    Value,
    base_value,
    ratio,
)
from solver.kernel.sums.sequences import Sequences, Shifts
from solver.model.errors import OutOfReachError

_CONSTANT = Shifts([fmpq_poly([-1]), fmpq_poly([1])], 0)


class Strip(NamedTuple):
    low: Form
    high: Form
    weight: Ratio


class Parts(NamedTuple):
    """A value, by what is done to each product. The atoms no longer say that."""

    closed: Value
    sums: dict[Atoms, list[Strip]]
    constant_terms: dict[Atoms, Ratio]


class Telescope:
    def __init__(self, sequences: Sequences, place: Place) -> None:
        self._sequences, self._place = sequences, place

    def parts(self, value: Value) -> Parts:
        """A sum with a term of a sequence in it is first made to run over that term's index."""
        closed, sums, constant_terms = [], defaultdict(list), {}
        aligned = Value.total(self._aligned(*product) for product in value.products.items())
        for atoms, weight in aligned.products.items():
            binder, rest = _without_binder(atoms)
            if isinstance(binder, Summed):
                sums[rest].append(Strip(binder.low, binder.high, weight))
            elif binder:
                constant_terms[rest] = weight
            else:
                closed.append((atoms, weight))
        return Parts(Value(closed), sums, constant_terms)

    def _aligned(self, atoms: Atoms, weight: Ratio) -> Value:
        (binder, rest), factor = _without_binder(atoms), _moving_term(atoms)
        if not isinstance(binder, Summed) or factor is None:
            return Value([(atoms, weight)])
        index, summand = factor.index, Value([(rest, weight)])
        ends = [index.at(binder.low), index.at(binder.high)][:: int(index.k)]

        def moved(place: Place, k: Form) -> Value:
            return self._sequences.substituted(place, summand, (k - index.at(Form())) * index.k)

        return summed(self._place, ends[0], ends[1], moved)

    def closed(self, value: Value, antidifferences: list[Ratio]) -> Value:
        closed, sums, constant_terms = self.parts(value)
        for atoms, weight in constant_terms.items():
            found = next((w for w in antidifferences if not derived(atoms, w) - weight), None)
            require(found is not None, "a coefficient does not telescope")
            self._place.require_not_zero((found or weight).bottom)
        pieces = [closed]
        for atoms, strips in sums.items():
            for strip in self._disjoint(strips):
                pieces += self._ends(atoms, strip, antidifferences)
        return Value.total(pieces)

    def _disjoint(self, strips: list[Strip]) -> Iterator[Strip]:
        changes: dict[Form, Ratio] = defaultdict(lambda: ratio(0))
        for low, high, weight in strips:
            changes[low] += weight
            changes[high + 1] -= weight
        total = ratio(0)
        for low, after in pairwise(sorted(changes, key=lambda end: (end.n, end.constant))):
            # The order is that of large n, and asking makes n large enough.
            self._place.not_negative(after - low)
            total += changes[low]
            if total:
                yield Strip(low, after - 1, total)

    def differences(self, place: Place, atoms: Atoms, weight: Ratio) -> list[Value]:
        """m_j(k - j) W(k - j) u(k) for each j, where W u is this product."""
        order = len(self._shifts(atoms).weights)
        return [self._difference(place, atoms, weight, j, INDEX) for j in range(order)]

    def _shifts(self, atoms: Atoms) -> Shifts:
        factor = _moving_term(atoms)
        return self._sequences.recurrence(factor.sequence) if factor else _CONSTANT

    def _difference(self, place: Place, atoms: Atoms, weight: Ratio, j: int, k: Form) -> Value:
        factor = _moving_term(atoms)
        plain = Value([(frozenset(item for item in atoms if item[0] != factor), weight)])
        value = self._sequences.substituted(place, plain, k - j)
        value *= Value.of(self._shifts(atoms).at(j, (k - j).poly()))
        return value * self._sequences.term(place, factor.sequence, k) if factor else value

    def _ends(self, atoms: Atoms, strip: Strip, antidifferences: list[Ratio]) -> list[Value]:
        summand, outer = Value([(atoms, strip.weight)]), self._place

        def fits(place: Place, weight: Ratio) -> bool:
            return not Value.total([-summand, *self.differences(place, atoms, weight)])

        @cache
        def chosen() -> Ratio:
            return next((w for w in antidifferences if fits(Formally(outer.large), w)), ratio(0))

        def on_strip(place: Place, low: Form, high: Form) -> Value:
            require(fits(place, chosen()), "a sum does not telescope")
            ends = []
            for j in range(len(self._shifts(atoms).weights)):
                for step in range(j):
                    ends.append(self._difference(outer, atoms, chosen(), j, low + step))
                    ends.append(-self._difference(outer, atoms, chosen(), j, high + 1 + step))
            return Value.total(ends)

        def on_point(k: Form) -> Value:
            return self._sequences.substituted(outer, summand, k)

        return outer.pieces(strip.low, strip.high, on_strip, on_point)


def derived(atoms: Atoms, weight: Ratio) -> Ratio:
    """x d/dx of a product, as a multiple of its atoms."""
    top, bottom = weight.top, weight.bottom
    total = Ratio(top.derivative(SERIES) * bottom - top * bottom.derivative(SERIES), bottom**2)
    for atom, exponent in atoms:
        if isinstance(atom, Power) and isinstance(atom.base, str):
            base, times = base_value(atom.base).top, fmpq(*exponent.as_integer_ratio())
            slope = base.derivative(SERIES) * times * (RING.gen(N) if atom.variable == N else 1)
            total += weight * Ratio(slope, base)
    return total * ratio(RING.gen(SERIES))


def _without_binder(atoms: Atoms) -> tuple[Summed | ConstantTerm | None, Atoms]:
    for atom, exponent in atoms:
        if isinstance(atom, Summed | ConstantTerm):
            return atom, atoms - {(atom, exponent)}
    return None, atoms


def _moving_term(atoms: Atoms) -> Term | None:
    found = [(atom, times) for atom, times in atoms if isinstance(atom, Term) and atom.index.k]
    if len(found) > 1 or any(times != 1 or abs(atom.index.k) != 1 for atom, times in found):
        raise OutOfReachError("a sum multiplies or skips terms of sequences, and is no convolution")
    return found[0][0] if found else None
