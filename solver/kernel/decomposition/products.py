"""Compares products of letters and languages on all words at once.

A word is read from the left, with every way to cut it that is still under way. Each way has its own
counter, which is the word's height less the height at which its present factor began: its base. So
one machine with one counter follows them all, as long as every base is near height 0 or near the
word's last height. Far from both, only a height's residue matters, and the search is finite.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import accumulate
from math import lcm
from typing import NamedTuple

from solver.kernel.decomposition.evidence import Precision
from solver.kernel.decomposition.languages import Language, extent
from solver.kernel.decomposition.letters import Steps, reach_of
from solver.model.errors import OutOfReachError

Factor = frozenset[str] | Language
"""One letter out of some, or a word of a language."""
Product = Sequence[Factor]
_MOST_STATES = 300_000


class Heights:
    """Classes of heights: those within a margin of 0 or of `end` alone, and others by residue.

    Each far stretch is cut down to `gap` heights or more, which is enough to hold both ends of any
    step from it. So an `end` whose stretch from 0 is that long stands for all further ones too.
    """

    def __init__(self, end: int | None, margin: int, period: int, reach: int) -> None:
        self.end, self._period, self.gap = end, period, period + 2 * reach
        low, high = sorted((0, end or 0))
        self.near = [range(low - margin, high + margin + 1)]
        if high - low > 2 * margin + self.gap:
            self.near = [range(at - margin, at + margin + 1) for at in (low, high)]
        self.after = cache(self._after)

    def is_near(self, low: int, high: int) -> bool:
        return any(low in near and high in near for near in self.near)

    def _alike(self, height: int) -> list[int]:
        """The heights that stand for this one's class. The first names it."""
        bottom, top = self.near[0], self.near[-1]
        if self.is_near(height, height):
            return [height]
        stretch = range(bottom.stop, top.start)
        if height < bottom.start:
            stretch = range(bottom.start - 1, bottom.start - 1 - self.gap, -1)
        elif height >= top.stop:
            stretch = range(top.stop, top.stop + self.gap)
        return [other for other in stretch if (other - height) % self._period == 0]

    def _after(self, height: int, rise: int) -> list[int]:
        return sorted({self._alike(other + rise)[0] for other in self._alike(height)})


class _Way(NamedTuple):
    product: int
    place: int
    state: Hashable = None
    """Of the factor at that place. None until it has begun, and for a letter."""
    base: int = 0


Ways = frozenset[tuple[_Way, int]]
"""Each with how many cuts it stands for: 1, or 2 for more."""


def _rises(product: Product, steps: Steps) -> list[int | None]:
    """What each factor adds to the height, where that is fixed."""
    rises = []
    for factor in product:
        if isinstance(factor, Language):
            rises.append(factor.rise)
        else:
            found = {None if steps[x].lands is not None else steps[x].dy for x in factor}
            rises.append(found.pop() if len(found) == 1 else None)
    return rises


def _total(rises: list[int | None]) -> int | None:
    return None if None in rises else sum(filter(None, rises))


