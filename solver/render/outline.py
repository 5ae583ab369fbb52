"""What every report says, in what order, before any format is chosen."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import PurePath
from typing import NamedTuple

from solver.model.claim import Asymptotic, CellIdentity, Claim, SeriesIdentity, Table, Triangle
from solver.model.family import Family
from solver.model.numbers import decimal
from solver.model.sequence import Sequence
from solver.model.spread import TriangleSurvey
from solver.model.verdict import Audit, Counterexample, Derivation, Finding, Problem, Result, Survey
from solver.render.statement import sequence_text
from solver.render.text import abridged, plural
from solver.render.triangles import moment_lines

PAPER = (
    'V. Irvine, S. Melczer and F. Ruskey, "Vertically constrained Motzkin-like paths inspired by '
    'bobbin lace", Electronic Journal of Combinatorics 26(2) P2.16, arXiv:1804.08725'
)
MEANINGS = {
    "proved": "holds for all n, and the kernel accepted the certificate",
    "checked": "no counterexample up to the bound, or all listed data agrees",
    "refuted": "the smallest counterexample was replayed with no solver",
    "unknown": "not decided; the reason and the bound reached are given",
}
MOST_MISMATCHES = 40
NOT_JUDGED, NOT_READ = "Not judged", "Not read"
_MOST_NAMED = 10
_LONGEST_ABOUT = 160
_STANDINGS = {0: "OK", 1: "FAILED", 2: "ERROR", 3: "INCOMPLETE", 4: "ERROR"}


def title(audit: Audit) -> str:
    if not audit.files:
        return "Audit of Vertically constrained Motzkin-like paths inspired by bobbin lace"
    names = [PurePath(file).name for file in audit.files]
    return f"Audit of {', '.join(names) if len(names) <= 3 else plural(len(names), 'file')}"


def label(audit: Audit, result: Result) -> str:
    return f"{PurePath(result.claim.file).stem}:{result.id}" if len(audit.files) > 1 else result.id


def status(result: Result) -> str:
    """The verdict's qualification."""
    if result.counterexample is not None:
        return f"at n = {result.counterexample.n}" + ", as expected" * result.claim.expect_refuted
    if isinstance(result.claim.statement, Asymptotic) and result.verdict != "unknown":
        return _law_status(result)
    if result.verdict == "proved":
        return "for all n" + ", though expected to fail" * result.claim.expect_refuted
    if result.unread:
        return "unread"
    if result.bound is None:
        return "nothing checked"
    if result.verdict == "unknown":
        return f"checked to n = {result.bound}"
    if result.claim.expect == "proved":
        return f"n <= {result.bound}, though expected to be proved"
    return f"n <= {result.bound}" + ", no failure yet" * result.claim.expect_refuted


def _law_status(result: Result) -> str:
    expected = result.claim.expect_refuted
    if result.verdict == "checked":
        return "to its digits" + ", though expected to be proved" * result.unexpected
    remark = ", as expected" if result.verdict == "refuted" else ", though expected to fail"
    return "as n grows" + remark * expected


def summary(audit: Audit) -> str:
    verdicts = Counter(result.verdict for result in audit.results)
    confirmed = sum(result.confirmed_error for result in audit.results)
    unexpected = sum(result.unexpected for result in audit.results)
    verdicts["unknown"] += sum(len(p.claims) for p in audit.problems if p.exit_status == 3)
    errors = plural(confirmed, "known error" if audit.files else "error")
    parts = [f"{verdicts[v]} {v}" for v in ("proved", "checked", "unknown") if verdicts[v]]
    if confirmed:
        parts.append(f"{errors}{' in the paper' * (not audit.files)} confirmed")
    if audit.unfinished:
        parts.append("counting unfinished")
    for exit_status, noun in ((2, "bad item"), (4, "fault")):
        if count := sum(problem.exit_status == exit_status for problem in audit.problems):
            parts.append(plural(count, noun))
    judged = audit.results or audit.problems
    parts.append(plural(unexpected, "unexpected failure") if judged else "no claims")
    return f"{_STANDINGS[audit.exit_status]}: {', '.join(parts)}"


def cost(problem: Problem) -> str:
    """The claims that a problem cost, as a sentence."""
    named, more = problem.claims[:_MOST_NAMED], len(problem.claims) - _MOST_NAMED
    listed = ", ".join(named) + f" and {more:,} more" * (more > 0)
    return f"This stopped the work on {listed}." if named else ""


def problems(audit: Audit) -> Iterator[tuple[str, list[Result]]]:
    """The results that a reader must see first, under their headings."""
    known = "Known errors, confirmed" if audit.files else "Errors in the paper, confirmed"
    for heading, results in (
        ("Unexpected failures", [r for r in audit.results if r.unexpected]),
        ("Not decided", [r for r in audit.results if r.verdict == "unknown" and not r.unread]),
        (known, [r for r in audit.results if r.confirmed_error]),
        (NOT_READ, [r for r in audit.results if r.unread]),
    ):
        if results:
            yield heading, results


def others(audit: Audit) -> list[Result]:
    return [r for r in audit.results if r.verdict in ("proved", "checked") and not r.unexpected]


def about(result: Result) -> str:
    """One line for an index of the claims."""
    line = result.claim.line
    return result.claim.description if line is None else _shortened(line.written)


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_ABOUT else f"{text[:_LONGEST_ABOUT]} ..."


