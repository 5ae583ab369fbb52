"""What an executor runs, and what comes back."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from time import monotonic
from typing import Any, Generic, Literal, NamedTuple, ParamSpec, Protocol, Self, TypeVar

from solver.model.depth import deep_recursion
from solver.model.errors import EngineError, LacepathError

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

    @deep_recursion()
    def sealed(self) -> bytes:
        try:
            return pickle.dumps(self)
        except Exception as error:
            raise EngineError(f"a task could not be sent to a worker: {error!r:.300}") from None


def start_sealed(sealed: bytes) -> Iterator[Any]:
    """A task that stands for another, so that what passes it on need not load its engines."""
    yield from pickle.loads(sealed).start()


class Outcome(NamedTuple, Generic[T]):
    value: T | None = None
    """The last value yielded. It is the answer only if the task was not stopped."""
    stopped: str = ""
    """Why the task did not finish."""
    error: LacepathError | None = None
    """Set if what stopped it was bad input or a fault, and not a limit."""

    @staticmethod
    def failed(error: LacepathError) -> "Outcome[Any]":
        return Outcome(None, str(error), error)


class News(NamedTuple, Generic[T]):
    """Of the task with this number: a value on the way, or how it ended."""

    number: int
    outcome: Outcome[T]
    final: bool


Kind = Literal["hello", "value", "done", "error", "died"]
"""What a worker's message holds: its process ID, a task's value, why a task ended early (or ""),
or what it raised. The last kind is said of a worker, never by one."""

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
    def run(
        self,
        tasks: Iterable[Task[V]],
        deadline: Deadline,
        meanwhile: Callable[[], None] | None = None,
    ) -> Iterator[News[V]]:
        """Final news of each task comes exactly once, in the order in which they end.

        `meanwhile` is called several times a second while there is no news.
        """
        ...

    def close(self) -> None: ...
