"""Turns a machine with one counter into a table, and keeps one table for each set of words.

The pairs (state, class of the counter) that a machine reaches form a finite graph. Those from which
no word ends are dropped, and those with the same futures are merged, as in Moore's algorithm. A far
class may have several classes after one step, so a state of the table names a block for each.

Tables with the same short words are compared by the kernel's own test, and kept apart if it fails.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple

from solver.kernel.control import Numbering
from solver.kernel.decomposition.evidence import Precision, Table
from solver.kernel.decomposition.languages import Language, Sort, covering, extent
from solver.kernel.decomposition.letters import Letters, Steps, landing
from solver.kernel.decomposition.products import outcomes
from solver.model.errors import OutOfReachError
from solver.model.family import Step
from solver.model.maps import Word
from solver.model.position import Zone

Node = tuple[Any, int]
"""A machine's state, and the class of its counter."""
Graph = dict[Node, dict[str, list[Node]]]
_MOST_NODES, _MOST_WORK = 40_000, 1_000_000
_COMPARING = 20
"""The work of comparing two tables, for each move of one."""
_MODULUS = (1 << 61) - 1


class Machine(NamedTuple):
    start: Hashable
    step: Callable[[Any, str, int], Hashable | None]
    ends: Callable[[Any, int], object]
    zone: Zone

    @staticmethod
    def of(language: Language) -> "Machine":
        return Machine(language.start, language.step, language.ways, language.zone)


def landings(zone: Zone, counter: int, step: Step) -> list[int]:
    return zone.after(counter, step.dy) if step.lands is None else [zone.fold(step.lands)]


def explored(machine: Machine, steps: Steps) -> Graph:
    graph: Graph = {}
    pending: list[Node] = [(machine.start, 0)]
    while pending:
        state, counter = node = pending.pop()
        if node not in graph:
            if len(graph) > _MOST_NODES:
                raise OutOfReachError(f"a set of parts needs over {_MOST_NODES:,} states")
            graph[node] = {}
            for letter, step in steps.items():
                if (after := machine.step(state, letter, counter)) is not None:
                    graph[node][letter] = [
                        (after, at) for at in landings(machine.zone, counter, step)
                    ]
                    pending += graph[node][letter]
    return graph


def _live(graph: Graph, ends: list[Node]) -> list[Node]:
    earlier = defaultdict(list)
    for node, edges in graph.items():
        for later in (later for targets in edges.values() for later in targets):
            earlier[later].append(node)
    live, seen = list(ends), set(ends)
    for node in live:
        fresh = [before for before in dict.fromkeys(earlier[node]) if before not in seen]
        seen.update(fresh)
        live += fresh
    return live


def _blocks(graph: Graph, live: list[Node], ends: set[Node]) -> dict[Node, int]:
    numbers = {node: at for at, node in enumerate(live)}
    edges = [
        [
            (x, numbers[later])
            for x, targets in graph[node].items()
            for later in targets
            if later in numbers
        ]
        for node in live
    ]
    names: dict[Hashable, int] = {}
    blocks = [names.setdefault((node[1], node in ends), len(names)) for node in live]
    while True:
        count, names = len(names), {}
        futures = [
            (own, *((x, blocks[at]) for x, at in row))
            for own, row in zip(blocks, edges, strict=True)
        ]
        blocks = [names.setdefault(future, len(names)) for future in futures]
        if len(names) == count:
            return dict(zip(live, blocks, strict=True))


def tabulated(graph: Graph, ends: list[Node], zone: Zone) -> Table | None:
    """The graph's first node is its start. None if no word ends."""
    start, live = next(iter(graph)), _live(graph, ends)
    final = set(ends)
    blocks = _blocks(graph, live, final)
    if start not in blocks:
        return None
    member = {block: node for node, block in blocks.items()}
    number = Numbering[tuple[int, ...]]((blocks[start],))
    moves, stops = [], []
    for state, label in enumerate(number.met):
        for node in map(member.__getitem__, label):
            stops += [(state, node[1])] * (node in final)
            for letter, targets in graph[node].items():
                if later := tuple(sorted(blocks[at] for at in targets if at in blocks)):
                    moves.append((state, node[1], letter, number(later)))
    return Table(zone, tuple(moves), tuple(stops))


