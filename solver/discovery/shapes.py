"""The ways to take the paths of one side apart.

A *product* is some steps and parts in a row, each part from a set of its own. A *decomposition* of
a set is a list of products that make each of its paths once. It starts from the first or the last
return to the axis, and is refined by taking one part apart in the same way, or by setting aside the
case in which a part is empty.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cache
from itertools import product as combinations_of
from typing import NamedTuple

from solver.kernel.decomposition.evidence import Precision
from solver.kernel.decomposition.languages import Paths
from solver.kernel.decomposition.letters import landing
from solver.kernel.decomposition.proof import Definitions
from solver.model.map_claim import MapClaim, SideName
from solver.model.maps import ANY, EXCURSION, KINDS, Kind, Word
from solver.prove.decomposition.domains import Splitter
from solver.prove.decomposition.sorts import Machine, Sorts

MEANDER, BRIDGE = KINDS["meander"], KINDS["bridge"]
_HORIZON, _SHOWN_WORDS, _MOST_PRODUCTS, _MOST_DECOMPOSITIONS = 16, 40, 9, 1_500
_COUNTED_N = 12


class Part(NamedTuple):
    sort: int
    kind: Kind


Product = tuple[str | Part, ...]
Decomposition = tuple[Product, ...]
"""Where two of its products look alike, the one with an empty part comes first."""
Counts = tuple[tuple[int, int], ...]
"""(size above the least, number of paths)"""
Signature = tuple[int, tuple[Counts, ...]]
"""A product's least size above that of its set, and the counts of its parts."""
_Scheme = list[tuple[str | Kind, ...]]


def _parts_in(product: Product) -> int:
    return sum(isinstance(item, Part) for item in product)


