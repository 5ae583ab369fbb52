"""A generating function in several variables, taken at another point.

F(p, q) is the sum of T(n, m) p^n q^m. If p vanishes with x, and no q^m has a pole at x = 0, then
the rows from n on add only O(p^n).
"""

from functools import cache

from flint import fmpq_poly

from solver.algebra.counted import Rows, row_of
from solver.algebra.series import ImpreciseError, Series
from solver.algebra.surd import ONE
from solver.model.sequence import Sequence


def substituted(sequence: Sequence, point: Series, mark: Series, length: int, rows: Rows) -> Series:
    if not point or not mark:
        raise ImpreciseError

    def constant(value: int) -> Series:
        return Series({ONE: fmpq_poly([value])}, 0, length * (1 + int(point.order)))

    @cache
    def power(base: Series, exponent: int) -> Series:
        if exponent == 0:
            return constant(1)
        return base**exponent if exponent > 0 else constant(1) / base**-exponent

    total = Series({}, 0, 0)
    for n in reversed(range(sequence.offset, sequence.offset + length)):
        total *= point
        for m, count in row_of(sequence, n, rows).items():
            total += constant(count) * power(mark, m)
    return total * power(point, sequence.offset)
