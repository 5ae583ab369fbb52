"""What can be claimed about families."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from solver.model.expression import Expr, Formula
from solver.model.family import Family
from solver.model.map_claim import MapClaim as MapClaim
from solver.model.map_claim import MapProperty as MapProperty
from solver.model.sequence import Sequence


@dataclass(frozen=True)
class Terms:
    """Listed values of a sequence, as pairs (n, a(n))."""

    sequence: Sequence
    values: tuple[tuple[int, int], ...]


Columns = Literal["up", "absolute", "down", "centred"]


@dataclass(frozen=True)
class Table:
    """Listed counts. Row n is width n, and None is a cell left blank."""

    family: Family
    rows: tuple[tuple[int | None, ...], ...]
    columns: Columns = "up"

    def cells(self, n: int) -> dict[int, int | None]:
        """Row n by end height."""
        row = self.rows[n]
        if self.columns == "down":
            return dict(enumerate(reversed(row)))
        return dict(enumerate(row, -(len(row) // 2) if self.columns == "centred" else 0))


@dataclass(frozen=True)
class Triangle:
    """Listed rows of a triangle. None is a cell left blank."""

    sequence: Sequence
    rows: tuple[tuple[int | None, ...], ...]
    first_row: int
    first_column: int


class CellRule(NamedTuple):
    """T(n, m) = value. None stands for any n >= 1, or any m."""

    n: int | None
    m: int | None
    value: Expr
    written: Expr
    """The value before its short sums are written out."""
    text: str
    """The whole rule in canonical text."""

    @property
    def cell(self) -> str:
        return f"T({'n' if self.n is None else self.n},{'m' if self.m is None else self.m})"


@dataclass(frozen=True)
class Recurrence:
    """The counts T(n, m) of a family obey the first rule that fits."""

    family: Family
    rules: tuple[CellRule, ...]

    def rule_for(self, n: int, m: int) -> CellRule | None:
        for rule in self.rules:
            if (rule.n == n or (rule.n is None and n >= 1)) and rule.m in (None, m):
                return rule
        return None


@dataclass(frozen=True)
class SeriesIdentity:
    """Equations between series in x, such as a generating function and its closed form."""

    formula: Formula


@dataclass(frozen=True)
class TermIdentity:
    """Equations between terms for every n in a range: recurrences and closed forms."""

    formula: Formula


@dataclass(frozen=True)
class CellIdentity:
    """Equations between the cells T(n, k) of a triangle, for every n and k in a range."""

    formula: Formula


@dataclass(frozen=True)
class Unread:
    """A line of an OEIS entry that has been given no meaning. Its verdict is always unknown."""

    reason: str


@dataclass(frozen=True)
class Asymptotic:
    """Laws left ~ right. Each is for the large n with the residue `start` modulo its `stride`."""

    formula: Formula
    orders: tuple[Fraction, ...]
    """For each law, the p with left / right = 1 + o(n^-p)."""


FormulaStatement = SeriesIdentity | TermIdentity | CellIdentity
Statement = (
    Terms | Table | Triangle | Recurrence | FormulaStatement | Asymptotic | MapClaim | Unread
)


def listed_sequences(statement: Statement) -> list[Sequence]:
    """Those that the statement knows by their first terms alone."""
    if not isinstance(statement, FormulaStatement | Asymptotic):
        return []
    return [sequence for sequence in statement.formula.sequences.values() if sequence.listing]


Expectation = Literal["holds", "refuted", "proved", "checked"]


class Reading(NamedTuple):
    """How a typed formula was understood."""

    canonical: tuple[str, ...]
    """One formula, or the rules of a recurrence."""
    ranges: tuple[str, ...]
    """Of each equation."""
    ignored: tuple[str, ...]
    """The pieces of the text that are not part of the mathematics."""
    typed: Mapping[str, Any]
    """The claim's table."""
    where: tuple[list[str], ...]
    """The lists of helpers that it could use."""


class EntryLine(NamedTuple):
    """The place of a claim in an OEIS entry."""

    number: str
    """The entry's A-number, if it states one."""
    written: str
    """The line, or its part, as the entry has it."""
    conjecture: bool = False
    doubt: str = ""
    """An assumption in the reading. If the claim fails, it is unknown and not refuted."""
    loose: bool = False
    """It is in words, such as "Row sums are ...", which leave a shift of n open."""
    layout: Literal["", "tabl", "tabf"] = ""
    """For the terms of a triangle, which come as one list and have yet to be cut into rows."""


@dataclass(frozen=True)
class Claim:
    id: str
    statement: Statement
    families: tuple[Family, ...]
    """The families that the claim is about."""
    source: Mapping[str, Any] = field(default_factory=dict)
    """The claim and all that it depends on, as the tables of a file that stands alone."""
    description: str = ""
    notes: tuple[str, ...] = ()
    expect: Expectation = "holds"
    file: str = ""
    """Empty for the built-in claims."""
    place: str = ""
    """File, line and name, for error messages."""
    reading: Reading | None = None
    line: EntryLine | None = None

    def renamed(self, name: str) -> "Claim":
        tables = (
            {**self.source, "claims": {name: self.source["claims"][self.id]}} if self.source else {}
        )
        return replace(self, id=name, source=tables)

    @property
    def expect_refuted(self) -> bool:
        return self.expect == "refuted"
