"""Times whole processes, and lays the results out as a Markdown table."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from statistics import median
from threading import Timer
from typing import IO, Any, NamedTuple

HEADER = (
    "| Work | lacepath | CPU | Peak | Peer | Peer's time | CPU | Peak | Peer / us | In CPU |\n"
    "|---|--:|--:|--:|---|--:|--:|--:|--:|--:|"
)
_LONG_RUN = 40
"""Seconds of CPU time, past which one run has to do."""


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
    """The medians of three runs."""
    runs = [measure(command, seconds, read)]
    if runs[0].cpu < _LONG_RUN:
        runs += [measure(command, seconds, read) for _ in range(2)]
    return Run(*(median(run[at] for run in runs) for at in range(3)), runs[0].output)


def row(name: str, ours: Run, tool: str = "", peer: Run | None = None) -> str:
    cells = [name, *_figures(ours), tool]
    if peer is None:
        cells += [""] * 5
    else:
        ratios = (_ratio(peer.seconds / ours.seconds), _ratio(peer.cpu / ours.cpu))
        cells += ["over " * (peer.output is None) + cell for cell in (*_figures(peer), *ratios)]
    return f"| {' | '.join(cells)} |"


def _figures(run: Run) -> list[str]:
    return [f"{run.seconds:.2f} s", f"{run.cpu:.2f} s", f"{run.megabytes:.0f} MB"]


def _ratio(value: float) -> str:
    return f"{value:.1f}" if value >= 1 else f"1/{1 / value:.1f}"
