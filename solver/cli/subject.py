"""The options that say which paths a command is about, with or without a file."""

import re
from argparse import Namespace
from typing import Any, NamedTuple

from solver.api.questions import Subject, changed_families, extended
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
    return {key: value for key, value in keys.items() if value is not None}


def definitions(args: Namespace, file: Source | None) -> Definitions:
    keys = family_keys(args)
    if not keys:
        return Definitions(args.family, file)
    if getattr(args, "sequence", None) is not None:
        raise InputError(f"--{next(iter(keys))} changes a family, so give --family, not --sequence")
    if args.family is None and "steps" not in keys:
        raise InputError(f"--{next(iter(keys))} needs a family: add --family or --steps")
    library = library_of(file)
    tables, name = changed_families(library, args.family, keys)
    return Definitions(name, extended(library, {"families": tables}))


def family_of(args: Namespace) -> tuple[str, Source | None]:
    """For the commands that must have one."""
    family, file = definitions(args, args.file)
    if family is None:
        raise InputError("say which paths with --family or --steps")
    return family, file


def subject(args: Namespace, family: str | None) -> Subject:
    if args.sequence is not None and (args.m, args.length) != (None, None):
        raise InputError("--sequence takes the place of --family, --length and --m")
    end = 0 if args.m is None else _number_or_text(args.m.lower())
    return Subject(family, args.sequence, end, "n" if args.length is None else args.length)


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
