"""Sequences and their generating functions, from any source of rows.

Row w of a family counts its paths of width w by end height. Term n of a sequence is read from the
row of width a*n + b, and is 0 before the offset. The generating function is the sum of the terms
times x^n, with y^m for the end height m where heights are kept apart.
"""

from collections.abc import Callable, Iterator

from flint import fmpq_poly

from solver.algebra.series import Series
from solver.algebra.surd import y_unit
from solver.model.errors import ListEndedError, OutOfReachError
from solver.model.family import Family
from solver.model.sequence import End, Listing, Sequence
from solver.model.statistic import Distribution, Statistic
from solver.model.verdict import Row

Distributions = Callable[[Family, tuple[Statistic, ...], int, int | None], list[Distribution]]
"""For each width up to a last one, the paths with an end height, or with any, by statistics."""


class Rows:
    """Counts from an engine that yields a family's rows in order. A negative width has none."""

    def __init__(
        self,
        each_row: Callable[[Family], Iterator[Row]],
        distributions: Distributions | None = None,
    ) -> None:
        self._each_row, self._distributions = each_row, distributions
        self._streams: dict[tuple[Family, End], tuple[Iterator[Row], list[Row]]] = {}
        self._triangles: dict[tuple[Family, tuple[Statistic, ...], End], list[Distribution]] = {}

    def __call__(self, family: Family, width: int, end: End = "y") -> Row:
        """With an end height, or "any", the one count is filed under 0.

        Only that count is kept, since whole rows would fill the memory on a long b-file.
        """
        if family.is_unbounded or family.max_vertical_run is None:
            # One pair of walls serves every width up to the next power of 2.
            family = family.confined(1 << max(width, 7).bit_length(), _height(end))
        if (family, end) not in self._streams:
            self._streams[family, end] = self._each_row(family), []
        stream, known = self._streams[family, end]
        while len(known) <= width:
            try:
                row = next(stream)
            except BaseException:
                # A generator that has raised cannot go on.
                del self._streams[family, end]
                raise
            if end != "y":
                row = {0: sum(row.values()) if end == "any" else row.get(end, 0)}
            known.append(row)
        return known[width] if width >= 0 else {}

    def distribution(
        self, family: Family, statistics: tuple[Statistic, ...], width: int, end: End
    ) -> Distribution:
        """The paths with this end height, or with "any", by their values of the statistics."""
        if self._distributions is None:
            raise OutOfReachError("this engine does not count by statistics")
        known = self._triangles.get((family, statistics, end), [])
        if len(known) <= width:
            last = max(width, len(known) * 4 // 3 + 4)
            confined = family.confined(last, _height(end))
            known = self._distributions(confined, statistics, last, _height(end))
            self._triangles[family, statistics, end] = known
        return known[width] if width >= 0 else {}


def _height(end: End) -> int | None:
    return end if isinstance(end, int) else None


def distribution(sequence: Sequence, n: int, rows: Rows) -> Distribution:
    """Row n of a triangle, with a value in each key for each of its `columns`."""
    if sequence.listing:
        return _listed(sequence, sequence.listing, n - sequence.offset)
    if not sequence.by:
        by_height = sequence.end == "y"
        return {(m,) * by_height: count for m, count in row_of(sequence, n, rows).items() if count}
    if n < sequence.offset:
        return {}
    return rows.distribution(sequence.family, sequence.by, sequence.length.at(n), sequence.end)


def _listed(sequence: Sequence, listing: Listing, place: int) -> Distribution:
    if place >= len(listing.row_lengths or listing.terms):
        raise ListEndedError(f"the listed terms of {sequence.name} end too early")
    if place < 0:
        return {}
    if not listing.row_lengths:
        return {(): listing.terms[place]}
    start = sum(listing.row_lengths[:place])
    row = listing.terms[start : start + listing.row_lengths[place]]
    return {(k,): value for k, value in enumerate(row, listing.first_column) if value}


def row_of(sequence: Sequence, n: int, rows: Rows) -> Row:
    """Term n by power of y, which is 0 unless the sequence keeps heights apart."""
    if sequence.by:
        raise OutOfReachError(f"{sequence.name} is a triangle, and has no single terms")
    if n < sequence.offset:
        return {}
    if sequence.listing:
        return {0: distribution(sequence, n, rows)[()]}
    if n < sequence.offset + len(sequence.initial):
        return {0: sequence.initial[n - sequence.offset]}
    return rows(sequence.family, sequence.length.at(n), sequence.end)


def term(sequence: Sequence, n: int, rows: Rows) -> int:
    return sum(row_of(sequence, n, rows).values())


def generating_function(sequence: Sequence, length: int, rows: Rows) -> Series:
    terms = [row_of(sequence, sequence.offset + i, rows) for i in range(length)]
    heights = {height for row in terms for height in row}
    parts = {y_unit(m): fmpq_poly([row.get(m, 0) for row in terms]) for m in heights}
    return Series(parts, sequence.offset, length)
