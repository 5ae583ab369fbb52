"""The keys `steps`, `colours`, `width` and `height` of a family."""

import re
from collections.abc import Iterator
from itertools import islice, product
from typing import Any, NamedTuple

from solver.model import limits
from solver.model.position import Place, Zone
from solver.model.step import (
    Coordinates,
    Landing,
    Ray,
    Step,
    StepEntry,
    Stride,
    Vector,
    sized_name,
)
from solver.spec.positions import linear_form, place_from
from solver.spec.section import Section, suggestion

_TOO_LARGE = f"a step may be at most {limits.STEP_SIZE:,} wide or high"


def read_coordinates(section: Section) -> Coordinates:
    by_steps = section.get("width", str, "x").strip() == "steps"
    return Coordinates(
        None if by_steps else _read_form(section, "width", "x"), _read_form(section, "height", "y")
    )


def _read_form(section: Section, key: str, default: str) -> Vector:
    form = linear_form(section.get(key, str, default), ("x", "y"))
    if form is None or "" in form or not any(form.values()):
        hint = ', or "steps"' if key == "width" else "; `start` gives the first point's height"
        raise section.error(key, f'expected whole multiples of x and y, such as "2x - 3y"{hint}')
    if max(map(abs, form.values())) > limits.STEP_SIZE:
        raise section.error(key, f"numbers in a {key} go up to {limits.STEP_SIZE:,}")
    return form.get("x", 0), form.get("y", 0)


def read_entries(section: Section) -> tuple[StepEntry, ...]:
    if not 0 < len(section.need("steps", dict[str, Any])) <= limits.STEPS:
        raise section.error("steps", f"a family has from 1 to {limits.STEPS} steps")
    table, colours = section.table("steps"), section.table("colours")
    for name in colours.data:
        if name not in table:
            raise colours.error(name, f"unknown step {name!r}{suggestion(name, table.data)}")
    entries = []
    for name, vector in table.data.items():
        if name.split() != [name] or ":" in name or not name.isprintable():
            raise table.error(name, "a step's name is one word with no colon")
        if not isinstance(vector, list | tuple) or len(vector) != 2:
            raise table.error(name, "expected two whole numbers or positions, [dx, dy]")
        across, up = vector
        landing = isinstance(up, str) and re.fullmatch(r"\s*to\s+(-?[0-9]{1,6})\s*", up)
        try:
            sizes = _size(across), Landing(int(landing[1])) if landing else _size(up)
        except ValueError as error:
            raise table.error(name, f"in [dx, dy], {error}") from None
        kinds = colours.whole(name, 1, limits.COLOURS) if name in colours else 1
        entries.append(StepEntry(name, *sizes, kinds))
    return tuple(entries)


def _size(value: object) -> int | Place:
    return value if type(value) is int else place_from(value)


def read_steps(
    section: Section, entries: tuple[StepEntry, ...], coordinates: Coordinates, walls: list[int]
) -> list[Ray]:
    """A ray with no strides is one step. `walls` has -1 for a floor and 1 for a ceiling."""
    table, rays = section.table("steps"), list[Ray]()
    for entry in entries:
        try:
            tidy = (part for ray in _rays(entry, coordinates) for part in _tidied(ray, walls))
            found = list(islice(tidy, limits.STEPS + 1))
            for ray in found:
                _check(ray, coordinates)
            if not found:
                raise ValueError("this position is empty, so there is no such step")
        except ValueError as error:
            raise table.error(entry.name, str(error)) from None
        for other in entries:
            if found[0].first.sizes and re.fullmatch(
                rf"{re.escape(entry.name)}(_-?[0-9]+)+", other.name
            ):
                raise table.error(other.name, f"this name is taken by a size of {entry.name}")
        rays += found
        if len(rays) > limits.STEPS:
            raise table.error(entry.name, f"with their sizes, there are over {limits.STEPS} steps")
    return rays


class _Values(NamedTuple):
    """The values first + stride * k of dx or dy, for k = 0, 1, 2, ..."""

    first: int
    stride: int
    sign: int | None
    """What turns a value into the size in the step's name. None if the name has none."""


