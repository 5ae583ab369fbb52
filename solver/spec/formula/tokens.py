"""One stream of tokens from OEIS, Mathematica, Maple, LaTeX or PDF spellings."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from solver.model import limits


class FormulaError(Exception):
    """A formula cannot be read at this place."""

    def __init__(self, problem: str, text: str, at: int) -> None:
        super().__init__(problem)
        self.problem, self.text, self.at = problem, text, at

    def pointer(self, width: int = 72) -> str:
        """The text around the place, with a caret under it."""
        start = max(0, min(self.at - width // 2, len(self.text) - width))
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : start + width])
        return f"  {shown}\n  {' ' * (self.at - start)}^"


class Token(NamedTuple):
    kind: str
    value: str
    at: int
    text: str
    """The whole formula, for error messages."""

    def error(self, problem: str) -> FormulaError:
        return FormulaError(problem, self.text, self.at)


GLOSS = re.compile(
    r"(?:(?:is|being|denotes) )?(?:the )?(?:ordinary |([A-Z][a-z]{3,20}+)(?:'s)? )?"
    r"(?:(?:[oO]\.)?[gG]\. ?f\b\.?|generating function|function\b)"
    r"(?: (?:of|for) (?:the )?(?!A\d{6}(?![\w-]))"
    r"(\w++(?:-\w++)*+(?: (?!and |where |with )[a-z]{3,20}+){0,3}))?"
    r"(?:(?:,| of| for)? (?:\((?:see |cf\. )?(A\d{6})\)|(A\d{6})))?"
    r"(?: \(([A-Z][a-z]{3,20}+(?: numbers)?)\))?"
)
"""As in "is the g.f. of the Catalan numbers A000108". The groups name a sequence."""
_PATTERNS = {
    "SPACE": r"\s+|\\(?:left|right|[Bb]igg?[lr]?|displaystyle|limits)(?![a-zA-Z])|\\[,;:! ()\[\]]"
    r"|[$&]|\\(?:begin|end)\{(?:equation|align)\*?\}",
    "GLOSS": GLOSS.pattern,
    "DECIMAL": r"[0-9]+\.[0-9]+",
    "NUMBER": r"[0-9]+",
    "DOTS": r"\.{2,}|…|\\l?dots",
    "SHORTFRAC": r"\\[dt]?frac ?[0-9] ?[0-9]|[¼½¾⅓⅔]",
    "FRAC": r"\\[dtc]?frac(?![a-zA-Z])",
    "BINOM": r"\\[dt]?binom(?![a-zA-Z])",
    "NTHROOT": r"\\sqrt(?=\s*\[)",
    "ROOT": r"\\sqrt(?![a-zA-Z])|√",
    "BIG": r"(?:[Ss]um|[Pp]rod(?:uct)?)(?=_|\{[^{},]{0,99}\})|\\(?:sum|prod)(?![a-zA-Z])|[Σ∑∏]",
    "ROUND": r"\\lfloor|\\lceil|[⌊⌈]",
    "CLOSE": r"[)\]}⌋⌉]|\\\}|\\rfloor|\\rceil",
    "OPEN": r"[(\[{]|\\\{",
    "POW": r"\^|\*\*|ˆ",
    "MUL": r"[*/·×∗⋅÷⁄∕]|\\(?:cdot|times)(?![a-zA-Z])",
    "ADD": r"[-+]",
    "REL": r"[<>]=?|[≤≥⩽⩾]|\\[lg]eq?(?:slant)?(?![a-zA-Z])",
    "EQ": r":=|==|=",
    "COMMA": r"[,;:.]|\\q?quad",
    "BANG": r"!",
    "PRIME": r"['′]+",
    "UNDER": r"_",
    "SUPER": r"[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]+",
    "SUB": r"[₀-₉₊₋ₙ]+",
    "TEXT": r"\\(?:text|textrm|mathrm|mbox|operatorname)\s*\{[a-zA-Z ]*\}",
    "WORD": r"(?i:series_reversion|small_roots)|[a-zA-Zα-ω][a-zA-Z0-9]*|\\(?:phi|alpha|beta)",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _PATTERNS.items()))
_CLOSER = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉"}
_SPELLINGS = {
    "\\{": "{", "\\}": "}", "\\lfloor": "⌊", "\\rfloor": "⌋", "\\lceil": "⌈", "\\rceil": "⌉",
    "÷": "/", "⁄": "/", "∕": "/", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=",
}  # fmt: skip


def tokenize(masked: str, text: str) -> list[Token]:
    """The tokens of `masked`, which is `text` with its prose blanked out."""
    tokens: list[Token] = []
    at = 0
    while at < len(masked):
        match = _TOKEN.match(masked, at)
        if match is None:
            command = re.match(r"\\[a-zA-Z]*", masked[at : at + 30])
            found = command.group() if command else ascii(masked[at])
            raise FormulaError(f"cannot read {found}", text, at)
        tokens += [Token(k, v, at, text) for k, v in _expand(str(match.lastgroup), match.group())]
        at = match.end()
    _check_brackets(tokens)
    for token in tokens:
        if token.kind == "NUMBER" and len(token.value) > limits.NUMBER_DIGITS:
            raise token.error(f"a number may have at most {limits.NUMBER_DIGITS:,} digits")
    return tokens


def _expand(kind: str, value: str) -> Iterator[tuple[str, str]]:
    """Rewrites one piece of notation as plain tokens."""
    value = _SPELLINGS.get(value, value)
    if kind in ("SUPER", "SUB"):
        yield ("POW", "^") if kind == "SUPER" else ("UNDER", "_")
        yield from _bracketed(unicodedata.normalize("NFKC", value).replace("−", "-"))
    elif kind == "SHORTFRAC":
        yield from _bracketed("/".join(re.findall("[0-9]", unicodedata.normalize("NFKC", value))))
    elif kind == "DECIMAL":
        whole, _, places = value.partition(".")
        yield from _bracketed(f"{whole}{places}/1{'0' * len(places)}")
    elif kind == "ROUND":
        yield from (("WORD", "floor" if value == "⌊" else "ceiling"), ("OPEN", value))
    elif kind == "TEXT":
        yield from (("WORD", word) for word in value[value.index("{") + 1 : -1].split())
    elif kind == "MUL":
        yield kind, "/" if value == "/" else "*"
    elif kind == "REL" and value.startswith("\\"):
        yield kind, "<=" if value[1] == "l" else ">="
    elif kind != "SPACE":
        yield kind, value.removeprefix("\\") if kind == "WORD" else value


def _bracketed(plain: str) -> Iterator[tuple[str, str]]:
    for match in _TOKEN.finditer(f"({plain})"):
        yield str(match.lastgroup), match.group()


def _check_brackets(tokens: list[Token]) -> None:
    opened: list[Token] = []
    for token in tokens:
        if token.kind == "OPEN":
            opened.append(token)
            if len(opened) > limits.NESTING:
                raise token.error(f"brackets may be nested at most {limits.NESTING} deep")
        elif token.kind == "CLOSE":
            if not opened:
                raise token.error(f"this bracket {token.value} closes nothing")
            opener = opened.pop().value
            if _CLOSER[opener] != token.value:
                raise token.error(f"expected the bracket {_CLOSER[opener]} to close {opener}")
    if opened:
        raise opened[-1].error(f"this bracket is never closed: {_CLOSER[opened[-1].value]} missing")


def closing(tokens: list[Token], start: int) -> int:
    """The index of the bracket that closes tokens[start]."""
    depth = 0
    for at in range(start, len(tokens)):
        depth += (tokens[at].kind == "OPEN") - (tokens[at].kind == "CLOSE")
        if depth == 0:
            return at
    return len(tokens) - 1


def joined(tokens: list[Token]) -> str:
    """The tokens as text to match against, with one kind of bracket and of equals sign."""
    plain = {"OPEN": "(", "CLOSE": ")", "EQ": "=", "COMMA": ",", "DOTS": ".."}
    pieces = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        apart = before is not None and {before.kind, token.kind} <= {"NUMBER", "WORD"}
        pieces.append(" " * apart + plain.get(token.kind, token.value))
    return "".join(pieces)
