"""Patterns: regular expressions over steps, with tests on the points between them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from solver.model.position import Condition, Position
from solver.model.step import Step


@dataclass(frozen=True)
class Letter:
    """One step with this name, or with `other`, one without it. No name fits every step."""

    name: str | None = None
    other: bool = False

    def fits(self, step: Step) -> bool:
        return self.name is None or step.is_called(self.name) != self.other


@dataclass(frozen=True)
class Check:
    """A point that meets a condition, or with `last`, the path's last. It uses up no step."""

    where: Condition = Condition()  # noqa: RUF009
    last: bool = False


@dataclass(frozen=True)
class Chain:
    parts: tuple["Part", ...] = ()


@dataclass(frozen=True)
class Either:
    parts: tuple["Part", ...]


@dataclass(frozen=True)
class Loop:
    """Its body, once or more."""

    body: "Part"


Part = Letter | Check | Chain | Either | Loop

NOTHING = Chain()
FIRST_POINT = Check(Condition(step_number=Position(1)))
LAST_POINT = Check(last=True)


def leaves(part: Part) -> Iterator[Letter | Check]:
    """From left to right."""
    if isinstance(part, Letter | Check):
        yield part
    else:
        for inner in (part.body,) if isinstance(part, Loop) else part.parts:
            yield from leaves(inner)


def backwards(part: Part) -> Part:
    """What matches the same stretch of a path that is read from right to left."""
    if isinstance(part, Letter | Check):
        return part
    if isinstance(part, Loop):
        return Loop(backwards(part.body))
    return type(part)(tuple(map(backwards, reversed(part.parts))))


@dataclass(frozen=True)
class Pattern:
    """It occurs at each point that meets `where`, ends a match of `before`, and starts a match
    of `body` followed by `after`."""

    text: str
    """As its file has it. For a run, the step's name."""
    before: Part
    body: Part
    after: Part
    where: Condition = Condition()  # noqa: RUF009
    run_length: str | tuple[str, ...] | None = None
    """As its file has it, if the pattern was stated as a maximal run."""

    def __hash__(self) -> int:
        """Patterns are looked up at every step, and their trees can be large."""
        return hash(self.text)

    @cached_property
    def context(self) -> Part:
        """A match of this ends at each occurrence."""
        return Chain((self.before, Check(self.where))) if any(self.where) else self.before

    @cached_property
    def rest(self) -> Part:
        """A match of this starts at each occurrence."""
        return Chain((self.body, self.after))

    @cached_property
    def whole(self) -> Part:
        return Chain((self.context, self.rest))

    @property
    def conditions(self) -> list[Condition]:
        return [leaf.where for leaf in leaves(self.whole) if isinstance(leaf, Check)]

    @property
    def names(self) -> list[str]:
        return [leaf.name for leaf in leaves(self.whole) if isinstance(leaf, Letter) and leaf.name]

    @property
    def is_word(self) -> bool:
        """Whether it is just named steps in a row, wherever they may have to start."""
        parts = self.body.parts if isinstance(self.body, Chain) else ()
        plain = all(isinstance(part, Letter) and part.name for part in parts)
        return bool(parts) and plain and self.before == self.after == NOTHING

    def __str__(self) -> str:
        text, length = self.text, self.run_length
        if length is not None:
            lengths = length if isinstance(length, str) else " or ".join(length)
            text = f"run of {text}" + f" of length {lengths}" * (lengths != ">=1")
        return text + (f" at {self.where}" if any(self.where) else "")
