"""Results as JSON. Counts are decimal strings, since they outgrow a double."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from solver.model.claim import Reading
from solver.model.family import spell
from solver.model.map_claim import Argument
from solver.model.numbers import decimal
from solver.model.sequence import Sequence
from solver.model.spread import Moments, Spread, TriangleSurvey
from solver.model.verdict import Audit, Counterexample, Counts, Derivation, Problem, Recheck, Result
from solver.render import entries
from solver.render.outline import column_letter
from solver.render.statement import full_statement
from solver.render.triangles import fraction, oeis_rows

FORMAT = 1


def document(**parts: Any) -> str:
    return json.dumps({"format": FORMAT, **parts}, indent=1) + "\n"


def _present(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def counts(found: Counts) -> dict[str, Any]:
    return {
        "family": found.family.name,
        "n": found.n,
        "engine": found.engines[0],
        "engines": found.engines,
        "total": decimal(found.total),
        "counts": {str(m): decimal(count) for m, count in found.counts.items()},
    } | _statistics(found)


def _statistics(found: Counts) -> dict[str, Any]:
    if found.family.total:
        return {"total_of": found.family.total.name}
    if (spread := found.distribution) is None:
        return {}
    return {"by": spread.by, "distribution": _cells(spread), "moments": _moments(spread.moments)}


def _cells(spread: Spread) -> dict[str, str]:
    return {",".join(map(str, values)): decimal(count) for values, count in spread.cells.items()}


def _moments(found: Mapping[str, Moments]) -> dict[str, dict[str, str]]:
    return {
        name: {"mean": fraction(one.mean), "variance": fraction(one.variance)}
        for name, one in found.items()
    }


def _triangle(found: TriangleSurvey) -> dict[str, Any]:
    rows = {str(n): _cells(row) for n, row in found.rows.items()}
    named = {"sequence": found.sequence.name, **about(found.sequence)}
    return named | {"distributions": rows, "engines": dict(found.reach)}


def terms(sequence: Sequence, found: list[tuple[int, Any]], first_column: int | None) -> str:
    """`found` has the terms, or the rows of a triangle."""
    fields = about(sequence)
    if not sequence.columns:
        return document(results=[fields | {"terms": [decimal(value) for _, value in found]}])
    if len(sequence.columns) == 1:
        rows = {n: list(map(decimal, row)) for n, row in oeis_rows(found, first_column)}
        fields["offset"] = min(rows, default=sequence.offset)
        fields["terms"] = [count for row in rows.values() for count in row]
        fields["rows"] = list(rows.values())
    fields["distributions"] = {str(n): _cells(row) for n, row in found}
    return document(results=[fields])


def counterexample(found: Counterexample) -> dict[str, Any]:
    walks = {"path": found.path, "image": found.image, "other": found.other}
    return _present(
        n=found.n,
        m=found.m,
        claimed=found.claimed,
        actual=found.actual,
        **{name: spell(walk) for name, walk in walks.items() if walk is not None},
        side=None if found.path is None else found.side,
        offending_step=None if found.offending_step is None else found.offending_step + 1,
        reason=found.reason,
    )


def reading(found: Reading) -> dict[str, Any]:
    return {
        "canonical": "\n".join(found.canonical),
        "range": "; ".join(found.ranges),
        "ignored": found.ignored,
    }


def argument(found: Argument) -> dict[str, Any]:
    steps = [step._asdict() for step in found.steps]
    return {"steps": steps, "sets": dict(found.sets), "conclusions": found.conclusions}


def claim(result: Result) -> dict[str, Any]:
    found = result.counterexample
    line, letter = result.claim.line, column_letter(result.claim)

    def column(at: Counterexample) -> dict[str, Any]:
        return _present(**{"m": at.m, letter: at.m})

    cells = (
        _present(n=f.n, **column(f), claimed=f.claimed, actual=f.actual) for f in result.mismatches
    )
    bound = {"bound": result.bound} if result.verdict in ("checked", "unknown") else {}
    return {"id": result.id, "verdict": result.verdict, **bound} | _present(
        expect=result.claim.expect if result.claim.expect in ("refuted", "proved") else None,
        file=result.claim.file or None,
        description=result.claim.description or None,
        reading=result.claim.reading and reading(result.claim.reading),
        reason=result.reason or None,
        counterexample=found and counterexample(found) | column(found),
        mismatches=list(cells) or None,
        argument=result.argument and argument(result.argument),
        hints=result.hints or None,
        notes=result.claim.notes or None,
        unread=result.unread or None,
        entry=(line and line.number) or None,
        written=line and line.written,
        conjecture=(line and line.conjecture) or None,
        repairs=[repair._asdict() for repair in result.repairs] or None,
    )


def problem(found: Problem) -> dict[str, Any]:
    return {
        "message": found.message,
        "status": found.exit_status,
        "file": found.file or None,
        "claims": found.claims,
    }


def audit(found: Audit) -> str:
    summary = {
        v: sum(r.verdict == v for r in found.results)
        for v in ("proved", "checked", "refuted", "unknown")
    }
    summary["confirmed_errors"] = sum(result.confirmed_error for result in found.results)
    summary["unexpected"] = sum(result.unexpected for result in found.results)
    theorems = [result.id for result, _ in entries.theorems(found)]
    out_of_time = [
        {"id": name, "verdict": "unknown", "bound": None, "reason": one.message, "file": one.file}
        for one in found.problems
        if one.exit_status == 3
        for name in one.claims
    ]
    summary["unknown"] += len(out_of_time)
    return document(
        claims=[*map(claim, found.results), *out_of_time],
        problems=list(map(problem, found.problems)),
        results=[counts(row) for survey in found.surveys for row in survey.rows],
        unfinished=found.unfinished,
        triangles=list(map(_triangle, found.triangles)),
        **_present(theorems=theorems if entries.any_in(found) else None),
        summary=summary,
        status=found.exit_status,
    )


def about(sequence: Sequence) -> dict[str, Any]:
    return {
        "family": sequence.family.name,
        "m": "any" if sequence.end == "y" else sequence.end,
        "length": str(sequence.length),
        "offset": sequence.offset,
    } | _present(
        by=sequence.columns or None, total_of=sequence.family.total and sequence.family.total.name
    )


def derivation(found: Derivation) -> dict[str, Any]:
    fields = {"sequence": found.sequence.name} | about(found.sequence)
    fields |= dict.fromkeys(found.missing)
    for name, finding in found.findings.items():
        fields[name] = finding.lines if name == "cell_recurrence" else finding.lines[0]
    fields["growth_exact"] = (
        found.findings["growth"].lines[1] if "growth" in found.findings else None
    )
    fields["status"] = {
        name: "proved" if f.proved else "guess" for name, f in found.findings.items()
    }
    if found.n is not None:
        fields |= {"n": found.n, "moments": _moments(found.moments)}
    return fields | {"missing": dict(found.missing)}


def derivations(
    found: Iterable[Derivation],
    classes: Iterable[tuple[Derivation, ...]],
    problems: Iterable[Problem],
) -> str:
    def equal_class(members: tuple[Derivation, ...]) -> dict[str, Any]:
        equation = members[0].findings["equation"]
        return {
            "sequences": [one.sequence.name for one in members],
            "families": [one.sequence.family.name for one in members],
            "equation": equation.lines[0],
            "terms": list(map(decimal, equation.terms)),
        }

    return document(
        results=list(map(derivation, found)),
        classes=list(map(equal_class, classes)),
        problems=list(map(problem, problems)),
    )


def rechecks(found: list[Recheck]) -> str:
    return document(
        certificates=[
            {
                "file": one.file,
                "id": one.claim.id if one.claim else None,
                "outcome": one.outcome,
                "verdict": one.verdict if one.outcome == "accepted" else None,
                "reason": one.reason,
                "statement": full_statement(one.claim) if one.claim else [],
            }
            for one in found
        ],
        problems=[problem(one.problem) for one in found if one.problem],
    )
