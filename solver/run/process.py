"""One worker process, as its parent sees it.

Workers are fresh interpreters, so nothing depends on multiprocessing's start method, and the caller
needs no `__main__` guard.
"""

import json
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Event, Lock, Semaphore, Thread
from typing import IO, Any, cast

import psutil

from solver.run.task import Kind

_BOOT = (
    "import json, sys; sys.path = json.loads(sys.argv[1]); "
    "from solver.run.worker import serve; serve(int(sys.argv[2]))"
)
_UNREAD_MESSAGES = 16

Message = tuple["Worker", Kind, Any]


def _launch() -> "subprocess.Popen[bytes]":
    """Apart from the terminal's group, so that Ctrl-C goes to the parent alone."""
    path = json.dumps(list(map(str, sys.path)))
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _BOOT, path, str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


class Worker:
    def __init__(self, inbox: "SimpleQueue[Message]") -> None:
        self.room = Semaphore(_UNREAD_MESSAGES)
        """To be released for each message read, so that a slow reader slows the worker down."""
        self.killed = False
        self.inbox, self._launching, self._launched = inbox, Lock(), Event()
        self._child: subprocess.Popen[bytes] | None = None
        self._interpreter: psutil.Process | None = None
        """Not the child on Windows, where a virtual environment's python.exe is a launcher."""

    def start(self) -> None:
        # Linux ties a worker to the thread that launched it, so that thread is its listener,
        # which lives as long as it does. No Ctrl-C can interrupt a launch there, either.
        Thread(target=self._listen, daemon=True).start()
        self._launched.wait()

    def _listen(self) -> None:
        try:
            with self._launching:
                self._child = None if self.killed else _launch()
        except OSError as error:
            self.inbox.put((self, "died", f"it could not start: {error.strerror}"))
        finally:
            self._launched.set()
        if self._child is not None:
            self.inbox.put((self, "died", self._relay(self._child)))

    def _relay(self, child: "subprocess.Popen[bytes]") -> str:
        """Passes messages on until there are no more, and says why."""
        with cast(IO[bytes], child.stdout) as messages:
            try:
                while self.room.acquire() and not self.killed:
                    kind, value = pickle.load(messages)
                    if kind == "hello":
                        self._interpreter = psutil.Process(value)
                    self.inbox.put((self, kind, value))
            except (EOFError, OSError, pickle.UnpicklingError, psutil.Error):
                with suppress(subprocess.TimeoutExpired):
                    child.wait(1)
            except Exception as error:
                return f"its answer could not be read: {error!r:.200}"
        return f"exit status {child.returncode}"

    def send(self, sealed_task: bytes | Callable[[], None]) -> None:
        """A plain function is only called. If the worker is dead, its listener says so."""
        if self._child is not None and self._child.stdin is not None:
            with suppress(OSError, ValueError):
                pickle.dump(sealed_task, self._child.stdin)
                self._child.stdin.flush()

    def memory(self) -> int:
        with suppress(psutil.Error):
            return self._interpreter.memory_info().rss if self._interpreter else 0
        return 0

    def pause(self) -> None:
        if self._interpreter is not None:
            with suppress(psutil.Error):
                self._interpreter.suspend()

    def resume(self) -> None:
        if self._interpreter is not None:
            with suppress(psutil.Error):
                self._interpreter.resume()

    def kill(self) -> None:
        with self._launching:
            self.killed = True
        if self._child is None:
            return
        if self._interpreter is not None and self._interpreter.pid != self._child.pid:
            with suppress(psutil.Error):
                self._interpreter.kill()
        self._child.kill()
        self._child.wait()
        self.room.release()
        with suppress(OSError):
            cast(IO[bytes], self._child.stdin).close()


_spares: list[Worker] = []


def start_spare(load: Callable[[], None]) -> None:
    """Starts a worker before there is a pool, and has it call `load`."""
    _spares.append(worker := Worker(SimpleQueue()))
    worker.start()
    worker.send(load)


def take_spare() -> Worker | None:
    return _spares.pop() if _spares else None
