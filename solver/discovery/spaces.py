"""The spaces of maps that are searched, simplest first."""

from collections.abc import Iterator

from solver.discovery.problem import Problem, Searched
from solver.discovery.recursion import CaseSpace, search_cases
from solver.discovery.rewriting import RuleSpace, search_rules
from solver.discovery.rule_choice import Period

Space = RuleSpace | CaseSpace
_LONG = 80_000_000
_PERIODS = (
    Period("index", 2),
    Period("x", 2),
    Period("x", 3),
    Period("index", 3),
    Period("height", 2),
)
SPACES: tuple[Space, ...] = (
    RuleSpace(0),
    RuleSpace(0, reverses=True),
    RuleSpace(4),
    RuleSpace(4, reverses=True),
    *(RuleSpace(4, period) for period in _PERIODS),
    CaseSpace(1, 6),
    CaseSpace(2, 14),
    *(RuleSpace(4, period, True) for period in _PERIODS),
    RuleSpace(9, propagations=_LONG),
    RuleSpace(9, reverses=True, propagations=_LONG),
    CaseSpace(3, 24),
    *(RuleSpace(7, period, propagations=_LONG) for period in (*_PERIODS, Period("x", 4))),
)


def search(problem: Problem, space: Space) -> Iterator[Searched]:
    """A task. Its work is bounded by counts and not by the clock, so its answer is always one."""
    if isinstance(space, RuleSpace):
        return search_rules(problem, space)
    return search_cases(problem, space)
