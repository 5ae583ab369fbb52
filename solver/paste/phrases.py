"""Turns of phrase that stand for notation, such as "series reversion of".

A text is rephrased only if it cannot be read as it stands. Words that are dropped are reported.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from solver.paste.fractions import with_periodic_fractions
from solver.paste.prose import GF, without_remarks

_NUMBERED = {"catalan": "A000108", "motzkin": "A001006", "fibonacci": "A000045"}
"""The sequences whose indexing no author disputes."""
_HEAD = r"(?P<name>[A-Za-z]\d?)(?P<parameters>\([a-z](?:, ?[a-z])*\))?"
_DECLARED = rf"(?<![\w)])(?:[A-Za-z]\d? ?= ?)?{_HEAD}"
_FAMOUS = (
    r"(?:the )?(?:[a-z]-?th )?(?P<famous>(?:[A-Za-zö]{3,12} ){1,3}?)"
    r"(?:numbers?|sequence|coefficients?)"
    r"(?:,? \(?(?:see |cf\. )?(?P<number>A\d{6})(?:\([a-z]\))?\)?(?<!\(\w\)\)))?"
)
_OPERAND = r"\w*\([^()]*\)|[a-z]"
_ENDS = r"(?= *(?:[.,;]|and |$))"
DOUBLE_SUM = re.compile(
    r"Sum_\{(?P<range>n ?>= ?k ?>= ?0|0 ?<= ?k ?<= ?n|n ?, ?k ?>= ?0|n ?>= ?0, ?k ?>= ?0)\} ?"
    r"T\(n, ?k\)[ *]*(?P<size>[a-z])\^n[ *]*(?P<mark>[a-z])\^k ?="
)
_AFTER_A_CONGRUENCE = (
    r" *(?:$|[.,;:$]|\\[q\])]|\(n ?>|(?:for|if|when|and|where|with|otherwise|else)\b)"
)
_STATEMENT = r"(?:^|(?<=[.;] ))"
LINKING_WORDS = (
    "(?:Equivalently|Hence|Thus|Therefore|Then|In particular|More precisely|Moreover|Furthermore"
    "|That is|In other words|So|Or|And|It seems that|It follows that|By symmetry)"
)
_IDLE = [
    re.compile(pattern)
    for pattern in (
        rf"^ *{LINKING_WORDS}\b,?",
        r"^ *(?:[A-Z][a-z]+ )?[Rr]epresentation(?: (?!for |if |when )\w+){0,14}"
        r"(?:,? in Maple notation)?:",
        r",? in (?:Maple|Mathematica)(?:'s)? notation",
        r"(?<=[)\]\d] )\((?:the [\w .'-]{3,50}|(?:see |cf\. )?A\d{6})\)(?= *(?:[.,;]|for |$))",
        r"(?<=for all n) in Z\b",
        r"(?<=A\d{6} )\((?:the )?[A-Z][a-z]+(?: numbers)?\)",
        r",? where \[[ .]*\] (?:is|denotes) (?:the|an) Iverson bracket",
        r",? where (?:C|binomial)\([a-z], ?[a-z]\) (?:is|denotes) (?:the|a) binomial coefficient",
    )
]


class Rephrased(NamedTuple):
    text: str
    dropped: list[str]


def rephrase(text: str) -> Rephrased:
    text, dropped = without_remarks(text)
    for idle in _IDLE:
        dropped += [match[0].strip(" ,") for match in idle.finditer(text)]
        text = idle.sub(" ", text)
    text = re.sub(r"[^\S\n]+", " ", text).strip()
    for pattern, replacement in _REWRITINGS:
        text = re.sub(pattern, replacement, text)
    for rewrite in (_reversions, _congruences, _implicit_helpers, with_periodic_fractions):
        text = rewrite(text)
    return Rephrased(_famous_numbers(text, dropped), dropped)


def top_level(text: str, pattern: str) -> Iterator[re.Match[str]]:
    """The matches that start outside all brackets."""
    depth, at = 0, 0
    for match in re.finditer(pattern, text):
        passed, at = text[at : match.start()], match.start()
        depth += sum(map(passed.count, "([{")) - sum(map(passed.count, ")]}"))
        if depth <= 0:
            yield match


def _clause_end(text: str, start: int) -> int:
    ends = top_level(text[start:], r"[,;]|(?<!\.)\.(?![.\d])| (?:where|with|and|for|if) |$")
    return start + next((end.start() for end in ends), len(text) - start)


def _eliminated(match: re.Match[str]) -> str:
    """The first equation is the claim, and the others define what is eliminated."""
    first, *others = re.split(r",? and |[,;] (?=[A-Za-z]\d?(?:\([a-z, ]+\))? ?=)", match["system"])
    return f"satisfies {first}, where {', '.join(others)}" if others else match[0]


def _named_by_its_sum(match: re.Match[str]) -> str:
    size, mark = match["size"], match["mark"]
    return f"G({size},{mark}) =" if size in "xz" and mark not in "z" else match[0]


def _same_helper(match: re.Match[str]) -> str:
    return f"{match['before']} = " if match["name"] == match["again"] else match[0]


_REWRITINGS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (
        r"^(?:Let|Suppose|Assume)(?: that)? n (?:be |is )?(odd|even|>=? ?\d+)[.,;] ?[Tt]hen,?",
        r"For n \1,",
    ),
    (r"\{([^{}]*)\\choose\b([^{}]*)\}", r"{\\binom{\1}{\2}}"),
    (r"\\equiv\b(.*?)\\pmod ?(?:\{([^{}]*)\}|(\d))", r"==\1(mod \2\3)"),
    (r"\bk ?= ?(?:(0), ?1|(1), ?2), ?\.{3}, ?", r"k = \1\2.."),
    (r"\[n ?==? ?(\d+)\]", r"(0^abs(n - \1))"),
    (rf"^Let ([A-Z]\([a-z]\)) be the (?:{GF}), then", r"Given g.f. \1, then"),
    (r"(?<=[=\w)]), ?\.{2,3} ?, ?(?=[\w(][^{}]*\})", ".."),
    (r"(?<=_\{)([a-z]), ?(?=[^{},]*<=? ?\1 ?<|\1 ?>)", ""),
    (DOUBLE_SUM.pattern, _named_by_its_sum),
    (
        rf"^(?i:given (?:the )?(?:{GF})) (?P<own>[A-Z]\([a-z]\)),? then "
        r"(?P<helper>[A-Z]\([a-z]\) ?= ?.*?) satisfies (?P<claim>.*?)(?P<rest>,? where .*?)?\.?$",
        r"G.f. \g<own> satisfies \g<claim>, where \g<helper>\g<rest>",
    ),
    (rf"^(?i:given (?:the )?(?:{GF})) ([A-Z](?:\([a-z]\))?),? then", r"G.f. \1 satisfies"),
    (
        r"is (?:obtained|found) by elimi\w+ [\w ,]{1,20} (?:from|between) "
        r"the (?:system(?: of equations)?|equations):? (?P<system>.*)",
        _eliminated,
    ),
    (
        rf"(?P<before>(?:where|with|and) {_HEAD} ?=[^=]+?),? or,? equivalently,? "
        r"(?P<again>[A-Za-z]\d?)(?:\([a-z, ]+\))? ?= ?",
        _same_helper,
    ),
    (
        r"(?<=[\w)]),? is (?:the [A-Z][a-z]+ (?:function|g\.f\.),? )?(?:defined|given) "
        r"(?:implicitly )?by(?: the equation)?",
        " satisfies",
    ),
    (r"is (?:the|a) solution (?:of|to)(?: the equation)?", "satisfies"),
    (r"satisfies the (?:\w+ )?equation:?", "satisfies"),
    (r"\b([aT]\([^()]*\)) is odd\b", r"\1 == 1 (mod 2)"),
    (r"\b([aT]\([^()]*\)) is even\b", r"\1 == 0 (mod 2)"),
    (r"\b([aT]\([^()]*\)) is divisible by (\d+)\b", r"\1 == 0 (mod \2)"),
    # Elsewhere "mod" may reach over a sum, or make the equation a congruence.
    (
        rf"{_STATEMENT}({_OPERAND}) mod (\d+) ?= ?({_OPERAND}) mod (\d+)(?= ?(?:[.,;]|for |if |$))",
        r"mod(\1, \2) = mod(\3, \4)",
    ),
    (rf"{_STATEMENT}({_OPERAND}) mod (\d+)(?= ?=)", r"mod(\1, \2)"),
    (rf"\(({_OPERAND}) mod (\d+)\)", r"(mod(\1, \2))"),
    (r"(==[^=]*?[^=( ]) mod (\d+)(?= ?(?:[.,;]|for |if |$))", r"\1 (mod \2)"),
]


def _reversions(text: str) -> str:
    """The phrase reaches to the end of its clause."""
    while match := re.search(r"(?i)(?:the )?series[ -]reversion of ", text):
        end = _clause_end(text, match.end())
        text = f"{text[: match.start()]}Series_Reversion({text[match.end() : end]}){text[end:]}"
    return text


def _congruences(text: str) -> str:
    """A condition such as "for n == 1 (mod 3)" is left alone."""
    for modulus in reversed(list(top_level(text, r" ?\(mod ([^()]+)\)"))):
        before = text[: modulus.start()]
        start = max(
            (cut.end() for cut in top_level(before, r"[,:;.] | (?:and|for|if) ")), default=0
        )
        signs = list(top_level(before[start:], " ?(?:==?|≡) ?"))
        left = before[start : start + signs[0].start()] if len(signs) == 1 else "n"
        ends = re.match(_AFTER_A_CONGRUENCE, text[modulus.end() :])
        if left.strip() != "n" and ends:
            right = before[start + signs[0].end() :]
            # The second pair keeps "- (1)" from looking like an equation's number.
            gap = f"{left} - (({right}))"
            text = f"{before[:start]}mod({gap}, {modulus[1]}) = 0{text[modulus.end() :]}"
    return text


def _implicit_helpers(text: str) -> str:
    """ "where g satisfies L = R" becomes "where g = g - (L) + (R)", which is solved for g."""
    for match in reversed(
        list(re.finditer(rf"(?:where|and|with) {_DECLARED},? satisfies:? ", text))
    ):
        end, name = _clause_end(text, match.end()), match["name"]
        sides = [side.strip() for side in text[match.end() : end].split("=")]
        if len(sides) == 2:
            head = name + (match["parameters"] or "")
            alone = re.fullmatch(rf"{name}(\([a-z, ]+\))?", sides[0])
            body = sides[1] if alone else f"{name} - ({sides[0]}) + ({sides[1]})"
            text = f"{text[: match.start()]}where {head} = {body}{text[end:]}"
    return text


def _famous_numbers(text: str, dropped: list[str]) -> str:
    """ "C(n) is the n-th Catalan number" defines C. After a formula for C, it is a remark."""

    def defined(match: re.Match[str]) -> str:
        known = _NUMBERED.get(match["famous"].strip().lower())
        number = match["number"] or known
        words = match["famous"].lower().split()
        qualified = len(words) > 1 and words[-1] in _NUMBERED
        if number is None or known not in (None, number) or qualified:
            return match[0]
        dropped.extend([match["famous"].strip()] * (known is None))
        return f"{match['cue']}{match['name']}(n) = {number}(n)"

    def remark(match: re.Match[str]) -> str:
        dropped.append(match[0].strip(" ,"))
        return ""

    head = r"(?P<cue>^|where |and |with |, )(?P<name>[A-Za-z])(?:\([a-z]?\)|_[a-z])?"
    text = re.sub(rf"{head} ?(?:is|are|denotes|=) ?{_FAMOUS}{_ENDS}", defined, text)
    if not re.search(r"\b(?:where|with) .*=", text):
        return text
    return re.sub(rf"(?<=[)\d!]),? (?:is|are) {_FAMOUS}{_ENDS}", remark, text)
