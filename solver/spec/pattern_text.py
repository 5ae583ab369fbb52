"""The text of a pattern.

pattern = choice | row "[" choice "]" row
choice  = row {"|" row}
row     = {atom {repeat}}
atom    = step | "." | "^" | "$" | "@" height | "(" choice ")"
repeat  = "*" | "+" | "?" | "{" m "}" | "{" m ",}" | "{" m "," n "}" | "^" m

A word that is a step's name is that step, whatever it looks like.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from solver.model import limits
from solver.model.family import Family
from solver.model.pattern import (
    FIRST_POINT,
    LAST_POINT,
    NOTHING,
    Chain,
    Check,
    Either,
    Letter,
    Loop,
    Part,
    Pattern,
    leaves,
)
from solver.model.position import Condition
from solver.spec.positions import place_from
from solver.spec.section import suggestion

_SIGNS = r".|()*+?{}^$@\[\]"
_HEIGHT = re.compile(r"@(?:([-−]?[0-9]+|odd|even)|\(([^()]*)\))")
_REPEAT = re.compile(r"\{ *([0-9]{1,9}) *(?:(,) *([0-9]{1,9})? *)?\}")
_POWER = re.compile(r"\^(?:([0-9]{1,9})|\{([0-9]{1,9})\})")
_NAMES = re.compile(rf"[^\s{_SIGNS}]+")
_COUNTS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_DEEPEST = 30


class PatternError(Exception):
    def __init__(self, problem: str, at: int) -> None:
        self.problem, self.at = problem, at


class Times(NamedTuple):
    least: int
    most: int | None


class _Token(NamedTuple):
    at: int
    meaning: Part | Times | str
    """A text is a bracket, a bar, or "" for the end."""


def repeated(part: Part, least: int, most: int | None) -> Part:
    optional = Either((part if most is not None else Loop(part), NOTHING))
    if most is None:
        return Chain((part,) * (least - 1) + (Loop(part),)) if least else optional
    return Chain((part,) * least + (optional,) * (most - least))


def is_step(family: Family, name: str) -> bool:
    """A step's name, with or without its size and its colour."""
    plain, colon, colour = name.partition(":")
    sized = (
        s for s in family.steps_called(plain) if max(map(abs, (0, *s.sizes))) <= limits.STEP_SIZE
    )
    kind = next((step.kind for step in sized), plain)
    colours = next((entry.colours for entry in family.entries if entry.name == kind), 0)
    if colon:
        return bool(re.fullmatch("[1-9][0-9]{0,5}", colour)) and 1 < colours >= int(colour)
    return colours > 0


def parse_pattern(text: str, family: Family, where: Condition) -> Pattern:
    """Raises PatternError."""
    parser = _Parser([*_tokens(text, family), _Token(len(text), "")])
    before, body, after = NOTHING, parser.choice(0), NOTHING
    if parser.next.meaning == "[" and isinstance(body, Chain):
        opening = parser.take()
        before, body = body, parser.choice(0)
        parser.close("]", opening)
        after = parser.row(0)
    at, stray = parser.next
    if stray != "":
        problem = "with [ ], put alternatives inside ( )" if stray in ("|", "[") else ""
        problem = "[ ] may stand only once" if stray == "[" and parser.bracketed else problem
        raise PatternError(problem or f"this {stray} closes nothing", at)
    pattern = Pattern(" ".join(text.split()), before, body, after, where)
    if not any(leaves(Chain((before, body, after)))):
        raise PatternError("a pattern needs at least one step or point", 0)
    return pattern


def _tokens(text: str, family: Family) -> Iterator[_Token]:
    if len(text) > limits.FORMULA_CHARACTERS:
        raise PatternError("the pattern is too long", 0)
    unusual = [entry.name for entry in family.entries if not _NAMES.fullmatch(entry.name)]
    at = 0
    for word in re.finditer(r"\S+", text):
        if at <= word.start() and is_step(family, word[0]):
            yield _Token(word.start(), Letter(word[0]))
            continue
        at = max(at, word.start())
        for name in (name for name in unusual if name in text[at : word.end()]):
            raise PatternError(f"put spaces around the step {name}", text.index(name, at))
        while at < word.end():
            found, at = _signs_at(text, at, at > word.start(), family)
            yield from found


