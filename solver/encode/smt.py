"""Whole paths as SMT over the integers, written independently of the CNF.

Time t = 0, 1, ... counts steps. `s_t` is the number of the step taken at time t, or 0 once the
path has ended, and (`x_t`, `h_t`) is the point before it. Each path is exactly one assignment of
the `s_t`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from solver.encode.smtlib import conjunction, disjunction, lies_in, numeral, plus
from solver.model.family import Family, Step


@dataclass(frozen=True)
class Problem:
    family: Family
    width: int
    height: int | None = None

    @property
    def times(self) -> range:
        """One more than the most steps that a path can have."""
        return range(self.width + sum(self.family.vertical_slots(self.width)) + 1)

    def step_is(self, t: int, test: Callable[[Step], object]) -> str:
        numbered = enumerate(self.family.letters, 1)
        return disjunction(f"(= s_{t} {number})" for number, step in numbered if test(step))

    def run_is(self, t: int, kinds: tuple[str, ...]) -> list[str]:
        numbered = list(enumerate(self.family.letters, 1))
        return [
            disjunction(f"(= s_{t + i} {number})" for number, s in numbered if s.kind == kind)
            for i, kind in enumerate(kinds)
        ]


def step_choices(problem: Problem) -> Iterator[str]:
    yield "(and (= x_0 0) (= h_0 0))"
    moves = [(0, 0), *((step.dx, step.dy) for step in problem.family.letters)]
    for t in problem.times:
        yield disjunction(
            f"(and (= s_{t} {number}) (= x_{t + 1} {plus(f'x_{t}', dx)}) "
            f"(= h_{t + 1} {plus(f'h_{t}', dy)}))"
            for number, (dx, dy) in enumerate(moves)
        )
        if t > 0:
            yield f"(=> (= s_{t - 1} 0) (= s_{t} 0))"


def leading_step(problem: Problem) -> Iterator[str]:
    if (first := problem.family.first) is not None:
        yield f"(not {problem.step_is(0, lambda step: step.kind not in first)})"


def vertical_rule(problem: Problem) -> Iterator[str]:
    vertical = [f"(and (> s_{t} 0) (= x_{t} x_{t + 1}))" for t in problem.times]
    if (longest := problem.family.max_vertical_run) is not None:
        for t in range(len(vertical) - longest):
            yield f"(not {conjunction(vertical[t : t + longest + 1])})"
    for t in problem.times[1:]:
        same_way = f"(= (< h_{t - 1} h_{t}) (< h_{t} h_{t + 1}))"
        yield f"(=> (and {vertical[t - 1]} {vertical[t]}) {same_way})"


def quadrant_bound(problem: Problem) -> Iterator[str]:
    for relation, wall in ((">=", problem.family.floor), ("<=", problem.family.ceiling)):
        if wall is not None:
            yield from (f"({relation} h_{t + 1} {numeral(wall)})" for t in problem.times)


def smooth_columns(problem: Problem) -> Iterator[str]:
    if (smooth := problem.family.smooth) is None:
        return
    numbered = list(enumerate(problem.family.letters, 1))
    for t in problem.times[1:]:
        turns = disjunction(
            f"(and (= s_{t - 1} {i}) (= s_{t} {j}))"
            for i, a in numbered
            for j, b in numbered
            if a.dx * b.dy != a.dy * b.dx or a.dy * b.dy < 0
        )
        yield f"(not (and {lies_in(f'x_{t}', smooth)} {turns}))"


def forbidden_runs(problem: Problem) -> Iterator[str]:
    for kinds, where in problem.family.forbid:
        for t in range(len(problem.times) - len(kinds) + 1):
            places = (
                (f"h_{t}", where.height),
                (f"x_{t}", where.x),
                (str(t + 1), where.step_number),
            )
            here = [lies_in(term, position) for term, position in places if position]
            yield f"(not {conjunction(here + problem.run_is(t, kinds))})"


def end_point(problem: Problem) -> Iterator[str]:
    last = len(problem.times)
    yield f"(= x_{last} {problem.width})"
    if problem.height is not None:
        yield f"(= h_{last} {numeral(problem.height)})"


RULES = [
    step_choices, leading_step, vertical_rule, quadrant_bound, smooth_columns, forbidden_runs,
    end_point,
]  # fmt: skip


def script(problem: Problem) -> Iterator[str]:
    """The lines of the problem, without a check-sat."""
    names = ", ".join(f"{i} = {step.name}" for i, step in enumerate(problem.family.letters, 1))
    yield f"; family {problem.family.name!a}, width {problem.width}: one model for each path"
    yield f"; s_t is step t + 1: {ascii(names)[1:-1]}, 0 = none"
    yield "(set-logic QF_LIA)"
    yield from (f"(declare-const s_{t} Int)" for t in problem.times)
    for t in range(len(problem.times) + 1):
        yield f"(declare-const x_{t} Int) (declare-const h_{t} Int)"
    for rule in RULES:
        if terms := list(rule(problem)):
            yield f"(assert (! {conjunction(terms)} :named {rule.__name__}))"
