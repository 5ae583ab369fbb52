"""The choice of rewriting rules, as constraints.

There is a variable for each rule that might be used, by its pattern and its residue, and there are
variables for the letters of its output. For each sample path, `at[point, place]` says that the
rewriting gets to that point with so many letters written, and `image[place][letter]` spells the
image. The image must be a word of a given diagram, and images of one n must differ.

Longer patterns go first, and a rule with a residue before one without. An insertion comes after the
rules that start with a vertical step, and before the others.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations, count, pairwise
from typing import Literal, NamedTuple

from pysat.card import ITotalizer
from pysat.solvers import Glucose4

from solver.model.alphabet import Alphabet
from solver.model.errors import OutOfReachError
from solver.model.family import points
from solver.model.maps import Rule, Word
from solver.model.position import Condition, Position
from solver.search.diagrams.store import Store

Axis = Literal["x", "index", "height"]
LONGEST = 3
"""Of a pattern, and of an output."""
_Spelling = list[dict[str | None, int]]
"""For each place, one true variable: its letter, or None past the end."""


class Period(NamedTuple):
    """A rule may be limited to one residue of this coordinate."""

    axis: Axis = "x"
    modulus: int = 1

    def condition(self, residue: int | None) -> Condition:
        if residue is None:
            return Condition()
        first = residue or (self.modulus if self.axis == "index" else 0)
        place = Position(residue, 2, True) if self.modulus == 2 else Position(first, self.modulus)
        return Condition(
            *(place if axis == self.axis else None for axis in ("height", "x", "index"))
        )


class _Choice(NamedTuple):
    used: int
    output: _Spelling


_Key = tuple[Word, int | None]
"""(pattern, residue)"""


class RuleChoice:
    def __init__(
        self,
        patterns: Iterable[Word],
        letters: list[str],
        period: Period,
        alphabet: Alphabet,
        propagations: int,
    ) -> None:
        self._period, self._alphabet, self._propagations = period, alphabet, propagations
        self._solver, self._numbers = Glucose4(), count(1)
        self._true = next(self._numbers)
        self._add(self._true)
        residues = [*range(period.modulus if period.modulus > 1 else 0), None]
        keys = [(pattern, residue) for pattern in patterns for residue in residues]
        keys.sort(key=lambda key: (self._stage(key[0]), -len(key[0]), key[1] is None))
        self._rules = {
            key: _Choice(next(self._numbers), self._spelling(LONGEST, letters)) for key in keys
        }
        sizes = []
        for (pattern, _), (used, output) in self._rules.items():
            self._add(used, output[0][None])
            sizes += [used] * len(pattern) + [-place[None] for place in output[:LONGEST]]
        self._sizes = sizes
        self._at_most_rules: list[int] = []
        self._at_most_letters: list[int] = []
        self._images: dict[int, list[_Spelling]] = {}
        self._model: set[int] = set()

    def close(self) -> None:
        self._solver.delete()

    def _stage(self, pattern: Word) -> int:
        return 1 if not pattern else 2 * bool(self._alphabet.step(pattern[0]).dx)

    def _add(self, *literals: int) -> None:
        self._solver.add_clause(literals)

    def _spelling(self, longest: int, letters: list[str]) -> _Spelling:
        places: _Spelling = [
            {x: next(self._numbers) for x in (None, *letters)} for _ in range(longest)
        ]
        places.append({None: self._true})
        for place, later in pairwise(places):
            self._add(*place.values())
            self._add(-place[None], later[None])
            for one, other in combinations(place.values(), 2):
                self._add(-one, -other)
        return places

    def _counter(self, literals: list[int], most: int) -> list[int]:
        """Its k-th literal is true if more than k of them are."""
        with ITotalizer(literals, ubound=most, top_id=next(self._numbers)) as totalizer:
            self._solver.append_formula(totalizer.cnf.clauses)
            self._numbers = count(totalizer.top_id + 1)
            return list(totalizer.rhs)

    def add_sample(self, n: int, word: Word, start: int, store: Store, node: int) -> None:
        """The word, from the height `start`, must be rewritten to a word of the node."""
        layers = [{node}]
        while later := {after for at in layers[-1] for _, _, after in store.nodes[at].edges}:
            layers.append(later)
        letters = sorted(
            {x for layer in layers for at in layer for x, _, _ in store.nodes[at].edges}
        )
        image = self._spelling(len(layers) - 1, letters)
        reached = [{at: next(self._numbers) for at in sorted(layer)} for layer in layers]
        self._add(reached[0][node])
        for place, layer in enumerate(reached):
            for at, here in layer.items():
                final, edges = store.nodes[at]
                self._add(
                    -here, *[image[place][None]] * final, *(image[place][x] for x, _, _ in edges)
                )
                for letter, _, after in edges:
                    self._add(-here, -image[place][letter], reached[place + 1][after])
        self._rewrites(word, start, image)
        for other in self._images.setdefault(n, []):
            self._differ(image, other)
        self._images[n].append(image)

    def _differ(self, first: _Spelling, second: _Spelling) -> None:
        witnesses = []
        for one, other in zip(first, second, strict=False):
            witnesses.append(next(self._numbers))
            for letter in (letter for letter in one if letter in other):
                self._add(-witnesses[-1], -one[letter], -other[letter])
        self._add(*witnesses)

    def _options(self, word: Word, at: int, residue: int, stages: range) -> Iterator[_Key]:
        """The rules that fit at a point, in their order."""
        patterns = [word[at : at + size] for size in range(min(LONGEST, len(word) - at), -1, -1)]
        for pattern in sorted(patterns, key=self._stage):
            if self._stage(pattern) in stages:
                yield from (
                    key for key in ((pattern, residue), (pattern, None)) if key in self._rules
                )

    def _rewrites(self, word: Word, start: int, image: _Spelling) -> None:
        """Point 2i is before step i while an insertion may fire there, and 2i + 1 after that."""
        walk = self._alphabet.walk(word, start)
        at = [[next(self._numbers) for _ in image] for _ in range(2 * len(word) + 2)]
        self._add(at[0][0])

        def point_after(steps: int) -> list[int]:
            return at[2 * steps + (walk[steps - 1].dx == 0)]

        for step, (x, height) in enumerate(points(walk, start)):
            coordinate = {"x": x, "index": step + 1, "height": height}[self._period.axis]
            for is_later, stages in enumerate((range(2), range(0, 3, 2))):
                here, earlier = at[2 * step + is_later], list[int]()
                for key in self._options(word, step, coordinate % self._period.modulus, stages):
                    used, output = self._rules[key]
                    onward = point_after(step + len(key[0])) if key[0] else at[2 * step + 1]
                    self._writes([*earlier, -used], here, output, image, onward)
                    earlier.append(used)
                if not is_later:
                    self._writes(earlier, here, [{None: self._true}], image, at[2 * step + 1])
                elif step < len(word):
                    copy: _Spelling = [{word[step]: self._true}, {None: self._true}]
                    self._writes(earlier, here, copy, image, point_after(step + 1))
        for place, ended in zip(image, at[-1], strict=True):
            self._add(-ended, place[None])

    def _writes(
        self,
        unless: list[int],
        here: list[int],
        output: _Spelling,
        image: _Spelling,
        onward: list[int],
    ) -> None:
        fires = next(self._numbers)
        self._add(*unless, fires)
        add = self._solver.add_clause
        for first, arrived in enumerate(here):
            going_on: list[int] = []
            for place, choices in enumerate(output[: len(image) - first], first):
                for letter, chosen in choices.items():
                    if letter is None:
                        add([-fires, -arrived, -chosen, *going_on, onward[place]])
                    else:
                        add([-fires, -arrived, -chosen, image[place].get(letter, -self._true)])
                going_on = [choices[None]] if None in choices else []

    def solve(self, most_rules: int, most_letters: int | None = None) -> list[Rule] | None:
        """Raises OutOfReachError when the solver has had all the propagations that it may."""
        if len(self._at_most_rules) <= most_rules < len(self._rules):
            used = [choice.used for choice in self._rules.values()]
            self._at_most_rules = self._counter(used, most_rules + 4)
        limits = [-literal for literal in self._at_most_rules[most_rules : most_rules + 1]]
        if most_letters is not None:
            if len(self._at_most_letters) <= most_letters:
                self._at_most_letters = self._counter(self._sizes, most_letters)
            limits += [
                -literal for literal in self._at_most_letters[most_letters : most_letters + 1]
            ]
        self._solver.prop_budget(
            max(self._propagations - self._solver.accum_stats()["propagations"], 1)
        )
        answer = self._solver.solve_limited(limits)
        if answer is None:
            raise OutOfReachError("the SAT solver gave up")
        if not answer:
            return None
        self._model = {literal for literal in self._solver.get_model() if literal > 0}
        return [
            Rule(pattern, self._output(output), self._period.condition(residue))
            for (pattern, residue), (used, output) in self._rules.items()
            if used in self._model
        ]

    def _output(self, output: _Spelling) -> Word:
        return tuple(
            x for place in output for x, chosen in place.items() if x and chosen in self._model
        )

    def block(self) -> None:
        """Rules out the last answer."""
        clause = []
        for used, output in self._rules.values():
            chosen = [v for place in output for v in place.values() if v in self._model]
            clause += [-used, *(-v for v in chosen)] if used in self._model else [used]
        self._add(*clause)
