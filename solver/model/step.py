"""Steps, walks, and steps that come in infinitely many sizes."""

from collections.abc import Callable, Iterator
from math import gcd
from typing import NamedTuple

from solver.model.position import Place, linear_text

Vector = tuple[int, int]


class Stride(NamedTuple):
    """The difference between two neighbouring sizes of a step, field by field."""

    dx: int
    dy: int
    real: tuple[int, ...]
    sizes: tuple[int, ...] = ()


class Step(NamedTuple):
    name: str
    dx: int
    """What it adds to the width."""
    dy: int
    """What it adds to the height."""
    colours: int = 1
    real: tuple[int, ...] = ()
    """Its vector in the plane, if width and height are not x and y."""
    sizes: tuple[int, ...] = ()
    """The numbers in its name: (3,) for D_3."""
    lands: int | None = None
    """The height at which it must land, for a step such as "to 0"."""

    @property
    def kind(self) -> str:
        """The name without size and colour: D for D_3:2."""
        return self.name.partition(":")[0].rsplit("_", len(self.sizes))[0]

    @property
    def label(self) -> str:
        """For a formula's legend, where each size of a jump is a letter of its own."""
        return self.name if self.lands is None else f"{self.name}({self.dy:+})"

    @property
    def vector(self) -> Vector:
        return (self.real[0], self.real[1]) if self.real else (self.dx, self.dy)

    @property
    def direction(self) -> Vector:
        across, up = self.vector
        scale = gcd(across, up) or 1
        return across // scale, up // scale

    def is_called(self, name: str) -> bool:
        """A name without a colour fits every colour, and one without a size every size."""
        plain, colon, colour = self.name.partition(":")
        if name in (self.name, plain):
            return True
        return bool(self.sizes) and name in (self.kind, self.kind + colon + colour)

    def in_colour(self, colour: int) -> "Step":
        """Colours are numbered from 1."""
        if self.colours == 1:
            return self
        return self._replace(name=f"{self.name}:{colour}", colours=1)

    def each_colour(self) -> list["Step"]:
        return [self.in_colour(colour) for colour in range(1, self.colours + 1)]

    def grown(self, stride: Stride, times: int = 1) -> "Step":
        real = tuple(a + times * b for a, b in zip(self.real, stride.real, strict=False))
        sizes = tuple(a + times * b for a, b in zip(self.sizes, stride.sizes, strict=False))
        _, colon, colour = self.name.partition(":")
        name = sized_name(self.kind, sizes) + colon + colour
        dx, dy = self.dx + times * stride.dx, self.dy + times * stride.dy
        return Step(name, dx, dy, self.colours, real, sizes, self.lands)

    def from_height(self, height: int) -> "Step":
        """A step that lands at a fixed height gets its rise from where it starts."""
        if self.lands is None:
            return self
        return self.grown(ONE_UP, self.lands - height - self.dy)


ONE_UP, ONE_DOWN = Stride(0, 1, (0, 1)), Stride(0, -1, (0, -1))


def sized_name(kind: str, sizes: tuple[int, ...]) -> str:
    return "_".join([kind, *map(str, sizes)])


class Ray(NamedTuple):
    """The steps that `first` grows into by any number of each stride."""

    first: Step
    strides: tuple[Stride, ...]

    @property
    def pieces(self) -> list[Step | Stride]:
        return [self.first, *self.strides]

    def sized(self, sizes: tuple[int, ...]) -> Step | None:
        """The member with these numbers in its name. Each stride changes one of them."""
        step = self.first
        for stride in self.strides:
            for wanted, now, growth in zip(sizes, step.sizes, stride.sizes, strict=False):
                if growth:
                    step = step.grown(stride, max((wanted - now) // growth, 0))
        return step if step.sizes == sizes else None

    def split(self, along: Callable[["Ray"], Stride | None]) -> Iterator["Ray"]:
        """Disjoint parts, in none of which `along` names a stride to take the first size off."""
        ray = self
        while (stride := along(ray)) is not None:
            others = tuple(other for other in ray.strides if other != stride)
            yield from Ray(ray.first, others).split(along)
            ray = Ray(ray.first.grown(stride), ray.strides)
        yield ray


class Landing(NamedTuple):
    height: int

    def __str__(self) -> str:
        return f"to {self.height}"


class StepEntry(NamedTuple):
    """One entry of a family's `steps`, as its file has it."""

    name: str
    across: int | Place
    up: int | Place | Landing
    colours: int


class Coordinates(NamedTuple):
    """Width and height as (coefficient of x, coefficient of y)."""

    width: Vector | None = (1, 0)
    """None counts the steps."""
    height: Vector = (0, 1)

    def of(self, vector: Vector, steps: int = 1) -> Vector:
        """What a move adds to the width and to the height."""
        x, y = vector
        width = steps if self.width is None else self.width[0] * x + self.width[1] * y
        return width, self.height[0] * x + self.height[1] * y

    def origin(self, start: int) -> Vector:
        """Where in the plane a path of this first height starts."""
        return 0, (start if self.height == (0, 1) else 0)

    def stated(self) -> dict[str, str]:
        """The keys of a file that differ from their defaults."""
        forms = {
            key: "steps" if form is None else linear_text(zip(form, "xy", strict=True))
            for key, form in zip(self._fields, self, strict=True)
        }
        return {key: text for key, text in forms.items() if text != "xy"[key == "height"]}


Walk = tuple[Step, ...]


def points(walk: Walk, start: int = 0) -> list[tuple[int, int]]:
    """The width and height at each point of a walk that starts at this height."""
    visited = [(0, start)]
    for step in walk:
        x, height = visited[-1]
        visited.append((x + step.dx, height + step.dy))
    return visited


def end_point(walk: Walk, start: int = 0) -> tuple[int, int]:
    return points(walk, start)[-1]


def spell(walk: Walk) -> str:
    return " ".join(step.name for step in walk)
