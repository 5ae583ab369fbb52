"""Runs a recurrence w_0(n) a(n) + w_1(n) a(n - s) + ... + w_r(n) a(n - r s) = 0.

One step takes r products of a long term by a short weight, so the n-th term costs about r n^2.
A step is also an r by r matrix over w_0(n). Multiplying those in a balanced tree (binary splitting)
costs about r^3 n (log n)^2, which is far less when r is small. Most of the product's denominator
cancels, since the series is algebraic, and it is taken out on the way up.
"""

from collections import deque
from collections.abc import Iterator
from functools import reduce
from itertools import count, islice
from typing import NamedTuple

from flint import fmpq, fmpz, fmpz_mat, fmpz_poly

_HEADROOM = 32
"""Where a term is no whole number, the scale takes the missing factor this many times."""
_CANCEL_FROM = 16
"""Steps in a product, from which a common factor is worth finding."""
_STEPS_PER_CUBE = 2_000
"""Binary splitting wins from about this many steps times the cube of the order."""


class Proved(NamedTuple):
    """A recurrence that determines every term after the first ones. It is plain data."""

    weights: list[list[int]]
    """The coefficients of w_0, ..., w_r."""
    stride: int
    first: list[int]
    """At least r * stride terms, times `scale`."""
    scale: int


class _Residue:
    """The terms at one residue of the stride, as whole numbers over a common scale."""

    def __init__(self, recurrence: Proved, residue: int) -> None:
        self._lead, *self._weights = map(fmpz_poly, recurrence.weights)
        self._stride, known = recurrence.stride, recurrence.first[residue :: recurrence.stride]
        self.next = residue + len(known) * recurrence.stride
        self.order, self.scale = len(self._weights), fmpz(recurrence.scale)
        self.recent = deque(map(fmpz, known[::-1][: self.order]), maxlen=self.order)
        """The latest first."""

    def _row(self, n: int) -> tuple[list[fmpz], fmpz]:
        """The weights share a factor at each n; without it the long products take fewer limbs."""
        return _cancelled([weight(n) for weight in self._weights], -self._lead(n))

    def step(self) -> fmpz:
        n, self.next = self.next, self.next + self._stride
        if not any(self.recent):
            return fmpz()
        weights, divisor = self._row(n)
        total = sum(map(fmpz.__mul__, weights, self.recent), fmpz())
        value, rest = divmod(total, divisor)
        if rest:
            factor = abs(divisor // divisor.gcd(rest)) ** _HEADROOM
            self.recent = deque((term * factor for term in self.recent), maxlen=self.order)
            self.scale, value = self.scale * factor, total * factor // divisor
        self.recent.appendleft(value)
        return value

    def jump(self, steps: int) -> None:
        matrix, divisor = self._product(self.next, steps)
        moved = (matrix * fmpz_mat(self.order, 1, list(self.recent))).entries()
        moved, divisor = _cancelled(moved, divisor)
        self.recent = deque(moved, maxlen=self.order)
        self.scale *= divisor
        self.next += steps * self._stride

    def _product(self, n: int, steps: int) -> tuple[fmpz_mat, fmpz]:
        """The matrix of these steps from a(n) on, and its denominator."""
        if steps == 1:
            weights, divisor = self._row(n)
            matrix = fmpz_mat(self.order, self.order)
            for at, weight in enumerate(weights):
                matrix[0, at] = weight
                if at:
                    matrix[at, at - 1] = divisor
            return matrix, divisor
        early, early_divisor = self._product(n, steps // 2)
        late, late_divisor = self._product(n + steps // 2 * self._stride, steps - steps // 2)
        matrix, divisor = late * early, late_divisor * early_divisor
        if steps < _CANCEL_FROM:
            return matrix, divisor
        entries, divisor = _cancelled(matrix.entries(), divisor)
        return fmpz_mat(self.order, self.order, entries), divisor


def _cancelled(tops: list[fmpz], bottom: fmpz) -> tuple[list[fmpz], fmpz]:
    common = reduce(fmpz.gcd, tops, bottom)
    return [top // common for top in tops], bottom // common


def each_term(recurrence: Proved) -> Iterator[fmpq]:
    """a(0), a(1), ..."""
    yield from (fmpq(term, recurrence.scale) for term in recurrence.first)
    residues = [_Residue(recurrence, residue) for residue in range(recurrence.stride)]
    for n in count(len(recurrence.first)):
        residue = residues[n % recurrence.stride]
        yield fmpq(residue.step(), residue.scale)


def far_term(recurrence: Proved, n: int) -> fmpq:
    if n < len(recurrence.first):
        return next(islice(each_term(recurrence), n, None))
    residue = _Residue(recurrence, n % recurrence.stride)
    if not any(residue.recent):
        return fmpq()
    steps = (n - residue.next) // recurrence.stride
    # The top of the tree is cheaper on the vector: a few blocks, each about as long as a term.
    blocks = 4 * residue.order
    if steps >= max(_STEPS_PER_CUBE * residue.order**3, blocks):
        for block in range(blocks):
            residue.jump((steps + block) // blocks)
    while residue.next < n:
        residue.step()
    return fmpq(residue.step(), residue.scale)
