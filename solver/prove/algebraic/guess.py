"""Guesses linear relations from terms, modulo primes. A guess proves nothing.

A relation is a vector in the kernel of a matrix. It is found modulo word-sized primes, where
numbers cannot grow, and its fractions are recovered by Chinese remainders and Euclid's algorithm.
"""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from itertools import count, islice
from math import gcd, isqrt, lcm

from flint import fmpq, fmpq_poly, fmpz, nmod_mat, nmod_poly

from solver.algebra.hensel import Bivariate

Columns = Callable[[int], list[list[int]]]
"""The columns of a matrix modulo a prime."""

SPARE_TERMS = 16
"""Equations beyond the number of unknowns, which make a chance relation very unlikely."""


def _primes() -> Iterator[int]:
    return (p for p in count((1 << 62) - 1, -2) if fmpz(p).is_probable_prime())


def lift(
    image: Callable[[int], list[int] | None], most_primes: int | None = None
) -> list[fmpq] | None:
    """Fractions from their images modulo primes, once one more prime no longer changes them."""
    residues: list[int] = []
    modulus, previous = 1, None
    for prime in islice(_primes(), most_primes):
        values = image(prime)
        if values is None or len(values) != len(residues or values):
            return None
        scale = pow(modulus, -1, prime)
        pairs = zip(residues or [0] * len(values), values, strict=True)
        residues = [old + modulus * ((new - old) * scale % prime) for old, new in pairs]
        modulus *= prime
        fractions = _fractions(residues, modulus)
        if fractions is not None and fractions == previous:
            return fractions
        previous = fractions
    return None


def dependency(
    columns: Columns, last: bool = False, most_primes: int | None = None
) -> list[fmpq] | None:
    """Weights that cancel the columns up to the first that depends on earlier ones.

    That column gets weight 1. With `last`, it must be the last column.
    """
    needed = None

    def image(prime: int) -> list[int] | None:
        nonlocal needed
        weights = _dependency_modulo(columns(prime)[:needed], prime, last)
        needed = len(weights or ())
        return weights

    return lift(image, most_primes)


def _dependency_modulo(columns: list[list[int]], prime: int, last: bool) -> list[int] | None:
    reduced, rank = nmod_mat(columns, prime).transpose().rref()
    pivots: list[int] = []
    for at in range(len(columns)):
        if len(pivots) < rank and int(reduced[len(pivots), at]):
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


def _polynomials(weights: list[fmpq], count: int) -> Bivariate:
    """`count` polynomials with whole, coprime coefficients, from weights listed by power."""
    scale = fmpq(lcm(*(int(w.q) for w in weights)), gcd(*(int(w.p) for w in weights)))
    return [fmpq_poly(weights[at::count]) * scale for at in range(count)]


def recurrence(terms: list[fmpq], least_degree: int, most_order: int) -> Bivariate | None:
    """Short polynomials with p_0(n) a(n) + p_1(n) a(n-1) + ... = 0 for the later n."""
    order, skipped = 1, len(terms) // 8
    while order <= most_order:
        degree = (len(terms) - skipped - order - SPARE_TERMS) // (order + 1) - 1
        if degree < least_degree:
            break
        columns = partial(_term_columns, terms, skipped + order, order, degree)
        # Relations that are neither of least order nor of least degree have enormous coefficients.
        if weights := dependency(columns, most_primes=8):
            return _polynomials(weights, order + 1)
        order += 1 + order // 12
    return None


def _term_columns(
    terms: list[fmpq], first: int, order: int, degree: int, prime: int
) -> list[list[int]]:
    reduced = [int(term.p % prime) * pow(int(term.q), -1, prime) % prime for term in terms]
    layer = [reduced[first - lag : len(terms) - lag] for lag in range(order + 1)]
    columns = []
    for _ in range(degree + 1):
        columns += layer
        layer = [[n * value % prime for n, value in enumerate(column, first)] for column in layer]
    return columns


def polynomial_relation(vectors: list[Bivariate]) -> Bivariate | None:
    """Coprime polynomials that cancel the vectors, up to the first that depends on earlier ones."""
    count = 0

    def image(prime: int) -> list[int]:
        nonlocal count
        weights = _relation_modulo([[_modulo(p, prime) for p in vector] for vector in vectors])
        count, length = len(weights), max(weight.length() for weight in weights)
        return [int(weight[power]) for power in range(length) for weight in weights]

    weights = lift(image)
    return _polynomials(weights, count) if weights else None


def _relation_modulo(vectors: list[list[nmod_poly]]) -> list[nmod_poly]:
    """By Bareiss's elimination. There must be more vectors than each has entries."""
    rows, last = [list(row) for row in zip(*vectors, strict=True)], vectors[0][0] ** 0
    k = 0
    while (found := next((i for i in range(k, len(rows)) if rows[i][k] != 0), None)) is not None:
        rows[k], rows[found] = rows[found], rows[k]
        for row in (row for i, row in enumerate(rows) if i != k):
            for j in range(k + 1, len(vectors)):
                row[j] = (row[j] * rows[k][k] - row[k] * rows[k][j]) // last
        last, k = rows[k][k], k + 1
    weights = [*(-row[k] for row in rows[:k]), last]
    common = reduce(nmod_poly.gcd, weights, last * 0) * last.leading_coefficient()
    return [weight // common for weight in weights]
