"""Checks a two-variable recurrence by induction on n.

Write f(lag, s, h) for the number of paths of width n - lag that end in state s at height h. Each
path has a last step, so each f is a sum of others. For each height m the certificate gives a
linear combination of these sums, and of the recurrence in earlier rows, that equals the recurrence
in row n.

Here a path is a run of the family's counter machine and a step is an edge, and T(n, m) adds up the
f of the states that accept at height m.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, Literal

import msgspec
from flint import fmpq

from solver.algebra.linear import UNIT, Cell, Linearizer, NotLinearError
from solver.kernel.counter import CounterMachine, machine_of
from solver.kernel.counterexample.compare import recurrence_failure
from solver.kernel.evidence import decode, nested, rational, require
from solver.kernel.expansion import Control, Expanded
from solver.kernel.machine import State
from solver.kernel.reduction import Graph, landings, nodes_of
from solver.kernel.tally import plain_rows
from solver.model import limits
from solver.model.claim import CellRule, Recurrence
from solver.model.errors import RejectedError
from solver.model.position import Position, Zone

Count = tuple[int, int, int]
"""(lag, state, height)"""
Combination = dict[Count | None, fmpq]
"""None stands for the number 1."""


class Use(msgspec.Struct, array_like=True):
    """A multiple of the last-step equation for f(lag, state, height), or with no state, of the
    recurrence at (n - lag, height)."""

    weight: str
    lag: int
    state: int | list[Any] | None
    height: int


class Induction(msgspec.Struct):
    multiple: int
    """Heights are classed by this multiple of the machine's period."""
    margin: int
    """How far beyond the zone each height has a case of its own."""
    cases: dict[str, list[Use]]
    """By the height that names the class."""
    machine: Literal["raw", "reduced"] = "raw"
    """Format 1 spells out the states of the raw machine; those of the reduced one are numbers."""
    method: Literal["unfolding"] = "unfolding"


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

    def __init__(self, rules: GeneralRules, multiple: int, raw: bool = False) -> None:
        self.rules = rules
        family = rules.recurrence.family
        self.machine: CounterMachine = Expanded(family) if raw else machine_of(family)
        low, high, period = self.machine.zone
        tests = [family.below_floor, family.above_ceiling, *rules.named_heights]
        special = Zone.of(tests, family.reach)
        self.zone = Zone(min(low, special.low), max(high, special.high), period * multiple)
        graph = nodes_of(self.machine, limits.STATES, self.zone)
        self.widest = max(piece.dx for piece in family.pieces)
        self._lasting, wide_edges = _lasting(graph, self.zone)
        self.first_width = max(1, (wide_edges - 1) * self.widest + 1)
        self._accepting: dict[int, list[int]] = defaultdict(list)
        self._into: dict[tuple[int, int, int], list[tuple[int, int, int]]] = defaultdict(list)
        """By (target, rise, class of the height before): (state before, width, ways)."""
        for (state, height), (edges, accepts) in self._lasting.items():
            self._accepting[height] += [state] * accepts
            for edge in edges:
                self._into[edge.target, edge.rise, height].append((state, edge.width, edge.ways))
        self._rises = sorted({rise for _, rise, _ in self._into})

    def of(self, use: Use) -> Combination:
        state = use.state
        if state is None:
            return self.recurrence(use.lag, use.height)
        if isinstance(state, int):
            return self.last_step(use.lag, state, use.height)
        if not isinstance(self.machine, Expanded):
            raise RejectedError("the states of the reduced machine are numbers")
        number = self.machine.number(Control(State(*nested(state))))
        return self.last_step(use.lag, number, use.height)

    def last_step(self, lag: int, state: int, height: int) -> Combination:
        fact: Combination = defaultdict(fmpq)
        if (state, self.zone.fold(height)) in self._lasting:
            fact[lag, state, height] += 1
            for rise in self._rises:
                start = height - rise
                for before, width, ways in self._into.get((state, rise, self.zone.fold(start)), ()):
                    fact[lag + width, before, start] -= ways
        return fact

    def recurrence(self, lag: int, m: int) -> Combination:
        fact: Combination = defaultdict(fmpq)
        for cell, value in self.rules.residual(m).items():
            if cell is None:
                fact[None] += value
                continue
            require(not (cell.fixed and self.zone.side(m)), "a far rule uses a fixed height")
            height = cell.height + (0 if cell.fixed else m)
            for state in self._accepting.get(self.zone.fold(height), ()):
                fact[lag + cell.lag, state, height] += value
        return fact


def _lasting(graph: Graph, zone: Zone) -> tuple[Graph, int]:
    """Some nodes, and a number k such that a run with k wide edges or more is at one of them."""
    wide_edges = 0
    while True:
        wide = ((node, edge) for node in graph for edge in graph[node].edges if edge.width)
        later = {after for node, edge in wide for after in landings(zone, node, edge)}
        pending = list(later)
        for node in pending:
            fresh = {after for e in graph[node].edges for after in landings(zone, node, e)} - later
            later |= fresh
            pending += fresh
        if len(later) == len(graph):
            return graph, wide_edges
        graph, wide_edges = {node: graph[node] for node in graph if node in later}, wide_edges + 1


def read_induction(evidence: Mapping[str, Any]) -> Induction:
    induction = decode(evidence, Induction)
    well_formed = induction.multiple >= 1 and induction.margin >= 0
    require(well_formed, "the classes of heights are not well formed")
    return induction


def check_unfolding(recurrence: Recurrence, evidence: Mapping[str, Any]) -> None:
    rules, induction = GeneralRules(recurrence), read_induction(evidence)
    facts = Facts(rules, induction.multiple, induction.machine == "raw")
    zone, family = facts.zone, recurrence.family
    cases = zone.widened(induction.margin)
    deepest = 0
    for m in filter(family.in_region, cases.classes()):
        rest, heights = facts.recurrence(0, m), [m]
        for use in induction.cases[str(m)]:
            require(use.lag >= (use.state is None), "a fact is about a row that is not known yet")
            deepest, heights = max(deepest, use.lag), [*heights, use.height]
            for count, value in facts.of(use).items():
                rest[count] -= rational(use.weight) * value
        require(not any(rest.values()), f"the facts do not add up to the recurrence at m = {m}")
        # An outermost case stands for its whole class, so it must stay clear of the zone.
        if side := cases.side(m):
            reach = side * max(family.reach, rules.reach)
            require(all(zone.side(h - reach) == side for h in heights), "the margin is too small")
    widest = max(rules.lag, facts.widest)
    rules.check_rows(deepest + widest + max(facts.first_width, rules.first_row))
