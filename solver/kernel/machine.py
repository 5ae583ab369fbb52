"""A family as a deterministic finite machine with one counter, the height.

The machine never sees the height. It asks a gauge whether the height, plus a fixed offset, lies
in a position. So one run of `step` covers every height that would give the same answers.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from solver.kernel.automaton import Gauge, Point, gauge_at, meets
from solver.kernel.watchers import Memory, Watcher, watchers_for
from solver.model.errors import OutOfReachError
from solver.model.family import Family, Step
from solver.model.limits import STATES
from solver.model.position import Position, Zone

__all__ = ["START", "Gauge", "State", "accepts", "gauge_at", "live_nodes", "meets", "moves", "step"]


class State(NamedTuple):
    """Certificates list states as plain tuples, so read one by unpacking it."""

    column: int
    """The class of the width so far."""
    taken: int
    """The class of the number of steps so far."""
    run: int
    """The vertical steps that the path ends with: positive upward, negative downward."""
    heading: tuple[int, int] | None
    """The direction that must be kept."""
    watched: tuple[tuple[int, Any], ...]
    """(number of a watcher, one item of its memory). For a forbidden word, the item is how much
    of it the path ends with."""

    def __repr__(self) -> str:
        """Monitors sort by this, and must treat a state and its plain tuple alike."""
        return repr(tuple(self))


START = State(0, 0, 0, None, ())
Node = tuple[State, int]


def step(family: Family, state: State, move: Step, gauge: Gauge, offset: int = 0) -> State | None:
    """The state after a move from the height gauge + offset, or None if it is not allowed."""
    column, taken, run, heading, watched = state
    if family.first is not None and taken == 0 and move.kind not in family.first:
        return None
    if heading is not None and heading != move.direction:
        return None
    if move.dx > 0:
        run = 0
    else:
        if run * move.dy < 0 or abs(run) == family.max_vertical_run:
            return None
        run = (1 if move.dy > 0 else -1) + (0 if family.max_vertical_run is None else run)
    for outside in (family.below_floor, family.above_ceiling):
        if outside is not None and gauge(outside, offset + move.dy):
            return None
    if move.lands is not None and not gauge(Position(move.lands), offset + move.dy):
        return None
    later = []
    for number, (watcher, memory) in enumerate(_watching(family, watched)):
        after = watcher.step(memory, move, Point(column, taken, gauge, offset))
        if after is None:
            return None
        later += [(number, item) for item in after]
    column = family.column_clock.fold(column + move.dx)
    heading = move.direction if family.smooth and family.smooth.holds(column) else None
    return State(column, family.step_clock.fold(taken + 1), run, heading, tuple(later))


def accepts(family: Family, state: State, gauge: Gauge, offset: int = 0) -> bool:
    """Whether a path may end in this state, at the height gauge + offset."""
    column, taken, _, _, watched = state
    point = Point(column, taken, gauge, offset, last=True)
    return all(watcher.accepts(memory, point) for watcher, memory in _watching(family, watched))


def _watching(family: Family, watched: tuple[tuple[int, Any], ...]) -> list[tuple[Watcher, Memory]]:
    if not (family.forbid or family.require or family.having):
        return []
    watchers = _watchers(_Same(family))
    memories: list[Memory] = [()] * len(watchers)
    for number, item in watched:
        memories[number] += (item,)
    return list(zip(watchers, memories, strict=True))


class _Same:
    """A key that compares by identity, since comparing families at every step would be slow."""

    def __init__(self, family: Family) -> None:
        self.family = family

    def __hash__(self) -> int:
        return id(self.family)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.family is self.family


@lru_cache(maxsize=64)
def _watchers(key: _Same) -> list[Watcher]:
    return watchers_for(key.family)


def moves(family: Family, state: State, height: int) -> Iterator[tuple[Step, State]]:
    """The steps allowed at a known height, each with the state that it leads to.

    These are the whole story only for a basic family, so any other is refused.
    """
    if not family.is_basic:
        raise OutOfReachError(f"this method does not cover the rules of {family.name}")
    return _allowed(family, state, height)


def _allowed(family: Family, state: State, height: int) -> Iterator[tuple[Step, State]]:
    gauge = gauge_at(height)
    for move in family.steps:
        after = step(family, state, move, gauge)
        if after is not None:
            yield move, after


def live_nodes(family: Family, zone: Zone) -> dict[Node, list[tuple[Step, State]]]:
    """Every (state, class of heights) that a path might reach, with its moves.

    The zone must contain the family's own, and have a multiple of its period.
    """
    if family.is_unbounded:
        raise OutOfReachError(f"{family.name} has steps of infinitely many sizes")
    live: dict[Node, list[tuple[Step, State]]] = {}
    alike: dict[tuple[object, ...], list[tuple[Step, State]]] = {}
    walls = [wall for wall in (family.floor, family.ceiling) if wall is not None]
    by_records = any(rule.statistic.greatest_height for rule in family.having)
    pending = [(START, family.start)]
    while pending:
        node = pending.pop()
        if node not in live:
            if len(live) >= STATES:
                raise OutOfReachError(f"{family.name} has over {STATES:,} states and heights")
            # But for a greatest height, moves depend only on the tests and the room to each wall.
            state, height = node
            room = [min(abs(height - wall), family.reach) for wall in walls]
            answers = [test.holds(height) for test in family.height_tests]
            key = node if by_records else (state, *room, *answers)
            if key not in alike:
                alike[key] = list(_allowed(family, state, height))
            live[node] = alike[key]
            pending += [(s, h) for move, s in live[node] for h in zone.after(height, move.dy)]
    return live
