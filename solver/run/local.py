"""A pool of worker processes. The parent owns every deadline, and kills to enforce it.

Solvers cannot be interrupted safely from inside, and `concurrent.futures` cannot stop one task.

A task that has used half of the time left gives way to those that have had no turn, and goes on
once they all have. A task whose worker dies is started once more. What goes wrong with one task is
its outcome, and costs the others nothing.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any

from solver.model.errors import EngineError, LacepathError
from solver.run.process import Message, Worker, take_spare
from solver.run.task import OUT_OF_TIME, Deadline, News, Outcome, Task

_TICK = 0.05
_PAUSED_MEMORY = 400_000_000
"""For all paused workers together. A task that does not fit starts afresh when its turn comes."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(eq=False)
class _Job:
    number: int
    task: Task[Any]
    started: float = 0.0
    """When it would have started, had it never been paused."""
    spent: float = 0.0
    gives_way_at: float = 0.0
    paused_in: Worker | None = None
    memory: int = 0
    """Its worker's, when last measured."""
    has_lost_worker: bool = False
    latest: Any = None
    yielded: int = 0
    furthest: Any = None
    most_yielded: int = 0
    """These two cover every attempt, so that starting afresh repeats nothing and loses nothing."""

    def stopped(self, reason: str, error: LacepathError | None = None) -> News[Any]:
        return News(self.number, Outcome(self.furthest, reason, error), True)


class LocalPool:
    def __init__(self, jobs: int | None = None) -> None:
        self._jobs = jobs or usable_cores()
        spare = take_spare()
        self._inbox: SimpleQueue[Message] = spare.inbox if spare else SimpleQueue()
        self._workers = [spare] if spare else []
        self._idle = list(self._workers)
        self._busy: dict[Worker, _Job] = {}
        self._waiting: deque[_Job] = deque()
        self._gave_way: deque[_Job] = deque()
        self._closed = False

    def run(
        self,
        tasks: Iterable[Task[Any]],
        deadline: Deadline,
        meanwhile: Callable[[], None] | None = None,
    ) -> Iterator[News[Any]]:
        self._waiting = deque(_Job(*pair) for pair in enumerate(tasks))
        next_watch = monotonic()
        try:
            while self._waiting or self._busy or self._gave_way:
                if deadline.left <= 0 or self._closed:
                    unfinished = [*self._busy.values(), *self._gave_way, *self._waiting]
                    self._abandon()
                    yield from (job.stopped(OUT_OF_TIME) for job in unfinished)
                    return
                yield from self._hand_out(deadline)
                with suppress(Empty):
                    yield from self._receive(*self._inbox.get(timeout=_TICK))
                if monotonic() >= next_watch:
                    next_watch = monotonic() + _TICK
                    yield from self._enforce_limits()
                    self._give_way()
                    if meanwhile:
                        meanwhile()
        finally:
            self._abandon()

    def _hand_out(self, deadline: Deadline) -> Iterator[News[Any]]:
        while len(self._busy) < self._jobs and (queue := self._waiting or self._gave_way):
            job = queue.popleft()
            if job.paused_in is not None:
                worker, job.paused_in = job.paused_in, None
                worker.resume()
            else:
                try:
                    sealed = job.task.sealed()
                except EngineError as error:
                    yield job.stopped(str(error), error)
                    continue
                worker = self._idle.pop() if self._idle else self._new_worker()
                job.spent, job.yielded, job.latest = 0.0, 0, None
                worker.send(sealed)
            self._busy[worker] = job
            job.started, job.gives_way_at = monotonic() - job.spent, monotonic() + deadline.left / 2

    def _new_worker(self) -> Worker:
        worker = Worker(self._inbox)
        self._workers = [*(other for other in self._workers if not other.killed), worker]
        worker.killed = self._closed
        worker.start()
        return worker

    def _receive(self, worker: Worker, kind: str, value: Any) -> Iterator[News[Any]]:
        worker.room.release()
        job = self._busy.get(worker) or self._paused_job(worker)
        if job is None:
            if kind == "died" and worker in self._idle:
                self._idle.remove(worker)
                worker.kill()
        elif kind == "value":
            job.latest, job.yielded = value, job.yielded + 1
            if job.yielded > job.most_yielded:
                job.furthest, job.most_yielded = value, job.yielded
                yield News(job.number, Outcome(value), False)
        elif kind != "hello":
            self._release(worker, job, reusable=kind != "died")
            if kind == "done":
                yield News(job.number, Outcome(job.latest, value), True)
            elif kind == "error":
                yield News(job.number, Outcome(job.latest, str(value) or repr(value), value), True)
            elif job.has_lost_worker:
                error = EngineError(f"a worker process died twice on this work ({value})")
                yield job.stopped(str(error), error)
            else:
                job.has_lost_worker = True
                self._waiting.appendleft(job)

    def _paused_job(self, worker: Worker) -> _Job | None:
        """Messages that were on their way still arrive after a pause."""
        return next((job for job in self._gave_way if job.paused_in is worker), None)

    def _release(self, worker: Worker, job: _Job, reusable: bool) -> None:
        if job.paused_in is not None:
            self._gave_way.remove(job)
            job.paused_in, reusable = None, False
        self._busy.pop(worker, None)
        # What earlier tasks left behind must not count against the next.
        if reusable and not (job.task.memory and job.memory > job.task.memory / 4):
            self._idle.append(worker)
        else:
            worker.kill()

    def _enforce_limits(self) -> Iterator[News[Any]]:
        for worker, job in list(self._busy.items()):
            seconds, memory = job.task.seconds, job.task.memory
            job.memory = worker.memory()
            if seconds is not None and monotonic() - job.started > seconds:
                reason = OUT_OF_TIME
            elif memory and job.memory > memory:
                reason = f"the memory limit of {memory // 10**6} MB was reached"
            else:
                continue
            self._release(worker, job, reusable=False)
            yield job.stopped(reason)

    def _give_way(self) -> None:
        now = monotonic()
        overdue = [pair for pair in self._busy.items() if pair[1].gives_way_at < now]
        if not self._waiting or len(overdue) < self._jobs:
            return
        worker, job = overdue[0]
        del self._busy[worker]
        held = sum(other.memory for other in self._gave_way if other.paused_in)
        if job.memory and held + job.memory <= _PAUSED_MEMORY:
            worker.pause()
            job.paused_in, job.spent = worker, now - job.started
        else:
            worker.kill()
        self._gave_way.append(job)

    def _abandon(self) -> None:
        paused = [job.paused_in for job in self._gave_way if job.paused_in]
        workers = [*self._busy, *paused]
        self._busy, self._waiting, self._gave_way = {}, deque(), deque()
        for worker in workers:
            worker.kill()

    def close(self) -> None:
        """Another thread may call this, to end a run."""
        self._closed = True
        for worker in self._workers:
            worker.kill()
