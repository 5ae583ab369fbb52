"""Linear relations between vectors of rational functions in n and t.

Their values at one point show which vectors depend on earlier ones, and which coordinates decide
that. Only those small systems are then solved exactly.
"""

from collections.abc import Hashable, Iterator, Mapping
from functools import reduce

from flint import fmpq, fmpq_mat, fmpq_poly

from solver.algebra.ratio import Poly, Ratio, common_multiple, degree
from solver.kernel.sums.generated import univariate
from solver.kernel.sums.places import MARK, RING, N
from solver.kernel.sums.products import ratio
from solver.prove.algebraic.guess import polynomial_relation

Vector = Mapping[Hashable, Ratio]
_POINT = [fmpq(value, 1009) for value in (0, 1_000_003, 2_750_159, 0, 0)]


def relations(vectors: list[Vector]) -> Iterator[list[Poly]]:
    """A basis of the relations. Each ends at the first vector that it can."""
    keys = list(dict.fromkeys(key for vector in vectors for key in vector))
    rows = [[vector.get(key, ratio(0)) for vector in vectors] for key in keys]
    rows.sort(key=lambda row: sum(len(entry.top) for entry in row))
    values = [entry.top(*_POINT) / entry.bottom(*_POINT) for row in rows for entry in row]
    matrix = fmpq_mat(len(rows), len(vectors), values)
    independent, deciding = _pivots(matrix), _pivots(matrix.transpose())
    for last in (at for at in range(len(vectors)) if at not in independent):
        used = [*(at for at in independent if at < last), last]
        columns = [[rows[row][at] for row in deciding] for at in used]
        found = dict(zip(used, _relation(columns), strict=True))
        yield [found.get(at, RING.constant(0)) for at in range(last + 1)]


def _pivots(matrix: fmpq_mat) -> list[int]:
    reduced, rank = matrix.rref()
    return [next(j for j in range(matrix.ncols()) if reduced[i, j] != 0) for i in range(rank)]


def _relation(columns: list[list[Ratio]]) -> list[Poly]:
    """The last column depends on the others, which are independent."""
    if len(columns) == 1:
        return [RING.constant(1)]
    scales = [common_multiple(entry.bottom for entry in column) for column in columns]
    pairs = zip(columns, scales, strict=True)
    cleared = [[entry.top * (scale / entry.bottom) for entry in column] for column, scale in pairs]
    found = None
    if all(degree(entry, MARK) <= 0 for column in cleared for entry in column):
        found = polynomial_relation([list(map(univariate, column)) for column in cleared])
    weights = list(map(_in_ring, found)) if found else _by_elimination(cleared)
    return primitive([weight * scale for weight, scale in zip(weights, scales, strict=True)])


def _in_ring(poly: fmpq_poly) -> Poly:
    powers = [tuple(i * (at == N) for at in range(len(_POINT))) for i in range(poly.length())]
    return RING.from_dict(dict(zip(powers, poly.coeffs(), strict=True)))


def _by_elimination(columns: list[list[Poly]]) -> list[Poly]:
    """Each row is kept free of common factors, which in practice keeps it small."""
    rows, size = [primitive(list(row)) for row in zip(*columns, strict=True)], len(columns) - 1
    for at in range(size):
        usable = (i for i in range(at, len(rows)) if not rows[i][at].is_zero())
        rows.insert(at, pivot := rows.pop(min(usable, key=lambda i: len(rows[i][at]))))
        for i, row in enumerate(rows):
            if i != at and not row[at].is_zero():
                up, down = primitive([pivot[at], row[at]])
                rows[i] = primitive([a * up - b * down for a, b in zip(row, pivot, strict=True)])
    scale = common_multiple(rows[at][at] for at in range(size))
    return [*(-rows[at][size] * (scale / rows[at][at]) for at in range(size)), scale]


def primitive(polys: list[Poly]) -> list[Poly]:
    """Divided by all that they have in common, numbers too."""
    common = reduce(Poly.gcd, polys, RING.constant(0))
    if common.is_zero():
        return polys
    polys = [poly / common for poly in polys]
    numbers = fmpq_poly([value for poly in polys for value in poly.coeffs()])
    return [poly * fmpq(numbers.denom(), numbers.numer().content()) for poly in polys]
