"""The paths of one side as a diagram, and the same paths weighted by their statistics."""

from collections.abc import Callable, Hashable
from functools import cache

from solver.kernel import machine
from solver.kernel.meter import Dial, Meter
from solver.model.alphabet import Alphabet
from solver.model.family import Family
from solver.model.statistic import Statistic, Values
from solver.search.diagrams.store import NONE, PRIME, Store, Words, scaled

_BASE = 0x1F3D_5B79_A2C4_E681
"""Its powers stand for the values of a statistic. No two small ones are equal."""


def power(exponent: int) -> int:
    return pow(_BASE, exponent, PRIME)


def all_paths(store: Store, family: Family, width: int, end: int | None) -> Words:
    if width < 0:
        return NONE
    letters, region = family.within(width, end).letters, family.confined(width, end)
    if family.is_unbounded:
        region = family.within(width, end)

    @cache
    def moves(state: machine.State, height: int) -> list[tuple[str, int, int, machine.State]]:
        gauge = machine.gauge_at(height)
        tried = ((step, machine.step(family, state, step, gauge)) for step in letters)
        return [(s.name, s.dx, height + s.dy, after) for s, after in tried if after is not None]

    @cache
    def endings(state: machine.State, room: int, height: int) -> Words:
        hopeful = end is None or family.may_reach(height, end, room)
        if room < 0 or not hopeful or not region.in_region(height):
            return NONE
        stops = room == 0 and end in (None, height)
        final = stops and machine.accepts(family, state, machine.gauge_at(height))
        onward = moves(state, height)
        return store.make(final, [(name, endings(s, room - dx, h)) for name, dx, h, s in onward])

    return endings(machine.START, width, family.start)


def by_statistics(
    store: Store, words: Words, family: Family, terms: tuple[tuple[int, Statistic], ...]
) -> Words:
    """Multiplies the weight of each path by the base to the power of a sum of its statistics."""
    alphabet = Alphabet([family])
    letters = sorted(letters_of(store, words[1]))
    meter = Meter((statistic for _, statistic in terms), map(alphabet.step, letters))
    by_x = any(statistic.weight.x for _, statistic in terms)
    by_index = any(statistic.weight.step_number for _, statistic in terms)

    def factor(counts: Values, x: int, height: int, taken: int) -> int:
        pairs = zip(terms, counts, strict=True)
        return power(sum(k * times * s.weight.at(x, height, taken + 1) for (k, s), times in pairs))

    @cache
    def weighted(node: int, dial: Dial, x: int, height: int, taken: int) -> Words:
        final, edges = store.nodes[node]
        last = meter.finish(dial, height) if final else None
        branches = []
        for letter, weight, later in edges:
            step = alphabet.step(letter).from_height(height)
            point = (x + step.dx) * by_x, height + step.dy, (taken + 1) * by_index
            runs = (
                scaled(weighted(later, after, *point), weight * factor(counts, x, height, taken))
                for after, counts in meter.step(dial, step, height)
            )
            branches.append((letter, store.sum(runs)))
        return store.make(0 if last is None else factor(last, x, height, taken), branches)

    return scaled(weighted(words[1], meter.start, 0, family.start, 0), words[0])


def by_letters(store: Store, words: Words, mark: Callable[[int, str], Hashable]) -> Words:
    """Multiplies in a scrambled weight for the mark of each letter, which may use its place."""
    weights: dict[Hashable, int] = {}

    @cache
    def weighted(node: int, place: int) -> Words:
        final, edges = store.nodes[node]
        branches = []
        for letter, factor, later in edges:
            weight = weights.setdefault(
                mark(place, letter), pow(len(weights) + 2, _BASE, PRIME) + 1
            )
            branches.append((letter, scaled(weighted(later, place + 1), factor * weight)))
        return store.make(final, branches)

    return scaled(weighted(words[1], 0), words[0])


def letters_of(store: Store, node: int) -> set[str]:
    letters, seen, queue = set(), {node}, [node]
    for earlier in queue:
        for letter, _, later in store.nodes[earlier].edges:
            letters.add(letter)
            queue += [] if later in seen else [later]
            seen.add(later)
    return letters
