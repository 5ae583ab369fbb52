"""Reports in Markdown."""

from collections.abc import Iterable, Iterator

from solver.model.verdict import Audit, Result
from solver.render import ascii_art, entries, maps, outline, statement
from solver.render.formulas import canonical_lines
from solver.render.maps import sketches
from solver.render.text import markdown as escape
from solver.render.text import printable


def report(audit: Audit) -> str:
    verdicts = (
        (outline.label(audit, r), r.verdict, outline.status(r), outline.about(r))
        for r in audit.results
    )
    counted = {
        survey.family: f". Counted by {outline.coverage(survey)}" for survey in audit.surveys
    }
    families = (
        f"- {escape(f.name)}: {escape(statement.family_text(f) + counted.get(f, ''))}."
        for f in outline.families(audit)
    )
    blocks = [
        *_head(audit, outline.title(audit)),
        *_not_judged(audit),
        *_problems(audit, whole=True),
        *_entries(audit),
        *_arguments(audit),
        *_notes(audit),
        "## All verdicts",
        "\n".join(f"- {name}: {meaning}." for name, meaning in outline.MEANINGS.items()),
        _table(("Claim", "Verdict", "Range", "About"), verdicts),
        *_passed_lines(audit),
        "## Families",
        "\n".join(families),
    ]
    return "\n\n".join(blocks) + "\n"


def errata(audit: Audit) -> str:
    """Only what went wrong, and the notes."""
    blocks = [*_head(audit, "Errata"), *_problems(audit, whole=False), *_notes(audit)]
    return "\n\n".join(blocks) + "\n"


def _not_judged(audit: Audit) -> Iterator[str]:
    if audit.problems:
        yield f"## {outline.NOT_JUDGED}"
    for problem in audit.problems:
        yield _code(problem.message.split("\n"))
        if problem.claims:
            yield escape(outline.cost(problem))


def _entries(audit: Audit) -> Iterator[str]:
    if theorems := entries.theorems(audit):
        yield f"## {entries.THEOREMS}"
    for result, _ in theorems:
        yield f"### {escape(outline.label(audit, result))}"
        yield from _as_written_and_read(result)
    if tally := entries.tally(audit):
        yield f"## {entries.TALLY}"
        yield _table(entries.TALLY_HEADINGS, tally)


def _passed_lines(audit: Audit) -> Iterator[str]:
    passed = [result for result in outline.others(audit) if result.claim.line]
    if passed:
        yield "## Lines that passed"
    for result in passed:
        yield f"{escape(outline.label(audit, result))}: {result.verdict} {outline.status(result)}"
        yield from _as_written_and_read(result)


def _as_written_and_read(result: Result) -> Iterator[str]:
    if line := result.claim.line:
        canonical = canonical_lines(result.claim.statement)
        yield _code([f"written: {line.written}", *(f"read as: {text}" for text in canonical)])


def _arguments(audit: Audit) -> Iterator[str]:
    yield from [f"## {maps.HEADING}"] * bool(maps.argued(audit))
    for result, argument in maps.argued(audit):
        yield f"### {escape(outline.label(audit, result))}"
        yield escape(" ".join(statement.sentences(result.claim)))
        for step in maps.shown_steps(argument):
            headings, *rows = maps.table(step)
            yield from [escape(step.statement), *[_table(headings, rows)] * bool(rows)]
        yield from map(escape, maps.closing(argument))
        yield from (_code([one.caption, *ascii_art.draw(one)]) for one in sketches(result))


def _notes(audit: Audit) -> list[str]:
    notes = [
        f"- {escape(outline.label(audit, result))}: {escape(note)}"
        for result in outline.others(audit)
        for note in outline.remarks(result)
    ]
    return ["## Notes, not errors", "\n".join(notes)] if notes else []


def _head(audit: Audit, title: str) -> list[str]:
    source = [] if audit.files else [f"{outline.PAPER}."]
    return [f"# {escape(title)}", f"**{outline.summary(audit)}**", *source]


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]], escaped: bool = False) -> str:
    head = list(map(escape, headings))
    body = ([cell if escaped else escape(cell) for cell in row] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))


def _code(lines: Iterable[str]) -> str:
    return "\n".join(f"    {printable(line)}".rstrip() for line in lines)


def _problems(audit: Audit, whole: bool) -> Iterator[str]:
    for heading, results in outline.problems(audit):
        yield f"## {heading}"
        for result in results:
            name = escape(outline.label(audit, result))
            yield f"### {name}: {result.verdict} {outline.status(result)}"
            yield from filter(None, _details(audit, result, whole))


def _details(audit: Audit, result: Result, whole: bool) -> Iterator[str]:
    yield escape(result.claim.description)
    if whole:
        yield escape(" ".join(statement.sentences(result.claim)))
        yield from _as_written_and_read(result)
        if not result.claim.line:
            yield _code(canonical_lines(result.claim.statement))
    yield escape(" ".join(outline.findings(audit, result)))
    yield _code(outline.pointer(result))
    for repair in result.repairs:
        yield from (escape(outline.sentence(repair.says)), _code([repair.text]))
    for sketch in sketches(result) if whole else ():
        yield _code([sketch.caption, *ascii_art.draw(sketch)])
    if whole and (table := outline.table_cells(result)):
        rows = (
            [str(n), *(f"~~{c.printed}~~ **{c.actual}**" if c.actual else c.printed for c in row)]
            for n, row in table.rows.items()
        )
        yield _table([f"n \\ {table.letter}", *table.headings], rows, escaped=True)
    elif len(result.mismatches) > 1:
        shown = result.mismatches[: outline.MOST_MISMATCHES]
        yield "\n".join(
            f"- {outline.place(result, found)}: {outline.values(found)}" for found in shown
        )
