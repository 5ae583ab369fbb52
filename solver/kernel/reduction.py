"""A small machine with the same counts as a given one.

A node is a state with a class of heights. The nodes that a run might reach are listed, and edges
after which no run could ever stop are dropped. States are then sorted into blocks, and the zone
and its period are narrowed. All rests on one test, `_table`: nodes that fall together must accept
alike, and have the same ways into each block. By induction on its length, the runs from a node
then weigh the same in both machines. How the blocks and the zone were chosen does not matter.

Certificates list the states, so their numbering must not change.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from math import isqrt

from solver.kernel.control import Choices, CounterMachine, Edge, Frame
from solver.model.errors import OutOfReachError
from solver.model.position import Zone
from solver.model.statistic import Values

Node = tuple[int, int]
Graph = dict[Node, Choices]
Blocks = dict[int, int]

_SORTING_WORK = 200_000
_LEAST_ROUNDS = 8


class Reduced(CounterMachine):
    """Its states are 0..size - 1. Where no run can be, it may have any edges or none."""

    def __init__(self, frame: Frame, table: Graph) -> None:
        super().__init__(frame)
        self._table = table
        self.size = 1 + max(state for state, _ in table)

    def choices(self, state: int, height: int) -> Choices:
        return self._table.get((state, height), Choices())


def reduced(machine: CounterMachine, most: int) -> Reduced:
    """Raises OutOfReachError if the machine is not finite, or has more than `most` nodes."""
    zone, graph = machine.zone, _trimmed(machine, nodes_of(machine, most))
    heights = [height for _, height in graph]
    floor, ceiling = (None if zone.side(h) else h for h in (min(heights), max(heights)))
    held = [0, machine.start_height, *(wall for wall in (floor, ceiling) if wall is not None)]
    # Narrowing first shows which states are alike though they live at different heights.
    apart = _lumped(graph, _apart(graph))
    zone = _narrowest(apart, zone, min(held), max(held))
    lumped = _lumped(graph, _blocks(graph, zone))
    lumped = apart if _turns_back(lumped) else lumped
    zone = _narrowest(lumped, zone, min(held), max(held))
    table = _table(lumped, zone)
    if table is None:
        raise OutOfReachError("the machine could not be reduced")
    reach = max((abs(edge.rise) for edges, _ in table.values() for edge in edges), default=0)
    return Reduced(Frame(machine.start_height, zone, reach, floor, ceiling), table)


def nodes_of(machine: CounterMachine, most: int, zone: Zone | None = None) -> Graph:
    """Every node that a run might reach, nearest first. `zone` may refine the machine's own."""
    if machine.obstacle:
        raise OutOfReachError(machine.obstacle)
    return _reachable(
        machine, zone or machine.zone, lambda node: machine.level(node[1])[node[0]], most
    )


def _reachable(
    machine: CounterMachine, zone: Zone, choices: Callable[[Node], Choices], most: int
) -> Graph:
    queue = [(machine.start, machine.start_height)]
    graph, seen = {}, set(queue)
    for node in queue:
        if len(queue) > most:
            raise OutOfReachError(f"the family's machine has over {most:,} states and heights")
        graph[node] = choices(node)
        for edge in graph[node].edges:
            for after in landings(zone, node, edge):
                if after not in seen:
                    seen.add(after)
                    queue.append(after)
    return graph


def landings(zone: Zone, node: Node, edge: Edge) -> Iterator[Node]:
    return ((edge.target, height) for height in zone.after(node[1], edge.rise))


def _trimmed(machine: CounterMachine, graph: Graph) -> Graph:
    sources: dict[Node, list[Node]] = defaultdict(list)
    for node, (edges, _) in graph.items():
        for edge in edges:
            for after in landings(machine.zone, node, edge):
                sources[after].append(node)
    useful = {node for node in graph if graph[node].accepts}
    pending = list(useful)
    while pending:
        fresh = set(sources[pending.pop()]) - useful
        useful |= fresh
        pending += fresh

    def kept(node: Node) -> Choices:
        edges, accepts = graph[node]
        hopeful = (e for e in edges if not useful.isdisjoint(landings(machine.zone, node, e)))
        return Choices(tuple(hopeful), accepts)

    return _reachable(machine, machine.zone, kept, len(graph))


