"""Users' text stays text, in every format."""

import re
import unicodedata

_LATEX = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}",
    "-": "-{}", "`": r"\textasciigrave{}", '"': "''", "*": "{*}",
} | {special: f"\\{special}" for special in "&%$#_{}"}  # fmt: skip


def printable(text: str) -> str:
    """One line, with no character that a terminal or a parser would act on."""
    if text.isprintable():
        return text
    flat = re.sub(r"\s+", " ", text)
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in flat)


def markdown(text: str) -> str:
    """For use after the start of a line."""
    escaped = re.sub(r"[\\`*_\[\]<>|#&$~@]", r"\\\g<0>", printable(text))
    return re.sub(r"^([-+=])|(?<=^\d)([.)])|(:)(?=//)", r"\\\g<0>", escaped.strip())


def latex(text: str) -> str:
    """pdfLaTeX stops at a character that it has no glyph for, so those are spelled out."""

    def one(character: str) -> str:
        accented = ord(character) < 0x180 and unicodedata.normalize("NFD", character)[0].isascii()
        known = accented or character in "ßæøåÆØłŁ–—‘’“”"
        return _LATEX.get(character, character) if known else f"(U+{ord(character):04X})"

    return re.sub(r"-\{\}(?!-)", "-", "".join(map(one, printable(text))))


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def abridged(digits: str, most: int = 24) -> str:
    return digits if len(digits) <= most else f"{digits[:6]}..{digits[-4:]} ({len(digits)} digits)"
