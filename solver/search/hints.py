"""The usual slips: a shifted offset, a later start, the other sign of a root.

A hint names a change to the claim. It is given only if the claim, changed in just that way and read
again from its text, passes a comparison with the counts. So it is a suggestion and never a verdict.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count
from math import floor
from time import process_time
from typing import NamedTuple

from solver.algebra.counted import Rows, term
from solver.algebra.surd import Surd
from solver.algebra.symbolic import Symbolic
from solver.algebra.values import Values
from solver.count.transfer import transfer_rows
from solver.kernel.counterexample.compare import term_failures
from solver.kernel.counterexample.series import Residual
from solver.kernel.counterexample.triangle import cell_failures
from solver.model.claim import (
    Claim,
    FormulaStatement,
    SeriesIdentity,
    Table,
    TermIdentity,
    Terms,
    Triangle,
    listed_sequences,
)
from solver.model.errors import InputError, ListEndedError, OutOfReachError
from solver.model.expression import Expr, Formula, Written, affine, minus
from solver.model.family import Family
from solver.model.sequence import Sequence
from solver.model.statistic import Distribution, Statistic
from solver.model.verdict import Counterexample, Row
from solver.paste.canonical import formula_text, spell
from solver.search.change import (
    Change,
    binomial_changes,
    changed,
    exponent_changes,
    first_terms_change,
    later_hint,
    rewritten,
    shifts,
)
from solver.search.column_hints import column_changes
from solver.search.stages import (
    compare_with_lists,
    first_search,
    full_bound,
    has_wide_rows,
    smallest_failure,
)

_AGREEMENT = 15
"""A hint on a formula needs at least this many terms in its favour."""
_FARTHEST = 300
_MOST_NAMED = 3
_SECONDS = 1.5
"""Of counting, for all the hints on one claim."""


class OutOfTimeError(Exception):
    """Some changes were not tried."""


class Fit(NamedTuple):
    """A change under which a refuted claim passes."""

    change: Change
    claim: Claim
    reached: int


def slips(claim: Claim, found: Counterexample, mismatches: Collection[Counterexample]) -> list[str]:
    try:
        return hints_of(claim, found, first_fit(claim, found, mismatches))
    except OutOfTimeError:
        return hints_of(claim, found, None)


def hints_of(claim: Claim, found: Counterexample, fit: Fit | None) -> list[str]:
    hints = [f"{fit.change.hint} That was compared up to n = {fit.reached}."] if fit else []
    return hints + [
        f"{term} is before its offset, and counts as 0." for term in too_early(claim, found)
    ]


def too_early(claim: Claim, found: Counterexample) -> list[str]:
    """The terms of other sequences that the formula reads before their offsets, where it fails."""
    if not isinstance(claim.statement, TermIdentity):
        return []
    formula = claim.statement.formula
    terms: dict[str, None] = {}

    def note(node: Expr, index: list[int]) -> int:
        sequence = formula.sequences[node.label]
        # The counts are not looked up, so an index that holds one is not known.
        is_known = all(part.op != "term" for part in node.args[0].walk())
        if node.label != formula.subject and is_known and index[0] < sequence.offset:
            terms[f"{sequence.name}({index[0]})"] = None
        return 1

    for equation in (one for one in formula.equations if one.covers(found.n)):
        with suppress(ZeroDivisionError, OutOfReachError):
            Values(note).at(minus(equation.left, equation.right), n=found.n)
    return list(terms)[:_MOST_NAMED]


def first_fit(
    claim: Claim,
    found: Counterexample,
    mismatches: Collection[Counterexample],
    seconds: float = _SECONDS,
) -> Fit | None:
    statement, rows = claim.statement, _rows_for_a_while(seconds)
    if not isinstance(statement, Terms | Triangle | FormulaStatement):
        return None
    bound = _bound(claim, found)
    try:
        if isinstance(statement, Terms):
            changes = _listed_changes(statement, max(one.n for one in mismatches) + 1)
        elif isinstance(statement, Triangle):
            changes = shifts(statement.sequence, [])
        elif isinstance(statement, SeriesIdentity):
            changes = _series_changes(claim, statement.formula, bound, rows)
        else:
            changes = _term_changes(claim, statement.formula, bound, rows)
        for change in chain(column_changes(claim), changes):
            fit = _fit(claim, change, bound, rows)
            # A shift may only have pushed a late failure past the bound.
            if fit and ("length" not in change.sequence or fit.reached >= 2 * found.n):
                return fit
    except (OutOfReachError, InputError):
        pass
    return None


def blank_cells(table: Table, rows: Rows) -> list[str]:
    return [
        f"The cell ({n}, {m}) is left blank; its count is {rows(table.family, n)[m]}."
        for n in range(len(table.rows))
        for m, value in table.cells(n).items()
        if value is None and m in rows(table.family, n)
    ]


def _rows_for_a_while(seconds: float) -> Rows:
    deadline = process_time() + seconds

    def each_row(family: Family) -> Iterator[Row]:
        cost = 0.0
        for width in count():
            # A row may cost several times as much as the one before.
            if (began := process_time()) + 3 * cost > deadline:
                raise OutOfTimeError
            row = transfer_rows(family, width)
            cost = process_time() - began
            yield row

    def distributions(
        family: Family, by: tuple[Statistic, ...], last: int, end: int | None
    ) -> list[Distribution]:
        return [
            transfer_rows.distribution(family, by, width, "any" if end is None else end)
            for width in range(last + 1)
        ]

    return Rows(each_row, distributions)


def _bound(claim: Claim, found: Counterexample) -> int:
    """Past every power, range and wall that the claim names, where a second slip may lie."""
    statement, named = claim.statement, [found.n, first_search(claim)]
    if isinstance(statement, FormulaStatement) and has_wide_rows(statement.formula):
        return full_bound(statement, found.n)
    for node in statement.formula.nodes() if hasattr(statement, "formula") else ():
        if node.op == "power" and (exponent := affine(node.args[1], "")):
            named.append(exponent[1])
    return full_bound(statement, max(min(max(named), _FARTHEST), found.n) + _AGREEMENT + 5)


def _fit(claim: Claim, change: Change, bound: int, rows: Rows) -> Fit | None:
    try:
        other = changed(claim, change)
        reached = full_bound(other.statement, bound)
        if listed_sequences(other.statement):
            found, reached = compare_with_lists(other.statement, reached, rows)
        else:
            found = smallest_failure(other.statement, reached, rows)
    except (OutOfReachError, InputError):
        return None
    return None if found else Fit(change, other, reached)


def _listed_changes(listed: Terms, later: int) -> Iterator[Change]:
    """No term is wrong from `later` on."""
    values = [value for _, value in listed.values]
    first, last = listed.values[0][0], listed.values[-1][0]
    if len(set(values[3:])) >= 3 or (len(set(values)) >= 3 and len(values) < 6):
        for change in shifts(listed.sequence, values):
            if len(values) - len(change.sequence.get("initial", ())) >= 3:
                yield change
    if later <= min(first + 3, last - 2):
        keys = {"start": later, "terms": values[later - first :]}
        yield Change(
            later_hint(later, f"so drop the terms before it and set start = {later}"), keys, {}
        )


def _term_changes(claim: Claim, formula: Formula, bound: int, rows: Rows) -> Iterator[Change]:
    if all(equation.stop is not None for equation in formula.equations):
        return
    if claim.reading:
        yield from binomial_changes(formula.written)
        later = 0
        failures = cell_failures if formula.subject == "T" else term_failures
        with suppress(ListEndedError):
            for found in failures(formula, bound, rows):
                if (later := found.n + 1) > bound - _AGREEMENT:
                    break
        if later <= bound - _AGREEMENT:
            hint = later_hint(later, f"so set start = {later}")
            yield Change(hint, {"start": later}, {}, f"for n >= {later}")
    if not claim.reading or "sequence" in claim.reading.typed:
        yield from shifts(formula.sequences[formula.subject])


def _series_changes(claim: Claim, formula: Formula, bound: int, rows: Rows) -> Iterator[Change]:
    if not claim.reading or not formula.subject:
        return
    roots = _square_roots(formula.written)
    for root in roots:
        which = f" {spell(root)}" if len(roots) > 1 else ""
        text = formula_text(_negated(formula.written, root), series=True)
        hint = f"It would hold with the other sign of the square root{which}."
        yield Change(hint, {"formula": text}, {}, f"with the other sign of the square root{which}")
    yield from exponent_changes(formula.written)
    subject = formula.sequences[formula.subject]
    if subject.columns and "sequence" in claim.reading.typed:
        for first in range(subject.offset - 1, max(subject.offset - 4, -1), -1):
            hint = (
                f"It would hold with the rows from n = {first}, so give the sequence that offset."
            )
            holds = f"for n >= {subject.offset}; it also has the rows from n = {first}"
            yield Change(hint, {}, {"offset": first}, holds)
        yield from shifts(subject)
    elif not subject.columns:
        listed = [equation.stop for equation in formula.equations]
        if None in listed or max(filter(None, listed), default=0) >= subject.offset + 4:
            yield from shifts(subject)
            yield from _first_terms_mended(formula, bound, rows)
            yield from _other_first_terms(subject, rows)


def _square_roots(written: Written) -> list[Expr]:
    trees = [helper.body for helper in written.definitions]
    trees += [minus(equation.left, equation.right) for equation in written.equations]
    found = []
    for node in (node for tree in trees for node in tree.walk()):
        half = node.op == "power" and spell(node.args[1]) in ("1/2", "-1/2", "3/2", "-3/2")
        if (half or node.op == "sqrt") and node not in found:
            found.append(node)
    return found


def _negated(written: Written, root: Expr) -> Written:
    return rewritten(written, lambda node: Expr("negate", (node,)) if node == root else None)


def _first_terms_mended(formula: Formula, bound: int, rows: Rows) -> Iterator[Change]:
    """If only its first terms are wrong, the formula fits a sequence that starts with them."""
    subject, equation = formula.sequences[formula.subject], formula.equations[0]
    last = bound if equation.stop is None else equation.stop
    error = Residual(Symbolic(formula, rows), equation, last).error()
    spare = _AGREEMENT if equation.stop is None else 3
    if error is None or error.last_term > last - spare:
        return
    first = min(floor(error.order), subject.offset)
    later = max(int(error.last_term) + 1, subject.offset)
    first_terms = [
        (Surd.of(term(subject, n, rows)) - error.coefficient(n)).whole()
        for n in range(first, max(later, subject.offset + len(subject.initial)))
    ]
    if None not in first_terms:
        yield first_terms_change(subject, first, first_terms, later)


def _other_first_terms(subject: Sequence, rows: Rows) -> Iterator[Change]:
    """An equation cannot be solved for the terms that it expects, so the usual ones are tried."""
    for first in range(subject.offset - 1, max(subject.offset - 4, -1), -1):
        counted = replace(subject, offset=first, initial=())
        earlier = [term(counted, n, rows) for n in range(first, subject.offset)]
        for terms in dict.fromkeys([tuple(earlier), (1, *earlier[1:])]):
            yield first_terms_change(subject, first, [*terms, *subject.initial], subject.offset)
