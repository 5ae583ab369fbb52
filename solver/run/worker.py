"""The loop inside a worker process: tasks come in on standard input, messages go out."""

import gc
import os
import pickle
import signal
import sys
import traceback
from typing import Any

from solver.model.depth import deep_recursion
from solver.model.errors import EngineError, LacepathError, OutOfReachError
from solver.run.orphans import end_with
from solver.run.task import Kind


@deep_recursion()
def serve(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(50_000, 20, 100)  # Else it keeps walking through caches that only grow.
    sys.set_int_max_str_digits(0)
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    end_with(parent)

    def send(kind: Kind, value: Any) -> None:
        message = pickle.dumps((kind, value))
        try:
            channel.write(message)
            channel.flush()
        except OSError:
            os._exit(0)

    # This also ends a worker whose parent died before `end_with`.
    send("hello", os.getpid())
    while True:
        try:
            sealed_task = pickle.load(sys.stdin.buffer)
        except (EOFError, OSError, pickle.UnpicklingError):
            os._exit(0)
        if callable(sealed_task):
            sealed_task()
            continue
        try:
            for value in pickle.loads(sealed_task).start():
                send("value", value)
            send("done", "")
        except OutOfReachError as error:
            send("done", str(error) or "out of reach")
        except MemoryError:
            send("done", "memory ran out")
        except LacepathError as error:
            send("error", error)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{place.name}, line {place.lineno}"
            send("error", EngineError(f"internal error in {where}: {error!r:.300}"))
