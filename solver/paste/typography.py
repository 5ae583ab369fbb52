"""Notation whose meaning lies in its spacing or its layout, which the tokens do not keep."""

import re
from typing import NamedTuple

from solver.paste.source import Source

_RAISED = "[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]"
_DIFFERENCE = "a difference, with spaces"


class _Doubt(NamedTuple):
    """The readings may cite the pattern's groups."""

    pattern: str
    first: str
    second: str
    beside: str = ""
    """It is a doubt only in a text in which this pattern occurs too."""


_DOUBTS = (
    _Doubt(rf"(?<=\s)({_RAISED}+)√", r"the root \1√, written with ^(1/...)", "an exponent"),
    _Doubt(rf"({_RAISED}) +({_RAISED})", r"one exponent \1\2", "a power of a power, with ^"),
    # A PDF's exponents drop to the line when they are copied.
    _Doubt(r"\)[−–] ?([13]/2|½)(?![\w(])", r"the exponent ^(-\1)", _DIFFERENCE),
    _Doubt(r"(?<=[ ·])n[−–](\d/2|½)(?![\w(])", r"the exponent ^(-\1)", _DIFFERENCE, "[~∼]"),
    _Doubt(r"[)\]][−–](\d)(?![\w(/])", r"the exponent ^(-\1)", _DIFFERENCE, " [−–] "),
    _Doubt(r"(?<![\w^_])(\([-−]\d\))([ijkmn])(?![a-z])", r"\1^\2", r"\1*\2"),
    _Doubt(r"ₙ[-+−]\d", "a sum in the index, as in a(n-1)", "one outside it, as in a(n)-1"),
    _Doubt(
        r"(?<!\d)\^\{\((\w)\)\}(?! ?(?:\\left)?\()",
        r"the power ^{\1}",
        "a derivative or a rising factorial",
    ),
    _Doubt(r"(?<!\d)\^\{\[(\w)\]\}", r"the power ^{\1}", "an iterate or a falling factorial"),
    _Doubt(
        r"\((?: ?\\!)+ ?(?:(?:\\[a-zA-Z]+)?\( ?)?\{?\\[dt]?binom",
        "a binomial",
        "a multiset coefficient, which is binomial(m+k-1, k)",
    ),
)


def check_typography(masked: str, source: Source) -> None:
    """`masked` is the source with its prose blanked out."""
    as_typed = "".join(
        typed if typed in "−–" and kept == "-" else kept
        for typed, kept in zip(source.text, masked, strict=False)
    )
    for doubt in _DOUBTS:
        match = re.search(doubt.pattern, as_typed)
        if match and re.search(doubt.beside, as_typed):
            readings = match.expand(doubt.first), match.expand(doubt.second)
            raise source.ambiguous(match.start(), *readings)
