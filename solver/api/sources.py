"""Where definitions and claims come from: files, folders of them, and mappings."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from solver.model.errors import InputError
from solver.spec.library import Library, builtin, open_library
from solver.spec.mapping import from_mapping

File = str | os.PathLike[str]
Source = File | Mapping[str, Any] | Library
"""A mapping holds what a TOML file would. A library is one that lacepath has built itself."""
_MAPPING = "<mapping>"


def library_of(file: Source | None) -> Library:
    if isinstance(file, Library):
        return file
    return builtin() if file is None else opened(_MAPPING, file).check()


def opened(name: str, source: Source) -> Library:
    """Its definitions have yet to be read."""
    if isinstance(source, Library):
        return source
    if not isinstance(source, Mapping):
        return open_library(Path(source))
    library = Library([from_mapping(source, name)], builtin())
    if not any(library.tables.values()):
        raise InputError(f"{name}: it is empty: it has no family, sequence, map or claim")
    return library


def name_of(source: Source) -> str:
    """As messages and reports give it."""
    if isinstance(source, Library):
        return next(iter(source.where))
    return _MAPPING if isinstance(source, Mapping) else str(Path(source))


def named_sources(files: Source | Iterable[Source]) -> dict[str, Source]:
    listed = [files] if isinstance(files, str | os.PathLike | Mapping | Library) else list(files)
    named: dict[str, Source] = {}
    for at, source in enumerate(listed, 1):
        if isinstance(source, Mapping) and len(listed) > 1:
            named[f"<mapping {at}>"] = source
        elif isinstance(source, Mapping | Library):
            named[name_of(source)] = source
        else:
            named |= {str(path): path for path in files_in(source, ".toml")}
    return named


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
