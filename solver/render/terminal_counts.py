"""Tables of counts for a terminal."""

from collections.abc import Mapping

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from solver.model.claim import Recurrence
from solver.model.numbers import decimal, integer
from solver.model.verdict import Audit, Counts, Result, Survey
from solver.render import outline
from solver.render.text import printable

_SHOWN_ROWS = 13
_MOST_TABLES = 12
_WIDEST_NUMBER = 14


def _short(value: int) -> str:
    digits = decimal(value)
    return (
        digits if len(digits) <= _WIDEST_NUMBER else f"{digits[0]}.{digits[1:4]}e{len(digits) - 1}"
    )


def show_surveys(console: Console, audit: Audit) -> None:
    """A long run shows tables only for the families that have a recurrence to compare."""
    recurrences = {
        result.claim.statement.family: result
        for result in reversed(audit.results)
        if isinstance(result.claim.statement, Recurrence) and result.predicted
    }
    for survey in audit.surveys:
        if survey.rows and (len(audit.surveys) <= _MOST_TABLES or survey.family in recurrences):
            family = survey.family
            console.print(
                Text.assemble(
                    (printable(family.name), "bold"), printable(f"  {family.description}".rstrip())
                )
            )
            console.print(_survey_table(console, survey, recurrences.get(family)))
            console.print()
    if audit.surveys:
        budget = f" (sat and smt list every path, up to {audit.budget:,} a family)"
        console.print(Text.assemble(("Engines", "bold"), budget))
        width = min(max(len(survey.family.name) for survey in audit.surveys), 30)
        for survey in audit.surveys:
            console.print(
                Text(f"  {printable(survey.family.name):<{width}}  {outline.coverage(survey)}")
            )
        console.print()


def _beside(row: Counts, predicted: Mapping[int, str]) -> str:
    """The recurrence's total for the row, and whether every cell agrees."""
    agrees = all(value == decimal(row.counts.get(m, 0)) for m, value in predicted.items())
    if not all(value.lstrip("-").isdigit() for value in predicted.values()):
        return "differs"
    return f"{_short(sum(map(integer, predicted.values())))} {'ok' if agrees else 'differs'}"


def _survey_table(console: Console, survey: Survey, recurrence: Result | None) -> Table:
    rows = survey.rows[:_SHOWN_ROWS]
    last = {"all m": [_short(row.total) for row in rows]}
    if recurrence is not None:
        beside = [_beside(*pair) for pair in zip(rows, recurrence.predicted, strict=False)]
        last["recurrence"] = beside + [""] * (len(rows) - len(beside))
    columns = {"n": [str(row.n) for row in rows]}

    def width(parts: Mapping[str, list[str]]) -> int:
        return sum(2 + max(map(len, [heading, *cells])) for heading, cells in parts.items())

    reached = {m for row in rows for m in row.counts}
    heights = (
        sorted(m for m in reached if m >= 0) if max(reached) > 0 else sorted(reached, reverse=True)
    )
    for m in heights:
        column = {f"m={m}": [_short(row.counts[m]) if m in row.counts else "." for row in rows]}
        if width(columns | column | last) + 5 > min(console.width, 80):
            break
        columns |= column
    if len(columns) <= len(reached):
        columns["..."] = [""] * len(rows)
    table = Table(
        box=box.SIMPLE_HEAD if console.encoding == "utf-8" else None,
        show_edge=False,
        padding=(0, 0, 0, 1),
        header_style="dim",
    )
    for heading in columns | last:
        table.add_column(Text(heading), justify="right", no_wrap=True)
    for cells in zip(*(columns | last).values(), strict=True):
        table.add_row(*(Text(cell, "red" if cell.endswith("differs") else "") for cell in cells))
    return table
