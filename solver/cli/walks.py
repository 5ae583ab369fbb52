"""paths."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import solver
from solver.cli import streams, subject
from solver.model.errors import InputError
from solver.render import ascii_art, figures
from solver.render.sketch import Sketch
from solver.render.text import printable

_MOST_FIGURES = 1_000


def drawing_format(asked: str | None, output: Path | None) -> str:
    by_ending = {".svg": "svg", ".tex": "tikz", ".tikz": "tikz"}
    chosen = asked or by_ending.get(output.suffix.lower() if output else "", "text")
    if chosen not in ("text", "svg", "tikz"):
        raise InputError(f"unknown format {chosen!r}; the choices are text, svg, tikz")
    return chosen


def figure_text(sketches: Iterable[Sketch], format: str) -> Iterator[str]:
    if format == "text":
        yield from ("\n".join([printable(s.caption), *ascii_art.draw(s), "", ""]) for s in sketches)
        return
    drawn = list(islice(sketches, _MOST_FIGURES + 1))
    if len(drawn) > _MOST_FIGURES:
        raise InputError(f"that is over {_MOST_FIGURES:,} figures; use --limit or --sample")
    yield (
        figures.svg_sheet(drawn)
        if format == "svg"
        else "".join(f"{figures.tikz(s)}\n" for s in drawn)
    )


def paths(args: Namespace) -> None:
    format, output = drawing_format(args.format, args.output), args.output
    if args.limit is not None and not 0 <= args.limit <= sys.maxsize:
        raise InputError(f"the limit is {args.limit}; give a number of paths")
    family, file = subject.definitions(args, args.file)
    every = solver.paths(
        family,
        args.n,
        args.m,
        by=args.by,
        k=args.k,
        sample=args.sample,
        seed=args.seed,
        sequence=args.sequence,
        file=file,
        timeout=args.timeout,
    )
    found = islice(every, args.limit)
    if args.json:
        streams.emit(_json_list(found, args.n), output)
    elif args.draw or format != "text":
        streams.emit(
            figure_text((Sketch(p.walk, p.family, "", None, p.statistics) for p in found), format),
            output,
        )
    else:
        empty = "(empty path)" if sys.stdout.isatty() and output is None else ""
        streams.emit((f"{str(p) or empty}{_values(p) if args.by else ''}\n" for p in found), output)


def _values(path: "solver.Path") -> str:
    return "".join(f"\t{printable(name)}={value}" for name, value in path.values.items())


def _json_list(found: Iterator["solver.Path"], n: int) -> Iterator[str]:
    """Streamed. It closes properly at the time limit too, and says that it is not complete."""
    yield f'{{"format": 1, "n": {n}, "paths": ['
    values = []
    try:
        for at, path in enumerate(found):
            if path.statistics:
                values.append(path.values)
            yield f"{',' * bool(at)}\n {json.dumps(str(path))}"
    except solver.OutOfReachError:
        yield '\n], "verdict": "unknown"}\n'
        raise
    yield f'\n], "values": {json.dumps(values)}}}\n' if values else "\n]}\n"
