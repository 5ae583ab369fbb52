"""verify, prove and recheck."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

import solver
from solver.cli import options as shared
from solver.cli import streams
from solver.model.errors import InputError

if TYPE_CHECKING:
    from solver import Audit


def verify(
    files: shared.Files = None,
    family: shared.OnlyFamily = None,
    n: Annotated[int, Option("--n", metavar="N", help="Check every n up to this.")] = 6,
    claim: shared.Claims = None,
    budget: Annotated[
        int, Option("--budget", metavar="PATHS", help="The most paths of one family to list whole.")
    ] = 300_000,
    more_files: shared.MoreFiles = None,
    as_json: shared.Json = False,
    report: shared.Reports = None,
    jobs: shared.Jobs = None,
    timeout: shared.Timeout = None,
    scheduler: shared.Scheduler = None,
) -> None:
    """Check claims for every n up to a bound.

    Listed data is always checked whole, and formulas on at least 30 terms.

    \b
    Examples:
      lacepath verify --family schroder --n 6
      lacepath verify --claim theorem-5.4 --n 20
      lacepath verify mine.toml --report mine.html
    """
    _check_reports(report)
    with streams.progress() as progress:
        audit = solver.verify(
            [*(files or ()), *(more_files or ())],
            family=family,
            n=n,
            claims=claim or (),
            budget=budget,
            jobs=jobs,
            timeout=timeout,
            scheduler=scheduler,
            progress=progress,
        )
    _finish(audit, as_json, report)


def prove(
    files: shared.Files = None,
    family: shared.OnlyFamily = None,
    claim: shared.Claims = None,
    certificates: Annotated[
        Path | None, Option("--certificates", metavar="DIR", help="Write the certificates here.")
    ] = None,
    smtlib: Annotated[
        Path | None, Option("--smtlib", metavar="DIR", help="Write proof obligations here.")
    ] = None,
    more_files: shared.MoreFiles = None,
    as_json: shared.Json = False,
    report: shared.Reports = None,
    jobs: shared.Jobs = None,
    timeout: shared.Timeout = None,
    scheduler: shared.Scheduler = None,
) -> None:
    """Decide claims for all n.

    Without --timeout, each claim gets two minutes.

    \b
    Examples:
      lacepath prove --family dyck
      lacepath prove mine.toml --certificates certificates
    """
    _check_reports(report)
    folders = [
        (folder, as_smt) for folder, as_smt in ((certificates, False), (smtlib, True)) if folder
    ]
    for folder, _ in folders:
        if any(part.is_file() for part in (folder, *folder.parents)):
            raise InputError(f"{folder}: a file is in the way of this folder")
    with streams.progress() as progress:
        audit = solver.prove_claims(
            [*(files or ()), *(more_files or ())],
            family=family,
            claims=claim or (),
            jobs=jobs,
            timeout=timeout,
            scheduler=scheduler,
            progress=progress,
        )
    for folder, as_smt in folders:
        solver.write_certificates(audit, folder, smtlib=as_smt)
    _finish(audit, as_json, report)


def _check_reports(reports: list[Path] | None) -> None:
    from solver.api.reports import check_report_name

    for path in reports or ():
        check_report_name(path)


def _finish(audit: "Audit", as_json: bool, reports: list[Path] | None) -> None:
    for path in reports or ():
        solver.write_report(audit, path)
    if as_json:
        from solver.render import data

        streams.emit([data.audit(audit)])
    else:
        from solver.render.terminal import show_audit

        show_audit(streams.console(), audit)
    raise Exit(audit.exit_status)


def recheck(
    paths: Annotated[
        list[Path], Argument(metavar="PATH...", help="Certificates, or their folders.")
    ],
    as_json: shared.Json = False,
    jobs: shared.Jobs = None,
    timeout: shared.Timeout = None,
) -> None:
    """Check certificates with no solver.

    Prints each statement that was checked. The exit status is 1 if any is rejected.

    \b
    Example:
      lacepath recheck certificates
    """
    from solver.render import data
    from solver.render.terminal import show_rechecks

    with streams.progress() as progress:
        found = solver.recheck(paths, jobs=jobs, timeout=timeout, progress=progress)
    if as_json:
        streams.emit([data.rechecks(found)])
    else:
        show_rechecks(streams.console(), found)
    outcomes = {one.outcome for one in found}
    raise Exit(1 if "rejected" in outcomes else 3 if "unknown" in outcomes else 0)