def _into_blocks(choices: Choices, blocks: Blocks) -> Choices:
    total: dict[tuple[int, int, int, Values], int] = defaultdict(int)
    for width, rise, ways, target, marks in choices.edges:
        total[width, rise, blocks[target], marks] += ways
    edges = (Edge(w, rise, ways, to, marks) for (w, rise, to, marks), ways in sorted(total.items()))
    return Choices(tuple(edge for edge in edges if edge.ways), choices.accepts)


def _lumped(graph: Graph, blocks: Blocks) -> list[tuple[Node, Choices]]:
    return [((blocks[s], h), _into_blocks(choices, blocks)) for (s, h), choices in graph.items()]


def _table(lumped: list[tuple[Node, Choices]], zone: Zone) -> Graph | None:
    """None if two nodes that differ fall together. The zone lies within the machine's own, and
    its period divides that one's."""
    table: Graph = {}
    for (block, height), choices in lumped:
        if table.setdefault((block, zone.fold(height)), choices) != choices:
            return None
    return table


def _turns_back(lumped: list[tuple[Node, Choices]]) -> bool:
    """Whether merging has made a cycle of width 0 that does not go strictly one way."""
    vertical = {
        (s, e.target, e.rise) for (s, _), (edges, _) in lumped for e in edges if not e.width
    }
    links = sorted(vertical, reverse=True)
    onward = {state: 1 << state for (state, _), _ in lumped}
    before = None
    while onward != before:
        before = dict(onward)
        for source, target, _ in links:
            onward[source] |= onward[target]
    rising: dict[int, bool] = {}
    on_cycles = ((onward[s], rise) for s, target, rise in links if onward[s] == onward[target])
    return any(not rise or rising.setdefault(c, rise > 0) != (rise > 0) for c, rise in on_cycles)


def _apart(graph: Graph) -> Blocks:
    return {state: at for at, state in enumerate(dict.fromkeys(state for state, _ in graph))}


def _blocks(graph: Graph, zone: Zone) -> Blocks:
    """Splits blocks until the states of each agree in every class of heights that they share."""
    rows: dict[int, dict[int, Choices]] = defaultdict(dict)
    for (state, height), choices in graph.items():
        rows[state][zone.fold(height)] = choices
    blocks = dict.fromkeys(rows, 0)
    for _ in range(max(_SORTING_WORK // len(graph), _LEAST_ROUNDS)):
        finer: Blocks = {}
        parts: dict[int, list[int]] = defaultdict(list)
        shared: list[dict[int, Choices]] = []
        for state, row in rows.items():
            own = {height: _into_blocks(choices, blocks) for height, choices in row.items()}
            siblings = parts[blocks[state]]
            alike = (p for p in siblings if all(shared[p].get(h, c) == c for h, c in own.items()))
            finer[state] = next(alike, len(shared))
            if finer[state] == len(shared):
                siblings.append(len(shared))
                shared.append({})
            shared[finer[state]] |= own
        if finer == blocks:
            return blocks
        blocks = finer
    return _apart(graph)


def _narrowest(lumped: list[tuple[Node, Choices]], zone: Zone, low: int, high: int) -> Zone:
    """The shortest period, and then the smallest zone that holds low..high."""

    def fits(candidate: Zone) -> bool:
        return _table(lumped, candidate) is not None

    small = [d for d in range(1, isqrt(zone.period) + 1) if zone.period % d == 0]
    divisors = [*small, *(zone.period // d for d in reversed(small))]
    period = next((d for d in divisors if fits(zone._replace(period=d))), zone.period)
    high += bisect_left(range(high, zone.high), True, key=lambda h: fits(Zone(zone.low, h, period)))
    low -= bisect_left(range(low, zone.low, -1), True, key=lambda h: fits(Zone(h, high, period)))
    return Zone(low, high, period)
