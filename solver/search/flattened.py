"""Cuts the terms of a triangle's entry, which come as one list, into rows.

The entry says whether row i has i + 1 terms (`tabl`), but not which column is the first. Of the
usual layouts, the one that agrees longest with the counts is taken. Where the rows are irregular,
that is a guess, so the terms are refuted only if their non-zero values are wrong in any layout.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count, islice, product, takewhile
from math import floor
from typing import NamedTuple

from solver.algebra.counted import distribution
from solver.count.transfer import transfer_rows
from solver.model.claim import Claim, Triangle
from solver.model.numbers import decimal
from solver.model.sequence import Sequence
from solver.model.verdict import Repair, Result
from solver.search.bounded import check_claim
from solver.search.change import with_keys
from solver.search.listed import GROWTHS

_MOST_EMPTY_ROWS = 30


class _Layout(NamedTuple):
    first_column: int
    columns: Callable[[int, list[int]], range]
    """From a row's place and the columns in which it has paths."""


def check_flattened(claim: Claim, listed: Triangle, regular: bool) -> Iterator[Result]:
    """A task. `listed` has all the terms in its one row."""
    sequence, terms = listed.sequence, [term or 0 for term in listed.rows[0]]

    def agreement(layout: _Layout) -> int:
        pairs = zip(terms, _cells(sequence, layout), strict=False)
        return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1].paths, pairs))

    layout = max(_layouts(sequence, regular), key=agreement)
    cells = list(islice(_cells(sequence, layout), len(terms)))
    first = min(cell.k for cell in cells)
    rows: list[list[str]] = [[] for _ in range(sequence.offset, cells[-1].n + 1)]
    for term, cell in zip(terms, cells, strict=False):
        row = rows[cell.n - sequence.offset]
        row += [""] * (cell.k - first - len(row)) + [decimal(term)]
    table = with_keys(claim, {"table": rows, "first_column": first}, {})
    lengths = ", ".join(str(sum(map(bool, row))) for row in rows[:-1][:8])
    assumed = f"assuming rows of lengths {lengths}, ..., the first from k = {cells[0].k}"
    if agreement(layout) < len(terms) and not regular:
        counts = (cell.paths for cell in _cells(sequence, _Layout(0, _occupied)) if cell.paths)
        if all(term == actual for term, actual in zip(filter(None, terms), counts, strict=False)):
            reason = "its non-zero terms are the counts, but its zeros fit no usual layout of rows"
            yield Result(claim, "unknown", None, reason)
            return
    for result in check_claim(table, 0):
        if result.verdict == "refuted":
            actual = ", ".join(decimal(cell.paths) for cell in cells)
            yield replace(result, hints=(), repairs=(Repair(f"The terms, {assumed}:", actual),))
        else:
            yield replace(result, reason=assumed * (not regular or first != 0))


class _Cell(NamedTuple):
    n: int
    k: int
    paths: int


def _cells(sequence: Sequence, layout: _Layout) -> Iterator[_Cell]:
    empty = 0
    for place in count():
        row = distribution(sequence, sequence.offset + place, transfer_rows)
        for k in layout.columns(place, [k for (k,) in row] or [layout.first_column]):
            yield _Cell(sequence.offset + place, k, row.get((k,), 0))
        empty = 0 if row else empty + 1
        if empty > _MOST_EMPTY_ROWS:
            return


def _occupied(_: int, used: list[int]) -> range:
    return range(min(used), max(used) + 1)


def _layouts(sequence: Sequence, regular: bool) -> Iterator[_Layout]:
    def growing(first: int, growth: Fraction | int, lead: int) -> _Layout:
        return _Layout(
            first, lambda i, _: range(first, first + max(floor(growth * (i + lead)), 0) + 1)
        )

    def to_the_last(first: int) -> _Layout:
        return _Layout(first, lambda _, used: range(first, max(*used, first) + 1))

    def from_the_first(first: int) -> _Layout:
        return _Layout(first, lambda _, used: range(min(*used, first), max(*used, first) + 1))

    firsts = list(dict.fromkeys((0, 1, sequence.offset, 2)))
    if regular:
        yield from (growing(first, 1, 0) for first in firsts)
        yield _Layout(0, lambda i, used: range(min(used), min(used) + i + 1))
        return
    yield from map(to_the_last, firsts)
    yield from map(from_the_first, firsts)
    yield _Layout(0, _occupied)
    for lead, growth, first in product((0, -1, 1, -2, 2, -3, 3), GROWTHS, firsts):
        yield growing(first, growth, lead)
