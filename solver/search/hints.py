"""The usual slips: a shifted offset, a later start, the other sign of a root.

Each hint is tried on the same terms as the claim, so it is a suggestion and never a verdict.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from solver.algebra.counted import Rows, term
from solver.algebra.symbolic import Symbolic
from solver.kernel.counterexample.compare import term_failures
from solver.kernel.counterexample.series import Residual, series_failure
from solver.model.claim import SeriesIdentity, Statement, Table, TermIdentity, Terms
from solver.model.errors import InputError, OutOfReachError
from solver.model.expression import Formula
from solver.model.sequence import Length, Sequence
from solver.model.verdict import Counterexample

_SHIFTS = (1, -1, 2, -2, 3, -3)
_AGREEMENT = 15
"""A hint needs at least this many terms in its favour."""


def slips(
    statement: Statement, mismatches: list[Counterexample], bound: int, rows: Rows
) -> list[str]:
    found: list[str] = []
    try:
        match statement:
            case Terms():
                found += _listed_slips(statement, mismatches, rows)
            case TermIdentity(formula):
                found += _term_slips(formula, bound, rows)
            case SeriesIdentity(formula) if formula.subject:
                found += _series_slips(formula, bound, rows)
    except (OutOfReachError, InputError):
        pass
    return found


def blank_cells(table: Table, rows: Rows) -> list[str]:
    return [
        f"The cell ({n}, {m}) is left blank; its count is {rows(table.family, n)[m]}."
        for n in range(len(table.rows))
        for m, value in table.cells(n).items()
        if value is None and m in rows(table.family, n)
    ]


def _shift_hint(sequence: Sequence, shift: int) -> str:
    return (
        f"It would hold with a shifted offset: it fits a(n{-shift:+}) in place of a(n), "
        f"as if the offset were {sequence.offset + shift}."
    )


def _later_hint(n: int) -> str:
    return f"It would hold from a later n: it fits from n = {n} on."


def _listed_slips(listed: Terms, mismatches: list[Counterexample], rows: Rows) -> Iterator[str]:
    sequence, values = listed.sequence, listed.values[:60]
    for shift in _SHIFTS:
        usable = [(n - shift, value) for n, value in values if n - shift >= sequence.offset]
        if len({value for _, value in usable}) >= 3 and all(
            term(sequence, n, rows) == v for n, v in usable
        ):
            yield _shift_hint(sequence, shift)
            return
    first, last = listed.values[0][0], listed.values[-1][0]
    if mismatches[-1].n < min(first + 3, last - 2):
        yield _later_hint(mismatches[-1].n + 1)


def _shifted(formula: Formula, shift: int) -> Formula:
    old = formula.sequences[formula.subject]
    length = Length(old.length.slope, old.length.at(-shift))
    moved = replace(old, length=length, offset=old.offset + shift)
    return formula._replace(sequences={**formula.sequences, formula.subject: moved})


def _first_fit(formula: Formula, last_failure: Callable[[Formula], int | None]) -> Iterator[str]:
    """`last_failure` is None if the formula holds."""
    subject = formula.sequences[formula.subject]
    for shift in _SHIFTS:
        last = last_failure(_shifted(formula, shift))
        if last is None or last <= subject.offset + max(shift, 0) + 2:
            yield _shift_hint(subject, shift)
            return


def _term_slips(formula: Formula, bound: int, rows: Rows) -> Iterator[str]:
    general = formula._replace(equations=tuple(e for e in formula.equations if e.stop is None))
    if not general.equations:
        return
    start = min(equation.start for equation in general.equations)

    def last_failure(version: Formula) -> int | None:
        last = max((found.n for found in term_failures(version, bound, rows)), default=None)
        return last and last - start + formula.sequences[formula.subject].offset

    last = max((found.n for found in term_failures(general, bound, rows)), default=None)
    if last is not None and last <= bound - _AGREEMENT:
        yield _later_hint(last + 1)
    elif last is not None:
        yield from _first_fit(general, last_failure)


def _series_slips(formula: Formula, bound: int, rows: Rows) -> Iterator[str]:
    def last_failure(version: Formula) -> int | None:
        symbolic = Symbolic(version, rows)
        residuals = [
            Residual(symbolic, equation, bound)
            for equation in version.equations
            if equation.stop is None
        ]
        wrong = [residual for residual in residuals if residual.value]
        ends = (error.last_term if (error := r.error()) else bound for r in wrong)
        return max(map(int, ends), default=None)

    symbolic = Symbolic(formula, rows)
    for equation in formula.equations:
        symbolic.difference(equation)
    for root in range(symbolic.square_roots):
        try:
            if series_failure(formula, bound, rows, flipped=root) is None:
                which = f" number {root + 1}" if symbolic.square_roots > 1 else ""
                yield f"It would hold with the other sign of the square root{which}."
                return
        except (OutOfReachError, InputError):
            continue
    last = last_failure(formula)
    if last is not None and last <= bound - _AGREEMENT:
        yield _later_hint(last + 1)
    elif formula.sequences[formula.subject].end != "y":
        yield from _first_fit(formula, last_failure)
