"""Files are written whole or not at all."""

import os
from collections.abc import Iterable
from pathlib import Path

from solver.model.errors import InputError


def check_writable(path: Path) -> None:
    """To be called before long work, so that a mistyped name costs nothing."""
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        raise InputError(f"{path}: this is a folder; give a file name")
    if not os.access(path.parent, os.W_OK) or not path.parent.is_dir():
        raise InputError(f"{path}: cannot write here: {path.parent} is not a writable folder")


def write_whole(path: Path, pieces: Iterable[str]) -> None:
    check_writable(path)
    target = path.resolve()
    # Renaming over a device such as /dev/stdout would replace it.
    special = os.path.exists(path) and not path.is_file()  # noqa: PTH110
    draft = path if special else target.with_name(f".{os.getpid()}.lacepath.tmp")
    try:
        with draft.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
            file.writelines(pieces)
        if not special:
            draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None
    finally:
        if not special:
            draft.unlink(missing_ok=True)
