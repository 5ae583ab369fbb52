"""left - right of an equation, as A + H, where A has a generating function.

An equation on a triangle becomes one between row polynomials in t. There A takes in every cell of
a row, but H only the columns in the range. If A + H = 0, the equation holds in the range. For the
converse, both are multiplied by linear forms that clear the cells outside it. H also divides by
these forms, so no proof can go through if one of them is zero inside the range.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from solver.algebra import ratio as big
from solver.algebra.counted import Rows, distribution
from solver.algebra.field import Element, weighted_sum
from solver.algebra.ratio import Poly, Ratio
from solver.kernel.algebraic.generating import Solutions
from solver.kernel.algebraic.ranges import by_row, within
from solver.kernel.evidence import require
from solver.kernel.sums.expand import MARKER, as_value, exactly
from solver.kernel.sums.generated import Generated, generated, section, summands
from solver.kernel.sums.places import INDEX, SIZE, Formally, K, Large
from solver.kernel.sums.products import ratio
from solver.model.band import Line
from solver.model.errors import OutOfReachError
from solver.model.expression import Equation, Expr, Formula, affine, minus, number, variable
from solver.model.marks import column_of
from solver.model.sequence import Sequence
from solver.model.statistic import END
from solver.model.substitution import at_every_n

Factor = tuple[int, int, int]
"""(a, b, c) stands for a*n + b*k + c."""


def with_columns_as_terms(formula: Formula) -> Formula:
    """T(n, 2) is a term of a sequence of its own."""
    sequences = dict(formula.sequences)

    def rewritten(expr: Expr) -> Expr:
        operands = tuple(map(rewritten, expr.args))
        column = affine(operands[-1], "") if expr.op == "cell" and len(operands) == 2 else None
        if column is None:
            return expr._replace(args=operands)
        key = f"{expr.label}|{column[1]}"
        sequences[key] = column_of(sequences[expr.label], 0, column[1])
        return Expr("term", operands[:1], key)

    equations = [
        equation._replace(left=rewritten(equation.left), right=rewritten(equation.right))
        for equation in formula.equations
    ]
    return formula._replace(equations=tuple(equations), sequences=sequences)


def in_field_ring(poly: Poly) -> Poly:
    """With x for n, and t for both k and t."""
    t, x, zero = big.RING.gen(big.T), big.RING.gen(big.X), big.RING.constant(0)
    return poly.compose(t, x, t, zero, zero, ctx=big.RING)


class _Cell(NamedTuple):
    """T(slope * n + shift, k + column)."""

    sequence: Sequence
    slope: int
    shift: int
    column: int

    @staticmethod
    def of(formula: Formula, part: Expr) -> "_Cell | None":
        if part.op != "cell" or len(part.args) != 2:
            return None
        row, column = affine(part.args[0], "n"), affine(part.args[1], "k")
        if row is None or column is None or row[0] < 1 or column[0] != 1:
            return None
        return _Cell(formula.sequences[part.label], *row, column[1])

    def generated(self) -> Generated:
        by_end = self.sequence.end == "y"
        sequence = replace(self.sequence, end="any", by=(END,)) if by_end else self.sequence
        row, moved = section(sequence, *self[1:3]), Ratio.monomial([(big.T, -self.column)])
        return row._replace(series=lambda known: row.series(known) * known.field.of_ratio(moved))


class Difference:
    """With a stride, n counts the rows that the equation covers."""

    def __init__(self, formula: Formula, equation: Equation, factors: list[Factor]) -> None:
        ends = [end for band in equation.bands for end in band[1:]]
        if None in ends or len(ends) > 2 or any(band.name != "k" for band in equation.bands):
            raise OutOfReachError("its range is open, or has several columns")
        require(ends or not any(slope for _, slope, _ in factors), "there is no column")
        self._stated, self.band = equation, by_row(equation, equation.bands[0]) if ends else None
        left, right, self.start, *_ = at_every_n(equation._replace(bands=()))
        multiplier = Expr("multiply", (number(1), *map(_form, factors)))
        self.generated: list[tuple[Ratio, Generated]] = []
        """A: each series with its weight."""
        self._cells: list[tuple[Ratio, _Cell]] = []
        rest = [Expr("multiply", (number(0), Expr("invert", (multiplier,))))]
        for weight, part in summands(minus(left, right), (multiplier,)):
            if not self.band:
                found = generated(formula, part)
            elif cell := _Cell.of(formula, part):
                found = cell.generated()
                self._cells.append((_rational(weight), cell))
            else:
                found = None
            if found:
                self.generated.append((_rational(weight), found))
            # A zero in place of the part keeps the poles of its weight in sight.
            rest.append(Expr("multiply", (weight, number(0) if found else part)))
        self.rest = Expr("add", tuple(rest))
        """H."""
        if self.band:
            marked = Expr("multiply", (Expr("power", (variable(MARKER), variable("k"))), self.rest))
            self.rest = Expr("sum", (*map(_line, filter(None, self.band[1:])), marked), "k")
        self.sums = [node for node in self.rest.walk() if node.op == "sum"]

    @property
    def counted_from(self) -> int:
        return max([self.start, 0, *(part.start for _, part in self.generated)])

    def series(self, known: Solutions) -> Iterator[tuple[Poly, Element]]:
        """A(n) is the sum of the coefficients of x^n in these, each over its polynomial in n."""
        for weight, part in self.generated:
            require(big.degree(weight.bottom, K) == 0, "a cell is divided by its column")
            top = in_field_ring(weight.top)
            yield weight.bottom, weighted_sum(known.field, [(top, part.series(known))])

    def columns_beside(self, n: int, rows: Rows) -> list[int]:
        """Those outside the range in which A has a term."""
        totals: dict[int, fmpq] = defaultdict(fmpq)
        for weight, (sequence, slope, shift, column) in self._cells:
            for (value,), count in distribution(sequence, slope * n + shift, rows).items():
                if self.band and not within(self.band, n, k := value - column):
                    totals[k] += count * weight.top(k, n, 0, 0, 0) / weight.bottom(k, n, 0, 0, 0)
        return [k for k, total in totals.items() if total != 0]

    def stated_n(self, n: int) -> int:
        stated = self._stated
        return n if stated.stride == 1 else stated.start + stated.stride * n


def _rational(weight: Expr) -> Ratio:
    """Its poles are found in H."""
    place = Formally(Large(0, 1))
    return exactly(place, weight, n=as_value(SIZE), k=as_value(INDEX)).rational() or ratio(0)


def _form(factor: Factor) -> Expr:
    pairs = zip(factor, (variable("n"), variable("k"), number(1)), strict=True)
    terms = (Expr("multiply", (number(value), part)) for value, part in pairs if value)
    return Expr("add", (number(0), *terms))


def _line(line: Line) -> Expr:
    def fraction(value: Fraction) -> tuple[Expr, Expr]:
        return number(value.numerator), Expr("invert", (number(value.denominator),))

    slope = Expr("multiply", (variable("n"), *fraction(line.slope)))
    return Expr("add", (slope, Expr("multiply", fraction(line.constant))))
