"""What a certificate of the method `decomposition` lists."""

from typing import Literal

import msgspec

from solver.model.position import Zone


class Table(msgspec.Struct, frozen=True):
    """A set of words, as a deterministic machine that starts in state 0 with its counter at 0.

    The counter is the height above the word's first point. The machine sees only its class.
    """

    zone: Zone
    moves: tuple[tuple[int, int, str, int], ...]
    """(state, class, letter, next state)"""
    ends: tuple[tuple[int, int], ...]
    """(state, class)"""


class Use(msgspec.Struct, frozen=True, omit_defaults=True):
    """A lemma's map, applied to one part or else to the words of an `argument`."""

    lemma: int
    part: int | None = None
    """Its place in the production's left side."""
    argument: "tuple[str | Use, ...]" = ()


class Production(msgspec.Struct, frozen=True):
    """One case of a map, on the words in which each part is of one sort."""

    case: int
    left: tuple[str | int, ...]
    """Letters, and the numbers of sorts."""
    right: tuple[str | Use, ...]


class Drift(msgspec.Struct, frozen=True):
    """Throughout, |path_weight * path's height - image_weight * image's height| <= spread."""

    path_weight: int
    image_weight: int
    spread: int


class Lemma(msgspec.Struct, frozen=True, omit_defaults=True):
    """A map has the claimed property from one sort to another."""

    map: str | None
    """None copies the word."""
    domain: int
    range: int
    final: bool = False
    """Whether the range is read with the target's steps first, and not the source's."""
    start: int = 0
    """The height at which the map takes its words to start."""
    productions: tuple[Production, ...] = ()
    drift: Drift | None = None
    """In place of productions, for a map that reads a word once from the left."""


class Precision(msgspec.Struct, frozen=True):
    """How finely heights are told apart, beyond what the machines need. Any choice is sound."""

    margin: int
    period: int


class Helper(msgspec.Struct, frozen=True):
    """A further statistic, for the words that one map hands to another. Any choice is sound."""

    counts: Literal["first run", "last run", "returns", "occurrences"]
    letters: tuple[str, ...]


class Evidence(msgspec.Struct, frozen=True, omit_defaults=True):
    start: int
    """The lemmas cover the paths from this n on."""
    precision: Precision
    sorts: tuple[Table, ...]
    lemmas: tuple[Lemma, ...]
    """The first is the claim."""
    helpers: tuple[Helper, ...] = ()
