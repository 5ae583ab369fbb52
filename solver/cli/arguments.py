"""The commands and their options.

This uses argparse and imports nothing else, so that help and mistakes come back at once.
"""

from argparse import SUPPRESS, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import solver
from solver.model.errors import InputError


def _option(flag: str, metavar: str, text: str, **settings: Any) -> tuple[str, dict[str, Any]]:
    return flag, {"metavar": metavar, "help": text, **settings}


def _switch(flag: str, text: str) -> tuple[str, dict[str, Any]]:
    return flag, {"action": "store_true", "help": text}


_OPTIONS = {
    "files": _option("files", "FILE", "TOML files or folders (default: the paper)", nargs="*"),
    "more_files": _option("--file", "FILE", SUPPRESS, action="append", default=[]),
    "certificate_paths": _option("paths", "PATH", "certificates, or their folders", nargs="+"),
    "map": _option("name", "NAME", "a map, such as phi"),
    "path": _option("path", "PATH", 'step names, such as "U H D"', nargs="+"),
    "family": _option("--family", "F", "a family, or a group such as schroder"),
    "steps": _option("--steps", "STEPS", 'the steps of a family, as in "U=1,1 D=1,-1"'),
    "floor": _option("--floor", "H", "no point is below this height", type=int),
    "ceiling": _option("--ceiling", "H", "no point is above this height", type=int),
    "forbid": _option("--forbid", "PATTERN", "forbid this too; may be repeated", action="append"),
    "having": _option(
        "--having", "S=K", 'only paths with such a statistic, as in "peaks=2"', action="append"
    ),
    "by": _option(
        "--by", "S", "keep apart the values of a statistic or pattern", action="append", default=[]
    ),
    "total": _option("--total", "S", "add up a statistic or pattern over the paths"),
    "marks": _option(
        "--by", "S", "state and mark a statistic or pattern", action="append", default=[]
    ),
    "k": _option("--k", "K", "only paths with this value of it", type=int),
    "moments": _option("--n", "N", "also give the mean and variance at this n", type=int),
    "layout": _option("--format", "FORMAT", "for a triangle: bfile, rows, table or cells"),
    "first_column": _option("--first-column", "K", "start each row here (default: 0)", type=int),
    "sequence": _option("--sequence", "NAME", "a named sequence, in place of --family"),
    "claimed": _option(
        "--formula", "TEXT", "judge this formula, on --family or --steps", action="append"
    ),
    "only_family": _option("--family", "F", "only this family or group"),
    "path_family": _option("--family", "F", "the family that the path belongs to"),
    "claim": _option("--claim", "ID", "only this claim and its parts", action="append", default=[]),
    "bound": _option("--n", "N", "check every n up to this (default: 6)", type=int, default=6),
    "n": _option("--n", "N", "the width of the paths", type=int, required=True),
    "upto": _option("--upto", "N", "the last n", type=int, required=True),
    "m": _option("--m", "M", "only paths that end at this height", type=int),
    "end": _option("--m", "M|any", "the end height (default: 0)"),
    "length": _option("--length", "an+b", "the width that term n counts (default: n)"),
    "engine": _option("--engine", "ENGINE", "sat, smt, transfer or recurrence (default: quickest)"),
    "budget": _option(
        "--budget", "PATHS", "list up to this many of a family", type=int, default=300_000
    ),
    "oeis": _option("--oeis", "PATH", "a folder of .seq files, or `stripped`", type=Path),
    "certificates": _option("--certificates", "DIR", "write the certificates here", type=Path),
    "smtlib": _option("--smtlib", "DIR", "write the proof obligations here", type=Path),
    "draw": _switch("--draw", "draw each path with characters"),
    "sample": _option("--sample", "K", "pick K paths uniformly at random", type=int),
    "seed": _option("--seed", "S", "the seed for --sample (default: 0)", type=int, default=0),
    "limit": _option("--limit", "K", "stop after K paths", type=int),
    "inverse": _switch("--inverse", "find the path that maps to this one"),
    "source": _option("--from", "A", "a named sequence", dest="source", required=True),
    "target": _option("--to", "B", "another one", dest="target", required=True),
    "carries": _option(
        "--carries",
        "S=T",
        'a statistic to carry, as in "peaks=valleys"',
        action="append",
        default=[],
    ),
    "trace": _switch("--trace", "show the recursion step by step"),
    "drawing": _option("--format", "FORMAT", "text, svg or tikz (default: by --output's ending)"),
    "formula": _option("--format", "FORMAT", "dimacs (default) or smtlib", default="dimacs"),
    "file": _option("--file", "FILE", "a TOML file with your own definitions"),
    "output": _option("--output", "FILE", "write to this file, whole or not at all", type=Path),
    "json": _switch("--json", "print JSON"),
    "report": _option(
        "--report",
        "FILE",
        "also write .html, .md, .tex or JUnit .xml",
        action="append",
        type=Path,
        default=[],
    ),
    "jobs": _option("--jobs", "J", "worker processes (default: one for each core)", type=int),
    "one_job": _option("--jobs", "J", SUPPRESS, type=int),
    "timeout": _option("--timeout", "SECONDS", "stop then; what is left is unknown", type=float),
    "scheduler": _option("--scheduler", "ADDRESS", "run the work on this Dask cluster"),
}


_DEFINING = "steps floor ceiling forbid having"
_ASKING = f"{_DEFINING} claimed sequence end length by total"


class _Command(NamedTuple):
    summary: str
    options: str
    examples: tuple[str, ...]


