"""Two-variable recurrences: the rules must cover the region, and must not go in circles."""

from graphlib import CycleError, TopologicalSorter

from solver.model.claim import CellRule, Recurrence
from solver.model.expression import affine
from solver.model.family import Family
from solver.spec.formula.read import read_cell_rule
from solver.spec.section import Section

_LARGEST_INDEX = 1_000


def read_recurrence(section: Section, family: Family) -> Recurrence:
    rules = [read_cell_rule(text) for text in section.lines("recurrence")]
    recurrence = Recurrence(family, tuple(rules))
    for at, rule in enumerate(rules):
        _check_rule(section, rule, rules[:at], family)
    later = 1 + max((rule.n or 0 for rule in rules), default=0)
    named = {0} | {rule.m for rule in rules if rule.m is not None}
    heights = [m for m in range(min(named) - 3, max(named) + 4) if family.in_region(m)]
    for n in sorted({later, *(rule.n for rule in rules if rule.n is not None)}, reverse=True):
        needs: dict[int, list[int]] = {}
        for m in sorted(heights, key=abs):
            fitting = recurrence.rule_for(n, m)
            if fitting is None and n > 0:
                raise section.error("recurrence", f"no rule covers T(n,{m}); add one for T(n,m)")
            if fitting is not None:
                needs[m] = _same_row(section, fitting, n, m)
        try:
            TopologicalSorter(needs).prepare()
        except CycleError as cycle:
            problem = f"the rules go in a circle: T({n},{cycle.args[1][0]}) depends on itself"
            raise section.error("recurrence", problem) from None
    return recurrence


def _check_rule(section: Section, rule: CellRule, earlier: list[CellRule], family: Family) -> None:
    """A rule that never applies would be passed without being looked at."""
    numbers = [rule.n or 0, rule.m or 0]
    for cell in (node for node in rule.value.walk() if node.op == "cell"):
        numbers += [*(affine(cell.args[0], "n") or ()), *(affine(cell.args[1], "m") or ())]
    if max(map(abs, numbers)) > _LARGEST_INDEX:
        raise section.error("recurrence", f"numbers in an index go up to {_LARGEST_INDEX:,}")
    if rule.m is not None and not family.in_region(rule.m):
        raise section.error("recurrence", f"{rule.cell} can never apply: no path has that height")
    if is_hidden(rule, earlier, family):
        problem = f"{rule.cell} can never apply, since an earlier rule fits; put it first"
        raise section.error("recurrence", problem)


def is_hidden(rule: CellRule, earlier: list[CellRule], family: Family) -> bool:
    """Whether the earlier rules take all of its cells."""
    same_rows = [r for r in earlier if r.n == rule.n or (r.n is None and rule.n != 0)]
    taken = {r.m for r in same_rows}
    if None in taken or rule.m in taken:
        return True
    if rule.m is None and family.floor is not None and family.ceiling is not None:
        return len(taken) > family.ceiling - family.floor
    return False


def _same_row(section: Section, rule: CellRule, n: int, m: int) -> list[int]:
    """The cells of its own row that the rule uses at (n, m)."""
    used = []
    for cell in (node for node in rule.value.walk() if node.op == "cell"):
        row, height = affine(cell.args[0], "n"), affine(cell.args[1], "m")
        if row is not None and row[0] > 0 and row[0] * n + row[1] > n:
            raise section.error("recurrence", f"the rule for {rule.cell} may not use a later row")
        if row is not None and height is not None and row[0] * n + row[1] == n:
            used.append(height[0] * m + height[1])
    return used
