"""What is asked for, its small paths, and the verdict on a candidate."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, cast

from solver.model.applying import UndefinedError
from solver.model.claim import Claim
from solver.model.errors import OutOfReachError
from solver.model.map_claim import MapClaim, SideName
from solver.model.maps import COPY, Map, Word
from solver.model.membership import value
from solver.model.verdict import Counterexample, Result
from solver.prove.decomposition.decide import Unproved, prove
from solver.search.diagrams.faults import DiagramSearch
from solver.search.diagrams.horizon import telling_n
from solver.search.diagrams.sides import all_paths
from solver.search.diagrams.store import Store
from solver.spec.claims import read_claim
from solver.spec.library import Library
from solver.spec.map_claims import MapReader, map_table
from solver.spec.section import Section
from solver.spec.standalone import Standalone

_MOST_LISTED, _FURTHEST_N = 500, 12
_SEARCH_WORK = 100_000
_STORE_WORK = 5_000_000


class Candidate(NamedTuple):
    maps: tuple[Map, ...]
    """The first is the bijection."""
    inverse: tuple[Map, ...] = ()
    """The first of these undoes it."""
    carries: tuple[tuple[str, str], ...] = ()
    """Beyond those that were asked for."""


class Found(NamedTuple):
    candidate: Candidate
    result: Result


class Searched(NamedTuple):
    """How the search of one space of maps ended."""

    found: Found | None = None
    is_complete: bool = True
    """If nothing was found: whether every map in it was ruled out."""


@dataclass(frozen=True)
class Problem:
    name: str
    """Of the claim and of its map. No name in the user's file starts so."""
    tables: Mapping[str, Any]
    """A file that stands alone. Its one claim has all but the map."""
    statistics: tuple[tuple[str, ...], tuple[str, ...]]
    """The names of those that each side can be measured by."""

    def __getstate__(self) -> dict[str, Any]:
        """A worker works out the rest for itself."""
        return {"name": self.name, "tables": self.tables, "statistics": self.statistics}

    @cached_property
    def _nodes(self) -> dict[tuple[SideName, int], int]:
        return {}

    @cached_property
    def library(self) -> Library:
        return Library([Section(self.tables, self.name)])

    @cached_property
    def sides(self) -> MapClaim:
        section = self.library.tables["claims"][self.name]
        return MapReader(self.library, section, Standalone({})).about(COPY)

    @cached_property
    def store(self) -> Store:
        return Store(_STORE_WORK)

    def node(self, side: SideName, n: int) -> int:
        """The side's paths at n, as a diagram in the store."""
        if (side, n) not in self._nodes:
            (family, length), end = self.sides.side(side), self.sides.end_of(side)
            self._nodes[side, n] = all_paths(self.store, family, length.at(n), end)[1]
        return self._nodes[side, n]

    @cached_property
    def small(self) -> dict[SideName, dict[int, list[Word]]]:
        """Each side's paths, for every n at which they are few."""
        listed: dict[SideName, dict[int, list[Word]]] = {"source": {}, "target": {}}
        for n in range(self.sides.start, self.sides.start + _FURTHEST_N + 1):
            if self.store.total(self.node("source", n)) > _MOST_LISTED:
                break
            for side, rows in listed.items():
                rows[n] = list(self.store.each(self.node(side, n)))
        return listed

    def carried(self, side: SideName, n: int, word: Word) -> tuple[int, ...]:
        """The values that a path and its image must share."""
        if not self.sides.carries:
            return ()
        family = self.sides.side(side).family
        walk = family.read_walk(word)
        if side == "source":
            return tuple(value(family, carry.statistic, walk) for carry in self.sides.carries)
        return tuple(
            constant + per_n * n + sum(k * value(family, term, walk) for k, term in terms)
            for _, terms, per_n, constant in self.sides.carries
        )

    def claim(self, candidate: Candidate) -> Claim:
        maps, inverse, carries = candidate
        table = self.tables["claims"][self.name] | {"map": maps[0].name}
        table |= {"inverse": inverse[0].name} if inverse else {}
        table |= {"carries": table.get("carries", {}) | dict(carries)} if carries else {}
        stated = {one.name: map_table(one, Standalone({})) for one in (*maps, *inverse)}
        tables = {**self.tables, "maps": stated, "claims": {self.name: table}}
        library = Library([Section(tables, self.name)])
        return read_claim(library, self.name, library.tables["claims"][self.name])

    def judged(self, candidate: Candidate) -> Result | Counterexample | None:
        """A proof, or a counterexample, or neither."""
        claim = self.claim(candidate)
        statement = cast(MapClaim, claim.statement)
        try:
            bound = max(statement.start + 7, telling_n(statement))
            if found := DiagramSearch(statement, _SEARCH_WORK).smallest(bound):
                return found
        except OutOfReachError:
            pass
        try:
            return prove(claim, statement, efforts=2)
        except Unproved:
            pass
        try:
            return DiagramSearch(statement, 3 * _SEARCH_WORK).smallest(statement.start + 20)
        except OutOfReachError:
            return None

    def pairs(self, claim: MapClaim) -> Iterator[tuple[int, Word, Word | None]]:
        """Each small source path with its n and its image, if it has one."""
        for n, words in self.small["source"].items():
            for word in words:
                try:
                    yield n, word, claim.forward.traced(word).image
                except (UndefinedError, OutOfReachError):
                    yield n, word, None
