"""Tries a map that is a Python function: on every path up to a bound, then on long random ones.

Nothing is known of a function but its values, so the best verdict is `checked`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from typing import NamedTuple

from solver.count.sample import Sampler
from solver.kernel.counterexample.replay import replay
from solver.model.alphabet import word_of
from solver.model.applying import Application, Applier, UndefinedError
from solver.model.family import Family, Walk
from solver.model.map_claim import MapClaim, SideName
from solver.model.maps import Map, Word
from solver.model.verdict import Counterexample

Function = Callable[[Walk], Word]
"""It raises UndefinedError if the user's own raises."""


class Measure(NamedTuple):
    name: str
    of: Callable[[Walk, int], object]
    """From a path and its n."""


class _Calling(Applier):
    def __init__(self, root: Map, source: Family, target: Family, function: Function) -> None:
        super().__init__(root, (), source, target)
        self._function = function

    def traced(self, word: Word) -> Application:
        return Application(
            self.root, word, self._function(self.reading.walk(word, self.source.start))
        )


@dataclass(frozen=True)
class FunctionClaim(MapClaim):
    """Its maps are only names."""

    functions: tuple[Function, ...] = ()
    """The map, and its inverse if there is one."""
    measures: tuple[tuple[Measure, Measure], ...] = ()
    """Carried statistics of which one at least is a function."""
    tests: tuple[tuple[SideName, Callable[[Walk], bool]], ...] = ()
    """A side has only the paths that pass its test."""

    @property
    def is_local(self) -> bool:
        return False

    @cached_property
    def forward(self) -> Applier:
        return _Calling(self.map, self.source.family, self.target.family, self.functions[0])

    @cached_property
    def backward(self) -> Applier:
        one = self.inverse or self.map
        return _Calling(one, self.target.family, self.source.family, self.functions[-1])

    def passes(self, side: SideName, path: Walk) -> bool:
        return all(test(path) for name, test in self.tests if name == side)

    def sampler(self, side: SideName, n: int) -> Sampler | None:
        family, length = self.side(side)
        return Sampler(family, length.at(n), self.end_of(side)) if length.at(n) >= 0 else None


def on_every_path(claim: FunctionClaim, n: int) -> Iterator[Counterexample | None]:
    """One value for each path tried, so that the caller can watch the time."""
    sources: dict[Word, Walk] = {}
    for path in _every(claim, "source", n):
        yield _fault(claim, n, path, sources)
    for path in _every(claim, "target", n) if claim.kind == "bijection" else ():
        yield None if word_of(path) in sources else _missed(claim, n, path)


def on_random_paths(
    claim: FunctionClaim, n: int, count: int, random: Random
) -> Iterator[Counterexample | None]:
    """A random target path shows that it is missed only if there is an inverse to ask."""
    sources: dict[Word, Walk] = {}
    for path in _random(claim, "source", n, count, random):
        yield _fault(claim, n, path, sources)
    for path in _random(claim, "target", n, count if claim.inverse else 0, random):
        yield _not_reached(claim, n, path)


def _every(claim: FunctionClaim, side: SideName, n: int) -> Iterator[Walk]:
    sampler = claim.sampler(side, n)
    paths = map(sampler.path, range(sampler.total)) if sampler else ()
    return (path for path in paths if claim.passes(side, path))


def _random(
    claim: FunctionClaim, side: SideName, n: int, count: int, random: Random
) -> Iterator[Walk]:
    sampler = claim.sampler(side, n) if count else None
    for _ in range(count):
        if sampler and sampler.total:
            path = sampler.path(random.randrange(sampler.total))
            yield from [path] * claim.passes(side, path)


def _fault(
    claim: FunctionClaim, n: int, path: Walk, sources: dict[Word, Walk]
) -> Counterexample | None:
    try:
        image = claim.forward(path)
    except UndefinedError:
        return replay(claim, "source", path)
    if found := replay(claim, "source", path, sources.setdefault(word_of(image), path)):
        return found
    found = Counterexample(n, "", claim.source.family.end_point(path)[1], path=path, image=image)
    if not claim.passes("target", image):
        return replace(found, reason="the image fails the target's test")
    for first, second in claim.measures:
        if (left := first.of(path, n)) != (right := second.of(image, n)):
            reason = (
                f"{first.name} is {left} on the path, but {second.name} is {right} on its image"
            )
            return replace(found, reason=reason)
    return None


def _missed(claim: FunctionClaim, n: int, path: Walk, why: str = "") -> Counterexample:
    source, target = claim.source.family, claim.target.family
    reason = why or f"this {target.name} path has no preimage in {source.name}"
    return Counterexample(n, reason, target.end_point(path)[1], path=path, side="target")


def _not_reached(claim: FunctionClaim, n: int, path: Walk) -> Counterexample | None:
    try:
        back = claim.backward(path)
        if (
            claim.index("source", back) == n
            and claim.passes("source", back)
            and claim.forward(back) == path
        ):
            return None
    except UndefinedError as error:
        return _missed(claim, n, path, error.reason)
    return _missed(claim, n, path, "the inverse gives no source path that maps to this one")
