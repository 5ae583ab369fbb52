"""Positions, lengths and other linear forms, as they are written in files."""

import re
from collections.abc import Collection

from solver.model import limits
from solver.model.position import Condition, Place, Position, PositionSet, Zone
from solver.model.sequence import Length
from solver.spec.section import Section

CONDITION_KEYS = ("height", "x", "index")
_TERM = re.compile(r"([-+]?)([0-9]{0,20})(?:\*?([a-z]+))?")
_NUMBER = r"\s*([-+]?\s*[0-9]{1,20})\s*"
_PLAIN = str.maketrans({"−": "-", "–": "-", "≥": ">=", "≤": "<="})
_EXPECTED = (
    'expected a whole number, "even", "odd", or a form like "3k+1", ">=2", "2..5" or "not 0"'
)


def linear_form(text: str, names: Collection[str]) -> dict[str, int] | None:
    """The coefficients in a text such as "2x - 3y + 1". The constant has the empty name."""
    compact = re.sub(r"(?<!\d)\s+|\s+(?!\d)", "", text.translate(_PLAIN))
    form = {}
    for term in filter(None, re.split(r"(?=[-+])", compact)):
        match = _TERM.fullmatch(term)
        if match is None or not (match[2] or match[3]):
            return None
        name = match[3] or ""
        if name in form or (name and name not in names):
            return None
        form[name] = int(match[1] + (match[2] or "1"))
    return form or None


def affine(text: str, letters: str) -> tuple[int, int] | None:
    """(a, b) from a text such as "2k+3" or "1 + 2*n"."""
    form = linear_form(text, list(letters))
    if form is None or len(form.keys() - {""}) > 1:
        return None
    return sum(value for name, value in form.items() if name), form.get("", 0)


def place_from(value: object) -> Place:
    """Raises ValueError with what is wrong."""
    if not isinstance(value, list | tuple):
        return _single(value)
    if not 0 < len(value) <= limits.STEPS:
        raise ValueError(f"a list has from 1 to {limits.STEPS} positions")
    parts = tuple(map(_single, value))
    return PositionSet(parts, False, tuple(map(str, parts))) if len(parts) > 1 else parts[0]


def _single(value: object) -> Place:
    if type(value) is int:
        return _progression(0, value)
    if not isinstance(value, str):
        raise ValueError(_EXPECTED)
    text = value.translate(_PLAIN).strip()
    if match := re.fullmatch(r"not\b(?!\s*not)(.*)", text):
        inner = _single(match[1])
        return PositionSet((inner,), True, f"not {inner}")
    if text in ("even", "odd"):
        return Position(int(text == "odd"), 2, two_sided=True)
    if match := re.fullmatch(rf"([<>])(=?){_NUMBER}", text):
        sign, bound = (1 if match[1] == ">" else -1), _number(match[3])
        onward = Position(bound if match[2] else bound + sign, sign)
        return PositionSet((onward,), False, f"{match[1]}{match[2]}{bound}")
    if match := re.fullmatch(rf"{_NUMBER}\.\.{_NUMBER}", text):
        low, high = _number(match[1]), _number(match[2])
        if low > high:
            raise ValueError(f"the range {low}..{high} is empty; put its lower end first")
        return PositionSet((Position(low - 1, -1), Position(high + 1, 1)), True, f"{low}..{high}")
    form = affine(text, "kin")
    if form is None:
        raise ValueError(_EXPECTED)
    return _progression(*form)


def _number(text: str) -> int:
    return _progression(0, int("".join(text.split()))).start


def _progression(stride: int, start: int) -> Position:
    if max(abs(stride), abs(start)) > limits.POSITION:
        raise ValueError(f"positions go up to {limits.POSITION:,}")
    return Position(start, stride)


def has_positive(place: Place) -> bool:
    """Whether it holds a number from 1 on. A place too intricate to search is taken to."""
    if isinstance(place, Position):
        return place.start > 0 or place.stride > 0
    zone = Zone.of([place])
    last = zone.high + zone.period
    return last > limits.STEP_SIZE or any(map(place.holds, range(1, last + 1)))


def read_position(section: Section, key: str) -> Place | None:
    value = section.data.get(key)
    try:
        return None if value is None else place_from(value)
    except ValueError as error:
        raise section.error(key, str(error)) from None


def read_condition(section: Section) -> Condition:
    where = Condition(*(read_position(section, key) for key in CONDITION_KEYS))
    if where.step_number is not None and not has_positive(where.step_number):
        raise section.error("index", "steps are numbered from 1")
    return where


def read_length(section: Section) -> Length:
    form = affine(section.get("length", str, "n"), "n")
    if form is None or form[0] < 1:
        raise section.error("length", 'expected a width that grows with n, such as "2n+1"')
    if max(map(abs, form)) > limits.STEP_SIZE:
        raise section.error("length", f"numbers in a length go up to {limits.STEP_SIZE:,}")
    return Length(*form)
