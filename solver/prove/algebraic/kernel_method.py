"""The kernel of a machine far above or below, and the tail that it gives.

Far from the zone, the runs by height are b(y) / (1 - M(y)), where M is the machine with y marking
steps outward and b has the runs that cross over from the zone. The kernel K is the common
denominator of that matrix. Only its factor with the large roots survives in a power series. So
from some height on, the runs obey the recurrence whose characteristic roots are their reciprocals,
which the certificate calls a tail. How far 1 / (1 - M) is from a proper fraction gives the height.
"""

from random import Random
from typing import NamedTuple

from solver.algebra.field import Element
from solver.algebra.ratio import RING, Poly, Y, by_power, degree
from solver.kernel.algebraic.strided import Node, Strided
from solver.model.errors import OutOfReachError
from solver.prove.algebraic.elimination import Rows, eliminate
from solver.prove.algebraic.traces import RATIONALS

MOST_NODES = 100_000
_SOURCE, _SINK = Node("source", 0, 0), Node("sink", 0, 0)


class FarSide(NamedTuple):
    kernel: Poly
    """With y marking steps outward."""
    margin: int
    """The recurrence holds wherever it uses only heights further than this from the zone."""
    from_afar: bool
    """Whether a loop of width 0 leads inward. Its roots, which are of order 0, then cancel."""

    @property
    def characteristic(self) -> Poly:
        """The kernel with 1/y for y."""
        total = RING.constant(0)
        for part in by_power(self.kernel, Y):
            total = total * RING.gen(Y) + part
        return total


def require_small(nodes: int) -> None:
    if nodes > MOST_NODES:
        raise OutOfReachError(f"the equations have over {MOST_NODES:,} unknowns")


def far_sides(strided: Strided) -> dict[int, FarSide]:
    """Below and above, by side."""
    zone, nodes = strided.zone, [strided.start]
    seen = set(nodes)
    for node in nodes:
        for move in strided.moves(node):
            for height in zone.after(node.height, move.target.height - node.height):
                if (target := move.target.at(height)) not in seen:
                    seen.add(target)
                    nodes.append(target)
        require_small(len(nodes))
    return {
        side: _far_side(strided, [node for node in nodes if zone.side(node.height) == side], side)
        for side in (-1, 1)
    }


def _far_side(strided: Strided, classes: list[Node], side: int) -> FarSide:
    """A random combination of the entries of 1 / (1 - M) has their denominator and degree."""
    if not classes:
        return FarSide(RING.constant(1), 0, False)
    field, zone, random = RATIONALS, strided.zone, Random(0)
    rows: Rows[Node] = {node: {_SOURCE: field.of(random.getrandbits(30))} for node in classes}
    rows[_SINK] = {node: field.of(random.getrandbits(30)) for node in classes}
    for node in classes:
        for move in strided.moves(node):
            rise = move.target.height - node.height
            row = rows[move.target.at(zone.after(node.height, rise)[-1])]
            row[node] = row.get(node, field.zero) + move.weight(field) * _y_to(side * rise)
    eliminate(rows, field, kept=_SINK)
    entry = rows[_SINK][_SOURCE]
    excess = degree(entry.top, Y) - degree(entry.bottom, Y)
    kernel = entry.bottom / entry.bottom.term_content()
    return FarSide(kernel, max(excess + strided.reach, 0), strided.comes_from_afar(classes, side))


def _y_to(power: int) -> Element:
    y = RING.gen(Y)
    return Element(RATIONALS, y ** max(power, 0), y ** max(-power, 0))
