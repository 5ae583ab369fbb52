"""The terms of a sequence, or the rows of a triangle, as a stream."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from solver.api.counting import find_recurrence
from solver.api.questions import Subject
from solver.api.session import Progress, Session, check_width
from solver.api.sources import Source, library_of
from solver.count.triangles import stream_counted, stream_rows
from solver.model.errors import OutOfReachError
from solver.model.sequence import Length, Sequence
from solver.model.spread import Spread
from solver.run.task import CLAIM_MEMORY, Task


def terms(
    family: str | None = None,
    upto: int = 20,
    m: int | str = 0,
    *,
    length: str = "n",
    sequence: str | None = None,
    by: str | Iterable[str] = (),
    total: str | None = None,
    file: Source | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Iterator[tuple[int, Any]]:
    """Streams (n, a(n)) for n = 0..upto: the paths of width `length` that end at height m.

    m may be "any". With `total`, a(n) adds up a statistic; with `by` it is a row, a dict from the
    statistic's value to the count. A named `sequence` takes the place of all of these, and starts
    at its offset. Raises OutOfReachError at the time limit, after the terms found by then.
    """
    check_width(upto, "upto")
    session = Session(1, timeout, None, progress)
    subject = Subject(family, sequence, m, length, by, total)
    return _numbered(session, subject.only(library_of(file)), upto)


def _numbered(session: Session, sequence: Sequence, upto: int) -> Iterator[tuple[int, Any]]:
    with session:
        n = None
        try:
            found = (_rows if sequence.columns else _terms)(session, sequence, upto)
            for n, value in enumerate(found, sequence.offset):
                yield n, value
        except OutOfReachError as error:
            reached = "before the first term" if n is None else f"after n = {n}"
            raise OutOfReachError(f"{error} {reached}") from None


def _terms(session: Session, sequence: Sequence, upto: int) -> Iterator[Any]:
    # A recurrence starts at n = 0, so a sequence that starts earlier is moved up to there.
    lead = max(-sequence.offset, 0)
    length = Length(sequence.length.slope, sequence.length.at(-lead))
    moved = replace(sequence, offset=sequence.offset + lead, length=length)
    if (recurrence := find_recurrence(session, moved, upto + lead)) is None:
        return session.stream(Task.of(stream_counted, sequence, upto))
    from solver.derivation.extend import stream_terms

    return session.stream(Task.of(stream_terms, recurrence, moved.offset, upto + lead))


def _rows(session: Session, sequence: Sequence, upto: int) -> Iterator[Any]:
    task = Task.of(stream_rows, sequence, upto).within(None, 2 * CLAIM_MEMORY)
    return (Spread(sequence.columns, row) for row in session.stream(task))
