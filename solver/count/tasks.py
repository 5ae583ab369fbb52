"""Counting tasks that size the work before any path is enumerated."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from math import log2
from typing import NamedTuple

from solver.count.cubes import Cube, Plan, each_path, first_cubes, is_global, plan
from solver.count.jump import wide_row
from solver.count.sample import Sampler
from solver.count.transfer import transfer_of, transfer_rows
from solver.model.family import Family, Walk
from solver.model.position import Condition
from solver.model.statistic import Distribution, Statistic
from solver.model.verdict import Row
from solver.spec.pattern_text import parse_pattern

_SIZING_WIDTH = 120
_SURVEY_ROWS = 30
_SMT_BUDGET = 120
_PATHS_PER_BATCH = 20_000
_SURVEY_CELLS = 100_000
_SLOW_PATHS = 5_000
"""The most that a survey lists where each costs the solver far more than usual."""
_MOST_SLOTS = 250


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
    rows = list(islice(transfer_of(family.confined(reach, end)).each_row(), reach + 1))
    row = rows[-1] if reach == width else max(rows[-6:], key=lambda row: sum(row.values()))
    scale = width / reach if reach else 1
    bits = log2(sum(row.values()) or 1) * scale
    exact = end is not None and reach == width
    heights = len(row) * (scale if len(row) > 1.5 * max(map(len, rows[: reach // 2 + 1])) else 1)
    yield Size(bits, log2(row.get(end or 0, 1)) if exact else bits, heights)


def transfer_row(family: Family, width: int, end: int | None = None) -> Iterator[Row]:
    """A task. With an end height, only the count at that height is sure to be whole."""
    yield wide_row(transfer_of(family.confined(width, end)), width)


def transfer_distribution(
    family: Family, statistics: tuple[Statistic, ...], width: int, end: int | None
) -> Iterator[Distribution]:
    """A task."""
    yield transfer_rows.distribution(family, statistics, width, "any" if end is None else end)


def all_paths(family: Family, width: int, end: int | None) -> Iterator[list[Walk]]:
    """A task that yields the paths in batches."""
    if not family.is_basic:
        # A search could spend any time on prefixes that lead to no path; ranks never do.
        return _by_rank(Sampler(family, width, end))
    small = min(width, 12)
    work = plan(family, small, end, sum(transfer_rows(family, small).values()))
    return each_path(work._replace(width=width))


def _by_rank(sampler: Sampler) -> Iterator[list[Walk]]:
    for first in range(0, sampler.total, 100):
        yield list(map(sampler.path, range(first, min(first + 100, sampler.total))))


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

    family: Family
    """The one that was counted. Of infinite rows one end height is kept, and its name says so."""
    rows: list[Row]
    cubes: dict[int, tuple[Plan, list[list[Cube]]]]
    smt_widths: list[int]
    samples: list[Walk]


def schedule(family: Family, bound: int, budget: int) -> Iterator[Schedule]:
    """A task."""
    last = min(bound, _SURVEY_ROWS)
    family = _with_finite_rows(family, last)
    rows = list(_first_rows(family, last))
    if is_global(family) or family.is_unbounded:
        budget = min(budget, _SLOW_PATHS)
    cubes, smt_widths, spent = {}, [], 0
    for n, row in enumerate(rows):
        paths = sum(row.values())
        spent += paths
        if spent > budget or (slots := formula_slots(family, n, None)) > _MOST_SLOTS:
            break
        (cubes[n],) = split(family, n, None, paths)
        if spent <= _SMT_BUDGET and slots <= 40:
            smt_widths.append(n)
    yield Schedule(family, rows, cubes, smt_widths, _samples(family, rows))


def formula_slots(family: Family, width: int, end: int | None) -> int:
    """The steps that a formula has room for. One with many sizes to choose from counts more."""
    bounded = family.within(width, end)
    sizes = 1 + len(bounded.steps) // 25 if family.is_unbounded else 1
    return (width + sum(bounded.vertical_slots(width))) * sizes


def _with_finite_rows(family: Family, last: int) -> Family:
    if not family.endless:
        return family
    end = 0 if family.in_region(0) else family.start
    elsewhere = parse_pattern(f"@(not {end}) $", family, Condition())
    name = f"{family.name} (m = {end} only)"
    return replace(family.confined(last, end), name=name, forbid=(*family.forbid, elsewhere))


def _first_rows(family: Family, last: int) -> Iterator[Row]:
    """As many as are quick to count. Where a column can go far, that is judged beforehand."""
    vertical = any(piece.dx == 0 for piece in family.pieces)
    run = (family.max_vertical_run or 1) if vertical else 1
    cells = 0
    for n in range(last + 1):
        if vertical or family.is_unbounded:
            cells += run * (family.furthest(1, n, None) - family.furthest(-1, n, None))
        if cells > _SURVEY_CELLS:
            return
        row = transfer_rows(family, n)
        cells += len(row)
        yield row


def _samples(family: Family, rows: list[Row]) -> list[Walk]:
    widths = [n for n, row in enumerate(rows) if row]
    if not widths:
        return []
    sampler = Sampler(family, min(widths, key=lambda n: abs(n - 4.1)), None)
    return list(map(sampler.path, sorted({sampler.total * part // 7 for part in (1, 3, 5)})))
