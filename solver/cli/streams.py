"""Standard output, standard error, and progress."""

import codecs
import io
import os
import sys
import unicodedata
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event, Lock, Thread
from time import monotonic
from typing import TYPE_CHECKING, Any, TextIO

from solver.model.errors import OutOfReachError
from solver.render.text import printable

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress

_QUIET_SECONDS = 0.7
_LOG_SECONDS = 15
_screen = Lock()
_bars: list["Progress"] = []
"""The one that is being drawn, if any."""


def prepare() -> None:
    _stand_in_for_closed()
    _soften_encoding()


def _stand_in_for_closed() -> None:
    """Else the next file opened would take a closed stream's number, and get its output."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:
            # Results that cannot be delivered are an error, so writing to this one fails.
            os.set_inheritable(
                os.open(os.devnull, os.O_WRONLY if number == 2 else os.O_RDONLY), True
            )
    sys.stdout = sys.stdout or os.fdopen(1, "w")
    sys.stderr = sys.stderr or os.fdopen(2, "w")


def discard(stream: TextIO) -> None:
    """After a failed write. Else Python would try the same output again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def are_one() -> bool:
    """Whether standard output and standard error lead to the same place."""
    try:
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (OSError, ValueError):
        return False


def _soften_encoding() -> None:
    """A terminal that cannot show a character gets the nearest one that it can."""

    def nearest(error: UnicodeError) -> tuple[str, int]:
        if not isinstance(error, UnicodeEncodeError):
            raise error
        parts = (unicodedata.normalize("NFKD", c)[0] for c in error.object[error.start : error.end])
        return "".join(c if c.isascii() else "?" for c in parts), error.end

    codecs.register_error("nearest", nearest)
    plain = os.environ.get("LC_ALL") in ("C", "POSIX") and "PYTHONIOENCODING" not in os.environ
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="ascii" if plain else None, errors="nearest")


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    class Plain(Console):
        def on_broken_pipe(self) -> None:
            """rich would exit with status 1, which here means that a claim was refuted."""
            raise BrokenPipeError

    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() or "COLUMNS" in os.environ else 80
    return Plain(
        file=stream,
        width=width,
        height=width and 25,  # With both given, rich does not ask the terminal at every line.
        markup=False,
        highlight=False,
        emoji=False,
        color_system=None if os.environ.get("NO_COLOR") else "auto",
    )


def note(message: str) -> None:
    """With nowhere to say it, the exit status must do."""
    try:
        print(*map(printable, message.split("\n")), sep="\n", file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)


def emit(pieces: Iterable[str], output: Path | None = None) -> None:
    if output is None:
        sys.stdout.writelines(pieces)
    else:
        from solver.api.output import write_whole

        write_whole(output, pieces)


@contextmanager
def running(args: Namespace) -> Iterator[dict[str, Any]]:
    """The API's arguments for how to run. With --json, a time-out is reported in JSON too."""
    given = {name: getattr(args, name) for name in ("jobs", "timeout", "scheduler") if name in args}
    try:
        with _progress() as progress:
            yield {**given, "progress": progress}
    except OutOfReachError as error:
        if args.json:
            from solver.render.data import document

            emit([document(verdict="unknown", reason=str(error), results=[])])
        raise


@contextmanager
def undisturbed() -> Iterator[None]:
    """For printing results while work goes on: the bar leaves the screen, and comes back below."""
    with _screen:
        for bar in _bars:
            bar.live.stop()
        yield
        sys.stdout.flush()


@contextmanager
def _progress() -> Iterator[Callable[[str, int, int], None]]:
    """On standard error: a bar on a terminal, else a line now and then. Quick work shows none."""
    label, done, total = "reading", 0, 0
    finished, started = Event(), monotonic()

    def update(doing: str, so_far: int, in_all: int) -> None:
        nonlocal label, done, total
        label, done, total = printable(doing), so_far, in_all

    def line() -> str:
        count = f" {done} of {total}," if total else ""
        return f"{label}:{count} {monotonic() - started:.0f} s"

    def show() -> None:
        if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
            while not finished.wait(_LOG_SECONDS):
                note(line())
        elif not finished.wait(_QUIET_SECONDS):
            with suppress(OSError):
                draw()

    def draw() -> None:
        from rich.progress import BarColumn, Progress, TextColumn

        columns = BarColumn(20), TextColumn("{task.description}", markup=False)
        bar = Progress(
            *columns,
            console=console(True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        task = bar.add_task("")
        _bars.append(bar)
        try:
            while not finished.wait(0.1):
                with _screen:
                    bar.start()
                    bar.update(task, description=line(), completed=done, total=total or None)
                    bar.refresh()
        finally:
            with _screen:
                _bars.pop().live.stop()

    thread = Thread(target=show, daemon=True)
    thread.start()
    try:
        yield update
    finally:
        finished.set()
        thread.join()
