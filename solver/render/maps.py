"""Maps in words and drawings: claims, counterexamples, the recursion, and the argument."""

from collections.abc import Iterator
from typing import Any

from solver.model.alphabet import word_of
from solver.model.applying import Application, UndefinedError
from solver.model.errors import OutOfReachError
from solver.model.family import Walk
from solver.model.map_claim import RELATIONS, Argument, ArgumentStep, MapClaim
from solver.model.maps import EXCURSION, Map, spelled
from solver.model.verdict import Audit, Counterexample, Result
from solver.render.sketch import Sketch

HEADING = "Why the maps work"
_MOST_STEPS, _MOST_TRACED = 8, 2_000


def map_text(one: Map) -> str:
    steps = [f"{step.name} is ({step.dx},{step.dy})" for step in one.steps]
    if one.reverse:
        return "mirrors the path from left to right"
    if one.compose:
        return "; ".join([", then ".join(one.compose), *steps])
    if not one.cases:
        return "; ".join([*map(str, one.rules), "other steps are copied", *steps])
    parts = [
        f"{name} is any {kind}".replace("any any", "any path")
        for name, kind in one.parts
        if kind != EXCURSION
    ]
    if plain := [name for name, kind in one.parts if kind == EXCURSION]:
        parts.append(
            f"{', '.join(plain)} {'is an excursion' if len(plain) == 1 else 'are excursions'}"
        )
    return "; ".join([*map(str, one.cases), *parts, *steps])


def map_sentence(claim: MapClaim) -> str:
    sides = [str(claim.source), str(claim.target)]
    ending = (
        "; it keeps the end height" if claim.end is None else f"; all end at height {claim.end}"
    )
    if claim.own_ends:
        heights = ("any height" if end is None else f"height {end}" for end in claim.own_ends)
        sides, ending = [f"{s} that end at {h}" for s, h in zip(sides, heights, strict=True)], ""
    inverse = f", and {claim.inverse.name} is its inverse" if claim.inverse else ""
    relation = RELATIONS[claim.kind].format(*sides)
    carried = (
        f" On each path, {carry.statistic.name} is {carry.right_side} on its image."
        for carry in claim.carries
    )
    return f"For every n >= {claim.start}, {claim.map.name} {relation}{ending}{inverse}." + "".join(
        carried
    )


def definitions(claim: MapClaim) -> list[str]:
    maps = {one.name: one for one in (claim.map, claim.inverse, *claim.called) if one}
    return [f"{name}: {map_text(one)}" for name, one in maps.items()]


def sketches(result: Result) -> list[Sketch]:
    """A counterexample, or else an example of the map at work."""
    claim, found = result.claim.statement, result.counterexample
    if not isinstance(claim, MapClaim):
        return []
    if found is None or found.path is None:
        return _pair(claim, *result.example) if result.example else []
    if found.side == "target":
        return [Sketch(found.path, claim.target.family, "missed path", found.offending_step)]
    if found.image is None:
        return _without_image(claim, found.path)
    path, image = _pair(claim, found.path, found.image)
    drawn = [path, image._replace(marked=found.offending_step)]
    if found.carry is not None:
        statistics = (found.carry.statistic,), tuple(term for _, term in found.carry.terms)
        drawn = [one._replace(statistics=own) for one, own in zip(drawn, statistics, strict=True)]
    if found.other is not None:
        drawn.append(_other(claim, found, found.path, found.other))
    return drawn


def _pair(claim: MapClaim, path: Walk, image: Walk) -> list[Sketch]:
    drawn = [Sketch(path, claim.source.family, "path"), Sketch(image, claim.target.family, "image")]
    if not claim.map.cases:
        return drawn
    trace = claim.forward.traced(word_of(path))
    return [
        drawn[0]._replace(parts=trace.shown_parts),
        drawn[1]._replace(parts=trace.shown_image_parts),
    ]


def _other(claim: MapClaim, found: Counterexample, path: Walk, other: Walk) -> Sketch:
    shared = zip(path, other, strict=False)
    differs = next((at for at, (a, b) in enumerate(shared) if a != b), len(other) - 1)
    drawn = Sketch(other, claim.source.family, "given back", differs if differs >= 0 else None)
    if "undo" in found.reason:
        return drawn
    return drawn._replace(role="second path", parts=_pair(claim, other, ())[0].parts)


