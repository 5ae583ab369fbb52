"""From a statement and its conditions to equations, each with its whole range."""

from dataclasses import dataclass
from itertools import pairwise, product
from math import inf

from solver.model.band import COLUMNS, Band
from solver.model.expression import Equation, Expr, minus, number
from solver.paste.bands import bands_of, with_rows_not_given
from solver.paste.corners import (
    cells_left_out,
    cells_lost,
    covers,
    cut_at_edges,
    fitted_to_first_rows,
    from_first_cell,
    is_inside,
    is_plain,
    past_shared_corner,
    within_triangle,
)
from solver.paste.margins import adds_nothing, cells_claimed, has_no_value, takes_wide, terms_used
from solver.paste.ranges import Ranges, Span
from solver.paste.stated_columns import gives, is_one_ended
from solver.paste.statements import Stated
from solver.paste.term_names import TermResolver

Link = tuple[Expr, Expr]
"""Two sides of a chain that are claimed to be equal."""
Choices = list[tuple[Band, ...]]
"""The columns of each alternative, as in "k = 0 or k = n"."""


@dataclass
class Extent:
    """A range grows by each margin that it may have: its first rows, and then each side."""

    stated: list[Stated]
    reader: TermResolver
    start: int | None
    """The claim's own key."""

    def __post_init__(self) -> None:
        self._subject = self.reader.subject
        self.ranges = Ranges(self.stated, self._subject.offset, self.start)

    def equations(self, item: Stated) -> list[Equation]:
        first, *rest = item.sides
        from_first = first.op in ("term", "cell")
        links = [(first, other) for other in rest] if from_first else list(pairwise(item.sides))
        found = []
        for link in links:
            spans = self._rows(item, link)
            equations = _equations(link, spans, self._columns(item, link, spans))
            has_corners = (
                item.cells and item.moves and not (item.columns and self._subject.columns[1:])
            )
            found += self._at_corners(item, equations, spans) if has_corners else equations
        return list(map(from_first_cell, found))

    def check_none_lost(self, equations: dict[Stated, list[Equation]]) -> None:
        """Two statements may each have left a cell to the other."""
        if len(self._subject.columns) != 1 or len(equations) < 2 or self.start is not None:
            return
        whole = [equation for own in equations.values() for equation in own]
        claimed = cells_claimed(whole, self.reader)
        for item, own in equations.items():
            heading = self.ranges.heading_before(item) if item.conditions else None
            if item.outright and item.general and is_plain(item) and not item.otherwise:
                lost = cells_lost(item, own, claimed, self._subject)
                lost = [one for one in lost if not heading or heading.holds(one.start)]
                takes_wide(own, own + lost, self.reader, item.place)

    def check_boundary(self, item: Stated, own: list[Equation], others: list[Equation]) -> None:
        """ "a(n) = 1 for n <= 0" is cut at the offset, so no other equation may need its a(-1)."""
        if self._subject.columns[1:]:
            return
        value, reader = item.sides[-1], self.reader
        is_open = item.cases.high is not None or item.has_limits or item.otherwise
        plain = item.sides[0] == reader.itself or bool(item.columns and is_plain(item))
        if not (others and is_open and plain and item.outright):
            return
        if value.mentions(COLUMNS[0]):
            # A closed form may stand beside a column that starts outside the triangle.
            others = [e for e in others if e.left.op != "cell" or reader.uses_subject(e.right)]
        for n, *column in sorted(terms_used(others, reader)):
            stated = gives(item, n, *column) if column else item.cases.holds(n)
            if item.otherwise:
                earlier = self.stated[: self.stated.index(item)]
                stated = not any(case.conditions and case.cases.holds(n) for case in earlier)
            claimed = any(covers(equation, n, *column) for equation in own)
            outside = n < self._subject.offset
            outside |= item.has_limits and not is_inside(self._subject, n, column)
            if not stated or not outside or claimed:
                continue
            given = reader.value_of(value, n=n, **dict(zip(COLUMNS, column, strict=False)))
            if given or (given is None and not value.mentions(COLUMNS[0])):
                term = f"{reader.key}({','.join(map(str, (n, *column)))})"
                raise item.place.error(f"this gives a value to {term}, which has no paths and is 0")

    def _rows(self, item: Stated, link: Link) -> list[Span]:
        subject, spans, earlier = self._subject, self.ranges.of(item), self.ranges.widest(item)
        _check_offset(item, spans[-1][1], subject.offset)
        if item.moves and subject.columns and self.start is None and not item.otherwise:
            spans = with_rows_not_given(item, self.stated, subject, spans)
            earlier = with_rows_not_given(item, self.stated, subject, earlier)
            spans = past_shared_corner(item, self.stated, spans, subject)
        if item.moves and spans[0][0] < max(self.reader.first_n_of_sums([*link]), default=-inf):
            problem = f"at n = {spans[0][0]} no binomial ends this sum; give its upper limit"
            raise item.place.error(problem)
        bands = bands_of(item, self.stated, subject, spans, "its row")
        narrow, wide = (_equations(link, rows, bands) for rows in (spans, earlier))
        return earlier if takes_wide(narrow, wide, self.reader, item.place) else spans

    def _columns(self, item: Stated, link: Link, spans: list[Span]) -> Choices:
        bands = bands_of(item, self.stated, self._subject, spans, "its row")
        widest = bands_of(item, self.stated, self._subject, spans, "leading cell")
        narrowest = bands_of(item, self.stated, self._subject, spans, "all cells")
        for end in ("low", "high"):
            wider, narrower = _with_ends(end, bands, widest), _with_ends(end, bands, narrowest)
            narrow, usual, wide = (_equations(link, spans, b) for b in (narrower, bands, wider))
            if has_no_value(narrow, usual, self.reader):
                bands = narrower
            elif takes_wide(usual, wide, self.reader, item.place):
                bands = wider
        return bands

    def _at_corners(self, item: Stated, found: list[Equation], spans: list[Span]) -> list[Equation]:
        subject, stated = self._subject, self.stated
        if item.otherwise and item.columns:
            if self.start is not None:
                return found
            fitted = fitted_to_first_rows(found, item, stated[: stated.index(item)], subject)
            heading = self.ranges.heading_before(item)
            return [e for e in fitted if e.stop is None or not heading or heading.holds(e.start)]
        names_first_row = self.start is not None or item.cases.low is not None
        one_ended = item.columns and is_one_ended(item)
        if item.columns:
            bands = bands_of(item, stated, subject, spans, "leading cell")
            left_out = cells_left_out(_equations(found[0][:2], spans, bands), item, stated, subject)
            # If these few cells hold, the verdict is the same without them. If not, this asks.
            takes_wide(found, found + left_out, self.reader, item.place, names_first_row)
        if one_ended:
            cut = [cut_at_edges(one, item, subject) for one in found]
            takes_wide(cut, found, self.reader, item.place, needs_value=True)
        if item.cases.high is not None or (
            (names_first_row or item.is_for_all_n) and not one_ended
        ):
            return found
        inside = [
            part for one in found for part in within_triangle(one, self._cells_in(one), subject)
        ]
        if not inside or inside == found or adds_nothing(inside, found, self.reader):
            return found
        if names_first_row or item.is_for_all_n:
            # With "n >= 1, k <= 3", the first rows may or may not be meant past their ends.
            takes_wide(inside, found, self.reader, item.place)
            return found
        return inside

    def _cells_in(self, equation: Equation) -> list[Expr]:
        nodes = self.reader.expanded(minus(equation.left, equation.right)).walk()
        return [node for node in nodes if node.op == "cell" and node.label == self.reader.key]


def _equations(link: Link, spans: list[Span], choices: Choices) -> list[Equation]:
    left, right = link
    return [Equation(left, right, *span, bands) for span, bands in product(spans, choices)]


def _with_ends(end: str, choices: Choices, others: Choices) -> Choices:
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
        raise item.place.error(problem)
