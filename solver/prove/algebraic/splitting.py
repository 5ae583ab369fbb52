"""The factor of a polynomial K(x, y) that has its small roots, by symmetric functions.

The small roots are those of highest order in x. Among all sets of equally many roots, the large
ones have the product of strictly lowest order, so u = lead(K) * (that product) dominates its
conjugates and generates the factor's field. The trace of u^n is an elementary symmetric function of
the n-th powers of all the roots, and Newton's identities give it from K's coefficients. Nothing is
guessed or expanded.
"""

from functools import lru_cache
from math import comb, gcd

from solver.algebra.field import Element, divided
from solver.algebra.ratio import RING, Poly, X, Y, by_power, degree, order
from solver.model.errors import OutOfReachError
from solver.prove.algebraic.traces import (
    RATIONALS,
    Member,
    in_y,
    joined,
    members_of_field,
    monic_from,
    power_sums,
    require_few,
)

_ZERO, _ONE, _X = RING.constant(0), RING.constant(1), RING.gen(X)


def small_factor(kernel: Poly, finite: bool) -> Element:
    """The monic polynomial in y that has the small roots, in the field of its coefficients.

    Those are the roots that stay finite at x = 0 or, if not `finite`, the ones that vanish there.
    """
    factors = [(f, times) for f, times in kernel.factor()[1] if degree(f, Y) > 0]
    field, parts = joined([_of_irreducible(str(factor), finite) for factor, _ in factors])
    total = field.one
    for part, (_, times) in zip(parts, factors, strict=True):
        for _ in range(times):
            total *= part
    return total


@lru_cache(maxsize=64)
def _of_irreducible(text: str, finite: bool) -> Element:
    kernel = Poly(text, RING)
    parts = by_power(kernel, Y)
    spacing = gcd(*(power for power, part in enumerate(parts) if not part.is_zero()))
    count = degree(kernel % _X, Y) if finite else order(kernel % _X, Y)
    return in_y(_split(parts[::spacing], count // spacing), spacing)


def _split(kernel: list[Poly], count: int) -> list[Element]:
    """The monic polynomial, from the top down, of the `count` smallest roots."""
    size = len(kernel) - 1
    if count == 0:
        return [RATIONALS.one]
    if count == size:
        return [RATIONALS.element(part, kernel[-1]) for part in reversed(kernel)]
    require_few(comb(size, count))
    if 2 * count < size:
        # The reciprocals of the small roots are the large roots of the reversed polynomial.
        reciprocal = _large_factor(kernel[::-1], count)
        scale = reciprocal[-1].inverse()
        return [part * scale for part in reversed(reciprocal)]
    large = _large_factor(kernel, size - count)
    whole = [large[0].field.element(part, kernel[-1]) for part in kernel]
    return divided(whole, large[:0:-1])[0][::-1]


def _large_factor(kernel: list[Poly], count: int) -> list[Element]:
    """The monic polynomial, from the top down, of the `count` largest roots.

    The work is done on the roots times the leading coefficient, which keeps it free of fractions.
    """
    lead, *lower = reversed(kernel)
    conjugates = comb(len(lower), count)
    monic = [_ONE, *(part * lead**i for i, part in enumerate(lower))]
    sums = [RING.constant(len(lower)), *power_sums(monic, count * (conjugates + 1))]
    # Up to sign, lead(K) times the large roots starts as this coefficient does.
    first = lower[count - 1] % _X ** (order(lower[count - 1]) + 1)
    if not (first / _X ** order(first)).is_constant():
        raise OutOfReachError("a statistic that can be negative is counted, but not solved for")
    traces: list[Poly] = []
    members = [Member([], lead**j) for j in range(1, count + 1)]
    for n in range(conjugates + 1):
        # signed[i] is (-1)^i times the i-th elementary symmetric function of the n-th powers.
        signed = monic_from([sums[i * n] for i in range(1, count + 1)], _ONE)
        divisor = (lead ** (count - 1) * first) ** n * (-1) ** (count * (n + 1))
        traces.append(signed[count] / divisor)
        # The member j is the sum of the j-th powers of the chosen roots.
        for j, member in enumerate(members if n < conjugates else (), 1):
            terms = (sums[i * n + j] * signed[count - i] for i in range(1, count + 1))
            member.traces.append(-sum(terms, _ZERO) / divisor)
    large_sums = members_of_field(traces[1:], members)
    return monic_from(large_sums, large_sums[0].field.one)
