"""Blanks out the words around a formula, leaving every other character where it was.

Only words known to say nothing about the mathematics are dropped. Anything else reaches the
parser and gets a caret.
"""

import re
from typing import NamedTuple
from unicodedata import normalize

from solver.model import limits
from solver.spec.formula.tokens import FormulaError

_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-") | dict.fromkeys('“”„«»"`\u200b\u2061\u2062\ufeff', " ")
)
# In a TOML basic string, the start of these LaTeX commands is read as a control character.
_EATEN_BACKSLASH = {
    "\f": "rac",
    "\b": "inom|ig|egin",
    "\r": "ight|floor|ceil",
    "\t": "imes|frac|ext",
}
_LETTER_OF = {"\f": "f", "\b": "b", "\r": "r", "\t": "t"}

_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.?"
_DATE = rf"{_MONTH} {{1,3}}\d\d?,? {{1,3}}\d{{4}}"
_WORD = (
    rf"(?!{_MONTH} \d)"
    r"(?:[A-ZÀ-Þ][^\W\d_]{1,20}+(?:[-'][^\W\d_]{2,20}+)?|[A-Z]\.|de|van|von|der|la)"
)
_EMAIL = r" \([\w.]{1,40}\(AT\)[\w.-]{1,60}\)"
_NAME = rf"(?:_[^_=]{{2,80}}_|{_WORD}(?: ?{_WORD}){{0,5}}(?:{_EMAIL})?)"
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
        # The number of an equation, before or after it.
        r"(?:^|(?<=[.:;] ))\(\d\d?[a-z]?\)(?= [A-Za-z](?:\([a-z]\))? ?=)",
        r"(?:(?<=[\d)\]}.] )|(?<=\\quad ))(?: {1,80})?\(\d\d?(?:\.\d\d?)?\)(?=\.? *+$)",
        r"\\tag\{[\w.]{1,9}\}",
        r"(?:(?<=where )|(?<=and )|(?<=with ))(?:\w ?= ?)?\w(?:\([xzt]\))? satisfies:?",
    )
]
_GF = r"(?:o\.\s?)?g\.\s?f\b\.?|o?gf\b(?!\s?[(\[])|(?:ordinary\s)?generating\sfunction\b"
_SUM_OF_TERMS = (
    r"(?:Sum|\\sum)_\{ ?n ?(?:(?:>=|≥|\\geq?) ?0 ?\}|= ?0\}\^\{?\\infty\}?) ?"
    r"a(?:\(n\)|_n) ?\*? ?[xzt]\^n"
)
_FILLER = re.compile(
    rf"\s*+(?:(?P<gf>{_GF}|expansion\sof\b|{_SUM_OF_TERMS}(?=\s?=))|[:,.](?!\.)|%F\sA\d+"
    rf"|from\s_[^_=]{{2,80}}_,\s{_DATE}|a\s?:=\s?n\s?->"
    r"|(?:conjectur(?:e|ed|al|ally)|empirical(?:ly)?|recurrence|relation|recursion|d-finite"
    r"|p-recursive|holonomic|with|the|an(?=\s[a-z]{3})|another|alternative(?:ly)?|also|linear"
    r"|satisf(?:ies|y|ying)|functional|algebraic|quadratic|cubic|quartic|differential|equation"
    r"|is|given\sby|equals|formula|closed\sform|explicit|(?:of\s)?order\s\d+"
    r"|of\s(?:this|the)\ssequence|it\sappears\sthat|apparently|we\shave)\b"
    r"|\((?:(?:of\s)?order\s\d+|(?:an\s)?alternative|(?:an\s)?other|proved|guessed|simplified"
    r"|corrected|homogeneous|inhomogeneous|shorter|verified)\)(?=\s?:))",
    re.IGNORECASE,
)
_DECLARATION = re.compile(
    r"\s*+(?:(?P<alias>[A-Za-z])\s?=\s?)?(?P<name>[A-Za-z])"
    rf"(?:[(\[](?P<variable>[a-z])(?:,\s?y)?[)\]])?(?:\s?=\s?{_SUM_OF_TERMS})?"
    r"\s*+,?\s*+(?=satisf|is\b|given\sby|:(?!=))"
)
_RESTATED = re.compile(rf"=\s?{_SUM_OF_TERMS}\s?(?==)")
_BRACKETED_RANGE = re.compile(r"\( ?(?:for )?n ?(?:>=?|≥|\\geq?) ?\d++ ?\)(?= *+(?:[.,;:$]|$))")


class Header(NamedTuple):
    """What the words before a formula say."""

    about_gf: bool = False
    unknowns: tuple[str, ...] = ()
    variable: str = ""


def strip_prose(text: str, headed: bool) -> tuple[str, str, Header]:
    """The text with its backslashes restored, the same with prose blanked out, and the header."""
    if len(text) > limits.FORMULA_CHARACTERS:
        problem = f"a formula may have at most {limits.FORMULA_CHARACTERS:,} characters"
        raise FormulaError(problem, text, limits.FORMULA_CHARACTERS)
    for control, rest in _EATEN_BACKSLASH.items():
        text = re.sub(f"{control}(?={rest})", "\\\\" + _LETTER_OF[control], text)
    masked = re.sub(r"\s", " ", text.translate(_LOOK_ALIKES))
    masked = re.sub(r"(?<=[a-zA-Z'])’{1,3}(?=\()", lambda m: "'" * len(m.group()), masked)
    masked = re.sub("[‘’]", " ", masked)
    masked = re.sub("[\U0001d400-\U0001d7ff]", lambda m: normalize("NFKC", m.group()), masked)
    for remark in (*_REMARKS, _RESTATED):
        masked = remark.sub(lambda match: " " * len(match.group()), masked)
    masked = _BRACKETED_RANGE.sub(lambda match: f",{match.group()[1:-1]},", masked)
    other_kind = re.search(r"\b[eld]\.g\.f\b", masked, re.IGNORECASE)
    if other_kind:
        raise FormulaError("only ordinary generating functions are read", text, other_kind.start())
    at, header = _read_header(masked) if headed else (0, Header())
    return text, " " * at + masked[at:], header


def _read_header(masked: str) -> tuple[int, Header]:
    at, header = 0, Header()
    while True:
        if filler := _FILLER.match(masked, at):
            at = filler.end()
            if filler["gf"]:
                header = header._replace(about_gf=True)
                if equals := re.compile(r"\s*+:?=").match(masked, at):
                    at = equals.end()
        elif (declared := _DECLARATION.match(masked, at)) and declared["variable"] != "n":
            names = tuple(filter(None, (declared["alias"], declared["name"])))
            if names == ("a",) and not header.about_gf:
                return at, header
            at, header = declared.end(), Header(True, names, declared["variable"] or "")
        elif subject := re.compile(r"\s*+a\(n\)\s*+(?=satisf)").match(masked, at):
            at = subject.end()
        else:
            return at, header
