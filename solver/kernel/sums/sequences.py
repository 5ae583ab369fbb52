"""Terms of sequences inside products, and the substitution of a form for the index k.

Each sequence comes with a checked recurrence. One of first order makes its terms hypergeometric.
Otherwise the terms along a line are reduced to a fixed window, as long as the order.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import floor
from typing import NamedTuple

from flint import fmpq_poly

from solver.algebra.counted import Rows, term
from solver.algebra.ratio import Poly, Ratio
from solver.kernel.sums.places import FACTOR, RING, Form, K, Place
from solver.kernel.sums.products import (
    ONE,
    Factorial,
    Power,
    Term,
    Value,
    factorial,
    inverse,
    over_factorial,
    power,
    raised,
    running_product,
)
from solver.model.sequence import Sequence


class Shifts(NamedTuple):
    """The sum of weights[j](m) * u(m + j) is 0 for m >= start. Neither end weight is zero."""

    weights: list[fmpq_poly]
    start: int

    def at(self, j: int, point: Poly) -> Poly:
        total = RING.constant(0)
        for coefficient in reversed(self.weights[j].coeffs()):
            total = total * point + coefficient
        return total

    @property
    def regular_from(self) -> int:
        """From here on it holds, and its end weights are not zero."""
        roots = (self.weights[0] * self.weights[-1]).roots()
        return max([self.start, *(int(root) + 2 for root, _ in roots if root.q == 1)])

    @property
    def hypergeometric(self) -> bool:
        factors = (self.weights[0] * self.weights[-1]).factor()[1]
        return len(self.weights) == 2 and all(factor.degree() == 1 for factor, _ in factors)


class Sequences:
    def __init__(
        self, by_key: Mapping[str, Sequence], rows: Rows, recurrence: Callable[[str], Shifts]
    ) -> None:
        self._by_key, self._rows, self.recurrence = by_key, rows, recurrence

    def offset(self, key: str) -> int:
        return self._by_key[key].offset

    def term(self, place: Place, key: str, index: Form) -> Value:
        """For a whole index."""
        sequence = self._by_key[key]
        if index.fixed:
            return Value.of(term(sequence, int(index.constant), self._rows))
        if not place.not_negative(index - sequence.offset):
            return Value()
        shifts = self.recurrence(key)
        first, order = shifts.regular_from, len(shifts.weights) - 1
        if not place.not_negative(index - first):
            raise ValueError("an index is both bounded and unbounded")
        if order == 0:
            return Value()
        if shifts.hypergeometric:
            start, i = Form(Fraction(first)), RING.gen(FACTOR)
            up, down = (running_product(place, shifts.at(j, i), start, index - 1) for j in (0, 1))
            sign = power(place, -ONE, index - first)
            return self.term(place, key, start) * sign * up * inverse(place, down)
        if index.k:
            return Value.atoms({Term(key, index): 1})
        return self._in_window(place, key, index)

    def _in_window(self, place: Place, key: str, index: Form) -> Value:
        shifts, wanted = self.recurrence(key), floor(index.constant)
        base, order = index - wanted, len(shifts.weights) - 1
        place.not_negative(base - shifts.regular_from)
        known = {j: Value.atoms({Term(key, base + j): 1}) for j in range(order)}
        for at in (*range(order, wanted + 1), *range(-1, wanted - 1, -1)):
            own = order if at > 0 else 0
            point = (base + at - own).poly()
            others = (j for j in range(order + 1) if j != own)
            rest = Value.total(Value.of(shifts.at(j, point)) * known[at - own + j] for j in others)
            known[at] = -rest * inverse(place, Value.of(shifts.at(own, point)))
        return known[wanted]

    def substituted(self, place: Place, value: Value, index: Form) -> Value:
        """The value with a whole form for k. It is built anew, so it is right at the place."""
        images, products = list(RING.gens()), []
        images[K] = index.poly()
        for atoms, weight in value.products.items():
            bottom = weight.bottom.compose(*images)
            place.require_not_zero(bottom)
            product = ONE
            for atom, exponent in atoms:
                if isinstance(atom, Power) and atom.variable == K:
                    product *= raised(place, atom.base, index * exponent)
                elif isinstance(atom, Factorial) and atom.argument.k:
                    build = factorial if exponent > 0 else over_factorial
                    moved = build(place, atom.argument.at(index))
                    product *= power(place, moved, Form(abs(exponent)))
                elif isinstance(atom, Term) and atom.index.k:
                    moved = self.term(place, atom.sequence, atom.index.at(index))
                    product *= power(place, moved, Form(exponent))
                else:
                    product *= Value.atoms({atom: exponent})
            products.append(product * Value.of(Ratio(weight.top.compose(*images), bottom)))
        return Value.total(products)
