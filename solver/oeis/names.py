"""What the letters of an entry stand for, as its lines are read from top to bottom.

A name that one line defines serves the later ones, until a line makes it the name of the g.f.
"""

import re
from contextlib import suppress
from typing import NamedTuple

from solver.oeis.lines import Line
from solver.paste.clauses import as_definition, read_clauses
from solver.paste.phrases import rephrase
from solver.paste.prose import GF
from solver.spec.formula.errors import FormulaError

_DECLARED = re.compile(
    rf"(?P<other>\b[eEdDlL]\.)?(?i:{GF}) ?[:=,]? ?(?:is )?(?P<name>[A-Za-z])"
    r"(?:\([a-z](?:, ?[a-z])*\))? ?(?:=|satisf|is |:)"
)


class Helper(NamedTuple):
    text: str
    """Empty if its definition could not be read."""
    line: Line


class Names:
    def __init__(self, is_triangle: bool) -> None:
        self.subjects = {"a", "A", *("T", "t") * is_triangle}
        self.helpers: dict[str, Helper] = {}
        self.used: set[Helper] = set()

    def note_subject(self, text: str, line: Line) -> None:
        """From "G.f. G(z) satisfies", and likewise from an e.g.f., which is something else."""
        if (declared := _DECLARED.search(text)) and not re.search(
            r"\bwhere\b", text[: declared.start()]
        ):
            if declared["other"]:
                self.helpers[declared["name"]] = Helper("", line)
            else:
                self.subjects.add(declared["name"])
                self.helpers.pop(declared["name"], None)

    def define(self, text: str, line: Line, whole: bool) -> list[Helper]:
        """`whole` says that all of the text defines, and not only what follows "where"."""
        found: dict[str, Helper] = {}
        if whole:
            text = re.sub(r"(?i)^ *(?:let|define|put|set|with|here|where) ", "", text)
            text = re.sub(r" (?:be|denote) the ", " is the ", text)
            if declared := re.fullmatch(
                rf"([A-Za-z])(?:\(\w\))? is the (?i:{GF})(?: of (?:this|the) sequence)?\.?",
                text.strip(),
            ):
                self.subjects.add(declared[1])
                self.helpers.pop(declared[1], None)
                return []
            if first := re.match(r" *([A-Za-z]\d?)\b", text):
                found[first[1]] = Helper("", line)
        with suppress(FormulaError):
            pasted = read_clauses(rephrase(text).text, defining=whole)
            clauses = [(one, as_definition(one)) for one in pasted.clauses if one.defining]
            # A range or a first value beside a helper would be lost on the way.
            if all(definition for _, definition in clauses) or not whole:
                for (clause, definition), _ in zip(clauses, clauses, strict=True):
                    typed = pasted.source.text[clause.tokens[0].at : clause.tokens[-1].end]
                    found |= dict.fromkeys(
                        definition.names if definition else (), Helper(typed, line)
                    )
        found = {name: one for name, one in found.items() if name not in "aTnkxzt"}
        self.helpers |= found
        return list(found.values())

    def needed(self, text: str, line: Line) -> dict[str, Helper]:
        """The helpers of other lines that the text may use, directly or through one another."""
        found: dict[str, Helper] = {}
        pending = [text]
        while pending:
            for name in words_in(pending.pop()) & self.helpers.keys() - found.keys():
                helper = self.helpers[name]
                near = line.number - helper.line.number <= 1 or line.block == helper.line.block > 0
                if name not in self.subjects or near or not helper.text:
                    found[name] = helper
                    pending.append(helper.text)
        return found


def words_in(text: str) -> set[str]:
    """The short names in it. In zC^2 they are z and C."""
    text = re.sub(
        rf"(?i)(?:e\.)?(?:{GF})|\bD-finite|\b(?:for|if|is|of|the|and|all|sum|mod|exp|log)\b",
        " ",
        text,
    )
    short = re.findall(r"(?<![A-Za-z])[A-Za-z]{1,3}\d?(?![A-Za-z\d])", text)
    return {name for word in short for name in re.findall(r"[A-Za-z]\d?", word)} | set(short)