def _signs_at(text: str, at: int, attached: bool, family: Family) -> tuple[list[_Token], int]:
    """The tokens that start here, and where they end."""
    sign = text[at]
    if match := _NAMES.match(text, at):
        return list(_split(match[0], at, family)), match.end()
    if attached and (match := _POWER.match(text, at)):
        times = int(match[1] or match[2])
        return [_Token(at, Times(times, times))], match.end()
    if sign in "{}":
        if not (match := _REPEAT.match(text, at)):
            raise PatternError("expected a count such as {3}, {2,} or {2,5}", at)
        most = int(match[3]) if match[3] else None if match[2] else int(match[1])
        if most is not None and most < int(match[1]):
            raise PatternError("put the smaller count first", at)
        return [_Token(at, Times(int(match[1]), most))], match.end()
    if sign == "@":
        if not (match := _HEIGHT.match(text, at)):
            raise PatternError("expected a height such as @0, @odd, @(3k+1) or @(>=2)", at)
        try:
            return [_Token(at, Check(Condition(place_from(match[1] or match[2]))))], match.end()
        except ValueError as error:
            raise PatternError(str(error), at + 1) from None
    if sign in _COUNTS:
        return [_Token(at, Times(*_COUNTS[sign]))], at + 1
    atoms: dict[str, Part] = {".": Letter(), "^": FIRST_POINT, "$": LAST_POINT}
    return [_Token(at, atoms.get(sign, sign))], at + 1


def _split(word: str, at: int, family: Family) -> Iterator[_Token]:
    """Names that are run together, if they part in one way only."""
    if len(word) > limits.PATTERN_SIZE:
        raise PatternError("the pattern is too long", at)
    kinds = [entry.name for entry in family.entries]
    longest = max(map(len, kinds)) + 18 * bool(re.search("[_:]", word))
    readings: dict[int, list[tuple[str, ...]]] = {0: [()]}
    for start in range(len(word)):
        for stop in range(start + 1, min(start + longest, len(word)) + 1):
            if start in readings and is_step(family, word[start:stop]):
                longer = [(*names, word[start:stop]) for names in readings[start]]
                readings[stop] = (readings.get(stop, []) + longer)[:2]
    found = [(word,)] if is_step(family, word) else readings.get(len(word), [])
    if not found:
        raise PatternError(f"unknown step {word!r}{suggestion(word, kinds)}", at + max(readings))
    if len(found) > 1:
        one, other = (" ".join(names) for names in found)
        raise PatternError(f'{word} could be "{one}" or "{other}"; write it with spaces', at)
    for name in found[0]:
        yield _Token(at, Letter(name))
        at += len(name)


class _Parser:
    def __init__(self, tokens: list[_Token]) -> None:
        self._tokens = tokens[::-1]
        self._size = 0
        """The steps and points so far, with repeats written out."""
        self.bracketed = False

    @property
    def next(self) -> _Token:
        return self._tokens[-1]

    def take(self) -> _Token:
        return self._tokens.pop()

    def close(self, bracket: str, opening: _Token) -> None:
        if self.next.meaning == "[":
            raise PatternError("[ ] may stand only once, outside other brackets", self.next.at)
        if self.next.meaning != bracket:
            raise PatternError(f"this {opening.meaning} is never closed", opening.at)
        self.bracketed |= self.take().meaning == "]"

    def choice(self, depth: int) -> Part:
        rows = [self.row(depth)]
        while self.next.meaning == "|":
            bar = self.take()
            rows.append(self.row(depth))
            if NOTHING in rows[-2:]:
                raise PatternError(
                    "| needs something on each side; ? makes a part optional", bar.at
                )
        return rows[0] if len(rows) == 1 else Either(tuple(rows))

    def row(self, depth: int) -> Chain:
        parts: list[Part] = []
        while self.next.meaning == "(" or not isinstance(self.next.meaning, str):
            part = self._atom(depth)
            if isinstance(times := self.next.meaning, Times):
                if times.most == 0:
                    raise PatternError("a part that comes 0 times is better left out", self.next.at)
                copies = max(times.least, times.most or 1)
                self._grow(len(list(leaves(part))) * (copies - 1), self.take())
                part = repeated(part, *times)
            parts += part.parts if isinstance(part, Chain) else [part]
        return Chain(tuple(parts))

    def _atom(self, depth: int) -> Part:
        _, meaning = token = self.take()
        if isinstance(meaning, Times):
            raise PatternError("a repeat must follow a step or ( )", token.at)
        if not isinstance(meaning, str):
            self._grow(1, token)
            return meaning
        if depth >= _DEEPEST:
            raise PatternError("brackets are nested too deep", token.at)
        inner = self.choice(depth + 1)
        self.close(")", token)
        if inner == NOTHING:
            raise PatternError("these brackets are empty", token.at)
        return inner

    def _grow(self, size: int, token: _Token) -> None:
        self._size += size
        if self._size > limits.PATTERN_SIZE:
            problem = f"written out, a pattern may have at most {limits.PATTERN_SIZE:,} steps"
            raise PatternError(problem, token.at)
