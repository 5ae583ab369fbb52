"""Compares a triangle's listed rows, and formulas for its cells, with counts."""

from collections.abc import Iterator
from itertools import product

from solver.algebra.counted import Rows, distribution
from solver.kernel.counterexample.compare import equation_failure
from solver.model.band import COLUMNS, Band
from solver.model.claim import Triangle
from solver.model.errors import OutOfReachError
from solver.model.expression import Formula
from solver.model.numbers import decimal
from solver.model.verdict import Counterexample

MARGIN = 12
"""How far past the paths an open band is compared."""
_WIDEST_BAND = 100_000


def triangle_mismatches(listed: Triangle, rows: Rows) -> Iterator[Counterexample]:
    for n, values in enumerate(listed.rows, listed.first_row):
        row = distribution(listed.sequence, n, rows)
        for k, claimed in enumerate(values, listed.first_column):
            if claimed not in (None, actual := row.get((k,), 0)) and claimed is not None:
                reason = f"the cell ({n}, {k}) is not the count"
                yield Counterexample(n, reason, k, decimal(claimed), decimal(actual))


def cell_failures(formula: Formula, bound: int, rows: Rows) -> Iterator[Counterexample]:
    """The first in each row. An equation with a last n is compared whole, whatever the bound."""
    last = max(bound if equation.stop is None else equation.stop for equation in formula.equations)
    for n in range(min(equation.start for equation in formula.equations), last + 1):
        failures = []
        for equation in (equation for equation in formula.equations if equation.covers(n)):
            names = [band.name for band in equation.bands]
            cells = product(*(_columns(formula, band, n, rows) for band in equation.bands))
            points = (dict(zip(names, cell, strict=True)) for cell in cells)
            found = (equation_failure(formula, equation, n, rows, point) for point in points)
            failures.append(next(filter(None, found), None))
        if first := min(filter(None, failures), key=lambda one: one.m or 0, default=None):
            yield first


def _columns(formula: Formula, band: Band, n: int, rows: Rows) -> range:
    low, high = band.ends(n)
    if low is None or high is None:
        row = distribution(formula.sequences[formula.subject], n, rows)
        used = [values[COLUMNS.index(band.name)] for values in row]
        used += [end for end in (0, low, high) if end is not None]
        low = min(used) - MARGIN if low is None else low
        high = max(used) + MARGIN if high is None else high
    if high - low > _WIDEST_BAND:
        raise OutOfReachError(f"row {n} has over {_WIDEST_BAND:,} columns to compare")
    return range(low, high + 1)