def column_letter(claim: Claim) -> str:
    """m for an end height, and k for the value of a statistic."""
    statement = claim.statement
    if isinstance(statement, SeriesIdentity):
        return "k" if any(one.by for one in statement.formula.sequences.values()) else "m"
    return "k" if isinstance(statement, Triangle | CellIdentity) else "m"


def place(result: Result, found: Counterexample) -> str:
    if found.m is None:
        return f"n = {found.n}"
    return f"(n, {column_letter(result.claim)}) = ({found.n}, {found.m})"


def pointer(result: Result) -> list[str]:
    """The lines after the first of a reason: some text, and a caret under it."""
    return result.reason.split("\n")[1:]


def values(found: Counterexample) -> str:
    return f"claimed {abridged(found.claimed or '', 60)}, actual {abridged(found.actual or '', 60)}"


def remarks(result: Result) -> list[str]:
    return [*result.hints[:MOST_MISMATCHES], *result.claim.notes]


def sentence(text: str) -> str:
    """A first word that may be mathematics, such as a(n), keeps its case."""
    is_word = re.match(r"[a-z]{2,}\b(?!\()|a [a-z]{2}", text)
    return (text[0].upper() + text[1:] if is_word else text) + "." * (text[-1:] not in ".?:")


def findings(audit: Audit, result: Result) -> list[str]:
    """What was found, as sentences."""
    found, lines = result.counterexample, []
    if len(result.mismatches) > 1:
        noun = "cells" if isinstance(result.claim.statement, Table | Triangle) else "terms"
        lines.append(f"{len(result.mismatches)} {noun} are wrong.")
    elif found is not None:
        both = f": {values(found)}" if found.claimed is not None else ""
        lines.append(f"At {place(result, found)}, {found.reason}{both}.")
    elif result.verdict == "proved":
        lines.append(f"Proved {status(result).partition(',')[0]} ({result.reason}).")
    elif result.reason:
        lines.append(sentence(result.reason.partition("\n")[0]))
    if result.verdict == "checked" and result.unexpected:
        lines.append("It is only checked, and the claim expects a proof.")
    lines += remarks(result)
    if repair := audit.correction(result):
        lines.append(f"The corrected claim, {repair.id}, is {repair.verdict} ({status(repair)}).")
    return lines


class Cell(NamedTuple):
    printed: str
    actual: str = ""
    """Set if the printed value is wrong."""


class Cells(NamedTuple):
    letter: str
    """What runs across."""
    headings: list[str]
    rows: dict[int, list[Cell]]


def table_cells(result: Result) -> Cells | None:
    """If the claim is a table, or the listed rows of a triangle."""
    listed, mirrored = result.claim.statement, False
    if isinstance(listed, Table):
        mirrored = listed.columns == "absolute"
        rows = {n: listed.cells(n) for n in range(len(listed.rows))}
    elif isinstance(listed, Triangle):
        numbered = enumerate(listed.rows, listed.first_row)
        rows = {n: dict(enumerate(row, listed.first_column)) for n, row in numbered}
    else:
        return None
    wrong = {(f.n, abs(f.m or 0) if mirrored else f.m): f.actual or "" for f in result.mismatches}
    columns = sorted({m for row in rows.values() for m in row})
    cells = {
        n: [
            Cell("" if (v := row.get(m)) is None else decimal(v), wrong.get((n, m), ""))
            for m in columns
        ]
        for n, row in rows.items()
    }
    headings = [f"±{m}" if mirrored and m else str(m) for m in columns]
    return Cells(column_letter(result.claim), headings, cells)


def coverage(survey: Survey | TriangleSurvey) -> str:
    """Which engine counted which widths."""
    if isinstance(survey, TriangleSurvey):
        reached = survey.reach
    else:
        reached = {engine: row.n for row in survey.rows for engine in row.engines}
    order = "sat", "smt", "transfer", "kernel"
    engines = [f"{engine} n <= {reached[engine]}" for engine in order if engine in reached]
    return ", ".join(engines + [f"unknown: {survey.unfinished}"] * bool(survey.unfinished))


def families(audit: Audit) -> list[Family]:
    claimed = (family for result in audit.results for family in result.claim.families)
    return list(dict.fromkeys([*(survey.family for survey in audit.surveys), *claimed]))


def what_is_counted(sequence: Sequence) -> str:
    symbol = ("a(n)", "T(n,k)", "T(n,k,j)", "T(n,k,j,i)")[len(sequence.columns)]
    return f"{symbol} {'is' if sequence.family.total else 'counts'} {sequence_text(sequence)}."


def moments(found: Derivation) -> list[str]:
    """A heading and its lines, if they were asked for."""
    if "moments" in found.missing:
        return [f"Mean and variance ({found.missing['moments']})"]
    if found.n is None:
        return []
    standing = "exact" if found.moments else "none: there is no such path"
    return [f"Mean and variance at n = {found.n} ({standing})", *moment_lines(found.moments)]


def first_terms(equation: Finding) -> str:
    return ", ".join(abridged(decimal(term)) for term in equation.terms[:_MOST_NAMED])


def unplaced(found: Iterable[Derivation], classes: Iterable[Iterable[Derivation]]) -> list[str]:
    """The names of the sequences that are in no class."""
    placed = {id(one) for members in classes for one in members}
    return [one.sequence.name for one in found if id(one) not in placed]
