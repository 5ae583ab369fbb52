"""Rules that never apply, in a certificate of format 1.

Its evidence says nothing of such a rule. The rule is left out if it adds nothing to the others:
one for a single row must give that row's counts, and one for every row must be the same sum of
cells as the rule that hides it. Cells outside the region are 0, and sums of cells are compared by
giving the others unrelated values.
"""

from random import Random

from solver.algebra.values import Values
from solver.kernel.tally import plain_rows
from solver.model.claim import CellRule, Recurrence
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, minus
from solver.model.family import Family
from solver.spec.formula.read import read_cell_rule
from solver.spec.recurrences import is_hidden

_MARGIN = 12
_FAR_ROW = 10_000


def without_idle_rules(lines: list[str], family: Family, refuted: bool) -> list[str]:
    """Of canonical rules. A refutation of the others stands whatever a hidden rule says."""
    rules = [read_cell_rule(line) for line in lines]
    whole, kept = Recurrence(family, tuple(rules)), []
    for at, rule in enumerate(rules):
        hidden = is_hidden(rule, rules[:at], family)
        if not (hidden and (refuted or _adds_nothing(rule, whole))):
            kept.append(rule.text)
    return kept


def _adds_nothing(rule: CellRule, whole: Recurrence) -> bool:
    try:
        return _repeats(rule, whole) if rule.n is None else _gives_row(rule, rule.n, whole.family)
    except (OutOfReachError, ZeroDivisionError):
        return False


def _gives_row(rule: CellRule, n: int, family: Family) -> bool:
    rows = plain_rows()
    counts = Values(lambda _, cell: rows(family, cell[0]).get(cell[1], 0))
    return all(
        counts.at(rule.value, n=n, m=m).whole() == rows(family, n).get(m, 0)
        for m in _heights(rule, family, [*rows(family, n)])
    )


def _repeats(rule: CellRule, whole: Recurrence) -> bool:
    def unrelated(_: Expr, cell: list[int]) -> int:
        exists = cell[0] >= 0 and whole.family.in_region(cell[1])
        return Random(str(cell)).getrandbits(256) * exists

    cells = Values(unrelated)
    named = [other.m for other in whole.rules if other.m is not None]
    for m in _heights(rule, whole.family, named):
        for n in (*range(1, _MARGIN), _FAR_ROW):
            first = whole.rule_for(n, m)
            if first is None or first.n is not None:
                continue
            if cells.at(minus(rule.value, first.value), n=n, m=m):
                return False
    return True


def _heights(rule: CellRule, family: Family, near: list[int]) -> list[int]:
    if rule.m is not None:
        return [rule.m]
    around = range(min([0, *near]) - _MARGIN, max([0, *near]) + _MARGIN)
    return [m for m in around if family.in_region(m)]
