"""count and export."""

from argparse import Namespace

import solver
from solver.cli import streams, subject
from solver.render import data
from solver.render.rows import counts_text


def count(args: Namespace) -> None:
    family, file = subject.definitions(args, args.file)
    asked = {"sequence": args.sequence, "by": args.by, "total": args.total, "engine": args.engine}
    with streams.running(args) as running:
        found = solver.count_paths(family, args.n, args.m, file=file, **asked, **running)
    streams.emit(
        [data.document(results=list(map(data.counts, found)))]
        if args.json
        else map(counts_text, found)
    )


def export(args: Namespace) -> None:
    family, file = subject.definitions(args, args.file)
    if family is None:
        raise solver.InputError("say which paths with --family or --steps")
    text = solver.export(family, args.n, args.m, format=args.format, file=file)
    streams.emit([text], args.output)