def _without_image(claim: MapClaim, path: Walk) -> list[Sketch]:
    """The path, the part of it on which the map fails, and the ways in which that is cut."""
    applier, word = claim.forward, word_of(path)
    source, one = claim.source.family, claim.map
    drawn = [Sketch(path, source, "path")]
    try:
        if one.cases:
            applier.traced(word)
    except UndefinedError as error:
        inner = applier.reading.walk(error.word, source.start)
        if error.word != word:
            matches = (
                match for case in one.cases for match in applier.matches(one, case.pattern, word)
            )
            drawn = [drawn[0]._replace(parts=() if one.compose else next(matches, ()))]
            drawn += [Sketch(inner, source, "reached")] * (bool(inner) and not error.ways)
        elif error.ways:
            drawn = []
        for role, way in zip(("one way", "another way"), error.ways, strict=False):
            image = applier.writing.walk(way.image, claim.target.family.start)
            drawn.append(Sketch(inner, source, role, parts=way.match))
            drawn.append(Sketch(image, claim.target.family, "its image", parts=way.image_match))
    except OutOfReachError:
        pass
    return drawn


def trace_lines(trace: Application) -> list[str]:
    """Each call with its case and parts, above the calls that it makes."""

    def lines(call: Application, depth: int) -> Iterator[str]:
        result = f"{call.map.name}({' '.join(call.word)}) = {spelled(call.image)}"
        parts = (f"{s.name} = {spelled(call.word[s.first : s.last])}" for s in call.shown_parts)
        how = ", ".join([str(call.case), *parts]) if call.case and not call.map.compose else ""
        yield "  " * depth + result + f"   by {how}" * bool(how)
        for inner in call.inner:
            yield from lines(inner, depth + 1)

    shown = [line for _, line in zip(range(_MOST_TRACED + 1), lines(trace, 0), strict=False)]
    return shown[:_MOST_TRACED] + ["..."] * (len(shown) > _MOST_TRACED)


def trace_data(trace: Application) -> list[dict[str, Any]]:
    """The same calls in the same order, for JSON."""
    calls, pending = list[dict[str, Any]](), [(trace, 0)]
    while pending and len(calls) < _MOST_TRACED:
        call, depth = pending.pop()
        calls.append(
            {
                "depth": depth,
                "map": call.map.name,
                "path": " ".join(call.word),
                "image": " ".join(call.image),
            }
        )
        if call.case and not call.map.compose:
            parts = {s.name: " ".join(call.word[s.first : s.last]) for s in call.match}
            calls[-1] |= {"case": call.map.cases.index(call.case) + 1, "parts": parts}
        pending += [(inner, depth + 1) for inner in reversed(call.inner)]
    return calls


def argued(audit: Audit) -> list[tuple[Result, Argument]]:
    return [(result, result.argument) for result in audit.results if result.argument]


def shown_steps(argument: Argument) -> tuple[ArgumentStep, ...]:
    return argument.steps[:_MOST_STEPS]


def table(step: ArgumentStep) -> list[tuple[str, str, str]]:
    """The two decompositions side by side, under a row of headings."""
    return [(f"{step.domain} is made of", f"{step.range} is made of", "by the case"), *step.rows]


def closing(argument: Argument) -> list[str]:
    """What the sets are, and what follows."""
    steps = shown_steps(argument)
    named = {
        name
        for s in steps
        for text in (s.domain, s.range, *(t for r in s.rows for t in r[:2]))
        for name in text.split()
    }
    lines = [f"{name}: {words}" for name, words in argument.sets if name in named]
    if more := len(argument.steps) - len(steps):
        lines.insert(0, f"The certificate has {more} more such statements.")
    return [*lines, *argument.conclusions]


def aligned(step: ArgumentStep) -> list[str]:
    rows = table(step)
    first, second = (max(len(row[at]) for row in rows) for at in (0, 1))
    return [f"{left:<{first}}   {right:<{second}}   {case}" for left, right, case in rows]
