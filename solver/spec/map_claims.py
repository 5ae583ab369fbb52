"""Claims with the keys `from` and `to`: maps, and equal counts."""

from typing import cast, get_args

from solver.model.claim import (
    MapClaim,
    MapProperty,
    SeriesIdentity,
    Statement,
)
from solver.model.expression import Equation, Expr, Formula, Written, number, variable
from solver.model.maps import Map, mirror_steps
from solver.model.sequence import Sequence, Side
from solver.spec.claim_keys import COMMON_KEYS, choice
from solver.spec.definitions import optional_height
from solver.spec.library import Library
from solver.spec.positions import read_length
from solver.spec.section import Section, suggestion
from solver.spec.standalone import Standalone

MAP_KEYS = ("map", "to", "inverse", "property", "end")


class MapReader:
    """Reads one claim, and notes each definition that it uses."""

    def __init__(self, library: Library, section: Section, standalone: Standalone) -> None:
        self.library, self.section, self.standalone = library, section, standalone

    def read(self) -> Statement:
        section = self.section
        source, target = self._side("from"), self._side("to")
        kind = choice(section, "property", (*get_args(MapProperty), "equinumerous"))
        if kind == "equinumerous":
            section.allow(*COMMON_KEYS, "from", "to", "property")
            left, right = (
                Expr("gf", (variable("x"), number(0), variable("y")), key) for key in "FG"
            )
            sequences = {"F": by_height(source), "G": by_height(target)}
            equations, line = (Equation(left, right),), "F(x, y) = G(x, y) as series"
            return SeriesIdentity(
                Formula(equations, sequences, "F", Written((), equations), (line,))
            )
        for family in (side.family for side in (source, target) if not side.family.is_basic):
            raise section.error("map", f"maps cannot yet be judged on the rules of {family.name}")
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


def by_height(side: Side) -> Sequence:
    return Sequence(side.family.name, side.family, side.length, "y")
