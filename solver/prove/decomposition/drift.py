"""Finds the affine relation between the height of a word and that of its image.

Two prefixes that leave all machines in one state differ by a loop, on which both heights must
change in the same ratio. Each such ratio is tried on all short prefixes, and the one that leaves
the fewest different gaps is taken. Its gaps must not grow when the prefixes get longer.
"""

from collections.abc import Hashable
from fractions import Fraction

from solver.kernel.decomposition.evidence import Drift
from solver.kernel.decomposition.languages import Sort
from solver.kernel.decomposition.letters import Steps, landing
from solver.kernel.decomposition.scanners import Scanner
from solver.model.errors import OutOfReachError

_Point = tuple[Hashable, Hashable, int, int]
"""(the sort's state, the scanner's, the word's height, the image's)"""
_MOST_POINTS, _MOST_RATIOS = 60_000, 24


def find_drift(sort: Sort, scanner: Scanner, reading: Steps, writing: Steps, depth: int) -> Drift:
    layers = _layers(sort, scanner, reading, writing, 2 * depth)
    points = [point for layer in layers for point in layer]
    ratios, first_met = [Fraction(1), Fraction(0)], dict[Hashable, tuple[int, int]]()
    for state, scan, height, image in points:
        own, other = first_met.setdefault((state, scan), (height, image))
        if other != image and len(ratios) < _MOST_RATIOS:
            ratio = Fraction(height - own, image - other)
            ratios += [] if ratio in ratios else [ratio]

    def gaps(ratio: Fraction, among: list[_Point]) -> set[int]:
        return {ratio.denominator * height - ratio.numerator * image for *_, height, image in among}

    best = min(ratios, key=lambda ratio: len(gaps(ratio, points)))
    earlier = [point for layer in layers[: max(len(layers) * 2 // 3, 1)] for point in layer]
    spread = max(map(abs, gaps(best, points)))
    if layers[-1] and spread > max(map(abs, gaps(best, earlier))):
        raise OutOfReachError("the image's height is not an affine function of the path's")
    return Drift(best.denominator, best.numerator, spread)


def _layers(
    sort: Sort, scanner: Scanner, reading: Steps, writing: Steps, depth: int
) -> list[list[_Point]]:
    """By the number of letters that it takes to get there."""
    layers: list[list[_Point]] = [[(0, scanner.first, 0, 0)]]
    seen = set(layers[0])
    while layers[-1] and len(layers) <= depth and len(seen) < _MOST_POINTS:
        layers.append([])
        for state, scan, height, image in layers[-2]:
            for letter in sort.letters:
                if (after := sort.step(state, letter, height)) is None:
                    continue
                top, image_top = landing(reading[letter], height), image
                later, written = scanner.read(scan, letter, top)
                for name in written:
                    image_top = landing(writing[name], image_top)
                if (point := (after, later, top, image_top)) not in seen:
                    seen.add(point)
                    layers[-1].append(point)
    return layers
