"""Triangles and distributions as plain text, and as a grid for any medium."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from solver.model.numbers import decimal
from solver.model.spread import Moments, Spread
from solver.render.text import abridged, printable

Rows = Iterable[tuple[int, Spread]]


def oeis_rows(rows: Rows, first_column: int | None) -> Iterator[tuple[int, list[int]]]:
    """Each row from its first column to its last path. A row with no path is a single 0.

    By default a row starts at k = 0, or before that if it has paths there. With `first_column`,
    the triangle starts at the first row that reaches it.
    """
    begun = first_column is None
    for n, row in rows:
        counts = row.marginal(row.by[0])
        first = min([0, *counts]) if first_column is None else first_column
        begun = begun or any(k >= first for k in counts)
        if begun:
            yield n, [counts.get(k, 0) for k in range(first, max([first, *counts]) + 1)]


def read_by_rows(rows: Rows, first_column: int | None) -> Iterator[tuple[int, int]]:
    """The triangle as one sequence, numbered from the n of its first row, as a b-file has it."""
    index = None
    for n, row in oeis_rows(rows, first_column):
        index = n if index is None else index
        yield from enumerate(row, index)
        index += len(row)


def cell_lines(rows: Rows) -> Iterator[str]:
    """n, each statistic's value and the count, for each cell that has paths."""
    for n, row in rows:
        for values, count in row.cells.items():
            yield f"{n} {' '.join(map(str, values))} {decimal(count)}\n"


class Grid(NamedTuple):
    corner: str
    columns: list[int]
    rows: list[tuple[str, list[str]]]
    """A label and the cells of each. A cell with no path is empty."""
    cut: bool
    """Whether further columns were left out."""


def grid(rows: Mapping[int, Spread], most_columns: int) -> Grid:
    """The last statistic runs across. Any others join n in the rows' labels."""
    by = next((row.by for row in rows.values()), ("k",))
    lines: dict[tuple[int, ...], dict[int, int]] = {}
    for n, row in rows.items():
        if len(by) == 1:
            lines[n,] = {}
        for (*others, k), count in row.cells.items():
            lines.setdefault((n, *others), {})[k] = count
    reached = sorted({k for line in lines.values() for k in line})
    columns = reached[:most_columns]
    cells = [
        (", ".join(map(str, key)), [decimal(line[k]) if k in line else "" for k in columns])
        for key, line in lines.items()
    ]
    return Grid(f"{', '.join(('n', *by[:-1]))} \\ {by[-1]}", columns, cells, columns != reached)


def table_lines(rows: Mapping[int, Spread], width: int) -> list[str]:
    """As many columns as fit."""
    table = grid(rows, width // 3)
    labels = [printable(table.corner), *(label for label, _ in table.rows)]
    lines = [label.rjust(max(map(len, labels))) for label in labels]
    for at, k in enumerate(table.columns):
        column = [str(k), *(abridged(cells[at]) or "." for _, cells in table.rows)]
        room = 2 + max(map(len, column))
        if at and len(lines[0]) + room + 4 > width:
            return [f"{lines[0]} ...", *lines[1:]]
        lines = [line + cell.rjust(room) for line, cell in zip(lines, column, strict=True)]
    return [lines[0] + " ..." * table.cut, *lines[1:]]


def fraction(value: Fraction) -> str:
    below = "" if value.denominator == 1 else f"/{decimal(value.denominator)}"
    return decimal(value.numerator) + below


def _rounded(value: Fraction) -> str:
    rounded = Context(8).divide(Decimal(value.numerator), Decimal(value.denominator))
    return f"{'about ' * (rounded != value)}{rounded:f}"


def in_brief(value: Fraction) -> str:
    return exact if len(exact := fraction(value)) <= 9 else _rounded(value)


def with_decimal(value: Fraction) -> str:
    return fraction(value) + f" ({_rounded(value)})" * (value.denominator != 1)


def moment_lines(moments: Mapping[str, Moments]) -> list[str]:
    return [
        f"{kind} of {printable(name)}: {with_decimal(value)}"
        for name, found in moments.items()
        for kind, value in (("mean", found.mean), ("variance", found.variance))
    ]
