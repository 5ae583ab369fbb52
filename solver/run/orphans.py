"""A worker ends when its parent does, even if the parent is killed outright.

A solver can hold the interpreter for long, and a paused worker runs nothing at all, so a worker
cannot watch for this itself. Linux does it on request. Elsewhere a small process stands guard.
"""

import ctypes
import os
import signal
import subprocess
import sys
from contextlib import suppress
from time import sleep

_PR_SET_PDEATHSIG = 1
_GUARD_SECONDS = 0.25


def end_with(parent: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    else:
        post_guard(parent)


def post_guard(parent: int) -> None:
    command = [sys.executable, "-P", __file__, str(parent), str(os.getpid())]
    subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )


def _guard(parent_id: int, worker_id: int) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        worker = psutil.Process(worker_id)
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(parent_id)
            while all(p.is_running() and p.status() != "zombie" for p in (parent, worker)):
                sleep(_GUARD_SECONDS)
        worker.kill()


if __name__ == "__main__":
    _guard(*map(int, sys.argv[1:]))
