"""Lists of patterns, as in `forbid` and `count`, and [statistics.NAME] tables."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from solver.model import limits
from solver.model.family import Family
from solver.model.pattern import (
    FIRST_POINT,
    LAST_POINT,
    Chain,
    Check,
    Either,
    Letter,
    Part,
    Pattern,
    leaves,
)
from solver.model.position import Clock, Condition, Place
from solver.model.statistic import Statistic, Weight
from solver.spec.pattern_text import PatternError, is_step, parse_pattern, repeated
from solver.spec.positions import (
    CONDITION_KEYS,
    has_positive,
    linear_form,
    place_from,
    read_condition,
    read_position,
)
from solver.spec.section import Section, suggestion

FindStatistic = Callable[[str, Family, str], Statistic]
"""From a name, the family whose steps it is to be read with, and the place that names it."""

STATISTIC_KEYS = ("count", "weight", "greatest", "description")


def read_patterns(section: Section, key: str, family: Family) -> Iterator[Pattern]:
    """A list of texts and tables. One alone will do."""
    listed = section.data.get(key, [])
    tables = 0
    for value in [listed] if isinstance(listed, str | dict) else section.get(key, list[Any], []):
        if isinstance(value, str):
            yield _parse(section, key, value, family, Condition())
            continue
        item, tables = section.item(key, value, tables), tables + 1
        item.allow(*(("run", "length") if "run" in item else ("steps", "run")), *CONDITION_KEYS)
        if "run" in item:
            yield _read_run(item, family)
        else:
            yield _parse(item, "steps", item.need("steps", str), family, read_condition(item))


def _parse(section: Section, key: str, text: str, family: Family, where: Condition) -> Pattern:
    try:
        return parse_pattern(text, family, where)
    except PatternError as error:
        left = max(error.at - 50, 0)
        shown = "".join(c if c.isprintable() else " " for c in text[left : error.at + 30])
        pointer = f"\n    {shown}\n    {' ' * (error.at - left)}^"
        raise section.error(key, error.problem + pointer, f'"{text}"') from None


def _read_run(item: Section, family: Family) -> Pattern:
    """A run is maximal if each of its ends is an end of the path, or meets another step."""
    name = item.need("run", str).strip()
    if not is_step(family, name):
        hint = suggestion(name, [entry.name for entry in family.entries])
        raise item.error("run", f"a run repeats one step, and there is no step {name!r}{hint}")
    length = read_position(item, "length") or place_from(">=1")
    if not has_positive(length):
        raise item.error("length", "a run has at least one step")
    clock = Clock.of([length], first=1)
    body = _with_length(Letter(name), length, clock) if sum(clock) <= limits.STEP_SIZE + 1 else None
    if body is None or sum(1 for _ in leaves(body)) > limits.PATTERN_SIZE:
        raise item.error("length", f"these lengths need more than {limits.STEP_SIZE:,} states")
    other = Letter(name, other=True)
    before, after = Either((FIRST_POINT, other)), Either((LAST_POINT, other))
    return Pattern(name, before, body, after, read_condition(item), length.written)


def _with_length(step: Letter, length: Place, clock: Clock) -> Part:
    """The first lengths one by one, and the others after any number of periods."""

    def stretches(lengths: range) -> Iterator[Part]:
        for allowed, group in groupby(lengths, length.holds):
            if allowed:
                neighbours = list(group)
                yield repeated(step, neighbours[0], neighbours[-1])

    early = tuple(stretches(range(1, clock.settled + 1)))
    late = tuple(stretches(range(clock.settled + 1, sum(clock) + 1)))
    periods = repeated(repeated(step, clock.period, clock.period), 0, None)
    return Either((*early, Chain((Either(late), periods))) if late else early)


def read_statistic(name: str, section: Section, family: Family) -> Statistic:
    check_statistic(section)
    description = section.get("description", str, "")
    if "greatest" in section:
        return Statistic(name, greatest_height=True, description=description)
    patterns = tuple(read_patterns(section, "count", family))
    for pattern in patterns:
        tests = {leaf for leaf in leaves(pattern.rest) if isinstance(leaf, Check)}
        if len(tests) > limits.PATTERN_TESTS:
            problem = f"a pattern may make at most {limits.PATTERN_TESTS} different tests ahead"
            raise section.error("count", problem)
    return Statistic(name, patterns, _read_weight(section), description=description)


def check_statistic(section: Section) -> None:
    """All that can be checked before a family gives the steps their names."""
    section.allow(*STATISTIC_KEYS)
    if "greatest" in section:
        section.allow("greatest", "description")
        if section.data["greatest"] != "height":
            raise section.error("greatest", 'expected "height"')
    elif not section.data.get("count"):
        raise section.error("count" * ("count" in section), 'give a pattern, as in count = "U D"')
    _read_weight(section)


def _read_weight(section: Section) -> Weight:
    value = section.data.get("weight", 1)
    form = linear_form(str(value), CONDITION_KEYS) if type(value) in (int, str) else None
    if form is None:
        raise section.error("weight", 'expected a form in height, x and index, like "2*height + 1"')
    if max(map(abs, form.values())) > limits.STEP_SIZE:
        raise section.error("weight", f"numbers in a weight go up to {limits.STEP_SIZE:,}")
    return Weight(*(form.get(name, 0) for name in (*CONDITION_KEYS, "")))
