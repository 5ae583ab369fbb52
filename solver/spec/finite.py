"""Whether a family has finitely many paths of each width."""

from graphlib import CycleError, TopologicalSorter

from solver.kernel.machine import Node, live_nodes
from solver.model.family import Family


class InfiniteFamilyError(Exception):
    """Its argument is a vertical step that can be repeated without end."""


def free_run(family: Family) -> int:
    """The longest vertical run in a direction that neither the region nor a limit bounds."""
    sides = [side for side, wall in ((1, family.ceiling), (-1, family.floor)) if wall is None]
    free = {s for s in family.steps for side in sides if s.dx == 0 and s.dy * side > 0}
    if family.max_vertical_run is not None or not free:
        return 0
    zone = family.zone
    onward: dict[Node, dict[Node, str]] = {
        (state, height): {
            (after, landing): step.name
            for step, after in moves
            if step in free
            for landing in zone.after(height, step.dy)
        }
        for (state, height), moves in live_nodes(family, zone).items()
    }
    longest: dict[Node, int] = {}
    try:
        for node in TopologicalSorter(onward).static_order():
            longest[node] = max((1 + longest[after] for after in onward[node]), default=0)
    except CycleError as cycle:
        later, earlier = cycle.args[1][:2]
        raise InfiniteFamilyError(onward[earlier][later]) from None
    return max(longest.values())
