"""What every report says about OEIS entries as wholes."""

import re
from collections import Counter, defaultdict
from pathlib import PurePath

from solver.model.verdict import Audit, Result

TALLY = "Formulas of each entry"
THEOREMS = "Conjectures that are now theorems"
_OUTCOMES = ("proved", "refuted", "checked", "unknown", "unread")
TALLY_HEADINGS = ("entry", "terms", "formulas", *_OUTCOMES)
_PART = re.compile(r"/(?:terms|\d+(?:/\d+)?)$")


def any_in(audit: Audit) -> bool:
    return any(result.claim.line for result in audit.results)


def theorems(audit: Audit) -> list[tuple[Result, str]]:
    """Each with its line, as the entry has it."""
    lines = ((result, result.claim.line) for result in audit.results if result.verdict == "proved")
    return [(result, line.written) for result, line in lines if line and line.conjecture]


def tally(audit: Audit) -> list[tuple[str, ...]]:
    """A row for each entry, under TALLY_HEADINGS, and one for them all if there are several."""
    by_entry: dict[tuple[str, str, str], list[Result]] = defaultdict(list)
    for result in audit.results:
        if line := result.claim.line:
            by_entry[line.number, result.claim.file, _PART.sub("", result.id)].append(result)
    rows = []
    for (number, file, claim), results in by_entry.items():
        terms = next((_outcome(r) for r in results if r.id.endswith("/terms")), "")
        rows.append((number or f"{PurePath(file).stem}:{claim}", terms, *_counts(results)))
    everything = [result for results in by_entry.values() for result in results]
    return rows + [("all", "", *_counts(everything))] * (len(rows) > 1)


def _outcome(result: Result) -> str:
    return "unread" if result.unread else result.verdict


def _counts(results: list[Result]) -> list[str]:
    found = Counter(_outcome(result) for result in results if not result.id.endswith("/terms"))
    return [str(found.total()), *(str(found[outcome] or ".") for outcome in _OUTCOMES)]
