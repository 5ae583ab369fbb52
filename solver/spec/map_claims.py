"""Claims with the keys `from` and `to`: maps, and equal counts."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple, cast, get_args

from solver.model import limits
from solver.model.alphabet import Alphabet
from solver.model.claim import SeriesIdentity, Statement
from solver.model.errors import InputError
from solver.model.expression import Equation, Expr, Formula, Written, number, variable
from solver.model.family import Family, Step
from solver.model.map_claim import Carry, MapClaim, MapProperty, SideName
from solver.model.maps import COPY, KINDS, Map, mirror_steps, template_text
from solver.model.sequence import Sequence, Side
from solver.model.statistic import Statistic
from solver.spec.claim_keys import COMMON_KEYS, choice
from solver.spec.definitions import optional_height
from solver.spec.formula.read import read_formula
from solver.spec.library import Library
from solver.spec.maps import read_end, with_all_parts
from solver.spec.section import Section, suggestion
from solver.spec.sequences import read_sequence
from solver.spec.standalone import Standalone, condition_keys

MAP_KEYS = ("map", "to", "inverse", "property", "end", "start", "carries")
_TERM = re.compile(r"(-?)\s*(?:([0-9]{1,9})(?:\s*\*\s*|\s+|(?=n$)|$))?(.*)", re.DOTALL)


class _Stated(NamedTuple):
    """One side, as the claim gives it."""

    side: Side
    has_end: bool
    end: int | None
    first: int
    """The least n at which it counts paths."""


class MapReader:
    """Reads one claim, and notes each definition that it uses."""

    def __init__(self, library: Library, section: Section, standalone: Standalone) -> None:
        self.library, self.section, self.standalone = library, section, standalone

    def read(self) -> Statement:
        section = self.section
        if choice(section, "property", (*get_args(MapProperty), "equinumerous")) == "equinumerous":
            section.allow(*COMMON_KEYS, "from", "to", "property", "end", "start")
            return self._equinumerous(self._sides(COPY))
        claim = self.about(COPY)
        if "inverse" in section and claim.kind != "bijection":
            raise section.error("inverse", "only a bijection has an inverse")
        named = {key: self._named(key) for key in ("map", "inverse")[: 1 + ("inverse" in section)]}
        maps = bound_maps(self.library, named.values(), claim.source.family, claim.target.family)
        inverse = maps[named["inverse"]] if "inverse" in named else None
        claim = replace(claim, map=maps[named["map"]], inverse=inverse, called=tuple(maps.values()))
        self._check_reversal(claim)
        self.standalone.claim |= named
        for one in maps.values():
            self.standalone.add_map(one.name, map_table(one, self.standalone))
        return claim

    def about(self, one: Map) -> MapClaim:
        """All that the claim says apart from its maps."""
        claim = self._sides(one)
        kind = cast(MapProperty, choice(self.section, "property", get_args(MapProperty)))
        return replace(
            claim, kind=kind, carries=self._carries(claim.source.family, claim.target.family)
        )

    def _sides(self, one: Map) -> MapClaim:
        source, target = self._side("from"), self._side("to")
        end, own_ends = self._ends(source, target)
        start = max(source.first, target.first)
        if "start" in self.section:
            start = self.section.whole("start", start, limits.STEP_SIZE)
        self.standalone.claim |= {"start": start} if start else {}
        return MapClaim(one, source.side, target.side, end=end, own_ends=own_ends, start=start)

    def _named(self, key: str) -> str:
        return self.library.map(self.section.need(key, str), self.section.place(key)).name

    def _side(self, key: str) -> _Stated:
        library, value = self.library, self.section.data.get(key)
        if value is None:
            raise self.section.error("", f"the key {key!r} is missing")
        if isinstance(value, str):
            is_sequence = not library.find("families", value) and library.find("sequences", value)
            table = self.section.item(key, {"sequence" if is_sequence else "family": value})
        else:
            table = self.section.table(key)
        if "sequence" in table:
            table.allow("sequence")
            sequence = library.sequence(table.need("sequence", str), self.section.place(key))
            if sequence.columns or sequence.family.total:
                raise self.section.error(key, f"{sequence.name} is not a plain count of paths")
            has_end, end = True, sequence.end if isinstance(sequence.end, int) else None
        else:
            table.allow("family", "length", "end", "to")
            # Without its end, so that a side which needs one is told so in its own terms.
            stated = {k: v for k, v in table.data.items() if k != "end" or "to" in table}
            family = library.family_of(table)
            sequence = read_sequence("", replace(table, data=stated), family, library.statistic)
            has_end = "end" in table or "to" in table
            end = cast(int, sequence.end) if "to" in table else read_end(table, None)
        side = Side(sequence.family, sequence.length)
        written = {"family": self.standalone.add_family(side.family), "length": str(side.length)}
        self.standalone.claim[key] = (
            written | {"end": "any" if end is None else end} if has_end else written
        )
        return _Stated(side, has_end, end, max(sequence.offset + len(sequence.initial), 0))

    def _ends(
        self, source: _Stated, target: _Stated
    ) -> tuple[int | None, tuple[int | None, int | None] | None]:
        """One end for both sides, or else an end for each."""
        shared = optional_height(self.section, "end")
        first, second = (side.end if side.has_end else shared for side in (source, target))
        for key, stated, end in (("from", source, first), ("to", target, second)):
            if shared is not None and end != shared:
                raise self.section.error("end", f"the side `{key}` has another end of its own")
            try:
                stated.side.family.confined(0, end)
            except InputError as error:
                raise self.section.error(key, str(error)) from None
        if first == second and (first is not None or not (source.has_end or target.has_end)):
            return first, None
        return None, (first, second)

    def _equinumerous(self, claim: MapClaim) -> Statement:
        if not claim.keeps_any_end:
            sides = {
                key: replace(claim.counted(side), offset=claim.start)
                for key, side in zip("FG", get_args(SideName), strict=True)
            }
            return read_formula('gf("F", x) = gf("G", x) as series', None, sides.get)
        if claim.start:
            raise self.section.error("start", 'equal counts from a start need an end, or "any"')
        left, right = (Expr("gf", (variable("x"), number(0), variable("y")), key) for key in "FG")
        sequences = {"F": by_height(claim.source), "G": by_height(claim.target)}
        equations, line = (Equation(left, right),), "F(x, y) = G(x, y) as series"
        return SeriesIdentity(Formula(equations, sequences, "F", Written((), equations), (line,)))

    def _check_reversal(self, claim: MapClaim) -> None:
        error, source, target = self.section.error, claim.source, claim.target
        if claim.inverse and (claim.inverse.reverse or claim.map.reverse):
            raise error("inverse", "a reversal is its own inverse; leave this out")
        if claim.map.reverse:
            level = claim.own_ends or claim.end == source.family.start == target.family.start
            if not level or source.length != target.length:
                raise error("map", "a reversal needs end = 0 and one length on both sides")
            finite = not (source.family.is_unbounded or target.family.is_unbounded)
            if finite and mirror_steps(source.family, target.family) is None:
                raise error("map", "the target's steps are not the mirror images of the source's")

    def _carries(self, source: Family, target: Family) -> tuple[Carry, ...]:
        table, carries, written = self.section.table("carries"), [], {}
        for name in table.data:
            statistic = self.library.statistic(name, source, table.place(name))
            carry = Carry(statistic, *read_form(self.library, table, name, target))
            carries.append(carry)
            terms = tuple((k, self._listed(term)) for k, term in carry.terms)
            if (left := self._listed(carry.statistic).name) in written:
                raise table.error(name, "this statistic is named twice")
            written[left] = carry._replace(terms=terms).right_side
        self.standalone.claim |= {"carries": written} if written else {}
        return tuple(carries)

    def _listed(self, statistic: Statistic) -> Statistic:
        """Under the name that it has in a certificate."""
        return replace(statistic, name=self.standalone.add_statistic(statistic))


def read_form(
    library: Library, table: Section, name: str, family: Family
) -> tuple[tuple[tuple[int, Statistic], ...], int, int]:
    """An affine form: its statistics with their coefficients, that of n, and the constant."""
    value, place = table.data[name], table.place(name)
    text = str(value) if type(value) is int else table.need(name, str)
    pieces = ["+", *re.split(r"\s+([-+])\s+", text.strip())]
    terms, plain = [], {"n": 0, "": 0}
    for sign, piece in zip(pieces[::2], pieces[1::2], strict=True):
        minus, digits, word = cast(re.Match[str], _TERM.fullmatch(piece)).groups()
        coefficient = int(digits or 1) * (-1 if (sign == "-") != bool(minus) else 1)
        if word == "n" or (digits and not word):
            plain[word] += coefficient
        elif not library.find("statistics", word) and re.search(r"^$|^n-|[+*/()]|-[0-9n]$", word):
            example = '"n + 1 - 2 peaks", with spaces around + and -'
            raise table.error(
                name, f"expected statistics and n with whole factors, as in {example}"
            )
        else:
            terms.append((coefficient, library.statistic(word, family, place)))
    return tuple(terms), plain["n"], plain[""]


def bound_maps(
    library: Library, names: Iterable[str], source: Family, target: Family
) -> dict[str, Map]:
    """These maps and all that they call, read with the steps of the two sides."""
    maps: dict[str, Map] = {}
    pending = list(names)
    for name in pending:
        if name not in maps:
            maps[name] = library.map(name)
            pending += maps[name].callees
    alphabet, declared = Alphabet.between(source, maps.values(), target), dict[str, Step]()
    for name, one in maps.items():
        section = library.map_section(name)
        for step in one.steps:
            if declared.setdefault(step.name, step) != step:
                raise section.error("steps", f"another map gives {step.name} another vector")
        maps[name] = with_all_parts(one, section, alphabet)
        if one.rules and name in library.tables["maps"] and library.parent:
            # A step that only the target lacks is a counterexample; one nobody has is a slip.
            known = library.step_names()
            for word in (w for w in one.step_names if w not in known and not alphabet.has(w)):
                problem = f"unknown step {word!r}{suggestion(word, sorted(known))}"
                raise section.error("rules", problem, word)
    return maps


def map_table(one: Map, standalone: Standalone) -> dict[str, Any]:
    """As a file would state it. The families of its parts are noted."""
    table: dict[str, Any] = (
        {"steps": {s.name: [s.dx, s.dy] for s in one.steps}} if one.steps else {}
    )
    if one.reverse or one.compose:
        return table | ({"reverse": True} if one.reverse else {"compose": list(one.compose)})
    if not one.cases:
        rules = [
            {"from": " ".join(pattern), "to": " ".join(output), **condition_keys(where)}
            for pattern, output, where in one.rules
        ]
        return table | {"rules": rules}
    parts: dict[str, Any] = {}
    for name, kind in one.parts:
        if kind.family is not None:
            end = "any" if kind.end is None else kind.end
            parts[name] = {"family": standalone.add_family(kind.family), "end": end}
        elif kind != KINDS["excursion"]:
            parts[name] = str(kind)
    cases = [{"from": " ".join(left), "to": template_text(right)} for left, right in one.cases]
    return table | ({"parts": parts} if parts else {}) | {"cases": cases}


def by_height(side: Side) -> Sequence:
    return Sequence(side.family.name, side.family, side.length, "y")
