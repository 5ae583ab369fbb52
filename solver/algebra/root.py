"""A power-series root of a polynomial P, by Newton's iteration u <- u - P(u)/P'(u).

By Hensel's lemma, if ord P(u) > 2 ord P'(u), then P has exactly one root that agrees with u beyond
ord P'(u), and the iteration doubles the number of correct terms, less that order. The terms are
polynomials in the marks, so the first term of P'(u) must be a number.
"""

from collections import defaultdict

from flint import fmpq, fmpq_poly

from solver.algebra.ratio import MARKS, RING, Poly, X, Y, by_power, order, variables
from solver.algebra.series import Series
from solver.algebra.surd import letter_unit

_X = RING.gen(X)


def value_at(parts: list[Poly], point: Poly, length: int | None = None) -> Poly:
    """The polynomial with these coefficients at a point, below x^length if that is given."""
    total, cut = RING.constant(0), None if length is None else _X**length
    for part in reversed(parts):
        total = total * point + part
        total = total if cut is None else total % cut
    return total


def as_series(poly: Poly, length: int, exact: bool = False) -> Series:
    """A polynomial in x and the letters, known below x^length or, if exact, for `length` terms."""
    rows: dict[tuple[int, ...], list[fmpq]] = defaultdict(list)
    for powers, value in reversed(list(poly.terms())):
        row = rows[tuple(map(int, powers[Y:X]))]
        row += [fmpq()] * (powers[X] - len(row))
        row.append(value)
    parts = {letter_unit(letters): fmpq_poly(row) for letters, row in rows.items()}
    return Series.exact(parts, length) if exact else Series(parts, 0, length)


class Root:
    """The one root in `variable` that the iteration reaches from `start`."""

    def __init__(self, polynomial: Poly, variable: int, start: Poly) -> None:
        known = {X, Y, *MARKS}
        if not set(variables(polynomial)) <= {variable, *known} or set(variables(start)) - known:
            raise ValueError("the equation of a root has another unknown")
        self._parts = by_power(polynomial, variable)
        self._slope = by_power(polynomial.derivative(variable), variable)
        value, slope = value_at(self._parts, start), value_at(self._slope, start)
        if slope.is_zero() or (not value.is_zero() and order(value) <= 2 * order(slope)):
            raise ValueError("the first terms do not single out a root")
        self._lag = order(slope)
        if not (slope / _X**self._lag % _X).is_constant():
            raise ValueError("the terms of the root are not polynomials in the marks")
        self._terms = start
        self._known = None if value.is_zero() else order(value) - self._lag

    def terms(self, length: int) -> Poly:
        """The root below x^length."""
        shift = _X**self._lag
        while self._known is not None and self._known < length:
            goal = min(2 * self._known - self._lag, length)
            value = value_at(self._parts, self._terms, goal + self._lag) / shift
            # The value starts at x^known, so the slope is needed to fewer terms.
            needed = goal - self._known
            slope = value_at(self._slope, self._terms, needed + self._lag) / shift
            self._terms = (self._terms - value * _reciprocal(slope, needed)) % _X**goal
            self._known = goal
        return self._terms % _X**length

    def series(self, length: int) -> Series:
        return as_series(self.terms(length), length)


def _reciprocal(series: Poly, length: int) -> Poly:
    """For a series that starts with a number."""
    result, known = 1 / (series % _X), 1
    while known < length:
        known = min(2 * known, length)
        cut = _X**known
        result = result * (2 - series % cut * result % cut) % cut
    return result
