"""Takes every a-th term of an algebraic series: f(x) = the sum over r < a of x^r f_r(x^a).

If the field's generator is a series in x^a, this only sorts the terms of an element's top, once its
bottom has been made a polynomial in x^a. For a periodic machine the generator is one already. If
not, the field is first joined with its turns, the images under x -> (a root of unity) * x. The
product of the generator's turns is such a series, and generates the larger field.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import gcd

from flint import fmpq, fmpz

from solver.algebra.field import Element, Field
from solver.algebra.ratio import RING, Poly, W, X, Z, coefficients, order, renamed
from solver.prove.algebraic.traces import (
    Embedding,
    Member,
    by_power_of_y,
    field_of,
    in_y,
    members_of_field,
    monic_from,
    power_sums,
    require_few,
    traces_of_powers,
)

_X = RING.gen(X)


class Sections:
    """From a field of series in x to `field`, whose x stands for x^stride."""

    def __init__(self, source: Field, stride: int) -> None:
        self._source, self._stride = source, stride
        root = source.element(RING.gen(W))
        while (spacing := _spacing(stride, root.field.modulus)) != stride:
            turned = _with_turns(root.field, spacing, _least_prime(stride // spacing))
            root = Embedding(root.field, turned)(root)
        self._move = Embedding(source, root)
        self.field = field_of(_deflated(root.field.modulus, stride))

    def __call__(self, element: Element) -> Iterator[tuple[int, Element]]:
        """Each r with f_r, unless that is zero."""
        stride, moved = self._stride, self._move(element)
        if stride == 1:
            yield 0, Element(self.field, moved.top, moved.bottom)
            return
        power = order(moved.bottom)
        top, bottom = moved.top * _X ** (-power % stride), moved.bottom * _X ** (-power % stride)
        while (spacing := _spacing(stride, bottom)) != stride:
            others = _other_turns(bottom, spacing, _least_prime(stride // spacing))
            top, bottom = top * others, bottom * others
        for residue, part in _by_residue(top, stride).items():
            yield residue, self.field.element(_deflated(part, stride), _deflated(bottom, stride))

    def norm(self, monic: Element) -> Element:
        """The product of the different turns of a monic polynomial in y, by its power sums."""
        turns = self._stride // _spacing(
            self._stride, self._source.modulus, monic.top, monic.bottom
        )
        if turns == 1:
            return dict(self(monic))[0]
        parts = by_power_of_y(monic)[::-1]
        sums = power_sums(parts, turns * (len(parts) - 1))
        summed = [dict(self(one)).get(0, self.field.zero).scaled(fmpq(turns)) for one in sums]
        return in_y(monic_from(summed, self.field.one))


sections_of = lru_cache(maxsize=16)(Sections)


def _spacing(stride: int, *polynomials: Poly) -> int:
    """The largest d that divides the stride, and for which these are polynomials in x^d."""
    for poly in polynomials:
        steps, lowest = poly.deflation_index()
        spread = poly.degrees()[X] > lowest[X]
        stride = gcd(stride, int(lowest[X]), int(steps[X]) if spread else 0)
    return stride


def _by_residue(poly: Poly, stride: int) -> dict[int, Poly]:
    """Polynomials in x^stride, whose sum is this one when each is multiplied by x^residue."""
    if poly.is_zero():
        return {}
    residue = order(poly) % stride
    if _spacing(stride, single := poly / _X**residue) == stride:
        return {residue: single}
    parts: dict[int, Poly] = {}
    for power, part in coefficients(poly, X).items():
        residue = power % stride
        parts[residue] = parts.get(residue, 0) + part * _X ** (power - residue)
    return parts


def _least_prime(number: int) -> int:
    return int(fmpz(number).factor()[0][0])


def _deflated(poly: Poly, spacing: int) -> Poly:
    return poly.deflate([1] * X + [spacing])


def _other_turns(poly: Poly, spacing: int, prime: int) -> Poly:
    """For p(x^spacing), the product of p(r x^spacing) over the other prime-th roots of unity r."""
    z, plain = RING.gen(Z), _deflated(poly, spacing)
    others = ((z**prime - _X**prime) / (z - _X)).resultant(renamed(plain, X, Z), Z)
    return others.inflate([1] * X + [spacing])


def _with_turns(field: Field, spacing: int, prime: int) -> Element:
    """The generator, in the field of the product of its turns. Their traces multiply."""
    count = field.degree**prime
    require_few(count)
    traces = traces_of_powers(field, count)
    others = [_other_turns(trace, spacing, prime) for trace in traces]
    own = Member([traces[n + 1] * others[n] for n in range(count)], RING.constant(1))
    return members_of_field([traces[n] * others[n] for n in range(1, count + 1)], [own])[0]
