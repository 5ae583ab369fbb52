"""Searches for a recursive bijection by matching decompositions of the two sides.

Two sets with the same counts can be matched if each has a decomposition such that the products pair
off by size, and within each pair the parts pair off by their counts. Each pair of products is then
a case. Each pair of parts is a copy if the sets are equal, a reversal if they are mirror images, or
a call of the map for that pair of sets, which is matched in its turn. The search is depth first,
with a rising limit on the number of cases.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import islice, permutations, product
from typing import NamedTuple, cast

from solver.discovery.problem import Candidate, Found, Problem, Searched
from solver.discovery.shapes import Decomposition, Part, Product, Shapes
from solver.model.depth import deep_recursion
from solver.model.errors import OutOfReachError
from solver.model.map_claim import MapClaim
from solver.model.maps import EXCURSION, Call, Case, Kind, Map, Template, calls_in, names_in
from solver.model.verdict import Result

_MOST_MATCHINGS, _MOST_STEPS, _MOST_UNDECIDED = 400, 40_000, 3
_COPY, _MIRROR = "copy", "mirror"
_Pair = tuple[Part, Part]


class CaseSpace(NamedTuple):
    refinements: int
    most_cases: int

    def __str__(self) -> str:
        cases = f"up to {self.most_cases} recursive cases that cut both sides at a return"
        return f"{cases}, with up to {self.refinements} further cuts in a map"


class _Link(NamedTuple):
    """How one part of an image is made."""

    place: int
    """Of the part of the path."""
    how: str | _Pair


class _Row(NamedTuple):
    left: Product
    right: tuple[str | _Link, ...]


_Matching = tuple[_Row, ...]


def _calls(matching: _Matching) -> list[_Pair]:
    links = (item for row in matching for item in row.right if isinstance(item, _Link))
    return list(dict.fromkeys(link.how for link in links if not isinstance(link.how, str)))


def search_cases(problem: Problem, space: CaseSpace) -> Iterator[Searched]:
    """A task."""
    searched = Searched(None, False)
    with deep_recursion(), suppress(OutOfReachError):
        searched = _Search(problem, space).run()
    yield searched


class _Search:
    def __init__(self, problem: Problem, space: CaseSpace) -> None:
        self._problem, self._space = problem, space
        self._source, self._target = (
            Shapes(problem.sides, "source"),
            Shapes(problem.sides, "target"),
        )
        self._matchings, self._ways = cache(self._all_matchings), cache(self._ways_between)
        self._steps = 0

    def run(self) -> Searched:
        first, second, undecided = self._source.whole, self._target.whole, 0
        if first is None or second is None:
            return Searched()
        for cases in range(1, self._space.most_cases + 1):
            for chosen in self._completions({}, [(first, second)], cases):
                candidate = Candidate(self._maps(chosen))
                if self._carries(candidate):
                    verdict = self._problem.judged(candidate)
                    if isinstance(verdict, Result):
                        return Searched(Found(candidate, verdict))
                    if (undecided := undecided + 1) > _MOST_UNDECIDED:
                        return Searched(None, False)
        return Searched(None, not undecided)

    def _carries(self, candidate: Candidate) -> bool:
        problem, sides = self._problem, self._problem.sides
        claim = MapClaim(candidate.maps[0], sides.source, sides.target, called=candidate.maps)
        for n, word, image in problem.pairs(claim):
            self._spend()
            if image is None or not problem.store.weight((1, problem.node("target", n)), image):
                return False
            if problem.carried("source", n, word) != problem.carried("target", n, image):
                return False
        return True

    def _spend(self) -> None:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise OutOfReachError("too many matchings were tried")

    def _completions(
        self, chosen: dict[_Pair, _Matching], wanted: list[_Pair], cases: int
    ) -> Iterator[dict[_Pair, _Matching]]:
        """Matchings for the pairs wanted and all that they call, with exactly so many cases."""
        if not wanted:
            yield from [chosen] * (cases == 0)
            return
        self._spend()
        for matching in self._matchings(wanted[0]):
            if len(matching) > cases:
                return
            later = [
                pair for pair in dict.fromkeys(wanted + _calls(matching)) if pair not in chosen
            ][1:]
            if len(matching) + len(later) <= cases and all(map(self._matchings, later)):
                yield from self._completions(
                    chosen | {wanted[0]: matching}, later, cases - len(matching)
                )

    def _all_matchings(self, pair: _Pair) -> list[_Matching]:
        """Those with fewer cases come first, and then those with fewer further maps and steps."""
        lefts = self._source.by_signature(pair[0], self._space.refinements)
        rights = self._target.by_signature(pair[1], self._space.refinements)
        shared = sorted((signature for signature in lefts if signature in rights), key=len)
        matchings = (
            matching
            for signature in shared
            for left, right in product(lefts[signature], rights[signature])
            for matching in self._paired(pair, left, right)
        )
        found = list(islice(matchings, _MOST_MATCHINGS))
        if not self._problem.sides.carries:
            # With no statistic to carry, one matching is as good as another with the same calls.
            found.sort(key=_length)
            found = list({(len(m), frozenset(_calls(m))): m for m in reversed(found)}.values())
        return sorted(found, key=lambda m: (len(m), len(set(_calls(m)) - {pair}), _length(m)))

    def _paired(
        self, pair: _Pair, left: Decomposition, right: Decomposition
    ) -> Iterator[_Matching]:
        if not left:
            yield ()
            return
        signature, is_plain = (
            self._source.signature(pair[0], left[0]),
            not self._problem.sides.carries,
        )
        for at, image in enumerate(right):
            if self._target.signature(pair[1], image) == signature:
                for row in self._rows(left[0], image):
                    rests = self._paired(pair, left[1:], right[:at] + right[at + 1 :])
                    yield from ((row, *rest) for rest in islice(rests, 6 if is_plain else None))

    def _rows(self, left: Product, right: Product) -> Iterator[_Row]:
        places = [at for at, item in enumerate(left) if isinstance(item, Part)]
        for order in permutations(places):
            sources, options = iter(order), list[list[str | _Link]]()
            for item in right:
                if isinstance(item, str):
                    options.append([item])
                else:
                    place = next(sources)
                    options.append(
                        [_Link(place, how) for how in self._ways(cast(Part, left[place]), item)]
                    )
            yield from (_Row(left, items) for items in product(*options))

    def _ways_between(self, first: Part, second: Part) -> list[str | _Pair]:
        if self._source.counts(first.sort)[1] != self._target.counts(second.sort)[1]:
            return []
        words, images = self._source.words(first.sort), self._target.words(second.sort)
        mirror = self._problem.sides.forward.mirror
        mirrored = {tuple(mirror(name) for name in reversed(word)) for word in words}
        ways: list[str | _Pair] = [_COPY] * (words == images)
        ways += [_MIRROR] * (mirrored == images and first.kind.end == 0)
        ways.append((first, second))
        return ways if self._problem.sides.carries else ways[:1]

    def _maps(self, chosen: dict[_Pair, _Matching]) -> tuple[Map, ...]:
        name = self._problem.name
        names: dict[str | _Pair, str] = {pair: f"{name}-{at}" for at, pair in enumerate(chosen, 1)}
        names |= {next(iter(chosen)): name, _MIRROR: f"{name}-mirror"}
        maps = [self._map(names[pair], matching, names) for pair, matching in chosen.items()]
        mirrors = any(names[_MIRROR] in one.callees for one in maps)
        return *maps, *[Map(names[_MIRROR], reverse=True)] * mirrors

    def _map(self, name: str, matching: _Matching, names: dict[str | _Pair, str]) -> Map:
        """Each name of a part has one kind in all the cases."""
        is_step = self._problem.sides.forward.reading.has
        spare = [x for x in (*"abcdefghwvzypqrs", *(f"p{k}" for k in range(99))) if not is_step(x)]
        kinds: dict[str, Kind] = {}
        cases = []
        for left, right in matching:
            pattern: list[str] = []
            for item in left:
                if isinstance(item, Part):
                    pool = spare if item.kind == EXCURSION else spare[8:]
                    free = (
                        x for x in pool if x not in pattern and kinds.get(x, item.kind) == item.kind
                    )
                    kinds[part := next(free)] = item.kind
                pattern.append(part if isinstance(item, Part) else item)
            output: list[str | Call] = []
            for made in right:
                given = made if isinstance(made, str) else pattern[made.place]
                is_call = isinstance(made, _Link) and made.how != _COPY
                output.append(
                    Call(names[made.how], (given,))
                    if isinstance(made, _Link) and is_call
                    else given
                )
            cases.append(Case(tuple(pattern), tuple(output)))
        return Map(name, cases=tuple(cases), parts=tuple(sorted(kinds.items())))


def _length(matching: _Matching) -> int:
    return sum(len(row.left) + len(row.right) for row in matching)


def turned_round(problem: Problem, found: Found) -> Found:
    """The cases with their sides swapped are the inverse, if they still tell all paths apart.

    The parts keep their kinds, and those with more steps and fewer parts go first.
    """
    maps = found.candidate.maps
    names = {one.name: one.name + "-inverse" * (not one.reverse) for one in maps}
    inverse = []
    for one in (one for one in maps if one.cases):
        cases = []
        for pattern, output in one.cases:
            undo = {
                str(call.argument[0]): Call(names[call.map], call.argument)
                for call in calls_in(output)
            }
            template: Template = tuple(undo.get(name, name) for name in pattern)
            cases.append(Case(tuple(names_in(output)), template))
        cases.sort(key=lambda case: sum(name in one.kinds for name in case.pattern))
        inverse.append(Map(names[one.name], cases=tuple(cases), parts=one.parts))
    for candidate in (
        found.candidate._replace(inverse=maps),
        found.candidate._replace(inverse=tuple(inverse)),
    ):
        if isinstance(verdict := problem.judged(candidate), Result):
            return Found(candidate, verdict)
    return found
