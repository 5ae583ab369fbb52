"""From the %F lines of an entry to whole formulas, each with the header that applies to it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from solver.oeis.record import Field
from solver.paste.prose import GF, blank_remarks

_CONJECTURE = re.compile(
    r"(?i)conjectur|empiric|apparent|(?:it|this) (?:appears|seems)|guess|seems to|appears to"
)
_START, _END = re.compile(r"(?i)[(\[]start[)\]]"), re.compile(r"(?i)[(\[]end[)\]]")
_CREDIT = re.compile(
    r"(?i:(?:contributions? |comments? )?from) (?:_[^_]{2,80}_|[A-Z][^\d:=()]{2,80}),? *"
    r"[A-Z][a-z]{2} +\d\d?,? +\d{4}"
)
ITEM_NUMBER = re.compile(
    r"(?:\(\d\d?(?:\.?[a-z]|\.\d\d?)?\)|\((?:[ivx]{1,4}|[a-h])\)"
    r"|\d\d?[.)]|\[\d\d?\]) +(?![-+*/^=] )"
)
_HARMLESS = re.compile(
    r"(?i)\b(?:conjectur\w+|empirical(?:ly)?|formulas|formulae|recurrences|identities|equations"
    r"|relations|some|other|more|further|additional|two|three|(?:the )?following|hold|are|we have"
    r"|also|as follows|then)\b"
)
_SIGNED = re.compile(r"- .{3,90}[A-Z][a-z]{2} +\d\d?,? +\d{4}\W*$")
_RANGE_ALONE = re.compile(
    r"(?:The following(?: \w+)? holds? for|For|If|When|Let|Suppose|Assume)(?: that| all)? "
    r"(?P<range>n ?>=? ?\d+|n (?:is |be )?(?:odd|even|prime|a positive integer)|(?:odd|even) n)"
    r",?(?: we have| then)?,?"
)
_ROW = re.compile(r"[-\d\s,.;|\[\]()]*")
_OPEN_END = re.compile(r"(?:[-+*/^=(]|\b(?:where|with|and|for|if|is|of|by|or|satisfies))$")
_CARRIES_ON = re.compile(r"[*/^=)]|(?:where|with|otherwise|else)\b")
_LEANS = re.compile(
    r"(?:and |for |if )?(?:[aT]\([-\d, .]+\) ?=|[b-zB-SU-Z](?:\([a-z, ]+\))? ?=)|for |if "
    r"|n ?[<>]"
)


class Line(NamedTuple):
    number: int
    """Of its first %F line, counted from 1."""
    place: int
    """That line's number in the file."""
    text: str
    header: str = ""
    conjecture: bool = False
    doubt: str = ""
    block: int = 0
    """Lines between one (Start) and its (End) share this. Others have 0."""
    writer: int = 0
    """It goes up at each signature, and at each end of a block."""


class _Header(NamedTuple):
    words: str = ""
    conjecture: bool = False
    line: int = 0
    has_items: bool = False


def bare(text: str) -> str:
    """With signatures and remarks blanked, and every other character in its place."""
    return _CREDIT.sub(lambda match: " " * len(match[0]), blank_remarks(text))


def is_conjecture(text: str) -> bool:
    return bool(_CONJECTURE.search(text))


def formula_lines(fields: tuple[Field, ...]) -> Iterator[Line]:
    """Headers and lines that claim nothing are left out."""
    block, header, lapsed, writer = _Header(), _Header(), "", 0
    for number, field, text in _joined(fields):
        if start := _START.search(text):
            opening = bare(text[: start.start()]).strip(" :.,")
            words = "" if _states_something(opening) else _header(opening)
            block, header = _Header(words, is_conjecture(text[: start.start()]), number), _Header()
            lapsed, writer = "", writer + 1
            text = text if _states_something(opening) else text[start.end() :]
        content = bare(text).strip(" .;")
        numbered = bool(ITEM_NUMBER.match(content))
        if _is_header(content):
            header, lapsed = _Header(_header(content), is_conjecture(content), number), ""
        elif content.strip(" :,"):
            if header.has_items and not numbered:
                header = _Header()
            both = f"{block.words} {header.words}".strip()
            conjecture = block.conjecture or header.conjecture or is_conjecture(text)
            doubt = f'"{lapsed}" above may apply to it too' if lapsed else ""
            yield Line(
                number, field.line, text.strip(), both, conjecture, doubt, block.line, writer
            )
            if numbered:
                header = header._replace(has_items=True)
            elif not bare(text).rstrip().endswith((",", ";")):
                lapsed = lapsed or ("" if re.search(GF, header.words, re.I) else header.words)
                header = _Header()
        if _END.search(text) or (not block.line and _SIGNED.search(text)):
            block, header, lapsed, writer = _Header(), _Header(), "", writer + 1


def _joined(fields: tuple[Field, ...]) -> list[tuple[int, Field, str]]:
    lines: list[tuple[int, Field, str]] = []
    for number, field in enumerate(fields, 1):
        if lines and _goes_on(lines[-1][2], field.text):
            first, start, text = lines.pop()
            lines.append((first, start, f"{text} {field.text.strip()}"))
        else:
            lines.append((number, field, field.text))
    return lines


def _goes_on(first: str, second: str) -> bool:
    before, after = bare(first).strip(), bare(second).strip()
    if _END.search(first) or _START.search(second) or not before.strip(" :.") or not after:
        return False
    if _is_header(before) or _RANGE_ALONE.fullmatch(after.strip(" .")) or ITEM_NUMBER.match(after):
        return False
    if _CARRIES_ON.match(after) or _ROW.fullmatch(after):
        return True
    signed = len(before) < len(first.strip()) and not first.rstrip().endswith(before[-1])
    if signed or (before.endswith(".") and not before.endswith("..")):
        return False
    unclosed = sum(map(before.count, "([{")) > sum(map(before.count, ")]}"))
    if unclosed or _OPEN_END.search(before) or before.endswith(":"):
        return True
    if before.endswith((",", ";")):
        only_values = not re.search(r"\b[nxz]\b", before)
        return only_values or bool(_LEANS.match(after)) or "otherwise" in after
    if after[0] in "+-":
        return not ("=" in before and "=" in after)
    return bool(re.match("(?:for|if) [^:]*$", after)) and "a(" not in after


def _is_header(content: str) -> bool:
    if _RANGE_ALONE.fullmatch(content.strip(" .")):
        return True
    introduces = content.endswith(":") or re.search(
        r"(?:satisfies|following(?: \w+){0,2})$", content
    )
    return bool(introduces and content.strip(" :")) and not _states_something(content)


def _states_something(content: str) -> bool:
    """A header may have = in a range, or in the words that name the generating function."""
    rest = re.sub(
        r"[<>]=|\b[A-Z](?:\([a-z]\))? ?= ?(?:[A-Z]\([a-z, ]+\)|Sum_\{n[^}]*\} ?a\(n\))", "", content
    )
    in_words = r"^(?i:let|define|put|set)\b|\b[aT]\(n[^()]*\) (?:is|equals) (?!given)"
    return "=" in rest or "~" in rest or bool(re.search(in_words, content))


def _header(content: str) -> str:
    if alone := _RANGE_ALONE.fullmatch(content.strip(" .:")):
        return (
            f"For {alone['range'].replace(' be ', ' is ').replace('is a positive integer', '> 0')}:"
        )
    words = " ".join(_HARMLESS.sub("", content).split()).strip(" :,.")
    return words and f"{words}:"