class Sorts:
    def __init__(self, letters: Letters, precision: Precision, horizon: int) -> None:
        """Sets that differ are expected to do so within `horizon` letters."""
        self.letters, self.precision, self.horizon = letters, precision, horizon
        self.tables: list[Table] = []
        self._work = 0
        self._sorts: list[Sort] = []
        self._alike: dict[Hashable, list[int]] = defaultdict(list)
        self._known: dict[tuple[Table, bool], int | None] = {}
        rises = (
            [(s.dy, s.lands) for s in steps.values()]
            for steps in (letters.reading, letters.writing)
        )
        self.one_height = next(rises) == next(rises)
        """Whether each letter has the same rise on both sides."""

    def __getitem__(self, number: int) -> Sort:
        return self._sorts[number]

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise OutOfReachError("the recursion meets ever more different sets of paths")

    def of(self, machine: Machine, final: bool = False) -> int | None:
        """The number of its set of words, or None if that is empty."""
        machine = machine._replace(zone=covering(machine.zone, Zone(0, 0, self.precision.period)))
        graph = explored(machine, self.letters.steps(final))
        self._spend(_COMPARING * len(graph))
        return self.add(
            tabulated(graph, [n for n in graph if machine.ends(*n)], machine.zone), final
        )

    def add(self, table: Table | None, final: bool = False) -> int | None:
        if table is None:
            return None
        key = table, final and not self.one_height
        if key not in self._known:
            self._known[key] = self._numbered(*key)
        return self._known[key]

    def _numbered(self, table: Table, final: bool) -> int | None:
        sort, steps = Sort(table, self.letters), self.letters.steps(final)
        fingerprint = self._fingerprint(sort, steps)
        if not fingerprint and next(self._short_words(sort, steps, 1), None) is None:
            return None
        alike = self._alike[final, fingerprint]
        for number in alike:
            self._spend(_COMPARING * len(table.moves))
            if all(a == b for a, b in outcomes([[sort], [self[number]]], 2, steps, self.precision)):
                return number
        alike.append(len(self._sorts))
        self._sorts.append(sort)
        self.tables.append(table)
        return alike[-1]

    def _fingerprint(self, sort: Sort, steps: Steps) -> int:
        """The short words, added up with a scrambled weight for each letter at each place."""
        total, reached = 0, Counter[Node]({(0, 0): 1})
        for place in range(self.horizon):
            later: Counter[Node] = Counter()
            scrambled = {
                x: pow(3, 1 + (place * len(steps) + at) ** 2, _MODULUS)
                for at, x in enumerate(steps)
            }
            for (state, counter), weight in reached.items():
                total += weight * sort.ways(state, counter)
                for letter in sort.letters:
                    if (after := sort.step(state, letter, counter)) is not None:
                        later[after, landing(steps[letter], counter)] += (
                            weight * scrambled[letter] % _MODULUS
                        )
            reached = later
            self._spend(len(later))
        return total % _MODULUS

    def first_words(self, number: int, final: bool, most: int) -> list[Word]:
        return list(self._short_words(self[number], self.letters.steps(final), most))

    def _short_words(self, sort: Sort, steps: Steps, most: int) -> Iterator[Word]:
        """Up to `most` words, shortest first. No node is needed more often than that."""
        queue: list[tuple[Hashable, int, Word]] = [(0, 0, ())]
        visits: Counter[Node] = Counter()
        furthest, found = extent(sort.zone) + self.horizon, 0
        for state, counter, word in queue:
            visits[state, counter] += 1
            if visits[state, counter] > most or abs(counter) > furthest or found == most:
                continue
            if sort.ways(state, counter):
                found += 1
                yield word
            for letter, step in steps.items():
                if (after := sort.step(state, letter, counter)) is not None:
                    queue.append((after, landing(step, counter), (*word, letter)))
