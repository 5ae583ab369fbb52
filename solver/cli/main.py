"""The command line, and its exit statuses."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable

from solver.cli import streams
from solver.cli.arguments import parse
from solver.model.errors import EngineError, InputError, OutOfReachError


def main() -> None:
    streams.prepare()
    sys.exit(run(sys.argv[1:]))


def run(words: list[str]) -> int:
    try:
        command, arguments = parse(words)
        status = _handler(command)(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _stop(2, f"error: {error}")
    except OutOfReachError as error:
        return _stop(3, f"unknown: {error}")
    except EngineError as error:
        return _stop(4, f"error: {error}")
    except KeyboardInterrupt:
        return _stop(130, "interrupted")
    except OSError as error:
        # Without this, Python would try to flush the same output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 141
        return _stop(2, f"error: {error.filename or 'output'}: {error.strerror}")
    except Exception as error:
        # Python's own status for this is 1, which would read as a refutation.
        return _stop(4, f"error: internal error, a bug in lacepath: {error!r:.300}")
    return status or 0


def _handler(command: str) -> Callable[[Namespace], int | None]:
    """Each command loads only what it needs."""
    if command in ("verify", "prove", "recheck"):
        from solver.cli import claims

        return {"verify": claims.verify, "prove": claims.prove, "recheck": claims.recheck}[command]
    if command in ("paths", "map"):
        from solver.cli import walks

        return {"paths": walks.paths, "map": walks.map_path}[command]
    if command == "list":
        from solver.cli.listing import list_names

        return list_names
    from solver.cli.counts import count, derive, export, terms

    return {"count": count, "terms": terms, "derive": derive, "export": export}[command]


def _stop(status: int, message: str) -> int:
    streams.note(message)
    return status
