"""Writing certificates, and checking them with no solver."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from solver.api.output import write_whole
from solver.api.session import File, Progress, Session, files_in
from solver.model.claim import Claim
from solver.model.errors import InputError, RejectedError
from solver.model.verdict import Audit, Recheck, Result
from solver.run.task import Task
from solver.spec.certificates import claim_in, read_certificate


def write_certificates(audit: Audit, folder: File, *, smtlib: bool = False) -> list[Path]:
    """One JSON file for each proved or refuted claim.

    With `smtlib`, the obligations of each inductive proof are written in place of those.
    """
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None
    written = []
    for stem, result in _named(audit):
        if result.certificate is None:
            continue
        text = _obligations(result.certificate) if smtlib else _as_text(result.certificate)
        if text is not None:
            written.append(Path(folder) / f"{stem}.{'smt2' if smtlib else 'json'}")
            write_whole(written[-1], [text])
    return written


def _named(audit: Audit) -> Iterator[tuple[str, Result]]:
    taken: set[str] = set()
    for result in audit.results:
        prefix = f"{Path(result.claim.file).stem}_" if len(audit.files) > 1 else ""
        stem = re.sub(r"^\W|[^A-Za-z0-9._-]", "_", prefix + result.id)[:120] or "_"
        while stem.lower() in taken:
            stem += "_"
        taken.add(stem.lower())
        yield stem, result


def _as_text(certificate: Mapping[str, Any]) -> str:
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in certificate.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _obligations(certificate: Mapping[str, Any]) -> str | None:
    from solver.prove.obligations import obligations

    return obligations(claim_in(certificate, "certificate").statement, certificate["evidence"])


def recheck(
    certificates: File | Iterable[File],
    *,
    jobs: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> list[Recheck]:
    """Has the kernel check certificate files, or the folders that hold them."""
    paths = files_in(certificates, ".json")
    contents = [read_certificate(path) for path in paths]
    with Session(jobs, timeout, None, progress) as session:
        tasks = [Task.of(objection, *content) for content in contents]
        outcomes = session.run("rechecking", tasks)
    return [
        Recheck(
            str(path),
            "unknown" if outcome.stopped else "accepted" if outcome.value == "" else "rejected",
            claim,
            str(data.get("verdict")),
            outcome.stopped or outcome.value or "",
        )
        for path, (claim, data), outcome in zip(paths, contents, outcomes, strict=True)
    ]


def objection(claim: Claim, certificate: Mapping[str, Any]) -> Iterator[str]:
    """A task. It yields the kernel's objection, or "" if there is none."""
    from solver.kernel.check import check

    try:
        check(claim.statement, certificate)
    except RejectedError as error:
        yield str(error) or "rejected"
    else:
        yield ""
