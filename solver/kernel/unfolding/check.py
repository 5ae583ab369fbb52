"""Checks a two-variable recurrence by induction on n.

Write f(lag, s, h) for the number of paths of width n - lag that end in state s at height h. Each
path has a last step, so each f is a sum of others. For each height m the certificate gives a
linear combination of these sums, and of the recurrence in earlier rows, that equals the recurrence
in row n.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from flint import fmpq

from solver.algebra.linear import UNIT, Cell, Linearizer, NotLinearError
from solver.kernel.counterexample.compare import recurrence_failure
from solver.kernel.evidence import integers, nested, rational, require
from solver.kernel.machine import State, live_nodes
from solver.kernel.tally import plain_rows
from solver.model.claim import CellRule, Recurrence
from solver.model.family import Step
from solver.model.position import Position, Zone

Count = tuple[int, State, int]
Combination = dict[Count | None, fmpq]
"""None stands for the number 1."""


class GeneralRules:
    """The rules for the rows after every row that has rules of its own, as linear forms."""

    def __init__(self, recurrence: Recurrence) -> None:
        self.recurrence = recurrence
        self.first_row = 1 + max(rule.n or 0 for rule in recurrence.rules)
        self.named_heights = [Position(r.m) for r in recurrence.rules if r.m is not None]
        # Rules for every m must be linear even in the first rows, where they are only sampled.
        self._forms = {r: _linear(r) for r in recurrence.rules if r.n is None or r.m is None}
        cells = [cell for form in self._forms.values() for cell in form if cell is not None]
        self.lag = max((cell.lag for cell in cells), default=0)
        self.reach = max((abs(cell.height) for cell in cells), default=0)

    def residual(self, m: int) -> dict[Cell | None, fmpq]:
        """T(n, m) minus the right side. Outside the region nothing is claimed."""
        if not self.recurrence.family.in_region(m):
            return {}
        rule = self.recurrence.rule_for(self.first_row, m)
        if rule is None:
            raise NotLinearError(f"no rule covers height {m}")
        residual = {cell: -value for cell, value in self._forms[rule].items()}
        own = Cell(0, 0, False)
        return residual | {own: residual.get(own, fmpq()) + 1}

    def check_rows(self, last: int) -> None:
        failure = recurrence_failure(self.recurrence, last, plain_rows())
        require(failure is None, "the recurrence fails in one of its first rows")


def _linear(rule: CellRule) -> dict[Cell | None, fmpq]:
    linearizer, form = Linearizer(rule.n), {}
    for key, ratio in linearizer.form(rule.value).items():
        value, varying = ratio.constant(), any(not d.is_constant() for d in linearizer.divisors)
        if value is None or varying or not (key == UNIT or isinstance(key, Cell)):
            raise NotLinearError("its coefficients are not constant")
        form[key if isinstance(key, Cell) else None] = value
    return form


class Facts:
    """Linear combinations of the f that are zero once n - lag is at least `first_width`."""

    def __init__(self, rules: GeneralRules, multiple: int) -> None:
        self.rules = rules
        family = rules.recurrence.family
        zone = Zone.of([*family.height_tests, *rules.named_heights], family.reach)
        self.zone = zone._replace(period=zone.period * multiple)
        columns, steps = family.column_clock.settled, family.step_clock.settled
        self.first_width = max(1, columns, steps * max(step.dx for step in family.steps))
        self._states: dict[int, list[State]] = defaultdict(list)
        self._before: dict[tuple[State, Step, int], list[State]] = defaultdict(list)
        for (state, height), moves in live_nodes(family, self.zone).items():
            # A path this wide has left the states in which a clock has not yet settled.
            if state[0] >= columns and state[1] >= steps:
                self._states[height].append(state)
                for move, after in moves:
                    self._before[after, move, height].append(state)

    def last_step(self, lag: int, state: State, height: int) -> Combination:
        fact: Combination = defaultdict(fmpq, {(lag, state, height): fmpq(1)})
        for move in self.rules.recurrence.family.steps:
            start = height - move.dy
            for before in self._before.get((state, move, self.zone.fold(start)), ()):
                fact[lag + move.dx, before, start] -= move.colours
        return fact

    def recurrence(self, lag: int, m: int) -> Combination:
        fact: Combination = defaultdict(fmpq)
        for cell, value in self.rules.residual(m).items():
            if cell is None:
                fact[None] += value
                continue
            require(not (cell.fixed and self.zone.side(m)), "a far rule uses a fixed height")
            height = cell.height + (0 if cell.fixed else m)
            for state in self._states.get(self.zone.fold(height), ()):
                fact[lag + cell.lag, state, height] += value
        return fact


def check_unfolding(recurrence: Recurrence, evidence: Mapping[str, Any]) -> None:
    rules = GeneralRules(recurrence)
    multiple, margin = integers([evidence["multiple"], evidence["margin"]])
    require(multiple >= 1 and margin >= 0, "the classes of heights are not well formed")
    facts = Facts(rules, multiple)
    zone, family = facts.zone, recurrence.family
    cases = Zone(zone.low - margin, zone.high + margin, zone.period)
    deepest = 0
    for m in filter(family.in_region, cases.classes()):
        rest, heights = facts.recurrence(0, m), [m]
        for weight, lag, state, height in evidence["cases"][str(m)]:
            integers([lag, height])
            require(lag >= (state is None), "a fact is about a row that is not known yet")
            deepest, heights = max(deepest, lag), [*heights, height]
            if state is None:
                fact = facts.recurrence(lag, height)
            else:
                fact = facts.last_step(lag, nested(state), height)
            for count, value in fact.items():
                rest[count] -= rational(weight) * value
        require(not any(rest.values()), f"the facts do not add up to the recurrence at m = {m}")
        # An outermost case stands for its whole class, so it must stay clear of the zone.
        if side := cases.side(m):
            reach = side * max(family.reach, rules.reach)
            require(all(zone.side(h - reach) == side for h in heights), "the margin is too small")
    widest = max(rules.lag, *(step.dx for step in family.steps))
    rules.check_rows(deepest + widest + max(facts.first_width, rules.first_row))
