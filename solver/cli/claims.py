"""verify, prove and recheck."""

from argparse import Namespace

import solver
from solver.cli import streams
from solver.model.errors import InputError
from solver.render import data
from solver.render.terminal import show_audit, show_rechecks


def verify(args: Namespace) -> int:
    _check_reports(args)
    with streams.running(args) as running:
        files = args.files + args.file
        audit = solver.verify(
            files, family=args.family, n=args.n, claims=args.claim, budget=args.budget, **running
        )
    return _finish(audit, args)


def prove(args: Namespace) -> int:
    _check_reports(args)
    for folder in filter(None, (args.certificates, args.smtlib)):
        if any(part.is_file() for part in (folder, *folder.parents)):
            raise InputError(f"{folder}: a file is in the way of this folder")
    with streams.running(args) as running:
        audit = solver.prove_claims(
            args.files + args.file, family=args.family, claims=args.claim, **running
        )
    if args.certificates:
        solver.write_certificates(audit, args.certificates)
    if args.smtlib:
        solver.write_certificates(audit, args.smtlib, smtlib=True)
    return _finish(audit, args)


def _check_reports(args: Namespace) -> None:
    for path in args.report:
        from solver.api.reports import check_report_name

        check_report_name(path)


def _finish(audit: solver.Audit, args: Namespace) -> int:
    for path in args.report:
        solver.write_report(audit, path)
    if args.json:
        streams.emit([data.audit(audit)])
    else:
        show_audit(streams.console(), audit)
    return audit.exit_status


def recheck(args: Namespace) -> int:
    with streams.running(args) as running:
        found = solver.recheck(args.paths, **running)
    if args.json:
        streams.emit([data.rechecks(found)])
    else:
        show_rechecks(streams.console(), found)
    outcomes = {one.outcome for one in found}
    return 1 if "rejected" in outcomes else 3 if "unknown" in outcomes else 0
