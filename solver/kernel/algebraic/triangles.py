"""Checks linear recurrences for the cells of triangles, with polynomial coefficients.

A cell T(an + b, k + c) has the generating function of its triangle, shifted. Factors n and k act on
that as x d/dx and t d/dt, which gives the series of left side minus right side. The recurrence may
fail just outside its range of k. So the difference is multiplied by a few linear forms in n and k,
each zero on one line beside the range and positive inside it. If a polynomial in x is left, the
recurrence holds in every row beyond its degree. The rows up to there are compared.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

from flint import fmpq

from solver.algebra.counted import Rows, distribution
from solver.algebra.field import Element, weighted_sum
from solver.algebra.linear import UNIT, Form, Geometric, Linearizer, NotLinearError, Term
from solver.algebra.ratio import MARKS, RING, Poly, Ratio, X
from solver.kernel.algebraic.generating import Solutions, solutions_in
from solver.kernel.algebraic.ranges import (
    LETTER,
    as_fmpq,
    by_row,
    is_never_zero,
    is_open,
    lines_beside,
    within,
)
from solver.kernel.counterexample.triangle import cell_failures
from solver.kernel.evidence import decode, require
from solver.model.band import COLUMNS
from solver.model.errors import RejectedError
from solver.model.expression import Equation, Expr, Formula, affine, linear, minus
from solver.model.marks import NOTHING
from solver.model.sequence import Length, Sequence
from solver.model.statistic import END, Statistic
from solver.model.substitution import at_every_n


class Shifted(NamedTuple):
    """A triangle whose columns are the equation's variables, in order, each plus a shift."""

    sequence: Sequence
    shifts: tuple[int, ...] = ()


class _Reader(Linearizer):
    """Reads each cell as a `Term`, under a name in `cells`."""

    def __init__(self, formula: Formula, names: set[str]) -> None:
        super().__init__()
        self._formula, self._names = formula, names
        self.cells = {name: Shifted(one) for name, one in formula.sequences.items()}

    def form(self, expr: Expr) -> Form:
        if expr.op == "variable" and expr.label in self._names:
            return {UNIT: Ratio.variable(LETTER[expr.label])}
        if expr.op != "cell":
            return super().form(expr)
        name = f"cell {len(self.cells)}"
        self.cells[name] = self._shifted(self._formula.sequences[expr.label], expr.args[1:])
        return super().form(Expr("term", expr.args[:1], name))

    def _shifted(self, sequence: Sequence, columns: tuple[Expr, ...]) -> Shifted:
        if sequence.end == "y":
            sequence = replace(sequence, end="any", by=(END,))
        moving: dict[str, tuple[Statistic, int]] = {}
        for statistic, column in zip(sequence.by, columns, strict=True):
            name = min((linear(column) or {}).keys() & self._names - moving.keys(), default="")
            slope, shift = affine(column, name) or (-1, 0)
            if slope != bool(name):
                raise NotLinearError("a column in it is neither fixed nor k plus a number")
            if name:
                moving[name] = statistic, shift
            elif statistic.is_end_height and sequence.end == "any":
                sequence = replace(sequence, end=shift)
            else:
                sequence = replace(sequence, family=sequence.family.with_values({statistic: shift}))
        used = COLUMNS[: max(map(COLUMNS.index, moving), default=-1) + 1]
        if moving.keys() != self._names:
            raise NotLinearError("a cell in it does not move with the columns")
        pairs = [moving.get(name, (NOTHING, 0)) for name in used]
        by = tuple(statistic for statistic, _ in pairs)
        return Shifted(replace(sequence, by=by), tuple(shift for _, shift in pairs))


