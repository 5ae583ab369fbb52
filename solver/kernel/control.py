"""A finite control with one counter, the height. Counting and proving see a family in this form.

A run starts in `start` at `start_height`, takes edges, and stops where `accepts` holds. It weighs
the product of its edges' `ways`. The runs of one width, end height and sum of marks weigh as much
as there are such paths.

Edges of width 0 may rise, fall or stay level. But a cycle of states that is made of such edges,
at whatever heights, rises at every edge or falls at every edge. So no run of width 0 comes back to
its state and height.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from typing import Generic, NamedTuple, TypeVar

from solver.model.position import Zone
from solver.model.statistic import Values

S = TypeVar("S", bound=Hashable)


class Edge(NamedTuple):
    width: int
    rise: int
    ways: int
    """How many steps this edge stands for. In the machine of a total it may be negative."""
    target: int
    marks: Values = ()
    """What it adds to each statistic."""


class Choices(NamedTuple):
    """What a run may do in one state at one height."""

    edges: tuple[Edge, ...] = ()
    accepts: bool = False


class Frame(NamedTuple):
    """How a machine uses its counter."""

    start_height: int
    zone: Zone
    """It holds 0, the start and the walls. Outside it, only the height's residue matters."""
    reach: int
    """No edge rises or falls by more."""
    floor: int | None
    ceiling: int | None
    obstacle: str = ""
    """Why the machine is not finite, if it is not. The zone then means nothing."""


class Level(dict[int, Choices]):
    """The choices at one height, by state. Each is worked out when first asked for."""

    def __init__(self, height: int, find: Callable[[int, int], Choices]) -> None:
        self._height, self._find = height, find

    def __missing__(self, state: int) -> Choices:
        self[state] = self._find(state, self._height)
        return self[state]


class CounterMachine(ABC):
    start = 0

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.start_height, self.zone, self.reach, self.floor, self.ceiling, self.obstacle = frame
        self._levels: dict[int, Level] = {}

    @abstractmethod
    def choices(self, state: int, height: int) -> Choices: ...

    def level(self, height: int) -> Level:
        height = height if self.obstacle else self.zone.fold(height)
        if height not in self._levels:
            self._levels[height] = Level(height, self.choices)
        return self._levels[height]

    def edges(self, state: int, height: int) -> tuple[Edge, ...]:
        return self.level(height)[state].edges

    def accepts(self, state: int, height: int) -> bool:
        return self.level(height)[state].accepts


class Numbering(Generic[S]):
    """Numbers things in the order in which they are met."""

    def __init__(self, first: S) -> None:
        self.met, self._numbers = [first], {first: 0}

    def __call__(self, thing: S) -> int:
        if thing not in self._numbers:
            self._numbers[thing] = len(self.met)
            self.met.append(thing)
        return self._numbers[thing]
