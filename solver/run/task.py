"""What an executor runs, and what comes back."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from time import monotonic
from typing import Generic, NamedTuple, ParamSpec, Protocol, Self, TypeVar

CLAIM_SECONDS = 120
"""For one proof or derivation, when no time limit is given."""
CLAIM_MEMORY = 800_000_000
"""For one worker on one claim, in bytes, so that two workers stay under 2 GB."""


P = ParamSpec("P")
T = TypeVar("T", covariant=True)
V = TypeVar("V")


@dataclass(frozen=True)
class Task(Generic[T]):
    """A call of a generator function, to be made in a worker. Each value replaces the last."""

    start: Callable[[], Iterator[T]]
    seconds: float | None = None
    memory: int | None = None

    @staticmethod
    def of(function: Callable[P, Iterator[V]], *args: P.args, **kwargs: P.kwargs) -> "Task[V]":
        """The function must be at the top of its module, since it is pickled by name."""
        return Task(partial(function, *args, **kwargs))

    def within(self, seconds: float | None, memory: int | None) -> Self:
        return replace(self, seconds=seconds, memory=memory)


class Outcome(NamedTuple, Generic[T]):
    value: T | None = None
    """The last value yielded. It is the answer only if the task was not stopped."""
    stopped: str = ""
    """Why the task did not finish."""


OUT_OF_TIME = "the time limit was reached"


@dataclass(frozen=True)
class Deadline:
    at: float

    @staticmethod
    def after(seconds: float | None) -> "Deadline":
        return Deadline(float("inf") if seconds is None else monotonic() + seconds)

    @property
    def left(self) -> float:
        return self.at - monotonic()


class Executor(Protocol):
    def run(self, tasks: Iterable[Task[V]], deadline: Deadline) -> Iterator[tuple[int, Outcome[V]]]:
        """Each task's number and outcome, exactly once, in the order in which they end."""
        ...

    def close(self) -> None: ...
