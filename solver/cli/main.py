"""The command line, and its exit statuses."""

import os
import sys
from importlib import import_module

from solver.cli import streams
from solver.cli.arguments import parse
from solver.model.errors import EngineError, InputError, OutOfReachError


def main() -> None:
    streams.prepare()
    sys.exit(run(sys.argv[1:]))


def run(words: list[str]) -> int:
    try:
        handler, arguments = parse(words)
        module, _, function = handler.partition(":")
        status: int | None = getattr(import_module(f"solver.cli.{module}"), function)(arguments)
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


def _stop(status: int, message: str) -> int:
    streams.note(message)
    return status
