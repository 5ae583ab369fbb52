"""Whole-path enumeration by SAT, split into cubes.

A cube fixes the first steps of the path. What is left of the formula is small, and a fresh solver
enumerates it, so blocking clauses never pile up. Every path is still found as a model and blocked.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from math import log
from typing import NamedTuple

from pysat.process import Processor
from pysat.solvers import Minisat22

from solver.count.slices import Boundary, slices_of
from solver.encode.cnf import Cnf
from solver.encode.grid import Grid, Start, end_height
from solver.model.family import Family, Step, Walk
from solver.model.verdict import Row

_MODELS_PER_SOLVER = 150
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
    return Plan(family, width, end, span, columns)


def first_cubes(work: Plan) -> Iterator[Cube]:
    """Disjoint cubes that cover every path."""
    return _extend(work, Cube((), 0, 0, slices_of(work.family).first), work.task_columns)


def count_cubes(work: Plan, cubes: list[Cube]) -> Iterator[Row]:
    """A task. It yields once, when the count is whole."""
    counts: Counter[int] = Counter()
    for cube in cubes:
        for last in _extend(work, cube, work.width - work.span):
            counts.update(height for _, height in _residual(work, *last[1:], None).solve())
    yield dict(counts)


def each_path(work: Plan) -> Iterator[list[Walk]]:
    """The paths in batches, in a fixed order."""
    for cube in _extend(work, Cube((), 0, 0, slices_of(work.family).first), work.width - work.span):
        endings = sorted(steps for steps, _ in _residual(work, *cube[1:], None).solve())
        if endings:
            yield [cube.steps + ending for ending in endings]


def _extend(work: Plan, cube: Cube, column: int) -> Iterator[Cube]:
    """Every way for the cube to reach this column or pass it."""
    slices, plain = slices_of(work.family), {step.name: step for step in work.family.steps}
    pending = [cube]
    while pending:
        cube = pending.pop()
        if not _within_reach(work, cube):
            continue
        if cube.x >= column:
            yield cube
            continue
        residual = _residual(work, *cube[1:], min(cube.x + work.span, column))
        for steps, _ in sorted(residual.solve(), reverse=True):
            _, x, height, boundary = cube
            for step in steps:
                boundary = slices.moves(boundary, height)[plain[step.kind]]
                x, height = x + step.dx, height + step.dy
            pending.append(Cube(cube.steps + steps, x, height, boundary))


def _within_reach(work: Plan, cube: Cube) -> bool:
    family, run = work.family, work.family.max_vertical_run
    if work.end is None or run is None:
        return True
    sign, columns = (1 if work.end > cube.height else -1), work.width - cube.x
    vertical, slanted = (
        max([0, *(sign * step.dy for step in family.steps if (step.dx > 0) == moves)])
        for moves in (False, True)
    )
    return abs(work.end - cube.height) <= columns * slanted + (columns + 1) * run * vertical


class _Residual:
    """The formula for the steps after a cube, with most helper variables eliminated."""

    def __init__(
        self, work: Plan, x: int, height: int, boundary: Boundary, before: int | None
    ) -> None:
        ending = before is None and work.end is not None
        start = Start(x, height, boundary.memory())
        grid = Grid(
            Cnf(), work.family, [work.width], start=start, before=before, track_height=ending
        )
        if ending and work.end is not None:
            end_height(grid, work.end)
        choices = [(v, step) for slot in grid.slots() if len(slot) > 1 for step, v in slot.items()]
        self._height, self._steps = height, [step for _, step in choices]
        self._clauses = _simplified(grid.cnf, [variable for variable, _ in choices])
        self._decoded: dict[tuple[int, ...], tuple[list[int], tuple[Walk, int]]] = {}

    def solve(self) -> list[tuple[Walk, int]]:
        """Each model's steps and end height."""
        found, decoded, size = [], self._decoded, len(self._steps)
        solver = Minisat22(bootstrap_with=self._clauses)
        solve, get_model, block = solver.solve, solver.get_model, solver.add_clause
        while solve():
            model = tuple(get_model()[:size])
            clause, meaning = decoded.get(model) or self._decode(model)
            block(clause)
            found.append(meaning)
        solver.delete()
        return found

    def _decode(self, model: tuple[int, ...]) -> tuple[list[int], tuple[Walk, int]]:
        chosen = [literal for literal in model if literal > 0]
        steps: list[Step] = [step for literal in chosen if (step := self._steps[literal - 1])]
        meaning = tuple(steps), self._height + sum(step.dy for step in steps)
        self._decoded[model] = [-literal for literal in chosen], meaning
        return self._decoded[model]


_residual = lru_cache(maxsize=256)(_Residual)


def _simplified(cnf: Cnf, choices: list[int]) -> list[list[int]]:
    """The same models on the choices, which are renumbered 1, 2, ... in their order."""
    with Processor(bootstrap_with=cnf.clauses) as processor:
        result = processor.process(rounds=2, freeze=choices)
    with Minisat22(bootstrap_with=cnf.clauses) as solver:
        if not solver.solve():
            return [[1], [-1]]
        # Preprocessing drops the unit clauses that it has used.
        model = solver.get_model()
        units = [[model[v - 1]] for v in choices if not solver.solve([-model[v - 1]])]
    numbers = {variable: number for number, variable in enumerate(choices, 1)}
    clauses = [*result.clauses, *units]
    for literal in (literal for clause in clauses for literal in clause):
        numbers.setdefault(abs(literal), len(numbers) + 1)
    return [[numbers[abs(v)] * (1 if v > 0 else -1) for v in clause] for clause in clauses]
