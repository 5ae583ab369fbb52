"""Words that were not read may restrict the formulas near them, which then refute nothing."""

import re
from dataclasses import replace
from typing import NamedTuple

from solver.model.claim import Claim, Unread
from solver.oeis.lines import Line, bare
from solver.oeis.parts import Kind

_FRAME = re.compile(r"(?i)offset|array|diagonals|indexing|indexed|shifted")
_RESTRICTS = re.compile(
    r"(?i)(?<![(\w])n\b(?! ?[-+,)])|except|valid|\bholds?\b|only|initial|apart|ignor|suppose|assum"
    r"|following|below|above"
)
_LOOKS_BACK = re.compile(
    r"(?i)above|previous|preceding|\b(?:this|these|both|all|here)\b|^\W*(?:for|if|valid)\b"
)
_SUPPOSES = re.compile(r"(?i)(?:let|suppose|assume)(?: that)? n\b[^.,;]*")


class Found(NamedTuple):
    claim: Claim
    line: Line
    kind: Kind


def with_doubts(found: list[Found]) -> list[Claim]:
    numbers = sorted({one.line.number for one in found})
    claims = []
    for one in found:
        claim, line = one.claim, one.claim.line
        for other in found if line else ():
            lines_after = numbers.index(one.line.number) - numbers.index(other.line.number)
            if line and other is not one and (words := _reaching(other, one.line, lines_after)):
                line = line._replace(doubt=line.doubt or f'"{words}" may qualify it')
                if lines_after >= 0 and "offset" in words.lower() and claim.reading:
                    # With another offset, a pass would mean nothing either.
                    claim = replace(claim, statement=Unread(line.doubt), reading=None)
            elif line and other.kind == "aside" and abs(lines_after) == 1:
                # First values on a line of their own.
                line = line._replace(loose=True)
        claims.append(replace(claim, line=line))
    return claims


def _reaching(remark: Found, line: Line, lines_after: int) -> str:
    """The remark's words, if they may be about this line."""
    text = bare(remark.claim.line.written).strip() if remark.claim.line else ""
    by_its_writer = line.writer == remark.line.writer
    if (supposed := _SUPPOSES.match(text)) and lines_after >= 0 and by_its_writer:
        return supposed[0]
    if not isinstance(remark.claim.statement, Unread):
        return ""
    words = re.split(r"\b[aT]\(n[^()]*\) ?=|(?<![<>])=|~", text)[0].strip(" ,.")
    is_prose = remark.kind in ("words", "aside") or words == text.strip(" ,.")
    if not (_FRAME.search(words) or (is_prose and _RESTRICTS.search(words))):
        return ""
    if lines_after < 0:
        reaches = (lines_after == -1 or by_its_writer) and is_prose and _LOOKS_BACK.search(words)
    else:
        goes_on = by_its_writer and not re.match(r"[aT]\(n", words)
        reaches = lines_after == 0 or (goes_on and (is_prose or line.block))
    return words if reaches else ""
