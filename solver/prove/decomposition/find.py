"""Finds the sorts and lemmas of a proof by decomposition.

Domains are found from the top: the source is cut by the cases of the map, each part is of some
sort, and each call on a sort is a further lemma. Ranges are found from the bottom, from the right
sides of the productions. When one map is given the image of another that is still being worked out,
its range is guessed, and the whole is done again with the range that came out.
"""

from collections.abc import Iterator, Sequence
from math import lcm

from msgspec.structs import replace

from solver.kernel.decomposition.evidence import Drift, Evidence, Lemma, Precision, Production, Use
from solver.kernel.decomposition.languages import Paths, Sort, covering
from solver.kernel.decomposition.letters import landing, reach_of
from solver.kernel.decomposition.proof import Definitions
from solver.kernel.decomposition.scanners import scanner_of, streams
from solver.model.errors import OutOfReachError
from solver.model.map_claim import MapClaim
from solver.model.maps import Call, Map, Template, names_in
from solver.prove.decomposition.domains import Left, Splitter
from solver.prove.decomposition.drift import find_drift
from solver.prove.decomposition.ranges import RangeGuess, Right
from solver.prove.decomposition.sorts import Machine, Sorts
from solver.search.diagrams.horizon import telling_width

EFFORTS = ((0, 1), (3, 2), (10, 6))
"""Further margins, and multiples of the period."""
_MOST_LEMMAS, _ROUNDS, _UNKNOWN = 150, 4, -1
_DEEPEST_REBUILDING = 6
_Key = tuple[str | None, int, bool, int]
"""(map, domain, final, start)"""


