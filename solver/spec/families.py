"""[families.NAME] tables."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from solver.model import limits
from solver.model.errors import OutOfReachError
from solver.model.family import Family, ForbiddenRun, Step
from solver.model.position import Condition
from solver.spec.finite import InfiniteFamilyError, free_run
from solver.spec.positions import CONDITION_KEYS, read_condition, read_position
from solver.spec.section import Section, suggestion

KEYS = (
    "steps", "floor", "ceiling", "colours", "first", "max_vertical_run", "smooth", "forbid",
    "extends", "description",
)  # fmt: skip


def read_family(name: str, section: Section) -> Family:
    """The section already holds the keys that it takes from the family it extends."""
    steps = _read_steps(section)
    names = [step.name for step in steps]
    first = None
    if "first" in section:
        first = step_names(section, "first", " ".join(section.lines("first")), names)
    family = Family(
        name,
        steps,
        floor=_read_wall(section, "floor", -1),
        ceiling=_read_wall(section, "ceiling", 1),
        first=first,
        max_vertical_run=_read_vertical_run(section),
        smooth=read_position(section, "smooth"),
        forbid=tuple(_read_runs(section, names)),
        description=section.get("description", str, ""),
    )
    if _states(family) > limits.STATES:
        raise section.error("", f"these rules need more than {limits.STATES:,} states")
    try:
        return replace(family, free_run=free_run(family))
    except InfiniteFamilyError as error:
        raise section.error(
            "max_vertical_run",
            f"infinitely many paths have the same width, since the vertical step {error} can "
            "repeat without end; give max_vertical_run a number, or add a floor or ceiling",
        ) from None
    except OutOfReachError as error:
        raise section.error("", str(error)) from None


def step_names(
    section: Section, key: str, text: str, known: Collection[str] | None
) -> tuple[str, ...]:
    """The names in a text such as "U D". With `known`, each must be one of those."""
    names = tuple(text.split())
    if len(names) > limits.PATTERN_STEPS:
        raise section.error(key, f"at most {limits.PATTERN_STEPS} steps may be listed")
    for name in names:
        if known is not None and name not in known:
            run_together = all(letter in known for letter in name)
            hint = f'; write "{" ".join(name)}"' if run_together else suggestion(name, known)
            raise section.error(key, f"unknown step {name!r}{hint}", f'"{text}"')
    return names


def _read_steps(section: Section) -> tuple[Step, ...]:
    if not 0 < len(section.need("steps", dict[str, Any])) <= limits.STEPS:
        raise section.error("steps", f"a family has from 1 to {limits.STEPS} steps")
    table, colours = section.table("steps"), section.table("colours")
    for name in colours.data:
        if name not in table:
            raise colours.error(name, f"unknown step {name!r}{suggestion(name, table.data)}")
    steps = []
    for name, vector in table.data.items():
        if name.split() != [name] or ":" in name or not name.isprintable():
            raise table.error(name, "a step's name is one word with no colon")
        if not isinstance(vector, list) or [type(part) for part in vector] != [int, int]:
            raise table.error(name, "expected two whole numbers, [dx, dy]")
        dx, dy = vector
        if dx < 0:
            raise table.error(name, "a step may not go left: dx must be 0 or more")
        if dx == dy == 0:
            raise table.error(name, "the step (0, 0) goes nowhere, so paths could not be counted")
        if max(dx, abs(dy)) > limits.STEP_SIZE:
            raise table.error(name, f"a step may be at most {limits.STEP_SIZE:,} wide or high")
        kinds = colours.whole(name, 1, limits.COLOURS) if name in colours else 1
        steps.append(Step(name, dx, dy, kinds))
    return tuple(steps)


def _read_wall(section: Section, key: str, side: int) -> int | None:
    if key not in section:
        return None
    height = section.whole(key, -limits.POSITION, limits.POSITION)
    if height * side < 0:
        raise section.error(key, f"paths start at height 0, which a {key} of {height} shuts out")
    return height


def _read_vertical_run(section: Section) -> int | None:
    value = section.data.get("max_vertical_run", 1)
    if value == "any":
        return None
    if type(value) is not int or not 0 <= value <= limits.STEP_SIZE:
        raise section.error("max_vertical_run", f'expected 0 to {limits.STEP_SIZE:,}, or "any"')
    return value


def _read_runs(section: Section, names: list[str]) -> Iterator[ForbiddenRun]:
    tables = 0
    for run in section.get("forbid", list[Any], []):
        item, key = section, "forbid"
        if not isinstance(run, str):
            item, key, tables = section.item("forbid", run, tables), "steps", tables + 1
            item.allow("steps", *CONDITION_KEYS)
        steps = step_names(item, key, run if isinstance(run, str) else item.need(key, str), names)
        if not steps:
            raise item.error(key, "a forbidden run needs at least one step")
        yield ForbiddenRun(steps, Condition() if item is section else read_condition(item))


def _states(family: Family) -> int:
    """An estimate of the machine's size, quick enough to come before building it."""
    columns, steps = family.column_clock, family.step_clock
    clocks = columns.settled + steps.settled + columns.period * steps.period
    vertical = any(step.dx == 0 for step in family.steps)
    recent = 2 * vertical * (family.max_vertical_run or 1) + sum(
        len(f.steps) for f in family.forbid
    )
    return clocks * family.zone.period * (1 + recent)
