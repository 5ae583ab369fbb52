"""One question with no file: its options become the tables that a file would have held."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from solver.api.session import check_width
from solver.model import limits
from solver.model.errors import InputError
from solver.model.family import Family
from solver.model.sequence import Sequence
from solver.model.statistic import Statistic
from solver.spec.library import Library
from solver.spec.mapping import from_mapping
from solver.spec.section import OPTIONS

NEW_FAMILY = "custom"
IN_PLACE = "--sequence takes the place of --family, --length, --m, --by and --total"


def extended(library: Library, tables: Mapping[str, Any], origin: str = OPTIONS) -> Library:
    return Library([from_mapping(tables, origin)], library).check()


def _with_patterns(library: Library, statistics: Iterable[str]) -> Library:
    """A pattern may stand where a statistic is named. It counts its own occurrences."""
    patterns = {
        text: {"count": text}
        for text in statistics
        if not library.find("statistics", text) and not re.fullmatch(r"[a-z][\w-]{2,}", text)
    }
    return Library([from_mapping({"statistics": patterns}, OPTIONS)], library)


def changed_family(
    library: Library, family: str | None, keys: Mapping[str, Any]
) -> tuple[str, Library]:
    """A new family, or a changed family or group: the name to ask for, and where to find it.

    Rules are added to the family's own, where a file's `extends` would replace them.
    """
    library = _with_patterns(library, keys.get("having", ()))
    if family is None:
        return NEW_FAMILY, extended(library, {"families": {NEW_FAMILY: keys}})
    tables = {}
    for member in library.group(family):
        own, table = library.family_keys(member.name), {**keys, "extends": member.name}
        if "forbid" in keys:
            table["forbid"] = [*own.get("forbid", ()), *keys["forbid"]]
        if twice := [name for name in keys.get("having", ()) if name in own.get("having", ())]:
            raise InputError(f"--having: {member.name} already has a rule on {twice[0]}")
        if "having" in keys:
            table["having"] = {**own.get("having", {}), **keys["having"]}
        tables[f"changed-{member.name}"] = table
    name = f"changed-{family}" if len(tables) > 1 else next(iter(tables))
    return name, extended(library, {"families": tables})


class Batch(NamedTuple):
    """The paths of one family and width, with one end height or any."""

    family: Family
    """With its `total`, if one was asked for."""
    width: int
    end: int | None
    by: tuple[Statistic, ...]


@dataclass(frozen=True)
class Subject:
    """What a question is about: a named sequence, or what a [sequences] table would say of one."""

    family: str | None
    sequence: str | None = None
    m: int | str = 0
    length: str = "n"
    by: str | Iterable[str] = ()
    total: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "by", (self.by,) if isinstance(self.by, str) else tuple(self.by))
        if self.sequence is not None:
            if (self.family, self.m, self.length, self.by, self.total) != (None, 0, "n", (), None):
                raise InputError(IN_PLACE)
        elif self.family is None:
            raise InputError("say which paths with --family, --steps or --sequence")
        if self.m != "any" and (type(self.m) is not int or abs(self.m) > limits.POSITION):
            raise InputError(
                f'm is {self.m!r}; give an end height up to {limits.POSITION:,}, or "any"'
            )

    def sequences(self, library: Library) -> list[Sequence]:
        """One for each family of a group, named after it."""
        if self.family is None:
            return [self.only(library)]
        members = (member.name for member in library.group(self.family))
        return [replace(self._defined(library, name).sequence("a"), name=name) for name in members]

    def only(self, library: Library) -> Sequence:
        if self.family is None:
            return library.sequence(str(self.sequence))
        return self._defined(library, self.family).sequence("a")

    def _defined(self, library: Library, family: str) -> Library:
        """With the sequence as "a". Height 0 is left unsaid: counting by "end" takes any."""
        table: dict[str, Any] = {
            "family": library.family(family).name,
            "length": self.length,
            "end": self.m or None,
        }
        table |= {"by": list(self.by) or None, "total": self.total}
        named = [*self.by, *filter(None, [self.total])]
        return extended(_with_patterns(library, named), {"sequences": {"a": table}})

    def batches(self, library: Library, n: int, m: int | None) -> list[Batch]:
        """The paths of width n that end at m, or those that term n of the named sequence counts."""
        if self.family is not None:
            return [Batch(one.family, n, m, _by(one)) for one in self.sequences(library)]
        if m is not None:
            raise InputError(IN_PLACE)
        one = self.only(library)
        check_counted(one, n)
        return [Batch(one.family, one.length.at(n), one.end_height, _by(one))]

    def claims(self, library: Library, formulas: Iterable[str], origin: str = OPTIONS) -> Library:
        """A library whose only claims are these formulas."""
        if self.family is not None:
            library = self._defined(library, self.family)
        name, texts = "a" if self.sequence is None else self.only(library).name, list(formulas)
        claims = {
            "formula" + f"/{at}" * (len(texts) > 1): {"sequence": name, "formula": text}
            for at, text in enumerate(texts, 1)
        }
        return extended(library, {"claims": claims}, origin)


def _by(sequence: Sequence) -> tuple[Statistic, ...]:
    return () if sequence.family.total else sequence.statistics


def check_counted(sequence: Sequence, n: int) -> None:
    if n < sequence.first_counted:
        raise InputError(
            f"term {n} of {sequence.name} counts no paths: it is fixed by convention, or too "
            f"early. The first that does is term {sequence.first_counted}"
        )
    check_width(sequence.length.at(n))
