"""Periodic continued fractions, as equations for their tails.

In 1/(1 - x/(1 - x/(1 - x/(1 - ...)))), the brackets around the dots are the levels. If the levels
repeat with period p from some level on, the tail K from there satisfies K = (p levels around K).
Two whole periods must be written out, and more levels that repeat than levels before them: the end
of 1, 1, 2, 2 shows no period.
"""

import re
from string import ascii_uppercase

_DOTS = re.compile(r"(?:\.{3}|…) ?(?=[)\]])")
_FULL_STOP = re.compile(r"( *\.{3})?[ .;]*$")
_STEPPED = re.compile(
    r"(?P<name>[A-Z])\((?P<index>[a-z])\) ?= ?(?P<body>[^=]*?)(?P=name)\((?P=index) ?\+ ?1\)"
    r"(?P<rest>[^=;,]*)"
)


def with_periodic_fractions(text: str) -> str:
    if unclosed := re.search(r"(?<=\.{3})(?=[ .]*$)", text):
        missing = ")" * (text.count("(") - text.count(")"))
        text = text[: unclosed.start()] + missing
    bracketed = re.sub(r"/ ?(\.{3}|…)(?= ?[)\]])", r"/(\1)", text)
    return _without_dots(_without_steps(bracketed))


def _without_steps(text: str) -> str:
    """Q(0), where Q(k) = 1 - x/Q(k+1), if k occurs nowhere else and all levels are alike."""
    match = _STEPPED.search(text)
    if not match or re.search(rf"(?<![A-Za-z]){match['index']}\b", match["body"] + match["rest"]):
        return text
    name = match["name"]
    own_level = rf"(?:[,;]|where|with|and) ?{name}\(\d\) ?=|{name}\((\d)\).*=.*{name}\((?!\1)\d\)"
    if re.search(own_level, text) or f"{name}(" in text[match.end() :]:
        return text
    before = re.sub(rf"{name}\(\d\)", name, text[: match.start()])
    return f"{before}{name} = {match['body']}{name}{match['rest']}{text[match.end() :]}"


def _without_dots(text: str) -> str:
    dots = _DOTS.search(text)
    name = next((letter for letter in "K" + ascii_uppercase[::-1] if letter not in text), None)
    if dots is None or name is None:
        return text
    opened: list[int] = []
    for at, sign in enumerate(text[: dots.start()]):
        opened = [*opened, at] if sign in "([" else opened[:-1] if sign in ")]" else opened
    ends = [*opened[1:], dots.start()]
    levels = [
        text[start + 1 : end].replace(" ", "") for start, end in zip(opened, ends, strict=False)
    ]
    closers = re.match(r"(?: ?[)\]])+", text[dots.end() :])
    closed = [
        dots.end() + sign.end() for sign in re.finditer(r"[)\]]", closers[0] if closers else "")
    ]
    *whole, last = levels or [""]
    outermost = max(len(levels) - len(closed), 0)
    for first in range(outermost, len(whole)):
        for period in range(1, (len(whole) - first) // 2 + 1):
            cycle = whole[first : first + period]
            expected = [cycle[at % period] for at in range(len(levels) - first)]
            repeats = whole[first:] == expected[:-1] and expected[-1].startswith(last)
            before = [level for level in whole[outermost:first] if re.search("[-+]", level)]
            shown = repeats and len(whole) - first > len(before)
            if shown and all(level.endswith("/") for level in cycle):
                tail = "(".join(cycle) + name + ")" * (period - 1)
                rest = _FULL_STOP.sub(r"\1", text[closed[len(levels) - first - 1] :])
                return f"{text[: opened[first]]}({name}){rest}, where {name} = {tail}"
    return text
