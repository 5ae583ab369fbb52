"""One wide row, by jumping many columns at once.

Paths that cannot reach a floor, ceiling or special height within k columns move by a fixed matrix
of polynomials in y, so they jump by one multiplication. Only the rest take two half jumps. Heights
that differ by the family's stride share a polynomial, so a parity costs nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from math import gcd, lcm

from flint import fmpz_poly

from solver.count.transfer import Cells, Transfer
from solver.model.verdict import Row

Strip = tuple[int, int, fmpz_poly]
"""(state, lowest height, counts at that height and every stride above it)"""

_SINGLE_COLUMNS = 32
"""Below this many columns, long counts times short ones make a jump cost more than it saves."""
_SAMPLE_COLUMNS = 24


def wide_row(transfer: Transfer, width: int) -> Row:
    family, cells = transfer.family, transfer.first
    in_strip = family.floor is not None and family.ceiling is not None
    stepped = width if in_strip or not transfer.local else min(width, _SAMPLE_COLUMNS)
    for _ in range(stepped):
        cells = transfer.advance(cells)
    if stepped < width and cells:
        jumper = _Jumper(transfer, cells)
        cells = jumper.cells(jumper.jump(jumper.strips(cells), width - stepped))
    return transfer.finish(cells)


class _Jumper:
    def __init__(self, transfer: Transfer, sample: Cells) -> None:
        self._transfer, family = transfer, transfer.family
        self._zone = transfer.column_zone
        self._walls = any(not test.two_sided for test in family.height_tests)
        anchors = dict(sample.keys())
        spacing = gcd(*(height - anchors[state] for state, height in sample))
        self._stride = lcm(spacing or 1, self._zone.period)
        run = family.max_vertical_run or 0
        self._speed = {
            sign: run * max([0] + [sign * step.dy for step in family.steps if step.dx == 0])
            + max([0] + [sign * step.dy for step in family.steps if step.dx > 0])
            for sign in (1, -1)
        }
        self._free_moves = cache(self._find_free_moves)

    def strips(self, cells: Cells) -> list[Strip]:
        grouped: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for (state, height), count in cells.items():
            grouped[state, height % self._stride][height] = count
        return [
            (
                state,
                min(row),
                fmpz_poly([row.get(h, 0) for h in range(min(row), max(row) + 1, self._stride)]),
            )
            for (state, _), row in grouped.items()
        ]

    def cells(self, strips: Iterable[Strip]) -> Cells:
        return {
            (state, low + at * self._stride): int(count)
            for state, low, poly in strips
            for at, count in enumerate(poly.coeffs())
            if count
        }

    def jump(self, strips: list[Strip], columns: int) -> list[Strip]:
        if not self._walls:
            return self._merged(self._move_freely(strips, 1, columns))
        below, rest = self._cut(strips, self._zone.low - (columns - 1) * self._speed[1])
        near, above = self._cut(rest, self._zone.high + 1 + (columns - 1) * self._speed[-1])
        if columns == 1:
            near = self.strips(self._transfer.advance(self.cells(near)))
        elif near:
            parts = (
                [1] * columns if columns <= _SINGLE_COLUMNS else [columns // 2, -(-columns // 2)]
            )
            for part in parts:
                near = self.jump(near, part)
        free = (*self._move_freely(below, -1, columns), *self._move_freely(above, 1, columns))
        return self._merged((*near, *free))

    def _cut(self, strips: list[Strip], height: int) -> tuple[list[Strip], list[Strip]]:
        """The counts under this height, and the others."""
        under, over = [], []
        for strip in strips:
            state, low, poly = strip
            at = -((low - height) // self._stride)
            if at <= 0:
                over.append(strip)
            elif at >= poly.length():
                under.append(strip)
            else:
                under.append((state, low, poly.truncate(at)))
                over.append((state, low + at * self._stride, poly.right_shift(at)))
        return under, over

    def _move_freely(self, strips: list[Strip], side: int, columns: int) -> Iterator[Strip]:
        for state, low, poly in strips:
            residue = low % self._stride
            for after, landing, ways in self._free_moves(state, residue, side, columns):
                yield after, low + landing - residue, poly if ways.is_one() else poly * ways

    def _find_free_moves(self, state: int, residue: int, side: int, columns: int) -> list[Strip]:
        """Where paths from the height `residue` would go if all heights were far on this side."""
        if columns > 1:
            half = self._free_moves(state, residue, side, columns // 2)
            return self._merged(self._move_freely(half, side, columns - columns // 2))
        far = side * self._stride * (self._zone.high - self._zone.low + 2)
        reached = self._transfer.advance({(state, residue + far): 1})
        return self.strips({(after, h - far): ways for (after, h), ways in reached.items()})

    def _merged(self, strips: Iterable[Strip]) -> list[Strip]:
        total: dict[tuple[int, int], Strip] = {}
        for strip in strips:
            key = strip[0], strip[1] % self._stride
            if key in total:
                lower, upper = (
                    (strip, total[key]) if strip[1] < total[key][1] else (total[key], strip)
                )
                gap = (upper[1] - lower[1]) // self._stride
                strip = key[0], lower[1], lower[2] + (upper[2].left_shift(gap) if gap else upper[2])
            total[key] = strip
        return [strip for strip in total.values() if not strip[2].is_zero()]
