"""Compares an equation between series with counts, up to a power of x."""

from fractions import Fraction
from math import ceil, floor

from flint import fmpq, fmpq_poly

from solver.algebra.counted import Rows, row_of
from solver.algebra.ratio import Poly, Ratio, X, variables
from solver.algebra.series import ImpreciseError, Series
from solver.algebra.surd import Surd
from solver.algebra.symbolic import Symbolic
from solver.model.errors import OutOfReachError
from solver.model.expression import Equation, Formula
from solver.model.numbers import decimal
from solver.model.verdict import Counterexample

_MOST_EXTRA_TERMS = 25_000


def series_failure(
    formula: Formula, bound: int, rows: Rows, flipped: int | None = None
) -> Counterexample | None:
    symbolic = Symbolic(formula, rows, flipped)
    failures = (Residual(symbolic, equation, bound).failure(rows) for equation in formula.equations)
    return min(filter(None, failures), key=lambda failure: failure.n, default=None)


class Residual:
    """The numerator N of left - right, with the counts put in, and what it says about them.

    If N is a polynomial in the generating function A, then N / (dN/dA) starts like the gap
    between the counts and the series that the equation describes.
    """

    def __init__(self, symbolic: Symbolic, equation: Equation, bound: int) -> None:
        self._tower, self._bound = symbolic.tower, bound
        self._subject = symbolic.formula.sequences.get(symbolic.formula.subject)
        difference = symbolic.difference(equation)
        self._top = self._tower.reduce(difference.top)
        self._slopes = self._derivatives(symbolic)
        length = max(bound, 0) + 2 - min(self._subject.offset if self._subject else 0, 0)
        while length <= bound + _MOST_EXTRA_TERMS:
            try:
                missing = self._expand(difference, length)
            except ImpreciseError:
                missing = length
            if missing <= 0:
                return
            length += missing
        raise OutOfReachError("too many terms cancel in this formula")

    def _derivatives(self, symbolic: Symbolic) -> list[Poly]:
        """dN/dA, d2N/dA2, ..., if A enters N directly and in no other way."""
        subject, slots = self._subject, symbolic.generating_functions
        if subject is None or (subject, 0) not in slots or slots[subject, 0] in symbolic.nested:
            return []
        if any(sequence == subject and order for sequence, order in slots):
            return []
        slopes = [self._top]
        while slots[subject, 0] in variables(slopes[-1]):
            slopes.append(slopes[-1].derivative(slots[subject, 0]))
        return slopes[1:]

    def _expand(self, difference: Ratio, length: int) -> int:
        """Returns how many more terms are needed."""
        tower = self._tower
        self.value = tower.series(self._top, length)
        self._slope_series = [tower.series(slope, length) for slope in self._slopes]
        self.solved = bool(self._slope_series and self._slope_series[0])
        self.scale = (
            self._slope_series[0] if self.solved else tower.series(difference.bottom, length)
        )
        if not self.scale:
            raise ImpreciseError
        if self._top.is_zero():
            return 0
        # A power of x that divides the whole equation must not pass for agreement.
        margin = max(self.scale.order, Fraction(int(self._top.term_content().degrees()[X])))
        return ceil(self._bound + 1 + margin - self.value.precision)

    @property
    def explicit(self) -> bool:
        """Whether the equation can be solved for A, so that `error` is the whole gap."""
        return self.solved and len(self._slopes) == 1

    def error(self) -> Series:
        return self.value / self.scale

    def failure(self, rows: Rows) -> Counterexample | None:
        if not self.value:
            return None
        exponent = self.value.order - self.scale.order
        # Terms up to n decide the equation when later ones cannot reach its first wrong power.
        slopes = enumerate(self._slope_series, 1)
        reaches = [(self.value.order - slope.order) / j for j, slope in slopes if slope]
        first = min(self._subject.offset, 0) if self._subject else 0
        n = max(first, ceil(exponent) if reaches in ([], [exponent]) else floor(max(reaches)))
        if n > self._bound and self._slopes:
            return None
        m, gap = _lowest_cell(self.value.lead(), self.scale.lead())
        by_height = self._subject is None or self._subject.end == "y"
        if self._subject is None or not self.solved or any(r >= exponent for r in reaches[1:]):
            bottom = f"x^{exponent}" if not self.solved else f"x^{self.value.order}"
            return Counterexample(n, f"the two sides first differ at {bottom}")
        if exponent != n or m.denominator != 1:
            power = f"x^({exponent})" + (f" y^({m})" if m else "")
            reason = f"the formula has a term in {power}, which no count has"
            if by_height or len(reaches) > 1 or not (gap := self.error().coefficient(n)):
                return Counterexample(n, reason)
        else:
            reason = f"the coefficient of x^{n}{f' y^{m}' * by_height} is not the count"
        actual = row_of(self._subject, n, rows).get(int(m), 0)
        claimed = str(Surd.of(actual) - gap)
        return Counterexample(n, reason, int(m) if by_height else None, claimed, decimal(actual))


def _lowest_cell(top: Surd, bottom: Surd) -> tuple[Fraction, Surd]:
    """A power of y in top / bottom and its coefficient: the nearest to 0, or else the lowest."""
    tops, bottoms = top.by_power_of_y(), bottom.by_power_of_y()
    lowest = min(tops) - min(bottoms)
    dense = [_dense(tops), _dense(bottoms)]
    if dense[0] is not None and dense[1] is not None and dense[0] % dense[1] == 0:
        quotient = (dense[0] // dense[1]).coeffs()
        cells = {lowest + at: value for at, value in enumerate(quotient) if value}
        m = min(cells, key=lambda m: (abs(m), m < 0))
        return m, Surd.of(cells[m])
    return lowest, tops[min(tops)] * bottoms[min(bottoms)].inverse()


def _dense(parts: dict[Fraction, Surd]) -> fmpq_poly | None:
    lowest = min(parts)
    values = [fmpq()] * (int(max(parts) - lowest) + 1)
    for power, part in parts.items():
        value = part.rational()
        if value is None or (power - lowest).denominator != 1:
            return None
        values[int(power - lowest)] = value
    return fmpq_poly(values)
