"""What every API call shares: checked arguments, one deadline, and an executor."""

from collections.abc import Callable, Iterator
from math import isfinite
from typing import Any, Self, TypeVar, cast

from solver.api.problems import Problems
from solver.model import limits
from solver.model.errors import InputError, OutOfReachError
from solver.run.local import LocalPool
from solver.run.task import Deadline, Executor, News, Outcome, Task

T = TypeVar("T")
Progress = Callable[[str, int, int], None]
"""Called with what is being done, the tasks finished, and the tasks in all."""


class Session:
    def __init__(
        self,
        jobs: int | None = None,
        timeout: float | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        keep_going: bool = False,
    ) -> None:
        if jobs is not None and not 1 <= jobs <= 1024:
            raise InputError(f"jobs is {jobs}; give a number of workers from 1 to 1024")
        if timeout is not None and not (timeout > 0 and isfinite(timeout)):
            raise InputError(f"the timeout is {timeout}; give a positive number of seconds")
        self.deadline, self._progress = Deadline.after(timeout), progress or (lambda *_: None)
        self._keep_going, self.problems = keep_going, Problems(keep_going)
        self._executor: Executor
        if scheduler is None:
            self._executor = LocalPool(jobs)
        else:
            from solver.run.cluster import Cluster

            self._executor = Cluster(scheduler)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._executor.close()

    def news(
        self, label: str, tasks: list[Task[T]], meanwhile: Callable[[], None] | None = None
    ) -> Iterator[News[T]]:
        """Values and outcomes as they come. An error is raised, unless we are to keep going."""
        done = 0
        self._progress(label, done, len(tasks))
        for news in self._executor.run(tasks, self.deadline, meanwhile):
            if news.outcome.error and not self._keep_going:
                raise news.outcome.error
            done += news.final
            if news.final:
                self._progress(label, done, len(tasks))
            yield news

    def run(self, label: str, tasks: list[Task[T]]) -> list[Outcome[T]]:
        """The outcomes in the order of the tasks, however many workers there are."""
        outcomes = {news.number: news.outcome for news in self.news(label, tasks) if news.final}
        return [outcomes[number] for number in range(len(tasks))]

    def run_together(self, label: str, *groups: list[Task[Any]]) -> list[list[Outcome[Any]]]:
        """The outcomes of each group, which share the workers."""
        outcomes = iter(self.run(label, [task for group in groups for task in group]))
        return [[next(outcomes) for _ in group] for group in groups]

    def answers(self, label: str, tasks: list[Task[T]]) -> list[T]:
        """For work that is worth nothing unless all of it finishes."""
        outcomes = self.run(label, tasks)
        if stopped := [outcome for outcome in outcomes if outcome.stopped]:
            done = f"{len(tasks) - len(stopped)} of {len(tasks)} parts done"
            out_of_reach = OutOfReachError(f"{stopped[0].stopped} while {label}, with {done}")
            raise stopped[0].error or out_of_reach
        return [cast(T, outcome.value) for outcome in outcomes]

    def stream(self, task: Task[list[T]]) -> Iterator[T]:
        """The items of a task that yields batches. A cluster cannot pass these on."""
        for _, outcome, final in self._executor.run([task], self.deadline):
            if outcome.stopped:
                raise outcome.error or OutOfReachError(outcome.stopped)
            if not final:
                yield from outcome.value or ()


def check_width(n: int, name: str = "n") -> None:
    if type(n) is not int or not 0 <= n <= 10 * limits.POSITION:
        raise InputError(
            f"{name} is {n}, but a width is a whole number from 0 to {10 * limits.POSITION:,}; "
            f"try --{name} {min(abs(n), 6) if type(n) is int else 6}"
        )
