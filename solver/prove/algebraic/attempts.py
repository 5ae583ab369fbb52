"""The evidence to try for a claim, cheapest first. The kernel says which of it, if any, will do.

The generating functions are the same in every attempt. What grows is the effort that the kernel is
asked for, such as the number of terms in which a cofactor must show that it is not zero.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from solver.algebra.hensel import Bivariate
from solver.algebra.linear import NotLinearError
from solver.algebra.symbolic import Symbolic
from solver.count.transfer import transfer_rows
from solver.kernel.algebraic.triangles import cell_equations
from solver.model.errors import OutOfReachError
from solver.model.expression import Formula
from solver.model.sequence import Sequence
from solver.prove.algebraic.solve import evidence_for

Attempts = Iterator[dict[str, Any]]
_FIRST_TERMS = (48, 16, 8, 6)
"""By the number of statistics. Each makes a term far larger."""
_MARGINS = (2, 6)
"""How many lines on each side of its range a recurrence may fail on."""


def for_cells(formula: Formula) -> Attempts:
    sequences = [one for equation in cell_equations(formula) for one in equation.sequences()]
    evidence = _evidence(sequences)
    for margin in _MARGINS:
        yield {**evidence, "margin": margin}
    raise NotLinearError("its generating function does not show that it holds in the later rows")


def for_series(formula: Formula) -> Attempts:
    symbolic = Symbolic(formula, transfer_rows)
    for equation in (e for e in formula.equations if e.stop is None):
        symbolic.difference(equation)
    if symbolic.obstacle:
        raise NotLinearError(symbolic.obstacle)
    sequences = [sequence for sequence, _ in symbolic.generating_functions]
    evidence = _evidence(sequences, [roots.kernel for roots in symbolic.roots.root_sets.values()])
    terms = _FIRST_TERMS[max((len(sequence.by) for sequence in sequences), default=0)]
    for doubling in range(6):
        yield {**evidence, "terms": terms << doubling}


def _evidence(sequences: list[Sequence], kernels: Iterable[Bivariate] = ()) -> dict[str, Any]:
    """A claim on a triangle that cannot be solved for can still be compared."""
    try:
        return evidence_for(sequences, kernels)
    except OutOfReachError as error:
        if any(sequence.by for sequence in sequences):
            raise NotLinearError(str(error)) from None
        raise
