"""From a statement and its conditions to equations, each with its whole range."""

from itertools import pairwise, product

from solver.model.band import Band
from solver.model.expression import Equation, number
from solver.paste.bands import bands_of, with_rows_not_given
from solver.paste.corners import cells_past_the_edge, fitted_to_first_rows, past_shared_corner
from solver.paste.margins import has_no_value, takes_wide
from solver.paste.ranges import Ranges, Span
from solver.paste.statements import Stated
from solver.paste.term_names import TermResolver


def equations_of(
    item: Stated, stated: list[Stated], ranges: Ranges, reader: TermResolver, start: int | None
) -> list[Equation]:
    """The range grows by each margin that it may have: its first rows, and then each side."""
    subject, (first, *rest) = reader.subject, item.sides
    from_first = first.op in ("term", "cell")
    pairs = [(first, other) for other in rest] if from_first else list(pairwise(item.sides))

    def equations(spans: list[Span], bands: list[tuple[Band, ...]]) -> list[Equation]:
        each = product(pairs, spans, bands)
        return [Equation(left, right, *span, band) for (left, right), span, band in each]

    def whole_rows(spans: list[Span]) -> list[Span]:
        open_start = item.moves and subject.columns and start is None and not item.otherwise
        return with_rows_not_given(item, stated, subject, spans) if open_start else spans

    spans, place = ranges.of(item), item.clause.tokens[0]
    _check_offset(item, spans[-1][1], subject.offset)
    spans, earlier = whole_rows(spans), whole_rows(ranges.widest(item))
    if len(subject.columns) == 1:
        spans = past_shared_corner(item, stated, spans)
    bands = bands_of(item, stated, subject, spans, "its row")
    if takes_wide(equations(spans, bands), equations(earlier, bands), reader, place):
        spans = earlier
    widest = bands_of(item, stated, subject, spans, "leading cell")
    narrowest = bands_of(item, stated, subject, spans, "all cells")
    for end in ("low", "high"):
        wider, narrower = (_with_ends(end, bands, others) for others in (widest, narrowest))
        if has_no_value(equations(spans, narrower), equations(spans, bands), reader):
            bands = narrower
        elif takes_wide(equations(spans, bands), equations(spans, wider), reader, place):
            bands = wider
    found = equations(spans, bands)
    if len(subject.columns) > 1 or not (item.columns and item.moves):
        return found
    if item.otherwise and start is None:
        fitted = fitted_to_first_rows(found, item, stated[: stated.index(item)], subject)
        heading = ranges.heading_before(item)
        return [
            one for one in fitted if one.stop is None or not heading or heading.holds(one.start)
        ]
    # If these few cells hold, the verdict is the same without them. If not, this asks.
    takes_wide(found, found + cells_past_the_edge(found, item, stated, subject), reader, place)
    return found


def _with_ends(
    end: str, choices: list[tuple[Band, ...]], others: list[tuple[Band, ...]]
) -> list[tuple[Band, ...]]:
    """Each band with this end from its counterpart."""
    found = []
    for bands, counterparts in zip(choices, others, strict=True):
        pairs = zip(bands, counterparts, strict=True)
        found.append(tuple(band._replace(**{end: getattr(other, end)}) for band, other in pairs))
    return found


def _check_offset(item: Stated, stop: int | None, offset: int) -> None:
    own = [index for index in item.indices if index.own]
    if item.general:
        last = item.latest
        early = stop is not None and (last.slope * stop + last.shift if last else stop) < offset
    else:
        early = any(index.shift < offset for index in own)
    if early and item.sides[-1] != number(0):
        problem = f"the sequence starts at n = {offset}; earlier terms count as 0"
        raise item.clause.tokens[0].error(problem)
