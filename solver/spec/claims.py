"""[claims.ID] tables, with their formulas in canonical text."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, cast, get_args

from solver.model import limits
from solver.model.claim import (
    Claim,
    Columns,
    Expectation,
    SeriesIdentity,
    Statement,
    Table,
    Terms,
    Triangle,
)
from solver.model.expression import Equation, Expr, Formula, Written, number, variable
from solver.model.family import Family
from solver.model.marks import letters_of
from solver.model.sequence import Sequence, Side
from solver.model.statistic import END
from solver.spec.bfile import read_bfile
from solver.spec.claim_keys import COMMON_KEYS, choice
from solver.spec.definitions import optional_height, whole_number
from solver.spec.formula.errors import FormulaError
from solver.spec.formula.read import read_formula
from solver.spec.library import Library
from solver.spec.map_claims import MAP_KEYS, MapReader, by_height
from solver.spec.recurrences import read_recurrence
from solver.spec.section import Section
from solver.spec.standalone import Standalone

_SHAPES = {
    "terms": ("sequence", "start"),
    "bfile": ("sequence",),
    "formula": ("sequence", "family"),
    "identity": ("family",),
    "equals": ("sequence",),
    "table": ("family", "columns", "sequence", "first_column"),
    "recurrence": ("family",),
    "from": MAP_KEYS,
}


def shape_of(section: Section, further: Mapping[str, tuple[str, ...]]) -> str:
    """The key that says what kind of claim this is. `further` allows more keys with a shape."""
    keys = {shape: (*own, *further.get(shape, ())) for shape, own in _SHAPES.items()}
    section.allow(*COMMON_KEYS, *keys, *(key for allowed in keys.values() for key in allowed))
    shapes = [shape for shape in keys if shape in section]
    if len(shapes) != 1:
        found = f"has both {shapes[0]} and {shapes[1]}" if shapes else "claims nothing"
        raise section.error("", f"this {found}; give one of {', '.join(keys)}")
    for key in section.data:
        if key not in (*COMMON_KEYS, shapes[0], *keys[shapes[0]]):
            raise section.error(key, f"{key} does not go with {shapes[0]}")
    return shapes[0]


def subject_of(library: Library, section: Section) -> Sequence:
    """What a formula is about."""
    if ("family" in section) == ("sequence" in section):
        raise section.error("formula", "a formula is about either a sequence or a family")
    if "family" in section:
        return by_height(Side(library.family_of(section)))
    return library.sequence(section.need("sequence", str), section.place("sequence"))


def table_family(library: Library, section: Section) -> Family:
    """What a two-variable recurrence is about."""
    if "family" not in section:
        raise section.error("recurrence", "needs a family; for a(n), use formula")
    return library.family_of(section)


def read_claim(library: Library, name: str, section: Section) -> Claim:
    shape, reader = shape_of(section, {}), _Reader(library, section)
    read: Callable[[], Statement] = getattr(reader, f"read_{shape}")
    try:
        statement = read()
    except FormulaError as error:
        raise section.error(shape, str(error)) from None
    return Claim(
        name,
        statement,
        tuple(reader.standalone.families),
        reader.standalone.tables(name),
        section.get("description", str, ""),
        tuple(section.lines("notes")),
        cast(Expectation, choice(section, "expect", get_args(Expectation))),
        section.file if library.parent else "",
        section.place(shape),
    )


class _Reader:
    """Reads one claim, and notes each definition that it uses."""

    def __init__(self, library: Library, section: Section) -> None:
        self.library, self.section = library, section
        self.standalone = Standalone(section.data)

    def _family(self) -> Family:
        family = self.library.family_of(self.section)
        self.standalone.claim["family"] = self.standalone.add_family(family)
        return family

    def _sequence(self, key: str = "sequence") -> Sequence:
        sequence = self.library.sequence(self.section.need(key, str), self.section.place(key))
        self.standalone.claim[key] = self.standalone.add_sequence(sequence)
        return sequence

    def read_terms(self) -> Terms:
        sequence, listed = self._sequence(), self.section.data["terms"]
        if isinstance(listed, str):
            listed = listed.strip(" ,.\n").split(",")
        if not isinstance(listed, list) or not listed:
            raise self.section.error("terms", "expected a list with at least one term")
        start = sequence.offset
        if "start" in self.section:
            start = self.section.whole("start", sequence.offset, limits.POSITION)
        values = (whole_number(self.section, "terms", value) for value in listed)
        return self._listed(sequence, list(enumerate(values, start)))

    def read_bfile(self) -> Terms:
        sequence, section = self._sequence(), self.section
        path = Path(section.file).parent / section.need("bfile", str).replace("\\", "/")
        if not section.text or "\0" in str(path) or not path.is_file():
            raise section.error("bfile", f"there is no file {path}")
        return self._listed(sequence, read_bfile(path, sequence.offset))

    def _listed(self, sequence: Sequence, values: list[tuple[int, int]]) -> Terms:
        if sequence.columns:
            raise self.section.error("sequence", "this is a triangle; list its rows with `table`")
        self.standalone.list_terms(values)
        return Terms(sequence, tuple(values))

    def read_table(self) -> Table | Triangle:
        section, rows = self.section, []
        for row in section.need("table", list[Any]):
            if not isinstance(row, list):
                raise section.error("table", "expected a list of rows, each a list of counts")
            rows.append(tuple(None if v == "" else whole_number(section, "table", v) for v in row))
        if all(cell is None for row in rows for cell in row):
            raise section.error("table", "the table has no cell to check")
        keys = ("sequence", "first_column") if "sequence" in section else ("family", "columns")
        section.allow(*COMMON_KEYS, "table", *keys)
        if "sequence" in section:
            sequence = self._sequence()
            if len(sequence.columns) != 1:
                raise section.error(
                    "sequence", "a table needs a triangle: give the sequence one `by`"
                )
            first = optional_height(section, "first_column") or 0
            return Triangle(sequence, tuple(rows), sequence.offset, first)
        columns = cast(Columns, choice(section, "columns", get_args(Columns)))
        return Table(self._family(), tuple(rows), columns)

    def read_recurrence(self) -> Statement:
        table_family(self.library, self.section)
        return read_recurrence(self.section, self._family())

    def read_formula(self) -> Statement:
        subject = subject_of(self.library, self.section)
        (self._sequence if "sequence" in self.section else self._family)()
        return read_formula(self.section.need("formula", str), subject, self._find)

    def read_identity(self) -> Statement:
        if "family" in self.section:
            self._family()
        return read_formula(self.section.need("identity", str), None, self._find)

    def _find(self, name: str) -> Sequence | None:
        if name not in self.library.names("sequences"):
            return None
        sequence = self.library.cited(name)
        self.standalone.add_sequence(sequence)
        return sequence

    def read_equals(self) -> Statement:
        first, second = self._sequence(), self._sequence("equals")
        if len(first.columns) != len(second.columns):
            raise self.section.error("equals", "the two are not counted by as many statistics")
        if first.columns:
            return _same_distribution(first, second)
        other, start = json.dumps(second.name, ensure_ascii=False), max(first.offset, second.offset)
        return read_formula(f"a(n) = terms({other}, n) for n >= {start}", first, self._find)

    def read_from(self) -> Statement:
        return MapReader(self.library, self.section, self.standalone).read()


def _same_distribution(first: Sequence, second: Sequence) -> SeriesIdentity:
    """From the larger offset on."""
    offset, pair = max(first.offset, second.offset), [first, second]
    if letters_of(first) != letters_of(second):
        pair = [replace(s, end="any", by=(END,)) if s.end == "y" else s for s in pair]
    sequences = {key: replace(one, offset=offset) for key, one in zip("FG", pair, strict=True)}
    letters = letters_of(pair[0])
    operands = (variable("x"), number(0), *map(variable, letters))
    equations = (Equation(Expr("gf", operands, "F"), Expr("gf", operands, "G")),)
    arguments = ", ".join(("x", *letters))
    line = f"F({arguments}) = G({arguments}) as series"
    return SeriesIdentity(Formula(equations, sequences, "F", Written((), equations), (line,)))
