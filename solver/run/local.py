"""A pool of worker processes. The parent owns every deadline, and kills to enforce it.

Solvers cannot be interrupted safely from inside, and `concurrent.futures` cannot stop one task.
Workers are fresh interpreters, so the pool does not depend on multiprocessing's start method and
needs no `__main__` guard in the caller.
"""

import json
import os
import pickle
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Semaphore, Thread, current_thread, main_thread
from time import monotonic
from typing import IO, Any, cast

from solver.model.errors import EngineError, OutOfReachError
from solver.run.task import OUT_OF_TIME, Deadline, Outcome, Task

_BOOT = "import json,sys;sys.path=json.loads(sys.argv[1]);import solver.run.worker as w;w.serve()"
_TICK = 0.05


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """An interrupt in the middle of starting a process would lose track of it."""
    handler = signal.getsignal(signal.SIGINT)
    if current_thread() is not main_thread() or not callable(handler):
        yield
        return
    pending: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: pending.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if pending:
            handler(signal.SIGINT, None)


class _Worker:
    def __init__(self, inbox: "SimpleQueue[tuple[_Worker, str, Any]]") -> None:
        # In a session of its own, a worker does not get the terminal's Ctrl-C; the parent does.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, json.dumps(list(map(str, sys.path)))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self.room = Semaphore(16)
        """Bounds the unread messages, so that a slow reader slows the worker down."""
        Thread(target=self._listen, args=(inbox,), daemon=True).start()

    def _listen(self, inbox: "SimpleQueue[tuple[_Worker, str, Any]]") -> None:
        with cast(IO[bytes], self.process.stdout) as messages, suppress(Exception):
            while self.room.acquire():
                kind, value = pickle.load(messages)
                inbox.put((self, kind, value))
        inbox.put((self, "died", None))

    def send(self, task: Task[Any]) -> None:
        channel = cast(IO[bytes], self.process.stdin)
        with suppress(BrokenPipeError):
            channel.write(pickle.dumps(task))
            channel.flush()

    def memory(self) -> int:
        import psutil

        with suppress(psutil.Error):
            return int(psutil.Process(self.process.pid).memory_info().rss)
        return 0

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        self.room.release(100)
        with suppress(OSError):
            cast(IO[bytes], self.process.stdin).close()


@dataclass
class _Job:
    number: int
    task: Task[Any]
    started: float
    fair_share: float
    """After this many seconds it gives way to tasks that have not had a turn."""
    value: Any = None


class LocalPool:
    def __init__(self, jobs: int | None = None) -> None:
        self._jobs = jobs or usable_cores()
        self._inbox: SimpleQueue[tuple[_Worker, str, Any]] = SimpleQueue()
        self._started: list[_Worker] = []
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, _Job] = {}

    def _new_worker(self) -> _Worker:
        with _ctrl_c_deferred():
            self._started = [w for w in self._started if w.process.returncode is None]
            self._started.append(_Worker(self._inbox))
        return self._started[-1]

    def run(
        self, tasks: Iterable[Task[Any]], deadline: Deadline
    ) -> Iterator[tuple[int, Outcome[Any]]]:
        for number, outcome, final in self._events(tasks, deadline):
            if final:
                yield number, outcome

    def stream(self, task: Task[Any], deadline: Deadline) -> Iterator[Any]:
        """Every value of one task. Raises OutOfReachError if it is stopped."""
        for _, outcome, final in self._events([task], deadline):
            if outcome.stopped:
                raise OutOfReachError(outcome.stopped)
            if not final:
                yield outcome.value

    def _events(
        self, tasks: Iterable[Task[Any]], deadline: Deadline
    ) -> Iterator[tuple[int, Outcome[Any], bool]]:
        waiting, next_watch = deque(enumerate(tasks)), monotonic()
        try:
            while waiting or self._busy:
                while waiting and deadline.left <= 0:
                    yield waiting.popleft()[0], Outcome(None, OUT_OF_TIME), True
                while waiting and len(self._busy) < self._jobs:
                    worker = self._idle.pop() if self._idle else self._new_worker()
                    self._busy[worker] = _Job(*waiting.popleft(), monotonic(), deadline.left / 2)
                    worker.send(self._busy[worker].task)
                with suppress(Empty):
                    yield from self._receive(*self._inbox.get(timeout=_TICK))
                if monotonic() >= next_watch:
                    next_watch = monotonic() + _TICK
                    yield from self._watch(deadline, bool(waiting))
        finally:
            while self._busy:
                self._busy.popitem()[0].kill()

    def _receive(
        self, worker: _Worker, kind: str, value: Any
    ) -> Iterator[tuple[int, Outcome[Any], bool]]:
        worker.room.release()
        job = self._busy.get(worker)
        if job is None:
            if worker in self._idle:
                self._idle.remove(worker)
                worker.kill()
        elif kind == "died":
            worker.kill()
            raise EngineError(f"a worker process died (exit status {worker.process.returncode})")
        elif kind == "error":
            raise value
        elif kind == "value":
            job.value = value
            yield job.number, Outcome(value), False
        else:
            del self._busy[worker]
            if job.task.memory and monotonic() - job.started > 5:
                worker.kill()  # What a long task left behind must not count against the next.
            else:
                self._idle.append(worker)
            yield job.number, Outcome(job.value, value), True

    def _watch(
        self, deadline: Deadline, others_wait: bool
    ) -> Iterator[tuple[int, Outcome[Any], bool]]:
        now = monotonic()
        stuck = others_wait and all(now - j.started > j.fair_share for j in self._busy.values())
        for worker, job in list(self._busy.items()):
            seconds, memory = job.task.seconds, job.task.memory
            if deadline.left <= 0 or stuck or (seconds is not None and now - job.started > seconds):
                reason, stuck = OUT_OF_TIME, False
            elif memory and worker.memory() > memory:
                reason = f"the memory limit of {memory // 10**6} MB was reached"
            else:
                continue
            worker.kill()
            del self._busy[worker]
            yield job.number, Outcome(job.value, reason), True

    def close(self) -> None:
        workers, self._started, self._idle = self._started, [], []
        for worker in workers:
            worker.process.kill()
        for worker in workers:
            worker.kill()
