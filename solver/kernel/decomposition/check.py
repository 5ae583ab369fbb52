"""Checks a proof by decomposition.

A *sort* is a set of words that the certificate lists as a machine. A *lemma* says that a map is a
bijection from one sort to another. For a map with cases it lists *productions*, and holds if:

1. every word of the domain is cut by the left sides in exactly one way, which is also the only
   match of the first case that matches it;
2. the right sides, with each call replaced by the range of its own lemma, make every word of the
   range exactly once;
3. the lemmas used hold, and no chain of them comes back without the word getting shorter.

By induction on the length, each word of the domain and of the range then has one derivation, and
the map takes the one to the other. For rules and reversals the image is counted directly. For an
injection, "exactly once" on the right becomes "at most once", and for `into` any number of times.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from graphlib import CycleError, TopologicalSorter
from typing import Any

from solver.kernel.decomposition.evidence import Evidence, Lemma, Production, Use
from solver.kernel.decomposition.inverse import check_inverse
from solver.kernel.decomposition.languages import Language, Paths
from solver.kernel.decomposition.letters import Steps
from solver.kernel.decomposition.measures import check_measures
from solver.kernel.decomposition.products import Product
from solver.kernel.decomposition.proof import Proof
from solver.kernel.evidence import decode, require
from solver.model.depth import deep_recursion
from solver.model.errors import RejectedError
from solver.model.map_claim import MapClaim
from solver.model.maps import Call, Kind, Template

_Losses = Iterator[tuple[Use, int | None]]
_FITS: dict[str, Callable[[int, int], object]] = {
    "bijection": lambda made, member: made == member,
    "injection": lambda made, member: made <= member,
    "into": lambda made, member: member or not made,
}


@deep_recursion()
def check_decomposition(claim: MapClaim, evidence: Mapping[str, Any]) -> None:
    listed = decode(evidence, Evidence)
    require(0 <= listed.start <= claim.start, "the proof starts later than the claim")
    proof = Proof(claim, listed)
    _Checker(proof).check(listed.start)
    _check_descent(proof, _argument_losses)
    if claim.kind == "bijection":
        _check_descent(proof, _image_losses)
    check_measures(proof, listed.helpers)
    if claim.inverse is not None:
        check_inverse(proof, claim.inverse)


class _Checker:
    def __init__(self, proof: Proof) -> None:
        self._proof, self._reading = proof, proof.letters.reading
        self._is_part = cache(self._lies_in_kind)

    def check(self, first_n: int) -> None:
        proof, claim, root = self._proof, self._proof.claim, self._proof.lemmas[0]
        letters = proof.letters
        is_claim = (root.map, root.start) == (claim.map.name, claim.source.family.start)
        require(
            is_claim and letters.steps(root.final) == letters.writing,
            "the first lemma is not the claim",
        )
        source = Paths.of_side(claim, "source", letters, first_n)
        found = proof.outcomes([[source], [proof.sorts[root.domain]]], [], self._reading)
        require(all(a == b for a, b in found), "the first lemma's domain is not the source")
        target = Paths.of_side(claim, "target", letters, first_n)
        self._makes([[proof.sorts[root.range]]], target, letters.writing, "the images")
        for number, lemma in proof.lemmas.items():
            products: list[Product] = [proof.factors(p.right) for p in lemma.productions]
            if (image := proof.images[number]) is not None:
                require(not lemma.productions, "only a lemma on cases has productions")
                products = [[image]]
            else:
                self._check_cases(lemma)
            subject = f"the images under {lemma.map}" if lemma.map else "the copies of a part"
            self._makes(products, proof.sorts[lemma.range], letters.steps(lemma.final), subject)

    def _makes(self, products: list[Product], whole: Language, steps: Steps, subject: str) -> None:
        fits = _FITS[self._proof.claim.kind]
        for member, *made in self._proof.outcomes([[whole], *products], [], steps):
            if not fits(sum(made), member):
                fault = "be distinct" if member and any(made) else "make up the expected set"
                raise RejectedError(f"{subject} are not shown to {fault}")

    def _check_cases(self, lemma: Lemma) -> None:
        proof, one, productions = self._proof, self._proof.map_of(lemma), lemma.productions
        for production in productions:
            require(0 <= production.case < len(one.cases), "a production has no case")
            self._check_production(lemma, production)
        last = max([0, *(production.case for production in productions)])
        patterns = [proof.pattern(one, case) for case in range(last + 1)]
        lefts: list[Product] = [proof.factors(production.left) for production in productions]
        domain = proof.sorts[lemma.domain]
        for member, *counts in proof.outcomes([[domain], *lefts], patterns, self._reading):
            cuts, matches = counts[: len(lefts)], counts[len(lefts) :]
            complaint = f"the cases of {one.name} are not shown to match each path in one way"
            require(member == sum(cuts) == 1, complaint)
            case = productions[cuts.index(1)].case
            require(matches[: case + 1] == [0] * case + [1], complaint)

    def _lies_in_kind(self, sort: int, kind: Kind) -> bool:
        proof = self._proof
        return proof.lies_in([proof.sorts[sort]], proof.part(kind, False), self._reading)

    def _check_production(self, lemma: Lemma, production: Production) -> None:
        """It must be its case, with a sort for each part and a lemma for each call and copy."""
        one = self._proof.map_of(lemma)
        pattern, output = one.cases[production.case]
        for name, item in zip(pattern, production.left, strict=True):
            if name in one.kinds:
                fits = isinstance(item, int) and self._is_part(item, one.kinds[name])
            else:
                fits = isinstance(item, str) and self._reading[item].is_called(name)
            require(fits, f"a production does not fit the case for {name} in {one.name}")
        self._check_right(lemma, production, output, production.right, lemma.final)
        used = Counter(use.part for use in _uses(production.right) if use.part is not None)
        parts = Counter(at for at, name in enumerate(pattern) if name in one.kinds)
        require(used == parts, f"{one.name} drops or repeats a part")

    def _check_right(
        self,
        lemma: Lemma,
        production: Production,
        template: Template,
        items: Sequence[str | Use],
        final: bool,
    ) -> None:
        proof, one = self._proof, self._proof.map_of(lemma)
        pattern, complaint = (
            one.cases[production.case].pattern,
            f"a production misstates {one.name}",
        )
        for stated, item in zip(template, items, strict=True):
            if isinstance(item, str):
                require(item == stated and item not in one.kinds, complaint)
                continue
            used = proof.lemmas[item.lemma]
            name, argument = stated if isinstance(stated, Call) else (None, (stated,))
            require((used.map, used.start) == (name, lemma.start * bool(one.compose)), complaint)
            require(proof.letters.steps(used.final) == proof.letters.steps(final), complaint)
            if item.part is None:
                require(name is not None, complaint)
                self._check_right(lemma, production, argument, item.argument, False)
                given: list[Product] = [proof.factors(item.argument)]
                subject = f"the paths that {one.name} gives to {name}"
                self._makes(given, proof.sorts[used.domain], self._reading, subject)
            else:
                require(item.part >= 0 and argument == (pattern[item.part],), complaint)
                require(production.left[item.part] == used.domain and not item.argument, complaint)


def _uses(items: Sequence[str | Use]) -> Iterator[Use]:
    for item in items:
        if isinstance(item, Use):
            yield from (item, *_uses(item.argument))


def _check_descent(proof: Proof, losses: Callable[[Proof, Production], _Losses]) -> None:
    """No cycle of lemmas may lengthen the word, and each must shorten it."""
    callees = {
        number: {use.lemma for p in lemma.productions for use in _uses(p.right)}
        for number, lemma in proof.lemmas.items()
    }
    level: dict[int, set[int]] = {number: set() for number in callees}
    complaint = "the recursion is not shown to end, since it need not shorten the path"
    for number, lemma in proof.lemmas.items():
        for production in lemma.productions:
            for use, loss in losses(proof, production):
                if loss is None or loss < 0:
                    require(number not in _reachable(callees, use.lemma), complaint)
                elif loss == 0:
                    level[number].add(use.lemma)
    try:
        TopologicalSorter(level).prepare()
    except CycleError:
        raise RejectedError(complaint) from None


def _reachable(callees: dict[int, set[int]], first: int) -> list[int]:
    reached = [first]
    for number in reached:
        reached += sorted(callees[number].difference(reached))
    return reached


def _least_length(proof: Proof, item: str | int | Use) -> int:
    return 1 if isinstance(item, str) else 1 - proof.sort_of(item).ways(0, 0)


def _keeps_length(proof: Proof, use: Use) -> bool:
    lemma = proof.lemmas[use.lemma]
    return lemma.map is None or proof.map_of(lemma).reverse


def _argument_losses(proof: Proof, production: Production) -> _Losses:
    """For each call, at least how many letters its argument has fewer than the word."""
    for use in _uses(production.right):
        inner = list(_uses(use.argument))
        given = {one.part for one in (use, *inner)}
        left_out = (item for at, item in enumerate(production.left) if at not in given)
        added = sum(isinstance(item, str) for one in (use, *inner) for item in one.argument)
        loss = sum(_least_length(proof, item) for item in left_out) - added
        yield use, loss if all(_keeps_length(proof, one) for one in inner) else None


def _image_losses(proof: Proof, production: Production) -> _Losses:
    """For each call, at least how many letters its image has fewer than the whole image."""

    def within(items: Sequence[str | Use], around: int | None) -> _Losses:
        least = sum(_least_length(proof, item) for item in items)
        for use in (item for item in items if isinstance(item, Use)):
            loss = None if around is None else around + least - _least_length(proof, use)
            yield use, loss
            yield from within(use.argument, loss if _keeps_length(proof, use) else None)

    return within(production.right, 0)
