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
_LOOKS_BACK = re.compile(r"(?i)above|previous|preceding|\bth(?:is|ese)\b|^\W*(?:for|if|valid)\b")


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
            elif line and other.kind == "aside" and abs(lines_after) == 1:
                # First values on a line of their own.
                line = line._replace(loose=True)
        claims.append(replace(claim, line=line))
    return claims


def _reaching(remark: Found, line: Line, lines_after: int) -> str:
    """The remark's words, if they may be about this line."""
    if not isinstance(remark.claim.statement, Unread) or remark.claim.line is None:
        return ""
    text = bare(remark.claim.line.written).strip()
    words = re.split(r"\b[aT]\(n[^()]*\) ?=|(?<![<>])=|~", text)[0].strip(" ,.")
    is_prose = remark.kind in ("words", "aside") or words == text.strip(" ,.")
    if not (_FRAME.search(words) or (is_prose and _RESTRICTS.search(words))):
        return ""
    if lines_after < 0:
        reaches = lines_after == -1 and is_prose and _LOOKS_BACK.search(words)
    else:
        same_writer = line.writer == remark.line.writer and not re.match(r"[aT]\(n", words)
        reaches = lines_after == 0 or (same_writer and (is_prose or line.block))
    return words if reaches else ""
