"""The usual slips: a shifted offset, a later start, the other sign of a root.

A hint names a change to the claim. It is given only if the claim, changed in just that way and read
again from its text, passes a comparison with the counts. So it is a suggestion and never a verdict.
"""

from collections.abc import Iterator
from itertools import chain
from time import process_time

from solver.algebra.counted import Rows, term
from solver.algebra.surd import Surd
from solver.algebra.symbolic import Symbolic
from solver.count.transfer import transfer_rows
from solver.kernel.counterexample.compare import term_failures
from solver.kernel.counterexample.series import Residual
from solver.kernel.counterexample.triangle import cell_failures
from solver.model.claim import Claim, FormulaStatement, SeriesIdentity, Table, Terms, Triangle
from solver.model.errors import InputError, OutOfReachError
from solver.model.expression import Expr, Formula, Written, affine, minus
from solver.model.family import Family
from solver.model.statistic import Distribution, Statistic
from solver.model.verdict import Counterexample, Row
from solver.paste.canonical import formula_text, spell
from solver.paste.claims import read_typed
from solver.search.change import Change, later_hint, shifts
from solver.search.column_hints import column_changes
from solver.search.stages import first_search, full_bound, has_wide_rows, smallest_failure
from solver.spec.library import Library, builtin
from solver.spec.section import Section

_AGREEMENT = 15
"""A hint on a formula needs at least this many terms in its favour."""
_TYPED_KEYS = ("formula", "start", "variables")
_FARTHEST = 300
_SECONDS = 2.0
"""Of counting, for all the hints on one claim."""


class _OutOfTimeError(Exception):
    pass


def slips(claim: Claim, found: Counterexample, mismatches: list[Counterexample]) -> list[str]:
    statement, rows = claim.statement, _rows_for_a_while()
    if not isinstance(statement, Terms | Triangle | FormulaStatement):
        return []
    bound = _bound(claim, found)
    try:
        if isinstance(statement, Terms):
            changes = _listed_changes(statement, mismatches)
        elif isinstance(statement, Triangle):
            changes = shifts(statement.sequence, [])
        elif isinstance(statement, SeriesIdentity):
            changes = _series_changes(claim, statement.formula, bound, rows)
        else:
            changes = _term_changes(claim, statement.formula, bound, rows)
        for change in chain(column_changes(claim), changes):
            if (reached := _holds(claim, change, bound, rows)) is not None:
                return [f"{change.hint} That was compared up to n = {reached}."]
    except (OutOfReachError, InputError, _OutOfTimeError):
        pass
    return []


def blank_cells(table: Table, rows: Rows) -> list[str]:
    return [
        f"The cell ({n}, {m}) is left blank; its count is {rows(table.family, n)[m]}."
        for n in range(len(table.rows))
        for m, value in table.cells(n).items()
        if value is None and m in rows(table.family, n)
    ]


def _rows_for_a_while() -> Rows:
    deadline = process_time() + _SECONDS

    def each_row(family: Family) -> Iterator[Row]:
        for width in range(10**9):
            if process_time() > deadline:
                raise _OutOfTimeError
            yield transfer_rows(family, width)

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


def _holds(claim: Claim, change: Change, bound: int, rows: Rows) -> int | None:
    """The n up to which the changed claim passes, if it does."""
    tables = dict(claim.source)
    table = tables["claims"][claim.id]
    where: tuple[list[str], ...] = ()
    if claim.reading:
        texts = {key: v for key, v in claim.reading.typed.items() if key in _TYPED_KEYS}
        table, where = table | texts, claim.reading.where
    if change.sequence:
        changed = tables["sequences"][table["sequence"]] | dict(change.sequence)
        name = table["sequence"]
        tables["sequences"] = tables["sequences"] | {name: changed}
    tables["claims"] = {claim.id: table | dict(change.claim)}
    library = Library([Section(tables, "hint")], builtin())
    try:
        statement = read_typed(
            library, claim.id, library.tables["claims"][claim.id], where
        ).statement
        reached = full_bound(statement, bound)
        return reached if smallest_failure(statement, reached, rows) is None else None
    except (OutOfReachError, InputError):
        return None


def _listed_changes(listed: Terms, mismatches: list[Counterexample]) -> Iterator[Change]:
    values = [value for _, value in listed.values]
    first, last, later = listed.values[0][0], listed.values[-1][0], mismatches[-1].n + 1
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
        later = 0
        failures = cell_failures if formula.subject == "T" else term_failures
        for found in failures(formula, bound, rows):
            if (later := found.n + 1) > bound - _AGREEMENT:
                break
        else:
            yield Change(later_hint(later, f"so set start = {later}"), {"start": later}, {})
    yield from shifts(formula.sequences[formula.subject])


def _series_changes(claim: Claim, formula: Formula, bound: int, rows: Rows) -> Iterator[Change]:
    if not claim.reading or not formula.subject:
        return
    roots = _square_roots(formula.written)
    for root in roots:
        which = f" {spell(root)}" if len(roots) > 1 else ""
        text = formula_text(_negated(formula.written, root), series=True)
        hint = f"It would hold with the other sign of the square root{which}."
        yield Change(hint, {"formula": text}, {})
    subject = formula.sequences[formula.subject]
    if subject.columns and "sequence" in claim.reading.typed:
        yield from shifts(subject)
    elif not subject.columns:
        listed = [equation.stop for equation in formula.equations]
        if None in listed or max(filter(None, listed), default=0) >= subject.offset + 4:
            yield from shifts(subject)
            yield from _first_terms_mended(formula, bound, rows)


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
    def changed(expr: Expr) -> Expr:
        if expr == root:
            return Expr("negate", (expr,))
        return expr._replace(args=tuple(map(changed, expr.args)))

    helpers = tuple(helper._replace(body=changed(helper.body)) for helper in written.definitions)
    equations = (
        e._replace(left=changed(e.left), right=changed(e.right)) for e in written.equations
    )
    return Written(helpers, tuple(equations))


def _first_terms_mended(formula: Formula, bound: int, rows: Rows) -> Iterator[Change]:
    """If only its first terms are wrong, the formula fits a sequence that starts with them."""
    subject, equation = formula.sequences[formula.subject], formula.equations[0]
    last = bound if equation.stop is None else equation.stop
    error = Residual(Symbolic(formula, rows), equation, last).error()
    spare = _AGREEMENT if equation.stop is None else 3
    if error is None or error.order < subject.offset or error.last_term > last - spare:
        return
    later = int(error.last_term) + 1
    first_terms = [
        (Surd.of(term(subject, n, rows)) - error.coefficient(n)).whole()
        for n in range(subject.offset, max(later, subject.offset + len(subject.initial)))
    ]
    if None not in first_terms:
        how = f"so give the sequence initial = {first_terms}"
        yield Change(later_hint(later, how), {}, {"initial": first_terms})
