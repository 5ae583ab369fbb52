"""The rules of a family as constraints on one step.

A step is a variable whose value may be None, for a slot that the path does not use. `Memory` is
what the rules need to know of the steps before it. The whole-path formula, the slices of the
transfer engine and the image of a map are all chains of `take_step`.
"""

from collections.abc import Callable
from itertools import product
from math import prod
from typing import NamedTuple

from solver.encode.cnf import FALSE, TRUE, Choice, Cnf, fixed, literals
from solver.model.family import Family, Step
from solver.model.position import Clock, Condition

Slot = Choice[Step | None]
Forbid = Callable[..., None]
"""Takes lists of literals, and objects if every list has a true literal."""


class Memory(NamedTuple):
    taken: Choice[int]
    """The class of the number of steps so far."""
    run: Choice[int]
    """The vertical steps that the path ends with: positive upward, negative downward."""
    heading: Choice[tuple[int, int] | None]
    matched: tuple[tuple[int, ...], ...]
    """matched[r][j] is true if the path ends with the first j + 1 steps of forbidden run r."""


class Move(NamedTuple):
    """One slot, and where it starts and lands."""

    step: Slot
    column: Choice[int]
    height: Choice[int]
    landing: Choice[int]

    def is_(self, test: Callable[[Step], object]) -> list[int]:
        return literals(self.step, lambda step: step is not None and test(step))


def empty_memory(family: Family) -> Memory:
    matched = tuple((FALSE,) * (len(run.steps) - 1) for run in family.forbid)
    return Memory(fixed(0), fixed(0), fixed(None), matched)


def leading_step(cnf: Cnf, family: Family, past: Memory, move: Move, forbid: Forbid) -> None:
    if (first := family.first) is not None:
        forbid(literals(past.taken, lambda n: n == 0), move.is_(lambda s: s.kind not in first))


def vertical_rule(cnf: Cnf, family: Family, past: Memory, move: Move, forbid: Forbid) -> None:
    """A vertical run has a longest length, and never turns back."""
    full = literals(past.run, lambda run: abs(run) == family.max_vertical_run)
    forbid(full, move.is_(lambda s: s.dx == 0))
    if family.max_vertical_run not in (0, 1):
        forbid(literals(past.run, lambda run: run > 0), move.is_(lambda s: s.dx == 0 > s.dy))
        forbid(literals(past.run, lambda run: run < 0), move.is_(lambda s: s.dx == 0 < s.dy))


def quadrant_bound(cnf: Cnf, family: Family, past: Memory, move: Move, forbid: Forbid) -> None:
    """No point lies under the floor or over the ceiling."""
    for height, literal in move.landing.items():
        if not family.in_region(height):
            forbid([literal])


def smooth_columns(cnf: Cnf, family: Family, past: Memory, move: Move, forbid: Forbid) -> None:
    if family.smooth is not None and (here := literals(move.column, family.smooth.holds)):
        for heading, literal in past.heading.items():
            if heading is not None:
                turning = [v for s, v in move.step.items() if s and s.direction != heading]
                forbid(here, [literal], turning)


def forbidden_runs(cnf: Cnf, family: Family, past: Memory, move: Move, forbid: Forbid) -> None:
    for run, matched in zip(family.forbid, past.matched, strict=True):
        before = matched[-1] if matched else starts_here(cnf, run.where, move, past.taken)
        forbid([before], called(move.step, run.steps[-1]))


RULES = [leading_step, vertical_rule, quadrant_bound, smooth_columns, forbidden_runs]


def take_step(cnf: Cnf, family: Family, past: Memory, move: Move, forbid: Forbid) -> Memory:
    for rule in RULES:
        cnf.constraint = rule.__name__
        rule(cnf, family, past, move, forbid)

    def longer(run: int, step: Step | None) -> int:
        if step is None or step.dx > 0:
            return run if step is None else 0
        length = min(abs(run) + 1, family.max_vertical_run or 1)
        return length if step.dy > 0 or family.max_vertical_run == 1 else -length

    heading = past.heading
    if family.smooth is not None:
        heading = cnf.combine(lambda old, s: s.direction if s else old, heading, move.step)
    unused = move.step.get(None, FALSE)
    matched = []
    for run, old in zip(family.forbid, past.matched, strict=True):
        shorter = (starts_here(cnf, run.where, move, past.taken) if old else TRUE, *old)
        grown = (
            cnf.all_of(before, cnf.any_of(called(move.step, name)))
            for before, name in zip(shorter, run.steps[:-1], strict=False)
        )
        pairs = zip(grown, old, strict=True)
        matched.append(tuple(cnf.any_of([new, cnf.all_of(kept, unused)]) for new, kept in pairs))
    taken = count_step(cnf, family.step_clock, past.taken, move.step)
    return Memory(taken, cnf.combine(longer, past.run, move.step), heading, tuple(matched))


def called(slot: Slot, name: str) -> list[int]:
    return literals(slot, lambda step: step is not None and step.is_called(name))


def count_step(cnf: Cnf, clock: Clock, taken: Choice[int], slot: Slot) -> Choice[int]:
    return cnf.combine(lambda n, step: clock.fold(n + (step is not None)), taken, slot)


def rise(cnf: Cnf, slot: Slot) -> Choice[int]:
    return cnf.apply(lambda step: step.dy if step else 0, slot)


def starts_here(cnf: Cnf, where: Condition, move: Move, taken: Choice[int]) -> int:
    number = {n + 1: literal for n, literal in taken.items()}
    tests = ((move.height, where.height), (move.column, where.x), (number, where.step_number))
    return cnf.all_of(*(cnf.test(choice, position.holds) for choice, position in tests if position))


def enforcing(cnf: Cnf) -> Forbid:
    """Makes the rules hold."""

    def forbid(*groups: list[int]) -> None:
        if prod(map(len, groups)) > 12:
            groups = tuple([cnf.any_of(group)] for group in groups)
        for combination in product(*groups):
            cnf.add(*(-literal for literal in combination))

    return forbid


def recording(cnf: Cnf, faults: list[int]) -> Forbid:
    """Collects one literal for each way of breaking a rule."""
    return lambda *groups: faults.append(cnf.all_of(*map(cnf.any_of, groups)))
