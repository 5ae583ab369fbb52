"""Everything that `derive` looks for, one task for the table and one for the sequence.

Each formula is written as text, read back as a user's claim would be, and proved from that.
"""

from collections.abc import Iterator
from dataclasses import replace

from solver.algebra.field import Element
from solver.algebra.ratio import Poly, Z, degree
from solver.count.transfer import transfer_rows
from solver.derivation.branch import parting, telling_terms
from solver.derivation.cells import TooLongError, cell_rules
from solver.derivation.claims import as_claim, verdict_on
from solver.derivation.growth import growth_of
from solver.derivation.radicals import closed_forms
from solver.derivation.spelling import equation_text, recurrence_text
from solver.derivation.univariate import solved
from solver.kernel.algebraic.subject import Subject
from solver.kernel.check import first_failure
from solver.model import limits
from solver.model.claim import Claim
from solver.model.errors import OutOfReachError
from solver.model.sequence import Sequence
from solver.model.statistic import END
from solver.model.verdict import Finding
from solver.prove.algebraic.recurrence import guess_recurrence

Found = dict[str, Finding | str]
"""By name, a finding or the reason why there is none."""
TOTALS = ("total", "second_total", "third_total")
"""The names of the findings on the totals of a triangle's statistics."""
_READABLE_DEGREE = 12


def for_table(sequence: Sequence) -> Iterator[Found]:
    """A task."""
    try:
        lines = cell_rules(sequence.family)
        yield from _guess_then_prove({}, "cell_recurrence", sequence, lines)
    except TooLongError as error:
        yield {"cell_recurrence": f"skipped, as too long to read: {error}"}
    except OutOfReachError as error:
        yield {"cell_recurrence": f"none was found: {error}"}


def for_sequence(sequence: Sequence) -> Iterator[Found]:
    """A task. Each value holds all that is known so far."""
    found: Found = {}
    if sequence.columns:
        yield from _for_triangle(found, sequence)
        return
    if obstacle := _no_machine(sequence):
        yield dict.fromkeys(
            ("equation", "closed_form", "recurrence", "growth", "asymptotics"), obstacle
        )
        return
    series = solved(sequence)
    equation = series.minimal_polynomial()
    yield from _guess_then_prove(found, "equation", sequence, [equation_text(equation)])
    # Terms before n = 0 are moved up to there, for the parts that need a power series.
    lead = max(-series.order(), 0) if series else 0
    moved = series * series.field.of(1, lead)
    if isinstance(basis := found["equation"], Finding) and not lead:
        found["equation"] = replace(basis, terms=telling_terms(series, equation))
    yield from _closed_form(found, sequence, series, equation)
    yield from _recurrence(found, sequence, moved, lead)
    yield from _asymptotics(found, sequence)


def _recurrence(found: Found, sequence: Sequence, moved: Element, lead: int) -> Iterator[Found]:
    try:
        text = recurrence_text(guess_recurrence(moved, _READABLE_DEGREE).moved_down(lead))
        if len(text) > limits.FORMULA_CHARACTERS:
            raise OutOfReachError(f"it has {len(text):,} characters")
    except OutOfReachError as error:
        found["recurrence"] = f"skipped, as too long to read: {error}"
        yield found
    else:
        yield from _guess_then_prove(found, "recurrence", sequence, [text])


def _no_machine(sequence: Sequence) -> str:
    try:
        Subject.of(sequence).machine()
    except OutOfReachError as error:
        if not sequence.statistics:
            raise
        return f"none was sought: {error}"
    return ""


def _for_triangle(found: Found, sequence: Sequence) -> Iterator[Found]:
    """The equation and closed form in x and the marks, and the series of each statistic's total."""
    marked = replace(sequence, end="any", by=(END,)) if sequence.end == "y" else sequence
    if obstacle := _no_machine(marked):
        found |= dict.fromkeys(("equation", "closed_form"), obstacle)
    else:
        series = solved(marked)
        equation = series.minimal_polynomial()
        yield from _guess_then_prove(found, "equation", sequence, [equation_text(equation)])
        yield from _closed_form(found, sequence, series, equation)
    for name, statistic in zip(TOTALS, marked.by, strict=False):
        total = replace(marked, family=replace(marked.family, total=statistic), by=())
        if obstacle := _no_machine(total):
            found[name] = obstacle
        else:
            series = solved(total)
            equation = series.minimal_polynomial()
            if root := _right_root(total, series, equation):
                yield from _prove(found, name, *root)
            else:
                yield from _guess_then_prove(found, name, total, [equation_text(equation)])
    yield found


def _asymptotics(found: Found, sequence: Sequence) -> Iterator[Found]:
    try:
        growth = growth_of(sequence)
        # The rate comes from the kernel's own method, whatever becomes of the law's spelling.
        found["growth"] = Finding((growth.decimal, growth.exact), True)
        yield from _guess_then_prove(found, "asymptotics", sequence, [growth.law])
    except OutOfReachError as error:
        found["asymptotics"] = f"none was found: {error}"
        found.setdefault("growth", found["asymptotics"])
        yield found


def _closed_form(
    found: Found, sequence: Sequence, series: Element, equation: Poly
) -> Iterator[Found]:
    if root := _right_root(sequence, series, equation):
        yield from _prove(found, "closed_form", *root)
    else:
        size = degree(equation, Z)
        reason = "none with square roots alone" if size > 2 else "none that can be expanded in x"
        found["closed_form"] = f"{reason}: the degree is {size}"
    yield found


def _right_root(
    sequence: Sequence, series: Element, equation: Poly
) -> tuple[list[str], Claim] | None:
    """The closed form that agrees with the first counts, if there is one."""
    last = max(parting(series, equation), sequence.offset, 0) + 1
    for text in closed_forms(equation):
        try:
            claim = as_claim(sequence, "formula", text)
            if first_failure(claim.statement, last, transfer_rows) is None:
                return [text], claim
        except OutOfReachError:
            continue
    return None


def _guess_then_prove(
    found: Found, name: str, sequence: Sequence, lines: list[str]
) -> Iterator[Found]:
    table = name == "cell_recurrence"
    claim = as_claim(sequence, "recurrence" if table else "formula", lines if table else lines[0])
    yield from _prove(found, name, lines, claim)


def _prove(found: Found, name: str, lines: list[str], claim: Claim) -> Iterator[Found]:
    found[name] = Finding(tuple(lines), False, "its proof was not finished", claim)
    yield found
    result = verdict_on(claim)
    if result.counterexample is not None:
        found[name] = f"none was found: the best guess fails at n = {result.counterexample.n}"
    else:
        proved = result.verdict == "proved"
        found[name] = Finding(tuple(lines), proved, "" if proved else result.reason, claim)
    yield found
