"""Notation whose meaning lies in its spacing or its layout, which the tokens do not keep."""

import re
from typing import NamedTuple

from solver.paste.source import Source

_RAISED = "[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]"


class _Doubt(NamedTuple):
    """The readings may cite the pattern's groups."""

    pattern: str
    first: str
    second: str
    beside: str = ""
    """It is a doubt only in a text that also has this."""


_DOUBTS = (
    _Doubt(rf"(?<=\s)({_RAISED}+)√", r"the root \1√, written with ^(1/...)", "an exponent"),
    _Doubt(rf"({_RAISED}) +({_RAISED})", r"one exponent \1\2", "a power of a power, with ^"),
    # A PDF's exponents drop to the line when they are copied.
    _Doubt(r"\)− ?([13]/2)(?![\w(])", r"the exponent ^(-\1)", "a difference, with spaces"),
    _Doubt(r"\)−(\d)(?![\w(/])", r"the exponent ^(-\1)", "a difference, with spaces", " − "),
    _Doubt(r"(?<![\w^_])(\([-−]\d\))([ijkmn])(?![a-z])", r"\1^\2", r"\1*\2"),
    _Doubt(r"ₙ[-+−]\d", "a sum in the index, as in a(n-1)", "one outside it, as in a(n)-1"),
    _Doubt(
        r"(?<!\d)\^\{\((\w)\)\}(?! ?(?:\\left)?\()",
        r"the power ^{\1}",
        "a derivative or a rising factorial",
    ),
    _Doubt(
        r"\((?: ?\\!)+ ?\{?\\[dt]?binom",
        "a binomial",
        "a multiset coefficient, which is binomial(m+k-1, k)",
    ),
)


def check_typography(masked: str, source: Source) -> None:
    """`masked` is the source with its prose blanked out."""
    as_typed = "".join(
        typed if (typed, kept) == ("−", "-") else kept
        for typed, kept in zip(source.text, masked, strict=False)
    )
    for doubt in _DOUBTS:
        if doubt.beside in as_typed and (match := re.search(doubt.pattern, as_typed)):
            readings = match.expand(doubt.first), match.expand(doubt.second)
            raise source.ambiguous(match.start(), *readings)
