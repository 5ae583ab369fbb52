"""What every API call shares: checked arguments, one deadline, and an executor."""

import os
from collections.abc import Callable, Iterable, Iterator
from math import isfinite
from pathlib import Path
from typing import Self, TypeVar, cast

from solver.model import limits
from solver.model.errors import InputError, OutOfReachError
from solver.model.sequence import End, Sequence
from solver.run.local import LocalPool
from solver.run.task import Deadline, Executor, Outcome, Task
from solver.spec.library import Library, read_library
from solver.spec.positions import read_length
from solver.spec.section import Section

T = TypeVar("T")
File = str | os.PathLike[str]
Progress = Callable[[str, int, int], None]
"""Called with what is being done, the tasks finished, and the tasks in all."""


class Session:
    def __init__(
        self,
        jobs: int | None = None,
        timeout: float | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> None:
        if jobs is not None and not 1 <= jobs <= 1024:
            raise InputError(f"jobs is {jobs}; give a number of workers from 1 to 1024")
        if timeout is not None and not (timeout > 0 and isfinite(timeout)):
            raise InputError(f"the timeout is {timeout}; give a positive number of seconds")
        self.deadline, self._progress = Deadline.after(timeout), progress or (lambda *_: None)
        self._local = LocalPool(jobs)
        self._executor: Executor = self._local
        if scheduler is not None:
            from solver.run.cluster import Cluster

            self._executor = Cluster(scheduler)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._local.close()
        self._executor.close()

    def run(self, label: str, tasks: list[Task[T]]) -> list[Outcome[T]]:
        """The outcomes in the order of the tasks, however many workers there are."""
        outcomes: dict[int, Outcome[T]] = {}
        self._progress(label, 0, len(tasks))
        for number, outcome in self._executor.run(tasks, self.deadline):
            outcomes[number] = outcome
            self._progress(label, len(outcomes), len(tasks))
        return [outcomes[number] for number in range(len(tasks))]

    def answers(self, label: str, tasks: list[Task[T]]) -> list[T]:
        """For work that is worth nothing unless all of it finishes."""
        outcomes = self.run(label, tasks)
        if stopped := [outcome.stopped for outcome in outcomes if outcome.stopped]:
            done = f"{len(tasks) - len(stopped)} of {len(tasks)} parts done"
            raise OutOfReachError(f"{stopped[0]} while {label}, with {done}")
        return [cast(T, outcome.value) for outcome in outcomes]

    def stream(self, task: Task[list[T]]) -> Iterator[T]:
        """The items of a task that yields batches."""
        for batch in self._local.stream(task, self.deadline):
            yield from batch


def library_of(file: File | None) -> Library:
    return read_library(None if file is None else Path(file))


def files_in(names: File | Iterable[File], suffix: str) -> list[Path]:
    """A folder stands for the files of this kind under it."""
    found: list[Path] = []
    for path in map(Path, [names] if isinstance(names, str | os.PathLike) else names):
        inside = sorted(filter(Path.is_file, path.rglob(f"*{suffix}"))) if path.is_dir() else [path]
        if not inside:
            raise InputError(f"{path}: the folder has no {suffix} file")
        found += inside
    return list(dict.fromkeys(found))


def check_width(n: int, name: str = "n") -> None:
    if type(n) is not int or not 0 <= n <= 10 * limits.POSITION:
        raise InputError(
            f"{name} is {n}, but a width is a whole number from 0 to {10 * limits.POSITION:,}; "
            f"try --{name} {min(abs(n), 6) if type(n) is int else 6}"
        )


def sequences_of(library: Library, family: str, m: int | str, length: str) -> list[Sequence]:
    if m != "any" and (type(m) is not int or abs(m) > limits.POSITION):
        raise InputError(f'm is {m!r}; give an end height up to {limits.POSITION:,}, or "any"')
    end: End = m if isinstance(m, int) else "any"
    widths = read_length(Section({"length": length}, "--length"))
    return [Sequence("a", member, widths, end) for member in library.group(family)]
