"""Listed terms, from a folder of entries or from the OEIS's `stripped` file."""

import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from solver.model.errors import InputError
from solver.model.numbers import integer
from solver.model.sequence import Listing
from solver.oeis.record import Record, read_record
from solver.search.listed import regular_rows
from solver.spec.listings import listing_table
from solver.spec.text import likely_encodings

_LONGEST_LINE = 100_000


class Store:
    def __init__(self, path: Path) -> None:
        self.path = path
        if not os.path.exists(path):  # noqa: PTH110
            raise InputError(f"--oeis {path}: there is no such folder or file")

    def table(self, number: str, as_triangle: bool) -> dict[str, Any] | None:
        """The keys of a listed sequence. What the source does not state is marked as assumed."""
        record = self._record(number)
        if record is None or not record.terms:
            return None
        assumed = ["offset"] * (record.offset is None)
        is_triangle, offset = bool(record.keywords & {"tabl", "tabf"}), record.offset or 0
        if not as_triangle:
            listing = Listing(record.terms, assumed=(*assumed, *["flat"] * is_triangle))
            return listing_table(listing, offset)
        if "tabl" not in record.keywords:
            assumed.append("row_lengths")
        if "tabl" not in record.keywords or offset != 0 or re.search("diagonal", record.name):
            assumed.append("first_column")
        lengths = regular_rows(len(record.terms))
        return listing_table(Listing(record.terms, lengths, offset, tuple(assumed)), offset)

    def _record(self, number: str) -> Record | None:
        if self.path.is_dir():
            # A copy of the whole OEIS need not be walked through.
            usual = (self.path / f for f in ("", number[:4], f"seq/{number[:4]}"))
            places = (folder / f"{number}.seq" for folder in usual)
            path = next(filter(Path.is_file, places), None) or self._files.get(number)
            return read_record(path) if path else None
        if self.path.suffix == ".seq":
            record = read_record(self.path)
            return record if record.number == number else None
        if (line := self._lines.get(number)) is None:
            return None
        if not re.fullmatch(r"(,-?[0-9]+)*,?", line):
            raise InputError(f"{self.path}: the terms of {number} are not whole numbers")
        terms = tuple(integer(text) for text in line.split(",") if text)
        return Record(number, "", terms, None, frozenset(), ())

    @cached_property
    def _files(self) -> dict[str, Path]:
        found = {}
        for place, _, names in sorted(os.walk(self.path)):
            for name in names:
                if name.lower().endswith(".seq") and Path(place, name).is_file():
                    found[name[:-4].upper()] = Path(place, name)
        return found

    @cached_property
    def _lines(self) -> dict[str, str]:
        try:
            with self.path.open("rb") as file:
                packed = file.peek(2)[:2] == b"\x1f\x8b"
                lines = dict(self._entries(gzip.GzipFile(fileobj=file) if packed else file))
        except (OSError, EOFError, zlib.error) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"--oeis {self.path}: cannot read it: {cause}") from None
        if not lines:
            raise InputError(f"--oeis {self.path}: it lists no sequence")
        return lines

    def _entries(self, file: io.BufferedReader | gzip.GzipFile) -> Iterator[tuple[str, str]]:
        """The file is too large to read whole, so its start decides the encoding."""
        with io.TextIOWrapper(file, likely_encodings(file.peek(4)[:4])[0], "replace") as text:
            for at, raw in enumerate(iter(lambda: text.readline(_LONGEST_LINE), ""), 1):
                line = raw.strip("\ufeff\x1a \t\n")
                if line and not line.startswith("#"):
                    if not re.match(r"A[0-9]{6}\s*,", line):
                        expected = 'a line of the `stripped` file, as in "A000108 ,1,1,2,5,"'
                        raise InputError(f"{self.path}:{at}: expected {expected}")
                    yield line[:7], line[7:].replace(" ", "").strip()
