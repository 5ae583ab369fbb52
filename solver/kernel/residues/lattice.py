"""Sums of polynomials times powers over the whole points of a polyhedron, for all large n.

One variable is summed between its greatest lower bound and its least upper bound. Each choice
of these gives a polyhedron in one variable fewer. If a bound has a fraction in it, the variables in
it are first split by residue. What is left in the end is a range of n. A finite one only makes n
larger, so a polyhedron with no endless range has no point for large n.
"""

from collections.abc import Iterable, Iterator
from itertools import count, product
from math import gcd
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

from solver.algebra.ratio import Poly, Ratio, common_multiple, degree, variables
from solver.kernel.sums.places import Large
from solver.model.errors import OutOfReachError

MOST_INDICES, MOST_LETTERS = 6, 8
RING = fmpq_mpoly_ctx.get(
    ("x", "t", *(f"z{i}" for i in range(MOST_LETTERS)), *(f"i{i}" for i in range(MOST_INDICES))),
    "lex",
)
X, T = 0, 1
LETTERS = range(2, 2 + MOST_LETTERS)
"""The constant term is taken in these."""
INDICES = range(LETTERS.stop, LETTERS.stop + MOST_INDICES)[::-1]
"""The first is n. In this order, division by a linear form removes its innermost index."""
ONE = RING.constant(1)
_MOST_CASES = 20_000
_LARGEST_NUMBER = 16
"""These numbers become exponents of polynomials in many variables."""

Affine = tuple[int, ...]
"""The coefficient of each index, and then a constant. As a condition, it is not negative."""


def ratio(top: Poly | fmpq | int) -> Ratio:
    return Ratio(ONE * top, ONE)


def total(values: list[Ratio]) -> Ratio:
    """Brought to lowest terms only once."""
    bottom = common_multiple([ONE, *(value.bottom for value in values)])
    return Ratio(sum((value.top * (bottom / value.bottom) for value in values), ONE * 0), bottom)


def affine(poly: Poly) -> Affine:
    values = [poly.derivative(index) for index in INDICES]
    values.append(poly.subs(dict.fromkeys(INDICES, 0)))
    numbers = [sum(value.coeffs(), fmpq()) for value in values]
    if not all(value.is_constant() for value in values) or any(one.q != 1 for one in numbers):
        raise OutOfReachError("an argument or exponent in a multiple sum is not whole and linear")
    if max(map(abs, numbers)) > _LARGEST_NUMBER:
        raise OutOfReachError(f"a multiple sum has a shift or a slope above {_LARGEST_NUMBER}")
    return tuple(int(one.p) for one in numbers)


def as_poly(form: Affine) -> Poly:
    return sum((RING.gen(i) * c for i, c in zip(INDICES, form, strict=False)), ONE * form[-1])


class _Step(NamedTuple):
    """The variable is replaced by `low`, or summed from `low` to `high` or for ever."""

    summed: bool
    at: int
    low: Affine
    high: Affine | None = None


def _moved(form: Affine, at: int, value: Affine) -> Affine:
    pairs = enumerate(zip(form, value, strict=True))
    return tuple(own * (i != at) + form[at] * new for i, (own, new) in pairs)


def _gap(first: Affine, second: Affine, least: int = 0) -> Affine:
    """first - second >= least."""
    *slopes, constant = (a - b for a, b in zip(first, second, strict=True))
    return (*slopes, constant - least)


