"""Searches one space of rewriting maps, by counterexamples.

A SAT solver chooses rules that work on some sample paths. If they fail on another path, that path
becomes a sample. The number of rules is raised only when the solver shows that fewer will not do,
and then the rules are made as short as they can be.
"""

from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from typing import NamedTuple, cast

from solver.discovery.problem import Candidate, Found, Problem, Searched
from solver.discovery.rule_choice import LONGEST, Period, RuleChoice
from solver.model.alphabet import word_of
from solver.model.applying import Applier
from solver.model.depth import deep_recursion
from solver.model.errors import OutOfReachError
from solver.model.map_claim import MapClaim
from solver.model.maps import COPY, Map, Rule, Word, composition, mirror_steps
from solver.model.verdict import Counterexample, Result
from solver.search.diagrams.sides import letters_of
from solver.search.diagrams.store import EMPTY_WORD

_MOST_PATTERNS, _MOST_SAMPLES, _LONGEST_SAMPLE, _MOST_UNDECIDED = 400, 150, 30, 3
_Sample = tuple[int, Word]
"""A source path, with its n."""


class RuleSpace(NamedTuple):
    most_rules: int
    period: Period = Period()
    reverses: bool = False
    """Whether the path is mirrored first."""
    propagations: int = 8_000_000

    def __str__(self) -> str:
        axis, modulus = self.period
        rules = f"up to {self.most_rules} rules of up to {LONGEST} steps a side"
        where = f", by {axis} modulo {modulus}" * (modulus > 1)
        plain = f"{rules}{where}" if self.most_rules else "a copy"
        return f"a reversal, then {plain}" if self.reverses else plain


class _Goal(NamedTuple):
    """What rules are wanted for."""

    applier: Applier
    """For the meaning of the steps."""
    samples: list[_Sample]
    given: Callable[[Word], Word]
    """What the rules read for a sample."""
    images: Callable[[_Sample], int]
    """What they may write, as a diagram."""
    letters: list[str]
    candidate: Callable[[tuple[Rule, ...]], Candidate]
    blamed: Callable[[Counterexample], list[Word]]


def search_rules(problem: Problem, space: RuleSpace) -> Iterator[Searched]:
    """A task."""
    with deep_recursion():
        goal = _bijection(problem, space.reverses)
        searched = Searched() if goal is None else _Search(problem, space, goal).run()
    yield searched


def _mirroring(sides: MapClaim, samples: list[_Sample]) -> Callable[[Word], Word] | None:
    """None unless every step has a mirror image and the paths all end at one height."""
    mirror = {name: sides.forward.mirror(name) for _, word in samples for name in word}
    if None in mirror.values() or sides.end_of("source") is None:
        return None
    return lambda word: tuple(sides.forward.mirror(name) or name for name in reversed(word))


def _is_plain_reversal(sides: MapClaim) -> bool:
    """Whether a claim may have `reverse = true` for its map."""
    source, target = sides.source.family, sides.target.family
    if source.is_unbounded or target.is_unbounded or sides.source.length != sides.target.length:
        return False
    return sides.end == source.start == target.start and bool(mirror_steps(source, target))


def _bijection(problem: Problem, reverses: bool) -> _Goal | None:
    store, name = problem.store, problem.name
    samples = [(n, word) for n, words in problem.small["source"].items() for word in words]
    given = _mirroring(problem.sides, samples) if reverses else (lambda word: word)
    if given is None:
        return None
    alike: dict[tuple[int, tuple[int, ...]], list[Word]] = {}
    for n, words in problem.small["target"].items() if problem.sides.carries else ():
        for word in words:
            alike.setdefault((n, problem.carried("target", n, word)), []).append(word)

    def images(sample: _Sample) -> int:
        n, word = sample
        if not problem.sides.carries or n not in problem.small["target"]:
            return problem.node("target", n)
        allowed = alike.get((n, problem.carried("source", n, word)), [])
        return store.sum(store.prefixed(image, EMPTY_WORD) for image in allowed)[1]

    def candidate(rules: tuple[Rule, ...]) -> Candidate:
        if not reverses:
            return Candidate((Map(name, rules),))
        if not rules and _is_plain_reversal(problem.sides):
            return Candidate((Map(name, reverse=True),))
        maps = [Map(f"{name}-mirror", reverse=True), *[Map(f"{name}-rules", rules)] * bool(rules)]
        return Candidate((composition(name, tuple(one.name for one in maps)), *maps))

    def blamed(found: Counterexample) -> list[Word]:
        paths = (found.path, found.other) if found.side == "source" else ()
        return [word_of(path) for path in paths if path is not None]

    letters = {
        x for n in problem.small["target"] for x in letters_of(store, problem.node("target", n))
    }
    return _Goal(problem.sides.forward, samples, given, images, sorted(letters), candidate, blamed)


