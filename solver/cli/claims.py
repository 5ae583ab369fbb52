"""verify, prove and recheck."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import solver
from solver.api.output import check_folder
from solver.api.sources import library_of
from solver.cli import streams, subject
from solver.model.errors import InputError, LacepathError
from solver.model.verdict import Audit, Problem, gravest
from solver.render import data
from solver.render.terminal import show_audit, show_rechecks

_Writer = Callable[[Audit], object]


def verify(args: Namespace) -> int:
    writers = _report_writers(args)
    with streams.running(args) as running:
        audit = solver.verify(
            n=args.n, budget=args.budget, keep_going=True, **_chosen(args), **running
        )
    return _finish(audit, args, writers)


def prove(args: Namespace) -> int:
    writers = _report_writers(args)
    for folder, smtlib in ((args.certificates, False), (args.smtlib, True)):
        if folder:
            check_folder(folder)
            writers.append(partial(solver.write_certificates, folder=folder, smtlib=smtlib))
    with streams.running(args) as running:
        audit = solver.prove_claims(keep_going=True, **_chosen(args), **running)
    return _finish(audit, args, writers)


def _chosen(args: Namespace) -> dict[str, Any]:
    """The API's arguments for what to judge: files, or what the options themselves state."""
    return _sources(args) | ({"oeis": args.oeis} if args.oeis else {})


def _sources(args: Namespace) -> dict[str, Any]:
    files = args.files + args.file
    if not args.formula and subject.describes_sequence(args):
        raise InputError("--sequence, --length and their like say what --formula is about; add one")
    if not args.formula and not subject.family_keys(args):
        return {"files": files, "family": args.family, "claims": args.claim}
    if len(files) > 1 or args.claim:
        raise InputError("a question in options takes names from one file at most, and no --claim")
    family, file = subject.definitions(args, files[0] if files else None)
    if not args.formula:
        return {"files": file}
    return {"files": subject.subject(args, family).claims(library_of(file), args.formula)}


def _report_writers(args: Namespace) -> list[_Writer]:
    """The targets are checked now, so that a mistyped name costs no work."""
    if not args.report:
        return []
    from solver.api.reports import check_report_name, write_report

    for path in args.report:
        check_report_name(path)
    return [partial(write_report, file=path) for path in args.report]


def _finish(audit: Audit, args: Namespace, writers: list[_Writer]) -> int:
    """Verdicts come first. Each file is then written, whatever became of them or of the others."""
    # With nothing but bad input, the errors say it all, and an earlier report is worth more.
    worth_showing = audit.exit_status != 2 or bool(audit.results or audit.surveys)
    lost_output = None
    try:
        if args.json:
            streams.emit([data.audit(audit)])
        elif worth_showing:
            show_audit(streams.console(), audit)
        sys.stdout.flush()
    except OSError as error:
        lost_output = error
    note_problems(audit.problems, shown=worth_showing and not args.json)
    statuses = [_write(writer, audit) for writer in writers if worth_showing]
    if lost_output:
        raise lost_output
    return gravest([audit.exit_status, *statuses])


def _write(writer: _Writer, audit: Audit) -> int:
    try:
        writer(audit)
    except LacepathError as error:
        streams.note(f"error: {error}")
        return error.exit_status
    except BrokenPipeError:
        streams.note("error: a file was not written: nothing was reading it")
        return 2
    except Exception as error:
        streams.note(f"error: a file was not written, by a bug in lacepath: {error!r:.300}")
        return 4
    return 0


def note_problems(problems: Iterable[Problem], shown: bool) -> None:
    """On standard error, unless that would only repeat what has just been shown there."""
    if not (shown and streams.are_one()):
        for problem in problems:
            streams.note(f"{'unknown' if problem.exit_status == 3 else 'error'}: {problem.message}")


def recheck(args: Namespace) -> int:
    with streams.running(args) as running:
        found = solver.recheck(args.paths, keep_going=True, **running)
    any_read = any(one.claim for one in found)
    if args.json:
        streams.emit([data.rechecks(found)])
    elif any_read:
        show_rechecks(streams.console(), found)
    note_problems((one.problem for one in found if one.problem), shown=any_read and not args.json)
    return gravest(one.exit_status for one in found)