class Finder:
    def __init__(self, claim: MapClaim, first_n: int, effort: int) -> None:
        margin, multiple = EFFORTS[effort]
        period = lcm(claim.source.length.slope, claim.target.length.slope) * multiple
        self._claim, self._first_n, self._memory = claim, first_n, 1 + effort
        self.definitions = Definitions(claim)
        self._letters = letters = self.definitions.letters
        self.sorts = Sorts(letters, Precision(margin, period), min(12 + telling_width(claim), 90))
        self._splitter = Splitter(self.definitions, self.sorts)
        sides = [Paths.of_side(claim, side, letters, first_n) for side in ("source", "target")]
        machines = [Machine.of(side)._replace(zone=side.zone.widened(margin)) for side in sides]
        source, self._target = self.sorts.of(machines[0]), self.sorts.of(machines[1], True)
        if source is None:
            raise OutOfReachError("the source has no paths")
        self._source = source
        self._zone = covering(*(side.zone for side in sides)).widened(margin + self._tallest_case())
        self._guesses: dict[_Key, int] = {}
        self._numbers: dict[_Key, int] = {}
        self._lemmas: list[Lemma] = []
        self._unfinished: set[int] = set()
        self._rebuilt = 0
        """How many of the calls under way are on something other than one part."""
        self._guessed: dict[int, int] = {}
        """The ranges that were assumed for unfinished lemmas."""

    def _tallest_case(self) -> int:
        steps, tallest = self._letters.writing, 0
        for one in self.definitions.maps.values():
            for case in one.cases:
                height = 0
                for name in (name for name in names_in(case.output) if name not in one.kinds):
                    height = landing(steps[name], height)
                    tallest = max(tallest, abs(height))
        return tallest + reach_of(steps)

    def evidence(self) -> Evidence:
        claim = self._claim
        for _ in range(_ROUNDS):
            self._numbers, self._lemmas, self._guessed = {}, [], {}
            self._lemma(claim.map.name, self._source, True, claim.source.family.start)
            ranges = [self._range(number) for number in range(len(self._lemmas))]
            if all(ranges[number] == guess for number, guess in self._guessed.items()):
                break
            self._guesses |= {key: ranges[number] for key, number in self._numbers.items()}
        lemmas = [replace(x, range=found) for x, found in zip(self._lemmas, ranges, strict=True)]
        return Evidence(
            self._first_n, self.sorts.precision, tuple(self.sorts.tables), tuple(lemmas)
        )

    def _lemma(self, name: str | None, domain: int, final: bool, start: int) -> int:
        final = final and self._letters.reading != self._letters.writing
        key = name, domain, final, start
        if key in self._numbers:
            return self._numbers[key]
        if len(self._lemmas) >= _MOST_LEMMAS:
            raise OutOfReachError("the recursion meets ever more different sets of paths")
        number = self._numbers[key] = len(self._lemmas)
        is_onto = number == 0 and self._claim.kind == "bijection" and self._target is not None
        known = self._target if is_onto and self._target is not None else _UNKNOWN
        lemma = Lemma(name, domain, known, final, start)
        self._lemmas.append(lemma)
        one = self.definitions.map_of(lemma)
        if not one.cases or streams(one, self.definitions.maps):
            self._lemmas[number] = self._leaf(lemma, one)
            return number
        self._unfinished.add(number)
        productions = []
        for case, left in self._splitter.by_cases(one, domain):
            right = self._right(lemma, one, case, left, one.cases[case].output, final)
            productions.append(Production(case, left, right))
        self._lemmas[number] = replace(lemma, productions=tuple(productions))
        self._unfinished.remove(number)
        return number

    def _leaf(self, lemma: Lemma, one: Map) -> Lemma:
        letters, domain = self._letters, self.sorts[lemma.domain]
        if lemma.map is None and (self.sorts.one_height or not lemma.final):
            return replace(lemma, range=lemma.domain, drift=Drift(1, 1, 0))
        if not one.reverse:
            scanner = scanner_of(one, self.definitions.maps, letters, letters.reading, lemma.start)
            steps = letters.reading, letters.steps(lemma.final)
            lemma = replace(lemma, drift=find_drift(domain, scanner, *steps, self.sorts.horizon))
        if lemma.range == _UNKNOWN and (image := self.definitions.image(lemma, domain)):
            return replace(lemma, range=self._sort_of(Machine.of(image), lemma.final))
        return lemma

    def _right(
        self, lemma: Lemma, one: Map, case: int, left: Left, template: Template, final: bool
    ) -> tuple[str | Use, ...]:
        pattern, start = one.cases[case].pattern, lemma.start * bool(one.compose)
        items: list[str | Use] = []
        for item in template:
            name, argument = item if isinstance(item, Call) else (None, (item,))
            if len(argument) == 1 and argument[0] in one.kinds:
                part = pattern.index(argument[0])
                items.append(Use(self._lemma(name, int(left[part]), final, start), part))
            elif isinstance(item, Call):
                given = self._right(lemma, one, case, left, argument, False)
                domain = self._made_by([given], False)
                self._rebuilt += 1
                if self._rebuilt > _DEEPEST_REBUILDING:
                    raise OutOfReachError("the recursion meets ever more different sets of paths")
                items.append(Use(self._lemma(name, domain, final, start), None, given))
                self._rebuilt -= 1
            else:
                items.append(item)
        return tuple(items)

    def _range(self, number: int) -> int:
        lemma = self._lemmas[number]
        if lemma.range != _UNKNOWN:
            return lemma.range
        return self._made_by([production.right for production in lemma.productions], lemma.final)

    def _made_by(self, rights: Sequence[Right], final: bool) -> int:
        only = rights[0][0] if [len(right) for right in rights] == [1] else None
        if isinstance(only, Use) and (known := self._known_range(only.lemma)) is not None:
            return known
        steps = self._letters.steps(final)
        zone = self._zone._replace(period=lcm(self._zone.period, self.sorts.precision.period))
        return self._sort_of(
            RangeGuess(rights, self._grammar, steps, zone, self._memory).machine(), final
        )

    def _known_range(self, number: int) -> int | None:
        lemma = self._lemmas[number]
        if number in self._unfinished and lemma.range == _UNKNOWN:
            key = lemma.map, lemma.domain, lemma.final, lemma.start
            return self._guessed.setdefault(number, self._guesses.get(key, lemma.domain))
        return None if lemma.range == _UNKNOWN else lemma.range

    def _grammar(self, number: int) -> Sort | Sequence[Right]:
        productions = self._lemmas[number].productions
        known = None if productions else self._known_range(number)
        return [p.right for p in productions] if known is None else self.sorts[known]

    def _sort_of(self, machine: Machine, final: bool) -> int:
        if (number := self.sorts.of(machine, final)) is None:
            raise OutOfReachError("the recursion is not shown to end, since it makes no image")
        return number


def without_unused_sorts(evidence: Evidence) -> Evidence:
    """The others keep the order in which the lemmas meet them."""

    def met() -> Iterator[int]:
        for lemma in evidence.lemmas:
            yield from (lemma.domain, lemma.range)
            yield from (item for p in lemma.productions for item in p.left if isinstance(item, int))

    numbers = {old: new for new, old in enumerate(dict.fromkeys(met()))}
    lemmas = []
    for lemma in evidence.lemmas:
        productions = tuple(
            replace(p, left=tuple(numbers[x] if isinstance(x, int) else x for x in p.left))
            for p in lemma.productions
        )
        domain, image = numbers[lemma.domain], numbers[lemma.range]
        lemmas.append(replace(lemma, domain=domain, range=image, productions=productions))
    return replace(
        evidence, sorts=tuple(evidence.sorts[old] for old in numbers), lemmas=tuple(lemmas)
    )