class Matcher:
    """Follows the ways to cut a word into each product."""

    def __init__(self, products: Sequence[Product], steps: Steps, heights: Heights) -> None:
        self._products, self._steps, self.heights = products, steps, heights
        rises = [_rises(product, steps) for product in products]
        self._rests = [[_total(row[at:]) for at in range(len(row))] for row in rises]
        self.start: Ways = frozenset((_Way(number, 0), 1) for number in range(len(products)))
        self._begun = cache(self._begin)

    def _begin(self, ways: Ways, height: int) -> list[tuple[_Way, int]]:
        """Lets factors begin and end at this point."""
        settled: Counter[_Way] = Counter()
        pending = list(ways)
        for way, count in pending:
            product = self._products[way.product]
            factor = product[way.place] if way.place < len(product) else None
            if isinstance(factor, Language):
                if way.state is None:
                    if not self._may_begin(way, factor, height):
                        continue
                    way = way._replace(state=factor.start, base=0 if factor.blind else height)
                if ended := factor.ways(way.state, height - way.base):
                    pending.append((_Way(way.product, way.place + 1), count * ended))
            settled[way] += count
        return list(settled.items())

    def _may_begin(self, way: _Way, factor: Language, height: int) -> bool:
        heights, rest = self.heights, self._rests[way.product][way.place]
        if heights.end is not None and rest is not None:
            due = heights.end - rest
            if heights.is_near(due, due) and height != due:
                return False
        if not factor.blind and not heights.is_near(
            height + factor.zone.low, height + factor.zone.high
        ):
            raise OutOfReachError("a part may start at any height, and cannot be followed")
        return True

    def step(self, ways: Ways, letter: str, height: int) -> Ways:
        later: Counter[_Way] = Counter()
        jumps = self._steps[letter].lands is not None
        for (number, place, state, base), count in self._begun(ways, height):
            factor = self._products[number][place : place + 1]
            if factor and isinstance(factor[0], Language):
                if (after := factor[0].step(state, letter, height - base)) is not None:
                    later[_Way(number, place, after, 0 if jumps else base)] += count
            elif factor and isinstance(factor[0], frozenset) and letter in factor[0]:
                later[_Way(number, place + 1)] += count
        return frozenset((way, min(count, 2)) for way, count in later.items())

    def cuts(self, ways: Ways, height: int) -> tuple[int, ...]:
        """For each product, how often it has the word that ends here."""
        counts = [0] * len(self._products)
        for way, count in self._begun(ways, height):
            if way.place == len(self._products[way.product]):
                counts[way.product] = min(count, 2)
        return tuple(counts)


def scales(
    products: Sequence[Product], leading: int, steps: Steps, precision: Precision
) -> Iterator[Heights]:
    """Classes of heights that between them serve every word of the leading products."""
    languages = [f for product in products for f in product if isinstance(f, Language)]
    rises = [_rises(product, steps) for product in products]
    offsets = [
        o for row in rises for side in (row, row[::-1]) for o in accumulate(r or 0 for r in side)
    ]
    reach = reach_of(steps)
    margin = max([0, *(extent(f.zone) for f in languages)]) + max([0, *map(abs, offsets)])
    margin += reach + precision.margin
    period = lcm(precision.period, *(language.zone.period for language in languages))
    needs_end = any(
        isinstance(factor, Language) and not factor.blind
        and _total(row[:at]) is None and _total(row[at:]) is not None
        for product, row in zip(products, rises, strict=True)
        for at, factor in enumerate(product)
    )  # fmt: skip
    totals = {_total(row) for row in rises[:leading]}
    furthest = 2 * margin + Heights(None, margin, period, reach).gap + period
    ends = range(-furthest, furthest + 1) if None in totals else totals
    return (Heights(end, margin, period, reach) for end in (ends if needs_end else [None]))


def outcomes(
    products: Sequence[Product], leading: int, steps: Steps, precision: Precision
) -> Iterator[tuple[int, ...]]:
    """How often each product has a word, for every word that one of the leading products has.

    Since far heights are merged, there may be further outcomes that no word has.
    """
    for heights in scales(products, leading, steps, precision):
        matcher = Matcher(products, steps, heights)
        queue = [(matcher.start, 0)]
        seen = set(queue)
        for ways, height in queue:
            if len(queue) > _MOST_STATES:
                raise OutOfReachError(
                    f"comparing two decompositions took over {_MOST_STATES:,} states"
                )
            if heights.end in (None, height) and any(
                (cuts := matcher.cuts(ways, height))[:leading]
            ):
                yield cuts
            for letter, step in steps.items():
                later = matcher.step(ways, letter, height)
                if any(way.product < leading for way, _ in later):
                    landings = (
                        heights.after(height, step.dy) if step.lands is None else [step.lands]
                    )
                    fresh = [(later, at) for at in landings if (later, at) not in seen]
                    seen.update(fresh)
                    queue += fresh
