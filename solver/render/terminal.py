"""Results for a terminal. Every string goes out as text, never as markup."""

from collections.abc import Iterable, Sequence
from textwrap import shorten

from rich.columns import Columns
from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from solver.model.claim import Reading
from solver.model.spread import TriangleSurvey
from solver.model.verdict import Audit, Problem, Recheck, Result
from solver.render import ascii_art, entries, maps, outline, statement
from solver.render.formulas import canonical_lines
from solver.render.maps import sketches
from solver.render.sketch import Sketch
from solver.render.terminal_counts import show_surveys
from solver.render.text import plural, printable
from solver.render.triangles import table_lines

_COLOURS = {"proved": "green", "checked": "cyan", "refuted": "red", "unknown": "yellow"}
_STATUS_COLOURS = {0: "green", 1: "red", 2: "red", 3: "yellow", 4: "red"}
_SHOWN_MISMATCHES, _SHOWN_ARGUMENTS = 10, 12
_MOST_SHOWN = 12
_LONGEST_LINE = 400
_SHOWN_LINES = 25


def put(console: Console, line: str = "", style: str = "") -> None:
    """One line as it stands, so that a formula can be copied. Plain text skips rich's layout."""
    if console.record or (style and console.color_system):
        console.out(line, style=style, highlight=False)
    else:
        console.file.write(f"{line}\n")


def say(console: Console, line: str, indent: int = 0, style: str = "") -> None:
    """Wraps with the indent kept, and with no padding at the line ends."""
    text, room = Text(printable(line)), max(console.width - indent, 20)
    for part in [text] if text.cell_len <= room else text.wrap(console, room):
        put(console, " " * indent + part.plain.rstrip(), style)


def show_sketches(console: Console, drawn: Iterable[Sketch], indent: int = 2) -> None:
    """Side by side, as far as they fit."""
    blocks = []
    for sketch in drawn:
        caption = Text(printable(sketch.caption)).wrap(console, console.width - indent)
        lines = [Text(line) for line in ascii_art.draw(sketch)]
        for line in lines:
            line.highlight_regex(r"\*", "bold red")
            line.highlight_regex(r"\.", "dim")
        marked = (
            [Text(f"* marks step {sketch.marked + 1}", "dim")] if sketch.marked is not None else []
        )
        blocks.append(Text("\n").join([*caption, *lines, *marked]))
    console.print(Padding(Columns(blocks, padding=(1, 4)), (0, 0, 0, indent), expand=False))


def _colour(result: Result) -> str:
    return "magenta" if result.confirmed_error else _COLOURS[result.verdict]


def show_audit(console: Console, audit: Audit) -> None:
    show_surveys(console, audit)
    for survey in audit.surveys if audit.files and len(audit.surveys) <= _MOST_SHOWN else ():
        if not survey.samples:
            continue
        say(console, f"Some paths of {survey.family.name}", style="bold")
        show_sketches(console, (Sketch(path, survey.family, "") for path in survey.samples))
        console.print()
    for triangle in audit.triangles:
        _show_triangle(console, triangle, len(audit.triangles) <= _MOST_SHOWN)
    _show_verdicts(console, audit)
    for heading, results in outline.problems(audit):
        if heading == outline.NOT_READ:
            continue  # The list has given each reason.
        console.print()
        say(console, heading, style="bold")
        for result in results:
            _show_problem(console, audit, result)
    _show_arguments(console, audit)
    notes = [(r, note) for r in outline.others(audit) for note in outline.remarks(r)]
    notes += [(r, r.reason) for r in outline.others(audit) if r.verdict == "checked" and r.reason]
    if notes:
        console.print()
        say(console, "Notes, not errors", style="bold")
    for result, note in notes:
        say(console, f"{outline.label(audit, result)}: {note}", 2)
    _show_entries(console, audit)
    show_problems(console, audit.problems)
    console.print()
    say(console, outline.summary(audit), style=f"bold {_STATUS_COLOURS[audit.exit_status]}")


def _show_triangle(console: Console, triangle: TriangleSurvey, whole: bool) -> None:
    sequence = triangle.sequence
    if triangle.rows or triangle.unfinished:
        names = " and ".join(statistic.name for statistic in sequence.statistics)
        say(console, f"{sequence.name}: {sequence.family.name} by {names}", style="bold")
        lines = table_lines(triangle.rows, console.width - 2) if whole and sequence.by else []
        for at, line in enumerate(lines[:_SHOWN_LINES]):
            put(console, f"  {line}", "" if at else "dim")
        if lines[_SHOWN_LINES:]:
            put(console, "  ...")
        say(console, outline.coverage(triangle), 2, "dim")
        put(console)


def _show_arguments(console: Console, audit: Audit) -> None:
    """A long run keeps them for its reports."""
    argued = maps.argued(audit)
    if 0 < len(argued) <= _SHOWN_ARGUMENTS:
        console.print()
        say(console, maps.HEADING, style="bold")
        for result, argument in argued:
            say(console, outline.label(audit, result), 2, _colour(result))
            for step in maps.shown_steps(argument):
                say(console, step.statement, 4)
                for line in maps.aligned(step) if step.rows else ():
                    put(console, f"      {printable(line)}")
            for line in maps.closing(argument):
                say(console, line, 4, "dim")
            show_sketches(console, sketches(result), 4)


