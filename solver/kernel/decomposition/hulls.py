"""Affine hulls of points with rational coordinates, in whole numbers.

A point p is the vector (1, p) or any multiple of it, so a hull is a linear space. Sums and products
of the points of two hulls are bilinear in their vectors, so it is enough to combine two bases.
"""

from collections.abc import Callable, Iterable
from math import gcd

Vector = tuple[int, ...]


class Hull:
    def __init__(self, vectors: Iterable[Vector] = ()) -> None:
        self._rows: dict[int, Vector] = {}
        """A basis, by the place of each vector's first entry that is not 0."""
        for vector in vectors:
            self.add(vector)

    @property
    def basis(self) -> list[Vector]:
        """Empty if the hull has no point."""
        return list(self._rows.values()) if 0 in self._rows else []

    def add(self, vector: Vector) -> bool:
        """Whether the hull has grown."""
        for at in range(len(vector)):
            if vector[at] and at not in self._rows:
                divisor = gcd(*vector)
                self._rows[at] = tuple(entry // divisor for entry in vector)
                return True
            if vector[at]:
                vector = _combined(self._rows[at][at], vector, vector[at], self._rows[at])
        return False

    def mapped(self, linear: Callable[[Vector], Vector]) -> "Hull":
        return Hull(map(linear, self.basis))

    def where_zero(self, form: Callable[[Vector], int]) -> "Hull":
        pivot = next((row for row in self.basis if form(row)), None)
        if pivot is None:
            return self
        return Hull(_combined(form(pivot), row, form(row), pivot) for row in self.basis)

    def beside(self, other: "Hull") -> "Hull":
        """The points (p, q)."""
        return Hull(
            (*(x * q[0] for x in p), *(y * p[0] for y in q[1:]))
            for p in self.basis
            for q in other.basis
        )

    def plus(self, other: "Hull") -> "Hull":
        """The points p + q."""
        return Hull(
            (p[0] * q[0], *(x * q[0] + y * p[0] for x, y in zip(p[1:], q[1:], strict=True)))
            for p in self.basis
            for q in other.basis
        )


def _combined(a: int, first: Vector, b: int, second: Vector) -> Vector:
    """a * first - b * second"""
    return tuple(a * x - b * y for x, y in zip(first, second, strict=True))
