"""Writes a claim and all that it uses back as tables, so that a certificate stands alone."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from solver.model.family import Family
from solver.model.numbers import decimal
from solver.model.pattern import Pattern
from solver.model.position import Condition, Place
from solver.model.sequence import Sequence
from solver.model.statistic import END, Statistic
from solver.model.step import Landing
from solver.spec.listings import listing_table


class Standalone:
    def __init__(self, claim: Mapping[str, Any]) -> None:
        self.claim = {key: value for key, value in claim.items() if key != "notes"}
        self.families: list[Family] = []
        self._tables: dict[str, dict[str, Any]] = {
            kind: {} for kind in ("families", "statistics", "sequences", "maps")
        }

    def tables(self, claim_id: str) -> dict[str, Any]:
        used = {kind: tables for kind, tables in self._tables.items() if tables}
        return {**used, "claims": {claim_id: self.claim}}

    def _add(self, kind: str, name: str, table: dict[str, Any]) -> str:
        # A built-in sequence may use a built-in family whose name the file has taken.
        while self._tables[kind].setdefault(name, table) != table:
            name += "'"
        return name

    def add_family(self, family: Family) -> str:
        if all((known.name, known) != (family.name, family) for known in self.families):
            self.families.append(family)
        table = {
            "steps": {e.name: [_size(e.across), _size(e.up)] for e in family.entries},
            "colours": {e.name: e.colours for e in family.entries if e.colours > 1} or None,
            "floor": family.floor,
            "ceiling": family.ceiling,
            "first": None if family.first is None else list(family.first),
            "max_vertical_run": "any"
            if family.max_vertical_run is None
            else family.max_vertical_run,
            "smooth": family.smooth and _place(family.smooth),
            "forbid": list(map(_pattern, family.forbid)),
            "require": list(map(_pattern, family.require)) or None,
            "having": self._having(family) or None,
            "start": family.start or None,
            **family.coordinates.stated(),
        }
        stated = {key: value for key, value in table.items() if value is not None}
        return self._add("families", family.name, stated)

    def _having(self, family: Family) -> dict[str, Any]:
        """Two rules on one statistic each need a name for it."""
        rules: dict[str, Any] = {}
        for statistic, place in family.having:
            while (name := self.add_statistic(statistic)) in rules:
                statistic = replace(statistic, name=f"{name}'")
            rules[name] = _place(place)
        return rules

    def add_statistic(self, statistic: Statistic) -> str:
        table: dict[str, Any] = {"greatest": "height"}
        if not statistic.greatest_height:
            count = list(map(_pattern, statistic.patterns))
            table = {"count": count, "weight": str(statistic.weight)}
        return self._add("statistics", statistic.name, table)

    def add_sequence(self, sequence: Sequence) -> str:
        if sequence.listing:
            listed = listing_table(sequence.listing, sequence.offset)
            return self._add("sequences", sequence.name, listed)
        table: dict[str, Any] = {
            "family": self.add_family(sequence.family.unweighted),
            "length": str(sequence.length),
            "end": sequence.end,
            "offset": sequence.offset,
        }
        if sequence.family.total:
            table["total"] = self.add_statistic(sequence.family.total)
        if sequence.columns:
            table["by"] = list(map(self.add_statistic, sequence.by or (END,)))
            table["end"] = "any" if sequence.end == "y" else sequence.end
        else:
            table["initial"] = [decimal(value) for value in sequence.initial]
        return self._add("sequences", sequence.name, table)

    def add_map(self, name: str, table: dict[str, Any]) -> None:
        self._tables["maps"][name] = table

    def list_terms(self, values: list[tuple[int, int]]) -> None:
        self.claim.pop("bfile", None)
        self.claim |= {"start": values[0][0], "terms": [decimal(value) for _, value in values]}


def condition_keys(condition: Condition) -> dict[str, Any]:
    return {name: _place(place) for name, place in condition.parts().items()}


def _place(place: Place) -> str | list[str]:
    return place.written if isinstance(place.written, str) else list(place.written)


def _size(size: int | Place | Landing) -> int | str | list[str]:
    if isinstance(size, Landing):
        return str(size)
    return size if isinstance(size, int) else _place(size)


def _pattern(pattern: Pattern) -> dict[str, Any]:
    if (length := pattern.run_length) is None:
        return {"steps": pattern.text, **condition_keys(pattern.where)}
    listed = length if isinstance(length, str) else list(length)
    return {"run": pattern.text, "length": listed, **condition_keys(pattern.where)}
