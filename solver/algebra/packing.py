"""Multiplies polynomials in x and letters by one product in x alone (Kronecker's substitution).

Each letter is replaced by a power of x so high that no two terms of the product can meet.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import product
from math import prod

from flint import fmpq_poly

from solver.algebra.surd import LETTERS, Unit, letter_unit

_FEWEST_PAIRS = 30
"""With fewer pairs of units, it is quicker to multiply each pair."""

_ByPowers = dict[tuple[int, ...], fmpq_poly]


def packed_product(
    first: Mapping[Unit, fmpq_poly], second: Mapping[Unit, fmpq_poly], length: int
) -> dict[Unit, fmpq_poly] | None:
    """Below x^length. None unless there are many units, all whole powers of letters and dense."""
    pairs = len(first) * len(second)
    if pairs < _FEWEST_PAIRS or not all(map(_powers, (*first, *second))):
        return None
    a, b = ({_powers(u): p.truncate(length) for u, p in parts.items()} for parts in (first, second))
    ranges = [
        range(min(mine) + min(theirs), max(mine) + max(theirs) + 1)
        for mine, theirs in zip(zip(*a, strict=True), zip(*b, strict=True), strict=True)
    ]
    places = prod(map(len, ranges))
    if places > pairs:
        return None
    room = 2 * length
    pieces = _pieces(_packed(a, ranges, room) * _packed(b, ranges, room), places, room)
    placed = zip(product(*ranges), (piece.truncate(length) for piece in pieces), strict=True)
    return {_unit(powers): piece for powers, piece in placed if not piece.is_zero()}


_unit = cache(letter_unit)


@cache
def _powers(unit: Unit) -> tuple[int, ...]:
    """Empty if the unit has a root in it."""
    exponents = dict(unit)
    if any(base not in LETTERS or power.denominator != 1 for base, power in unit):
        return ()
    return tuple(int(exponents.get(base, 0)) for base in LETTERS)


def _packed(parts: _ByPowers, ranges: list[range], room: int) -> fmpq_poly:
    """Places are numbered as `product` lists them, from the least power of each letter here."""
    least = [min(powers) for powers in zip(*parts, strict=True)]
    placed = {}
    for powers, poly in parts.items():
        place = 0
        for power, low, span in zip(powers, least, ranges, strict=True):
            place = place * len(span) + power - low
        placed[place] = poly
    # Neighbours are merged in rounds, so that no long polynomial is copied often.
    while placed.keys() != {0}:
        merged: dict[int, fmpq_poly] = {}
        for place, poly in placed.items():
            moved = poly.left_shift(room * (place % 2))
            merged[place // 2] = merged[place // 2] + moved if place // 2 in merged else moved
        placed, room = merged, 2 * room
    return placed[0]


def _pieces(whole: fmpq_poly, count: int, room: int) -> Iterator[fmpq_poly]:
    if count == 1 or whole.is_zero():
        yield from [whole] * count
    else:
        yield from _pieces(whole.truncate(count // 2 * room), count // 2, room)
        yield from _pieces(whole.right_shift(count // 2 * room), count - count // 2, room)
