"""The command line, and its exit statuses."""

import signal
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from solver.cli import streams
from solver.cli.arguments import parse
from solver.model.depth import deep_recursion
from solver.model.errors import LacepathError, OutOfReachError


class _Ended(BaseException):
    """By a signal. It unwinds as Ctrl-C does, which removes drafts and stops a cluster's tasks."""


def main() -> None:
    streams.prepare()
    endings = [getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP", "SIGBREAK")]
    # One that is ignored, as under nohup, stays ignored.
    caught = [one for one in endings if one and signal.getsignal(one) == signal.SIG_DFL]

    def end(number: int, _: object) -> None:
        for one in caught:
            signal.signal(one, signal.SIG_IGN)
        raise _Ended(number)

    try:
        for one in caught:
            signal.signal(one, end)
        status = run(sys.argv[1:])
        for one in caught:
            signal.signal(one, signal.SIG_DFL)
    except _Ended as ended:
        (number,) = ended.args
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        status = 128 + number
    sys.exit(status)


def run(words: list[str]) -> int:
    try:
        try:
            return _command(words)
        finally:
            sys.stdout.flush()
    except OutOfReachError as error:
        return _stop(error.exit_status, f"unknown: {error}")
    except LacepathError as error:
        return _stop(error.exit_status, f"error: {error}")
    except KeyboardInterrupt:
        return _stop(130, "interrupted")
    except OSError as error:
        from solver.api.output import is_broken_pipe

        streams.discard(sys.stdout)
        if is_broken_pipe(error):
            return 141
        return _stop(2, f"error: {error.filename or 'output'}: {error.strerror}")
    except Exception as error:
        # Python's own status for this is 1, which would read as a refutation.
        return _stop(4, f"error: internal error, a bug in lacepath: {error!r:.300}")


@deep_recursion()
def _command(words: list[str]) -> int:
    command, arguments = parse(words)
    if output := getattr(arguments, "output", None):
        from solver.api.output import check_writable

        check_writable(output)
    with _head_start(command, arguments):
        return _handler(command)(arguments) or 0


def _head_start(command: str, arguments: Namespace) -> AbstractContextManager[None]:
    if command in ("list", "map", "export", "recheck") or getattr(arguments, "scheduler", None):
        return nullcontext()
    from solver.api import warming

    if command in ("count", "terms", "paths"):
        return warming.warm_worker(warming.for_counts)
    return warming.warm_worker(warming.for_claims if command == "verify" else warming.for_proofs)


def _handler(command: str) -> Callable[[Namespace], int | None]:
    """Each command loads only what it needs."""
    if command in ("verify", "prove", "recheck"):
        from solver.cli import claims

        return {"verify": claims.verify, "prove": claims.prove, "recheck": claims.recheck}[command]
    if command == "paths":
        from solver.cli.walks import paths

        return paths
    if command in ("map", "find"):
        from solver.cli.maps import find, map_path

        return find if command == "find" else map_path
    if command == "list":
        from solver.cli.listing import list_names

        return list_names
    if command == "derive":
        from solver.cli.deriving import derive

        return derive
    if command == "terms":
        from solver.cli.terms import terms

        return terms
    from solver.cli.counts import count, export

    return {"count": count, "export": export}[command]


def _stop(status: int, message: str) -> int:
    streams.note(message)
    return status
