"""Far terms of a sequence, by running a recurrence that has been proved."""

from collections import deque
from collections.abc import Iterator
from functools import reduce
from itertools import count, islice

from flint import fmpz, fmpz_poly

from solver.algebra.counted import term
from solver.count.transfer import transfer_rows
from solver.derivation.claims import as_claim, verdict_on
from solver.derivation.recurrence import guess_recurrence
from solver.derivation.univariate import solved
from solver.model.claim import Claim, Terms
from solver.model.errors import EngineError, OutOfReachError
from solver.model.sequence import Sequence
from solver.model.verdict import Result
from solver.search.bounded import check_claim

Proved = tuple[dict[int, list[int]], int]
"""The weights of a recurrence as plain lists, and the n from which it determines a(n)."""

_BATCH = 200


def proved_recurrence(sequence: Sequence) -> Iterator[Proved]:
    """A task."""
    if sequence.offset < 0:
        raise OutOfReachError("no recurrence is sought for a negative offset")
    found = guess_recurrence(solved(sequence))
    if verdict_on(as_claim(sequence, "formula", str(found))).verdict != "proved":
        raise OutOfReachError("no recurrence was proved")
    stalls = [int(root) + 1 for root, _ in found.weights[0].roots() if root.q == 1]
    weights = {lag: [int(c) for c in weight.coeffs()] for lag, weight in found.weights.items()}
    yield weights, max([found.start, *stalls])


def _each_term(sequence: Sequence, recurrence: Proved | None) -> Iterator[fmpz]:
    """a(0), a(1), ..."""
    weights, start = recurrence or ({0: []}, None)
    lead, *others = ((lag, fmpz_poly(weight)) for lag, weight in weights.items())
    recent: deque[fmpz] = deque(maxlen=max(weights) + 1)
    for n in count():
        if start is None or n < start:
            value = fmpz(term(sequence, n, transfer_rows))
        else:
            used = [(weight(n), recent[-lag]) for lag, weight in others if recent[-lag]]
            divisor = -lead[1](n)
            # The weights share a factor at each n; without it the long products take fewer limbs.
            common = reduce(fmpz.gcd, (weight for weight, _ in used), divisor)
            total = sum((weight // common * earlier for weight, earlier in used), fmpz())
            value, rest = divmod(total, divisor // common)
            if rest:
                raise EngineError(f"a proved recurrence gives a fraction at n = {n}")
        recent.append(value)
        yield value


def stream_terms(
    sequence: Sequence, first: int, last: int, recurrence: Proved | None
) -> Iterator[list[int]]:
    """A task that yields the terms in batches. With no recurrence it uses the transfer engine."""
    terms = islice(_each_term(sequence, recurrence), first, last + 1)
    while batch := list(map(int, islice(terms, _BATCH if recurrence else 10))):
        yield batch


def check_long_list(claim: Claim, recurrence: Proved) -> Iterator[Result]:
    """A task. If a term is wrong, plain counting takes over to confirm it."""
    listed = claim.statement
    if isinstance(listed, Terms):
        first, last = listed.values[0][0], listed.values[-1][0]
        terms = islice(_each_term(listed.sequence, recurrence), first, last + 1)
        if all(value == actual for (_, value), actual in zip(listed.values, terms, strict=True)):
            yield Result(claim, "checked", last, "compared through a proved recurrence")
            return
    yield from check_claim(claim, 0)
