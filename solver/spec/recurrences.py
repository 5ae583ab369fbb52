"""Two-variable recurrences: the rules must cover the region, and must not go in circles."""

from graphlib import CycleError, TopologicalSorter

from solver.model.claim import CellRule, Recurrence
from solver.model.expression import affine
from solver.model.family import Family
from solver.spec.formula.cells import read_cell_rules
from solver.spec.section import Section


def read_recurrence(section: Section, family: Family) -> Recurrence:
    rules = [rule for text in section.lines("recurrence") for rule in read_cell_rules(text)]
    recurrence = Recurrence(family, tuple(rules))
    later = 1 + max((rule.n or 0 for rule in rules), default=0)
    named = {0} | {rule.m for rule in rules if rule.m is not None}
    heights = [m for m in range(min(named) - 3, max(named) + 4) if family.in_region(m)]
    for n in sorted({later, *(rule.n for rule in rules if rule.n is not None)}, reverse=True):
        needs: dict[int, list[int]] = {}
        for m in sorted(heights, key=abs):
            rule = recurrence.rule_for(n, m)
            if rule is None and n > 0:
                raise section.error("recurrence", f"no rule covers T(n,{m}); add one for T(n,m)")
            if rule is not None:
                needs[m] = _same_row(section, rule, n, m)
        try:
            TopologicalSorter(needs).prepare()
        except CycleError as cycle:
            problem = f"the rules go in a circle: T({n},{cycle.args[1][0]}) depends on itself"
            raise section.error("recurrence", problem) from None
    return recurrence


def _same_row(section: Section, rule: CellRule, n: int, m: int) -> list[int]:
    """The cells of its own row that the rule uses at (n, m)."""
    used = []
    for cell in (node for node in rule.value.walk() if node.op == "cell"):
        row, height = affine(cell.args[0], "n"), affine(cell.args[1], "m")
        if row is not None and row[0] > 0 and row[0] * n + row[1] > n:
            raise section.error("recurrence", "a rule may not use a later row", rule.text)
        if row is not None and height is not None and row[0] * n + row[1] == n:
            used.append(height[0] * m + height[1])
    return used
