"""A map as constraints: which rule fires at each slot of a path, and what it writes."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple, TypeVar

from solver.encode.cnf import FALSE, TRUE, Choice, Cnf, fixed
from solver.encode.grid import Column, Grid
from solver.encode.rules import Move, Slot, called, count_step, starts_here
from solver.model.family import Family, Step
from solver.model.maps import Map, Rule
from solver.model.position import Clock

V = TypeVar("V", bound=Hashable)
Options = list[tuple[int, tuple[str, ...]]]
"""Outputs, each with the literal that selects it. At most one is selected."""


class Written(NamedTuple):
    """What one slot of the source writes."""

    source: Move
    steps: list[Slot]
    foreign: int
    """True if it writes a step that the target does not have."""


def rewrite(grid: Grid, rewriting: Map, target: Family) -> Iterator[tuple[Column, list[Written]]]:
    """A rule writes all of its output at the slot of its first step."""
    cnf, rules = grid.cnf, rewriting.rules
    ahead = {rule.pattern: _spelled_from(grid, rule.pattern) for rule in rules}
    clock = Clock.of((rule.where.step_number for rule in rules), first=1)
    taken: Choice[int] = fixed(0)
    consumed: Choice[int] = fixed(0)
    at = 0

    def first_fitting(move: Move, free: int, candidates: list[Rule]) -> tuple[list[int], int]:
        fired = []
        for rule in candidates:
            fits = cnf.all_of(ahead[rule.pattern][at], starts_here(cnf, rule.where, move, taken))
            fired.append(cnf.all_of(free, fits))
            free = cnf.all_of(free, -fits)
        return fired, free

    consuming = [rule for rule in rules if rule.pattern]
    for column in grid.columns:
        written = []
        if len(consuming) < len(rules):
            first = column.moves[0]
            point = Move(fixed(None), first.column, first.height, first.height)
            free = cnf.all_of(column.visited, consumed.get(0, FALSE))
            fired, _ = first_fitting(point, free, list(rules))
            inserted = [(f, r.output) for f, r in zip(fired, rules, strict=True) if not r.pattern]
            written.append(_spread(cnf, point, inserted, target))
        for move in column.moves:
            free = cnf.all_of(-move.step[None], consumed.get(0, FALSE))
            fired, copied = first_fitting(move, free, consuming)
            options = [(f, rule.output) for f, rule in zip(fired, consuming, strict=True)]
            options += [(cnf.all_of(copied, v), (s.name,)) for s, v in move.step.items() if s]
            written.append(_spread(cnf, move, options, target))
            lengths = [(f, len(rule.pattern) - 1) for f, rule in zip(fired, consuming, strict=True)]
            consumed = cnf.combine(lambda n, s: max(n - (s is not None), 0), consumed, move.step)
            consumed = cnf.combine(max, consumed, _selected(cnf, lengths, 0))
            taken = count_step(cnf, clock, taken, move.step)
            at += 1
        yield column, written


def _spelled_from(grid: Grid, pattern: tuple[str, ...]) -> list[int]:
    """For each slot, true if the steps from there on start with the pattern."""
    cnf, slots = grid.cnf, list(grid.slots())
    rest = [TRUE] * (len(slots) + 1)
    for name in reversed(pattern):
        spelled = [FALSE] * (len(slots) + 1)
        for at in reversed(range(len(slots))):
            here = cnf.all_of(cnf.any_of(called(slots[at], name)), rest[at + 1])
            spelled[at] = cnf.any_of([here, cnf.all_of(slots[at][None], spelled[at + 1])])
        rest = spelled
    return rest


def _selected(cnf: Cnf, options: list[tuple[int, V]], otherwise: V) -> Choice[V]:
    groups: dict[V, list[int]] = {}
    for literal, value in options:
        if literal != FALSE and value != otherwise:
            groups.setdefault(value, []).append(literal)
    choice = {value: cnf.any_of(group) for value, group in groups.items()}
    return choice | {otherwise: -cnf.any_of(choice.values())}


def _spread(cnf: Cnf, move: Move, options: Options, target: Family) -> Written:
    foreign = cnf.any_of(v for v, names in options if not all(n in target.letter for n in names))
    steps: list[Slot] = []
    for at in range(max((len(names) for v, names in options if v != FALSE), default=0)):
        here: list[tuple[int, Step | None]]
        here = [(v, target.letter.get(names[at])) for v, names in options if at < len(names)]
        steps.append(_selected(cnf, here, None))
    return Written(move, steps, foreign)
