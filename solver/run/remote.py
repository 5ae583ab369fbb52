"""What happens on a cluster's machine: each Dask thread hands its task to a worker process."""

import pickle
from collections import deque
from dataclasses import dataclass
from threading import Lock, Timer, get_ident

from distributed import get_worker

from solver.model.depth import deep_recursion
from solver.run.local import LocalPool
from solver.run.task import OUT_OF_TIME, Deadline, Outcome, Task, start_sealed

_IDLE_SECONDS = 30
"""A client that was killed outright never says that its run is over."""
_lock = Lock()
_pools: dict[tuple[str, int], LocalPool] = {}
"""One for each run and thread."""
_idle_timers: dict[tuple[str, int], Timer] = {}
_ended: deque[str] = deque(maxlen=1_000)
"""A task may reach a thread just after its run has ended, and must then start no process."""


@dataclass(frozen=True)
class _WhileWanted(Deadline):
    """It also passes when Dask cancels the task, as it does once the client is gone."""

    dask_task: object

    @property
    def left(self) -> float:
        return 0 if getattr(self.dask_task, "state", "") == "cancelled" else super().left


@deep_recursion()
def run_task(
    run: str, sealed: bytes, limits: tuple[float | None, int | None], left: float
) -> bytes:
    """The pickled outcome. The task itself is opened only in the worker process."""
    key, host = (run, get_ident()), get_worker()
    with _lock:
        if run in _ended:
            return pickle.dumps(Outcome(None, OUT_OF_TIME))
        if timer := _idle_timers.pop(key, None):
            timer.cancel()
        pool = _pools.setdefault(key, LocalPool(1))
    deadline = _WhileWanted(Deadline.after(left).at, host.state.tasks.get(host.get_current_task()))
    try:
        (last,) = deque(pool.run([Task.of(start_sealed, sealed).within(*limits)], deadline), 1)
        return pickle.dumps(last.outcome)
    finally:
        with _lock:
            if key in _pools:
                timer = _idle_timers[key] = Timer(_IDLE_SECONDS, _close_if_idle, (key,))
                timer.daemon = True
                timer.start()


def _close_if_idle(key: tuple[str, int]) -> None:
    with _lock:
        if _idle_timers.pop(key, None):
            _pools.pop(key).close()


def end_run(run: str) -> None:
    with _lock:
        _ended.append(run)
        for key in [key for key in _pools if key[0] == run]:
            if timer := _idle_timers.pop(key, None):
                timer.cancel()
            _pools.pop(key).close()
