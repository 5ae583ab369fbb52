"""count, terms, derive and export."""

import re
import sys
from collections.abc import Iterator
from typing import Annotated

from typer import Exit, Option

import solver
from solver.cli import options as shared
from solver.cli import streams
from solver.model.numbers import decimal

_OEIS_DIGITS = 1_000


def _end(text: str) -> int | str:
    return int(text) if re.fullmatch(r"[-+]?[0-9]{1,20}", text) else text.lower()


def count(
    family: shared.Family,
    n: shared.Width,
    m: shared.Height = None,
    engine: Annotated[
        str | None,
        Option("--engine", metavar="sat|smt|transfer|recurrence", help="Default: the quickest."),
    ] = None,
    file: shared.Definitions = None,
    as_json: shared.Json = False,
    jobs: shared.Jobs = None,
    timeout: shared.Timeout = None,
    scheduler: shared.Scheduler = None,
) -> None:
    """Count the paths of one width by end height.

    \b
    Examples:
      lacepath count --family schroder-Q --n 6 --engine sat
      lacepath count --family dyck --n 200 --m 0 --json
    """
    with streams.unknown_as_json(as_json), streams.progress() as progress:
        found = solver.count_paths(
            family,
            n,
            m,
            engine=engine,
            file=file,
            jobs=jobs,
            timeout=timeout,
            scheduler=scheduler,
            progress=progress,
        )
    if as_json:
        from solver.render import data

        streams.emit([data.document(results=list(map(data.counts, found)))])
    else:
        from solver.render.terminal_counts import counts_text

        streams.emit(map(counts_text, found))


def terms(
    family: shared.Family,
    upto: Annotated[int, Option("--upto", metavar="N", help="The last n.")],
    m: shared.End = "0",
    length: shared.Length = "n",
    file: shared.Definitions = None,
    output: shared.Output = None,
    as_json: shared.Json = False,
    jobs: Annotated[int | None, Option("--jobs", hidden=True)] = None,
    timeout: shared.Timeout = None,
) -> None:
    """Print a sequence as an OEIS b-file.

    \b
    Examples:
      lacepath terms --family motzkin-Q --upto 20
      lacepath terms --family schroder-Q --length 2n --upto 500 -o b.txt
    """
    with streams.unknown_as_json(as_json), streams.progress() as progress:
        # A bar would be drawn over terms that go to the same terminal.
        shown = progress if output or not sys.stdout.isatty() else None
        found = solver.terms(
            family, upto, _end(m), length=length, file=file, timeout=timeout, progress=shown
        )
        if as_json:
            from solver.render.data import document

            listed = [decimal(value) for _, value in found]
            result = {"family": family, "m": _end(m), "length": length, "terms": listed}
            streams.emit([document(results=[result])], output)
        else:
            streams.emit(_lines(found), output)


def _lines(found: Iterator[tuple[int, int]]) -> Iterator[str]:
    warned = False
    for n, value in found:
        digits = decimal(value)
        if len(digits) > _OEIS_DIGITS and not warned:
            warned = True
            streams.note(
                f"note: the OEIS takes terms of up to {_OEIS_DIGITS:,} digits; a({n}) has more"
            )
        yield f"{n} {digits}\n"


def derive(
    family: shared.Family,
    m: shared.End = "0",
    length: shared.Length = "n",
    file: shared.Definitions = None,
    as_json: shared.Json = False,
    jobs: shared.Jobs = None,
    timeout: shared.Timeout = None,
    scheduler: shared.Scheduler = None,
) -> None:
    """Find and prove recurrences and equations.

    Each formula can be pasted into a claim. Anything not proved is labelled a guess.

    \b
    Examples:
      lacepath derive --family motzkin-Q
      lacepath derive --family classic-dyck --m any --json
    """
    from solver.render import data
    from solver.render.terminal import show_derivation

    with streams.progress() as progress:
        found = solver.derive(
            family,
            _end(m),
            length=length,
            file=file,
            jobs=jobs,
            timeout=timeout,
            scheduler=scheduler,
            progress=progress,
        )
    if as_json:
        streams.emit([data.document(results=list(map(data.derivation, found)))])
    for one in () if as_json else found:
        show_derivation(streams.console(), one)
    raise Exit(3 if any(one.unfinished for one in found) else 0)


def export(
    family: shared.Family,
    n: shared.Width,
    m: shared.Height = None,
    format: Annotated[str, Option("--format", metavar="dimacs|smtlib")] = "dimacs",
    file: shared.Definitions = None,
    output: shared.Output = None,
) -> None:
    """Print the formula whose models are the paths.

    \b
    Example:
      lacepath export --family schroder-Q --n 6 --m 0 --format dimacs
    """
    streams.emit([solver.export(family, n, m, format=format, file=file)], output)
