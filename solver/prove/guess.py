"""Guesses linear relations from terms, modulo primes. A guess proves nothing."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from math import gcd, isqrt, lcm

from flint import fmpq, fmpq_poly, fmpz, nmod_mat, nmod_poly

from solver.algebra.hensel import Bivariate

Columns = Callable[[int], list[list[int]]]
"""The columns of a matrix modulo a prime."""

SPARE_TERMS = 16
"""Equations beyond the number of unknowns, which make a chance relation very unlikely."""


def _primes() -> Iterator[int]:
    return (p for p in count((1 << 62) - 1, -2) if fmpz(p).is_probable_prime())


def dependency(columns: Columns, last: bool = False) -> list[fmpq] | None:
    """Weights that cancel the columns up to the first that depends on earlier ones, which gets
    weight 1. With `last`, that must be the last column."""
    residues, modulus = [0], 1
    previous = None
    for prime in _primes():
        matrix = columns(prime)
        weights = _dependency_modulo(
            matrix if modulus == 1 else matrix[: len(residues)], prime, last
        )
        if weights is None or (modulus > 1 and len(weights) != len(residues)):
            return None
        scale = pow(modulus, -1, prime)
        residues = residues * len(weights) if modulus == 1 else residues
        residues = [
            r + modulus * ((w - r) * scale % prime) for r, w in zip(residues, weights, strict=True)
        ]
        modulus *= prime
        fractions = _fractions(residues, modulus)
        if fractions is not None and fractions == previous:
            return fractions
        previous = fractions
    return None


def _dependency_modulo(columns: list[list[int]], prime: int, last: bool) -> list[int] | None:
    reduced, rank = nmod_mat(columns, prime).transpose().rref()
    pivots: list[int] = []
    for at in range(len(columns)):
        if len(pivots) < rank and reduced[len(pivots), at] != 0:
            pivots.append(at)
        elif not last or at == len(columns) - 1:
            weights = [0] * at + [1]
            for row, pivot in enumerate(pivots):
                weights[pivot] = -int(reduced[row, at]) % prime
            return weights
    return None


def _fractions(residues: list[int], modulus: int) -> list[fmpq] | None:
    """Rational reconstruction, by Euclid's algorithm stopped halfway."""
    bound, fractions = isqrt(modulus // 2), []
    for residue in residues:
        (a, u), (b, v) = (modulus, 0), (residue, 1)
        while b > bound:
            (a, u), (b, v) = (b, v), (a % b, u - a // b * v)
        if abs(v) > bound:
            return None
        fractions.append(fmpq(b, v))
    return fractions


def _modulo(series: fmpq_poly, prime: int) -> nmod_poly:
    return nmod_poly(series.numer(), prime) * pow(int(series.denom()), -1, prime)


def _shifts(series: list[nmod_poly], degree: int, length: int) -> list[list[int]]:
    padded = [[*map(int, one.coeffs()), *[0] * length][:length] for one in series]
    return [[0] * shift + one[: length - shift] for shift in range(degree + 1) for one in padded]


def _polynomials(weights: list[fmpq], count: int) -> Bivariate:
    """`count` polynomials with whole, coprime coefficients, from weights listed by power."""
    scale = fmpq(lcm(*(int(w.q) for w in weights)), gcd(*(int(w.p) for w in weights)))
    return [fmpq_poly(weights[at::count]) * scale for at in range(count)]


def _powers(series: nmod_poly, degree: int, length: int) -> list[nmod_poly]:
    powers = [series**0]
    for _ in range(degree):
        powers.append(powers[-1].mul_low(series, length))
    return powers


def algebraic_equation(series: fmpq_poly, length: int, degrees: Sequence[int]) -> Bivariate | None:
    """P(x, series) = 0 of the least degree that `length` terms can show."""
    for degree in degrees:
        height = (length - SPARE_TERMS) // (degree + 1) - 1

        def columns(prime: int, degree: int = degree, height: int = height) -> list[list[int]]:
            return _shifts(_powers(_modulo(series, prime), degree, length), height, length)

        if height >= 0 and (weights := dependency(columns)):
            equation = _polynomials(weights, degree + 1)
            while equation and equation[-1] == 0:
                equation.pop()
            return equation if len(equation) > 1 else None
    return None


def in_powers_of(value: fmpq_poly, base: fmpq_poly, degree: int, length: int) -> Bivariate | None:
    """p_0, ..., p_degree with p_0 + p_1 base + ... + p_(degree-1) base^(degree-1) + p_degree value = 0."""

    def columns(prime: int) -> list[list[int]]:
        series = [*_powers(_modulo(base, prime), degree - 1, length), _modulo(value, prime)]
        return _shifts(series, (length - SPARE_TERMS) // (degree + 1) - 1, length)

    weights = dependency(columns)
    relation = weights and _polynomials(weights, degree + 1)
    return relation if relation and relation[-1] != 0 else None


def recurrence(terms: list[int]) -> Bivariate | None:
    """Polynomials with p_0(n) a(n) + p_1(n) a(n-1) + ... = 0 for the later n, of low order."""
    order, skipped = 1, len(terms) // 8
    while (degree := (len(terms) - skipped - order - SPARE_TERMS) // (order + 1) - 1) >= 0:

        def columns(prime: int, order: int = order, degree: int = degree) -> list[list[int]]:
            first, reduced = skipped + order, [term % prime for term in terms]
            layer = [reduced[first - lag : len(terms) - lag] for lag in range(order + 1)]
            matrix = []
            for _ in range(degree + 1):
                matrix += layer
                layer = [[n * v % prime for n, v in enumerate(column, first)] for column in layer]
            return matrix

        if weights := dependency(columns):
            found = _polynomials(weights, order + 1)
            used = [lag for lag, weight in enumerate(found) if weight != 0]
            return [weight(fmpq_poly([used[0], 1])) for weight in found[used[0] : used[-1] + 1]]
        order += 1 + order // 12
    return None
