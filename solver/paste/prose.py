"""Blanks out the words around a formula, leaving every other character where it was.

Only words known to say nothing about the mathematics are left out, and each is recorded as ignored.
Anything else reaches the parser and gets a caret.
"""

import re
from typing import NamedTuple
from unicodedata import normalize

from solver.model import limits
from solver.paste.source import Source

_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-") | dict.fromkeys("\u200b\u2061\u2062\ufeff", " ")
)
# In a TOML basic string, the start of these LaTeX commands is read as a control character.
_EATEN_BACKSLASH = {
    "\f": ("f", "rac"),
    "\b": ("b", "inom|ig|egin"),
    "\r": ("r", "ight|floor|ceil"),
    "\t": ("t", "imes|frac|ext"),
}
_OPENING_QUOTES, _CLOSING_QUOTES = '“”„«»"`‘’', '“”«»"`‘’'

_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.?"
_DATE = rf"{_MONTH} {{1,3}}\d\d?,? {{1,3}}\d{{4}}"
_WORD = (
    rf"(?!{_MONTH} \d)"
    r"(?:[A-ZÀ-Þ][^\W\d_]{1,20}+(?:[-'’][^\W\d_]{2,20}+)?|[A-Z]\.|de|van|von|der|la)"
)
_EMAIL = r" \([\w.]{1,40}\(AT\)[\w.-]{1,60}\)"
_LINKED_NAME = r"_[^\W\d_](?:[^\W\d_]|[ .,'’]|-(?=\w)){1,79}_(?![\w({])"
_NAME = rf"(?:{_LINKED_NAME}|{_WORD}(?: ?{_WORD}){{0,5}}(?:{_EMAIL})?)"
_CREDIT = (
    r"(?:(?:[Ff]rom|after|(?:[Cc]orrected|[Aa]dded|[Ee]dited|[Ss]implified|[Pp]roved) by) )?"
    rf"{_NAME}(?:(?:,| and|, and) {_NAME}){{0,4}}(?: in (?:his|her) \d{{4}} dissertation)?"
)
_REMARKS = [
    re.compile(pattern)
    for pattern in (
        # Signatures and citations.
        rf"[\[(]{_CREDIT}, {{1,3}}{_DATE}[\])]",
        rf"(?:-|(?<=[.,])) ?(?=(?:[a-z]{{4,10}}(?: by)? )?_){_CREDIT}"
        rf"(?:,? {{1,3}}{_DATE})?(?![\w(])",
        rf"(?:(?<=\.) ?- |(?<= )- (?![A-Z]\.)){_CREDIT}, {{1,3}}{_DATE}",
        rf"(?<=\. )- {_CREDIT}\.?$",
        r"(?:(?<=\. )[\[(]|[\[(](?=[Ss]ee |[Cc]f\. |[Ff]rom _|\w{5,10} by ))(?:[Ss]ee |[Cc]f\. )?"
        rf"(?:the )?(?:A\d{{6}}|{_CREDIT}(?: et al\.)?(?: (?:link|reference|ref\.|paper))?)[\])]",
        r"(?<=[,.;]) ?(?:[Ss]ee|[Cc]f\.) A\d{6}\b",
        r"[\[(](?:End|Start|[Cc]onjectur(?:e|ed|al)|[Ee]mpirical|continued fraction)[\])]",
        r"\(\* [^*]{0,200}\*\)",
        r"\\tag\{[\w.]{1,9}\}",
    )
]
_LEADING_NUMBER = re.compile(
    r"\((?P<digits>\d{1,3}(?:\.\d\d?)?)(?P<letter>[a-h]?)\)(?= )|(?:\d\d?\.){1,3}(?= )"
)
_NAMED_EQUATION = re.compile(r" +[A-Za-z](?:\([a-z](?:, ?[a-z])?\))? ?=")
_TRAILING_NUMBER = re.compile(r"(?<= )\((\d{1,3}(?:\.\d\d?)?)\)")
_FUNCTION = re.compile(r"(?<![\^_])(?:[A-Za-z]{3}|[^\W\d_ijkmnstxyz])$")
"""A name that the number in brackets after it may be the argument of."""
_LINE_END = re.compile(r"[.,]?[^\S\n]*+(?:\n|$)")
_SATISFIES = re.compile(
    r"(?:(?<=where )|(?<=and )|(?<=with ))(?:(\w) ?= ?)?(\w)(?:\([xzt]\))? satisfies:?"
)
_ALIAS = re.compile(r"\b(?:where|and|with) (?P<alias>(\w) ?= ?)\2\([xzt]\) (?:is|denotes|being) ")
GF = r"(?:o\.\s?)?g\.\s?f\b\.?|o?gf\b(?!\s?[(\[])|(?:ordinary\s)?generating\sfunction\b"
_SUM_OF_TERMS = (
    r"(?:Sum|\\sum)_\{ ?n ?(?:(?:>=|≥|\\geq?) ?0 ?\}|= ?0\}\^\{?\\infty\}?) ?"
    r"a(?:\(n\)|_n) ?\*? ?[xzt]\^n"
)
_FILLER = re.compile(
    rf"\s*+(?:(?P<gf>{GF}|expansion\sof\b)|(?P<sign>[:,]|\.(?![.\d]))|%F\sA\d+"
    rf"|from\s{_LINKED_NAME},\s{_DATE}|(?P<arrow>a\s?:=\s?n\s?->)"
    r"|(?:conjectur(?:es?|ed|al|ally)|empirical(?:ly)?|recurrence|relation|recursion|d-finite"
    r"|p-recursive|holonomic|with|the|an(?=\s[a-z]{3})|another|alternative(?:ly)?|also|linear"
    r"|satisf(?:ies|y|ying)|functional|algebraic|quadratic|cubic|quartic|differential|equation"
    r"|asymptotic(?:s|ally)?"
    r"|is|given\sby|equals|formula|closed\sform|explicit|(?:of\s)?order\s\d+(?=[\s:,])"
    r"|of\s(?:this|the)\ssequence|it\sappears\sthat|apparently|we\shave)\b"
    r"|\((?:(?:of\s)?order\s\d+|(?:an\s)?alternative|(?:an\s)?other|proved|guessed|simplified"
    r"|corrected|homogeneous|inhomogeneous|shorter|verified)\)(?=\s?:))",
    re.IGNORECASE,
)
_DECLARATION = re.compile(
    r"\s*+(?:(?P<alias>[A-Za-z])\s?=\s?)?(?P<name>[A-Za-z])"
    rf"(?:[(\[](?P<variable>[a-z](?:,\s?[a-z]){{0,3}})[)\]])?(?P<sum>\s?=\s?{_SUM_OF_TERMS})?"
    r"\s*+,?\s*+(?=satisf|is\b|given\sby|:(?!=))"
)