def with_inverse(problem: Problem, found: Found, spaces: list[RuleSpace]) -> Found:
    """The same search from the other side, where each sample has just one image."""
    claim = cast(MapClaim, found.result.claim.statement)
    (root, *others), store = found.candidate.maps, problem.store
    mirror = next((one for one in others if one.reverse), None)
    name, wanted = f"{problem.name}-inverse", dict[Word, Word]()

    def note(word: Word) -> Word:
        trace = claim.forward.traced(word)
        wanted[trace.image] = trace.inner[0].image if mirror else word
        return trace.image

    def candidate(rules: tuple[Rule, ...]) -> Candidate:
        if mirror is None:
            return found.candidate._replace(inverse=(Map(name, rules),))
        maps = [Map(f"{name}-rules", rules)] * (len(root.compose) > 1)
        back = composition(name, (*(one.name for one in maps), mirror.name))
        return found.candidate._replace(inverse=(back, *maps))

    goal = _Goal(
        replace(claim, map=COPY, inverse=COPY, called=()).backward,
        [(n, note(word)) for n, words in problem.small["source"].items() for word in words],
        lambda word: word,
        lambda sample: store.prefixed(wanted[sample[1]], EMPTY_WORD)[1],
        sorted({letter for word in wanted.values() for letter in word}),
        candidate,
        lambda failure: [note(word_of(failure.path or ()))] * (failure.side == "source"),
    )
    return next(
        filter(None, (_Search(problem, space, goal).run().found for space in spaces)), found
    )


class _Search:
    def __init__(self, problem: Problem, space: RuleSpace, goal: _Goal) -> None:
        self._problem, self._space, self._goal = problem, space, goal
        self._added: set[_Sample] = set()
        self._allowed: dict[_Sample, int] = {}
        self._undecided = 0

    def run(self) -> Searched:
        goal, space = self._goal, self._space
        words = [goal.given(word) for _, word in goal.samples] if space.most_rules else []
        factors = {
            w[at : at + size] for w in words for at in range(len(w)) for size in range(LONGEST + 1)
        }
        patterns = sorted(factors, key=lambda pattern: (len(pattern), pattern))
        choice = RuleChoice(
            patterns[:_MOST_PATTERNS],
            goal.letters,
            space.period,
            goal.applier.reading,
            space.propagations,
        )
        best = None
        with closing(choice), suppress(OutOfReachError):
            for most in range(space.most_rules + 1):
                most_letters = None
                while shorter := self._survivor(choice, most, most_letters):
                    best, size = shorter
                    if not size:
                        break
                    most_letters = size - 1
                if best:
                    return Searched(best)
            return Searched(None, not self._undecided and len(patterns) <= _MOST_PATTERNS)
        return Searched(best, False)

    def _survivor(
        self, choice: RuleChoice, most: int, most_letters: int | None
    ) -> tuple[Found, int] | None:
        """With the number of letters in its rules."""
        while (rules := choice.solve(most, most_letters)) is not None:
            failing = self._failing(tuple(rules))
            if not failing:
                candidate = self._goal.candidate(tuple(rules))
                verdict = self._problem.judged(candidate)
                if isinstance(verdict, Result):
                    return Found(candidate, verdict), sum(len(r.pattern + r.output) for r in rules)
                failing = (
                    [(verdict.n, word) for word in self._goal.blamed(verdict)] if verdict else []
                )
            fresh = [s for s in failing if s not in self._added and len(s[1]) <= _LONGEST_SAMPLE]
            for n, word in fresh:
                self._added.add((n, word))
                start, node = self._goal.applier.source.start, self._images((n, word))
                choice.add_sample(n, self._goal.given(word), start, self._problem.store, node)
            if not fresh:
                choice.block()
                self._undecided += 1
            if self._undecided > _MOST_UNDECIDED or len(self._added) > _MOST_SAMPLES:
                raise OutOfReachError("too many candidates have failed")
        return None

    def _images(self, sample: _Sample) -> int:
        if sample not in self._allowed:
            self._allowed[sample] = self._goal.images(sample)
        return self._allowed[sample]

    def _failing(self, rules: tuple[Rule, ...]) -> list[_Sample]:
        """The first small path that the rules fail on, or the first two that they confuse."""
        applier, one = self._goal.applier, Map("", rules)
        sources: dict[Word, _Sample] = {}
        for sample in self._goal.samples:
            image = applier.apply(one, self._goal.given(sample[1]), applier.source.start).image
            if not self._problem.store.weight((1, self._images(sample)), image):
                return [sample]
            if sources.setdefault(image, sample) != sample:
                return [sources[image], sample]
        return []
