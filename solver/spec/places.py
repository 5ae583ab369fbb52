"""Where each key of a TOML file stands. tomllib keeps no positions, so the text is scanned once.

This serves error messages only, and is given text that tomllib has accepted.
"""

import re
import tomllib
from bisect import bisect_left
from collections import Counter
from functools import lru_cache

KeyPath = tuple[str | int, ...]
"""Keys from the root. A number counts the tables that come earlier in the same list."""

_WORD = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_TOKEN = re.compile(
    r"""\#.*+ | "{3} (?:[^"\\]|\\[\s\S]|"(?!""))*+ "{3,5} | '{3} [\s\S]*? '{3,5}"""
    rf"| (?P<key> {_WORD} (?:[ \t]*+\.[ \t]*+{_WORD})*+ ) (?P<equals>[ \t]*+=)?"
    r"| (?P<open>[\[{]) | (?P<close>[\]}])",
    re.VERBOSE,
)


def line_of(text: str, path: KeyPath, needle: str = "") -> int:
    """The line of the key, or of the nearest table around it, or of the first `needle` after."""
    offsets = _offsets(text)
    while path not in offsets:
        path = path[:-1]
    at = max(offsets[path], text.find(needle, offsets[path]))
    return bisect_left(_line_ends(text), at) + 1


@lru_cache(maxsize=32)
def _line_ends(text: str) -> list[int]:
    return [end.start() for end in re.finditer("\n", text)]


@lru_cache(maxsize=32)
def _offsets(text: str) -> dict[KeyPath, int]:
    offsets: dict[KeyPath, int] = {(): 0}
    tables_in: Counter[KeyPath] = Counter()
    table: KeyPath = ()
    brackets: list[KeyPath | None] = []  # What each open bracket holds; None in a header.
    assigned: KeyPath | None = None  # The key whose value comes next.

    def next_table(listed: KeyPath) -> KeyPath:
        tables_in[listed] += 1
        return (*listed, tables_in[listed] - 1)

    for token in _TOKEN.finditer(text):
        inside = brackets[-1] if brackets else None
        found, value_of, assigned = None, assigned, None
        if token["equals"]:
            found = assigned = (*(inside or table), *_keys(token["key"]))
        elif token["key"] and brackets and inside is None:
            keys = _keys(token["key"])
            found = table = next_table(keys) if len(brackets) == 2 else keys
        elif token["open"]:
            if token["open"] == "{" and value_of is None and inside:
                found = next_table(inside)
            brackets.append(found or value_of or inside)
        elif token["close"] and brackets:
            brackets.pop()
        while found is not None and found not in offsets:
            offsets[found], found = token.start(), found[:-1]
    return offsets


def _keys(dotted: str) -> KeyPath:
    words = re.findall(_WORD, dotted)
    return tuple(tomllib.loads(f"k = {w}")["k"] if w[0] in "\"'" else w for w in words)
