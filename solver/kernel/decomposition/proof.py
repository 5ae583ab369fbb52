"""A certificate's sorts and lemmas, beside the claim that they are about."""

from collections.abc import Iterator, Sequence
from functools import cache

from solver.kernel.decomposition.evidence import Evidence, Lemma, Use
from solver.kernel.decomposition.images import Mirrored, Written
from solver.kernel.decomposition.languages import Paths, Sort
from solver.kernel.decomposition.letters import Letters, Steps
from solver.kernel.decomposition.products import Factor, Product, outcomes
from solver.kernel.decomposition.scanners import scanner_of
from solver.kernel.evidence import require
from solver.model.map_claim import MapClaim
from solver.model.maps import COPY, Kind, Map


class Definitions:
    """The languages that a claim's own definitions give."""

    def __init__(self, claim: MapClaim) -> None:
        self.claim, self.letters, self.maps = claim, Letters(claim), claim.forward.maps
        self.part = cache(self._part)

    def _part(self, kind: Kind, final: bool) -> Paths:
        return Paths(self.letters, self.letters.steps(final), kind)

    def pattern(self, one: Map, case: int, final: bool = False) -> Product:
        """The words that a case matches, each as often as it does."""
        steps = self.letters.steps(final)
        return [
            self.part(one.kinds[name], final)
            if name in one.kinds
            else frozenset(letter for letter, step in steps.items() if step.is_called(name))
            for name in one.cases[case].pattern
        ]

    def map_of(self, lemma: Lemma) -> Map:
        return COPY if lemma.map is None else self.maps[lemma.map]

    def image(self, lemma: Lemma, domain: Sort) -> Written | Mirrored | None:
        """None for a lemma that rests on productions."""
        one, reading = self.map_of(lemma), self.letters.reading
        writing = self.letters.steps(lemma.final)
        if one.reverse:
            return Mirrored(domain, self.claim.forward.mirror, reading, writing)
        if lemma.drift is None:
            require(one.cases, "a lemma on rules must say how the heights drift")
            return None
        scanner = scanner_of(one, self.maps, self.letters, reading, lemma.start)
        return Written(domain, scanner, reading, writing, lemma.drift)


class Proof(Definitions):
    def __init__(self, claim: MapClaim, evidence: Evidence) -> None:
        super().__init__(claim)
        self.precision = evidence.precision
        require(self.precision.margin >= 0 and self.precision.period >= 1, "bad precision")
        # As dictionaries, so that a negative number names nothing.
        self.sorts = {at: Sort(table, self.letters) for at, table in enumerate(evidence.sorts)}
        self.lemmas = dict(enumerate(evidence.lemmas))
        self.images = {at: self.image(x, self.sorts[x.domain]) for at, x in self.lemmas.items()}

    def factors(self, items: Sequence[str | int | Use]) -> list[Factor]:
        """The words of one side of a production."""
        return [
            frozenset([item]) if isinstance(item, str) else self.sort_of(item) for item in items
        ]

    def sort_of(self, item: int | Use) -> Sort:
        return self.sorts[item if isinstance(item, int) else self.lemmas[item.lemma].range]

    def outcomes(
        self, leading: Sequence[Product], others: Sequence[Product], steps: Steps
    ) -> Iterator[tuple[int, ...]]:
        return outcomes([*leading, *others], len(leading), steps, self.precision)

    def lies_in(self, product: Product, whole: Factor, steps: Steps) -> bool:
        return all(member for _, member in self.outcomes([product], [[whole]], steps))
