"""Where definitions and claims come from: files, and folders of them."""

import os
from collections.abc import Iterable
from pathlib import Path

from solver.model.errors import InputError
from solver.spec.library import Library, read_library

File = str | os.PathLike[str]


def library_of(file: File | None) -> Library:
    return read_library(None if file is None else Path(file))


def files_in(names: File | Iterable[File], suffix: str) -> list[Path]:
    """A folder stands for the files of this kind under it.

    One that has none, or cannot be listed, stays in the list for `check_is_file` to refuse.
    """
    found: list[Path] = []
    for path in map(Path, [names] if isinstance(names, str | os.PathLike) else names):
        found += (os.path.isdir(path) and _under(path, suffix)) or [path]  # noqa: PTH112
    return list(dict.fromkeys(found))


def _under(folder: Path, suffix: str) -> list[Path]:
    found: list[Path] = []
    unlisted: list[OSError] = []
    for place, _, names in os.walk(folder, onerror=unlisted.append):
        named = (Path(place, name) for name in names if name.endswith(suffix))
        # A link that leads nowhere is reported. A pipe would be waited on for ever.
        found += (path for path in named if os.path.isfile(path) or not os.path.exists(path))  # noqa: PTH110, PTH113
    return sorted(found + [Path(error.filename) for error in unlisted])


def check_is_file(path: Path, suffix: str) -> None:
    if os.path.isdir(path) and os.access(path, os.R_OK):  # noqa: PTH112
        raise InputError(f"{path}: the folder has no {suffix} file")
