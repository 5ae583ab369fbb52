"""Writes a claim and all that it uses back as tables, so that a certificate stands alone."""

from collections.abc import Mapping
from typing import Any

from solver.model.family import Family
from solver.model.maps import Map
from solver.model.numbers import decimal
from solver.model.position import Condition
from solver.model.sequence import Sequence


class Standalone:
    def __init__(self, claim: Mapping[str, Any]) -> None:
        self.claim = {key: value for key, value in claim.items() if key != "notes"}
        self.families: list[Family] = []
        self._tables: dict[str, dict[str, Any]] = {"families": {}, "sequences": {}, "maps": {}}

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
        return self._add("families", family.name, family_table(family))

    def add_sequence(self, sequence: Sequence) -> str:
        table = {
            "family": self.add_family(sequence.family),
            "length": str(sequence.length),
            "end": sequence.end,
            "offset": sequence.offset,
            "initial": [decimal(value) for value in sequence.initial],
        }
        return self._add("sequences", sequence.name, table)

    def add_map(self, rewriting: Map) -> str:
        rules = [
            {"from": " ".join(rule.pattern), "to": " ".join(rule.output), **_where(rule.where)}
            for rule in rewriting.rules
        ]
        table: dict[str, Any] = {"reverse": True} if rewriting.reverse else {"rules": rules}
        return self._add("maps", rewriting.name, table)

    def list_terms(self, values: list[tuple[int, int]]) -> None:
        self.claim.pop("bfile", None)
        self.claim |= {"start": values[0][0], "terms": [decimal(value) for _, value in values]}


def family_table(family: Family) -> dict[str, Any]:
    table = {
        "steps": {step.name: [step.dx, step.dy] for step in family.steps},
        "colours": {step.name: step.colours for step in family.steps if step.colours > 1} or None,
        "floor": family.floor,
        "ceiling": family.ceiling,
        "first": None if family.first is None else list(family.first),
        "max_vertical_run": "any" if family.max_vertical_run is None else family.max_vertical_run,
        "smooth": family.smooth and str(family.smooth),
        "forbid": [{"steps": " ".join(run.steps), **_where(run.where)} for run in family.forbid],
    }
    return {key: value for key, value in table.items() if value is not None}


def _where(condition: Condition) -> dict[str, str]:
    return {name: str(position) for name, position in condition.parts().items()}
