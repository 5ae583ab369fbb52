"""terms."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from shutil import get_terminal_size

import solver
from solver.api.sources import library_of
from solver.cli import streams, subject
from solver.model.errors import InputError
from solver.model.numbers import decimal
from solver.model.sequence import Sequence
from solver.render import data, triangles

_OEIS_DIGITS = 1_000
_LAYOUTS = ("bfile", "rows", "table", "cells")


def terms(args: Namespace) -> None:
    family, file = subject.definitions(args, args.file)
    library, about = library_of(file), subject.subject(args, family)
    sequence = about.only(library)
    to_terminal = sys.stdout.isatty() and not args.output
    layout = _layout(args, sequence, to_terminal)
    with streams.running(args) as running:
        # A bar would be drawn over terms that go to the same terminal.
        progress = None if to_terminal else running["progress"]
        found = solver.terms(
            upto=args.upto, file=library, timeout=args.timeout, progress=progress, **asdict(about)
        )
        if args.json:
            lines: Iterable[str] = [data.terms(sequence, list(found), args.first_column)]
        elif sequence.columns:
            lines = _triangle(found, layout, args.first_column, to_terminal)
        else:
            lines = _bfile(found)
        streams.emit(lines, args.output)


def _layout(args: Namespace, sequence: Sequence, to_terminal: bool) -> str:
    layout: str | None = args.format
    columns = len(sequence.columns)
    if layout not in (None, *_LAYOUTS):
        raise InputError(f"unknown format {layout!r}; the choices are {', '.join(_LAYOUTS)}")
    if not columns and (layout not in (None, "bfile") or args.first_column is not None):
        raise InputError("--format and --first-column lay out a triangle; add --by")
    if columns > 1 and (layout in ("bfile", "rows") or args.first_column is not None):
        raise InputError("a joint count is no triangle; its formats are table and cells")
    if layout is None and to_terminal:
        return "table" if args.first_column is None else "rows"
    return layout or ("cells" if columns > 1 else "bfile")


def _triangle(
    rows: triangles.Rows, layout: str, first_column: int | None, to_terminal: bool
) -> Iterator[str]:
    if layout == "bfile":
        return _bfile(triangles.read_by_rows(rows, first_column))
    if layout == "rows":
        listed = triangles.oeis_rows(rows, first_column)
        return (f"{', '.join(map(decimal, row))};\n" for _, row in listed)
    if layout == "cells":
        return triangles.cell_lines(rows)
    width = get_terminal_size().columns if to_terminal else sys.maxsize
    return (f"{line}\n" for line in triangles.table_lines(dict(rows), width))


def _bfile(found: Iterator[tuple[int, int]]) -> Iterator[str]:
    warned = False
    for n, value in found:
        digits = decimal(value)
        if len(digits) > _OEIS_DIGITS and not warned:
            warned = True
            streams.note(
                f"note: the OEIS takes terms of up to {_OEIS_DIGITS:,} digits; a({n}) has more"
            )
        yield f"{n} {digits}\n"
