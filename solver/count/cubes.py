"""Whole-path enumeration by SAT, split into cubes.

A cube fixes the first steps of the path. What is left of the formula is small, and a fresh solver
enumerates it, so blocking clauses never pile up. Every path is still found as a model and blocked.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from math import log
from operator import itemgetter
from typing import NamedTuple

from solver.count.projection import Residual
from solver.count.slices import Boundary, slices_of
from solver.count.whole import each_model
from solver.encode.cnf import Cnf, value_in
from solver.encode.grid import Grid, Start, end_height, path_formula
from solver.model.family import Family, Walk
from solver.model.verdict import Row

_MODELS_PER_SOLVER = 100
_PATHS_PER_TASK = 40_000
_MOST_TASKS = 20_000


class Cube(NamedTuple):
    """The first steps of a path, and where they lead."""

    steps: Walk
    x: int
    height: int
    boundary: Boundary


class Plan(NamedTuple):
    family: Family
    width: int
    end: int | None
    span: int
    """The columns that one solver covers."""
    task_columns: int
    """The columns that are fixed before the work is handed out."""


def plan(family: Family, width: int, end: int | None, paths: int) -> Plan:
    """`paths` is an estimate over all end heights; it only steers the splitting."""
    growth = max(log(max(paths, 1)) / (width + 1), 0.2)
    span = max(1, round(log(_MODELS_PER_SOLVER) / growth))
    tasks = min(max(paths / _PATHS_PER_TASK, 1), _MOST_TASKS)
    columns = min(-int(-log(tasks) // growth), max(width - span, 0))
    return Plan(family.within(width, end), width, end, span, 0 if is_global(family) else columns)


def is_global(family: Family) -> bool:
    """Whether most prefixes may lead to no path. The one cube is then the whole formula."""
    return bool(family.having or family.require)


def _empty_cube(family: Family) -> Cube:
    return Cube((), 0, family.start, slices_of(family).first)


def first_cubes(work: Plan) -> Iterator[Cube]:
    """Disjoint cubes that cover every path."""
    return _extend(work, _empty_cube(work.family), work.task_columns)


def count_cubes(work: Plan, cubes: list[Cube]) -> Iterator[Row]:
    """A task. It yields once, when the count is whole."""
    counts: Counter[int] = Counter()
    for cube in cubes:
        if is_global(work.family):
            grid = path_formula(work.family, work.width, work.end)
            counts.update(value_in(grid.height, model) for model in each_model(grid))
            continue
        for last in _extend(work, cube, work.width - work.span):
            counts.update(map(itemgetter(1), _residual(work, *last[1:], None).solve()))
    yield dict(counts)


def each_path(work: Plan) -> Iterator[list[Walk]]:
    """The paths in batches, in a fixed order. The family has no `having`."""
    for cube in _extend(work, _empty_cube(work.family), work.width - work.span):
        endings = sorted(steps for steps, _ in _residual(work, *cube[1:], None).solve())
        if endings:
            yield [cube.steps + ending for ending in endings]


def _extend(work: Plan, cube: Cube, column: int) -> Iterator[Cube]:
    """Every way for the cube to reach this column or pass it."""
    slices = slices_of(work.family)
    plain = {letter: step for step in work.family.steps for letter in step.each_colour()}
    pending = [cube]
    while pending:
        cube = pending.pop()
        if work.end is not None and not work.family.may_reach(
            cube.height, work.end, work.width - cube.x
        ):
            continue
        if cube.x >= column:
            yield cube
            continue
        residual = _residual(work, *cube[1:], min(cube.x + work.span, column))
        for steps, _ in sorted(residual.solve(), reverse=True):
            _, x, height, boundary = cube
            for step in steps:
                boundary = slices.moves(boundary, height)[plain[step]]
                x, height = x + step.dx, height + step.dy
            pending.append(Cube(cube.steps + steps, x, height, boundary))


@lru_cache(maxsize=512)
def _residual(work: Plan, x: int, height: int, boundary: Boundary, before: int | None) -> Residual:
    """The formula for the steps after a cube, up to a column or to the end."""
    family, end = work.family, work.end if before is None else None
    start = Start(x, height, boundary.memory())
    grid = Grid(
        Cnf(),
        family,
        [work.width],
        rules_of=family,
        start=start,
        before=before,
        track_height=end is not None,
    )
    if end is not None:
        end_height(grid, end)
    return Residual(grid, height)
