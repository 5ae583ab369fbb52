"""derive."""

from argparse import Namespace
from dataclasses import asdict
from typing import Any

import solver
from solver.cli import streams, subject
from solver.cli.claims import note_problems
from solver.model.verdict import gravest
from solver.render import data
from solver.render.terminal import show_problems
from solver.render.terminal_derived import DerivationPrinter, show_classes


def derive(args: Namespace) -> int:
    family, file = subject.definitions(args, args.file)
    whole_file = file is not None and family is None and not subject.describes_sequence(args)
    asked: dict[str, Any] = {} if whole_file else asdict(subject.subject(args, family))
    console = streams.console()
    printer = DerivationPrinter(console, family is None, streams.undisturbed)
    with streams.running(args) as running:
        watch = None if args.json else printer.show
        found = solver.derive(file=file, n=args.n, watch=watch, keep_going=True, **asked, **running)
    if args.json:
        streams.emit([data.derivations(found, found.classes, found.problems)])
    elif found:
        if whole_file:
            show_classes(console, found, found.classes)
        show_problems(console, found.problems)
    note_problems(found.problems, shown=bool(found) and not args.json)
    unfinished = [3 for one in found if one.unfinished]
    return gravest([*unfinished, *(problem.exit_status for problem in found.problems)])
