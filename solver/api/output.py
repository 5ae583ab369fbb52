"""Files are written whole or not at all."""

import errno
import os
import re
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from solver.model.errors import InputError

_MOST_LINKS = 40


def is_broken_pipe(error: OSError) -> bool:
    """Windows reports a write to a pipe with no reader as an invalid argument."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or on_windows


def check_writable(path: Path) -> None:
    """To be called before long work, so that a mistyped name costs nothing."""
    found = _status(path)
    if found and stat.S_ISDIR(found.st_mode):
        raise InputError(f"{path}: this is a folder; give a file name")
    if _descriptor(path) is None and (found is None or stat.S_ISREG(found.st_mode)):
        _check_folder(path, path.resolve().parent if path.is_symlink() else path.parent)


def check_folder(path: Path) -> None:
    """The same for a folder, which need not exist yet."""
    nearest = next(part for part in (path, *path.absolute().parents) if _status(part))
    if not nearest.is_dir():
        raise InputError(f"{path}: a file is in the way of this folder")
    _check_folder(path, nearest)


def _check_folder(path: Path, folder: Path) -> None:
    """Permissions do not tell all: the disk may be read-only, or the user may be root."""
    try:
        draft = _draft_in(folder)
        try:
            draft.touch(exist_ok=False)
        finally:
            draft.unlink(missing_ok=True)
    except OSError:
        raise InputError(f"{path}: cannot write here: {folder} is not a writable folder") from None


def _status(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot write it: {getattr(error, 'strerror', error)}") from None


def _descriptor(path: Path) -> int | None:
    """The open file that a name such as /dev/stdout stands for."""
    for _ in range(_MOST_LINKS):
        name = (path.parent.resolve() / path.name).as_posix()
        if number := re.fullmatch(rf"/(?:dev|proc/{os.getpid()})/fd/([0-9]{{1,9}})", name):
            return int(number[1])
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _draft_in(folder: Path) -> Path:
    return folder / f".{os.urandom(8).hex()}.lacepath.tmp"


def write_whole(path: Path, pieces: Iterable[str]) -> None:
    """A stream or a device is written as it stands, since a draft would take its place."""
    check_writable(path)
    descriptor, old = _descriptor(path), _status(path)
    try:
        if descriptor is not None:
            _write(os.dup(descriptor), pieces)
        elif old and not stat.S_ISREG(old.st_mode):
            _write(os.open(path, os.O_WRONLY), pieces)
        else:
            _replace(path.resolve(), old, pieces)
    except OSError as error:
        if is_broken_pipe(error):
            raise
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None


def _replace(target: Path, old: os.stat_result | None, pieces: Iterable[str]) -> None:
    draft = _draft_in(target.parent)
    try:
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL
        _write(os.open(draft, flags, 0o600 if old else 0o666), pieces)
        if old:
            if hasattr(os, "chown"):
                with suppress(OSError):
                    os.chown(draft, old.st_uid, old.st_gid)
            draft.chmod(stat.S_IMODE(old.st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _write(descriptor: int, pieces: Iterable[str]) -> None:
    with os.fdopen(descriptor, "w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.writelines(pieces)
