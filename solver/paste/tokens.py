"""One stream of tokens from OEIS, Mathematica, Maple, LaTeX or PDF spellings."""

import re
import unicodedata
from collections.abc import Collection, Iterator

from solver.model import limits
from solver.paste.source import Source, Token
from solver.paste.typography import check_typography

GLOSS = re.compile(
    r"(?:(?:is|being|denotes) )?(?:the )?(?:ordinary |([A-Z][a-z]{3,20}+)(?:['’]s)? )?"
    r"(?:(?:[oO]\.)?[gG]\. ?f\b\.?|generating function|function\b)"
    r"(?: (?:of|for) (?:the )?(?!A\d{6}(?![\w-]))"
    r"(\w++(?:-\w++)*+(?: (?!and |where |with )[A-Za-z][a-z]{2,20}+){0,3}))?"
    r"(?:(?:,| of| for)? (?:\((?:see |cf\. )?(A\d{6})\)|(A\d{6})))?"
    r"(?: \(([A-Z][a-z]{3,20}+(?: numbers)?)\))?"
)
"""As in "is the g.f. of the Catalan numbers A000108". The groups name a sequence."""
_LIMIT = r"(?:[-+/ \d]|[nk]\b|floor\([-+/ \dn()]{1,12}\)){1,20}?"
_CHAIN = rf"n ?(?:>=?|≥|\\geq?) ?\d++|{_LIMIT}(?:<=?|≤|\\leq?) ?k ?(?:<=?|≤|\\leq?){_LIMIT}"
_PATTERNS = {
    "SPACE": r"\s+|\\(?:left|right|[Bb]igg?[lr]?|displaystyle|limits)(?![a-zA-Z])|\\[,;:! ]"
    r"|\\q?quad(?=(?:\s|\\q?quad)*+(?:[+=]|\\cdot(?!s)|\\times))",
    "FENCE": r"\$+|\\[()\[\]]|\\(?:begin|end)\{(?:equation|align)\*?\}",
    "BREAK": r"\\\\",
    "STOP": r"&&",
    "GLOSS": GLOSS.pattern,
    "RANGE": rf"\( ?(?:for )?(?:{_CHAIN})(?:(?:[,;]| and) ?(?:{_CHAIN}))? ?\)(?= *+(?:[.,;:$]|$))",
    "DOTS": r"\.{2,}|…|\\[lc]?dots",
    "NUMBER": r"[0-9]+(?:\.[0-9]+)?|(?<![\w)\]}!])\.[0-9]+",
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
    "EQ": r"(?:& *+)?(?::=|==|=)(?: *+&(?!&))?",
    "SIMILAR": r"~",
    "COMMA": r",|\\q?quad",
    "COLON": r":",
    "END": r"[;.]",
    "BANG": r"!",
    "PRIME": r"['′’″]+",
    "UNDER": r"_",
    "SUPER": r"[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]+",
    "SUB": r"[₀-₉₊₋ₙ]+",
    "TEXT": r"\\(?:text|textrm|mathrm|mbox|operatorname)\s*\{[a-zA-Z ]*\}",
    "WORD": r"(?i:series_reversion|small_roots)|[a-zA-Zα-ωΓ][a-zA-Z0-9]*"
    r"|\\(?:phi|pi|Gamma|alpha|beta|infty)|∞",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _PATTERNS.items()))
_COMPOUND = re.compile(r"\w++(?:[-.]\w++)*+(?=[(\[])")
_CLOSER = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉"}
_SPELLINGS = {
    "\\{": "{", "\\}": "}", "\\lfloor": "⌊", "\\rfloor": "⌋", "\\lceil": "⌈", "\\rceil": "⌉",
    "÷": "/", "⁄": "/", "∕": "/", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "∞": "infty",
}  # fmt: skip


