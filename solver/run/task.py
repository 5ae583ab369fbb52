"""What an executor runs, and what comes back."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from importlib import import_module
from time import monotonic
from typing import Any, NamedTuple, Protocol

CLAIM_SECONDS = 120
"""For one proof or derivation, when no time limit is given."""
CLAIM_MEMORY = 800_000_000
"""For one worker on one claim, in bytes, so that two workers stay under 2 GB."""


class Task(NamedTuple):
    """A generator function and its arguments. Each value that it yields replaces the last.

    The function is named, not imported, so that only workers load the solvers.
    """

    function: str
    """As "module:name"."""
    arguments: tuple[Any, ...]
    seconds: float | None = None
    memory: int | None = None

    def start(self) -> Iterator[Any]:
        module, _, name = self.function.partition(":")
        generator: Callable[..., Iterator[Any]] = getattr(import_module(module), name)
        return generator(*self.arguments)


class Outcome(NamedTuple):
    value: Any = None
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
    def run(self, tasks: Iterable[Task], deadline: Deadline) -> Iterator[tuple[int, Outcome]]:
        """Each task's number and outcome, exactly once, in the order in which they end."""
        ...

    def close(self) -> None: ...
