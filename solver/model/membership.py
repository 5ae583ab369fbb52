"""The plain reading of a family's definition. It shares no logic with any solver encoding."""

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from solver.model.family import Family, Walk, points


class Violation(NamedTuple):
    step: int
    """The offending step, counted from 0."""
    reason: str


def violation(family: Family, walk: Walk) -> Violation | None:
    """The first step at which the walk stops being a path of the family."""
    visited = points(walk)
    for at in range(len(walk)):
        reason = _objection(family, walk, visited, at)
        if reason:
            return Violation(at, f"step {at + 1} ({walk[at].name}) {reason}")
    return None


def _objection(family: Family, walk: Walk, visited: list[tuple[int, int]], at: int) -> str:
    step, (x, _), (_, height) = walk[at], visited[at], visited[at + 1]
    if family.letter.get(step.name) != step:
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
    turns = at > 0 and walk[at - 1].direction != step.direction
    if turns and family.smooth is not None and family.smooth.holds(x):
        return f"changes direction at column {x}"
    for banned in family.forbid:
        start = at + 1 - len(banned.steps)
        if start < 0 or tuple(s.kind for s in walk[start : at + 1]) != banned.steps:
            continue
        if banned.where.holds(*visited[start], start + 1):
            return f"completes the forbidden run {banned}"
    return ""


def generate(family: Family, width: int) -> Iterator[Walk]:
    """Every path of this width, by trying each step in turn. Slow, and easy to believe."""
    pending: list[Walk] = [()]
    while pending:
        walk = pending.pop()
        visited = points(walk)
        if visited[-1][0] > width or (walk and _objection(family, walk, visited, len(walk) - 1)):
            continue
        if visited[-1][0] == width:
            yield walk
        pending += [(*walk, step) for step in reversed(family.letters)]
