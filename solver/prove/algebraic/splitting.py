"""The factor of a polynomial K(x, y) that has its small roots, by symmetric functions.

The small roots are those of highest order in x. Among all sets of equally many roots, the large
ones have the product of strictly lowest order, so u = lead(K) * (that product) dominates its
conjugates and generates the factor's field. The trace of u^n is an elementary symmetric function of
the n-th powers of all the roots, and Newton's identities give it from K's coefficients. Nothing is
guessed or expanded.

At widths a*n + r the factor is needed in X = x^a. As far as K is homogeneous, y -> x^c y turns it
into a polynomial in a power of x at no cost in degree. The rest of a takes the product of the
factor's images under x -> (a root of unity) * x.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import comb, gcd

from flint import fmpz

from solver.algebra.field import divided
from solver.algebra.ratio import RING, Poly, X, Y, by_power, degree, order
from solver.model.errors import OutOfReachError
from solver.prove.algebraic.traces import (
    RATIONALS,
    Member,
    Members,
    field_from,
    monic_from,
    power_sums,
    require_few,
    summed_over_turns,
)

_ZERO, _ONE, _X = RING.constant(0), RING.constant(1), RING.gen(X)


def small_factors(kernel: Poly, finite: bool, stride: int = 1) -> Iterator[Members]:
    """Monic polynomials in y, each as one element, whose product has the small roots.

    Those are the roots that stay finite at x = 0 or, if not `finite`, the ones that vanish there.
    With a stride, the product is a multiple of that factor, with x standing for x^stride.
    """
    for factor, times in kernel.factor()[1]:
        if degree(factor, Y) > 0:
            yield from [_small_factor(str(factor), finite, stride)] * times


@lru_cache(maxsize=64)
def _small_factor(text: str, finite: bool, stride: int) -> Members:
    kernel = Poly(text, RING)
    spacing = gcd(*(int(powers[Y]) for powers in kernel.monoms()))
    kernel = kernel.deflate([spacing if variable == Y else 1 for variable in range(X + 1)])
    count = degree(kernel % _X, Y) if finite else order(kernel % _X, Y)
    kernel, turns, tilt = _in_power_of_x(kernel, stride)
    power = turns // gcd(turns, tilt)
    field, monic = _split(by_power(kernel, Y), count, power)
    monic = [part * field.of(1, j * tilt * power // turns) for j, part in enumerate(monic)]
    for prime, times in fmpz(stride // turns).factor() if count else ():
        for _ in range(times):
            sums = power_sums(monic, (len(monic) - 1) * int(prime), field.zero)
            field, sums = summed_over_turns(Members(field, sums), int(prime))
            monic = monic_from(sums, field.one)
    step = field.element(RING.gen(Y) ** (spacing * power))
    total = field.zero
    for part in monic:
        total = total * step + part
    return Members(field, [total])


def _in_power_of_x(kernel: Poly, stride: int) -> tuple[Poly, int, int]:
    """K(x, x^c y) as a polynomial in x^e for the largest e that divides the stride; e; and c."""
    terms = [(tuple(map(int, powers)), value) for powers, value in kernel.terms()]
    turns, tilt = next(
        (turns, tilt)
        for turns in range(stride, 0, -1)
        if stride % turns == 0
        for tilt in range(turns)
        if len({(powers[X] + tilt * powers[Y]) % turns for powers, _ in terms}) == 1
    )
    least = min(powers[X] + tilt * powers[Y] for powers, _ in terms)
    tilted = {(*p[:X], (p[X] + tilt * p[Y] - least) // turns): value for p, value in terms}
    return RING.from_dict(tilted), turns, tilt


def _split(kernel: list[Poly], count: int, power: int) -> Members:
    """The monic polynomial, from the top down, of this power of the `count` smallest roots."""
    size = len(kernel) - 1
    if count == 0:
        return Members(RATIONALS, [RATIONALS.one])
    if count == size:
        return Members(RATIONALS, [RATIONALS.element(*part) for part in _powered(kernel, power)])
    require_few(comb(size, count))
    if 2 * count < size:
        # The reciprocals of the small roots are the large roots of the reversed polynomial.
        field, fewer = _large_factor(kernel[::-1], count, power)
        scale = fewer[-1].inverse()
        return Members(field, [part * scale for part in reversed(fewer)])
    field, fewer = _large_factor(kernel, size - count, power)
    whole = [field.element(*part) for part in _powered(kernel, power)]
    return Members(field, divided(whole[::-1], fewer[:0:-1])[0][::-1])


def _integral_sums(kernel: list[Poly], count: int) -> list[Poly]:
    """The power sums p_0 .. p_count of the roots times the leading coefficient."""
    lead, *lower = reversed(kernel)
    monic = [_ONE, *(part * lead**i for i, part in enumerate(lower))]
    return [RING.constant(len(lower)), *power_sums(monic, count, _ZERO)]


def _powered(kernel: list[Poly], power: int) -> list[tuple[Poly, Poly]]:
    """The monic polynomial of this power of all the roots, as fractions from the top down."""
    sums = _integral_sums(kernel, (len(kernel) - 1) * power)
    monic = monic_from(sums[power::power], _ONE)
    return [(part, kernel[-1] ** (j * power)) for j, part in enumerate(monic)]


def _large_factor(kernel: list[Poly], count: int, power: int) -> Members:
    """The monic polynomial, from the top down, of this power of the `count` largest roots."""
    lead, conjugates = kernel[-1], comb(len(kernel) - 1, count)
    sums = _integral_sums(kernel, count * (conjugates + power))
    # The product of the scaled roots is the generator times this, up to sign.
    first = kernel[-1 - count]
    leading = first / _X ** order(first) % _X
    if not leading.is_constant():
        raise OutOfReachError("a statistic that can be negative is counted, but not solved for")
    excess = lead ** (count - 1) * leading * _X ** order(first)
    traces: list[Poly] = []
    members = [Member([], lead ** (j * power)) for j in range(1, count + 1)]
    for n in range(conjugates + 1):
        # signed[i] is (-1)^i times the i-th elementary symmetric function of the n-th powers.
        signed = monic_from([sums[i * n] for i in range(1, count + 1)], _ONE)
        divisor = excess**n * (-1) ** (count * (n + 1))
        traces.append(signed[count] / divisor)
        for j, member in enumerate(members if n < conjugates else (), 1):
            terms = (sums[i * n + j * power] * signed[count - i] for i in range(1, count + 1))
            member.traces.append(-sum(terms, _ZERO) / divisor)
    field, large_sums = field_from(traces[1:], members)
    return Members(field, monic_from(large_sums, field.one))
