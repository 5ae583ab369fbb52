"""Sequences and their generating functions, from any source of rows."""

from collections.abc import Callable, Iterator

from flint import fmpq_poly

from solver.algebra.series import Series
from solver.algebra.surd import y_unit
from solver.model.family import Family
from solver.model.sequence import End, Sequence
from solver.model.verdict import Row


class Rows:
    """Counts from an engine that yields a family's rows in order. A negative width has none."""

    def __init__(self, each_row: Callable[[Family], Iterator[Row]]) -> None:
        self._each_row = each_row
        self._streams: dict[tuple[Family, End], tuple[Iterator[Row], list[Row]]] = {}

    def __call__(self, family: Family, width: int, end: End = "y") -> Row:
        """With an end height, or "any", the one count is filed under 0.

        Only that count is kept, since whole rows would fill the memory on a long b-file.
        """
        if (family, end) not in self._streams:
            self._streams[family, end] = self._each_row(family), []
        stream, known = self._streams[family, end]
        while len(known) <= width:
            row = next(stream)
            if end != "y":
                row = {0: sum(row.values()) if end == "any" else row.get(end, 0)}
            known.append(row)
        return known[width] if width >= 0 else {}


def row_of(sequence: Sequence, n: int, rows: Rows) -> Row:
    """Term n by power of y, which is 0 unless the sequence keeps heights apart."""
    if n < sequence.offset:
        return {}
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
