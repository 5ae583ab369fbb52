"""One entry, from the OEIS's internal format or from the text of its web page."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from solver.model import limits
from solver.model.errors import InputError
from solver.model.numbers import integer
from solver.spec.text import read_text

A_NUMBER = r"(?<![A-Za-z0-9])A\d{6}(?!\d)"

_INTERNAL = re.compile(r"\s*%([A-Za-z])(?:\s+(A\d{6})(?![\w(]))?(?:\s+(.*))?")
_HEADINGS = {
    "OFFSET": "O", "COMMENTS": "C", "COMMENT": "C", "REFERENCES": "D", "LINKS": "H",
    "FORMULA": "F", "EXAMPLE": "e", "MAPLE": "p", "MATHEMATICA": "t", "PROG": "o",
    "CROSSREFS": "Y", "KEYWORD": "K", "AUTHOR": "A", "EXTENSIONS": "E", "STATUS": "s",
}  # fmt: skip
_HEADING = re.compile(rf"({'|'.join(_HEADINGS)})(?:\s+(.*))?")
_DATA = re.compile(r"(-?\d+(?:\s*,\s*-?\d+)*+,?)\s*(?:\(list;.*)?")


class Field(NamedTuple):
    kind: str
    """The letter after % in the internal format."""
    text: str
    line: int


class Record(NamedTuple):
    number: str
    name: str
    terms: tuple[int, ...]
    offset: int | None
    keywords: frozenset[str]
    formulas: tuple[Field, ...]


def read_record(path: Path) -> Record:
    lines = read_text(path, limits.FILE_BYTES).replace("−", "-").replace("\xa0", " ").split("\n")
    internal = any(re.match(r"\s*%[SOFN]\s", line) for line in lines)
    fields = list(_internal_fields(lines, path) if internal else _page_fields(lines))
    numbers = [field for field in fields if field.kind == "number"]
    for field in numbers:
        if field.text != numbers[0].text:
            problem = f"{field.text} starts here, after {numbers[0].text}; save one entry to a file"
            raise InputError(f"{path}:{field.line}: {problem}")
    # Older entries list signed terms under V, W and X.
    data = [field for field in fields if field.kind in ("V", "W", "X")]
    data = data or [field for field in fields if field.kind in ("S", "T", "U")]
    if not data and not any(field.kind == "F" for field in fields):
        raise InputError(f"{path}:1: this is not an OEIS entry: it has no terms and no formula")
    texts = {kind: " ".join(f.text for f in fields if f.kind == kind) for kind in "NK"}
    return Record(
        numbers[0].text if numbers else "",
        texts["N"],
        tuple(term for field in data for term in _terms(field, path)),
        _offset([field for field in fields if field.kind == "O"], path),
        frozenset(re.findall("[a-z]+", texts["K"])),
        tuple(field for field in fields if field.kind == "F"),
    )


def _internal_fields(lines: list[str], path: Path) -> Iterator[Field]:
    """The site puts a few lines of its own before the entry and after it."""
    marked = [at for at, line in enumerate(lines) if _INTERNAL.fullmatch(line.rstrip())]
    numbered = any(re.match(r"\s*%[SOK]\s+A\d{6}", line) for line in lines)
    for at in range(marked[0], marked[-1] + 1) if marked else ():
        line = lines[at].strip()
        if match := _INTERNAL.fullmatch(line):
            kind, number, text = match[1], match[2], match[3] or ""
            if number and (numbered or kind == "I"):
                yield Field("number", number, at + 1)
            elif number:
                text = f"{number} {text}"
            yield Field(kind, text, at + 1)
        elif line and not line.startswith("#"):
            problem = "expected % and a letter at the start of each line; was a long line wrapped?"
            raise InputError(f"{path}:{at + 1}: {problem}")
    if not numbered and (named := re.fullmatch(A_NUMBER, path.stem)):
        yield Field("number", named[0], 1)


def _page_fields(lines: list[str]) -> Iterator[Field]:
    kind, numbered, runs_on = "", False, False
    for at, line in enumerate(map(str.strip, lines), 1):
        if heading := _HEADING.fullmatch(line):
            kind, line = _HEADINGS[heading[1]], heading[2] or ""
        if kind in ("", "N") and not numbered and (title := re.match(rf"({A_NUMBER})(\s|$)", line)):
            yield Field("number", title[1], at)
            kind, numbered, line = "N", True, line[title.end() :].strip()
        data = _DATA.fullmatch(line) if kind in ("", "N") else None
        # A number alone is the count of references, unless the terms have run on to its line.
        if data and ("," in data[1] or runs_on):
            runs_on = data[1].endswith(",")
            yield Field("S", data[1], at)
        elif line and kind and not data and not line.startswith("(list;"):
            yield Field(kind, line, at)


def _terms(field: Field, path: Path) -> Iterator[int]:
    for text in field.text.strip(" ,\t").split(",") if field.text.strip() else ():
        if not re.fullmatch(rf"-?[0-9]{{1,{limits.NUMBER_DIGITS}}}", text.strip()):
            raise InputError(f"{path}:{field.line}: expected a term, found {text.strip()[:40]!r}")
        yield integer(text.strip())


def _offset(fields: list[Field], path: Path) -> int | None:
    if not fields:
        return None
    match = re.fullmatch(r"(-?[0-9]{1,3})(?:\s*,\s*[0-9]+)?", fields[0].text)
    if match is None or len(fields) > 1:
        raise InputError(f"{path}:{fields[-1].line}: expected one offset, as in 0,3")
    return int(match[1])
