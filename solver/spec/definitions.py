"""[maps.NAME] tables, and the numbers that sequences and claims list."""

import re
from typing import Any

from solver.model import limits
from solver.model.maps import Map, Rule
from solver.model.numbers import integer
from solver.spec.families import step_names
from solver.spec.positions import CONDITION_KEYS, read_condition
from solver.spec.section import Section


def optional_height(section: Section, key: str) -> int | None:
    return section.whole(key, -limits.POSITION, limits.POSITION) if key in section else None


def whole_number(section: Section, key: str, value: object) -> int:
    """A listed count: an integer, or its digits in quotes."""
    if type(value) is int:
        return value
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]+", value.strip()):
        return integer(value.strip())
    shown = "a list or table" if isinstance(value, list | dict) else repr(value)[:40]
    raise section.error(key, f"expected a whole number, found {shown}", shown.strip("'"))


def read_map(name: str, section: Section) -> Map:
    section.allow("rules", "reverse", "description")
    reverse = section.get("reverse", bool, False)
    if reverse and "rules" in section:
        raise section.error("rules", "a map has rules or reverse = true, not both")
    rules = []
    for at, value in enumerate([] if reverse else section.need("rules", list[Any])):
        item = section.item("rules", value, at)
        item.allow("from", "to", *CONDITION_KEYS)
        pattern, output = (step_names(item, k, item.need(k, str), None) for k in ("from", "to"))
        rules.append(Rule(pattern, output, read_condition(item)))
    return Map(name, tuple(rules), reverse, section.get("description", str, ""))
