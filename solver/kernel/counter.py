"""A family as a finite control with one counter, the height.

Counting and proving see a family only in this form. A path is a run that starts in `start` at
`start_height`, takes edges, and stops where `accepts` holds. Outside `zone`, edges and acceptance
depend on the height's residue alone.
"""

from functools import cache
from typing import NamedTuple

from solver.kernel.machine import START, State, moves
from solver.model.family import Family


class Edge(NamedTuple):
    width: int
    rise: int
    ways: int
    """How many steps of the family this edge stands for."""
    target: State


class CounterMachine:
    def __init__(self, family: Family) -> None:
        self.start, self.start_height = START, 0
        self.zone, self.reach = family.zone, family.reach
        self.floor, self.ceiling = family.floor, family.ceiling
        self._family = family

    def edges(self, state: State, height: int) -> list[Edge]:
        allowed = moves(self._family, state, height)
        return [Edge(step.dx, step.dy, step.colours, after) for step, after in allowed]

    def accepts(self, state: State, height: int) -> bool:
        return True


machine_of = cache(CounterMachine)
