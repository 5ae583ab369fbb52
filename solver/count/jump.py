"""One wide row, by jumping many columns at once.

Paths that cannot reach a floor, ceiling or special height within k columns move by a fixed matrix
of polynomials in y, so they jump by one multiplication. Only the rest take two half jumps. Heights
that differ by the family's stride share a polynomial, so a parity costs nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice, repeat
from math import gcd, lcm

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
            near = self.jump(self.jump(near, columns // 2, False), -(-columns // 2), last)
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
        for state, low, poly in strips:
            residue = low % self._stride
            for after, landing, ways in self._free_moves(state, residue, side, columns):
                if not last or self._transfer.has_landed(after):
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
