"""The kernel's own count, as a task. It shares no formula and no slice with the other engines."""

from collections.abc import Iterator

from solver.kernel.tally import plain_rows
from solver.model.family import Family
from solver.model.verdict import Row


def kernel_rows(family: Family, last: int) -> Iterator[list[Row]]:
    """A task. Each value holds the rows counted so far, from width 0."""
    count, rows = plain_rows(), []
    for width in range(last + 1):
        rows.append(count(family, width))
        yield list(rows)
