"""A recurrence for the terms of an algebraic series.

The derivatives of the series lie in its field, so a few of them are linearly dependent. That is a
differential equation, and its coefficients are a recurrence. A shorter one often exists, of higher
degree in n, so the first terms are asked for one first.
"""

from functools import reduce
from math import gcd
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from solver.algebra.field import Element
from solver.algebra.ratio import W, X, degree, to_bivariate
from solver.model.errors import OutOfReachError
from solver.prove.algebraic import guess

Weights = dict[int, fmpq_poly]
_LENGTHS = (32, 56, 90, 150)
_LOW_DEGREE = 4
"""Up to this degree of the field, the differential equation costs less than a failed guess."""


class TermRecurrence(NamedTuple):
    """The sum of weights[lag](n) * a(n - lag) is 0 for n >= start."""

    weights: Weights
    start: int

    def moved_down(self, shift: int) -> "TermRecurrence":
        """The recurrence of a(n + shift)."""
        weights = {lag: w(fmpq_poly([shift, 1])) for lag, w in self.weights.items()}
        return TermRecurrence(weights, self.start - shift)


def guess_recurrence(series: Element, highest_order: int | None = None) -> TermRecurrence:
    """A short one that the terms suggest, or else the one from the differential equation.

    That equation is not sought if its order could pass `highest_order`.
    """
    if (last := series.polynomial_degree()) is not None:
        return TermRecurrence({0: fmpq_poly([1])}, last + 1)
    # A formula of high degree can pass for a simpler one over about that many terms.
    size = 4 * max(degree(series.top, X), degree(series.bottom, X)) + 100
    used = [n for n, term in enumerate(_terms(series, size)) if term]
    stride = gcd(*(n - used[0] for n in used)) or 1
    residue = used[0] % stride if used else 0
    index = fmpq_poly([fmpq(-residue, stride), fmpq(1, stride)])
    exact, least_degree, most_order, lengths = None, 1, max(_LENGTHS), list(_LENGTHS)
    if series.rational or series.field.degree <= _LOW_DEGREE:
        # Only a shorter recurrence is worth guessing, and it has a higher degree than this one.
        exact = _exact(series)
        least_degree = max(weight.degree() for weight in exact.weights.values()) + 1
        most_order = max(exact.weights) // stride - 1
        # It has about as many coefficients, so one length is enough, and often none is.
        needed = 3 * (most_order + 2) * least_degree // 2 + 2 * guess.SPARE_TERMS
        lengths = [length for length in _LENGTHS if length >= needed and most_order > 0][:1]
    for length in lengths:
        terms = _terms(series, max(stride * (length + 20), size))
        if guessed := guess.recurrence(terms[residue::stride][:length], least_degree, most_order):
            found = _starting({stride * lag: w(index) for lag, w in enumerate(guessed)}, terms)
            if found.start < stride * length // 2:
                return found
    if not exact and highest_order and series.field.degree > highest_order:
        raise OutOfReachError(f"its coefficients may have degree {series.field.degree} in n")
    return exact or _exact(series)


def _exact(series: Element) -> TermRecurrence:
    weights, last_exception = _from_differential_equation(series)
    return _starting(weights, _terms(series, max(last_exception, *weights) + 2))


def _terms(series: Element, count: int) -> list[fmpq]:
    known = series.series(count).plain()
    return [known[n] for n in range(count)]


def _from_differential_equation(series: Element) -> tuple[Weights, int]:
    """Of least order in x d/dx, with a polynomial right side, whose degree is returned too."""
    field = series.field
    elements = [field.of(1), series]
    while len(elements) <= (1 if series.rational else field.degree):
        elements.append(elements[-1].derivative() * field.of(1, 1))
    common = reduce(lambda a, b: a * b / a.gcd(b), (element.bottom for element in elements))
    size = len(elements) - 1
    vectors = []
    for element in elements:
        parts = to_bivariate(element.top * (common / element.bottom), W)
        vectors.append((parts + [fmpq_poly()] * size)[:size])
    relation = guess.polynomial_relation(vectors)
    if relation is None:
        raise OutOfReachError("no differential equation was found")
    right, *operator = relation
    lags = range(max(part.length() for part in operator))
    weights = {
        lag: fmpq_poly([part[lag] for part in operator])(fmpq_poly([-lag, 1])) for lag in lags
    }
    return weights, right.degree()


def _starting(weights: Weights, terms: list[fmpq]) -> TermRecurrence:
    """The recurrence in lowest terms, from the first n after which these terms obey it."""
    first = min(lag for lag, weight in weights.items() if not weight.is_zero())
    shifted = {
        lag - first: w(fmpq_poly([first, 1])) for lag, w in weights.items() if not w.is_zero()
    }
    whole = fmpq_poly([value for weight in shifted.values() for value in weight.coeffs()])
    scale = fmpq(whole.denom(), whole.numer().content())
    scale *= 1 if shifted[0].leading_coefficient() > 0 else -1
    order = max(shifted)
    wrong = (
        n
        for n in range(order, len(terms))
        if sum(w(n) * terms[n - lag] for lag, w in shifted.items())
    )
    return TermRecurrence(
        {lag: w * scale for lag, w in shifted.items()}, max(wrong, default=order - 1) + 1
    )
