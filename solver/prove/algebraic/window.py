"""The runs of a machine by state and height, as series in x.

The kernel method gives a tail on each side: a recurrence in the height. The tails close the
last-step equations of a window of heights, which are then a finite linear system.
"""

from functools import lru_cache
from typing import NamedTuple

from solver.algebra.field import Element
from solver.kernel.algebraic.strided import Machine, Node, Strided
from solver.prove.algebraic.elimination import Rows, solve_rows
from solver.prove.algebraic.kernel_method import far_sides, require_small
from solver.prove.algebraic.splitting import small_factor
from solver.prove.algebraic.traces import by_power_of_y, joined

_UNIT = Node("unit", 0, 0)


class Side(NamedTuple):
    characteristic: Element
    """The tail's monic polynomial in y."""
    settled: int
    """The tail holds wherever it uses only heights past this one."""
    tail: dict[int, Element]
    """The weight of the value at each distance nearer to the zone."""
    edge: int
    """The last height of the window."""


class Window:
    def __init__(self, machine: Machine, letters: tuple[int, ...]) -> None:
        self._strided = Strided(machine, 1, letters)
        far = far_sides(self._strided)
        factors = [small_factor(one.characteristic, not one.from_afar) for one in far.values()]
        self.field, factors = joined(factors)
        self.sides: dict[int, Side] = {}
        for (side, one), factor in zip(far.items(), factors, strict=True):
            settled = (machine.zone.high if side > 0 else machine.zone.low) + side * one.margin
            _, *lower = reversed(by_power_of_y(factor))
            tail = {distance: -part for distance, part in enumerate(lower, 1) if part}
            self.sides[side] = Side(factor, settled, tail, settled + side * len(lower))
        self._values = solve_rows(self._equations(), self.field, _UNIT)

    def values(self, low: int, high: int) -> dict[Node, Element]:
        """Those that are not zero, for heights that include the window's."""
        values = {node: value for node, value in self._values.items() if value}
        for state in dict.fromkeys(node.at(0) for node in values):
            column = {h: values[state.at(h)] for h in range(low, high + 1) if state.at(h) in values}
            for side, last in ((-1, low), (1, high)):
                values |= {state.at(h): v for h, v in self._beyond(column, side, last).items()}
        return values

    def _beyond(self, column: dict[int, Element], side: int, last: int) -> dict[int, Element]:
        """One state's values in the window, continued by a tail as far as the height `last`."""
        known, found, one = dict(column), {}, self.sides[side]
        for h in range(one.edge + side, last + side, side):
            nearer = ((weight, h - side * distance) for distance, weight in one.tail.items())
            if value := self.field.dot((c, known[at]) for c, at in nearer if at in known):
                known[h] = found[h] = value
        return found

    def _equations(self) -> Rows[Node]:
        """Those of the window's nodes that a run can reach.

        Each node passes its value on along its own edges and, through the tails, along the edges
        that lead back into the window from the same state further out.
        """
        strided, field = self._strided, self.field
        low, high = self.sides[-1].edge, self.sides[1].edge
        shares: dict[int, dict[int, Element]] = {}
        for side, one in self.sides.items():
            for h in range(one.edge, one.settled, -side):
                shares[h] = self._beyond({h: field.one}, side, one.edge + side * strided.reach)
        rows: Rows[Node] = {strided.start: {_UNIT: field.one}}
        nodes = [strided.start]
        for node in nodes:
            for height, share in {node.height: field.one, **shares.get(node.height, {})}.items():
                for move in strided.moves(node.at(height)):
                    if low <= move.target.height <= high:
                        if move.target not in rows:
                            rows[move.target] = {}
                            nodes.append(move.target)
                        row = rows[move.target]
                        row[node] = row.get(node, field.zero) + share * move.weight(field)
            require_small(len(nodes))
        return rows


window_of = lru_cache(maxsize=16)(Window)