class Header(NamedTuple):
    """What the words before a formula say."""

    about_gf: bool = False
    about_terms: bool = False
    unknowns: tuple[str, ...] = ()
    variables: tuple[str, ...] = ()
    """The arguments that the unknown is declared with."""
    equals: bool = False
    """The header is the left side of an equation, as in "G.f. = ..."."""
    from_zero: bool = False
    """The unknown is declared as a sum over n >= 0."""


def strip_prose(text: str, headed: bool) -> tuple[Source, str, Header]:
    """The text with its backslashes restored, the same with prose blanked out, and the header."""
    if len(text) > limits.FORMULA_CHARACTERS:
        problem = f"a formula may have at most {limits.FORMULA_CHARACTERS:,} characters"
        raise Source(text).error(limits.FORMULA_CHARACTERS, problem)
    for control, (letter, rest) in _EATEN_BACKSLASH.items():
        text = re.sub(f"{control}(?={rest})", "\\\\" + letter, text)
    page = _Page(Source(text))
    page.unquote()
    page.drop_remarks()
    page.drop_restatements()
    if other_kind := re.search(r"\b[eld]\.g\.f\b", page.masked, re.IGNORECASE):
        raise page.source.error(other_kind.start(), "only ordinary generating functions are read")
    page.refuse_marks()
    page.drop_equation_numbers()
    header = page.read_header() if headed else Header()
    return page.source, page.masked, header


def blank_remarks(text: str) -> str:
    """Signatures and citations become spaces."""
    return _without_remarks(text).masked


