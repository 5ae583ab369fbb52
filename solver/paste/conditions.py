"""Conditions on n, such as "n >= 2", "n = 0, 1" and "n odd", as sets of whole numbers."""

import re
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import pairwise
from math import lcm
from typing import NamedTuple

_INTEGER = r"-?\d{1,4}"
_BOUNDS = re.compile(rf"(?:({_INTEGER})([<>]=?))?n(?:([<>]=?)({_INTEGER}))?")
_COUNTED = re.compile(rf"n=({_INTEGER}(?:,{_INTEGER})*)(,?\.\.,?({_INTEGER})?)?")
_PARITY = re.compile(r"(?:n (?:is )?)?(odd|even)(?: (n.*))?")
_RESIDUES = [
    re.compile(pattern)
    for pattern in (
        r"[Mm]od\(n,(?P<modulus>\d\d?)\)=(?P<residue>\d\d?)",
        r"\(?n mod (?P<modulus>\d\d?)\)?=(?P<residue>\d\d?)",
        r"n=(?P<residue>\d\d?)(?:\(| )mod (?P<modulus>\d\d?)\)?",
    )
]


class Cases(NamedTuple):
    """A set of n that has the period `period` past `edge`."""

    holds: Callable[[int], bool]
    edge: int = 0
    period: int = 1
    low: int | None = None
    """The first n, if one is stated."""
    high: int | None = None

    def meet(self, other: "Cases") -> "Cases":
        lows, highs = (
            [end for end in ends if end is not None]
            for ends in zip(self[3:], other[3:], strict=True)
        )
        return Cases(
            lambda n: self.holds(n) and other.holds(n),
            max(self.edge, other.edge),
            lcm(self.period, other.period),
            max(lows, default=None),
            min(highs, default=None),
        )

    def join(self, other: "Cases") -> "Cases":
        both = self.meet(other)
        low = None if self.low is None or other.low is None else min(self.low, other.low)
        high = None if self.high is None or other.high is None else max(self.high, other.high)
        return Cases(lambda n: self.holds(n) or other.holds(n), both.edge, both.period, low, high)

    def complement(self) -> "Cases":
        return Cases(lambda n: not self.holds(n), self.edge, self.period)

    def spans(self, first: int) -> Iterator[tuple[int, int | None, int]]:
        """Its members from `first` on, as progressions (start, stop, stride)."""
        far = max(self.edge, first) + 1
        period = next(
            step
            for step in range(1, self.period + 1)
            if all(self.holds(n) == self.holds(n + step) for n in range(far, far + self.period))
        )
        left = {n for n in range(first, far) if self.holds(n)}
        endless = []
        for start in filter(self.holds, range(far, far + period)):
            while start - period in left:
                start -= period
                left.remove(start)
            endless.append((start, None, period))
        while left:
            start = stop = min(left)
            stride = 1 if start + 1 in left else self.period
            while stop + stride in left:
                stop += stride
            left -= set(range(start, stop + 1, stride))
            yield start, stop, stride if stop > start else 1
        yield from sorted(endless)


def between(low: int | None, high: int | None) -> Cases:
    def holds(n: int) -> bool:
        return (low is None or n >= low) and (high is None or n <= high)

    return Cases(holds, max(low or 0, high or 0), 1, low, high)


def _residue(residue: int, modulus: int) -> Cases:
    return Cases(lambda n: n % modulus == residue, 0, modulus)


def read_condition(text: str) -> Cases | None:
    """`text` is a clause as `joined` gives it."""
    if " or " in text:
        parts = [read_condition(part) for part in text.split(" or ")]
        return reduce(Cases.join, filter(None, parts)) if all(parts) else None
    if match := _BOUNDS.fullmatch(text):
        flipped = (match[2] or "").translate(str.maketrans("<>", "><"))
        cases = between(None, None)
        for relation, value in ((flipped, match[1]), (match[3], match[4])):
            if relation and relation[0] == ">":
                cases = cases.meet(between(int(value) + (relation == ">"), None))
            elif relation:
                cases = cases.meet(between(None, int(value) - (relation == "<")))
        return cases
    if match := _COUNTED.fullmatch(text):
        return _counted([int(value) for value in match[1].split(",")], bool(match[2]), match[3])
    if (match := _PARITY.fullmatch(text)) and (bounds := read_condition(match[2] or "n")):
        return bounds.meet(_residue(int(match[1] == "odd"), 2))
    for pattern in _RESIDUES:
        if (match := pattern.fullmatch(text)) and int(match["residue"]) < int(match["modulus"]):
            return _residue(int(match["residue"]), int(match["modulus"]))
    return None


def _counted(values: list[int], goes_on: bool, last: str | None) -> Cases | None:
    if not goes_on:
        return Cases(values.__contains__, max(values), 1, min(values), max(values))
    stride, *others = {after - before for before, after in pairwise(values)} or {1}
    if others or not 0 < stride < 100 or (last and (int(last) - values[0]) % stride):
        return None
    span = between(values[0], None if last is None else int(last))
    return span.meet(_residue(values[0] % stride, stride))
