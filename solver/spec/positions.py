"""Positions and lengths, as they are written in files."""

import re

from solver.model import limits
from solver.model.position import Condition, Position
from solver.model.sequence import Length
from solver.spec.section import Section

CONDITION_KEYS = ("height", "x", "index")
_TERM = re.compile(r"([-+]?)([0-9]{0,20})(\*?[a-z])?")


def _affine(text: str, letters: str) -> tuple[int, int] | None:
    """(a, b) from a text such as "2k+3" or "1 + 2*n"."""
    compact = re.sub(r"(?<!\d)\s+|\s+(?!\d)", "", text.translate(str.maketrans("−–", "--")))
    parts = {}
    for term in filter(None, re.split(r"(?=[-+])", compact)):
        match = _TERM.fullmatch(term)
        if match is None or not (match[2] or match[3]) or bool(match[3]) in parts:
            return None
        if match[3] and match[3][-1] not in letters:
            return None
        parts[bool(match[3])] = int(match[1] + (match[2] or "1"))
    return (parts.get(True, 0), parts.get(False, 0)) if parts else None


def read_position(section: Section, key: str) -> Position | None:
    value = section.data.get(key)
    if value is None:
        return None
    if value in ("even", "odd"):
        return Position(int(value == "odd"), 2, two_sided=True)
    form = (
        (0, value)
        if type(value) is int
        else _affine(value, "kin")
        if isinstance(value, str)
        else None
    )
    if form is None:
        raise section.error(key, 'expected a whole number, "even", "odd" or a form like "3k+1"')
    if max(map(abs, form)) > limits.POSITION:
        raise section.error(key, f"positions go up to {limits.POSITION:,}")
    if key == "index" and form[0] <= 0 and form[1] < 1:
        raise section.error(key, "steps are numbered from 1")
    return Position(form[1], form[0])


def read_condition(section: Section) -> Condition:
    return Condition(*(read_position(section, key) for key in CONDITION_KEYS))


def read_length(section: Section) -> Length:
    form = _affine(section.get("length", str, "n"), "n")
    if form is None or form[0] < 1:
        raise section.error("length", 'expected a width that grows with n, such as "2n+1"')
    if max(map(abs, form)) > limits.STEP_SIZE:
        raise section.error("length", f"numbers in a length go up to {limits.STEP_SIZE:,}")
    return Length(*form)