def without_remarks(text: str) -> tuple[str, list[str]]:
    """The same with its line breaks kept, and what was taken out."""
    page = _without_remarks(text)
    pairs = zip(text, page.masked, strict=True)
    return "".join(old if old == "\n" else new for old, new in pairs), page.source.ignored()


def _without_remarks(text: str) -> "_Page":
    page = _Page(Source(text))
    page.drop_remarks()
    return page


def _is_no_factor(number: str) -> bool:
    """(1) and (2.3) number equations. (0.5) and (2.0) do not look as if they did."""
    return bool(re.fullmatch(r"\((?:1|[1-9]\d?\.[1-9]\d?[a-h]?)\)", number))


class _Page:
    def __init__(self, source: Source) -> None:
        self.source = source
        flat = re.sub(r"\s", " ", source.text.translate(_LOOK_ALIKES))
        self.masked = re.sub("[\U0001d400-\U0001d7ff]", lambda m: normalize("NFKC", m[0]), flat)

    def blank(self, start: int, end: int, meaningful: bool = False) -> None:
        """The only way in which text is taken out. Unless it has been read, it is reported."""
        self.masked = self.masked[:start] + " " * (end - start) + self.masked[end:]
        if not meaningful:
            self.source.ignore(start, end)

    def unquote(self) -> None:
        """Quotes around the whole text. Any other may be a prime."""
        first, last = len(self.masked) - len(self.masked.lstrip()), len(self.masked.rstrip(" ."))
        opened = first < last and self.masked[first] in _OPENING_QUOTES
        if opened and self.masked[last - 1] in _CLOSING_QUOTES:
            self.blank(first, first + 1)
            self.blank(last - 1, last)

    def drop_remarks(self) -> None:
        for remark in _REMARKS:
            for match in remark.finditer(self.masked):
                self.blank(*match.span())

    def drop_restatements(self) -> None:
        """The first g of "where g satisfies g = x + g^2", and of "where g = g(x) is the g.f."."""
        for match in _ALIAS.finditer(self.masked):
            self.blank(*match.span("alias"), meaningful=True)
        for match in _SATISFIES.finditer(self.masked):
            following = self.masked[match.end() :].lstrip()
            if match[1] not in (None, match[2]) or not re.match(rf"{match[2]}\b", following):
                problem = f'expected "{match[2]} = ..." after this'
                raise self.source.error(match.start(), problem)
            self.blank(*match.span())

    def refuse_marks(self) -> None:
        """Signs that may belong to a list or a signature, and not to the formula."""
        if number := re.match(r" *(\[\d\d?\]) ", self.masked):
            raise self.source.ambiguous(number.start(1), "a factor", "an item number to leave out")
        if label := re.match(rf" *([1-9]\d?\.[1-9]\d?){_NAMED_EQUATION.pattern}", self.masked):
            raise self.source.ambiguous(label.start(1), "a factor", "an item number to leave out")
        if dash := re.match(r" *(-) +[aT]\(n(?:, ?k)?\) ?=", self.masked):
            raise self.source.ambiguous(dash.start(1), "a minus sign", "a dash to leave out")
        if initial := re.search(rf"(?<!\.) - [A-Z]\. {_WORD}, {_DATE}", self.masked):
            raise self.source.ambiguous(initial.start() + 1, "a last term", "a signature")

    def drop_equation_numbers(self) -> None:
        for match in _LEADING_NUMBER.finditer(self.masked):
            if self._starts_statement(match):
                self._leading_number(match)
        for match in _TRAILING_NUMBER.finditer(self.masked):
            at_the_end = not self.masked[match.end() :].strip(" .")
            if at_the_end or _LINE_END.match(self.source.text, match.end()):
                self._trailing_number(match)

    def _starts_statement(self, match: re.Match[str]) -> bool:
        before = self.masked[: match.start()]
        kept = before.rstrip()
        new_line = "\n" in self.source.text[len(kept) : match.start()] and kept[-1:] not in "=+-*/^"
        return not kept or new_line or (kept[-1] in ".:;" and kept != before)

    def _leading_number(self, match: re.Match[str]) -> None:
        """(2b) numbers an equation, unless b is a name in it."""
        rest, letter = self.masked[match.end() :], match["letter"]
        if not rest.strip() or (letter and re.search(rf"(?<![A-Za-z]){letter}\b(?![(\[_.])", rest)):
            return
        header = self.masked[: match.start()].strip()
        if match["digits"] is None and re.search(rf"(?i)(?:{GF}):?$", header):
            return
        before_digits = rest.lstrip()[0].isdigit()
        plainly = _is_no_factor(match[0]) or (match["digits"] is None and not before_digits)
        named = _NAMED_EQUATION.match(rest) and not re.search(r"\(0|\.0\)", match[0])
        if named or (plainly and rest.lstrip()[0] not in "+-*/^="):
            self.blank(*match.span())
        elif match["digits"] is None:
            raise self.source.ambiguous(match.start(), "a value", "an item number to leave out")
        elif rest.lstrip()[0] not in "+-*/^=":
            factor = f"the factor {match[0]}*"
            raise self.source.ambiguous(match.start(), factor, "an equation number to leave out")

    def _trailing_number(self, match: re.Match[str]) -> None:
        before = self.masked[: match.start()]
        kept = before.rstrip()
        set_off = len(before) - len(kept) > 1 or kept.endswith((".", ",", "quad", "$"))
        set_off = set_off and not kept.endswith("\\,")
        applied = _FUNCTION.search(kept[-20:]) and not set_off
        if not kept or kept[-1] in "=+-*/^(" or applied:
            return
        if set_off or _is_no_factor(match[0]):
            self.blank(*match.span())
        else:
            factor = f"the factor *{match[0]}"
            raise self.source.ambiguous(match.start(), factor, "an equation number to leave out")

    def read_header(self) -> Header:
        header, after_gf = Header(), False
        while True:
            if filler := _FILLER.match(self.masked):
                meaningful = filler["gf"] or filler["arrow"] or (filler["sign"] and after_gf)
                self.blank(
                    len(self.masked) - len(self.masked.lstrip()), filler.end(), bool(meaningful)
                )
                after_gf = bool(filler["gf"])
                header = header._replace(
                    about_gf=header.about_gf or after_gf,
                    about_terms=header.about_terms or bool(filler["arrow"]),
                )
                if after_gf and (equals := re.match(r"\s*+:?=", self.masked)):
                    self.blank(*equals.span(), meaningful=True)
                    header, after_gf = header._replace(equals=True), False
            elif (declared := _DECLARATION.match(self.masked)) and (declared["variable"] or "")[
                :1
            ] != "n":
                names = tuple(filter(None, (declared["alias"], declared["name"])))
                if names == ("a",) and not header.about_gf:
                    return header
                words = re.findall("[A-Za-z]+", self.masked[declared.end() :])
                used = any(name in word for name in names for word in words if len(word) <= 3)
                self.blank(*declared.span(), meaningful=used)
                variables = tuple(re.findall("[a-z]", declared["variable"] or ""))
                header = Header(True, False, names, variables, False, bool(declared["sum"]))
                after_gf = True
            elif subject := re.match(r"\s*+a\(n\)\s*+(?=satisf)", self.masked):
                self.blank(*subject.span(), meaningful=True)
                header = header._replace(about_terms=True)
            else:
                self._check_sign(after_gf)
                return header

    def _check_sign(self, after_gf: bool) -> None:
        """In "G.f. - 1 = ...", the header is itself a term."""
        rest = self.masked.lstrip()
        at = len(self.masked) - len(rest)
        words = self.source.text[:at].rstrip()
        bare = after_gf and not words.endswith(":")
        if bare and rest[:1] in ("+", "-") and "=" in re.split(r"\b(?:where|with)\b", rest)[0]:
            raise self.source.ambiguous(at, f"A(x) {rest[0]} ...", f"A(x) = {rest[0]} ...")
        after_words = rest.startswith("- ") and (
            words[-1:].isalpha() or (bare and words[-1] == ".")
        )
        if after_words or self.source.text[at : at + 1] == "—":
            raise self.source.ambiguous(at, "a minus sign", "a dash to leave out")
