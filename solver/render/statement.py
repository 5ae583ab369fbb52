"""Claims and definitions in words, built from the model and never from a description."""

from solver.model.band import COLUMNS
from solver.model.claim import (
    Asymptotic,
    CellIdentity,
    Claim,
    MapClaim,
    Recurrence,
    SeriesIdentity,
    Table,
    TermIdentity,
    Terms,
    Triangle,
    Unread,
)
from solver.model.family import Family
from solver.model.marks import letters_of
from solver.model.numbers import decimal
from solver.model.sequence import Sequence
from solver.model.statistic import Statistic, Weight
from solver.render import maps
from solver.render.formulas import canonical_lines, split_key
from solver.render.text import abridged, plural


def family_text(family: Family) -> str:
    steps = (
        f"{s.name} ({s.across},{s.up})" + f" in {s.colours} colours" * (s.colours > 1)
        for s in family.entries
    )
    parts = [f"steps {', '.join(steps)}"]
    parts += [f"{key} {form}" for key, form in family.coordinates.stated().items()]
    parts += [f"first height {family.start}"] * bool(family.start)
    walls = (("floor", family.floor), ("ceiling", family.ceiling))
    parts += [f"{name} {height}" for name, height in walls if height is not None] or ["half plane"]
    if any(piece.dx == 0 for piece in (*family.steps, *(ray.first for ray in family.rays))):
        run = family.max_vertical_run
        parts.append(
            "vertical runs of any length"
            if run is None
            else f"at most {plural(run, 'vertical step')} in a row"
        )
    if family.first is not None:
        parts.append(f"first step {' or '.join(family.first) or 'none'}")
    if family.smooth is not None:
        parts.append(f"smooth at x = {family.smooth}")
    parts += [f"no {pattern}" for pattern in family.forbid]
    parts += [f"some {pattern}" for pattern in family.require]
    parts += [f"{statistic_text(statistic)} is {place}" for statistic, place in family.having]
    return "; ".join(parts)


def statistic_text(statistic: Statistic) -> str:
    """Its name, with its definition."""
    if statistic.greatest_height:
        return f"{statistic.name} (the greatest height)"
    patterns = " and of ".join(f'"{pattern}"' for pattern in statistic.patterns)
    weight = f", each weighing {statistic.weight}" * (statistic.weight != Weight())
    return f"{statistic.name} (occurrences of {patterns}{weight})"


def sequence_text(sequence: Sequence) -> str:
    if listing := sequence.listing:
        first = ", ".join(abridged(decimal(value)) for value in listing.terms[:8])
        return f"as {sequence.name} is listed: {first}, ..., from n = {sequence.offset}"
    end = {"any": "any height", "y": "height m"}.get(str(sequence.end), f"height {sequence.end}")
    counted = f"the paths in {sequence.family.name} of width {sequence.length} that end at {end}"
    if sequence.family.total:
        counted = f"the total of {statistic_text(sequence.family.total)} over {counted}"
    if sequence.by:
        counted += f", by {' and '.join(map(statistic_text, sequence.by))}"
    first = ", ".join(abridged(decimal(value)) for value in sequence.initial)
    return (
        f"{counted}, for n >= {sequence.offset}"
        + f", with the first terms set to {first}" * bool(first)
    )


def sentences(claim: Claim) -> list[str]:
    """What the claim says, apart from its formulas."""
    statement = claim.statement
    match statement:
        case Unread():
            return []
        case Terms(sequence, values):
            span = f"n = {values[0][0]} to {values[-1][0]}"
            return [f"The terms listed for {span} count {sequence_text(sequence)}."]
        case Table(family, rows):
            cells = sum(cell is not None for row in rows for cell in row)
            return [
                f"{plural(cells, 'cell')} of counts of {family.name} paths, by n and end height m."
            ]
        case Recurrence(family):
            return [
                f"T(n, m) counts {family.name} paths to (n, m); the first fitting rule applies."
            ]
        case Triangle(sequence, listed, first_row, first_column):
            span = f"n = {first_row} to {first_row + len(listed) - 1}, each from k = {first_column}"
            return [f"The rows listed for {span}, count {sequence_text(sequence)}."]
        case (
            SeriesIdentity(formula)
            | TermIdentity(formula)
            | Asymptotic(formula)
            | CellIdentity(formula)
        ):
            series = isinstance(statement, SeriesIdentity)
            return [
                f"{_symbol(key, sequence, series)} counts {sequence_text(sequence)}."
                for key, sequence in formula.sequences.items()
            ]
    return [maps.map_sentence(statement)]


def _symbol(key: str, sequence: Sequence, series: bool) -> str:
    name, height = split_key(key)
    if height:
        return f"column({height}, x)"
    variables = ("x", *letters_of(sequence)) if series else ("n", *COLUMNS[: len(sequence.columns)])
    return f"{name}({', '.join(variables)})"


def full_statement(claim: Claim) -> list[str]:
    """The claim and every definition that it rests on."""
    lines = [*sentences(claim), *canonical_lines(claim.statement)]
    lines += [f"{family.name}: {family_text(family)}" for family in claim.families]
    if isinstance(claim.statement, MapClaim):
        lines += maps.definitions(claim.statement)
    return lines