def _values(size: int | Place) -> list[_Values]:
    """Disjoint progressions, each as long as it can be without crossing 0."""
    if isinstance(size, int):
        return [_Values(size, 0, None)]
    zone = Zone.of([size])
    if max(-zone.low, zone.high, zone.period) > limits.STEP_SIZE + 1:
        raise ValueError(_TOO_LARGE)
    members = [value for value in zone.classes() if size.holds(value)]
    sign = 1 if any(value > 0 for value in members) else -1
    single = {value for value in members if not zone.side(value)}
    endless = []
    for value in (value for value in reversed(members) if zone.side(value)):
        stride = zone.side(value) * zone.period
        while value - stride in single and (value - stride) * stride >= 0:
            value -= stride
            single.remove(value)
        endless.append(_Values(value, stride, sign))
    return sorted([*(_Values(value, 0, sign) for value in single), *endless], key=_nearness)


def _nearness(values: _Values) -> tuple[int, int]:
    return abs(values.first), values.first


def _rays(entry: StepEntry, coordinates: Coordinates) -> Iterator[Ray]:
    name, across, up, colours = entry
    lands = None
    if isinstance(up, Landing):
        if coordinates.height != (0, 1) or coordinates.of((0, 1), 0)[0]:
            raise ValueError(f'"{up}" needs y as the height, and a width that y has no part in')
        if not isinstance(across, int):
            raise ValueError(f'"{up}" needs one number as dx')
        lands, up = up.height, 0
    for axes in product(_values(across), _values(up)):
        vector = axes[0].first, axes[1].first
        sizes = tuple(axis.sign * axis.first for axis in axes if axis.sign)
        real = () if coordinates == Coordinates() else vector
        first = Step(sized_name(name, sizes), *coordinates.of(vector), colours, real, sizes, lands)
        strides = []
        for growth in ((axes[0].stride, 0), (0, axes[1].stride)):
            if any(growth):
                named = tuple(a.sign * by for a, by in zip(axes, growth, strict=True) if a.sign)
                strides.append(Stride(*coordinates.of(growth, 0), growth, named))
        yield Ray(first, tuple(strides))


def _tidied(ray: Ray, walls: list[int]) -> Iterator[Ray]:
    """Parts of the ray that keep the promise made in `Family.rays`."""
    _check_widths(ray)
    if len(walls) == 2 and len({stride.dy > 0 for stride in ray.strides if stride.dy}) == 2:
        raise ValueError("between a floor and a ceiling, dx and dy may not both be unbounded")
    away = -walls[0] if walls else 1
    strides = sorted(ray.strides, key=lambda stride: (not stride.dy, -away * stride.dy))
    return Ray(ray.first, tuple(strides)).split(_untidy_stride)


def _untidy_stride(ray: Ray) -> Stride | None:
    first, strides = ray
    for stride in strides:
        if first.dx == 0 and (stride.dx or stride.dy * first.dy <= 0):
            return stride
    return strides[0] if strides and strides[0].dy * first.dy < 0 else None


def _check_widths(ray: Ray) -> None:
    if any(piece.dx < 0 for piece in ray.pieces):
        raise ValueError(
            "a step may not go left, or the width would fall; to count such paths by their "
            'steps, add width = "steps"'
        )
    if any(stride.dx == stride.dy == 0 for stride in ray.strides):
        raise ValueError("infinitely many of its sizes have the same width and height")


def _check(ray: Ray, coordinates: Coordinates) -> None:
    first = ray.first
    if first.dx == 0 and first.lands is not None:
        raise ValueError("a step to a fixed height needs a width")
    if first.dx == first.dy == 0:
        stays = "goes nowhere" if coordinates == Coordinates() else "has no width and no height"
        raise ValueError(f"the step {first.vector} {stays}, so paths could not be counted")
    if any(max(piece.dx, abs(piece.dy)) > limits.STEP_SIZE for piece in ray.pieces):
        raise ValueError(_TOO_LARGE)
