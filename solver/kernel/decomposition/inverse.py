"""Checks that the stated inverse undoes the map.

A goal says that some map undoes the map of a lemma, on all of its domain. For a production, the
inverse is applied to the right side as it stands, with unknown words for the parts. One of its
cases must be the first to match all these words, and cut them between items. A call on one item is
a goal about a smaller derivation, and is assumed. What comes out must be the left side. If the
inverse looks deeper into an item, that item is replaced by each of its own productions.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from solver.kernel.decomposition.evidence import Production, Use
from solver.kernel.decomposition.images import Mirrored, Written
from solver.kernel.decomposition.languages import covering
from solver.kernel.decomposition.letters import landing, reach_of
from solver.kernel.decomposition.products import Factor
from solver.kernel.decomposition.proof import Proof
from solver.kernel.decomposition.scanners import scanner_of
from solver.kernel.evidence import require
from solver.model.applying import UndefinedError
from solver.model.maps import Call, Map, Template, Word

_DEEPEST_UNFOLDING, _DEEPEST_CALL = 3, 12
_MOST_OWED, _MOST_STATES = 200, 200_000


class _Unknown(NamedTuple):
    """Any word of a sort."""

    sort: int
    serial: int


class _Image(NamedTuple):
    lemma: int
    argument: "_Terms"


_Terms = tuple[str | _Unknown | _Image, ...]


class _Goal(NamedTuple):
    lemma: int
    map: str
    start: int
    """The height at which that map takes its words to start."""


def check_inverse(proof: Proof, inverse: Map) -> None:
    goals, undoing = [_Goal(0, inverse.name, proof.claim.target.family.start)], _Undoing(proof)
    for goal in goals:
        lemma, image = proof.lemmas[goal.lemma], proof.images[goal.lemma]
        complaint = f"{goal.map} is not shown to undo {lemma.map or 'a copy'}"
        if isinstance(image, Mirrored):
            mirror = proof.claim.backward.mirror
            undone = all(mirror(second) == first for first, second in image.images.items())
            require(proof.maps[goal.map].reverse and undone, complaint)
        elif image is not None:
            require(_scans_back(proof, goal, image), complaint)
        for production in lemma.productions:
            assumed = undoing.attempt(goal, *undoing.sides(production), _DEEPEST_UNFOLDING)
            require(assumed is not None, complaint)
            goals += [other for other in dict.fromkeys(assumed or ()) if other not in goals]


def _scans_back(proof: Proof, goal: _Goal, written: Written) -> bool:
    """Feeds what one scanner writes to the other, and follows what is owed or came early."""
    steps = proof.letters.writing
    back = scanner_of(proof.maps[goal.map], proof.maps, proof.letters, steps, goal.start)
    span = written.scanner.most_written * reach_of(steps) * (back.zone != covering())
    zone = covering(written.zone, back.zone.widened(span))
    nothing: Word = ()
    queue = [(written.first, 0, back.first, nothing, nothing)]
    seen = set(queue)
    for run, counter, first_scan, first_owed, first_early in queue:
        for letter, _, output, later in written.advances(run, counter):
            scan, early, height = first_scan, first_early, counter
            for name in (*output, None) if letter is None else output:
                height = height if name is None else landing(steps[name], height)
                scan, returned = back.read(scan, name, height)
                early += returned
            owed = first_owed if letter is None else (*first_owed, letter)
            shared = max(len(owed), len(early)) if letter is None else min(len(owed), len(early))
            if owed[:shared] != early[:shared] or len(owed + early) > _MOST_OWED:
                return False
            jumps = any(steps[name].lands is not None for name in output)
            for landed in [zone.fold(height)] if jumps else zone.after(counter, height - counter):
                if (node := (later, landed, scan, owed[shared:], early[shared:])) not in seen:
                    seen.add(node)
                    queue.append(node)
        if len(queue) > _MOST_STATES:
            return False
    return proof.letters.steps(proof.lemmas[goal.lemma].final) == steps


class _Undoing:
    def __init__(self, proof: Proof) -> None:
        self._proof, self._serials = proof, count()
        self._assumed: list[_Goal] = []
        reading, writing = proof.letters.reading, proof.letters.writing
        self._one_height = all(
            landing(reading[x], h) == landing(writing[x], h) for x in reading for h in (0, 1)
        )

    def sides(self, production: Production) -> tuple[_Terms, _Terms]:
        """With new unknowns for its parts."""
        left = tuple(
            item if isinstance(item, str) else _Unknown(item, next(self._serials))
            for item in production.left
        )

        def terms(items: Sequence[str | Use]) -> _Terms:
            return tuple(
                item
                if isinstance(item, str)
                else _Image(
                    item.lemma, terms(item.argument) if item.part is None else (left[item.part],)
                )
                for item in items
            )

        return left, terms(production.right)

    def attempt(self, goal: _Goal, left: _Terms, right: _Terms, depth: int) -> list[_Goal] | None:
        """The goals on which the inverse takes the right side to the left, if there are such."""
        self._assumed = []
        undone = self._by_cases(self._proof.maps[goal.map], right, goal.start, _DEEPEST_CALL)
        if undone is not None and self._without_copies(undone) == left:
            return self._assumed
        for at, term in enumerate(right if depth else ()):
            if isinstance(term, _Image) and self._can_unfold(term):
                found = self._unfolded(goal, left, right, at, term, depth - 1)
                if found is not None:
                    return found
        return None

    def _can_unfold(self, term: _Image) -> bool:
        on_a_part = len(term.argument) == 1 and isinstance(term.argument[0], _Unknown)
        return on_a_part and self._proof.images[term.lemma] is None

    def _unfolded(
        self, goal: _Goal, left: _Terms, right: _Terms, at: int, term: _Image, depth: int
    ) -> list[_Goal] | None:
        place, assumed = left.index(term.argument[0]), []
        for production in self._proof.lemmas[term.lemma].productions:
            word, image = self.sides(production)
            sides = left[:place] + word + left[place + 1 :], right[:at] + image + right[at + 1 :]
            if (found := self.attempt(goal, *sides, depth)) is None:
                return None
            assumed += found
        return assumed

    def _without_copies(self, terms: _Terms) -> _Terms:
        plain: _Terms = ()
        for term in terms:
            is_copy = isinstance(term, _Image) and self._proof.lemmas[term.lemma].map is None
            plain += term.argument if isinstance(term, _Image) and is_copy else (term,)
        return plain

    def _called(self, one: Map, terms: _Terms, start: int, depth: int) -> _Terms | None:
        image = terms[0] if len(terms) == 1 else None
        if isinstance(image, _Image) and (self._proof.lemmas[image.lemma].map or not one.cases):
            self._assumed.append(_Goal(image.lemma, one.name, start))
            return image.argument
        return self._by_cases(one, terms, start, depth - 1) if depth else None

    def _by_cases(self, one: Map, terms: _Terms, start: int, depth: int) -> _Terms | None:
        proof, word = self._proof, tuple(term for term in terms if isinstance(term, str))
        if word == terms:
            try:
                return proof.claim.backward.apply(one, word, start).image
            except UndefinedError:
                return None
        if not one.cases or not all(map(self._has_one_height, terms)):
            return None
        patterns = [proof.pattern(one, case, True) for case in range(len(one.cases))]
        firsts = set()
        for _, *matches in proof.outcomes([self._factors(terms)], patterns, proof.letters.writing):
            firsts.add(next(((at, ways) for at, ways in enumerate(matches) if ways), (0, 0)))
        if [ways for _, ways in firsts] != [1]:
            return None
        ((case, _),) = firsts
        parts = next(
            self._cuts(list(zip(one.cases[case].pattern, patterns[case], strict=True)), terms), None
        )
        if parts is None:
            return None
        parts = {name: found for name, found in parts.items() if name in one.kinds}
        return self._filled(one.cases[case].output, parts, start * bool(one.compose), depth)

    def _has_one_height(self, term: str | _Unknown | _Image) -> bool:
        """Whether its sort's counter is the height that the inverse sees."""
        final = isinstance(term, _Image) and self._proof.lemmas[term.lemma].final
        return isinstance(term, str) or final or self._one_height

    def _factors(self, terms: _Terms) -> list[Factor]:
        items = [
            term
            if isinstance(term, str)
            else term.sort
            if isinstance(term, _Unknown)
            else Use(term.lemma)
            for term in terms
        ]
        return self._proof.factors(items)

    def _cuts(
        self, pattern: list[tuple[str, Factor]], terms: _Terms
    ) -> Iterator[dict[str, _Terms]]:
        """Ways to give each item of a pattern some terms, all of whose words fit it."""
        if not pattern:
            yield from [{}] * (not terms)
            return
        (name, factor), steps = pattern[0], self._proof.letters.writing
        if isinstance(factor, frozenset):
            yield from self._cuts(pattern[1:], terms[1:]) if terms and terms[0] in factor else ()
            return
        for cut in range(len(terms) + 1):
            for rest in self._cuts(pattern[1:], terms[cut:]):
                if self._proof.lies_in(self._factors(terms[:cut]), factor, steps):
                    yield {name: terms[:cut]} | rest

    def _filled(
        self, template: Template, parts: dict[str, _Terms], start: int, depth: int
    ) -> _Terms | None:
        terms: _Terms = ()
        for item in template:
            if isinstance(item, Call):
                argument = self._filled(item.argument, parts, start, depth)
                one = self._proof.maps[item.map]
                more = None if argument is None else self._called(one, argument, start, depth)
                if more is None:
                    return None
            else:
                more = parts.get(item, (item,))
            terms += more
        return terms
