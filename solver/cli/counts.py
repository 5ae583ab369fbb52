"""count, terms, derive and export."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterator

import solver
from solver.cli import streams
from solver.model.numbers import decimal
from solver.render import data
from solver.render.rows import counts_text

_OEIS_DIGITS = 1_000


def _end(text: str) -> int | str:
    return int(text) if re.fullmatch(r"[-+]?[0-9]{1,20}", text) else text.lower()


def count(args: Namespace) -> None:
    with streams.running(args) as running:
        found = solver.count_paths(
            args.family, args.n, args.m, engine=args.engine, file=args.file, **running
        )
    streams.emit(
        [data.document(results=list(map(data.counts, found)))]
        if args.json
        else map(counts_text, found)
    )


def terms(args: Namespace) -> None:
    with streams.running(args) as running:
        # A bar would be drawn over terms that go to the same terminal.
        progress = running["progress"] if args.output or not sys.stdout.isatty() else None
        m, length = _end(args.m), args.length
        found = solver.terms(
            args.family,
            args.upto,
            m,
            length=length,
            file=args.file,
            timeout=args.timeout,
            progress=progress,
        )
        if args.json:
            listed = [decimal(value) for _, value in found]
            result = {"family": args.family, "m": m, "length": length, "terms": listed}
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


def derive(args: Namespace) -> int:
    from solver.render.terminal import show_derivation

    with streams.running(args) as running:
        found = solver.derive(
            args.family, _end(args.m), length=args.length, file=args.file, **running
        )
    if args.json:
        streams.emit([data.document(results=list(map(data.derivation, found)))])
    else:
        for one in found:
            show_derivation(streams.console(), one)
    return 3 if any(one.unfinished for one in found) else 0


def export(args: Namespace) -> None:
    streams.emit(
        [solver.export(args.family, args.n, args.m, format=args.format, file=args.file)],
        args.output,
    )
