"""The roots of a kernel that stay finite, as slots of a tower.

They are the roots of a monic factor whose coefficients are power series. A single root has no
series here, since the roots have no order; a symmetric polynomial in them reduces to those
coefficients.
"""

from itertools import permutations
from math import prod
from typing import NamedTuple

from solver.algebra.hensel import Bivariate, FiniteRoots
from solver.algebra.ratio import (
    RING,
    Poly,
    Ratio,
    X,
    Y,
    Z,
    to_bivariate,
    variables,
)
from solver.algebra.series import Series
from solver.algebra.surd import ONE
from solver.algebra.tower import Tower
from solver.model.errors import InputError


class RootSet(NamedTuple):
    """The roots of `kernel` that stay finite, as the roots of a monic factor."""

    kernel: Bivariate
    coefficient_slots: list[int]
    root_slots: list[int]


class SmallRoots:
    def __init__(self, tower: Tower) -> None:
        self.tower = tower
        self.root_sets: dict[str, RootSet] = {}
        self.symmetric_values: dict[int, Ratio] = {}
        """By slot, in terms of x and the coefficients of root sets."""

    def of(self, kernel: Ratio, named: int) -> RootSet:
        if str(kernel) in self.root_sets:
            roots = self.root_sets[str(kernel)]
        else:
            if not {Y} <= set(variables(kernel.top)) <= {X, Y}:
                raise InputError("small_roots needs a polynomial in x and y")
            roots = self.root_sets[str(kernel)] = self._split(to_bivariate(kernel.top, Y))
        if len(roots.root_slots) != named:
            raise InputError(f"{len(roots.root_slots)} roots stay finite, and {named} are named")
        return roots

    def _split(self, kernel: Bivariate) -> RootSet:
        """Each root gets Cauchy's relation, so a symmetric polynomial reduces to coefficients."""
        finite = FiniteRoots(kernel)

        def coefficient(power: int) -> int:
            return self.tower.add(lambda n: Series({ONE: finite.small(n)[power]}, 0, n))

        def unordered(_: int) -> Series:
            raise InputError("ambiguous: the formula depends on which small root is which")

        roots = RootSet(kernel, [coefficient(power) for power in range(finite.count)], [])
        z = RING.gen(Z)
        factor = z**finite.count
        for power, slot in enumerate(roots.coefficient_slots):
            factor += RING.gen(slot) * z**power
        for _ in range(finite.count):
            roots.root_slots.append(self.tower.add_integral(unordered, factor))
            factor //= z - RING.gen(roots.root_slots[-1])
        return roots

    def without_roots(self, value: Ratio) -> Ratio:
        """A value that is symmetric in the small roots gets a slot of its own.

        Sums over roots are large, and products of them would be larger still.
        """
        roots = {slot for root_set in self.root_sets.values() for slot in root_set.root_slots}
        if (
            not roots
            or not roots & set(variables(value.bottom))
            or not value.variables() <= {X, *roots}
        ):
            return value
        tower = self.tower
        reduced = Ratio(tower.reduce(value.top), tower.reduce(value.bottom))
        if roots & reduced.variables():
            return value
        slot = tower.add(lambda length: tower.ratio_series(reduced, length))
        self.symmetric_values[slot] = reduced
        return Ratio.variable(slot)

    def norm(self, poly: Poly) -> Poly:
        """The product of the polynomial's images under every renaming of small roots."""
        for _, _, slots in self.root_sets.values():
            if set(slots) & set(variables(poly)):
                images = {}
                for order in permutations(slots):
                    renamed = dict(zip(slots, order, strict=True))
                    image = poly.compose(*(RING.gen(renamed.get(v, v)) for v in range(X + 1)))
                    images[str(image)] = image
                poly = self.tower.reduce(prod(images.values(), start=RING.constant(1)))
        return poly
