"""Blanks out the words around a formula, leaving every other character where it was.

Only words known to say nothing about the mathematics are dropped. Anything else reaches the
parser and gets a caret.
"""

import re
from typing import NamedTuple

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
_NAME = r"(?=[^\W\d]{2}|[A-Z]\.)[^\W\d](?:[^\W\d]|[ .']|(?<=\w)-(?=\w\w)){2,80}?"
_REMARKS = [
    re.compile(pattern)
    for pattern in (
        rf"- ?_[^_=]{{2,80}}_(?:(?:,| and|, and) _[^_=]{{2,80}}_)*(?:,? {{1,3}}{_DATE})?",
        rf"(?<![\w)\]])- {_NAME}(?: ?\([^()=]{{3,80}}(?:\(AT\)[^()]{{1,60}})?\))?, {{1,3}}{_DATE}",
        r"(?<=\. )- [A-Z](?:[^\W\d]|[ .'-]){3,80}$",
        r"[\[(](?:[Ff]rom|[Cc]orrected|[Aa]dded|[Ee]dited|[Ss]implified|[Ss]ee|[Cc]f\.)"
        r" (?:(?!offset)[^\[\]()=<>]){1,200}[\])]",
        r"[\[(](?:End|Start|[Cc]onjectur(?:e|ed|al)|[Ee]mpirical)[\])]",
        r"\(\*[^*]{0,200}\*\)",
        r"(?<=[,.;]) ?(?:[Ss]ee|[Cc]f\.) A\d{6}\b",
    )
]
_GF = r"(?:o\.\s?)?g\.\s?f\b\.?|o?gf\b(?!\s*[(\[])|(?:ordinary\s+)?generating\s+function\b"
_FILLER = re.compile(
    rf"\s*(?:(?P<gf>{_GF})|[:,.](?!\.)|%F\s+A\d+"
    r"|(?:conjectur(?:e|ed|al|ally)|empirical(?:ly)?|recurrence|relation|recursion|d-finite"
    r"|p-recursive|holonomic|with|the|an(?=\s+[a-z]{3})|another|alternative(?:ly)?|also|linear"
    r"|satisf(?:ies|y|ying)|functional|algebraic|quadratic|cubic|quartic|differential|equation"
    r"|is|given\s+by|equals|formula|closed\s+form|explicit|of\s+order\s+\d+|order\s+\d+"
    r"|of\s+(?:this|the)\s+sequence|it\s+appears\s+that|apparently|we\s+have)\b"
    r"|\((?:of\s+order\s+\d+|order\s+\d+|(?![^()]*(?:offset|shift|sign))[a-z]{2,}(?:\s[a-z]{2,})*)\)"
    r"(?=\s*:))",
    re.IGNORECASE,
)
_DECLARATION = re.compile(
    r"\s*(?:(?P<alias>[A-Za-z])\s*=\s*)?(?P<name>[A-Za-z])(?:[(\[](?P<variable>[a-z])(?:,\s*y)?[)\]])?"
    r"\s*,?\s*(?=satisf|is\b|given\s+by|:(?!=))"
)
_POWER_SERIES = re.compile(
    r"(?:Sum|\\sum)_\{\s*n\s*(?:>=|≥|\\geq?)\s*0\s*\}\s*a(?:\(n\)|_n)\s*\*?\s*[xzt]\^n\s*="
)
_BRACKETED_RANGE = re.compile(
    r"\((?=\s*(?:for\s+)?n\s*(?:>=?|≥|\\geq?)\s*\d+\s*\)\s*(?:[.,;:$]|$))[^()]*\)"
)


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
    for remark in (*_REMARKS, _POWER_SERIES):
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
                if equals := re.compile(r"\s*:?=").match(masked, at):
                    at = equals.end()
        elif (declared := _DECLARATION.match(masked, at)) and declared["variable"] != "n":
            names = tuple(filter(None, (declared["alias"], declared["name"])))
            if names == ("a",) and not header.about_gf:
                return at, header
            at, header = declared.end(), Header(True, names, declared["variable"] or "")
        elif subject := re.compile(r"\s*a\(n\)\s*(?=satisf)").match(masked, at):
            at = subject.end()
        else:
            return at, header
