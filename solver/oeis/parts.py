"""Cuts one line of an entry into its statements."""

import re
from itertools import pairwise
from typing import Literal, NamedTuple

from solver.oeis.lines import bare
from solver.paste.phrases import LINKING_WORDS, top_level
from solver.paste.prose import GF

Kind = Literal["series", "terms", "law", "definition", "aside", "words"]
"""An aside is a range or first values. Words are anything with no sign of a formula."""

_STARTS_ANEW = rf"(?i:(?:the )?(?:e\.)?(?:{GF}))|a\(n\) ?~"
_CUT = (
    r"(?<![.\s])(?<!\b[gG]\.f)(?<!\b[gG])(?<!\b[oOeE])(?<!\b[iI]\.e)(?<!\b[cC]f)(?<!\bal)"
    r"(?<!\b[eE]q)(?<! [A-Z](?=\. [A-Z](?:\.|[a-z]+,)))\. +(?=\S)"
    rf"|; +(?=\S)|(?:,? and|,) +(?={_STARTS_ANEW})|,? (?:or,? equivalently|i\.e\.),? +"
    r"|,? and +(?=[aT]\(n)"
)
_CONDITION = re.compile(r"(?i)\b(?:for|if|when|otherwise|else|thereafter)\b|\bn ?[<>]")
_DEFINES = re.compile(r"(?i:let|define|put|set|with|here|where)\b")
_NAMES = re.compile(r"(?P<name>[A-Za-z]\d?)(?:\([a-z](?:, ?[a-z])*\))? ?(?::?=|is the )")


class Part(NamedTuple):
    start: int
    end: int
    kind: Kind


def parts_of(text: str, subjects: set[str]) -> list[Part]:
    """`subjects` are the letters that the entry has for its own terms and generating function."""
    masked = bare(text)
    cuts = [(0, 0), *(cut.span() for cut in top_level(masked, _CUT)), (len(text), len(text))]
    parts: list[Part] = []
    for (sign, start), (end, _) in pairwise(cuts):
        piece = masked[start:end].strip(" .,;:")
        kind = kind_of(piece, subjects)
        if parts and (not piece or _belongs(masked, parts[-1], masked[sign:start], piece, kind)):
            last = parts.pop()
            leads = last.kind == "aside" or _only_leads(masked[last.start : last.end])
            parts.append(Part(last.start, end, kind if leads and piece else last.kind))
        else:
            parts.append(Part(start, end, kind))
    return parts


def kind_of(piece: str, subjects: set[str]) -> Kind:
    claim = re.split(r"\b(?:where|with)\b(?! recurrence)", piece)[0] or piece
    named = _NAMES.match(piece)
    if re.match(r"(?i)(?:let|suppose|assume)(?: that)? n\b", piece) and "a(" not in piece:
        return "aside"
    if _DEFINES.match(piece) or (named and named["name"] not in {*subjects, "n", "k"}):
        has_claim = re.search(r"(?i)\bthen\b|\b[aT]\(n[^()]*\) ?=", piece)
        if not has_claim:
            return "definition"
    if re.search(rf"(?i)(?<![a-z])(?:{GF})|expansion of", claim):
        return "series"
    if "~" in claim or re.search(r"(?i)\blim", claim):
        return "law"
    if re.search(r"(?:\b|\d|n)(?:[aTt]|A\d{6})[(_\[]\{?[^()]*(?<![a-z])[nk]\b", piece):
        return "series" if re.search(r"[xz]\^[nk](?!\])", claim) and "[" not in claim else "terms"
    if re.search(r"(?<![A-Za-z])[xzt](?![a-z])", piece) and re.search(r"[=^]", piece):
        return "series"
    if re.search(r"\b[aT]\([-\d, .]+\) ?=", piece) or re.fullmatch(
        r"(?i)(?:for|if) n[\s\d<>=]+", piece
    ):
        return "aside"
    return "words"


def _only_leads(text: str) -> bool:
    words = rf"{LINKING_WORDS}|(?i:conjectur\w+|empirical(?:ly)?|also|apparently|alternatively)"
    return bool(re.fullmatch(rf"(?:{words}|[ .,;:])*", text))


def _belongs(masked: str, last: Part, sign: str, piece: str, kind: Kind) -> bool:
    """Whether the piece, after this sign, is more of the last statement."""
    before, full_stop = masked[last.start : last.end], sign.startswith(".")
    if _only_leads(before) or re.match(r"(?i)where|here|otherwise|else|with\b(?!.*[aT]\(n)", piece):
        return True
    if "equivalently" in sign and kind != "terms" and re.search(r"\bwhere\b", before):
        return True
    if re.match(r"(?i)then\b", piece) and re.match(
        r"(?i) *(?:if|given|let n|suppose|assume)\b", before
    ):
        return True
    if kind == "definition":
        return not _DEFINES.match(piece) and not full_stop
    if "aside" in (kind, last.kind):
        return {kind, last.kind} <= {"aside", "terms"}
    if kind == last.kind == "terms" and "equivalently" not in sign and "i.e" not in sign:
        if full_stop:
            return bool(re.search(r"\bn ?<", before) or re.search("otherwise|else", piece))
        has_values = re.search(r"\b[aT]\([-\d, .]+\) ?=|T\(n, ?(?:\d|n)", before + piece)
        return bool(has_values or _CONDITION.search(before) or _CONDITION.search(piece))
    if kind == last.kind == "series" and not full_stop:
        return not re.match(_STARTS_ANEW, piece) and "equivalently" not in sign
    return not full_stop and kind == "words"
