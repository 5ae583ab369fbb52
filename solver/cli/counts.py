"""count, terms and export."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict

import solver
from solver.api.sources import library_of
from solver.cli import streams, subject
from solver.model.numbers import decimal
from solver.render import data
from solver.render.rows import counts_text

_OEIS_DIGITS = 1_000


def count(args: Namespace) -> None:
    family, file = subject.family_of(args)
    with streams.running(args) as running:
        found = solver.count_paths(family, args.n, args.m, engine=args.engine, file=file, **running)
    streams.emit(
        [data.document(results=list(map(data.counts, found)))]
        if args.json
        else map(counts_text, found)
    )


def terms(args: Namespace) -> None:
    family, file = subject.definitions(args, args.file)
    library, about = library_of(file), subject.subject(args, family)
    with streams.running(args) as running:
        # A bar would be drawn over terms that go to the same terminal.
        progress = running["progress"] if args.output or not sys.stdout.isatty() else None
        found = solver.terms(
            upto=args.upto, file=library, timeout=args.timeout, progress=progress, **asdict(about)
        )
        if args.json:
            listed = [decimal(value) for _, value in found]
            result = data.about(about.only(library)) | {"terms": listed}
            streams.emit([data.document(results=[result])], args.output)
        else:
            streams.emit(_lines(found), args.output)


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


def export(args: Namespace) -> None:
    family, file = subject.family_of(args)
    text = solver.export(family, args.n, args.m, format=args.format, file=file)
    streams.emit([text], args.output)
