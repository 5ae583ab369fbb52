"""The exponential growth rate, limsup a(n)^(1/n), from the minimal polynomial.

The terms are not negative, so by Pringsheim's theorem the rate is the reciprocal of a positive root
of the polynomial's leading coefficient or discriminant.
"""

from fractions import Fraction
from math import exp, log
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from solver.algebra.field import Element
from solver.algebra.hensel import Bivariate
from solver.algebra.ratio import Z, from_bivariate, to_univariate
from solver.algebra.surd import Surd
from solver.derivation.spelling import expanded
from solver.derivation.univariate import first_terms

_TERMS = 480
_DIGITS = 20


class Growth(NamedTuple):
    decimal: str
    exact: str
    certain: bool
    """False if the terms had to choose between several candidates."""


def growth_rate(series: Element, equation: Bivariate) -> Growth:
    if series.polynomial_degree() is not None:
        return Growth("0", "0", True)
    singular = equation[-1]
    if len(equation) > 2:
        singular = singular * to_univariate(from_bivariate(equation, Z).discriminant(Z))
    ctx.prec = 256
    candidates = []
    for factor, _ in singular.numer().factor()[1]:
        reciprocal = fmpz_poly(factor.coeffs()[::-1])
        found: list[Any] = reciprocal.complex_roots()
        roots = (root for root, _ in found)
        candidates += [(r.real, reciprocal) for r in roots if r.imag == 0 and r.real > 0]
    certain = len(equation) == 2 or len(candidates) == 1
    if certain:
        rate, polynomial = max(candidates, key=lambda candidate: candidate[0].mid())
    else:
        estimate = _estimate(first_terms(series, _TERMS + 12))
        rate, polynomial = min(candidates, key=lambda c: abs(float(c[0]) - estimate))
    digits = rate.str(_DIGITS, radius=False)
    digits = digits.rstrip("0").rstrip(".") if "." in digits and "e" not in digits else digits
    return Growth(digits, _exact(rate, fmpq_poly(polynomial)), certain)


def _estimate(terms: list[int]) -> float:
    """Three samples of log a(n) = n log(rate) + alpha log(n) + c."""
    low, middle, high = (
        log(max(1, *terms[n : n + 12])) for n in (_TERMS // 4, _TERMS // 2, _TERMS)
    )
    return exp((high - 2 * middle + low) / (_TERMS // 4))


def _exact(rate: arb, polynomial: fmpq_poly) -> str:
    monic = polynomial / polynomial.leading_coefficient()
    if monic.degree() == 1:
        return str(-monic[0])
    if monic.degree() == 2:
        centre = -monic[1] / 2
        offset = Surd.of(centre * centre - monic[0]) ** Fraction(1, 2)
        return str(Surd.of(fmpq(centre)) + (offset if rate > arb(centre) else -offset))
    return f"a root of {expanded(monic * monic.denom(), 'r')}"
