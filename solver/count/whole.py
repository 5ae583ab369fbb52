"""Enumeration by SAT on the formula for a whole path, where the rules are not local to a step."""

from collections import Counter
from collections.abc import Iterator

from pysat.solvers import Minisat22

from solver.count.blocking import models
from solver.encode.cnf import value_in
from solver.encode.grid import Grid, path_formula
from solver.model.family import Family
from solver.model.statistic import Distribution, Statistic


def each_model(grid: Grid) -> Iterator[list[int]]:
    """One for each path. Blocking clauses are retired after each way to fill the first half."""
    slots, cnf = list(grid.slots()), grid.cnf
    first, second = slots[: len(slots) // 2], slots[len(slots) // 2 :]
    with Minisat22(bootstrap_with=cnf.clauses) as solver:
        for switch, start in enumerate(models(cnf, first), cnf.variables + 1):
            assumed = [slot[value_in(slot, start)] for slot in first]
            while solver.solve([*assumed, switch]):
                model = solver.get_model()
                yield model
                solver.add_clause([-switch, *(-slot[value_in(slot, model)] for slot in second)])
            solver.add_clause([-switch])


def sat_distribution(
    family: Family, statistics: tuple[Statistic, ...], width: int, end: int | None
) -> Iterator[Distribution]:
    """A task. Each path's values are read from its model, where constraints define them."""
    grid = path_formula(family, width, end, statistics=statistics)
    found = (tuple(value_in(v, model) for v in grid.values) for model in each_model(grid))
    yield dict(sorted(Counter(found).items()))
