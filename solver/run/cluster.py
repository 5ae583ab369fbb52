"""The same tasks on a Dask cluster.

Each Dask thread hands its task to a local worker process, so limits work as they do at home. If a
machine is lost, Dask runs its tasks again elsewhere; each task's outcome is still reported once.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from threading import get_ident
from time import monotonic, sleep
from typing import Any
from uuid import uuid4

from solver.model.errors import EngineError, InputError, LacepathError
from solver.run.local import LocalPool
from solver.run.task import OUT_OF_TIME, Deadline, Outcome, Task

_PATIENCE = 20
"""Seconds to wait for a scheduler, or for a cluster without workers to get one."""
_GRACE = 1.0
_pools: dict[tuple[str, int], LocalPool] = {}
"""On a cluster's worker: one pool for each run and thread."""


def _run_there(run: str, task: Task[Any], seconds: float) -> Outcome[Any]:
    pool = _pools.setdefault((run, get_ident()), LocalPool(1))
    return dict(pool.run([task], Deadline.after(seconds)))[0]


def _close_there(run: str) -> None:
    for key in [key for key in _pools if key[0] == run]:
        _pools.pop(key).close()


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
        self._name = uuid4().hex

    def run(
        self, tasks: Iterable[Task[Any]], deadline: Deadline
    ) -> Iterator[tuple[int, Outcome[Any]]]:
        waiting = deque(enumerate(tasks))
        running: dict[int, Any] = {}
        threads, looked, staffed = 0, 0.0, monotonic()
        try:
            while (waiting or running) and deadline.left > (-_GRACE if running else 0):
                if monotonic() - looked > 1:
                    threads, looked = sum(self._client.nthreads().values()), monotonic()
                    staffed = looked if threads else staffed
                    if looked - staffed > _PATIENCE:
                        raise EngineError("the cluster has no workers")
                while waiting and len(running) < 2 * threads and deadline.left > 0:
                    number, task = waiting.popleft()
                    work = _Sealed(self._name, task, deadline.left)
                    running[number] = self._client.submit(work, pure=False)
                done = [number for number, future in running.items() if future.done()]
                for number in done:
                    yield number, running.pop(number).result()
                sleep(0 if done else 0.005)
        except LacepathError:
            raise
        except Exception as error:
            raise EngineError(f"the cluster failed: {error!r:.300}") from None
        for number in [*running, *(number for number, _ in waiting)]:
            yield number, Outcome(None, OUT_OF_TIME)

    def close(self) -> None:
        with suppress(Exception):
            self._client.run(_close_there, self._name)
        with suppress(Exception):
            self._client.close(timeout=1)


class _Sealed:
    """Dask would look inside plain arguments for tasks of its own."""

    def __init__(self, run: str, task: Task[Any], seconds: float) -> None:
        self._arguments = run, task, seconds

    def __call__(self) -> Outcome[Any]:
        return _run_there(*self._arguments)