_COMMANDS = {
    "verify": _Command(
        "check claims for every n up to a bound",
        f"files more_files only_family bound claim budget oeis {_ASKING} "
        "json report jobs timeout scheduler",
        ("--family schroder --n 6", "--claim theorem-5.4 --n 20", "mine.toml --report mine.html"),
    ),
    "prove": _Command(
        "decide claims for all n",
        f"files more_files only_family claim oeis {_ASKING} certificates smtlib "
        "json report jobs timeout scheduler",
        (
            "--family dyck",
            "mine.toml --certificates certificates",
            '--family classic-dyck --length 2n --formula "G.f.: (1-sqrt(1-4x))/(2x)"',
        ),
    ),
    "recheck": _Command(
        "check certificates with no solver",
        "certificate_paths json jobs timeout",
        ("certificates",),
    ),
    "count": _Command(
        "count the paths of one width by end height",
        f"family n m sequence by total {_DEFINING} engine file json jobs timeout scheduler",
        (
            "--family schroder-Q --n 6 --engine sat",
            "--family dyck --n 200 --m 0 --json",
            "--family classic-dyck --n 20 --m 0 --by peaks",
        ),
    ),
    "terms": _Command(
        "print a sequence as an OEIS b-file",
        f"family upto end length sequence by total {_DEFINING} layout first_column "
        "file output json one_job timeout",
        (
            "--family motzkin-Q --upto 20",
            "--family schroder-Q --length 2n --upto 500 --output b.txt",
            '--steps "U=1,2 D=1,-3" --floor 0 --length 5n --upto 20',
            "--family classic-dyck --length 2n --by peaks --upto 8",
        ),
    ),
    "paths": _Command(
        "list, sample or draw paths",
        f"family n m sequence marks k {_DEFINING} draw sample seed limit "
        "drawing file output json one_job timeout",
        (
            "--family dyck-Q --n 2 --m 0 --draw",
            "--family dyck-Q --n 12 --sample 4 --output four.svg",
            "--family classic-dyck --n 8 --m 0 --by peaks --k 2 --draw",
        ),
    ),
    "map": _Command(
        "apply a map to a path, and draw both",
        "map path inverse trace path_family drawing file output json",
        ('phi "U U H D D"', 'gamma "N U S" --inverse --format tikz'),
    ),
    "find": _Command(
        "look for a bijection between two sequences, and prove it",
        "source target carries file json jobs timeout scheduler",
        (
            "--from motzkin --to avoiding --file pair.toml",
            '--from dyck --to dyck --carries "returns=first-ascent" --file mine.toml',
        ),
    ),
    "derive": _Command(
        "find and prove recurrences, the algebraic equation and the growth",
        f"family end length sequence by total moments {_DEFINING} file json jobs timeout scheduler",
        (
            "--family motzkin-Q",
            "--family classic-dyck --m any --json",
            "--family classic-motzkin --forbid UD",
            "--family classic-dyck --length 2n --by peaks --n 100",
            "--file census.toml",
        ),
    ),
    "export": _Command(
        "print the formula whose models are the paths",
        f"family n m {_DEFINING} formula file output",
        ("--family schroder-Q --n 6 --m 0 --format dimacs",),
    ),
    "list": _Command(
        "show the families, maps, sequences, statistics and claims",
        "file json",
        ("", "--file mine.toml --json"),
    ),
}
_STATUSES = """exit status: 0 all as expected, 1 an unexpected failure, 2 bad input,
3 something stayed unknown, 4 a fault in lacepath, 130 interrupted, 141 output closed"""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def _examples(lines: list[str]) -> str:
    return "examples:\n" + "".join(f"  lacepath {line}".rstrip() + "\n" for line in lines)


def _parser(name: str, description: str, epilog: str) -> _Parser:
    # Abbreviations would become part of the interface, and a new option could break them.
    return _Parser(
        name,
        None,
        description,
        epilog,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )


def parse(words: list[str]) -> tuple[str, Namespace]:
    """The command's name, and its arguments."""
    if not words or words[0] not in _COMMANDS:
        _without_command(words)
    name, command = words[0], _COMMANDS[words[0]]
    examples = _examples([f"{name} {example}" for example in command.examples])
    parser = _parser(
        f"lacepath {name}", f"{command.summary[0].upper()}{command.summary[1:]}.", examples
    )
    options = dict(_OPTIONS[key] for key in command.options.split())
    for flag, settings in options.items():
        parser.add_argument(flag, **settings)
    arguments, unknown = parser.parse_known_intermixed_args(words[1:])
    if unknown:
        parser.error(f"unknown argument {unknown[0]}{_nearest(unknown[0], list(options))}")
    return name, arguments


def _nearest(word: str, choices: list[str]) -> str:
    bare = {choice.lstrip("-"): choice for choice in choices}
    close = get_close_matches(word.lstrip("-").partition("=")[0], bare, 1, 0.7)
    return f" (did you mean {bare[close[0]]}?)" if close else ""


def _without_command(words: list[str]) -> NoReturn:
    listed = "".join(f"\n  {name:<8} {command.summary}" for name, command in _COMMANDS.items())
    examples = _examples(
        [f"{name} {_COMMANDS[name].examples[0]}" for name in ("verify", "prove", "count")]
    )
    about = f"Check, refute and prove claims about lattice paths.\n\ncommands:{listed}"
    parser = _parser("lacepath", about, f"{examples}\n{_STATUSES}")
    parser.usage = "lacepath COMMAND [OPTIONS]"
    parser.add_argument("--version", action="version", version=f"lacepath {solver.__version__}")
    parser.parse_known_args(words[:1] if words and words[0] != "help" else ["--help"])
    parser.error(f"unknown command {words[0]}{_nearest(words[0], list(_COMMANDS))}")
