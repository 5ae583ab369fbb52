"""The numbers that sequences, maps and claims list."""

import re

from solver.model import limits
from solver.model.numbers import integer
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
