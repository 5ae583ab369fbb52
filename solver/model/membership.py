"""The plain reading of a definition, on one concrete path.

It builds no automaton, and shares no logic with any solver encoding.
"""

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from solver.model.family import Family
from solver.model.pattern import Chain, Check, Either, Letter, Part, Pattern
from solver.model.statistic import Statistic
from solver.model.step import Walk


class Violation(NamedTuple):
    step: int | None
    """The offending step, counted from 0. None if the fault lies with no one step."""
    reason: str


class Occurrence(NamedTuple):
    """Points are counted from 0, so the steps first..last - 1 are those of the pattern's body."""

    first: int
    last: int
    """Where the shortest body that fits ends."""


class _Reader:
    """Matches patterns on a walk. One that has not `ended` has no last point yet."""

    def __init__(self, family: Family, walk: Walk, ended: bool = True) -> None:
        self.walk, self.points, self._ended = walk, family.points(walk), ended
        self.everywhere = set(range(len(walk) + 1))

    def ends(self, part: Part, starts: set[int]) -> set[int]:
        """The points at which a match ends that starts at one of these."""
        last = len(self.walk)
        if isinstance(part, Letter):
            return {at + 1 for at in starts if at < last and part.fits(self.walk[at])}
        if isinstance(part, Check):
            if part.last:
                return starts & {last} if self._ended else set()
            return {at for at in starts if part.where.holds(*self.points[at], at + 1)}
        if isinstance(part, Chain):
            for inner in part.parts:
                starts = starts and self.ends(inner, starts)
            return starts
        if isinstance(part, Either):
            return {at for inner in part.parts for at in self.ends(inner, starts)}
        reached: set[int] = set()
        while starts := self.ends(part.body, starts) - reached:
            reached |= starts
        return reached

    def occurrences(self, pattern: Pattern) -> Iterator[Occurrence]:
        for at in sorted(self.ends(pattern.context, self.everywhere)):
            bodies = sorted(self.ends(pattern.body, {at}))
            last = next((end for end in bodies if self.ends(pattern.after, {end})), None)
            if last is not None:
                yield Occurrence(at, last)


def occurrences(family: Family, statistic: Statistic, walk: Walk) -> list[Occurrence]:
    """Pattern by pattern, from the left. The greatest height occurs where it is first reached."""
    reader = _Reader(family, walk)
    if statistic.greatest_height:
        heights = [height for _, height in reader.points]
        return [Occurrence(*[heights.index(max(heights))] * 2)]
    return [found for pattern in statistic.patterns for found in reader.occurrences(pattern)]


def value(family: Family, statistic: Statistic, walk: Walk) -> int:
    visited = family.points(walk)
    if statistic.greatest_height:
        return max(height for _, height in visited)
    found = occurrences(family, statistic, walk)
    return sum(statistic.weight.at(*visited[at], at + 1) for at, _ in found)


def violation(family: Family, walk: Walk) -> Violation | None:
    """Why the walk is not a path of the family, with the first step that is to blame."""
    reader = _Reader(family, walk)
    faults = [(at + 1, _objection(family, walk, reader.points, at)) for at in range(len(walk))]
    faults += _forbidden(family, reader)
    faults = [(steps, reason) for steps, reason in faults if reason]
    if faults:
        steps, reason = min(faults, key=lambda fault: fault[0])
        if not steps:
            return Violation(None, f"its first point {reason}")
        return Violation(steps - 1, f"step {steps} ({walk[steps - 1].name}) {reason}")
    for pattern in family.require:
        if not reader.ends(pattern.whole, reader.everywhere):
            return Violation(None, f"it lacks the required {pattern}")
    for statistic, place in family.having:
        if not place.holds(found := value(family, statistic, walk)):
            return Violation(None, f"it has {statistic.name} = {found}, where {place} is needed")
    return None


def _forbidden(family: Family, reader: _Reader) -> Iterator[tuple[int, str]]:
    """Each forbidden pattern that matches, with the number of steps that it takes to show."""
    for pattern in family.forbid:
        if ends := reader.ends(pattern.whole, reader.everywhere):
            yield min(ends), f"completes the forbidden {'run ' * pattern.is_word}{pattern}"


def _objection(family: Family, walk: Walk, visited: list[tuple[int, int]], at: int) -> str:
    step, (x, before), (_, height) = walk[at], visited[at], visited[at + 1]
    known = family.letter_named(step.name)
    if known is None or known.from_height(before) != step:
        return "is not a step of the family"
    if at == 0 and family.first is not None and step.kind not in family.first:
        return "may not come first"
    if family.floor is not None and height < family.floor:
        return f"goes below height {family.floor}"
    if family.ceiling is not None and height > family.ceiling:
        return f"goes above height {family.ceiling}"
    run = list(takewhile(lambda s: s.dx == 0, walk[at::-1])) if step.dx == 0 else []
    if family.max_vertical_run is not None and len(run) > family.max_vertical_run:
        return f"makes {len(run)} vertical steps in a row"
    if any(s.dy * step.dy < 0 for s in run):
        return "turns a vertical run back"
    smooth = at > 0 and family.smooth is not None and family.smooth.holds(x)
    if smooth and walk[at - 1].direction != step.direction:
        return f"changes direction at column {x}"
    return ""


def generate(family: Family, width: int, end: int | None = None) -> Iterator[Walk]:
    """Every path of this width, by trying each step in turn. Slow, and easy to believe."""
    bounded = family.within(width, end)
    pending: list[Walk] = [()]
    while pending:
        walk = pending.pop()
        prefix = _Reader(family, walk, ended=False)
        x, height = prefix.points[-1]
        if x > width or not bounded.in_region(height):
            continue
        if walk and _objection(family, walk, prefix.points, len(walk) - 1):
            continue
        if any(_forbidden(family, prefix)):
            continue
        if (
            x == width
            and end in (None, height)
            and (family.is_basic or not violation(family, walk))
        ):
            yield walk
        pending += [(*walk, step) for step in reversed(bounded.letters)]
