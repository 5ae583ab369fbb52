"""Tasks for terms and rows: all by transfer, or the first by every engine."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from solver.algebra.counted import distribution, term
from solver.count.tasks import formula_slots
from solver.count.transfer import transfer_rows
from solver.kernel.tally import plain_rows
from solver.model.errors import EngineError
from solver.model.sequence import Sequence
from solver.model.spread import Spread, TriangleSurvey
from solver.model.statistic import Distribution

_WIDEST = 36
_MOST_PATHS = {"sat": 600, "smt": 30}
_MOST_SLOTS = {"sat": 60, "smt": 20}


def stream_counted(sequence: Sequence, last: int) -> Iterator[list[int]]:
    """A task that yields the terms of a plain sequence in batches."""
    terms = (term(sequence, n, transfer_rows) for n in range(sequence.offset, last + 1))
    while batch := list(islice(terms, 10)):
        yield batch


def stream_rows(sequence: Sequence, last: int) -> Iterator[list[Distribution]]:
    """A task that yields the rows in batches. Each batch is counted afresh, so they are few."""
    done = sequence.offset
    for stop in (last // 16, last // 4, last):
        if stop >= done:
            distribution(sequence, stop, transfer_rows)
            yield from ([distribution(sequence, n, transfer_rows)] for n in range(done, stop + 1))
            done = stop + 1


def survey_triangle(sequence: Sequence, count: int, budget: int | None) -> Iterator[TriangleSurvey]:
    """A task: up to `count` rows. With a budget of paths, the other engines confirm them."""
    triangle = replace(sequence, family=sequence.family.unweighted, by=sequence.statistics)
    rows, reach, paths = {}, {}, 0
    yield TriangleSurvey(sequence)
    first = sequence.first_counted
    for n in range(first, first + count):
        if sequence.length.at(n) > _WIDEST:
            break
        row = distribution(triangle, n, transfer_rows)
        paths += sum(row.values())
        confirmations = {} if budget is None else _confirmations(triangle, n, paths, budget)
        for engine, found in {"transfer": row, **confirmations}.items():
            _agree(found == row, sequence, n, f"{engine} and transfer give different rows")
            reach[engine] = n
        if sequence.family.total and budget is not None:
            total = sum(k * paths_with_k for (k,), paths_with_k in row.items())
            same = total == term(sequence, n, transfer_rows)
            _agree(same, sequence, n, "the total is not that of the distribution")
        rows[n] = Spread(triangle.columns, row)
        yield TriangleSurvey(sequence, dict(rows), dict(reach))


def _confirmations(triangle: Sequence, n: int, paths: int, budget: int) -> dict[str, Distribution]:
    """`paths` is the number in this row and those before it."""
    from solver.count.smt import smt_distribution
    from solver.count.whole import sat_distribution

    family, width, end = triangle.family, triangle.length.at(n), triangle.end_height
    found = {"kernel": distribution(triangle, n, plain_rows())}
    for engine, count in (("sat", sat_distribution), ("smt", smt_distribution)):
        few = paths <= min(budget, _MOST_PATHS[engine])
        if few and formula_slots(family, width, end) <= _MOST_SLOTS[engine]:
            (found[engine],) = count(family, triangle.by, width, end)
    return found


def _agree(same: bool, sequence: Sequence, n: int, otherwise: str) -> None:
    if not same:
        raise EngineError(
            f"engines disagree on {sequence.name} at n = {n}: {otherwise}. "
            "This is a bug in lacepath"
        )
