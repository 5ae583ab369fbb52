"""Everything that `derive` looks for, one task for the table and one for the sequence."""

from collections.abc import Iterator
from dataclasses import replace

from solver.algebra.hensel import Bivariate
from solver.count.transfer import transfer_rows
from solver.derivation.branch import telling_terms
from solver.derivation.cells import TooLongError, cell_rules
from solver.derivation.claims import as_claim, verdict_on
from solver.derivation.growth import growth_rate
from solver.derivation.radicals import closed_forms
from solver.derivation.recurrence import guess_recurrence
from solver.derivation.univariate import (
    equation_text,
    minimal_polynomial,
    solved,
)
from solver.kernel.check import first_failure
from solver.model.errors import OutOfReachError
from solver.model.sequence import Sequence
from solver.model.verdict import Finding

Found = dict[str, Finding | str]
"""By name, a finding or the reason why there is none."""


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
    series = solved(sequence)
    equation = minimal_polynomial(series)
    yield from _guess_then_prove(found, "equation", sequence, [equation_text(equation)])
    if isinstance(basis := found["equation"], Finding):
        found["equation"] = replace(basis, terms=telling_terms(series, equation))
        yield found
    rate = growth_rate(series, equation)
    note = "" if rate.certain else "one of the equation's singularities, picked by the terms"
    proved = rate.certain and isinstance(basis, Finding) and basis.proved
    found["growth"] = Finding((rate.decimal, rate.exact), proved, note)
    yield from _closed_form(found, sequence, equation)
    yield from _guess_then_prove(found, "recurrence", sequence, [str(guess_recurrence(series))])


def _closed_form(found: Found, sequence: Sequence, equation: Bivariate) -> Iterator[Found]:
    found["closed_form"] = f"none with square roots alone: the degree is {len(equation) - 1}"
    for text in closed_forms(equation):
        terms = 30 + 2 * max(part.degree() for part in equation)
        try:
            wrong = first_failure(
                as_claim(sequence, "formula", text).statement, terms, transfer_rows
            )
        except OutOfReachError:
            continue
        if wrong is None:
            yield from _guess_then_prove(found, "closed_form", sequence, [text])
            break
    yield found


def _guess_then_prove(
    found: Found, name: str, sequence: Sequence, lines: list[str]
) -> Iterator[Found]:
    table = name == "cell_recurrence"
    claim = as_claim(sequence, "recurrence" if table else "formula", lines if table else lines[0])
    found[name] = Finding(tuple(lines), False, "its proof was not finished", claim)
    yield found
    result = verdict_on(claim)
    if result.counterexample is not None:
        found[name] = f"none was found: the best guess fails at n = {result.counterexample.n}"
    else:
        proved = result.verdict == "proved"
        found[name] = Finding(tuple(lines), proved, "" if proved else result.reason, claim)
    yield found
