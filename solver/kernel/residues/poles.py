"""Constant terms of rational functions, as sums of residues that are rational again.

The variables are ordered, each far smaller than the next, with x the smallest. That fixes one
expansion of every rational function. The constant term in z is the sum of the residues of R/z at
the poles that are smaller than z. A factor has as many of those as z has powers in its largest
monomial. If each factor has only small roots or only large ones, the sum is rational.
"""

from collections.abc import Sequence
from typing import NamedTuple

from solver.algebra.ratio import Poly, Ratio, degree
from solver.kernel.residues.lattice import LETTERS, RING, X, total
from solver.model.errors import OutOfReachError


def _by_power(poly: Poly, variable: int, count: int) -> tuple[int, list[Poly]]:
    """The lowest power, and this many coefficients from there on."""
    generator, lowest = poly.context().gen(variable), degree(poly.term_content(), variable)
    poly, parts = poly / generator**lowest, []
    for _ in range(count):
        poly, part = divmod(poly, generator)
        parts.append(part)
    return lowest, parts


def laurent(value: Ratio, variable: int, last: int) -> dict[int, Ratio]:
    """Its coefficients up to the last power, where the variable is the smallest."""
    if not value:
        return {}
    first = _by_power(value.top, variable, 0)[0] - _by_power(value.bottom, variable, 0)[0]
    top, bottom = (
        _by_power(part, variable, last - first + 1)[1] for part in (value.top, value.bottom)
    )
    # The term at i is scaled[i] / bottom[0]^(i + 1).
    scaled: list[Poly] = []
    for i, part in enumerate(top):
        total = part
        for j in range(i):
            total = total * bottom[0] - scaled[j] * bottom[i - j]
        scaled.append(total)
    return {first + i: Ratio(part, bottom[0] ** (i + 1)) for i, part in enumerate(scaled)}


def _remainder(
    poly: Poly, modulus: Poly, variable: int, beside: Poly, other: Poly
) -> tuple[Poly, Poly]:
    """c poly - q modulus, of lower degree, and c beside - q other. c is free of the variable."""
    z, size = poly.context().gen(variable), degree(modulus, variable)
    lead = modulus // z**size
    while (own := degree(poly, variable)) >= size:
        top = poly // z**own
        common = top.gcd(lead)
        scale, quotient = lead / common, top / common * z ** (own - size)
        poly, beside = poly * scale - quotient * modulus, beside * scale - quotient * other
    return poly, beside


def _residues(value: Ratio, part: Poly, variable: int) -> Ratio:
    """Their sum over the roots of a part of the bottom that is coprime to the rest of it."""
    z = part.context().gen(variable)
    zero, one = z * 0, z**0
    # Euclid's algorithm. Each pair (r, s) has r = s * the rest, modulo the part.
    before, (rest, inverse) = (
        (part, zero),
        _remainder(value.bottom / part, part, variable, one, zero),
    )
    while degree(rest, variable) > 0:
        before, (rest, inverse) = (
            (rest, inverse),
            _remainder(before[0], rest, variable, before[1], inverse),
        )
        common = rest.gcd(inverse)
        rest, inverse = rest / common, inverse / common
    top, scale = _remainder(value.top, part, variable, rest, zero)
    top, scale = _remainder(top * inverse, part, variable, scale, zero)
    size = degree(part, variable)
    return Ratio(top // z ** (size - 1), scale * (part // z**size))


class _Poles(NamedTuple):
    """The factors, with their powers, in the bottom of R/z."""

    variable: int
    integrand: Ratio
    small: list[Poly]
    large: list[Poly]

    def sizes(self) -> tuple[int, int]:
        small, large = (
            [degree(f, self.variable) for f in side] for side in (self.small, self.large)
        )
        return sum(size * size for size in small), sum(size * size for size in large)

    def constant_term(self) -> Ratio:
        """From the small poles, or from all of them less the large ones."""
        value, at = self.integrand, self.variable
        if min(self.sizes()) == self.sizes()[0]:
            return total([_residues(value, part, at) for part in self.small])
        others = [-_residues(value, part, at) for part in self.large]
        return total([_residues(value, value.bottom, at), *others])


def _poles(value: Ratio, variable: int, order: Sequence[int]) -> _Poles | None:
    """None if a factor has both small and large roots."""
    integrand = Ratio(value.top, value.bottom * RING.gen(variable))
    small: list[Poly] = []
    large: list[Poly] = []
    for factor, times in integrand.bottom.factor()[1]:
        largest = min(factor.monoms(), key=lambda powers: [powers[at] for at in order])
        if 0 < largest[variable] < degree(factor, variable):
            return None
        if degree(factor, variable):
            (small if largest[variable] else large).append(factor**times)
    return _Poles(variable, integrand, small, large)


def with_one_letter(value: Ratio, letters: Sequence[int]) -> Ratio:
    """A function with the same constant term and at most one letter. They are given in order."""
    if sorted(letters) != list(LETTERS):
        raise ValueError("the letters are not put in order")
    while left := [letter for letter in letters if letter in value.variables()]:
        if not (found := [poles for at in left if (poles := _poles(value, at, (X, *letters)))]):
            if len(left) > 1:
                raise OutOfReachError("a multiple sum does not reduce to a single residue")
            break
        value = min(found, key=lambda poles: min(poles.sizes())).constant_term()
    return value
