"""Counting tasks that size the work before any path is enumerated."""

from collections.abc import Iterator
from itertools import islice
from math import log2
from typing import NamedTuple

from solver.count.cubes import Cube, Plan, each_path, first_cubes, plan
from solver.count.jump import wide_row
from solver.count.sample import Sampler
from solver.count.transfer import transfer_of, transfer_rows
from solver.model.family import Family, Walk
from solver.model.verdict import Row

_SIZING_WIDTH = 120
_SURVEY_ROWS = 30
_SMT_BUDGET = 120
_PATHS_PER_BATCH = 20_000


class Size(NamedTuple):
    """Of one row. Past a width that is quick to count, these are extrapolated."""

    bits: float
    """log2 of the number of paths."""
    ending_bits: float
    """The same for the paths with the end height that was asked for."""
    heights: float


def measure(family: Family, width: int, end: int | None) -> Iterator[Size]:
    """A task."""
    reach = min(width, max(_SIZING_WIDTH // max(family.reach // 2, 1), 4))
    rows = list(islice(transfer_of(family).each_row(), reach + 1))
    row = rows[-1] if reach == width else max(rows[-6:], key=lambda row: sum(row.values()))
    scale = width / reach if reach else 1
    bits = log2(sum(row.values()) or 1) * scale
    exact = end is not None and reach == width
    heights = len(row) * (scale if len(row) > 1.5 * max(map(len, rows[: reach // 2 + 1])) else 1)
    yield Size(bits, log2(row.get(end or 0, 1)) if exact else bits, heights)


def transfer_row(family: Family, width: int) -> Iterator[Row]:
    """A task."""
    yield wide_row(transfer_of(family), width)


def all_paths(family: Family, width: int, end: int | None) -> Iterator[list[Walk]]:
    """A task that yields the paths in batches."""
    small = min(width, 12)
    work = plan(family, small, end, sum(transfer_rows(family, small).values()))
    return each_path(work._replace(width=width))


def _batches(work: Plan, paths: int) -> list[list[Cube]]:
    cubes = list(first_cubes(work))
    parts = max(1, min(len(cubes), paths // _PATHS_PER_BATCH))
    return [cubes[part::parts] for part in range(parts)]


def split(
    family: Family, width: int, end: int | None, paths: int
) -> Iterator[tuple[Plan, list[list[Cube]]]]:
    """A task."""
    work = plan(family, width, end, paths)
    yield work, _batches(work, paths)


class Schedule(NamedTuple):
    """A family's first rows by transfer, and the enumerations that are to confirm them."""

    rows: list[Row]
    cubes: dict[int, tuple[Plan, list[list[Cube]]]]
    smt_widths: list[int]
    samples: list[Walk]


def schedule(family: Family, bound: int, budget: int) -> Iterator[Schedule]:
    """A task."""
    rows = [transfer_rows(family, n) for n in range(min(bound, _SURVEY_ROWS) + 1)]
    cubes, smt_widths, spent = {}, [], 0
    for n, row in enumerate(rows):
        paths = sum(row.values())
        spent += paths
        if spent <= budget:
            (cubes[n],) = split(family, n, None, paths)
        if spent <= min(budget, _SMT_BUDGET) and n + sum(family.vertical_slots(n)) <= 40:
            smt_widths.append(n)
    shown = min((n for n, row in enumerate(rows) if row), key=lambda n: abs(n - 4.1))
    sampler = Sampler(family, shown, None)
    ranks = sorted({sampler.total * part // 7 for part in (1, 3, 5)})
    yield Schedule(rows, cubes, smt_widths, [sampler.path(rank) for rank in ranks])
