"""A machine read at the widths a*n + r: it remembers the width modulo a, and x marks n."""

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple, Protocol

from solver.algebra.field import Element, Field
from solver.algebra.ratio import Ratio, X
from solver.kernel.counter import Edge
from solver.model.position import Zone


class Machine(Protocol):
    """What is used here of `kernel.counter.CounterMachine`."""

    @property
    def start(self) -> Any: ...
    @property
    def start_height(self) -> int: ...
    @property
    def zone(self) -> Zone: ...
    @property
    def reach(self) -> int: ...
    def edges(self, state: Any, height: int) -> Iterable[Edge]: ...
    def accepts(self, state: Any, height: int) -> bool: ...


class Node(NamedTuple):
    state: Any
    residue: int
    height: int

    def at(self, height: int) -> "Node":
        return Node(self.state, self.residue, height)


class Move(NamedTuple):
    target: Node
    ways: int
    power: int
    """Of x."""
    marks: tuple[tuple[int, int], ...]
    """Each letter with its power."""

    def weight(self, field: Field) -> Element:
        monomial = Ratio.monomial([(X, self.power), *self.marks], self.ways)
        return Element(field, monomial.top, monomial.bottom)


class Strided:
    def __init__(self, machine: Machine, stride: int, letters: tuple[int, ...] = ()) -> None:
        """`letters` are the variables for the machine's marks."""
        self.machine, self.stride, self._letters = machine, stride, letters
        self.zone, self.reach = machine.zone, machine.reach
        self.start = Node(machine.start, 0, machine.start_height)
        self.moves = cache(self._moves)

    def _moves(self, node: Node) -> list[Move]:
        found = []
        for edge in self.machine.edges(node.state, node.height):
            power, residue = divmod(node.residue + edge.width, self.stride)
            target = Node(edge.target, residue, node.height + edge.rise)
            marks = tuple(zip(self._letters, edge.marks, strict=True))
            found.append(Move(target, edge.ways, power, marks))
        return found

    def comes_from_afar(self, nodes: Iterable[Node], side: int) -> bool:
        """Whether, far out on this side, a loop of width 0 among these states leads inward.

        That is a cycle of negative length, which Bellman and Ford's relaxation never settles.
        """
        zone = self.zone
        far = zone.high + 1 if side > 0 else zone.low - zone.period
        classes = {node.at(h): 0 for node in nodes for h in range(far, far + zone.period)}
        links = []
        for node in classes:
            for move in self.moves(node):
                target = move.target.at(far + (move.target.height - far) % zone.period)
                if move.power == 0 and target in classes:
                    links.append((node, target, side * (move.target.height - node.height)))
        for _ in range(len(classes) + 1):
            settled = True
            for node, target, length in links:
                if classes[node] + length < classes[target]:
                    classes[target], settled = classes[node] + length, False
            if settled:
                return False
        return True
