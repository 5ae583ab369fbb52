"""The models of the constraints on one step, enumerated once for each state before it."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

from solver.count.blocking import models
from solver.encode import rules
from solver.encode.cnf import FALSE, TRUE, Cnf, fixed, value_in
from solver.encode.matching import Marks
from solver.encode.rules import Memory, Move
from solver.kernel.control import Choices, CounterMachine, Edge, Frame, Numbering
from solver.model.family import Family, Step


class Boundary(NamedTuple):
    """All that the constraints remember between two steps, apart from the height."""

    column: int
    taken: int
    run: int
    heading: tuple[int, int] | None
    forbidden: tuple[Marks, ...]
    required: tuple[Marks, ...]
    found: Marks

    def memory(self) -> Memory:
        return Memory(fixed(self.taken), fixed(self.run), fixed(self.heading), *self[4:])


class Slices(CounterMachine):
    """For a family with finitely many steps. `having` is no rule on one step, and is left out."""

    def __init__(self, family: Family) -> None:
        super().__init__(
            Frame(family.start, family.zone, family.reach, family.floor, family.ceiling)
        )
        self.family = family
        self.first = Boundary(0, 0, 0, None, *rules.empty_memory(family)[3:])
        self._number = Numbering(self.first)
        self._solved: Callable[[Boundary, int], dict[Step, Boundary]] = cache(self._solve)

    def choices(self, state: int, height: int) -> Choices:
        before, cnf, faults = self._number.met[state], Cnf(), list[int]()
        last = Move(fixed(None), fixed(before.column), fixed(height), fixed(height))
        rules.finish(cnf, self.family, before.memory(), last, rules.recording(cnf, faults))
        moves = self.moves(before, height).items()
        edges = (Edge(step.dx, step.dy, step.colours, self._number(b)) for step, b in moves)
        return Choices(tuple(edges), cnf.any_of(faults) == FALSE)

    def moves(self, boundary: Boundary, height: int) -> dict[Step, Boundary]:
        """The steps that may come next, without their colours."""
        return self._solved(boundary, self.zone.fold(height))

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
                    tuple(_constants(marks, model) for marks in after.forbidden),
                    tuple(_constants(marks, model) for marks in after.required),
                    _constants(after.found, model),
                )
        return {step: found[step] for step in family.steps if step in found}


def _constants(marks: Marks, model: list[int]) -> Marks:
    return tuple(value_in({TRUE: literal, FALSE: -literal}, model) for literal in marks)


slices_of = lru_cache(maxsize=64)(Slices)
