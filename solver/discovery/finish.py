"""Adds what else can be proved of a bijection: an inverse, and the statistics that it carries.

A statistic is tried against each of the other side's, as t, or as a + bn + t or a + bn - t. Those
that fit on all the small paths go to the prover. One that depends on n alone says nothing.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import cast

from solver.discovery.problem import Candidate, Found, Problem
from solver.discovery.recursion import turned_round
from solver.discovery.rewriting import RuleSpace, with_inverse
from solver.discovery.rule_choice import Period
from solver.model.depth import deep_recursion
from solver.model.map_claim import Carry, MapClaim, SideName
from solver.model.maps import Word
from solver.model.membership import value
from solver.model.statistic import Statistic
from solver.prove.decomposition.decide import Unproved, prove

_PERIODS = (Period(), Period("x", 2), Period("index", 2), Period("x", 3), Period("index", 3))
_MOST_PATHS = 300


def finished(problem: Problem, found: Found) -> Iterator[Found]:
    """A task. Each value is proved, so it may be stopped at any time."""
    with deep_recursion():
        yield found
        found = _with_inverse(problem, found)
        yield found
        carries: dict[str, str] = {}
        for name, right_side in _likely_carries(problem, found):
            alone = Candidate(found.candidate.maps, (), ((name, right_side),))
            if name not in carries and _proved(problem, alone):
                carries[name] = right_side
        if carries:
            yield (
                _proved(problem, found.candidate._replace(carries=tuple(carries.items()))) or found
            )


def _proved(problem: Problem, candidate: Candidate) -> Found | None:
    claim = problem.claim(candidate)
    try:
        return Found(candidate, prove(claim, cast(MapClaim, claim.statement), efforts=2))
    except Unproved:
        return None


def _with_inverse(problem: Problem, found: Found) -> Found:
    """A reversal is its own inverse, and a claim does not say so."""
    root = found.candidate.maps[0]
    if root.reverse:
        return found
    if root.cases and not root.compose:
        return turned_round(problem, found)
    most = max(len(one.rules) for one in found.candidate.maps) + 1
    return with_inverse(problem, found, [RuleSpace(most, period) for period in _PERIODS])


def _likely_carries(problem: Problem, found: Found) -> Iterator[tuple[str, str]]:
    claim = cast(MapClaim, found.result.claim.statement)
    pairs = [pair for _, pair in zip(range(_MOST_PATHS), problem.pairs(claim), strict=False)]
    sizes = [n for n, _, _ in pairs]
    lefts = _values(problem, "source", [word for _, word, _ in pairs])
    rights = _values(problem, "target", [image or () for _, _, image in pairs])
    asked = {carry.statistic.name for carry in claim.carries}
    for statistic, left in lefts:
        if statistic.name in asked or len(set(zip(sizes, left, strict=True))) == len(set(sizes)):
            continue
        fitting = []
        for term, right in rights:
            for sign in (1, -1):
                rests = {(n, a - sign * b) for n, a, b in zip(sizes, left, right, strict=True)}
                if line := _line(sorted(rests)):
                    fitting.append(Carry(statistic, ((sign, term),), *line))
        fitting.sort(
            key=lambda c: (bool(c.per_n), bool(c.constant), c.terms[0][1].name != statistic.name)
        )
        yield from ((statistic.name, carry.right_side) for carry in fitting[:2])


def _values(
    problem: Problem, side: SideName, words: list[Word]
) -> list[tuple[Statistic, list[int]]]:
    family = problem.sides.side(side).family
    walks = [family.read_walk(word) for word in words]
    statistics = [
        problem.library.statistic(name, family) for name in problem.statistics[side == "target"]
    ]
    return [
        (s, [value(family, s, walk) for walk in walks]) for s in statistics if not s.greatest_height
    ]


def _line(points: list[tuple[int, int]]) -> tuple[int, int] | None:
    """Its slope and constant, if one with whole coefficients goes through all the points."""
    (n, first), (later, last) = points[0], points[-1]
    slope = Fraction(last - first, later - n or 1)
    fits = slope.denominator == 1 and all(y == first + slope * (x - n) for x, y in points)
    return (int(slope), int(first - slope * n)) if fits else None
