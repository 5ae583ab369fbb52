"""The same tasks on a Dask cluster.

Limits and retries work as they do at home, since each machine has a pool of its own (remote.py). If
a whole machine is lost, Dask runs its tasks elsewhere; each outcome is still reported once.

What is sent is bytes and nested functions, which Dask pickles by value. So the scheduler needs no
lacepath, and a machine with none, or with another version, can say so.
"""

import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from time import monotonic, sleep
from typing import Any
from uuid import uuid4

from solver.model.errors import EngineError, InputError, LacepathError
from solver.run.task import OUT_OF_TIME, Deadline, News, Outcome, Task

_PATIENCE = 20
"""Seconds to wait for a scheduler, or for a cluster without workers to get one."""
_GRACE = 1.0


def _version_finder() -> Callable[[], str]:
    def version() -> str:
        """With a digest of the source, since code can change under one version number."""
        from hashlib import sha256
        from importlib import import_module
        from pathlib import Path

        try:
            package = import_module("solver")
            number, folder = package.__version__, Path(package.__path__[0])
        except (ImportError, AttributeError):
            return "no lacepath"
        kept = vars(package)
        if "_source_digest" not in kept:
            texts = sorted(path.read_text("utf-8") for path in folder.rglob("*.py"))
            kept["_source_digest"] = sha256("".join(texts).encode()).hexdigest()[:8]
        return f"lacepath {number} (source {kept['_source_digest']})"

    return version


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('--scheduler needs Dask: pip install ".[cluster]"') from None
        try:
            self._client = Client(address, timeout=_PATIENCE / 4, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler {address}: {error}") from None
        self._name, self._version = uuid4().hex, _version_finder()()
        self._running: dict[int, Any] = {}
        self._threads, self._looked, self._staffed = 0, float("-inf"), 0.0
        """How many the cluster has, when that was last asked, and when it last had any."""
        try:
            versions = self._client.run(_version_finder(), on_error="ignore")
            if strangers := {at: v for at, v in versions.items() if v != self._version}:
                raise self._mismatch(strangers)
        except BaseException:
            self.close()
            raise

    def _mismatch(self, versions: dict[str, str]) -> InputError:
        named = "; ".join(f"worker {at} has {version}" for at, version in sorted(versions.items()))
        return InputError(
            f"{named}, but this is {self._version}; install the same lacepath on every machine"
        )

    def run(
        self,
        tasks: Iterable[Task[Any]],
        deadline: Deadline,
        meanwhile: Callable[[], None] | None = None,
    ) -> Iterator[News[Any]]:
        waiting = deque(enumerate(tasks))
        rest: Outcome[Any] = Outcome(None, OUT_OF_TIME)
        self._staffed = monotonic()
        while (waiting or self._running) and deadline.left > (-_GRACE if self._running else 0):
            try:
                self._hand_out(waiting, deadline)
            except Exception as error:
                fault = EngineError(f"the cluster failed: {error!r:.300}")
                rest = Outcome.failed(error if isinstance(error, LacepathError) else fault)
                break
            done = [number for number, future in self._running.items() if future.done()]
            for number in done:
                yield News(number, self._outcome(self._running.pop(number)), True)
            if meanwhile:
                meanwhile()
            sleep(0 if done else 0.005)
        unfinished = [*self._running, *(number for number, _ in waiting)]
        self._cancel()
        yield from (News(number, rest, True) for number in unfinished)

    def _hand_out(self, waiting: deque[tuple[int, Task[Any]]], deadline: Deadline) -> None:
        if (now := monotonic()) - self._looked > 1:
            self._threads, self._looked = sum(self._client.nthreads().values()), now
            if self._threads:
                self._staffed = now
            elif now - self._staffed > _PATIENCE:
                raise EngineError("the cluster has no workers")
        while waiting and len(self._running) < 2 * self._threads and deadline.left > 0:
            number, task = waiting[0]
            self._running[number] = self._client.submit(self._errand(task, deadline), pure=False)
            waiting.popleft()

    def _errand(self, task: Task[Any], deadline: Deadline) -> Callable[[], bytes | dict[str, str]]:
        arguments = self._name, task.sealed(), (task.seconds, task.memory), deadline.left
        ours, version = self._version, _version_finder()

        def errand() -> bytes | dict[str, str]:
            """A machine may have joined since the versions were compared."""
            from distributed import get_worker

            if version() != ours:
                return {get_worker().address: version()}
            from solver.run.remote import run_task

            return run_task(*arguments)

        return errand

    def _outcome(self, future: Any) -> Outcome[Any]:
        try:
            answer = future.result()
            if isinstance(answer, dict):
                return Outcome.failed(self._mismatch(answer))
            outcome: Outcome[Any] = pickle.loads(answer)
        except Exception as error:
            return Outcome.failed(EngineError(f"the cluster lost this work: {error!r:.300}"))
        return outcome

    def _cancel(self) -> None:
        futures, self._running = list(self._running.values()), {}
        if futures and self._client.status == "running":
            with suppress(Exception):
                self._client.cancel(futures)

    def close(self) -> None:
        name = self._name

        def end() -> None:
            from solver.run.remote import end_run

            end_run(name)

        self._cancel()
        if self._client.status == "running":
            with suppress(Exception):
                self._client.run(end, on_error="ignore")
        with suppress(Exception):
            self._client.close(timeout=1)
