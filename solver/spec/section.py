"""A TOML table that knows where it came from, so that every error names its line."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, TypeVar, overload

import msgspec

from solver.model.errors import InputError
from solver.spec.places import KeyPath, line_of

T = TypeVar("T")
OPTIONS = "the command line"
"""Stands for the file when tables are made from options. An error then names the option."""
NO_TEXT = " "
"""The text of tables that were given in Python. Unlike a certificate's, they may name files."""
_KINDS: dict[Any, str] = {
    int: "a whole number",
    str: "text in quotes",
    bool: "true or false",
    list[str]: "a list of texts in quotes",
    list[Any]: "a list",
    dict[str, Any]: "a table",
}


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The end of an error message that points to a close choice, or else lists them all."""
    by_case = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower()[:100], by_case, n=1, cutoff=0.7)
    if close:
        return f"; did you mean {by_case[close[0]]}?"
    return f"; the choices are {', '.join(by_case.values())}" if 0 < len(by_case) <= 20 else ""


@dataclass(frozen=True)
class Section:
    data: Mapping[str, Any]
    file: str
    text: str = ""
    path: KeyPath = ()

    def __contains__(self, key: str) -> bool:
        return key in self.data

    def place(self, key: str = "", needle: str = "") -> str:
        """File, line and dotted name of a key, or of the first `needle` after it."""
        path = (*self.path, key) if key else self.path
        if self.file == OPTIONS:
            if len(path) < 3:
                return OPTIONS
            if path[0] == "statistics":
                return f"the statistic {path[1]!r}"
            return "--m" if path[2] == "end" else f"--{path[2]}"
        dotted = ".".join(part for part in path if isinstance(part, str))
        line = "" if self.text in ("", NO_TEXT) else f":{line_of(self.text, path, needle)}"
        return f"{self.file}{line}" + (f": {dotted}" if path else "")

    def error(self, key: str, problem: str, needle: str = "") -> InputError:
        return InputError(f"{self.place(key, needle)}: {problem}")

    def allow(self, *keys: str) -> None:
        for key in self.data:
            if key not in keys:
                raise self.error(key, f"unknown key {key!r}{suggestion(key, keys)}")

    @overload
    def get(self, key: str, kind: type[T]) -> T | None: ...
    @overload
    def get(self, key: str, kind: type[T], default: T) -> T: ...
    def get(self, key: str, kind: type[T], default: T | None = None) -> T | None:
        return self.need(key, kind) if key in self.data else default

    def need(self, key: str, kind: type[T]) -> T:
        if key not in self.data:
            raise self.error("", f"the key {key!r} is missing")
        try:
            return msgspec.convert(self.data[key], kind)
        except msgspec.ValidationError:
            raise self.error(key, f"expected {_KINDS[kind]}") from None

    def whole(self, key: str, low: int, high: int) -> int:
        value = self.need(key, int)
        if not low <= value <= high:
            raise self.error(key, f"expected a number from {low:,} to {high:,}")
        return value

    def lines(self, key: str) -> list[str]:
        """A list of texts; one text alone will do."""
        value = self.data.get(key)
        return [value] if isinstance(value, str) else self.get(key, list[str], [])

    def table(self, key: str) -> "Section":
        return Section(self.get(key, dict[str, Any], {}), self.file, self.text, (*self.path, key))

    def item(self, key: str, value: object, earlier: int = 0) -> "Section":
        """One inline table out of the list under `key`, after this many others."""
        if not isinstance(value, dict):
            raise self.error(key, "expected a list of tables such as { ... }")
        return Section(value, self.file, self.text, (*self.path, key, earlier))


def parse_toml(text: str, file: str) -> Section:
    # tomllib takes quadratic time over a key with very many parts.
    if dotted := re.search(r"(?:\.[ \"']{0,3}[\w-]{1,30}+[ \"']{0,3}){100}", text):
        line = text.count("\n", 0, dotted.start()) + 1
        raise InputError(f"{file}:{line}: a key is nested too deep")
    try:
        return _parsed(text, file)
    except tomllib.TOMLDecodeError as error:
        problem, _, place = str(error).rpartition(" (at ")
        found = re.match(r"line (\d+), column (\d+)", place)
        lines = text.rstrip("\n").split("\n")
        number = min(int(found[1]), len(lines)) if found else len(lines)
        if re.search("[“”‘’]", lines[number - 1]) and "'\\'" not in problem:
            problem += '; TOML needs straight quotes (") around text'
        elif "'\\'" in problem or "escape" in problem.lower():
            problem += "; put LaTeX in single quotes, as in '\\sqrt{x}'"
        elif "array" in problem or "inline table" in problem:
            problem += "; is a closing bracket or a comma missing here or just above?"
        raise InputError(f"{file}:{number}: not valid TOML: {problem}") from None
    except RecursionError:
        deep = re.search(r"([\[{][^\]}]{0,9}){50}", text)
        line = text.count("\n", 0, deep.start() if deep else 0) + 1
        raise InputError(f"{file}:{line}: brackets are nested too deep") from None
    except ValueError:
        long = re.search(r"\d{4000}", text)
        line = text.count("\n", 0, long.start() if long else 0) + 1
        raise InputError(f"{file}:{line}: write a number this long in quotes") from None


def _parsed(text: str, file: str) -> Section:
    """Word processors curl quotes and harden spaces. Valid TOML is never touched."""
    try:
        return Section(tomllib.loads(text), file, text)
    except tomllib.TOMLDecodeError:
        plain = re.sub("[\u00a0\u202f]", " ", text)
        for curly, straight in (("“”", '"'), ("‘’", "'")):
            value_ends = r"(?=[ \t]*(?:[,\]}#\n]|$))"
            quoted = rf'([=\[,]\s{{0,99}})[{curly}]([^{curly}"\n]*+)[{curly}]{value_ends}'
            plain = re.sub(quoted, rf"\1{straight}\2{straight}", plain)
        if plain == text:
            raise
        return Section(tomllib.loads(plain), file, plain)
