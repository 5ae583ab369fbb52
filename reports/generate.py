"""Writes everything else in this folder. With --check, fails if any of it is stale."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import census
import laws
import oeis

import solver
from solver.model.numbers import decimal
from solver.render import derived, markdown, outline

FOLDER = Path(__file__).parent
B_FILE_TERMS = 400


def schroder_page(derivations: list[solver.Derivation]) -> Iterator[str]:
    yield "# The Schröder families"
    yield (
        "The paper gives these four families through the roots of a kernel. Here a(n) counts the "
        "paths of width n that end on the axis, and A(x) is its generating function. Odd widths "
        "have no such paths. Each formula can be pasted into a claim; "
        "`lacepath derive --family schroder` prints them."
    )
    for found in derivations:
        name = found.sequence.family.name
        yield f"## {name}"
        yield f"Terms up to n = {B_FILE_TERMS}: [b-{name}.txt](b-{name}.txt)"
        for part in derived.parts(found):
            yield f"{part.heading} ({markdown.escape(part.standing)})" + ":."[not part.oeis]
            if part.oeis:
                yield "\n".join(f"    {line}" for line in part.oeis)


def write_all(folder: Path) -> None:
    audit = solver.prove_claims()
    print(outline.summary(audit))
    solver.write_certificates(audit, folder / "certificates")
    rechecked = [one.outcome for one in solver.recheck(folder / "certificates")]
    print(f"{rechecked.count('accepted')} of {len(rechecked)} certificates accepted")
    derivations = solver.derive("schroder")
    if (
        audit.exit_status
        or set(rechecked) != {"accepted"}
        or any(d.unfinished for d in derivations)
    ):
        sys.exit("the audit did not go as expected")
    for name in ("audit.html", "audit.md"):
        solver.write_report(audit, folder / name)
    pages = {
        "census.md": census.page(),
        "errata.md": markdown.errata(audit),
        "oeis.md": oeis.page(),
        "laws.md": laws.page(),
        "schroder.md": "\n\n".join(schroder_page(derivations)) + "\n",
    }
    for found in derivations:
        name = found.sequence.family.name
        terms = solver.terms(name, B_FILE_TERMS)
        pages[f"b-{name}.txt"] = "".join(f"{n} {decimal(value)}\n" for n, value in terms)
    for name, text in pages.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


def main(check: bool) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_all(Path(scratch))
        fresh = {FOLDER / p.name: p.read_bytes() for p in Path(scratch).iterdir() if p.is_file()}
    stale = [path for path, data in fresh.items() if not path.exists() or path.read_bytes() != data]
    if check and stale:
        sys.exit(f"stale: {', '.join(path.name for path in stale)}; run python reports/generate.py")
    for path in stale:
        path.write_bytes(fresh[path])


if __name__ == "__main__":
    main(check="--check" in sys.argv[1:])
