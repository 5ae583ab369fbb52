"""One wide row, by jumping many columns at once.

Paths that cannot reach a floor, ceiling or special height within k columns move by a fixed matrix
of polynomials in y, so they jump by one multiplication. Only the rest take shorter jumps. Heights
that differ by the family's stride share a polynomial, so a parity costs nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice, product, repeat
from math import gcd, lcm
from operator import itemgetter
from typing import NamedTuple

from flint import fmpz_mat, fmpz_poly

from solver.count.transfer import Cells, Transfer
from solver.model.verdict import Row

Strip = tuple[int, int, fmpz_poly]
"""(state, lowest height, counts at that height and every stride above it)"""
Shape = tuple[tuple[int, int, int], ...]
"""Strips with only the number of their counts."""

_BLOCK_COLUMNS = 32
"""Up to here, the weights are so short that a plain matrix beats a fast product."""
_BLOCK_CELLS = 400
_SAMPLE_COLUMNS = 24
_state = itemgetter(0)


class _Pair(NamedTuple):
    """The matrix [[a, gp], [gq, d]] with short p and q, which moves strips u and v by three long
    products, not four: g(pu + qv) is added to (a - gp)u and to (d - gq)v."""

    lows: list[int]
    """The lowest heights of the two results."""
    common: fmpz_poly
    cofactors: tuple[fmpz_poly, fmpz_poly]
    diagonal: tuple[fmpz_poly, fmpz_poly]


def wide_row(transfer: Transfer, width: int) -> Row:
    if not transfer.local:
        return next(islice(transfer.each_row(), width, None))
    machine, cells = transfer.machine, transfer.first
    in_strip = machine.floor is not None and machine.ceiling is not None
    stepped = width if in_strip else min(width, _SAMPLE_COLUMNS)
    for _ in range(stepped):
        cells = transfer.advance(cells)
    if stepped < width and cells:
        jumper = _Jumper(transfer, cells)
        cells = jumper.cells(jumper.jump(jumper.strips(cells), width - stepped, last=True))
    return transfer.finish(cells)


def _parts(columns: int) -> list[int]:
    """Shorter jumps, as few kinds as can be, so that their matrices are used again. Thirds cost
    less in all than halves or quarters. What is left over goes first, while counts are short."""
    blocks, over = divmod(columns, _BLOCK_COLUMNS)
    sizes = [(blocks + part) // 3 * _BLOCK_COLUMNS for part in range(3)]
    if blocks < 2:
        return [over, _BLOCK_COLUMNS]
    return [size for size in (sizes[0] + over, *sizes[1:]) if size]


def _has_walls(transfer: Transfer, states: set[int]) -> bool:
    """Whether the moves from these states, or later ones, depend on more than a residue."""
    zone, pending = transfer.column_zone, list(states)
    if len(zone.classes()) > _BLOCK_CELLS:
        return True
    for state in pending:
        by_residue: dict[int, Cells] = {}
        for height in zone.classes():
            reached = transfer.advance({(state, height): 1})
            moves = {(after, h - height): ways for (after, h), ways in reached.items()}
            if by_residue.setdefault(height % zone.period, moves) != moves:
                return True
            pending += {after for after, _ in moves}.difference(pending)
    return False


class _Jumper:
    def __init__(self, transfer: Transfer, sample: Cells) -> None:
        self._transfer, self._zone, self._speed = transfer, transfer.column_zone, transfer.speed
        anchors = dict(sample.keys())
        self._walls = _has_walls(transfer, set(anchors))
        spacing = gcd(*(height - anchors[state] for state, height in sample))
        self._stride = lcm(spacing or 1, self._zone.period)
        self._free_moves, self._block = cache(self._find_free_moves), cache(self._find_block)
        self._pair = cache(self._find_pair)
        self._seen: Counter[tuple[Shape, int]] = Counter()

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

    def jump(self, strips: list[Strip], columns: int, last: bool) -> list[Strip]:
        """After the last jump, paths in the middle of a wide step are not needed."""
        if not self._walls:
            return self._merged(self._move_freely(strips, 1, columns, last))
        below, rest = self._cut(strips, self._zone.low - (columns - 1) * self._speed[1])
        near, above = self._cut(rest, self._zone.high + 1 + (columns - 1) * self._speed[-1])
        if columns == 1:
            near = self.strips(self._transfer.advance(self.cells(near)))
        elif near and columns <= _BLOCK_COLUMNS:
            near = self._by_block(near, columns)
        elif near:
            *earlier, final = _parts(columns)
            for part in earlier:
                near = self.jump(near, part, False)
            near = self.jump(near, final, last)
        free = (
            *self._move_freely(below, -1, columns, last),
            *self._move_freely(above, 1, columns, last),
        )
        return self._merged((*near, *free))

    def _one_by_one(self, strips: list[Strip], columns: int) -> list[Strip]:
        for _ in range(columns):
            strips = self.jump(strips, 1, False)
        return strips

    def _by_block(self, strips: list[Strip], columns: int) -> list[Strip]:
        """The counts near a wall soon have the same shape every time, so their matrix is kept."""
        shape = tuple((state, low, poly.length()) for state, low, poly in strips)
        self._seen[shape, columns] += 1
        rare = self._seen[shape, columns] < 3 or sum(size for *_, size in shape) > _BLOCK_CELLS
        # The weights of a total may be negative, and would not keep to their own bytes.
        if rare or self._transfer.family.total:
            return self._one_by_one(strips, columns)
        matrix, result = self._block(shape, columns)
        counts = [count for *_, poly in strips for count in poly.coeffs()]
        moved = iter((matrix * fmpz_mat(len(counts), 1, counts)).entries())
        return [(state, low, fmpz_poly(list(islice(moved, size)))) for state, low, size in result]

    def _find_block(self, shape: Shape, columns: int) -> tuple[fmpz_mat, Shape]:
        """One run gives every column of the matrix, with each cell's weight in its own bytes."""

        def run(weights: Iterator[int]) -> list[Strip]:
            start = [(s, low, fmpz_poly(list(islice(weights, size)))) for s, low, size in shape]
            return self._one_by_one(start, columns)

        cells = sum(size for *_, size in shape)
        room = 1 + max((poly.height_bits() for *_, poly in run(repeat(1))), default=0) // 8
        result = run(1 << (8 * room * cell) for cell in range(cells))
        rows = [int(c).to_bytes(room * cells) for *_, poly in result for c in poly.coeffs()]
        entries = [
            int.from_bytes(row[at - room : at]) for row in rows for at in range(len(row), 0, -room)
        ]
        return fmpz_mat(len(rows), cells, entries), tuple(
            (s, low, p.length()) for s, low, p in result
        )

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

    def _move_freely(
        self, strips: list[Strip], side: int, columns: int, last: bool = False
    ) -> Iterator[Strip]:
        if len(strips) == 2 and columns >= _BLOCK_COLUMNS and not last:
            (one, low, first), (other, further, second) = sorted(strips, key=_state)
            residue = low % self._stride
            shift = low - residue
            if pair := self._pair((one, residue), (other, further - shift), side, columns):
                shared = pair.common * (pair.cofactors[0] * first + pair.cofactors[1] * second)
                yield one, pair.lows[0] + shift, shared + pair.diagonal[0] * first
                yield other, pair.lows[1] + shift, shared + pair.diagonal[1] * second
                return
        for state, low, poly in strips:
            residue = low % self._stride
            for after, landing, ways in self._free_moves(state, residue, side, columns):
                if not last or self._transfer.has_landed(after):
                    yield after, low + landing - residue, poly if ways.is_one() else poly * ways

    def _find_pair(
        self, one: tuple[int, int], other: tuple[int, int], side: int, columns: int
    ) -> _Pair | None:
        """For strips with these states and lowest heights, if they lead only to each other."""
        starts, unit = (one, other), fmpz_poly([1])
        rows = [sorted(self._move_freely([(*s, unit)], side, columns), key=_state) for s in starts]
        if any([state for state, *_ in row] != [one[0], other[0]] for row in rows):
            return None
        lows = [min(row[at][1] for row in rows) for at in (0, 1)]
        matrix = [[fmpz_poly(), fmpz_poly()], [fmpz_poly(), fmpz_poly()]]
        for i, j in product((0, 1), repeat=2):
            gap, rest = divmod(rows[i][j][1] - lows[j], self._stride)
            if rest:
                return None
            matrix[i][j] = rows[i][j][2].left_shift(gap)
        # By Cayley and Hamilton, the corners of a power of M are those of M times one polynomial.
        steps = self._move_freely([(*one, unit)], side, 1)
        common = rows[0][1][2] // next((ways for s, _, ways in steps if s == other[0]), unit)
        if common.is_zero():
            return None
        cofactors = matrix[0][1] // common, matrix[1][0] // common
        if [common * cofactor for cofactor in cofactors] != [matrix[0][1], matrix[1][0]]:
            return None
        return _Pair(
            lows, common, cofactors, (matrix[0][0] - matrix[0][1], matrix[1][1] - matrix[1][0])
        )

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