def tokenize(masked: str, source: Source, sequences: Collection[str] = ()) -> list[Token]:
    """The tokens of `masked`, which is the source with its prose blanked out.

    `sequences` are names that may have signs or digits where a word may not.
    """
    check_typography(masked, source)
    tokens: list[Token] = []
    at = 0
    while at < len(masked):
        if named := _sequence_at(masked, at, source, sequences):
            tokens.append(Token("WORD", named, at, at + len(named), source))
            at += len(named)
            continue
        match = _TOKEN.match(masked, at)
        if match is None:
            command = re.match(r"\\[a-zA-Z]*", masked[at : at + 30])
            raise source.error(at, f"cannot read {command[0] if command else ascii(masked[at])}")
        kind, end = str(match.lastgroup), match.end()
        if _may_divide(match, source):
            raise source.ambiguous(at, "a quotient, as in floor(u/v)", "a product, with *")
        if kind == "FENCE":
            source.ignore(at, end)
        if kind == "FENCE" or (kind == "SPACE" and len(f"{source.text[at:end]}.".splitlines()) > 1):
            kind = "BREAK"
        tokens += [Token(k, value, at, end, source) for k, value in _expand(kind, match[0])]
        at = end
    _check_brackets(tokens)
    for token in tokens:
        if token.kind == "NUMBER" and len(token.value) > limits.NUMBER_DIGITS:
            raise token.error(f"a number may have at most {limits.NUMBER_DIGITS:,} digits")
    return tokens


def _may_divide(sign: re.Match[str], source: Source) -> bool:
    """In PARI a backslash divides. In LaTeX it starts a space or a formula."""
    if sign[0] not in ("\\ ", "\\(") or source.is_latex or "\\)" in source.text:
        return False
    return bool(re.fullmatch(r"[\w)\]!]", sign.string[: sign.start()].rstrip()[-1:]))


def _sequence_at(masked: str, at: int, source: Source, sequences: Collection[str]) -> str:
    """A name such as odd-motzkin, where it is applied to an index."""
    match = _COMPOUND.match(masked, at)
    if match is None or match[0] not in sequences or re.fullmatch(_PATTERNS["WORD"], match[0]):
        return ""
    if re.match(r"(?:\d+|\d*[a-z])-", match[0]):
        raise source.ambiguous(at, f'terms("{match[0]}", ...)', match[0].replace("-", " - ", 1))
    return match[0]


def _expand(kind: str, value: str) -> Iterator[tuple[str, str]]:
    """Rewrites one piece of notation as plain tokens."""
    value = _SPELLINGS.get(value, value)
    if kind in ("SUPER", "SUB"):
        yield ("POW", "^") if kind == "SUPER" else ("UNDER", "_")
        plain = unicodedata.normalize("NFKC", value).replace("−", "-")
        yield from _plain(plain if plain.isdigit() and kind == "SUPER" else f"({plain})")
    elif kind == "SHORTFRAC":
        top, bottom = re.findall("[0-9]", unicodedata.normalize("NFKC", value))
        yield from _plain(f"\\frac({top})({bottom})")
    elif kind == "RANGE":
        yield from _plain(f"for {value[1:-1].strip().removeprefix('for').replace(';', ',')}")
    elif kind == "ROUND":
        yield from (("WORD", "floor" if value == "⌊" else "ceiling"), ("OPEN", value))
    elif kind == "TEXT":
        yield from (("WORD", word) for word in value[value.index("{") + 1 : -1].split())
    elif kind == "MUL":
        yield kind, "/" if value == "/" else "*"
    elif kind == "PRIME":
        yield kind, "'" * (len(value) + value.count("″"))
    elif kind == "REL" and value.startswith("\\"):
        yield kind, "<=" if value[1] == "l" else ">="
    elif kind == "STOP":
        yield "END", value
    elif kind != "SPACE":
        yield kind, value.removeprefix("\\") if kind == "WORD" else value


def _plain(text: str) -> Iterator[tuple[str, str]]:
    for match in _TOKEN.finditer(text):
        yield from _expand(str(match.lastgroup), match[0])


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


def outermost(tokens: list[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens outside all brackets, with their indices."""
    depth = 0
    for at, token in enumerate(tokens):
        depth += (token.kind == "OPEN") - (token.kind == "CLOSE")
        if depth == 0 and token.kind != "CLOSE":
            yield at, token


def split_at(tokens: list[Token], kind: str) -> list[list[Token]]:
    """The parts between the outermost tokens of one kind."""
    cuts = [-1, *(at for at, token in outermost(tokens) if token.kind == kind), len(tokens)]
    return [tokens[cuts[part] + 1 : cuts[part + 1]] for part in range(len(cuts) - 1)]


def joined(tokens: list[Token]) -> str:
    """The tokens as text to match against, with one kind of bracket and of equals sign."""
    plain = {"OPEN": "(", "CLOSE": ")", "EQ": "=", "COMMA": ",", "DOTS": ".."}
    pieces = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        apart = before is not None and {before.kind, token.kind} <= {"NUMBER", "WORD"}
        pieces.append(" " * apart + plain.get(token.kind, token.value))
    return "".join(pieces)
