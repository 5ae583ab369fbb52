"""Claims about a map that is a Python function."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields, replace
from functools import lru_cache, partial
from random import Random
from typing import Any

from solver.api.displayed import Audit
from solver.api.session import Session, check_width
from solver.api.sources import Source, library_of
from solver.api.walks import Path
from solver.model.alphabet import Alphabet, word_of
from solver.model.applying import UndefinedError
from solver.model.claim import Claim
from solver.model.errors import InputError
from solver.model.family import Family, Walk
from solver.model.map_claim import MapClaim, SideName
from solver.model.maps import Map, Word
from solver.model.membership import value
from solver.model.verdict import Counterexample, Result
from solver.run.task import OUT_OF_TIME, Deadline
from solver.search.functions import Function, FunctionClaim, Measure, on_every_path, on_random_paths
from solver.search.maps import example
from solver.spec.library import Library
from solver.spec.map_claims import MapReader, read_form
from solver.spec.section import NO_TEXT, Section
from solver.spec.standalone import Standalone

PathMap = Callable[[Path], Path | str | Iterable[str]]
Stated = str | Callable[[Path], object]
_PLACE = "check_map"
_MOST_PATHS, _FURTHEST_N, _WIDEST_SAMPLE = 10_000, 40, 1_000


def check_map(
    function: PathMap,
    source: str | Mapping[str, Any],
    target: str | Mapping[str, Any] | None = None,
    *,
    inverse: PathMap | None = None,
    carries: Mapping[Stated, Stated] | None = None,
    in_source: Callable[[Path], bool] | None = None,
    in_target: Callable[[Path], bool] | None = None,
    property: str = "bijection",
    start: int | None = None,
    n: int | None = None,
    samples: int = 100,
    sample_n: int = 50,
    seed: int = 0,
    file: Source | None = None,
    timeout: float | None = None,
) -> Audit:
    """Tries a function on every path up to n, and on `samples` random paths up to `sample_n`.

    The sides are stated as in a claim, and the target is the source unless it is given. Without n,
    some 10,000 paths are tried. The function runs in this process, and is at best `checked`.
    """
    for name, number in (("n", n), ("samples", samples), ("sample_n", sample_n)):
        check_width(0 if number is None else number, name)
    for name, given in (
        ("function", function),
        ("inverse", inverse),
        ("in_source", in_source),
        ("in_target", in_target),
    ):
        if (given is not None or name == "function") and not callable(given):
            raise InputError(f"{name} must be a function that takes a path")
    if inverse is not None and property != "bijection":
        raise InputError("only a bijection has an inverse")
    library, pairs = library_of(file), dict(carries or {})
    table: dict[str, Any] = {
        "from": source,
        "to": source if target is None else target,
        "property": property,
    }
    table["carries"] = {a: b for a, b in pairs.items() if not callable(a) and not callable(b)}
    section = Section(table | ({} if start is None else {"start": start}), _PLACE, NO_TEXT)
    stated = MapReader(library, section, Standalone({})).about(Map(_name(function)))
    first, second = stated.source.family, stated.target.family
    tests: list[tuple[SideName, Any, Family]] = [
        ("source", in_source, first),
        ("target", in_target, second),
    ]
    claim = FunctionClaim(
        **{field.name: getattr(stated, field.name) for field in fields(MapClaim)},
        functions=tuple(
            _on_walks(f, *sides)
            for f, sides in ((function, (first, second)), (inverse, (second, first)))
            if f
        ),
        measures=tuple(
            (_measure(a, first, library), _measure(b, second, library))
            for a, b in pairs.items()
            if callable(a) or callable(b)
        ),
        tests=tuple((side, partial(_called, test, family)) for side, test, family in tests if test),
    )
    claim = replace(claim, inverse=inverse and Map(_name(inverse)))
    if (
        max(side.length.at(sample_n) for side in (claim.source, claim.target)) > _WIDEST_SAMPLE
        and samples
    ):
        raise InputError(
            f"sample_n is {sample_n}, but a random path has a width up to {_WIDEST_SAMPLE:,}"
        )
    with Session(1, timeout) as session:
        shown = Claim(claim.map.name, claim, tuple(dict.fromkeys((first, second))), file=_PLACE)
        result = _judged(shown, claim, n, samples, sample_n, Random(seed), session.deadline)
    return Audit((result,), files=(_PLACE,))


def _name(function: object) -> str:
    return str(getattr(function, "__name__", "the function")).replace("<lambda>", "the function")


def _called(function: Callable[[Path], Any], family: Family, walk: Walk) -> Any:
    return function(Path(walk, family))


def _on_walks(function: PathMap, source: Family, target: Family) -> Function:
    """An exception means that the path has no image."""
    alphabet = Alphabet([target, source])

    @lru_cache(maxsize=8)
    def image(walk: Walk) -> Word:
        try:
            made = function(Path(walk, source))
            names = list(made) if isinstance(made, Iterable) and not isinstance(made, str) else made
        except Exception as error:
            raise UndefinedError(
                f"{_name(function)} raises {error!r:.200}", word_of(walk)
            ) from error
        if isinstance(names, Path | str):
            return names.steps if isinstance(names, Path) else alphabet.names_in(names)
        if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
            raise InputError(
                f"{_name(function)} must return a path or names of steps, and not {made!r:.60}"
            )
        return tuple(names)

    return image


def _measure(stated: Stated, family: Family, library: Library) -> Measure:
    if callable(stated):
        return Measure(_name(stated), lambda walk, _: _called(stated, family, walk))
    form = read_form(library, Section({"carries": stated}, _PLACE, NO_TEXT), "carries", family)

    def of(walk: Walk, n: int) -> int:
        terms, per_n, constant = form
        return constant + per_n * n + sum(k * value(family, term, walk) for k, term in terms)

    return Measure(str(stated), of)


def _judged(
    shown: Claim,
    claim: FunctionClaim,
    last: int | None,
    samples: int,
    sample_n: int,
    random: Random,
    deadline: Deadline,
) -> Result:
    bound, tried, drawn = claim.start - 1, 0, 0

    def first_fault(trials: Iterator[Counterexample | None], reason: str = "") -> Result | int:
        """Or else the number of trials."""
        count = 0
        for count, found in enumerate(trials, 1):  # noqa: B007
            if found is not None:
                return Result(shown, "refuted", None, "", found, hints=(reason,) * bool(reason))
            if deadline.left <= 0:
                return Result(
                    shown, "unknown", bound if bound >= claim.start else None, OUT_OF_TIME
                )
        return count

    while bound < (max(_FURTHEST_N, claim.start) if last is None else last):
        sampler = claim.sampler("source", bound + 1)
        tried += sampler.total if sampler else 0
        if last is None and tried > _MOST_PATHS and bound >= claim.start:
            break
        if isinstance(outcome := first_fault(on_every_path(claim, bound + 1)), Result):
            return outcome
        bound += 1
    sizes = (
        sorted({bound + -(-(sample_n - bound) * k // 5) for k in range(1, 6)})
        if sample_n > bound
        else []
    )
    for at, size in enumerate(sizes):
        trials = on_random_paths(claim, size, (samples + at) // len(sizes), random)
        note = f"This path was drawn at random. The smallest counterexample has n > {bound}."
        if isinstance(outcome := first_fault(trials, note), Result):
            return outcome
        drawn += outcome
    reason = (
        f"a function is tried, never proved; {drawn} random paths up to n = {sample_n} pass too"
    )
    pair = example(claim, max(min(bound, 3), claim.start)) if not claim.tests else None
    return Result(
        shown, "checked", max(bound, 0), reason if drawn else reason.partition(";")[0], example=pair
    )
