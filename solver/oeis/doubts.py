"""Words near a formula may restrict it. Where they were not applied, it refutes nothing."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.model.claim import Claim, Unread
from solver.oeis.lines import Line, bare
from solver.oeis.parts import Kind

_FRAME = re.compile(r"(?i)offset|array|diagonals|indexing|indexed|shifted")
_RESTRICTS = re.compile(
    r"(?i)(?<![(\w])n\b(?! ?[-+,)])|\bn ?[<>]|except|valid|\bholds?\b|only|initial|apart|ignor"
    r"|suppose|assum|following|below|above"
)
_LOOKS_BACK = re.compile(
    r"(?i)above|previous|preceding|\b(?:this|these|both|all|here)\b|^\W*(?:for|if|valid|n)\b"
)
_SUPPOSES = re.compile(r"(?i)(?:let|suppose|assume)(?: that)? n\b[^.,;]*")
_RANGE = re.compile(r"(?i)\b(?:for|if|when) (?:all |even |odd )?n\b[^.,;:]*|\bn ?>=? ?\d+")


class Found(NamedTuple):
    claim: Claim
    line: Line
    kind: Kind

    @property
    def text(self) -> str:
        return bare(self.claim.line.written).strip() if self.claim.line else ""


def with_doubts(found: list[Found]) -> list[Claim]:
    claims = [one.claim for one in found]
    places = {number: at for at, number in enumerate(sorted({one.line.number for one in found}))}
    for at, remark in enumerate(found):
        gaps = [places[one.line.number] - places[remark.line.number] for one in found]
        for other, words in _reached(found, at, gaps):
            claims[other] = _doubted(claims[other], words, gaps[other] >= 0)
        for other, claim in enumerate(claims if remark.kind == "aside" else ()):
            if abs(gaps[other]) == 1 and claim.line:
                # First values on a line of their own.
                claims[other] = replace(claim, line=claim.line._replace(loose=True))
    return claims


def _doubted(claim: Claim, words: str, follows: bool) -> Claim:
    doubt = f'"{words}" may qualify it'
    if follows and "offset" in words.lower() and claim.reading:
        # With another offset, a pass would mean nothing either.
        return replace(claim, statement=Unread(doubt), reading=None)
    return replace(claim, line=claim.line and claim.line._replace(doubt=claim.line.doubt or doubt))


def _reached(found: list[Found], at: int, gaps: list[int]) -> Iterator[tuple[int, str]]:
    """The statements that the one at this place may qualify, with the words that do so.

    `gaps` say how many lines later each statement stands.
    """
    remark, text = found[at], found[at].text
    others = [other for other in range(len(found)) if other != at]
    own = {other for other in others if found[other].line.writer == remark.line.writer}
    if supposed := _SUPPOSES.match(text):
        yield from ((other, supposed[0]) for other in sorted(own) if other > at)
    elif stated := _RANGE.search(text):
        for other in (other for other in others if not gaps[other]):
            if found[other].kind == "terms" and not _RANGE.search(found[other].text):
                yield other, stated[0].strip()
    words = re.split(r"\b[aT]\(n[^()]*\) ?=|(?<![<>])=|~", text)[0].strip(" ,.")
    is_prose = remark.kind in ("words", "aside") or words == text.strip(" ,.")
    qualifies = _FRAME.search(words) or (is_prose and _RESTRICTS.search(words))
    if not isinstance(remark.claim.statement, Unread) or not qualifies:
        return
    looks_back = is_prose and _LOOKS_BACK.search(words)
    goes_on = (is_prose or remark.line.block) and not re.match(r"[aT]\(n", words)
    for other in others:
        if gaps[other] < 0:
            reaches = looks_back and (gaps[other] == -1 or other in own)
        else:
            reaches = not gaps[other] or (goes_on and other in own)
        if reaches:
            yield other, words
