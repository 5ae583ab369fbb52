"""The rules of a family as constraints on one step.

A step is a variable whose value may be None, for a slot that the path does not use. `Memory` is
what the rules need to know of the steps before it. The whole-path formula, the slices of the
transfer engine and the image of a map are all chains of `take_step`. Unless the family is basic,
a whole path also needs `finish`, and the rules of `having`, which the grid states.
"""

from collections.abc import Callable
from itertools import product
from math import prod
from typing import NamedTuple

from solver.encode.cnf import FALSE, TRUE, Choice, Cnf, fixed, literals
from solver.encode.matching import Marks, Passes, flow, no_marks, unless_unused
from solver.model.family import Family, Step
from solver.model.pattern import Check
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
    forbidden: tuple[Marks, ...]
    """For each pattern, the letters that a match under way has just read."""
    required: tuple[Marks, ...]
    found: Marks
    """For each required pattern, true if a match has ended before this point."""


class Move(NamedTuple):
    """One slot, and where it starts and lands."""

    step: Slot
    column: Choice[int]
    height: Choice[int]
    landing: Choice[int]

    def is_(self, test: Callable[[Step], object]) -> list[int]:
        return literals(self.step, lambda step: step is not None and test(step))


def empty_memory(family: Family) -> Memory:
    forbidden = tuple(no_marks(pattern.whole) for pattern in family.forbid)
    required = tuple(no_marks(pattern.whole) for pattern in family.require)
    return Memory(fixed(0), fixed(0), fixed(None), forbidden, required, (FALSE,) * len(required))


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
    """No match ends at the step's first point, nor after it whatever comes next."""
    for pattern, marks in zip(family.forbid, past.forbidden, strict=True):
        here = flow(cnf, pattern.whole, marks, passing(cnf, move, past.taken))
        if here.matched != FALSE and not pattern.is_word:
            forbid([here.matched], move.is_(lambda _: True))
        forbid([flow(cnf, pattern.whole, here.read(cnf, move.step), lambda _: FALSE).matched])


def fixed_landings(cnf: Cnf, family: Family, past: Memory, move: Move, forbid: Forbid) -> None:
    """A step such as "to 0" is there in every size, and only the one that lands so may be used."""
    for step, chosen in move.step.items():
        if step is not None and step.lands is not None:
            forbid([chosen], [-move.landing.get(step.lands, FALSE)])


RULES = [
    leading_step, vertical_rule, quadrant_bound, smooth_columns, forbidden_runs, fixed_landings,
]  # fmt: skip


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
    passes, used = passing(cnf, move, past.taken), -move.step.get(None, FALSE)
    marks, matched = [], []
    for pattern, old in zip(
        family.forbid + family.require, past.forbidden + past.required, strict=True
    ):
        here = flow(cnf, pattern.whole, old, passes)
        marks.append(unless_unused(cnf, move.step, here.read(cnf, move.step), old))
        matched.append(here.matched)
    split = len(family.forbid)
    pairs = zip(past.found, matched[split:], strict=True)
    return Memory(
        count_step(cnf, family.step_clock, past.taken, move.step),
        cnf.combine(longer, past.run, move.step),
        heading,
        tuple(marks[:split]),
        tuple(marks[split:]),
        tuple(cnf.any_of([earlier, cnf.all_of(now, used)]) for earlier, now in pairs),
    )


def finish(cnf: Cnf, family: Family, past: Memory, last: Move, forbid: Forbid) -> None:
    """The rules on the last point, which is where the empty slot `last` starts."""
    passes = passing(cnf, last, past.taken, last=True)
    cnf.constraint = "forbidden_runs"
    for pattern, marks in zip(family.forbid, past.forbidden, strict=True):
        forbid([flow(cnf, pattern.whole, marks, passes).matched])
    cnf.constraint = "required_patterns"
    for pattern, marks, found in zip(family.require, past.required, past.found, strict=True):
        forbid([-found], [-flow(cnf, pattern.whole, marks, passes).matched])


def passing(cnf: Cnf, move: Move, taken: Choice[int], last: bool = False) -> Passes:
    """The tests of a pattern, on the point at which the slot starts."""

    def passes(check: Check) -> int:
        if check.last:
            return TRUE if last else FALSE
        return starts_here(cnf, check.where, move, taken)

    return passes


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
