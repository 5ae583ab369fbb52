"""The models of the constraints on one step, enumerated once for each state before it."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from solver.count.blocking import models
from solver.encode import rules
from solver.encode.cnf import FALSE, TRUE, Cnf, fixed, value_in
from solver.encode.rules import Memory, Move
from solver.model.family import Family, Step


class Boundary(NamedTuple):
    """All that the constraints remember between two steps, apart from the height."""

    column: int
    taken: int
    run: int
    heading: tuple[int, int] | None
    matched: tuple[tuple[int, ...], ...]

    def memory(self) -> Memory:
        return Memory(fixed(self.taken), fixed(self.run), fixed(self.heading), self.matched)


class Slices:
    def __init__(self, family: Family) -> None:
        self.family = family
        self.first = Boundary(0, 0, 0, None, rules.empty_memory(family).matched)
        self._solved: Callable[[Boundary, int], dict[Step, Boundary]] = cache(self._solve)

    def moves(self, boundary: Boundary, height: int) -> dict[Step, Boundary]:
        """The steps that may come next, without their colours."""
        return self._solved(boundary, self.family.zone.fold(height))

    def _solve(self, before: Boundary, height: int) -> dict[Step, Boundary]:
        family, cnf = self.family, Cnf()
        slot: rules.Slot = cnf.choose([*family.steps])
        landing = cnf.apply(lambda step: height + (step.dy if step else 0), slot)
        move = Move(slot, fixed(before.column), fixed(height), landing)
        after = rules.take_step(cnf, family, before.memory(), move, rules.enforcing(cnf))
        found = {}
        for model in models(cnf, [slot]):
            step = value_in(slot, model)
            if step is not None:
                column = family.column_clock.fold(before.column + step.dx)
                smooth = family.smooth is not None and family.smooth.holds(column)
                found[step] = Boundary(
                    column,
                    value_in(after.taken, model),
                    value_in(after.run, model),
                    value_in(after.heading, model) if smooth else None,
                    tuple(
                        tuple(value_in({TRUE: literal, FALSE: -literal}, model) for literal in run)
                        for run in after.matched
                    ),
                )
        return {step: found[step] for step in family.steps if step in found}


slices_of = cache(Slices)
