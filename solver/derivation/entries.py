"""Judges one claim of an OEIS entry, and says what is true in place of a false one."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from solver.algebra.counted import term
from solver.count.transfer import transfer_rows
from solver.derivation.claims import verdict_on
from solver.derivation.findings import for_sequence
from solver.model.claim import (
    Asymptotic,
    Claim,
    EntryLine,
    FormulaStatement,
    SeriesIdentity,
    Terms,
    Triangle,
    Unread,
    listed_sequences,
)
from solver.model.errors import InputError, OutOfReachError
from solver.model.numbers import decimal
from solver.model.sequence import Sequence
from solver.model.verdict import Counterexample, Finding, Repair, Result
from solver.paste.prose import without_remarks
from solver.search.flattened import check_flattened
from solver.search.hints import Fit, OutOfTimeError, first_fit, hints_of, too_early

Judge = Callable[..., Iterator[Result]]

_SECONDS_FOR_A_FIT = 6.0
_HEADINGS = {
    "closed_form": "G.f.: {}.",
    "equation": "G.f. A(x) satisfies {}.",
    "recurrence": "D-finite with recurrence {}.",
    "asymptotics": "{}.",
}


def judge_line(claim: Claim, line: EntryLine, judge: Judge, *arguments: int) -> Iterator[Result]:
    """A task. `judge` is what any other claim would be given to."""
    statement, result = claim.statement, Result(claim, "unknown")
    if isinstance(statement, Triangle) and line.layout:
        yield from check_flattened(claim, statement, line.layout == "tabl")
        return
    try:
        for result in judge(claim, *arguments):
            # A refutation waits until it is known not to rest on a doubtful reading.
            if result.verdict != "refuted":
                yield result
    except InputError as error:
        reason = str(error).removeprefix(f"{claim.place}: ")
        yield Result(replace(claim, statement=Unread(reason)), "unknown", None, reason)
        return
    if result.verdict != "refuted":
        return
    found, fit, doubt = result.counterexample, None, line.doubt
    if found:
        try:
            fit = first_fit(claim, found, result.mismatches, _SECONDS_FOR_A_FIT)
            doubt = _doubt(claim, line, found, fit)
        except OutOfTimeError:
            if not doubt and _has_other_readings(claim, line, found):
                doubt = "there was no time to try it under other conventions"
        result = replace(result, hints=(*result.hints, *hints_of(claim, found, fit)))
    if doubt:
        reason = f"as it is read, it fails{f' at n = {found.n}' if found else ''}; but {doubt}"
        yield Result(claim, "unknown", None, reason, hints=result.hints)
        return
    yield result
    for repair in _repairs(claim, fit):
        result = replace(result, repairs=(*result.repairs, repair))
        yield result


def _doubt(claim: Claim, line: EntryLine, found: Counterexample, fit: Fit | None) -> str:
    """Why the failure may be that of the reading, and not of the line."""
    if fit and fit.change.convention:
        return f"i{fit.change.hint[1:-1]}"
    if fit and "start" in fit.change.claim and (early := too_early(claim, found)):
        return f"it uses {early[0]}, which the writer may not take for 0"
    return line.doubt or "the words leave the first n open" * bool(line.loose and fit)


def _has_other_readings(claim: Claim, line: EntryLine, found: Counterexample) -> bool:
    statement = claim.statement
    binomials = isinstance(statement, FormulaStatement) and any(
        node.op == "binomial" for node in statement.formula.nodes()
    )
    return bool(binomials or line.loose or too_early(claim, found))


def _repairs(claim: Claim, fit: Fit | None) -> Iterator[Repair]:
    statement = claim.statement
    if isinstance(statement, Terms):
        counts = (term(statement.sequence, n, transfer_rows) for n, _ in statement.values)
        yield Repair("The terms are:", ", ".join(map(decimal, counts)))
    if isinstance(statement, Asymptotic):
        with suppress(OutOfReachError):
            yield from _derived(statement.formula.sequences["a"], ("asymptotics",))
    if not isinstance(statement, FormulaStatement):
        return
    with suppress(OutOfReachError, InputError):
        provable = fit and fit.change.holds and not listed_sequences(statement)
        if fit and provable and verdict_on(fit.claim).verdict == "proved":
            start = fit.change.claim.get("start")
            text = "" if start is None else _with_start(claim, start)
            yield Repair(f"As written it is false, but it is proved {fit.change.holds}.", text)
            if text:
                return
        subject = statement.formula.sequences[statement.formula.subject]
        wanted = (
            ("closed_form", "equation")
            if isinstance(statement, SeriesIdentity)
            else ("recurrence",)
        )
        yield from _derived(subject, wanted)


def _with_start(claim: Claim, start: int) -> str:
    """The line itself with a range, where it plainly has no other."""
    text, _ = without_remarks(str(claim.reading.typed["formula"]) if claim.reading else "")
    text = re.sub(r"(?i)^\s*(?:conjecture|empirical(?:ly)?)\b[:,]?", "", text).strip(" .")
    text = re.sub(r",? (?:for )?n ?>=? ?\d+$", "", text)
    if re.search(r"\b(?:for|if|where|with(?! recurrence))\b|[;<>]|a\(\d", text):
        return ""
    return f"{text} for n >= {start}."


def _derived(subject: Sequence, wanted: tuple[str, ...]) -> Iterator[Repair]:
    """The first of the wanted findings that is proved."""
    for found in for_sequence(subject):
        for name in wanted:
            finding = found.get(name)
            if isinstance(finding, Finding) and finding.proved:
                text = finding.lines[0].removeprefix("G.f.: ")
                yield Repair("A proved replacement:", _HEADINGS[name].format(text))
                return
            if not isinstance(finding, str) or (name == "closed_form" and "growth" not in found):
                break