def _tidied(conditions: Iterable[Affine]) -> list[Affine] | None:
    """Each in lowest terms, and the strongest of those that are parallel. None if one fails."""
    strongest: dict[tuple[int, ...], int] = {}
    for *slopes, constant in conditions:
        if common := gcd(*slopes):
            key, bound = tuple(slope // common for slope in slopes), constant // common
            strongest[key] = min(bound, strongest.get(key, bound))
        elif constant < 0:
            return None
    return [(*slopes, constant) for slopes, constant in strongest.items()]


class Polyhedron:
    def __init__(self, conditions: Iterable[Affine], large: Large) -> None:
        """Its variables are n >= 0 and those that the conditions have."""
        size = affine(RING.gen(INDICES[0]))
        self._large, self._cases, listed = large, count(), [size, *conditions]
        used = [at for at in range(MOST_INDICES) if any(form[at] for form in listed)]
        self._chambers = list(self._split(listed, used, size))

    def __bool__(self) -> bool:
        return bool(self._chambers)

    def _split(self, listed: list[Affine], used: list[int], n: Affine) -> Iterator[list[_Step]]:
        if next(self._cases) > _MOST_CASES:
            raise OutOfReachError("the ranges of a multiple sum have too many cases")
        if (conditions := _tidied(listed)) is None:
            return
        at = min(used[:0:-1] or used, key=lambda i: sum(form[i] ** 4 for form in conditions))
        for form in conditions:
            if abs(stride := form[at]) > 1:
                other = next(i for i in used[::-1] if form[i] % stride)
                for residue in range(abs(stride)):
                    value = (*(abs(stride) * (i == other) for i in range(MOST_INDICES)), residue)
                    moved = [_moved(one, other, value) for one in conditions]
                    for rest in self._split(moved, used, _moved(n, other, value)):
                        yield [_Step(False, other, value), *rest]
                return
        zero = (0,) * len(n)
        lows = [_gap(zero, _moved(form, at, zero)) for form in conditions if form[at] > 0]
        highs = [_moved(form, at, zero) for form in conditions if form[at] < 0]
        if at == 0:
            if not highs:
                yield [_Step(True, 0, lows[0])]
            elif lows[0][-1] <= highs[0][-1]:
                self._large.beyond(_moved(n, 0, highs[0])[-1])
            return
        if not lows or not highs:
            raise ValueError("a sum has no limit")
        others = [form for form in conditions if not form[at]]
        for (i, low), (j, high) in product(enumerate(lows), enumerate(highs)):
            # A tie goes to the first.
            case = [_gap(high, low), *(_gap(low, one, k < i) for k, one in enumerate(lows))]
            case += [_gap(one, high, k < j) for k, one in enumerate(highs)]
            for rest in self._split(others + case, [one for one in used if one != at], n):
                yield [_Step(True, at, low, high), *rest]

    def sums(self, weight: Ratio, bases: list[Ratio]) -> Iterator[Ratio]:
        """They add up to the sum of weight * bases[0]^n * bases[1]^i1 * ..., for large n."""
        for steps in self._chambers:
            terms = [(weight, bases)]
            for step in steps:
                terms = [found for term in terms for found in _taken(step, *term)]
            yield from (weight for weight, _ in terms)


def _taken(step: _Step, weight: Ratio, bases: list[Ratio]) -> Iterator[tuple[Ratio, list[Ratio]]]:
    base = bases[step.at]

    def put(term: Ratio, value: Affine) -> tuple[Ratio, list[Ratio]]:
        images = list(RING.gens())
        images[INDICES[step.at]] = as_poly(value)
        others = (ratio(1) if at == step.at else own for at, own in enumerate(bases))
        moved = [
            own * base**power if power else own for own, power in zip(others, value, strict=False)
        ]
        return Ratio(term.top.compose(*images), term.bottom) * base ** value[-1], moved

    if not step.summed:
        yield put(weight, step.low)
    elif weight:
        partial = _partial_sum(weight, base, INDICES[step.at])
        yield put(-partial, step.low)
        if step.high is not None:
            yield put(partial, (*step.high[:-1], step.high[-1] + 1))


def _partial_sum(weight: Ratio, base: Ratio, index: int) -> Ratio:
    """The q with q(v + 1) base - q(v) = weight(v), from the differences of the weight."""
    if set(variables(weight.bottom)) & set(INDICES):
        raise OutOfReachError("a multiple sum has a divisor that its binomials do not absorb")
    images = [gen + (at == index) for at, gen in enumerate(RING.gens())]
    total, difference, factor, less = ratio(0), weight.top, ratio(1), base - ratio(1)
    for order in range(degree(weight.top, index) + 1):
        if less:
            factor *= (-base if order else ratio(1)) / less
            total += factor * ratio(difference)
        else:
            factor *= ratio((RING.gen(index) - order) / (order + 1))
            total += factor * ratio(difference.subs({index: 0}))
        difference = difference.compose(*images) - difference
    return total / ratio(weight.bottom)
