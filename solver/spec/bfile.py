"""OEIS b-files: one "n a(n)" pair on each line."""

import re
from pathlib import Path

from solver.model import limits
from solver.model.errors import InputError
from solver.model.numbers import integer
from solver.spec.text import read_text

_PAIR = re.compile(r"([-+]?[0-9]{1,9})\s+([-+]?[0-9]+)")


def read_bfile(path: Path, offset: int) -> list[tuple[int, int]]:
    values: list[tuple[int, int]] = []
    for number, line in enumerate(read_text(path, limits.BFILE_BYTES).split("\n"), 1):
        content = line.partition("#")[0].strip().replace("−", "-")
        if not content:
            continue
        match = _PAIR.fullmatch(content)
        if match is None:
            raise InputError(f'{path}:{number}: expected "n a(n)", found {content[:40]!r}')
        n = int(match[1])
        if values and n != values[-1][0] + 1:
            raise InputError(f"{path}:{number}: n = {n} follows n = {values[-1][0]}")
        if not offset <= n <= limits.POSITION:
            raise InputError(
                f"{path}:{number}: n = {n} is outside the sequence, which has offset {offset} "
                f"and is read up to n = {limits.POSITION:,}"
            )
        values.append((n, integer(match[2])))
    if not values:
        raise InputError(f"{path}: the b-file has no terms")
    return values
