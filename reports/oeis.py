"""The page on OEIS entries, from the claims in entries/."""

import sys
import tomllib
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import solver
from solver.render import outline
from solver.render.markdown import escape

CLAIMS = Path(__file__).parent / "entries" / "entries.toml"


def page() -> str:
    audit = solver.prove_claims(CLAIMS)
    if undecided := [result.id for result in audit.results if result.verdict == "unknown"]:
        sys.exit(f"not decided: {', '.join(undecided)}")
    return "\n\n".join(_blocks(audit)) + "\n"


def _blocks(audit: solver.Audit) -> Iterator[str]:
    tables = tomllib.loads(CLAIMS.read_text("utf-8"))["claims"]
    lines = [result for result in audit.results if result.claim.line]
    errors = [result for result in lines if result.verdict == "refuted"]
    theorems = [result for result in lines if result.verdict == "proved"]
    yield "# Errors and theorems in OEIS entries"
    yield (
        f"{len(errors)} statements in {len(set(map(_entry, errors)))} entries are false, and "
        f"{len(theorems)} that are given as conjectures or as empirical are proved. This refers to "
        "stored copies of the entries; the live ones may have been corrected since. Terms and "
        "formulas are from [the OEIS](https://oeis.org), CC BY-SA 4.0."
    )
    yield (
        "Each verdict is about the paths as [entries/entries.toml](entries/entries.toml) defines "
        "them. `lacepath prove reports/entries` judges the lines again."
    )
    yield "## Errors"
    for entry, results in groupby(errors, _entry):
        yield f"### {entry}"
        yield escape(f"{tables[entry]['description']}. {tables[entry]['notes']}")
        for result in results:
            yield from _error(audit, result)
    yield "## Conjectures that are now theorems"
    for entry, results in groupby(theorems, _entry):
        yield escape(f"{entry}: {tables[entry]['description']}.")
        yield "\n".join(f"    {_written(result)}" for result in results)


def _entry(result: solver.Result) -> str:
    return result.id.partition("/")[0]


def _written(result: solver.Result) -> str:
    return result.claim.line.written if result.claim.line else ""


def _error(audit: solver.Audit, result: solver.Result) -> Iterator[str]:
    found = result.counterexample
    where = f"at {outline.place(result, found)}" if found else "for large n"
    values = f" ({outline.values(found)})" if found and found.claimed is not None else ""
    yield escape(f"False {where}{values}:")
    yield f"    {_written(result)}"
    if (corrected := audit.correction(result)) and corrected.claim.reading:
        yield escape(f"Corrected, and {corrected.verdict} {outline.status(corrected)}:")
        yield f"    {corrected.claim.reading.typed['formula']}"
    for says, text in result.repairs:
        yield escape(says)
        if text:
            yield f"    {text}"
