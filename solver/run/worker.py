"""The loop inside a worker process: tasks come in on standard input, messages go out."""

import ctypes
import os
import pickle
import signal
import sys
import traceback
from typing import Any

from solver.model.errors import EngineError, LacepathError, OutOfReachError
from solver.model.limits import allow_deep_formulas

_PR_SET_PDEATHSIG = 1


def serve() -> None:
    if sys.platform == "linux":
        # A solver can hold the interpreter for long, so let the kernel notice a dead parent.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    allow_deep_formulas()
    sys.set_int_max_str_digits(0)
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

    def send(kind: str, value: Any) -> None:
        channel.write(pickle.dumps((kind, value)))
        channel.flush()

    try:
        while True:
            task = pickle.load(sys.stdin.buffer)
            try:
                for value in task.start():
                    send("value", value)
                send("done", "")
            except OutOfReachError as error:
                send("done", str(error))
            except MemoryError:
                send("done", "memory ran out")
            except LacepathError as error:
                send("error", error)
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1]
                where = f"{place.name}, line {place.lineno}"
                send("error", EngineError(f"internal error in {where}: {error!r:.300}"))
    except (EOFError, OSError):
        os._exit(0)
