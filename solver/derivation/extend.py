"""Far terms of a sequence, by running a recurrence that has been proved.

The recurrence is applied, as an operator, to the generating function that the kernel has checked.
If a polynomial is left, it holds for every n beyond that polynomial's degree.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from math import gcd

from flint import fmpq

from solver.algebra.field import Element, weighted_sum
from solver.derivation.halves import halves
from solver.derivation.univariate import solved
from solver.derivation.unrolling import Proved, each_term, far_term
from solver.model.claim import Claim, Terms
from solver.model.errors import EngineError, OutOfReachError
from solver.model.sequence import Sequence
from solver.model.verdict import Result
from solver.prove.algebraic.recurrence import guess_recurrence
from solver.search.bounded import check_claim

_BATCH = 200


def proved_recurrence(sequence: Sequence) -> Iterator[Proved]:
    """A task."""
    yield _proved(_power_series(sequence))


def proved_summands(sequence: Sequence) -> Iterator[list[Proved]]:
    """A task. The terms of these recurrences add up to those of the sequence."""
    yield [_proved(part) for part in halves(_power_series(sequence))]


def _power_series(sequence: Sequence) -> Element:
    if sequence.offset < 0:
        raise OutOfReachError("no recurrence is sought for a negative offset")
    return solved(sequence)


def _proved(series: Element) -> Proved:
    field, weights = series.field, guess_recurrence(series).weights
    shifted = [(weight, series * field.of(1, lag)) for lag, weight in weights.items()]
    last_exception = weighted_sum(field, shifted).polynomial_degree()
    if last_exception is None:
        raise OutOfReachError("no recurrence was proved")
    stalls = [int(root) for root, _ in weights[0].roots() if root.q == 1]
    start = max(last_exception, *weights, *stalls) + 1
    first, stride = series.series(start).plain().truncate(start), gcd(*weights) or 1
    lags = range(0, max(weights) + 1, stride)
    return Proved(
        [[int(c) for c in weights[lag].coeffs()] if lag in weights else [] for lag in lags],
        stride,
        [int(first[n] * first.denom()) for n in range(start)],
        int(first.denom()),
    )


def summand(recurrence: Proved, n: int) -> Iterator[Fraction]:
    """A task: one far term."""
    value = far_term(recurrence, n)
    yield Fraction(int(value.p), int(value.q))


def whole(value: Fraction | fmpq) -> int:
    if value.denominator != 1:
        raise EngineError("a proved recurrence gives a count that is not a whole number")
    return int(value.numerator)


def stream_terms(recurrence: Proved, first: int, last: int) -> Iterator[list[int]]:
    """A task that yields the terms in batches."""
    terms = map(whole, islice(each_term(recurrence), first, last + 1))
    while batch := list(islice(terms, _BATCH)):
        yield batch


def check_long_list(claim: Claim, recurrence: Proved) -> Iterator[Result]:
    """A task. If a term is wrong, plain counting takes over to confirm it."""
    listed = claim.statement
    if isinstance(listed, Terms):
        first, last = listed.values[0][0], listed.values[-1][0]
        terms = islice(each_term(recurrence), first, last + 1)
        if all(value == actual for (_, value), actual in zip(listed.values, terms, strict=True)):
            yield Result(claim, "checked", last, "compared through a proved recurrence")
            return
    yield from check_claim(claim, 0)