class Shapes:
    def __init__(self, sides: MapClaim, side: SideName) -> None:
        """A size is a width times the other side's slope, so both sides use one unit."""
        own, other = (sides.source, sides.target)[:: 1 if side == "source" else -1]
        end = sides.end_of(side)
        claim = replace(sides, source=own, target=own, end=None, own_ends=(end, end), carries=())
        self._definitions, self._is_source = Definitions(claim), side == "source"
        letters = self._definitions.letters
        self._steps = {name: s for name, s in letters.reading.items() if name not in letters.grows}
        self._scale, self._span = other.length.slope, _COUNTED_N * own.length.slope
        self._sorts = Sorts(letters, Precision(0, own.length.slope), _HORIZON)
        self._splitter = Splitter(self._definitions, self._sorts)
        whole = self._sorts.of(Machine.of(Paths.of_side(claim, "source", letters, sides.start)))
        self.whole = None if whole is None else Part(whole, self._kind_of(whole))
        self.counts, self.words = cache(self._counts), cache(self._words)
        self._splits = cache(self._split)
        self._expansions, self.by_signature = cache(self._expand), cache(self._by_signature)

    def _kind_of(self, number: int) -> Kind:
        sort = self._sorts[number]
        return Kind(0 if sort.floor == 0 else None, 0 if sort.rise == 0 else None)

    def _words(self, sort: int) -> frozenset[Word]:
        """Its shortest, without a last length that is cut off."""
        words = self._sorts.first_words(sort, False, _SHOWN_WORDS)
        cut_off = len(words[-1]) if len(words) == _SHOWN_WORDS else None
        return frozenset(word for word in words if len(word) != cut_off)

    def _counts(self, number: int) -> tuple[int, Counts]:
        """The least size of its paths, and the counts from there."""
        sort, steps = self._sorts[number], self._definitions.letters.reading
        widths: Counter[int] = Counter()
        reached = Counter[tuple[object, int, int]]({(0, 0, 0): 1})
        widest = self._span + max(
            sum(steps[x].dx for x in word) for word in self._sorts.first_words(number, False, 1)
        )
        for _ in range(3 * widest + 3):
            later: Counter[tuple[object, int, int]] = Counter()
            for (state, height, width), paths in reached.items():
                widths[width] += paths * sort.ways(state, height)
                for letter in sort.letters:
                    step, after = steps[letter], sort.step(state, letter, height)
                    if after is not None and width + step.dx <= widest:
                        later[after, landing(step, height), width + step.dx] += paths
            reached = later
        least = min(+widths)
        kept = sorted(
            (w - least, paths) for w, paths in (+widths).items() if w - least <= self._span
        )
        return least * self._scale, tuple((width * self._scale, paths) for width, paths in kept)

    def _arches(self) -> _Scheme:
        """The ways to leave the axis and first come back, if every fall or every rise is by 1."""
        by_rise: dict[int, list[str]] = {}
        for name, step in self._steps.items():
            by_rise.setdefault(step.dy, []).extend([name] * (step.lands is None))
        arches: _Scheme = [(name,) for name in by_rise.get(0, [])]
        unit = -1 if min(by_rise) >= -1 else 1
        for rise in (rise for rise in by_rise if rise * unit < 0):
            for name, *units in combinations_of(
                by_rise[rise], *[by_rise.get(unit, [])] * abs(rise)
            ):
                inner = [item for one in units for item in (EXCURSION, one)[::-unit]]
                arches.append((name, *inner) if unit < 0 else (*inner, name))
        return arches

    def _schemes(self, kind: Kind) -> list[_Scheme]:
        ups, downs = (
            [name for name, step in self._steps.items() if step.dy == dy] for dy in (1, -1)
        )
        first: _Scheme = [(), *((*arch, kind) for arch in self._arches())]
        if kind == EXCURSION:
            return [first, [(), *((kind, *arch) for arch in self._arches())]]
        if kind == MEANDER:
            return [
                [*first, *((up, kind) for up in ups)],
                [(EXCURSION,), *((EXCURSION, up, kind) for up in ups)],
                [(EXCURSION,), *((kind, up, EXCURSION) for up in ups)],
            ]
        if kind == BRIDGE:
            return [
                [(EXCURSION,), *((EXCURSION, d, kind, u, EXCURSION) for d in downs for u in ups)]
            ]
        return [[(), *((name, ANY) for name in self._steps)]]

    def _expand(self, part: Part) -> list[Decomposition]:
        """A case cannot tell two products of one pattern apart, so the source may not have such."""
        found = []
        for scheme in self._schemes(part.kind):
            rows = [sorted(self._products(part.sort, pattern), key=_parts_in) for pattern in scheme]
            products = tuple(product for row in rows for product in row)
            looks = {tuple(x if isinstance(x, str) else "" for x in one) for one in products}
            is_plain = not self._is_source or len(looks) == len(products)
            if is_plain and (part,) not in products and self._is_whole(part, products):
                found.append(products)
        return found

    def _split(self, part: Part) -> Decomposition:
        """The empty path and the others, if it has both."""
        sort = self._sorts[part.sort]

        def step(state: tuple[object, bool], letter: str, height: int) -> Hashable | None:
            after = sort.step(state[0], letter, height)
            return None if after is None else (after, True)

        others = Machine(
            (0, False), step, lambda s, height: s[1] and sort.ways(s[0], height), sort.zone
        )
        longer = self._sorts.of(others) if sort.ways(0, 0) else None
        return () if longer is None else ((), self._item(longer))

    def _is_whole(self, part: Part, products: Decomposition) -> bool:
        """Whether the products have as many paths as the set, at the first few sizes."""
        least, counts = self.counts(part.sort)
        last = least + self._span * self._scale // 2
        total: Counter[int] = Counter()
        for product in products:
            sizes = Counter({self._least(product): 1})
            for inner in (item for item in product if isinstance(item, Part)):
                later: Counter[int] = Counter()
                for (size, ways), (more, paths) in combinations_of(
                    sizes.items(), self.counts(inner.sort)[1]
                ):
                    later[size + more] += ways * paths * (size + more <= last)
                sizes = +later
            total.update({size: ways for size, ways in sizes.items() if size <= last})
        return total == {least + size: paths for size, paths in counts if least + size <= last}

    def _products(self, sort: int, pattern: tuple[str | Kind, ...]) -> Iterator[Product]:
        factors = tuple(
            self._definitions.part(item, False) if isinstance(item, Kind) else frozenset([item])
            for item in pattern
        )
        for left in self._splitter.products(sort, factors):
            product: Product = ()
            for item in left:
                product += (item,) if isinstance(item, str) else self._item(item)
            yield product

    def _item(self, sort: int) -> Product:
        """A set with one path is written out."""
        words = self._sorts.first_words(sort, False, 2)
        return words[0] if len(words) == 1 else (Part(sort, self._kind_of(sort)),)

    def _least(self, product: Product) -> int:
        steps = self._definitions.letters.reading
        return sum(
            steps[item].dx * self._scale if isinstance(item, str) else self.counts(item.sort)[0]
            for item in product
        )

    def signature(self, part: Part, product: Product) -> Signature:
        counts = sorted(self.counts(item.sort)[1] for item in product if isinstance(item, Part))
        return self._least(product) - self.counts(part.sort)[0], tuple(counts)

    def _by_signature(
        self, part: Part, refinements: int
    ) -> dict[tuple[Signature, ...], list[Decomposition]]:
        """Its decompositions, least refined first."""
        layer = self._expansions(part)
        found = dict.fromkeys(layer)
        for _ in range(refinements):
            finer = (later for decomposition in layer for later in self._refined(decomposition))
            layer = [later for later in dict.fromkeys(finer) if later not in found]
            layer = layer[: max(_MOST_DECOMPOSITIONS - len(found), 0)]
            found |= dict.fromkeys(layer)
        grouped: dict[tuple[Signature, ...], list[Decomposition]] = {}
        for decomposition in found:
            signatures = tuple(sorted(self.signature(part, product) for product in decomposition))
            grouped.setdefault(signatures, []).append(decomposition)
        return grouped

    def _refined(self, decomposition: Decomposition) -> Iterator[Decomposition]:
        for at, product in enumerate(decomposition):
            for finer in self._finer(product):
                if len(decomposition) + len(finer) <= _MOST_PRODUCTS + 1:
                    yield decomposition[:at] + finer + decomposition[at + 1 :]

    def _finer(self, product: Product) -> Iterator[Decomposition]:
        """By one part, or by which of all its parts are empty."""
        splits = [self._splits(item) if isinstance(item, Part) else () for item in product]
        for place, item in enumerate(product):
            for inner in [*self._expansions(item), splits[place]] if isinstance(item, Part) else ():
                finer = tuple(product[:place] + middle + product[place + 1 :] for middle in inner)
                yield from [finer] * bool(finer)
        if sum(map(bool, splits)) > 1:
            choices = (split or ((item,),) for item, split in zip(product, splits, strict=True))
            yield tuple(sum(chosen, ()) for chosen in combinations_of(*choices))
