"""The options that say which paths a command is about, with or without a file."""

import re
from argparse import Namespace
from typing import Any, NamedTuple

from solver.api.questions import IN_PLACE, Subject, changed_family
from solver.api.sources import Source, library_of
from solver.model.errors import InputError

_STEP_NAME = re.compile(r"(?:^|[\s,;]+)([^\s,;=<>()\[\]]+)\s*=")
_STEPS_EXAMPLE = 'write them as in "U=1,1 D=1,-1"'


class Definitions(NamedTuple):
    """The API's arguments of the same names."""

    family: str | None
    file: Source | None


def family_keys(args: Namespace) -> dict[str, Any]:
    steps = None if args.steps is None else _steps(args.steps)
    keys = {"steps": steps, "floor": args.floor, "ceiling": args.ceiling, "forbid": args.forbid}
    keys["having"] = args.having and _having(args.having)
    return {key: value for key, value in keys.items() if value is not None}


def definitions(args: Namespace, file: Source | None) -> Definitions:
    keys = family_keys(args)
    if not keys:
        return Definitions(args.family, file)
    if getattr(args, "sequence", None) is not None:
        raise InputError(f"--{next(iter(keys))} changes a family, so give --family, not --sequence")
    if args.family is None and "steps" not in keys:
        raise InputError(f"--{next(iter(keys))} needs a family: add --family or --steps")
    return Definitions(*changed_family(library_of(file), args.family, keys))


def subject(args: Namespace, family: str | None) -> Subject:
    if args.sequence is not None and (args.m, args.length) != (None, None):
        raise InputError(IN_PLACE)
    end = 0 if args.m is None else _number_or_text(args.m.lower())
    length = "n" if args.length is None else args.length
    return Subject(family, args.sequence, end, length, args.by, args.total)


def describes_sequence(args: Namespace) -> bool:
    return bool(args.by) or {args.sequence, args.m, args.length, args.total} != {None}


def _having(rules: list[str]) -> dict[str, int | str]:
    found = {}
    for rule in rules:
        # A pattern may hold a test such as @(>=2), so the position has no bracket.
        if (parts := re.fullmatch(r"\s*(.+?)\s*(?:==?|(?=[<>]))([^()]+)", rule)) is None:
            raise InputError(f'--having: write {rule!r} as in "peaks=2", "peaks=odd" or "peaks>=3"')
        if parts[1] in found:
            raise InputError(f'--having: {parts[1]} has two rules; a range is written "2..5"')
        found[parts[1]] = _number_or_text(parts[2])
    return found


def _steps(text: str) -> dict[str, list[int | str]]:
    before, *parts = _STEP_NAME.split(text.replace("−", "-"))
    if before.strip() or not parts:
        raise InputError(f"--steps: each step needs a name; {_STEPS_EXAMPLE}")
    steps = {}
    for name, vector in zip(parts[::2], parts[1::2], strict=True):
        sizes = vector.strip(" \t\n,;").strip("()[]").split(",")
        if len(sizes) != 2:
            raise InputError(f"--steps: {name} needs a width and a rise; {_STEPS_EXAMPLE}")
        if name in steps:
            raise InputError(f"--steps: two steps are named {name}")
        steps[name] = list(map(_number_or_text, sizes))
    return steps


def _number_or_text(text: str) -> int | str:
    return int(text) if re.fullmatch(r"\s*[-+]?[0-9]{1,20}\s*", text) else text.strip()