def show_problems(console: Console, problems: Sequence[Problem]) -> None:
    if problems:
        console.print()
        say(console, outline.NOT_JUDGED, style="bold")
    for problem in problems:
        first, *pointer = problem.message.split("\n")
        say(console, first, 2, _STATUS_COLOURS[problem.exit_status])
        for line in pointer:
            put(console, f"  {printable(line)}")
        if problem.claims:
            say(console, outline.cost(problem), 4, "dim")


def _show_verdicts(console: Console, audit: Audit) -> None:
    if audit.results:
        say(console, "Claims", style="bold")
    labels = [printable(outline.label(audit, result)) for result in audit.results]
    width = min(max(map(len, labels), default=0), 40)
    for label, result in zip(labels, audit.results, strict=True):
        verdict = (result.verdict, _colour(result))
        console.print(Text.assemble(f"  {label:<{width}}  ", verdict, f" {outline.status(result)}"))
        if result.claim.description:
            say(console, result.claim.description, 4, "dim")
        if result.claim.line:
            put(console, f"    written: {_written(result)}")
        if result.unread:
            say(console, outline.findings(audit, result)[0], 4, "yellow")
            _show_pointer(console, result)
        if result.claim.reading and result.claim.file:
            _show_reading(console, result.claim.reading)


def _cut(line: str) -> str:
    return line if len(line) < _LONGEST_LINE else f"{line[:_LONGEST_LINE]} ..."


def _written(result: Result) -> str:
    """A formula stays on one line, as its reading does. Of the terms, the first will do."""
    text = printable(result.claim.line.written if result.claim.line else "")
    listed = result.id.endswith("/terms")
    return shorten(text, 67, placeholder=" ...") if listed else _cut(text)


def _show_pointer(console: Console, result: Result) -> None:
    for line in outline.pointer(result):
        put(console, f"    {printable(line)}", "dim")


def _show_entries(console: Console, audit: Audit) -> None:
    if theorems := entries.theorems(audit):
        put(console)
        say(console, entries.THEOREMS, style="bold")
    for result, _ in theorems:
        say(console, outline.label(audit, result), 2, "green")
        put(console, f"    {_written(result)}")
    if tally := entries.tally(audit):
        put(console)
        say(console, entries.TALLY, style="bold")
        rows = [list(map(printable, row)) for row in (entries.TALLY_HEADINGS, *tally)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for at, (name, terms, *counts) in enumerate(rows):
            cells = [name.ljust(widths[0]), terms.ljust(widths[1])]
            cells += map(str.rjust, counts, widths[2:])
            put(console, f"  {'  '.join(cells)}", "" if at else "dim")


def _show_reading(console: Console, reading: Reading) -> None:
    """Canonical text states its ranges. It stays on one line, so that it can be copied."""
    for at, line in enumerate(reading.canonical):
        label = "         " if at else "read as: "
        put(console, f"    {label}{printable(line)}", "dim")
    if reading.ignored:
        say(console, "ignored: " + ", ".join(f'"{piece}"' for piece in reading.ignored), 4, "dim")


def _show_problem(console: Console, audit: Audit, result: Result) -> None:
    description = result.claim.description
    say(
        console,
        outline.label(audit, result) + f": {description}" * bool(description),
        2,
        _colour(result),
    )
    if result.claim.line:
        put(console, f"    written: {_written(result)}", "dim")
    if result.unexpected:
        for line in statement.sentences(result.claim):
            say(console, _cut(line), 4, "dim")
        for line in canonical_lines(result.claim.statement):
            put(console, f"    {_cut(printable(line))}", "dim")
    first, *rest = outline.findings(audit, result)
    say(console, first, 4)
    _show_pointer(console, result)
    if len(result.mismatches) > 1:
        for found in result.mismatches[:_SHOWN_MISMATCHES]:
            say(console, f"{outline.place(result, found)}: {outline.values(found)}", 6)
        if (more := len(result.mismatches) - _SHOWN_MISMATCHES) > 0:
            say(console, f"and {more} more; --json lists them all", 6)
    if result.counterexample and (drawn := sketches(result)):
        show_sketches(console, drawn, 4)
    for line in rest:
        say(console, line, 4)
    for repair in result.repairs:
        say(console, outline.sentence(repair.says), 4, "green")
        if repair.text:
            put(console, f"      {printable(repair.text)}")


def show_rechecks(console: Console, found: list[Recheck]) -> None:
    colours = {"accepted": "green", "rejected": "red", "unknown": "yellow"}
    for one in found:
        if one.claim is None:
            continue
        say(console, f"{one.outcome}: {one.file}", style=colours[one.outcome])
        meaning = "holds" if one.verdict == "proved" else "is false"
        if one.outcome == "accepted":
            say(console, f"{one.claim.id} is {one.verdict}. This statement {meaning}:", 2)
        else:
            say(console, f"{one.reason}. So nothing is shown about this statement:", 2)
        for line in statement.full_statement(one.claim):
            say(console, line, 4)
    show_problems(console, [one.problem for one in found if one.problem])
    accepted = sum(one.outcome == "accepted" for one in found)
    console.print()
    line = f"{accepted} of {plural(len(found), 'certificate')} accepted"
    say(console, line, style="bold green" if accepted == len(found) else "bold red")
