"""The range of an equation on a triangle: lines beside it, and polynomials with no zero in it."""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import product
from math import ceil

from flint import fmpq, fmpz

from solver.algebra.ratio import MARKS, RING, Poly, X
from solver.model.band import COLUMNS, Band, Line
from solver.model.expression import Equation

LETTER = dict(zip(COLUMNS, MARKS, strict=True))
"""In a coefficient, x stands for n and these letters for the columns."""


def by_row(equation: Equation, band: Band) -> Band:
    if equation.stride == 1:
        return band
    low, high = (
        end and Line(end.slope * equation.stride, end.at(equation.start)) for end in band[1:]
    )
    return Band(band.name, low, high)


def within(band: Band, n: int, k: int) -> bool:
    low, high = band.ends(n)
    return (low is None or low <= k) and (high is None or k <= high)


def as_fmpq(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def _ends(band: Band) -> list[tuple[int, Line]]:
    """Each end that is not open, with the direction that leads from it into the band."""
    return [(inward, end) for inward, end in ((1, band.low), (-1, band.high)) if end is not None]


def lines_beside(bands: list[Band], margin: int) -> Iterator[Poly]:
    """Forms that are positive inside the bands, and zero on the lines outside, nearest first."""
    for distance, band in product(range(1, margin + 1), bands):
        for inward, end in _ends(band):
            scale = inward * end.slope.denominator
            whole = scale * (RING.gen(LETTER[band.name]) - as_fmpq(end.slope) * RING.gen(X))
            yield whole - ceil(scale * end.constant) + distance


def is_never_zero(factor: Poly, start: int, bands: list[Band]) -> bool:
    """At whole n >= start and whole columns in the bands. Its coefficients are whole and coprime.

    Either its constant term is no multiple of a factor that the others share, or from a corner of
    the range all its coefficients have one sign.
    """
    origin = (0,) * (X + 1)
    others = [value.p for powers, value in factor.terms() if powers != origin]
    if reduce(fmpz.gcd, others, fmpz()) > 1:
        return True
    first = next((n for n in range(start, start + 100) if _have_cells(bands, n)), start)
    n = RING.gen(X) + first
    for corner in product(*([(0, None), *_ends(band)] for band in bands)):
        images = [*RING.gens()[:X], n]
        free = []
        for band, (inward, end) in zip(bands, corner, strict=True):
            letter = LETTER[band.name]
            if end is None:
                free.append(letter)
            else:
                images[letter] = (
                    as_fmpq(end.slope) * n + as_fmpq(end.constant) + inward * images[letter]
                )
        moved = factor.compose(*images)
        one_sign = all(value * moved[origin] > 0 for value in moved.coeffs())
        if one_sign and not any(factor.degrees()[letter] for letter in free):
            return True
    return False


def _have_cells(bands: list[Band], n: int) -> bool:
    ends = (band.ends(n) for band in bands)
    return all(low is None or high is None or low <= high for low, high in ends)


def is_open(equation: Equation) -> bool:
    return any(len(_ends(band)) < 2 for band in equation.bands)
