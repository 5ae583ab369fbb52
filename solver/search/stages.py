"""How far a claim about counts is compared, and in what stages, so that a wrong term ends it."""

from collections.abc import Iterator
from dataclasses import replace
from time import process_time

from solver.algebra.counted import Rows, distribution
from solver.kernel.check import first_failure
from solver.model.claim import (
    CellIdentity,
    Claim,
    FormulaStatement,
    Recurrence,
    SeriesIdentity,
    Statement,
    Table,
    TermIdentity,
    Terms,
    Triangle,
)
from solver.model.errors import ListEndedError
from solver.model.expression import Expr, Formula
from solver.model.verdict import Counterexample

FORMULA_TERMS = 30
WIDE_ROWS = 14
_SEARCH_PER_REACH = 15
"""Tall steps make solving dear, so they earn a longer search first."""
_WIDEST_FIRST_SEARCH = 2_500
_CHEAP_SECONDS = 0.05
_FIRST_ROWS = 5
_FEWEST_LISTED = 4
"""A pass on listed terms needs this many values of n."""


def full_bound(statement: Statement, asked: int) -> int:
    match statement:
        case Terms():
            return statement.values[-1][0]
        case Table():
            return len(statement.rows) - 1
        case Triangle():
            return statement.first_row + len(statement.rows) - 1
        case Recurrence():
            return max(asked, *(rule.n or 0 for rule in statement.rules))
        case SeriesIdentity(formula) | TermIdentity(formula) | CellIdentity(formula):
            if all(equation.stop is not None for equation in formula.equations):
                return max(equation.stop or 0 for equation in formula.equations)
            subject = formula.sequences.get(formula.subject)
            starts = [equation.start for equation in formula.equations]
            first = max(0, *starts, subject.offset + len(subject.initial) if subject else 0)
            return max(
                asked,
                first + (WIDE_ROWS if has_wide_rows(formula) else FORMULA_TERMS),
                *(e.stop or 0 for e in formula.equations),
            )
    return asked


def has_wide_rows(formula: Formula) -> bool:
    """Joint distributions, and those like area, have about n^2 cells in row n."""
    return any(
        len(sequence.by) > 1 or any(not statistic.weight.is_constant for statistic in sequence.by)
        for sequence in formula.sequences.values()
    )


def is_dear(formula: Formula) -> bool:
    """Whether comparing twice as far would cost over ten times as much."""

    def loops(expr: Expr) -> int:
        own = expr.op in ("sum", "product", "hypergeom", "endless_sum")
        return own + max(map(loops, expr.args), default=0)

    sums = (node for node in formula.nodes() if node.op in ("sum", "endless_sum"))
    return has_wide_rows(formula) or any(
        loops(node) + (formula.subject in ("T", "F")) > 2 for node in sums
    )


def first_search(claim: Claim) -> int:
    """A high ceiling or a late column is quicker to reach by counting than to solve for."""
    widths = [0]
    for family in claim.families:
        height = max(family.zone.high, -family.zone.low) // max(family.reach, 1)
        widths.append(_SEARCH_PER_REACH * family.reach)
        widths += [2 * height, family.column_clock.settled, family.step_clock.settled]
    statement = claim.statement
    sequences = statement.formula.sequences.values() if hasattr(statement, "formula") else ()
    slope = min((sequence.length.slope for sequence in sequences), default=1)
    return (
        0 if isinstance(statement, Recurrence) else min(max(widths), _WIDEST_FIRST_SEARCH) // slope
    )


def rising(bound: int) -> list[int]:
    """Rising bounds, so that a time-out still has one to report."""
    return [bound] if bound <= 8 else [*rising(bound // 4), bound]


def stages(statement: Statement, bound: int, rows: Rows) -> Iterator[int]:
    """A formula is compared whenever counting has cost more than the last comparison did.

    The stages depend on the clock, but the counterexample does not.
    """
    if not isinstance(statement, SeriesIdentity):
        yield from rising(bound)
        return
    if is_dear(statement.formula) and bound > _FIRST_ROWS:
        yield _FIRST_ROWS
    allowance, since = _CHEAP_SECONDS, process_time()
    for n in range(bound):
        for sequence in statement.formula.sequences.values():
            distribution(sequence, n, rows)
        if (paused := process_time()) - since > allowance:
            yield n
            since = process_time()
            allowance = max(since - paused, _CHEAP_SECONDS)
    yield bound


def failure_up_to(statement: Statement, bound: int, rows: Rows) -> Counterexample | None:
    """Equations with a last n are compared whole, so the others may have to catch up with them."""
    if isinstance(statement, Terms):
        statement = replace(statement, values=tuple(v for v in statement.values if v[0] <= bound))
    found = first_failure(statement, bound, rows)
    return first_failure(statement, found.n, rows) if found and found.n > bound else found


def smallest_failure(statement: Statement, bound: int, rows: Rows) -> Counterexample | None:
    failures = (failure_up_to(statement, stage, rows) for stage in stages(statement, bound, rows))
    return next(filter(None, failures), None)


def compare_with_lists(
    statement: Statement, bound: int, rows: Rows
) -> tuple[Counterexample | None, int]:
    """As far as the listed terms of the sequences in it allow, and the n that was reached."""
    if not isinstance(statement, FormulaStatement):
        return smallest_failure(statement, bound, rows), bound
    formula = statement.formula
    starts = [equation.start for equation in formula.equations if equation.stop is None]
    if isinstance(statement, SeriesIdentity) and formula.subject:
        starts.append(formula.sequences[formula.subject].offset)
    reached = min(max(starts, default=bound) + _FEWEST_LISTED - 1, bound)
    found = first_failure(statement, reached, rows)
    while found is None and reached < bound:
        try:
            further = min((reached + bound + 1) // 2, 2 * abs(reached) + 2)
            found, reached = first_failure(statement, further, rows), further
        except ListEndedError:
            bound = further - 1
    return found, reached
