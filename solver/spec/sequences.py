"""[sequences.NAME] tables."""

import re
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import Any

from solver.model import limits
from solver.model.errors import InputError, OutOfReachError
from solver.model.family import Family
from solver.model.position import linear_text
from solver.model.sequence import End, Length, Sequence
from solver.model.statistic import Statistic
from solver.spec.definitions import optional_height, whole_number
from solver.spec.finite import check_patterns
from solver.spec.patterns import FindStatistic
from solver.spec.positions import affine, read_length
from solver.spec.section import Section

KEYS = ("family", "length", "end", "to", "by", "total", "offset", "initial", "description")


def read_sequence(name: str, section: Section, family: Family, find: FindStatistic) -> Sequence:
    for one, other in (("to", "length"), ("to", "end"), ("by", "total"), ("by", "initial")):
        if one in section and other in section:
            raise section.error(other, f"{other} does not go with {one}")
    by = _read_statistics(section, "by", section.lines("by"), family, find)
    if "total" in section:
        (total,) = _read_statistics(section, "total", [section.need("total", str)], family, find)
        family = replace(family, total=total)
    on_end = any(statistic.is_end_height for statistic in (*by, *filter(None, [family.total])))
    if "to" in section:
        point = _read_last_point(section)
        length, end = _width_and_height(section, family, *point)
    else:
        point = None
        length, end = read_length(section), _read_end(section, "any" if on_end else 0)
    if end == "any" and family.endless:
        try:
            family.confined(0, None)
        except InputError as error:
            raise section.error("end" if "end" in section else "", str(error)) from None
    if end == "any" and [statistic.name for statistic in by] == ["end"] and on_end:
        by, end = (), "y"
    return Sequence(
        name,
        family,
        length,
        end,
        section.whole("offset", -limits.STEP_SIZE, limits.STEP_SIZE) if "offset" in section else 0,
        tuple(whole_number(section, "initial", v) for v in section.get("initial", list[Any], [])),
        section.get("description", str, ""),
        by,
        to=point,
    )


def _read_end(section: Section, default: End) -> End:
    if section.data.get("end") == "any":
        return "any"
    if isinstance(section.data.get("end"), str):
        raise section.error("end", 'expected a whole number or "any"')
    height = optional_height(section, "end")
    return default if height is None else height


def _read_statistics(
    section: Section, key: str, names: list[str], family: Family, find: FindStatistic
) -> tuple[Statistic, ...]:
    if key not in section:
        return ()
    if not 0 < len(names) <= limits.JOINT_STATISTICS:
        raise section.error(key, f"expected from 1 to {limits.JOINT_STATISTICS} statistics")
    statistics = tuple(find(name, family, section.place(key)) for name in names)
    if len({statistic.name for statistic in statistics}) < len(names):
        raise section.error(key, "a statistic is named twice")
    try:
        check_patterns(family, tuple(s for s in statistics if not s.greatest_height))
    except OutOfReachError as error:
        raise section.error(key, str(error)) from None
    return statistics


def _read_last_point(section: Section) -> tuple[Length, Length]:
    match = re.fullmatch(r"\s*\(([^,]*),([^,]*)\)\s*", section.need("to", str))
    x, y = (affine(text, "n") for text in match.groups()) if match else (None, None)
    if x is None or y is None:
        raise section.error("to", 'expected a point such as "(3n, 2n)" or "(2n+1, 1)"')
    return Length(*x), Length(*y)


def _width_and_height(section: Section, family: Family, x: Length, y: Length) -> tuple[Length, End]:
    """The point must be the only one of its width and height, and its height the same for all n."""
    coordinates = family.coordinates
    per_n, fixed = (x[0], y[0]), (x[1], y[1] - coordinates.origin(family.start)[1])
    a, b = coordinates.width or _width_of_steps(section, family)
    if a * coordinates.height[1] == b * coordinates.height[0]:
        raise section.error("to", "width and height do not tell points apart; use length and end")
    if coordinates.of(per_n)[1]:
        level = linear_text(zip((per_n[1], -per_n[0]), "xy", strict=True))
        raise section.error(
            "to",
            "this point's height changes with n; give the family a height that stays the same "
            f'there, such as height = "{level}"',
        )
    slope, constant = (Fraction(a * across + b * up) for across, up in (per_n, fixed))
    if slope < 1 or slope.denominator != 1 or constant.denominator != 1:
        raise section.error("to", "this point's width must be a whole number that grows with n")
    end = family.start + coordinates.of(fixed)[1]
    if max(slope, abs(constant)) > limits.STEP_SIZE or abs(end) > limits.POSITION:
        raise section.error("to", f"numbers in its width go up to {limits.STEP_SIZE:,}")
    return Length(int(slope), int(constant)), end


def _width_of_steps(section: Section, family: Family) -> tuple[Fraction, Fraction]:
    """The linear form in x and y that is 1 on every step, if there is just one."""
    vectors = [step.vector for step in family.steps]
    for (p, q), (r, s) in combinations(vectors, 2):
        if (area := p * s - q * r) and not family.is_unbounded:
            a, b = Fraction(s - q, area), Fraction(p - r, area)
            if all(a * x + b * y == 1 for x, y in vectors):
                return a, b
            break
    raise section.error(
        "to",
        "the number of steps does not fix a path's last point; use length and end, or a width "
        'such as "x + y"',
    )
