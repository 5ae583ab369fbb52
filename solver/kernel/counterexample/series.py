"""Compares an equation between series with counts, up to a power of x."""

from fractions import Fraction
from math import ceil, floor

from flint import fmpq, fmpq_poly

from solver.algebra.counted import Rows, distribution
from solver.algebra.ratio import Poly, Ratio, X, variables
from solver.algebra.series import ImpreciseError, Series
from solver.algebra.surd import LETTERS, Surd
from solver.algebra.symbolic import Symbolic
from solver.model.errors import OutOfReachError
from solver.model.expression import Equation, Formula
from solver.model.marks import letters_of
from solver.model.numbers import decimal
from solver.model.verdict import Counterexample

_MOST_EXTRA_TERMS = 25_000
Cell = tuple[tuple[Fraction, ...], Surd]
"""The powers of the marks in one term, and its coefficient."""


def series_failure(formula: Formula, bound: int, rows: Rows) -> Counterexample | None:
    symbolic = Symbolic(formula, rows)
    bounds = ((e, bound if e.stop is None else e.stop) for e in formula.equations)
    failures = (Residual(symbolic, equation, last).failure(rows) for equation, last in bounds)
    return min(filter(None, failures), key=lambda failure: failure.n, default=None)


class Residual:
    """The numerator N of left - right, with the counts put in, and what it says about them.

    If N is a polynomial in the generating function A, then N / (dN/dA) starts like the gap
    between the counts and the series that the equation describes.
    """

    def __init__(self, symbolic: Symbolic, equation: Equation, bound: int) -> None:
        self._tower, self._bound = symbolic.tower, bound
        self._subject = symbolic.formula.sequences.get(symbolic.formula.subject)
        self._cut_off = equation.stop is not None
        difference = symbolic.difference(equation)
        self._top = self._tower.reduce(difference.top)
        self._slopes = self._derivatives(symbolic)
        self._slope_series: dict[int, Series] = {}
        length = max(bound, 0) + 1 - min(self._subject.offset if self._subject else 0, 0)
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
        self._bottom = tower.series(difference.bottom, length)
        if not self._bottom:
            raise ImpreciseError
        if self._top.is_zero():
            return 0
        expanded = enumerate((tower.series(slope, length) for slope in self._slopes), 1)
        self._slope_series = {j: slope for j, slope in expanded if slope}
        # The first power that a term beyond the bound could change:
        changed = [s.order + j * (self._bound + 1) for j, s in self._slope_series.items()]
        # With no slope, a power of x that divides the equation must not pass for agreement.
        common = max(self._bottom.order, Fraction(int(self._top.term_content().degrees()[X])))
        missing = min(changed, default=common + self._bound + 1) - self.value.precision
        if len(self._slopes) == 1 and self.value and self._slope_series:
            # After a pole, the quotient must still reach the first term.
            slope = self._slope_series[1]
            known = min(self.value.precision, self.value.order + slope.precision - slope.order)
            missing = max(missing, self._bound + 1 - known + slope.order)
        return ceil(missing)

    def error(self) -> Series | None:
        """The counts minus the claimed series, if the equation can be solved for that."""
        solved = len(self._slopes) == 1 and self.value and self._slope_series
        return self.value / self._slope_series[1] if solved else None

    def failure(self, rows: Rows) -> Counterexample | None:
        if not self.value:
            return None
        power = self.value.order - self._bottom.order
        # Terms up to n decide the equation when later ones cannot reach its first wrong power.
        reaches = {j: (self.value.order - s.order) / j for j, s in self._slope_series.items()}
        exponent = max(reaches.values(), default=power)
        first = min(self._subject.offset, 0) if self._subject else 0
        n = max(first, floor(exponent) if len(self._slopes) > 1 else ceil(exponent))
        beyond = exponent >= self._bound + 1 if self._cut_off else n > self._bound and reaches
        if beyond:
            return None
        if self._subject is None or [j for j in reaches if reaches[j] == exponent] != [1]:
            return Counterexample(n, f"the two sides first differ at x^{power}")
        lead, slope = self.value.lead(), self._slope_series[1].lead()
        letters = letters_of(self._subject)
        powers, gap = (
            _first_cell(lead, slope, letters) if self._subject.by else _lowest_cell(lead, slope)
        )
        marks = "".join(
            f" {letter}^{_shown(power)}" for letter, power in zip(letters, powers, strict=False)
        )
        reason = f"the coefficient of x^{n}{marks} is not the count"
        if exponent != n or any(power.denominator != 1 for power in powers):
            reason = f"the formula has a term in x^({exponent}){marks}, which no count has"
            error = None if letters or exponent >= first else self.error()
            if error is None or n > self._bound or not (gap := error.coefficient(n)):
                return Counterexample(n, reason)
        cell = tuple(map(int, powers[: len(letters)]))
        actual = distribution(self._subject, n, rows).get(cell, 0)
        claimed = str(Surd.of(actual) - gap)
        return Counterexample(n, reason, next(iter(cell), None), claimed, decimal(actual))


def _shown(power: Fraction) -> str:
    return str(power) if power.denominator == 1 else f"({power})"


def _first_cell(top: Surd, bottom: Surd, letters: tuple[str, ...]) -> Cell:
    """The lowest term of a quotient is the quotient of the lowest terms."""
    bases = [base for letter in letters for base, name in LETTERS.items() if name == letter]

    def lowest(value: Surd) -> Cell:
        powers = {
            unit: tuple(dict(unit).get(base, Fraction()) for base in bases) for unit in value.terms
        }
        first = min(powers.values())
        kept = {
            tuple(power for power in unit if power[0] not in bases): coefficient
            for unit, coefficient in value.terms.items()
            if powers[unit] == first
        }
        return first, Surd(kept)

    (above, numerator), (below, denominator) = lowest(top), lowest(bottom)
    return tuple(
        a - b for a, b in zip(above, below, strict=True)
    ), numerator * denominator.inverse()


def _lowest_cell(top: Surd, bottom: Surd) -> Cell:
    """A power of y in top / bottom and its coefficient: the nearest to 0, or else the lowest."""
    tops, bottoms = top.by_power_of_y(), bottom.by_power_of_y()
    lowest = min(tops) - min(bottoms)
    dense = [_dense(tops), _dense(bottoms)]
    if dense[0] is not None and dense[1] is not None and (dense[0] % dense[1]).is_zero():
        quotient = (dense[0] // dense[1]).coeffs()
        cells = {lowest + at: value for at, value in enumerate(quotient) if value}
        m = min(cells, key=lambda m: (abs(m), m < 0))
        return (m,), Surd.of(cells[m])
    return (lowest,), tops[min(tops)] * bottoms[min(bottoms)].inverse()


def _dense(parts: dict[Fraction, Surd]) -> fmpq_poly | None:
    lowest = min(parts)
    values = [fmpq()] * (int(max(parts) - lowest) + 1)
    for power, part in parts.items():
        value = part.rational()
        if value is None or (power - lowest).denominator != 1:
            return None
        values[int(power - lowest)] = value
    return fmpq_poly(values)
