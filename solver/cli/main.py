"""The command line, and its exit statuses."""

import os
import sys
from typing import Annotated

from typer import Exit, Option, Typer

import solver
from solver.cli import claims, counts, listing, streams, walks
from solver.model.errors import EngineError, InputError, OutOfReachError

app = Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_COMMANDS = {
    "verify": claims.verify,
    "prove": claims.prove,
    "recheck": claims.recheck,
    "count": counts.count,
    "terms": counts.terms,
    "paths": walks.paths,
    "map": walks.map_path,
    "derive": counts.derive,
    "export": counts.export,
    "list": listing.list_names,
}
for _name, _command in _COMMANDS.items():
    app.command(_name)(_command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"lacepath {solver.__version__}")
        raise Exit


@app.callback()
def _about(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Check, refute and prove claims about lattice paths.

    \b
    Examples:
      lacepath verify --family schroder --n 6
      lacepath prove mine.toml
      lacepath count --family motzkin-Q --n 100 --m 0

    \b
    Exit status: 0 all as expected, 1 an unexpected failure, 2 bad input,
    3 something stayed unknown, 4 a fault in lacepath, 130 interrupted.
    """


def main() -> None:
    streams.prepare()
    try:
        try:
            app(prog_name="lacepath")
        finally:
            sys.stdout.flush()
    except InputError as error:
        _stop(2, f"error: {error}")
    except OutOfReachError as error:
        _stop(3, f"unknown: {error}")
    except EngineError as error:
        _stop(4, f"error: {error}")
    except KeyboardInterrupt:
        _stop(130, "interrupted")
    except OSError as error:
        # Without this, Python would try to flush the same output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(141)
        _stop(2, f"error: {error.filename or 'output'}: {error.strerror}")


def _stop(status: int, message: str) -> None:
    streams.note(message)
    sys.exit(status)