class CellEquation:
    """left - right, cleared of denominators. With a stride, n counts the rows that it covers."""

    def __init__(self, formula: Formula, equation: Equation) -> None:
        self.stated, self.bands = equation, [by_row(equation, band) for band in equation.bands]
        dense = at_every_n(equation._replace(bands=()))
        reader = _Reader(formula, {band.name for band in self.bands})
        form = reader.form(minus(dense.left, dense.right))
        scale = reduce(lambda a, b: a * b / a.gcd(b), (ratio.bottom for ratio in form.values()))
        self.start = dense.start
        self.regular_from = max(dense.start, 0)
        """From this n on, every cell is a count."""
        self.terms: list[tuple[Poly, Shifted, Term]] = []
        self._powers: list[tuple[Poly, Geometric]] = []
        for key, ratio in form.items():
            weight = ratio.top * (scale / ratio.bottom)
            if isinstance(key, Term) and (reader.cells[key.sequence].shifts or not self.bands):
                cell = reader.cells[key.sequence]
                if len(cell.sequence.columns) != len(cell.shifts):
                    raise NotLinearError("it takes a row of a triangle for a number")
                self.terms.append((weight, cell, key))
                counted = -((key.shift - cell.sequence.first_counted) // key.slope)
                self.regular_from = max(self.regular_from, counted)
            elif isinstance(key, Geometric) and not self.bands:
                self._powers.append((weight, key))
            elif ratio:
                raise NotLinearError("it has a term that is not a multiple of a cell")
        for factor, _ in (pair for divisor in reader.divisors for pair in divisor.factor()[1]):
            if not is_never_zero(factor, self.start, self.bands):
                raise NotLinearError("a divisor in it is not seen to be non-zero in its range")

    def sequences(self) -> list[Sequence]:
        return [_read(cell.sequence, term) for _, cell, term in self.terms]

    def last_doubtful_row(self, known: Solutions, margin: int) -> int:
        """The equation holds in every later row."""
        field = known.field
        series: list[tuple[Poly, Element]] = []
        for (weight, cell, _), read in zip(self.terms, self.sequences(), strict=True):
            moved = Ratio.monomial(zip(MARKS, (-shift for shift in cell.shifts), strict=False))
            series.append((weight, known.counts(read, read.length) * field.of_ratio(moved)))
        for weight, power in self._powers:
            series.append((weight, field.element(1 - as_fmpq(power.base) * RING.gen(X)).inverse()))
        residual, beside = weighted_sum(field, series), lines_beside(self.bands, margin)
        while (degree := residual.polynomial_degree()) is None:
            if (line := next(beside, None)) is None:
                raise RejectedError("the recurrence is not shown to hold in the later rows")
            residual = weighted_sum(field, [(line, residual)])
        return max(degree, self.regular_from)

    def holds_in_row(self, n: int, rows: Rows) -> bool:
        """For a range with an open end. Away from the paths every cell is 0."""
        errors: dict[tuple[int, ...], fmpq] = defaultdict(fmpq)
        for weight, cell, term in self.terms:
            row = distribution(cell.sequence, term.slope * n + term.shift, rows)
            for values, count in row.items():
                point = tuple(
                    value - shift for value, shift in zip(values, cell.shifts, strict=True)
                )
                if all(within(band, n, point[COLUMNS.index(band.name)]) for band in self.bands):
                    at = weight.subs({X: n, **dict(zip(MARKS, point, strict=False))})
                    errors[point] += sum(at.coeffs(), fmpq()) * count
        return not any(errors.values())


def _read(sequence: Sequence, term: Term) -> Sequence:
    length = Length(sequence.length.slope * term.slope, sequence.length.at(term.shift))
    return replace(sequence, length=length)


def cell_equations(formula: Formula) -> list[CellEquation]:
    """All but those about finitely many cells, which need only be compared."""
    return [
        CellEquation(formula, equation)
        for equation in formula.equations
        if equation.stop is None or is_open(equation)
    ]


def check_cells(formula: Formula, evidence: Mapping[str, Any]) -> None:
    known, margin, bound = solutions_in(evidence), decode(evidence["margin"], int), 0
    for equation in cell_equations(formula):
        stated, strided = equation.stated, equation.stated.stride > 1
        if stated.stop is None:
            last = equation.last_doubtful_row(known, margin)
            bound = max(bound, stated.start + stated.stride * last if strided else last)
        else:
            last = (stated.stop - stated.start) // stated.stride if strided else stated.stop
        for n in range(equation.start, last + 1) if is_open(stated) else ():
            require(equation.holds_in_row(n, known.rows), "it fails in one of the first rows")
    require(not any(cell_failures(formula, bound, known.rows)), "it fails in one of the first rows")
