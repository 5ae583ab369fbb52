"""Whole-path enumeration by Z3, with blocking clauses."""

from collections import Counter
from collections.abc import Iterator

import z3

from solver.encode.smt import Problem, script
from solver.model.errors import OutOfReachError
from solver.model.family import Family, Walk
from solver.model.statistic import Distribution, Statistic, Values
from solver.model.verdict import Row


def smt_paths(problem: Problem) -> Iterator[Walk]:
    return (path for path, _ in _solutions(problem))


def _solutions(problem: Problem) -> Iterator[tuple[Walk, Values]]:
    solver = z3.SolverFor("QF_LIA")
    solver.from_string("\n".join(script(problem)))
    choices = [z3.Int(f"s_{t}") for t in problem.times]
    values = [z3.Int(f"value_{at}") for at in range(len(problem.statistics))]
    while (answer := solver.check()) == z3.sat:
        model, numbers = solver.model(), []
        for choice in choices:
            numbers.append(model.eval(choice, model_completion=True).as_long())
            if numbers[-1] == 0:
                break
        path = tuple(problem.family.letters[number - 1] for number in numbers if number)
        yield path, tuple(model.eval(value, model_completion=True).as_long() for value in values)
        others = " ".join(f"(distinct s_{t} {number})" for t, number in enumerate(numbers))
        solver.from_string(f"(assert (or false {others}))")
    if answer != z3.unsat:
        raise OutOfReachError(f"Z3 gave up: {solver.reason_unknown()}")


def count_smt(family: Family, width: int, end: int | None) -> Iterator[Row]:
    """A task. It yields once, when the count is whole."""
    paths = smt_paths(Problem(family, width, end))
    yield dict(Counter(family.end_point(path)[1] for path in paths))


def smt_distribution(
    family: Family, statistics: tuple[Statistic, ...], width: int, end: int | None
) -> Iterator[Distribution]:
    """A task. Each path's values are read from its model, where constraints define them."""
    found = _solutions(Problem(family, width, end, statistics))
    yield dict(sorted(Counter(values[: len(statistics)] for _, values in found).items()))
