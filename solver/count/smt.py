"""Whole-path enumeration by Z3, with blocking clauses."""

from collections import Counter
from collections.abc import Iterator

import z3

from solver.encode.smt import Problem, script
from solver.model.errors import OutOfReachError
from solver.model.family import Family, Walk
from solver.model.verdict import Row


def smt_paths(problem: Problem) -> Iterator[Walk]:
    solver = z3.SolverFor("QF_LIA")
    solver.from_string("\n".join(script(problem)))
    choices = [z3.Int(f"s_{t}") for t in problem.times]
    while (answer := solver.check()) == z3.sat:
        model, numbers = solver.model(), []
        for choice in choices:
            numbers.append(model.eval(choice, model_completion=True).as_long())
            if numbers[-1] == 0:
                break
        yield tuple(problem.family.letters[number - 1] for number in numbers if number)
        others = " ".join(f"(distinct s_{t} {number})" for t, number in enumerate(numbers))
        solver.from_string(f"(assert (or false {others}))")
    if answer != z3.unsat:
        raise OutOfReachError(f"Z3 gave up: {solver.reason_unknown()}")


def count_smt(family: Family, width: int, end: int | None) -> Iterator[Row]:
    """A task. It yields once, when the count is whole."""
    paths = smt_paths(Problem(family, width, end))
    yield dict(Counter(sum(step.dy for step in path) for path in paths))
