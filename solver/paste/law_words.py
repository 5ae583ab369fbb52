"""The words of an asymptotic line: limits, roots of equations, and named constants.

Each phrase is replaced by signs of the same length, so every character keeps its place. In a
definition, ~ stands for "is the root of".
"""

import re

from solver.paste.clauses import Pasted, clauses_in
from solver.paste.prose import strip_prose
from solver.paste.source import Source

_INFINITY = r"\+? ?(?:oo|[Ii]nf(?:inity|ty)?\.?|\\infty|∞)"
_ARROW = r"(?:-+ ?>|→|\\to\b|\\rightarrow|tends to|goes to|approaches|converges to)"
_GROWS = rf"n ?{_ARROW} ?{_INFINITY}"
_LIMIT = r"(?:[Tt]he )?\\?[Ll]im(?:it)?(?: ?(?P<sup>sup))?(?![A-Za-z])"
_LIMIT_HEAD = re.compile(rf"{_LIMIT} ?_? ?(?:[{{(] ?{_GROWS} ?[}})]|(?:as )?{_GROWS},?)?(?: of\b)?")
_SIMILAR = r"~|∼|\\sim\b|\bis asymptotic(?:ally equal| equivalent)? to\b"
IS_LAW = re.compile(rf"{_SIMILAR}|(?<![A-Za-z]){_LIMIT}|\ba\(n[^=]*\) ?{_ARROW}")
_ROOT = re.compile(
    r",? ?\b(?:is|being) (?:the|a) (?P<which>(?:(?:unique|only|smallest|least|largest|greatest"
    r"|minimal|maximal|positive|real) )*)(?:root|zero|solution) (?:of|to)"
    r"(?: the)?(?: (?:cubic|quartic))?(?: (?:equation|polynomial))?:?"
)
_GOLDEN = re.compile(r",? ?\bis the golden (?:ratio|section|mean)(?:,? \(?A001622\)?)?")
_IDLE = re.compile(
    r"^\s*(?:Equivalently|Asymptotically|Asymptotics?|Hence|Therefore|Thus|Also)\b[,:]?"
    rf"|,? ?\(?\b(?:as|for|when) (?:{_GROWS}|(?:sufficiently )?large n)(?:(?<=\w)\)(?=[ .,]|$))?"
    rf"|, {_GROWS}(?=[ .,]*(?:where|$))"
    r"|,? \bare (?:the )?(?:\w+ ){0,3}(?:roots|solutions?) of the system(?: of equations)?"
    r".*?(?=(?:,|,? and) [a-z] ?= ?\d+\.\d|\.?\s*$)"
    r"|(?<=\.\.\.) ?\((?:see |cf\. )?A\d{6}\)"
)
_DOTS = re.compile(r"[-+] ?(?:\.\.\.|…)(?= *(?:[-+] ?[Oo]\(|[^-+*/^( ]|$))")
_ENDLESS_DECIMAL = re.compile(r"(?<=\d)\.\d+(?P<dots> ?(?:\.{3}|…))")


class LawText:
    def __init__(self, text: str) -> None:
        self.source: Source
        self.source, self._masked, self._header = strip_prose(text, headed=True)
        self.adjectives: dict[int, str] = {}
        """By the place of each "is the root of", the words that say which root."""
        self._limits()
        for match in _IDLE.finditer(self._masked):
            self._put(*match.span(), ignored=True)
        for match in _ENDLESS_DECIMAL.finditer(self._masked):
            self._put(*match.span("dots"))
        for match in _ROOT.finditer(self._masked):
            self._put(*match.span(), "~")
            self.adjectives[match.start()] = match["which"]
        for match in _GOLDEN.finditer(self._masked):
            bare = re.search(r"(?:where|and|with|,) \\?\w+$", self._masked[: match.start()])
            self._put(*match.span(), "=(1+sqrt(5))/2" if bare else "", ignored=not bare)
        for match in re.finditer(r"\\?\blog n\b", self._masked):
            self._put(*match.span(), "ln(n)")
        self.goes_on = bool(_DOTS.search(self._masked))
        """A sum has terms that are not written, so its order is that of those that are."""
        for match in _DOTS.finditer(self._masked):
            self._put(*match.span(), ignored=True)
        for match in re.finditer(rf"{_SIMILAR}|{_ARROW}", self._masked):
            self._put(*match.span(), "~")

    def _put(self, start: int, end: int, signs: str = "", ignored: bool = False) -> None:
        self._masked = self._masked[:start] + signs.ljust(end - start) + self._masked[end:]
        if ignored:
            self.source.ignore(start, end)

    def _limits(self) -> None:
        self.limit = False
        """The right side is a limit, and not an equivalent."""
        for match in _LIMIT_HEAD.finditer(self._masked):
            equals = re.compile(r"=|\bis\b|\bequals\b").search(self._masked, match.end())
            if match["sup"] or equals is None:
                raise self.source.error(
                    match.start(), "expected lim ... = ...; lim sup is not read"
                )
            self._put(*match.span())
            self._put(*equals.span(), "~")
            self.limit = True
        self.limit |= bool(re.search(rf"\) ?{_ARROW}", self._masked))

    def pasted(self, sequences: list[str]) -> Pasted:
        return clauses_in(self.source, self._masked, self._header, sequences)
