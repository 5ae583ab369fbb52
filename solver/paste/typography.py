"""Notation whose meaning lies in its spacing or its layout, which the tokens do not keep."""

import re
import unicodedata
from typing import NamedTuple

from solver.paste.source import Source

_RAISED = "[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]"
_TYPEFACE = re.compile(r"BOLD|\bSCRIPT|FRAKTUR|DOUBLE-STRUCK|SANS-SERIF")
_UPRIGHT = re.compile(r"\\(?:text|textrm|mathrm|mbox|operatorname) ?\{([A-Z])\}")
_TWO_NAMES = "two, with different letters"
_DIFFERENCE = "a difference, with spaces"


class _Doubt(NamedTuple):
    """The readings may cite the pattern's groups. A group named "at" is where the caret goes."""

    pattern: str
    first: str
    second: str
    beside: str = ""
    """It is a doubt only in a text in which this pattern occurs too."""


_DOUBTS = (
    _Doubt(rf"(?<=\s)({_RAISED}+)√", r"the root \1√, written with ^(1/...)", "an exponent"),
    _Doubt(rf"({_RAISED}) +({_RAISED})", r"one exponent \1\2", "a power of a power, with ^"),
    # Marks of the running text beside a formula.
    _Doubt(r"(?:\$|^)\s*[-−–*·]\s*\$", "a sign, inside the $", "a dash or bullet to leave out"),
    _Doubt(r"^(?:[^$]*+\$++[^$]++\$++)+\s*(?P<at>[-−–])", "a minus, inside the $", "a dash"),
    _Doubt(
        r"[-−–]\s*[(\[] ?(\d+(?:[-−–.·]\d+)?) ?[)\]]"
        r"(?=[\s$]*(?:[.,;]|$)|\s+(?:\(|[a-z]{3}))",
        r"a term \1 to subtract",
        "an equation number or a citation to leave out",
    ),
    _Doubt(rf"\$(?:\^|{_RAISED})", "an exponent, inside the $", "a footnote's mark to leave out"),
    _Doubt(
        r"(?<=[^=,(:\s])\s+\[\d+(?:(?:, ?| ?[-−–] ?)\d+)+\](?=\s*(?:[.,;]|$))",
        "numbers of the formula",
        "citations to leave out",
    ),
    _Doubt(
        r"^[\s$]*\(\d+(?:[-−–·]\d+\)\s|(?:[-−–.·]\d+)?\)\\[ ,;:])",
        "a factor, with *",
        "an equation number to leave out",
    ),
    _Doubt(
        r"(?<=[\w)}])~(?=[\w(\\])", "a law, with spaces around ~", "a space", r"^(?=.*[_\\])[^,;]*="
    ),
    _Doubt(r"^[\s$]*\( ?([\d.]+) ?\)\s*[-−–]", r"the term \1", "an equation number to leave out"),
    # A PDF's exponents drop to the line when they are copied.
    _Doubt(r"\)[−–] ?([13]/2|½)(?![\w(])", r"the exponent ^(-\1)", _DIFFERENCE),
    _Doubt(r"(?<=[ ·])n[−–](\d/2|½)(?![\w(])", r"the exponent ^(-\1)", _DIFFERENCE, "[~∼]"),
    _Doubt(r"[)\]][−–](\d)(?![\w(/])", r"the exponent ^(-\1)", _DIFFERENCE, " [−–] "),
    _Doubt(r"(?<![\w^_])(\([-−]\d\))([ijkmn])(?![a-z])", r"\1^\2", r"\1*\2"),
    _Doubt(r"√(\d+)/(?=\(?\d*π)", r"sqrt(\1/...)", r"sqrt(\1)/..."),
    _Doubt(r"(?<![\d.·])(0|\d(?=·\d{3}))·(\d+)", r"the decimal \1.\2", r"\1*\2"),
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
    _check_typefaces(masked, source)
    if "\\sim" in source.text and "~" in source.text:
        raise source.ambiguous(source.text.index("~"), "a law, with \\sim", "a space")
    as_typed = "".join(
        typed if typed in "−–" and kept == "-" else kept
        for typed, kept in zip(source.text, masked, strict=False)
    )
    for doubt in _DOUBTS:
        match = re.search(doubt.pattern, as_typed)
        if match and re.search(doubt.beside, as_typed):
            readings = match.expand(doubt.first), match.expand(doubt.second)
            place = match.start("at") if "at" in match.groupdict() else match.start()
            raise source.ambiguous(place, *readings)


def _check_typefaces(masked: str, source: Source) -> None:
    """An upright, script or bold letter is read as the plain one, unless the text has both."""
    for upright in _UPRIGHT.finditer(masked):
        if re.search(rf"(?<![A-Z\\]){upright[1]}(?![a-z])", _UPRIGHT.sub(" ", masked)):
            raise source.ambiguous(upright.start(), f"one name {upright[1]}", _TWO_NAMES)
    faces: dict[str, set[str]] = {}
    for at, (typed, letter) in enumerate(zip(source.text, masked, strict=False)):
        stands_alone = not any(map(str.isalpha, masked[at + 1 : at + 2]))
        if letter.isalpha() and stands_alone:
            face = _TYPEFACE.search(unicodedata.name(typed, ""))
            faces.setdefault(letter, set()).add(face[0] if face else "")
            if len(faces[letter]) > 1:
                raise source.ambiguous(at, f"one name {letter}", _TWO_NAMES)
