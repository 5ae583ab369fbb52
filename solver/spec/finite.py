"""Whether a family has finitely many paths of each width, and a machine of a bearable size."""

from collections import deque
from functools import lru_cache

from solver.kernel.expansion import Expanded
from solver.kernel.machine import Node, live_nodes
from solver.model import limits
from solver.model.errors import OutOfReachError
from solver.model.family import Family
from solver.model.statistic import Statistic

_PATIENCE = 1_500
_MOST_WORK = 1_500_000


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
    """Raises OutOfReachError if the patterns are soon seen to need too many states.

    The search follows new memories first, and gives up once it has long found none.
    """
    machine = Expanded(family, statistics)
    fresh, stale = deque([(machine.start, machine.start_height)]), deque[tuple[int, int]]()
    seen, memories, idle, work = set(fresh), set(), 0, 0
    while (fresh or stale) and idle < _PATIENCE and work < _MOST_WORK:
        state, height = (fresh or stale).popleft()
        idle += 1
        for edge in machine.choices(state, height).edges:
            control = machine.number.met[edge.target]
            memory = control.state.watched if control.state else (), control.memories
            work += 10 + len(memory[0])
            node = edge.target, machine.zone.fold(height + edge.rise)
            if node not in seen:
                (stale if memory in memories else fresh).append(node)
                idle = idle if memory in memories else 0
                seen.add(node)
                memories.add(memory)
        if len(memories) > limits.PATTERN_STATES:
            raise OutOfReachError(
                f"these patterns need more than {limits.PATTERN_STATES:,} states; a long stretch "
                "of free steps, as in U .{20} D, is the usual cause"
            )
