"""Writing certificates, and checking them with no solver."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from solver.api.filenames import CertificateNames
from solver.api.output import write_whole
from solver.api.problems import Problems
from solver.api.session import Progress, Session
from solver.api.sources import File, check_is_file, files_in
from solver.model.claim import Claim
from solver.model.depth import deep_recursion
from solver.model.errors import InputError, OutOfReachError, RejectedError
from solver.model.verdict import Audit, Problem, Recheck
from solver.paste.certificates import claim_in, read_certificate
from solver.run.task import OUT_OF_TIME, Outcome, Task


def write_certificates(audit: Audit, folder: File, *, smtlib: bool = False) -> list[Path]:
    """One JSON file for each proved or refuted claim.

    With `smtlib`, the obligations of each inductive proof are written in place of those.
    """
    folder = Path(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None
    names = CertificateNames(folder, ".smt2" if smtlib else ".json", len(audit.files) > 1)
    written, failures = [], []
    for result in audit.results:
        if result.certificate is None:
            continue
        text = _obligations(result.certificate) if smtlib else _as_text(result.certificate)
        if text is not None:
            written.append(names.path_for(result.claim))
            try:
                write_whole(written[-1], [text])
            except InputError as error:
                failures.append(str(error))
    if failures:
        raise InputError("\n".join(failures))
    return written


def _as_text(certificate: Mapping[str, Any]) -> str:
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in certificate.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


@deep_recursion()
def _obligations(certificate: Mapping[str, Any]) -> str | None:
    from solver.prove.obligations import obligations

    claim = claim_in(certificate, "certificate")
    script = obligations(claim.statement, certificate["evidence"])
    return script and f'; "claim": {json.dumps(claim.id)}\n{script}'


def recheck(
    certificates: File | Iterable[File],
    *,
    jobs: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
    keep_going: bool = False,
) -> list[Recheck]:
    """Has the kernel check certificate files, or the folders that hold them.

    With `keep_going`, a file that cannot be read raises nothing: it is unknown, with a `problem`.
    """
    paths = files_in(certificates, ".json")
    found: dict[Path, Recheck] = {}
    contents = {}
    with Session(jobs, timeout, None, progress, keep_going) as session:
        for path in paths:
            problems = Problems(keep_going)
            with problems.caught(str(path)):
                check_is_file(path, ".json")
                if session.deadline.left <= 0:
                    raise OutOfReachError(f"{OUT_OF_TIME} before {path} was read")
                contents[path] = read_certificate(path)
            for problem in problems.listed():
                found[path] = Recheck(str(path), "unknown", None, "", problem.message, problem)
        tasks = [Task.of(objection, *content) for content in contents.values()]
        outcomes = session.run("rechecking", tasks)
    for (path, (claim, data)), outcome in zip(contents.items(), outcomes, strict=True):
        found[path] = _recheck(str(path), claim, str(data.get("verdict")), outcome)
    return [found[path] for path in paths]


def _recheck(file: str, claim: Claim, verdict: str, outcome: Outcome[str]) -> Recheck:
    if error := outcome.error:
        problem = Problem(f"{file}: {error}", error.exit_status, file, (claim.id,))
        return Recheck(file, "unknown", claim, verdict, outcome.stopped, problem)
    if outcome.stopped:
        return Recheck(file, "unknown", claim, verdict, outcome.stopped)
    if outcome.value == "":
        return Recheck(file, "accepted", claim, verdict)
    return Recheck(file, "rejected", claim, verdict, outcome.value or "")


def objection(claim: Claim, certificate: Mapping[str, Any]) -> Iterator[str]:
    """A task. It yields the kernel's objection, or "" if there is none."""
    from solver.kernel.check import check

    try:
        check(claim.statement, certificate)
    except RejectedError as error:
        yield str(error) or "rejected"
    else:
        yield ""
