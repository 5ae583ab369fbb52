"""paths and map."""

import json
import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import solver
from solver.cli import options as shared
from solver.cli import streams
from solver.model.errors import InputError
from solver.render.sketch import Sketch

_MOST_FIGURES = 1_000


def _format(asked: str | None, output: Path | None) -> str:
    by_ending = {".svg": "svg", ".tex": "tikz", ".tikz": "tikz"}
    chosen = asked or by_ending.get(output.suffix.lower() if output else "", "text")
    if chosen not in ("text", "svg", "tikz"):
        raise InputError(f"unknown format {chosen!r}; the choices are text, svg, tikz")
    return chosen


def _figures(sketches: Iterable[Sketch], format: str) -> Iterator[str]:
    from solver.render import ascii_art, figures

    if format == "text":
        yield from ("\n".join([s.caption, *ascii_art.draw(s), "", ""]) for s in sketches)
        return
    drawn = list(islice(sketches, _MOST_FIGURES + 1))
    if len(drawn) > _MOST_FIGURES:
        raise InputError(f"that is over {_MOST_FIGURES:,} figures; use --limit or --sample")
    yield (
        figures.svg_sheet(drawn)
        if format == "svg"
        else "".join(f"{figures.tikz(s)}\n" for s in drawn)
    )


def paths(
    family: shared.Family,
    n: shared.Width,
    m: shared.Height = None,
    draw: Annotated[bool, Option("--draw", help="Draw each path with characters.")] = False,
    sample: Annotated[
        int | None, Option("--sample", metavar="K", help="Pick K paths uniformly at random.")
    ] = None,
    seed: Annotated[int, Option("--seed", metavar="S", help="The seed for --sample.")] = 0,
    limit: Annotated[
        int | None, Option("--limit", metavar="K", min=0, help="Stop after K paths.")
    ] = None,
    format: shared.Drawing = None,
    file: shared.Definitions = None,
    output: shared.Output = None,
    as_json: shared.Json = False,
    jobs: Annotated[int | None, Option("--jobs", hidden=True)] = None,
    timeout: shared.Timeout = None,
) -> None:
    """List, sample or draw paths.

    The list has one path on each line; the empty path is an empty line.

    \b
    Examples:
      lacepath paths --family dyck-Q --n 2 --m 0 --draw
      lacepath paths --family schroder-Q --n 30 --sample 4 --seed 1 -o four.svg
    """
    format = _format(format, output)
    every = solver.paths(family, n, m, sample=sample, seed=seed, file=file, timeout=timeout)
    found = islice(every, limit)
    if as_json:
        streams.emit(_json_list(found, n), output)
    elif draw or format != "text":
        streams.emit(_figures((Sketch(p.walk, p.family, "") for p in found), format), output)
    else:
        empty = "(empty path)" if sys.stdout.isatty() and output is None else ""
        streams.emit((f"{str(path) or empty}\n" for path in found), output)


def _json_list(found: Iterator["solver.Path"], n: int) -> Iterator[str]:
    """Streamed. It closes properly at the time limit too, and says that it is not complete."""
    yield f'{{"format": 1, "n": {n}, "paths": ['
    try:
        for at, path in enumerate(found):
            yield f"{',' * bool(at)}\n {json.dumps(str(path))}"
    except solver.OutOfReachError:
        yield '\n], "verdict": "unknown"}\n'
        raise
    yield "\n]}\n"


def map_path(
    name: Annotated[str, Argument(metavar="NAME", help="A map, such as phi.")],
    path: Annotated[list[str], Argument(metavar="PATH", help='Step names, such as "U H D".')],
    inverse: Annotated[
        bool, Option("--inverse", help="Find the path that maps to this one.")
    ] = False,
    family: Annotated[
        str | None, Option("--family", metavar="F", help="The family of the path.")
    ] = None,
    format: shared.Drawing = None,
    file: shared.Definitions = None,
    output: shared.Output = None,
    as_json: shared.Json = False,
) -> None:
    """Apply a map to a path, and draw both.

    \b
    Examples:
      lacepath map phi "U U H D D"
      lacepath map gamma "N U S" --inverse --format tikz
    """
    format = _format(format, output)
    given, result = solver.apply_map(
        name, " ".join(path), inverse=inverse, family=family, file=file
    )
    roles = "path", "preimage" if inverse else "image"
    drawn = [p.sketch()._replace(role=role) for p, role in zip((given, result), roles, strict=True)]
    if as_json:
        from solver.render.data import document

        streams.emit(
            [document(map=name, inverse=inverse, path=str(given), image=str(result))], output
        )
    elif format == "text" and output is None:
        from solver.render.terminal import show_sketches

        show_sketches(streams.console(), drawn, 0)
    else:
        streams.emit(_figures(drawn, format), output)
    for role, one in zip(roles, (given, result), strict=True):
        if one.problem:
            streams.note(f"note: the {role} is not in {one.family.name}: {one.problem}")
