"""Times whole processes, and lays the results out as a Markdown table."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from threading import Timer
from typing import IO, Any, NamedTuple

HEADER = (
    "| Work | lacepath | CPU | Peak | Peer | Peer's time | Peak | Peer / lacepath |\n"
    "|---|--:|--:|--:|---|--:|--:|--:|"
)


class Run(NamedTuple):
    seconds: float
    cpu: float
    """Of the process and its workers."""
    megabytes: float
    """Of the largest process."""
    output: Any
    """None if it ran out of time."""


Reader = Callable[[IO[str]], Any]


def wanted(name: str) -> bool:
    """Whether the command line names this case, or names none."""
    return not sys.argv[1:] or any(word in name for word in sys.argv[1:])


def measure(command: list[str], seconds: int, read: Reader) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.DEVNULL
        )
        timer = Timer(seconds, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - started
        timer.cancel()
        if status and elapsed < seconds:
            sys.exit(f"failed: {' '.join(command)}")
        output.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        cpu = usage.ru_utime + usage.ru_stime
        return Run(elapsed, cpu, megabytes, None if status else read(output))


def median_of(command: list[str], seconds: int, read: Reader = lambda file: file.read()) -> Run:
    """The middle one of five runs, or of three if they are slow, or one that took over a minute."""
    runs = [measure(command, seconds, read)]
    count = 5 if runs[0].seconds < 5 else 3 if runs[0].seconds < 60 else 1
    runs += [measure(command, seconds, read) for _ in range(count - 1)]
    return sorted(runs, key=lambda run: run.seconds)[count // 2]


def row(name: str, ours: Run, tool: str = "", peer: Run | None = None) -> str:
    cells = [name, f"{ours.seconds:.2f} s", f"{ours.cpu:.2f} s", f"{ours.megabytes:.0f} MB"]
    if peer is None:
        cells += [""] * 4
    else:
        over, ratio = "over " * (peer.output is None), peer.seconds / ours.seconds
        shown = f"{ratio:.1f}" if ratio >= 1 else f"1/{1 / ratio:.1f}"
        cells += [tool, f"{over}{peer.seconds:.2f} s", f"{peer.megabytes:.0f} MB", over + shown]
    return f"| {' | '.join(cells)} |"
