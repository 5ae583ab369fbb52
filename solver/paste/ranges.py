"""The n that each statement is about, where its text says so and where it does not."""

from collections.abc import Iterator

from solver.paste.conditions import Cases, between
from solver.paste.source import quote
from solver.paste.statements import Index, Stated

Span = tuple[int, int | None, int]
"""A start, a stop and a stride."""


class Ranges:
    def __init__(self, stated: list[Stated], offset: int, start: int | None) -> None:
        """`start` is the claim's own key, which overrides the text."""
        self._stated, self._offset, self._start = stated, offset, start

    def of(self, item: Stated) -> list[Span]:
        if not item.moves:
            n = max((index.shift for index in item.indices), default=self._offset)
            return [(n, n, 1)]
        spans = self._spans(item, item.cases)
        if not spans:
            raise item.place.error("the range stated for this equation is empty")
        if not item.conditions:
            self._check_neighbours(item, spans)
        return spans

    def is_only_before_offset(self, item: Stated) -> bool:
        """As is the last case of "a(n) = 2^n for n >= 0, and 0 otherwise"."""
        plain = item.otherwise and item.outright and item.moves and not item.columns
        return bool(plain) and not self._spans(item, item.cases)

    def widest(self, item: Stated) -> list[Span]:
        """With the first n that the writer may or may not have meant."""
        return self._spans(item, item.cases, wide=True) if item.moves else self.of(item)

    def _spans(self, item: Stated, cases: Cases, wide: bool = False) -> list[Span]:
        first = self._first_defined(item.indices)
        if wide and self._reaches_back(item, first):
            first = self._first_defined([i for i in item.indices if not i.own or i == item.latest])
        if item.otherwise:
            first = min(first, self._offset) if item.outright else first
            for covered in self._covered_before(item):
                cases = cases.meet(covered.complement())
        if item.conditions and cases.low is None and (heading := self.heading_before(item)):
            cases = cases.meet(heading)
        if cases.low is not None:
            first = cases.low
        elif cases.high is not None:
            first = min(first, cases.high)
            # In "1 if n < 1, 2 if n < 2", the first case that fits may be the only one meant.
            before = [one for one in self._stated[: self._stated.index(item)] if one.moves]
            while not wide and first < cases.high and self._is_given(item, first, before):
                first += 1
        else:
            others = [other for other in self._stated if other is not item]
            if not item.fills_rows:
                # A later case for the first rows gives way to this one for a column.
                later = self._stated[self._stated.index(item) :]
                others = [one for one in others if not (one in later and one.moves and one.columns)]
            others = [other for other in others if not wide or self._is_exception(other, item)]
            while self._is_given(item, first, others):
                first += 1
        spans = list(cases.spans(first))
        if self._start is None or not spans:
            return spans
        if any(stop is None for _, stop, _ in spans):
            if item.otherwise or self._is_a_later_case(item, spans[0][0]):
                # The n before its own belong to the other cases.
                return from_start(spans, max(self._start, spans[0][0]))
            return [moved(span, self._start) for span in spans if span[1] is None]
        if any(other.moves and other.cases.high is None for other in self._stated):
            # These are first values, and the start is that of the rule beside them.
            return spans
        return from_start(spans, self._start)

    def _is_a_later_case(self, item: Stated, first: int) -> bool:
        others = [other for other in self._stated if other is not item and other.moves]
        return self._is_given(item, first - 1, others)

    def _reaches_back(self, item: Stated, first: int) -> bool:
        """Whether the text speaks of the n before `first`, where it lacks earlier terms."""
        has_boundary = any(self._goes_below(one) for one in self._stated if one is not item)
        later = self._stated[self._stated.index(item) + 1 :]
        is_case = item.otherwise or (item.conditions and any(one.otherwise for one in later))
        return has_boundary or bool(is_case) or any(n < first for n in item.singled_out)

    def _goes_below(self, item: Stated) -> bool:
        """It may give terms before the offset, as "a(-1) = 0" and "a(n) = 0 for n < 0" do."""
        if item.moves:
            return item.outright and item.cases.low is None and item.cases.high is not None
        return any(index.own and index.shift < self._offset for index in item.indices)

    def _is_exception(self, first_values: Stated, item: Stated) -> bool:
        """Surely so beside a rule with no range, or beside cases that take every n between them."""
        if item.is_for_all_n:
            return False
        if first_values.columns and not item.columns:
            # A row and a column meet in a corner, which either may be meant to have.
            return first_values.has_limits
        endless = [one for one in self._stated if one.moves and one.cases.high is None]
        is_rule = item.sides[0].op != "mod" and (item.cases.period == 1 or len(endless) > 1)
        return is_rule or not first_values.moves

    def heading_before(self, item: Stated) -> Cases | None:
        """In "For n > 0, A if n is odd, otherwise B", the first range is for both cases."""
        for other in self._stated[: self._stated.index(item)]:
            if len(other.conditions) > 1:
                first, last = (other.conditions[at].clause for at in (0, -1))
                is_case = other.clause.tokens[0].at < last.tokens[0].at or "if" in last.cue
                if first.tokens[0].at < other.clause.tokens[0].at and is_case:
                    return other.conditions[0].cases
        return None

    def _first_defined(self, indices: list[Index]) -> int:
        """The first n at which all these terms exist."""
        moving = [index for index in indices if index.slope > 0]
        exist = [-((index.shift - index.offset) // index.slope) for index in moving]
        return max(min(self._offset, 0), *exist) if exist else self._offset

    def _is_given(self, item: Stated, n: int, others: list[Stated]) -> bool:
        slope, shift = (item.latest or (1, 0))[:2]
        return any(self._given(other).holds(slope * n + shift) for other in others)

    def _given(self, item: Stated) -> Cases:
        """The terms that it gives outright, which are exceptions to a general rule."""
        if not item.outright or not item.fills_rows or (item.moves and item.cases.high is None):
            return Cases(lambda _: False)
        return self._terms(item)

    def _terms(self, item: Stated) -> Cases:
        """The terms that the equation is about."""
        if not item.moves:
            own = [index.shift for index in item.indices if index.own]
            about = own if item.outright else own[:1]
            return Cases(about.__contains__, max(about, default=0))
        cases, (slope, shift) = item.cases, (item.latest or (1, 0))[:2]
        if cases.low is None and shift > 0:
            # a(n+1) for n < 3 is not read at n = -1, so it does not give a(0).
            cases = cases.meet(between(min(self._offset, 0), None))
        return Cases(
            lambda term: (term - shift) % slope == 0 and cases.holds((term - shift) // slope),
            slope * cases.edge + shift,
            slope * cases.period,
        )

    def _covered_before(self, item: Stated) -> Iterator[Cases]:
        """For "otherwise": the n that the cases before it have settled."""
        slope, shift = (item.latest or (1, 0))[:2]
        earlier = []
        for other in reversed(self._stated[: self._stated.index(item)]):
            whole = other.moves and not other.conditions and (other.latest or (1,))[0] == 1
            whole = whole and other.fills_rows
            if whole or (other.otherwise and len(other.conditions) == 1):
                break
            along = [
                one.cells[0].args[1:] for one in (item, other) if one.cells and not one.columns
            ]
            counts = other.fills_rows or (len(along) == 2 and along[0] == along[1])
            if not (counts or item.columns):
                problem = f'it is not clear which cells this "{item.otherwise}" is for; state them'
                raise item.place.error(problem)
            earlier.append(self._terms(other) if counts else Cases(lambda _: False))
        if not earlier:
            raise item.place.error(f'no case stands before this "{item.otherwise}"')
        for terms in earlier:
            edge = max(terms.edge - shift, 0)
            yield Cases(lambda n, t=terms: t.holds(slope * n + shift), edge, terms.period)  # type: ignore[misc]
            if item.otherwise == "thereafter":
                last = max(filter(terms.holds, range(-edge - 9, terms.edge + 1)), default=shift - 1)
                yield between(None, (last - shift) // slope)

    def _check_neighbours(self, item: Stated, spans: list[Span]) -> None:
        """A range at one end of a list of equations may be meant for all of them."""
        place = self._stated.index(item)
        for at, other in enumerate(self._stated):
            for condition in other.conditions if other.cases.high is None else ():
                leads = condition.clause.tokens[0].at < other.clause.tokens[0].at
                leads_lines = leads and condition.clause.sentence < other.clause.sentence
                same = condition.clause.sentence == item.clause.sentence
                listed = leads and (":" in other.clause.cue or other.clause.tokens[0].after_break)
                listed = listed or (leads and ";" in item.clause.cue)
                shared = (
                    (same or listed or leads_lines)
                    and leads == (at < place)
                    and not other.otherwise
                )
                if "if" in condition.clause.cue and at < place and "and" in item.clause.cue:
                    shared = True
                if (
                    shared
                    and item.columns == other.columns
                    and self._spans(item, other.cases) != spans
                ):
                    text, both = quote(condition.clause.tokens), "both equations"
                    one = f'"{quote(other.clause.tokens)}" alone'
                    raise condition.clause.tokens[0].ambiguous(f"{text} for {one}", f"for {both}")


def moved(span: Span, start: int) -> Span:
    first, stop, stride = span
    return start + (first - start) % stride, stop, stride


def from_start(spans: list[Span], start: int) -> list[Span]:
    """The spans are in order. Only one that is a run of several n is lengthened."""
    first, *others = spans
    lengthened = first[1] != first[0] or start > first[0]
    kept = [moved(first, start) if lengthened else first]
    kept += [moved(span, max(start, span[0])) for span in others]
    return [span for span in kept if span[1] is None or span[0] <= span[1]]
