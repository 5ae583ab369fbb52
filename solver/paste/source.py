"""The text of a formula, its tokens, and the account of what was left out."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from solver.spec.formula.errors import FormulaError

_QUOTED = 40
_SPACE = re.compile(r"(?:\s|\\[,;:])(?:\\left|\\[Bb]igg?l?)?\Z")


class Source:
    def __init__(self, text: str) -> None:
        self.text = text
        self.mathematica = False
        """In Mathematica's notation, 1/2 x is (1/2)*x."""
        self.is_latex = bool(re.search(r"\\[a-zA-Z]{2}|\$", text))
        self._ignored: set[tuple[int, int]] = set()

    def ignore(self, start: int, end: int) -> None:
        self._ignored.add((start, end))

    def restore(self, start: int, end: int) -> None:
        """Text that was set aside turns out to be read."""
        self._ignored.discard((start, end))

    def ignored(self) -> list[str]:
        """The pieces that are not part of the mathematics. Neighbours are joined."""
        spans: list[list[int]] = []
        for start, end in sorted(self._ignored):
            if spans and not self.text[spans[-1][1] : start].strip():
                spans[-1][1] = max(end, spans[-1][1])
            else:
                spans.append([start, end])
        pieces = (" ".join(self.text[start:end].split()) for start, end in spans)
        return [piece for piece in pieces if piece]

    def error(self, at: int, problem: str) -> FormulaError:
        return FormulaError(problem, self.text, at)

    def ambiguous(self, at: int, first: str, second: str) -> FormulaError:
        return self.error(at, f"ambiguous: this may mean {first}, or {second}; write one of them")


class Token(NamedTuple):
    kind: str
    value: str
    at: int
    end: int
    source: Source
    after_break: bool = False
    """It starts a line, in a statement that began on an earlier one."""

    @property
    def spaced(self) -> bool:
        """Whether white space stands before it, or one of LaTeX's spaces."""
        return bool(_SPACE.search(self.source.text, max(self.at - 9, 0), self.at))

    @property
    def word(self) -> str:
        return self.value.lower() if self.kind == "WORD" else ""

    def error(self, problem: str) -> FormulaError:
        return self.source.error(self.at, problem)

    def ambiguous(self, first: str, second: str) -> FormulaError:
        return self.source.ambiguous(self.at, first, second)


def ignore(tokens: Sequence[Token]) -> None:
    if tokens:
        tokens[0].source.ignore(tokens[0].at, tokens[-1].end)


def quote(tokens: Sequence[Token]) -> str:
    """The text from the first token to the last, on one short line."""
    typed = " ".join(tokens[0].source.text[tokens[0].at : tokens[-1].end].split())
    return typed if len(typed) <= _QUOTED else f"{typed[:18]} ... {typed[-18:]}"
