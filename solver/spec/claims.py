"""[claims.ID] tables."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, cast, get_args

from solver.model import limits
from solver.model.claim import (
    Claim,
    Columns,
    MapClaim,
    MapProperty,
    SeriesIdentity,
    Statement,
    Table,
    TermIdentity,
    Terms,
)
from solver.model.expression import Equation, Expr, Formula, number, variable
from solver.model.family import Family
from solver.model.maps import Map, mirror_steps
from solver.model.sequence import Sequence, Side
from solver.spec.bfile import read_bfile
from solver.spec.definitions import optional_height, whole_number
from solver.spec.formula.read import read_formula
from solver.spec.formula.tokens import FormulaError
from solver.spec.library import Library
from solver.spec.positions import read_length
from solver.spec.recurrences import read_recurrence
from solver.spec.section import Section, suggestion
from solver.spec.standalone import Standalone

_COMMON = ("expect", "description", "notes")
_SHAPES = {
    "terms": ("sequence", "start"),
    "bfile": ("sequence",),
    "formula": ("sequence", "family", "start", "where"),
    "identity": ("family", "where"),
    "equals": ("sequence",),
    "table": ("family", "columns"),
    "recurrence": ("family",),
    "from": ("map", "to", "inverse", "property", "end"),
}


def read_claims(library: Library) -> list[Claim]:
    return [read_claim(library, name) for name in library.tables["claims"]]


def read_claim(library: Library, name: str) -> Claim:
    section = library.tables["claims"][name]
    section.allow(*_COMMON, *_SHAPES, *(key for keys in _SHAPES.values() for key in keys))
    shapes = [shape for shape in _SHAPES if shape in section]
    if len(shapes) != 1:
        found = f"has both {shapes[0]} and {shapes[1]}" if shapes else "claims nothing"
        raise section.error("", f"this {found}; give one of {', '.join(_SHAPES)}")
    shape = shapes[0]
    for key in section.data:
        if key not in (*_COMMON, shape, *_SHAPES[shape]):
            raise section.error(key, f"{key} does not go with {shape}")
    reader = _Reader(library, section)
    read: Callable[[], Statement] = getattr(reader, f"read_{shape}")
    try:
        statement = read()
    except FormulaError as error:
        key = "where" if error.text in section.lines("where") else shape
        place = Section({}, section.file, section.text) if error.text in reader.shared else section
        key = "where" if error.text in reader.shared else key
        raise place.error(key, f"{error.problem}\n{error.pointer()}", error.text[:60]) from None
    return Claim(
        name,
        statement,
        tuple(reader.standalone.families),
        reader.standalone.tables(name),
        section.get("description", str, ""),
        tuple(section.lines("notes")),
        _choice(section, "expect", ("holds", "refuted", "proved", "checked")) == "refuted",
        section.file if library.parent else "",
        section.place(shape),
    )


def _choice(section: Section, key: str, choices: tuple[str, ...]) -> str:
    """The first choice is the default."""
    value = section.get(key, str, choices[0])
    if value not in choices:
        raise section.error(key, f"unknown value {value!r}{suggestion(value, choices)}")
    return value


class _Reader:
    """Reads one claim, and notes each definition that it uses."""

    def __init__(self, library: Library, section: Section) -> None:
        self.library, self.section = library, section
        self.shared = library.where[section.file]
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
        self.standalone.list_terms(values)
        return Terms(sequence, tuple(values))

    def read_table(self) -> Table:
        section, rows = self.section, []
        for row in section.need("table", list[Any]):
            if not isinstance(row, list):
                raise section.error("table", "expected a list of rows, each a list of counts")
            rows.append(tuple(None if v == "" else whole_number(section, "table", v) for v in row))
        if all(cell is None for row in rows for cell in row):
            raise section.error("table", "the table has no cell to check")
        columns = cast(Columns, _choice(section, "columns", get_args(Columns)))
        return Table(self._family(), tuple(rows), columns)

    def read_recurrence(self) -> Statement:
        if "family" not in self.section:
            raise self.section.error("recurrence", "needs a family; for a(n), use formula")
        return read_recurrence(self.section, self._family())

    def read_formula(self) -> Statement:
        section = self.section
        if ("family" in section) == ("sequence" in section):
            raise section.error("formula", "a formula is about either a sequence or a family")
        subject = self._sequence() if "sequence" in section else _by_height(Side(self._family()))
        start = optional_height(section, "start")
        statement = self._formula("formula", subject, start)
        if start is not None and isinstance(statement, SeriesIdentity):
            raise section.error("start", "start goes with a recurrence or a closed form in n")
        return statement

    def read_identity(self) -> Statement:
        if "family" in self.section:
            self._family()
        return self._formula("identity", None, None)

    def _formula(
        self, key: str, subject: Sequence | None, start: int | None
    ) -> SeriesIdentity | TermIdentity:
        def find(name: str) -> Sequence | None:
            exact = name in self.library.names("sequences")
            found = exact or (len(name) > 3 and self.library.find("sequences", name))
            if not found:
                return None
            sequence = self.library.sequence(name)
            # Every name that resolves here must resolve in a certificate too.
            self.standalone.add_sequence(sequence)
            return sequence

        where = [*self.section.lines("where"), *self.shared]
        statement = read_formula(self.section.need(key, str), subject, where, find, start)
        if where:
            self.standalone.claim["where"] = where
        return statement

    def read_equals(self) -> TermIdentity:
        first, second = self._sequence(), self._sequence("equals")
        left, right = (Expr("term", (variable("n"),), key) for key in "ab")
        equation = Equation(left, right, max(first.offset, second.offset))
        return TermIdentity(Formula((equation,), {}, {"a": first, "b": second}, "a"))

    def read_from(self) -> Statement:
        section = self.section
        source, target = self._side("from"), self._side("to")
        kind = _choice(section, "property", (*get_args(MapProperty), "equinumerous"))
        if kind == "equinumerous":
            section.allow(*_COMMON, "from", "to", "property")
            left, right = (Expr("gf", (variable("x"), number(0)), key) for key in "FG")
            sequences = {"F": _by_height(source), "G": _by_height(target)}
            return SeriesIdentity(Formula((Equation(left, right),), {}, sequences, "F"))
        end = optional_height(section, "end")
        if "inverse" in section and kind != "bijection":
            raise section.error("inverse", "only a bijection has an inverse")
        forward = self._map("map", source, target, end)
        inverse = self._map("inverse", target, source, end) if "inverse" in section else None
        if inverse and (inverse.reverse or forward.reverse):
            raise section.error("inverse", "a reversal is its own inverse; leave this out")
        return MapClaim(forward, source, target, cast(MapProperty, kind), inverse, end)

    def _side(self, key: str) -> Side:
        value = self.section.data.get(key)
        if value is None:
            raise self.section.error("", f"the key {key!r} is missing")
        table = self.section.item(key, {"family": value}) if isinstance(value, str) else None
        table = table or self.section.table(key)
        table.allow("family", "length")
        side = Side(self.library.family_of(table), read_length(table))
        name = self.standalone.add_family(side.family)
        self.standalone.claim[key] = {"family": name, "length": str(side.length)}
        return side

    def _map(self, key: str, source: Side, target: Side, end: int | None) -> Map:
        section = self.section
        found = self.library.map(section.need(key, str), section.place(key))
        self.standalone.claim[key] = self.standalone.add_map(found)
        if found.reverse and (end != 0 or source.length != target.length):
            raise section.error(key, "a reversal needs end = 0 and one length on both sides")
        if found.reverse and mirror_steps(source.family, target.family) is None:
            raise section.error(key, "the target's steps are not the mirror images of the source's")
        if found.name in self.library.tables["maps"] and self.library.parent:
            # A step that only the target lacks is a counterexample; one nobody has is a slip.
            known = self.library.step_names() | {*source.family.letter, *target.family.letter}
            for name in (name for rule in found.rules for name in rule.pattern + rule.output):
                if name not in known:
                    problem = f"unknown step {name!r}{suggestion(name, sorted(known))}"
                    raise self.library.tables["maps"][found.name].error("rules", problem, name)
        return found


def _by_height(side: Side) -> Sequence:
    return Sequence(side.family.name, side.family, side.length, "y")
