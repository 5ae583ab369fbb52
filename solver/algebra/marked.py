"""Generating functions in several variables.

F(x, t, ...) is the sum of T(n, k, ...) x^n t^k ..., and each row is a polynomial in the marks. It
can be taken at another point (p, q, ...): if p vanishes with x, and no power of a q that occurs has
a pole at x = 0, then the rows from n on add only O(p^n).
"""

from functools import cache

from flint import fmpq_poly

from solver.algebra.counted import Rows, distribution
from solver.algebra.series import ImpreciseError, Series
from solver.algebra.surd import ONE, letter_unit
from solver.model.sequence import Sequence


def marked_series(sequence: Sequence, length: int, rows: Rows) -> Series:
    """For a triangle by statistics, whose marks are t, s and r."""
    table = [distribution(sequence, sequence.offset + i, rows) for i in range(length)]
    parts = {
        letter_unit((0, *values)): fmpq_poly([row.get(values, 0) for row in table])
        for values in {values for row in table for values in row}
    }
    return Series(parts, sequence.offset, length)


def substituted(
    sequence: Sequence, point: Series, marks: list[Series], length: int, rows: Rows
) -> Series:
    if not point or not all(marks):
        raise ImpreciseError
    one = Series({ONE: fmpq_poly([1])}, 0, length * (1 + int(point.order)))

    @cache
    def power(base: Series, exponent: int) -> Series:
        if exponent == 0:
            return one
        return base**exponent if exponent > 0 else one / base**-exponent

    total = Series({}, 0, 0)
    for n in reversed(range(sequence.offset, sequence.offset + length)):
        terms = []
        for values, count in distribution(sequence, n, rows).items():
            terms.append(Series({ONE: fmpq_poly([count])}, 0, one.length))
            for mark, value in zip(marks, values, strict=True):
                terms[-1] *= power(mark, value)
        total = _sum([total * point, *terms])
    return total * power(point, sequence.offset)


def _sum(terms: list[Series]) -> Series:
    """By halves, since each addition copies all that has been added."""
    middle = len(terms) // 2
    return _sum(terms[:middle]) + _sum(terms[middle:]) if middle else terms[0]
