"""Maps between families, as a file states them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from solver.model.family import Family, Step
from solver.model.position import Condition

Word = tuple[str, ...]
"""The names of some steps in a row. Maps work on names."""


def spelled(word: Word) -> str:
    return " ".join(word) or "nothing"


class Rule(NamedTuple):
    """Rewrites `pattern` to `output`.

    An empty pattern inserts. It fits once in each column, at the first point that the path
    has there.
    """

    pattern: Word
    output: Word
    where: Condition = Condition()

    def __str__(self) -> str:
        text = f"{spelled(self.pattern)} -> {spelled(self.output)}"
        return text + (f" at {self.where}" if any(self.where) else "")


class Kind(NamedTuple):
    """What a part may be. It is read as a path of its own, from height 0 or its family's start."""

    floor: int | None = None
    end: int | None = None
    family: Family | None = None

    def __str__(self) -> str:
        if self.family is None:
            return next(name for name, kind in KINDS.items() if kind == self)
        return f"{self.family.name} path" + f" to height {self.end}" * (self.end is not None)


EXCURSION, ANY = Kind(0, 0), Kind()
KINDS = {"excursion": EXCURSION, "meander": Kind(0), "bridge": Kind(None, 0), "any": ANY}


class Call(NamedTuple):
    """A map, applied to some steps, parts and further calls."""

    map: str
    argument: "Template"

    def __str__(self) -> str:
        return f"{self.map}({template_text(self.argument)})"


Template = tuple[str | Call, ...]
"""A name in it is a part if its map has such a part, and else a step."""


def template_text(template: Template) -> str:
    return " ".join(map(str, template))


def names_in(template: Template) -> Iterator[str]:
    """Steps and parts, from left to right."""
    for item in template:
        yield from names_in(item.argument) if isinstance(item, Call) else (item,)


def calls_in(template: Template) -> Iterator[Call]:
    for item in template:
        if isinstance(item, Call):
            yield from (item, *calls_in(item.argument))


class Case(NamedTuple):
    pattern: Word
    """Steps and parts. No part comes twice."""
    output: Template

    def __str__(self) -> str:
        return f"{spelled(self.pattern)} -> {template_text(self.output) or 'nothing'}"


class Span(NamedTuple):
    """A part, as the steps first..last - 1 of a path."""

    name: str
    first: int
    last: int


@dataclass(frozen=True)
class Map:
    """It has rules, or cases, or is a reversal.

    Rules read a path from the left. The first that fits fires, and other steps are copied. Of the
    cases, the first whose pattern matches the whole path applies.
    """

    name: str
    rules: tuple[Rule, ...] = ()
    reverse: bool = False
    """Mirror the path from left to right."""
    description: str = field(default="", compare=False)
    cases: tuple[Case, ...] = ()
    parts: tuple[tuple[str, Kind], ...] = ()
    """In a claim these are all of them. Until then, only those that the file gives a kind."""
    compose: tuple[str, ...] = ()
    """If it was stated as these maps in turn. Its one case then says the same."""
    steps: tuple[Step, ...] = ()
    """Those that neither side need have."""

    @cached_property
    def kinds(self) -> dict[str, Kind]:
        return dict(self.parts)

    @property
    def callees(self) -> list[str]:
        return [call.map for case in self.cases for call in calls_in(case.output)]

    @property
    def step_names(self) -> list[str]:
        """All that its rules and cases read or write."""
        texts = [rule.pattern + rule.output for rule in self.rules]
        texts += [(*case.pattern, *names_in(case.output)) for case in self.cases]
        return [name for text in texts for name in text if name not in self.kinds]


COPY = Map("")


def composition(name: str, maps: tuple[str, ...]) -> Map:
    whole = "the path"
    template: Template = (whole,)
    for one in maps:
        template = (Call(one, template),)
    return Map(name, cases=(Case((whole,), template),), parts=((whole, ANY),), compose=maps)


def mirror_image(step: Step, family: Family) -> Step | None:
    """The family's step that goes as far the other way. Names and colours settle a tie."""
    fitting = [s for s in family.steps if (s.dx, s.dy) == (step.dx, -step.dy)]
    for first, strides in family.rays:
        for stride in (stride for stride in strides if stride.dy):
            first = first.grown(stride, max((-step.dy - first.dy) // stride.dy, 0))
        for stride in (stride for stride in strides if not stride.dy):
            first = first.grown(stride, max((step.dx - first.dx) // stride.dx, 0))
        fitting += [first] * ((first.dx, first.dy) == (step.dx, -step.dy))
    images = [letter for one in fitting for letter in one.each_colour()]
    colour = step.name.partition(":")[2]
    images = [s for s in images if s.name == step.name] or images
    images = [s for s in images if s.name.partition(":")[2] == colour] or images
    return images[0] if len(images) == 1 and step.lands is None else None


def mirror_steps(source: Family, target: Family) -> dict[Step, Step] | None:
    """Pairs each step with its mirror image in the target, if that can be done in one way."""
    mirror = {step: image for step in source.letters if (image := mirror_image(step, target))}
    paired = len(mirror) == len(source.letters) and sorted(mirror.values()) == sorted(
        target.letters
    )
    return mirror if paired else None
