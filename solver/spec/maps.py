"""[maps.NAME] tables: reading them, and writing them back."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from solver.model import limits
from solver.model.alphabet import Alphabet
from solver.model.family import Family, Step
from solver.model.maps import (
    EXCURSION,
    KINDS,
    Call,
    Case,
    Kind,
    Map,
    Rule,
    Template,
    composition,
    names_in,
)
from solver.spec.definitions import optional_height
from solver.spec.families import step_names
from solver.spec.positions import CONDITION_KEYS, read_condition
from solver.spec.section import Section, suggestion

FindFamily = Callable[[Section], Family]
FindMap = Callable[[str, str], str]
"""From a name as it was typed, and its place, to the name that the map has."""

_SHAPES = ("rules", "reverse", "cases", "compose")
_TOKEN = re.compile(r"\s*(?:([^\s()]+)(\(?)|(\S))")


def read_map(name: str, section: Section, family_of: FindFamily, find: FindMap) -> Map:
    section.allow(*_SHAPES, "parts", "steps", "description")
    reverse = section.get("reverse", bool, False)
    shapes = [key for key in _SHAPES if key in section and (key != "reverse" or reverse)]
    if len(shapes) != 1:
        found = f"not both {shapes[0]} and {shapes[1]}" if shapes else "and this has none"
        key = shapes[0] if shapes else ""
        raise section.error(key, f"a map has rules, cases, compose or reverse = true, {found}")
    if "parts" in section and "cases" not in section:
        raise section.error("parts", "only a map with cases has parts")
    if "compose" in section:
        names = section.need("compose", list[str])
        if not 0 < len(names) <= limits.NESTING:
            raise section.error("compose", f"expected from 1 to {limits.NESTING} names of maps")
        read = composition(name, tuple(find(one, section.place("compose")) for one in names))
    elif "cases" in section:
        cases = _read_cases(section, find)
        read = Map(name, cases=cases, parts=_read_parts(section, cases, family_of))
    else:
        read = Map(name, () if reverse else _read_rules(section), reverse)
    description = section.get("description", str, "")
    return replace(read, steps=_read_steps(section.table("steps")), description=description)


def _read_rules(section: Section) -> tuple[Rule, ...]:
    rules = []
    for at, value in enumerate(section.need("rules", list[Any])):
        item = section.item("rules", value, at)
        item.allow("from", "to", *CONDITION_KEYS)
        pattern, output = (step_names(item, k, item.need(k, str), None) for k in ("from", "to"))
        rules.append(Rule(pattern, output, read_condition(item)))
    return tuple(rules)


def _read_cases(section: Section, find: FindMap) -> tuple[Case, ...]:
    cases = []
    for at, value in enumerate(section.need("cases", list[Any])):
        item = section.item("cases", value, at)
        item.allow("from", "to")
        pattern = step_names(item, "from", item.need("from", str), None)
        if any("(" in name or ")" in name for name in pattern):
            raise item.error("from", "only steps and parts may stand here; maps are called in `to`")
        cases.append(Case(pattern, _read_template(item, find)))
    if not cases:
        raise section.error("cases", "expected at least one case")
    return tuple(cases)


def _read_template(item: Section, find: FindMap) -> Template:
    tokens = _TOKEN.findall(item.need("to", str).rstrip())
    if len(tokens) > 2 * limits.PATTERN_STEPS:
        raise item.error("to", f"at most {2 * limits.PATTERN_STEPS} steps and parts may be listed")
    unclosed: list[tuple[str, list[str | Call]]] = [("", [])]
    for word, opens, bracket in tokens:
        if opens:
            unclosed.append((find(word, item.place("to")), []))
        elif word:
            unclosed[-1][1].append(word)
        elif bracket == ")" and len(unclosed) > 1:
            name, argument = unclosed.pop()
            unclosed[-1][1].append(Call(name, tuple(argument)))
        else:
            raise item.error(
                "to", f"a stray {bracket!r}; a call is written name(...), with no space"
            )
        if len(unclosed) > limits.NESTING:
            raise item.error("to", f"calls may be nested at most {limits.NESTING} deep")
    if len(unclosed) > 1:
        raise item.error("to", f"the bracket after {unclosed[-1][0]} is never closed")
    return tuple(unclosed[0][1])


def _read_parts(
    section: Section, cases: tuple[Case, ...], family_of: FindFamily
) -> tuple[tuple[str, Kind], ...]:
    table, parts = section.table("parts"), []
    used = sorted({name for case in cases for name in case.pattern})
    for name, value in table.data.items():
        # A part may be left over from a case that was taken out, but a near miss is a slip.
        undeclared = [word for word in used if word not in table]
        if name not in used and (hint := suggestion(name, undeclared)).endswith("?"):
            raise table.error(name, f"no case has the part {name!r}{hint}")
        if isinstance(value, dict):
            stated = table.table(name)
            stated.allow("family", "end")
            parts.append((name, Kind(None, read_end(stated, 0), family_of(stated))))
        elif isinstance(value, str) and value in KINDS:
            parts.append((name, KINDS[value]))
        else:
            choices = ", ".join(f'"{kind}"' for kind in KINDS)
            raise table.error(name, f'expected {choices} or {{ family = "...", end = 0 }}')
    return tuple((name, kind) for name, kind in parts if name in used)


def read_end(section: Section, default: int | None) -> int | None:
    """None is any height."""
    if isinstance(section.data.get("end"), str):
        if section.data["end"] != "any":
            raise section.error("end", 'expected a whole number or "any"')
        return None
    return optional_height(section, "end") if "end" in section else default


def _read_steps(table: Section) -> tuple[Step, ...]:
    steps = []
    for name, vector in table.data.items():
        if name.split() != [name] or ":" in name or not name.isprintable():
            raise table.error(name, "a step's name is one word with no colon")
        whole = isinstance(vector, list | tuple) and [type(size) for size in vector] == [int, int]
        if not whole or vector[0] < 0 or not 0 < max(map(abs, vector)) <= limits.STEP_SIZE:
            problem = (
                f"expected [width, rise], up to {limits.STEP_SIZE:,}, with a width of 0 or more"
            )
            raise table.error(name, problem)
        steps.append(Step(name, *vector))
    return tuple(steps)


def with_all_parts(one: Map, section: Section, alphabet: Alphabet) -> Map:
    """Once the steps are known, every other word of a pattern is a part."""
    if one.compose:
        return one
    kinds = dict(one.parts)
    for name in (name for name in kinds if alphabet.has(name)):
        raise section.table("parts").error(name, f"{name} is a step, and cannot be a part too")
    for at, (pattern, output) in enumerate(one.cases):
        item = section.item("cases", section.data["cases"][at], at)
        parts = [name for name in pattern if not alphabet.has(name)]
        for key, names in (("from", pattern), ("to", tuple(names_in(output)))):
            for name in (name for name in names if not alphabet.has(name) and name not in kinds):
                if all(map(alphabet.has, name)):
                    raise item.error(key, f'unknown step {name!r}; write "{" ".join(name)}"')
        for name in names_in(output):
            if not alphabet.has(name) and name not in parts:
                problem = f"{name!r} is neither a step of either side nor a part of this case"
                raise item.error("to", f"{problem}; a further step is declared in the map's steps")
        for name in parts:
            if parts.count(name) > 1:
                raise item.error("from", f"the part {name} comes twice; give each its own name")
            kinds.setdefault(name, EXCURSION)
    return replace(one, parts=tuple(sorted(kinds.items())))
