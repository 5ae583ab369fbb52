"""Relations between sequences that an entry states in words, such as "Row sums are A001850"."""

import re

from solver.model.sequence import Sequence
from solver.spec.library import Library

_OTHER = r"(?:the )?(?:[A-Za-zö' ]{3,40},? )?\(?(A\d{6})\)?"
_IS = r"(?: (?:are|is|give|gives|yield|yields|equal|equals)|:| =)"
_LEAD = r"(?:(?:Equals|This is|a\(n\) =) )?(?:the )?"
_ROW_SUMS = "Sum_{{k>=0}} T(n,k) = {0}(n)"
_OF_TRIANGLES = {
    rf"(?:the )?row sums{_IS} {_OTHER}": _ROW_SUMS,
    rf"(?:the )?alternating row sums{_IS} {_OTHER}": "Sum_{{k>=0}} (-1)^k*T(n,k) = {0}(n)",
    rf"column (?:k ?= ?)?(\d+){_IS} {_OTHER}": "T(n,{0}) = {1}(n)",
}
_OF_SEQUENCES = {
    rf"{_LEAD}row sums of (?:triangle )?{_OTHER}": "a(n) = Sum_{{k>=0}} {0}(n,k)",
    rf"{_LEAD}column (?:k ?= ?)?(\d+) of (?:triangle )?{_OTHER}": "a(n) = {1}(n,{0})",
    rf"{_LEAD}partial sums of {_OTHER}": "a(n) = Sum_{{k=0..n}} {0}(k)",
    rf"{_LEAD}first differences of {_OTHER}": "a(n) = {0}(n+1) - {0}(n)",
    rf"{_LEAD}binomial transform of {_OTHER}": "a(n) = Sum_{{k=0..n}} binomial(n,k)*{0}(k)",
    rf"{_LEAD}inverse binomial transform of {_OTHER}": (
        "a(n) = Sum_{{k=0..n}} (-1)^(n-k)*binomial(n,k)*{0}(k)"
    ),
    rf"{_LEAD}self-convolution of {_OTHER}": "a(n) = Sum_{{k=0..n}} {0}(k)*{0}(n-k)",
    rf"{_LEAD}convolution of (A\d{{6}}) (?:with|and) (A\d{{6}})": (
        "a(n) = Sum_{{k=0..n}} {0}(k)*{1}(n-k)"
    ),
}
_MODIFIERS = re.compile(
    r"(?i)\b(?:of|twice|half|times|signed|shift\w*|aerat\w+|essentially|absolute|square\w*|minus"
    r"|plus|without|prefixed|doubled|negat\w+|bisect\w*|partial|not|related)\b"
)


def in_symbols(sentence: str, subject: Sequence, library: Library) -> str | None:
    """The formula that the sentence stands for, up to a shift of n."""
    for pattern, formula in (_OF_TRIANGLES if subject.columns else _OF_SEQUENCES).items():
        if match := re.fullmatch(pattern, sentence.strip(" ."), re.IGNORECASE):
            words = re.search(r"[A-Za-zö' ]*(?=,? \(?A\d{6}\)?$)", match[0])
            name = re.split(rf"(?i)^.*?(?:{_IS}| of) ", words[0] + " " if words else "")[-1]
            if _MODIFIERS.search(name):
                return None
            other = match.groups()[-1].upper()
            known = library.sequence(other) if library.find("sequences", other) else None
            if formula == _ROW_SUMS and known and known.offset == subject.offset:
                # In this form it can be proved.
                return f'F(x, 1) = gf("{known.name}", x) as series'
            return formula.format(*match.groups())
    return None
