"""Compares listed data, recurrences and closed forms with counts, up to a bound."""

from collections.abc import Iterator, Mapping

from solver.algebra.counted import Rows, distribution, term
from solver.algebra.surd import Surd
from solver.algebra.values import Values
from solver.model.claim import Recurrence, Table, Terms
from solver.model.expression import Equation, Expr, Formula, affine
from solver.model.numbers import decimal
from solver.model.sequence import Sequence
from solver.model.verdict import Counterexample

Index = tuple[int, ...]
_SAMPLED_HEIGHTS = 300
"""How far past the paths a rule is tried if it uses m in any way but as m + constant."""


def terms_mismatches(listed: Terms, rows: Rows) -> Iterator[Counterexample]:
    for n, claimed in listed.values:
        actual = term(listed.sequence, n, rows)
        if claimed != actual:
            reason = f"term {n} is not the count"
            yield Counterexample(n, reason, None, decimal(claimed), decimal(actual))


def table_mismatches(table: Table, rows: Rows) -> Iterator[Counterexample]:
    for n in range(len(table.rows)):
        row = rows(table.family, n)
        for m, claimed in table.cells(n).items():
            heights = (m, -m) if table.columns == "absolute" else (m,)
            wrong = next((h for h in heights if claimed not in (None, row.get(h, 0))), None)
            if claimed is not None and wrong is not None:
                reason = f"the cell ({n}, {wrong}) is not the count"
                yield Counterexample(n, reason, wrong, decimal(claimed), decimal(row.get(wrong, 0)))


def predicted_row(recurrence: Recurrence, n: int, rows: Rows) -> dict[int, str]:
    """The right sides of row n, from the counts, at every height where they could be wrong."""
    family = recurrence.family
    values = Values(lambda _, cell: rows(family, cell[0]).get(cell[1], 0))
    reach = 2 + max(_reach(rule.value) for rule in recurrence.rules)
    earlier = filter(None, (rows(family, width) for width in range(n + 1)))
    occupied = [0, *(end(row) for row in earlier for end in (min, max))]
    named = [*(rule.m for rule in recurrence.rules), family.floor, family.ceiling]
    heights = {*range(min(occupied) - reach, max(occupied) + reach + 1)}
    heights |= {m + near for m in named if m is not None for near in (-1, 0, 1)}
    predicted = {}
    for m in sorted(filter(family.in_region, heights), key=lambda m: (abs(m), m < 0)):
        rule = recurrence.rule_for(n, m)
        try:
            predicted[m] = str(values.at(rule.value, n=n, m=m)) if rule else "0"
        except ZeroDivisionError:
            predicted[m] = "undefined"
    return predicted


def _reach(expr: Expr) -> int:
    """Further than this from every path, the expression no longer depends on the height."""
    if expr.op == "cell":
        height = affine(expr.args[1], "m")
        plain = height is not None and not expr.args[0].mentions("m")
        return abs(height[1]) if height and plain else _SAMPLED_HEIGHTS
    if expr.op == "variable":
        return _SAMPLED_HEIGHTS * (expr.label == "m")
    return max(map(_reach, expr.args), default=0)


def recurrence_failure(recurrence: Recurrence, bound: int, rows: Rows) -> Counterexample | None:
    for n in range(bound + 1):
        row = rows(recurrence.family, n)
        for m, claimed in predicted_row(recurrence, n, rows).items():
            actual = decimal(row.get(m, 0))
            if claimed != actual:
                rule = recurrence.rule_for(n, m)
                reason = (
                    f"the rule for {rule.cell} fails"
                    if rule
                    else "no rule gives this cell of row 0"
                )
                return Counterexample(n, reason, m, claimed, actual)
    return None


def term_failures(formula: Formula, bound: int, rows: Rows) -> Iterator[Counterexample]:
    """In order of n. An equation with a last n is compared whole, whatever the bound."""
    last = max(bound if equation.stop is None else equation.stop for equation in formula.equations)
    for n in range(min(equation.start for equation in formula.equations), last + 1):
        for equation in formula.equations:
            if equation.covers(n) and (found := equation_failure(formula, equation, n, rows, {})):
                yield found


def equation_failure(
    formula: Formula, equation: Equation, n: int, rows: Rows, columns: Mapping[str, int]
) -> Counterexample | None:
    """At one n, and for a triangle at one value of each column's variable."""
    used: dict[Index, None] = {}
    k = next(iter(columns.values()), None)

    def gap(changed: Index | None = None, by: int = 0) -> Surd:
        def look_up(node: Expr, index: list[int]) -> int:
            count = _count(formula.sequences[node.label], tuple(index), rows)
            if node.label != formula.subject:
                return count
            used[tuple(index)] = None
            return count + by * (tuple(index) == changed)

        values = Values(look_up)
        return values.at(equation.left, n=n, **columns) - values.at(equation.right, n=n, **columns)

    try:
        error = gap()
    except ZeroDivisionError:
        return Counterexample(n, "the formula divides by zero here", k)
    if not error:
        return None
    # Solve for the first term of the latest row, to say which value the formula would give it.
    latest = max(used, key=lambda index: index[0], default=None)
    try:
        slope, further = gap(latest, 1) - error, gap(latest, 2) - error
    except ZeroDivisionError:
        slope = further = Surd.of(0)
    subject = formula.sequences[formula.subject]
    # In a sum along a row, no one cell is to blame.
    along_a_row = not columns and sum(index[:1] == (latest or ())[:1] for index in used) > 1
    if latest is None or not slope or further - slope - slope or along_a_row:
        return Counterexample(n, "left side minus right side is not 0", k, "0", str(error))
    actual = decimal(_count(subject, latest, rows))
    claimed = str(Surd.of(_count(subject, latest, rows)) - error * slope.inverse())
    reason = f"{formula.subject}({', '.join(map(str, latest))}) is not the count"
    left, right = equation.left, equation.right
    if left.op == right.op == "term" and left.label == formula.subject != right.label:
        reason = (
            f"{subject.name} has {actual} where {formula.sequences[right.label].name} has {claimed}"
        )
    return Counterexample(n, reason, latest[1] if k is None and latest[1:] else k, claimed, actual)


def _count(sequence: Sequence, index: Index, rows: Rows) -> int:
    n, *values = index
    return distribution(sequence, n, rows).get(tuple(values), 0)
