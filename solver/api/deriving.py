"""New formulas for a family, or for every sequence of a file."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from solver.api.displayed import Derivation, Derivations
from solver.api.questions import Subject, check_counted
from solver.api.selection import every_sequence
from solver.api.session import Progress, Session
from solver.api.sources import Source, library_of
from solver.count.moments import exact_moments
from solver.derivation.findings import Found, for_sequence, for_table
from solver.model.errors import InputError, LacepathError
from solver.model.sequence import Sequence
from solver.model.spread import Moments
from solver.model.verdict import Finding
from solver.run.task import CLAIM_MEMORY, CLAIM_SECONDS, News, Outcome, Task

Watch = Callable[[Derivation, bool], None]
"""Called now and then with what is settled of a derivation, and whether that is all of it."""

_OF_SEQUENCE = ("equation", "closed_form", "recurrence", "growth", "asymptotics")
_OF_TRIANGLE = ("equation", "closed_form", "total")
_MOMENTS = ("moments",)


def derive(
    family: str | None = None,
    m: int | str = 0,
    *,
    length: str = "n",
    sequence: str | None = None,
    by: str | Iterable[str] = (),
    total: str | None = None,
    n: int | None = None,
    file: Source | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    watch: Watch | None = None,
    keep_going: bool = False,
) -> Derivations:
    """Finds recurrences, the algebraic equation and the asymptotics, and proves what it can.

    With a file alone, it does so for each of the file's sequences. `watch` sees them in order.
    With n, it adds the mean and variance of the statistics over the paths of term n.
    """
    with Session(jobs, timeout, scheduler, progress, keep_going) as session:
        if family is not None or sequence is not None or file is None:
            sequences = Subject(family, sequence, m, length, by, total).sequences(library_of(file))
        elif (m, length, total) != (0, "n", None) or by:
            raise InputError("--length and its like go with --family; a sequence has its own")
        else:
            sequences = every_sequence(file, session.deadline, session.problems)
        if n is not None:
            _check_moments(sequences, n)
        work = _Work(sequences, n, CLAIM_SECONDS if timeout is None else None, watch)
        for news in session.news("deriving", work.tasks, work.report):
            work.note(news)
    for one in sequences:
        for error in work.errors(one):
            session.problems.add(error, "", one.name)
    return Derivations(work.finished, session.problems.listed())


def _check_moments(sequences: list[Sequence], n: int) -> None:
    asked = [one for one in sequences if one.statistics]
    if not asked:
        raise InputError("--n asks for the mean and variance of a statistic; add --by")
    for one in asked:
        check_counted(one, n)


def _tasks(one: Sequence, n: int | None) -> Iterator[tuple[object, Task[Any], tuple[str, ...]]]:
    """Each with what it depends on, and the names of the parts that it should find."""
    if not (one.by or one.family.total or one.family.endless):
        yield one.family, Task.of(for_table, one), ("cell_recurrence",)
    yield one, Task.of(for_sequence, one), _OF_TRIANGLE if one.columns else _OF_SEQUENCE
    if n is not None and one.statistics:
        yield one, Task.of(exact_moments, one, n), _MOMENTS


def _settled(found: Found, final: bool) -> Found:
    """Until its task ends, a guess may yet be proved."""
    return {name: one for name, one in found.items() if final or isinstance(one, str) or one.proved}


class _Part(NamedTuple):
    task: int
    names: tuple[str, ...]


class _Work:
    """The tasks for some sequences, and what has come of them. Equal work is done once."""

    def __init__(
        self, sequences: list[Sequence], n: int | None, seconds: float | None, watch: Watch | None
    ) -> None:
        self.tasks: list[Task[Any]] = []
        self.finished: list[Derivation] = []
        self._sequences, self._n, self._watch = sequences, n, watch
        self._parts: dict[Sequence, list[_Part]] = defaultdict(list)
        self._latest: dict[int, News[Any]] = {}
        numbers: dict[object, int] = {}
        for one in dict.fromkeys(sequences):
            for subject, task, names in _tasks(one, n):
                if (subject, names) not in numbers:
                    numbers[subject, names] = len(self.tasks)
                    self.tasks.append(task.within(seconds, CLAIM_MEMORY))
                self._parts[one].append(_Part(numbers[subject, names], names))

    def note(self, news: News[Any]) -> None:
        self._latest[news.number] = news
        self.report()

    def report(self) -> None:
        """Passes on the derivations that are next in order."""
        while len(self.finished) < len(self._sequences):
            derivation, whole = self._so_far(self._sequences[len(self.finished)])
            if self._watch:
                self._watch(derivation, whole)
            if not whole:
                return
            self.finished.append(derivation)

    def _so_far(self, sequence: Sequence) -> tuple[Derivation, bool]:
        settled: Found = {}
        whole, stopped = True, False
        asked, moments = None, dict[str, Moments]()
        for task, names in self._parts[sequence]:
            _, outcome, final = self._latest.get(task) or News(task, Outcome(), False)
            whole, stopped = whole and final, stopped or bool(outcome.stopped)
            if names != _MOMENTS:
                settled |= _settled(outcome.value or {}, final)
            elif outcome.value is not None:
                asked, moments = self._n, outcome.value
            for name in names if outcome.stopped else ():
                settled.setdefault(name, f"unknown: {outcome.stopped}")
        findings = {name: found for name, found in settled.items() if isinstance(found, Finding)}
        missing = {name: found for name, found in settled.items() if isinstance(found, str)}
        return Derivation(sequence, findings, missing, stopped or not whole, asked, moments), whole

    def errors(self, sequence: Sequence) -> Iterator[LacepathError]:
        outcomes = (self._latest[part.task].outcome for part in self._parts[sequence])
        return (outcome.error for outcome in outcomes if outcome.error)
