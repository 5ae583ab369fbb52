"""New formulas for a family, or for every sequence of a file."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from solver.api.displayed import Derivation, Derivations
from solver.api.questions import Subject
from solver.api.selection import every_sequence
from solver.api.session import Progress, Session
from solver.api.sources import Source, library_of
from solver.derivation.findings import Found, for_sequence, for_table
from solver.model.errors import InputError, LacepathError
from solver.model.sequence import Sequence
from solver.model.verdict import Finding
from solver.run.task import CLAIM_MEMORY, CLAIM_SECONDS, News, Outcome, Task

Watch = Callable[[Derivation, bool], None]
"""Called now and then with what is settled of a derivation, and whether that is all of it."""

_PARTS = {
    for_table: ("cell_recurrence",),
    for_sequence: ("equation", "closed_form", "recurrence", "growth"),
}


def derive(
    family: str | None = None,
    m: int | str = 0,
    *,
    length: str = "n",
    sequence: str | None = None,
    file: Source | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    watch: Watch | None = None,
    keep_going: bool = False,
) -> Derivations:
    """Finds recurrences, the algebraic equation and the growth rate, and proves what it can.

    With a file alone, it does so for each of the file's sequences. `watch` sees them in order.
    """
    with Session(jobs, timeout, scheduler, progress, keep_going) as session:
        if family is not None or sequence is not None or file is None:
            sequences = Subject(family, sequence, m, length).sequences(library_of(file))
        elif (m, length) != (0, "n"):
            raise InputError("--m and --length go with --family; a file's sequences have their own")
        else:
            sequences = every_sequence(file, session.deadline, session.problems)
        work = _Work(sequences, CLAIM_SECONDS if timeout is None else None, watch)
        for news in session.news("deriving", work.tasks, work.report):
            work.note(news)
    for one in sequences:
        for error in work.errors(one):
            session.problems.add(error, "", one.name)
    return Derivations(work.finished, session.problems.listed())


class _Part(NamedTuple):
    task: int
    names: tuple[str, ...]


class _Work:
    """The tasks for some sequences, and what has come of them. Equal work is done once."""

    def __init__(
        self, sequences: list[Sequence], seconds: float | None, watch: Watch | None
    ) -> None:
        self.tasks: list[Task[Found]] = []
        self.finished: list[Derivation] = []
        self._sequences, self._watch = sequences, watch
        self._parts: dict[Sequence, list[_Part]] = defaultdict(list)
        self._latest: dict[int, News[Found]] = {}
        numbers: dict[object, int] = {}
        for one in dict.fromkeys(sequences):
            for function, names in _PARTS.items():
                subject = function, one.family if function is for_table else one
                if subject not in numbers:
                    numbers[subject] = len(self.tasks)
                    self.tasks.append(Task.of(function, one).within(seconds, CLAIM_MEMORY))
                self._parts[one].append(_Part(numbers[subject], names))

    def note(self, news: News[Found]) -> None:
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
        for task, names in self._parts[sequence]:
            _, outcome, final = self._latest.get(task) or News(task, Outcome(), False)
            whole, stopped = whole and final, stopped or bool(outcome.stopped)
            for name, found in (outcome.value or {}).items():
                if final or isinstance(found, str) or found.proved:
                    settled[name] = found
            if final:
                settled |= {n: f"unknown: {outcome.stopped}" for n in names if n not in settled}
        findings = {name: found for name, found in settled.items() if isinstance(found, Finding)}
        missing = {name: found for name, found in settled.items() if isinstance(found, str)}
        return Derivation(sequence, findings, missing, stopped or not whole), whole

    def errors(self, sequence: Sequence) -> Iterator[LacepathError]:
        outcomes = (self._latest[part.task].outcome for part in self._parts[sequence])
        return (outcome.error for outcome in outcomes if outcome.error)
