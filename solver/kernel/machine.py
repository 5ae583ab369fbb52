"""A family as a finite machine with one counter, the height.

The machine never sees the height. It asks a gauge whether the height, plus a fixed offset, lies
in a position. So one run of `step` covers every height that would give the same answers.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from solver.model.errors import OutOfReachError
from solver.model.family import Family, Step
from solver.model.limits import STATES
from solver.model.position import Condition, Position, Zone

Gauge = Callable[[Position, int], bool]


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
    matches: tuple[tuple[int, int], ...]
    """(forbidden run, how much of it the path ends with), sorted."""

    def __repr__(self) -> str:
        """Monitors sort by this, and must treat a state and its plain tuple alike."""
        return repr(tuple(self))


START = State(0, 0, 0, None, ())
Node = tuple[State, int]


def gauge_at(height: int) -> Gauge:
    return lambda position, offset: position.holds(height + offset)


def meets(where: Condition, column: int, taken: int, gauge: Gauge, offset: int) -> bool:
    return (
        (where.x is None or where.x.holds(column))
        and (where.step_number is None or where.step_number.holds(taken + 1))
        and (where.height is None or gauge(where.height, offset))
    )


def step(family: Family, state: State, move: Step, gauge: Gauge, offset: int = 0) -> State | None:
    """The state after a move from the height gauge + offset, or None if it is not allowed."""
    column, taken, run, heading, matches = state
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
    extended = []
    for rule, done in (*matches, *((rule, 0) for rule in range(len(family.forbid)))):
        banned = family.forbid[rule]
        if banned.steps[done] == move.kind and (
            done > 0 or meets(banned.where, column, taken, gauge, offset)
        ):
            if done + 1 == len(banned.steps):
                return None
            extended.append((rule, done + 1))
    column = family.column_clock.fold(column + move.dx)
    heading = move.direction if family.smooth and family.smooth.holds(column) else None
    return State(column, family.step_clock.fold(taken + 1), run, heading, tuple(sorted(extended)))


def moves(family: Family, state: State, height: int) -> Iterator[tuple[Step, State]]:
    """The steps allowed at a known height, each with the state that it leads to."""
    gauge = gauge_at(height)
    for move in family.steps:
        after = step(family, state, move, gauge)
        if after is not None:
            yield move, after


def live_nodes(family: Family, zone: Zone) -> dict[Node, list[tuple[Step, State]]]:
    """Every (state, class of heights) that a path might reach, with its moves.

    The zone must contain the family's own, and have a multiple of its period.
    """
    live: dict[Node, list[tuple[Step, State]]] = {}
    pending = [(START, 0)]
    while pending:
        node = pending.pop()
        if node not in live:
            if len(live) >= STATES:
                raise OutOfReachError(f"{family.name} has over {STATES:,} states and heights")
            live[node] = list(moves(family, *node))
            pending += [(s, h) for move, s in live[node] for h in zone.after(node[1], move.dy)]
    return live
