"""[families.NAME] tables."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from solver.model import limits
from solver.model.errors import OutOfReachError
from solver.model.family import Family
from solver.model.statistic import Having
from solver.spec.finite import InfiniteFamilyError, check_patterns, free_run
from solver.spec.patterns import FindStatistic, read_patterns
from solver.spec.positions import read_position
from solver.spec.section import Section, suggestion
from solver.spec.steps import read_coordinates, read_entries, read_steps

KEYS = (
    "steps", "floor", "ceiling", "colours", "first", "max_vertical_run", "smooth", "forbid",
    "require", "having", "start", "width", "height", "extends", "description",
)  # fmt: skip


def read_family(name: str, section: Section, find: FindStatistic) -> Family:
    """The section already holds the keys that it takes from the family it extends."""
    family = _without_patterns(name, section)
    family = replace(
        family,
        forbid=tuple(read_patterns(section, "forbid", family)),
        require=tuple(read_patterns(section, "require", family)),
        having=tuple(_read_having(section.table("having"), family, find)),
    )
    counted = (pattern for rule in family.having for pattern in rule.statistic.patterns)
    patterns = [*family.forbid, *family.require, *counted]
    names = [name for pattern in patterns for name in pattern.names]
    family = family.telling_apart(names)
    # Short words of whole kinds of step need no more states than they have letters.
    words = all(p.is_word and len(p.names) <= limits.PATTERN_STEPS for p in patterns)
    small = words and {e.name for e in family.entries} >= set(names)
    _check_unbounded_steps(section, family)
    try:
        if family.having or not small:
            check_patterns(family)
        if _states(family) > limits.STATES:
            raise section.error("", f"these rules need more than {limits.STATES:,} states")
        return replace(family, free_run=free_run(family))
    except InfiniteFamilyError as error:
        raise section.error(
            "max_vertical_run",
            f"infinitely many paths have the same width, since the vertical step {error} can "
            "repeat without end; give max_vertical_run a number, or add a floor or ceiling",
        ) from None
    except OutOfReachError as error:
        raise section.error("", str(error)) from None


def _without_patterns(name: str, section: Section) -> Family:
    entries, coordinates = read_entries(section), read_coordinates(section)
    start = section.whole("start", -limits.POSITION, limits.POSITION) if "start" in section else 0
    first = None
    if "first" in section:
        names = [entry.name for entry in entries]
        first = step_names(section, "first", " ".join(section.lines("first")), names)
    family = Family(
        name,
        (),
        floor=_read_wall(section, "floor", -1, start),
        ceiling=_read_wall(section, "ceiling", 1, start),
        first=first,
        max_vertical_run=_read_vertical_run(section),
        smooth=read_position(section, "smooth"),
        description=section.get("description", str, ""),
        start=start,
        coordinates=coordinates,
        entries=entries,
    )
    walls = [side for side in (-1, 1) if family.wall(side) is not None]
    return family.with_steps(read_steps(section, entries, coordinates, walls))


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


def _read_wall(section: Section, key: str, side: int, start: int) -> int | None:
    if key not in section:
        return None
    height = section.whole(key, -limits.POSITION, limits.POSITION)
    if (height - start) * side < 0:
        problem = f"paths start at height {start}, which a {key} of {height} shuts out"
        raise section.error(key, f"{problem}; `start` gives another first height")
    return height


def _read_vertical_run(section: Section) -> int | None:
    value = section.data.get("max_vertical_run", 1)
    if value == "any":
        return None
    if type(value) is not int or not 0 <= value <= limits.STEP_SIZE:
        raise section.error("max_vertical_run", f'expected 0 to {limits.STEP_SIZE:,}, or "any"')
    return value


def _read_having(table: Section, family: Family, find: FindStatistic) -> Iterator[Having]:
    for name in table.data:
        place = read_position(table, name)
        if place is not None:
            yield Having(find(name, family, table.place(name)), place)


def _check_unbounded_steps(section: Section, family: Family) -> None:
    if not family.is_unbounded:
        return
    if family.smooth is not None:
        raise section.error("smooth", "this does not go with steps of unbounded size")
    side = family.endless
    if side and (family.jumps or family.travel(-side, 0) is None):
        raise section.error(
            "steps",
            f"infinitely many paths have the same end point, since they can "
            f"{'rise' if side > 0 else 'fall'} any distance and come back at once; add a "
            f"{'ceiling' if side > 0 else 'floor'}",
        )


def _states(family: Family) -> int:
    """An estimate of the machine's size, quick enough to come before building it."""
    columns, steps = family.column_clock, family.step_clock
    clocks = columns.settled + steps.settled + columns.period * steps.period
    vertical = any(piece.dx == 0 for piece in family.pieces)
    recent = 2 * vertical * (family.max_vertical_run or 1)
    recent += sum(len(pattern.names) for pattern in (*family.forbid, *family.require))
    return clocks * family.zone.period * (1 + recent)
