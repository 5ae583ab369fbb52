"""Whether a family has finitely many paths of each width, and a machine of a bearable size."""

from collections import deque
from functools import lru_cache

from solver.kernel.expansion import Expanded
from solver.kernel.machine import Node, live_nodes
from solver.model import limits
from solver.model.errors import OutOfReachError
from solver.model.family import Family
from solver.model.statistic import Statistic

_PATIENCE = 60_000
_MOST_WORK = 600_000
_USUAL_MOVES = 3


class InfiniteFamilyError(Exception):
    """Its argument is a vertical step that can be repeated without end."""


@lru_cache(maxsize=16)
def free_run(family: Family) -> int:
    """The longest vertical run in a direction that neither the region nor a limit bounds."""
    sides = [side for side in (1, -1) if family.wall(side) is None]
    free = {s for s in family.steps for side in sides if s.dx == 0 and s.dy * side > 0}
    if family.max_vertical_run is not None or not free or family.is_unbounded:
        return 0
    zone, live = family.zone, live_nodes(family, family.zone)
    # A depth-first search. A node is None while the search is beyond it.
    longest: dict[Node, int | None] = {}
    pending = list(live)
    while pending:
        node = pending[-1]
        if longest.setdefault(node, None) is not None:
            pending.pop()
            continue
        most = 0
        for step, state in live[node]:
            for height in zone.after(node[1], step.dy) if step in free else ():
                if (onward := longest.get((state, height), -1)) is None:
                    raise InfiniteFamilyError(step.name)
                if onward < 0:
                    pending.append((state, height))
                most = max(most, onward + 1)
        if pending[-1] is node:
            longest[node] = most
    return max(filter(None, longest.values()), default=0)


def check_patterns(family: Family, statistics: tuple[Statistic, ...] = ()) -> None:
    """Raises OutOfReachError if the patterns are soon seen to need too many states, or too large.

    The search follows new memories first, and gives up once they have become rare.
    """
    machine, moves = Expanded(family, statistics), min(len(family.pieces), _USUAL_MOVES)
    fresh, stale = deque([(machine.start, machine.start_height)]), deque[tuple[int, int]]()
    seen, memories, needed, spent = set(fresh), set(), 0, 0

    def memory_of(state: int) -> tuple[object, object]:
        control = machine.number.met[state]
        return control.state.watched if control.state else (), control.memories

    while (fresh or stale) and spent < min(_PATIENCE + 5 * needed, 3 * _MOST_WORK // 2):
        state, height = (fresh or stale).popleft()
        spent += moves * _cost(memory_of(state))
        for edge in machine.choices(state, height).edges:
            memory = memory_of(edge.target)
            node = edge.target, machine.zone.fold(height + edge.rise)
            if memory in memories:
                stale += [node] * (node not in seen)
            else:
                fresh.append(node)
                memories.add(memory)
                needed += moves * _cost(memory)
            seen.add(node)
        if len(memories) > limits.PATTERN_STATES or needed > _MOST_WORK:
            raise OutOfReachError(
                f"these patterns need more than {limits.PATTERN_STATES:,} states, or too many "
                "matches under way at once; a long repeat, as in U .{20} D, is the usual cause"
            )


def _cost(memory: tuple[object, object]) -> int:
    """Roughly the work of one step with this memory. Guesses about the future cost the most."""
    size = _size(memory[0]) + 3 * _size(memory[1])
    return 10 + size + size * size // 300


def _size(memory: object) -> int:
    return sum(map(_size, memory)) if isinstance(memory, tuple) else 1
