"""One question with no file: its options become the tables that a file would have held."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from solver.model import limits
from solver.model.errors import InputError
from solver.model.sequence import Sequence
from solver.spec.library import Library
from solver.spec.mapping import from_mapping
from solver.spec.section import OPTIONS

NEW_FAMILY = "custom"


def extended(library: Library, tables: Mapping[str, Any], origin: str = OPTIONS) -> Library:
    return Library([from_mapping(tables, origin)], library).check()


def changed_families(
    library: Library, family: str | None, keys: Mapping[str, Any]
) -> tuple[dict[str, Any], str]:
    """The tables of a new family, or of a changed family or group, and the name to ask for.

    What is forbidden here is forbidden as well, where a file's `extends` would replace the list.
    """
    if family is None:
        return {NEW_FAMILY: dict(keys)}, NEW_FAMILY
    tables = {}
    for member in library.group(family):
        forbid = [*library.family_keys(member.name).get("forbid", ()), *keys.get("forbid", ())]
        tables[f"changed-{member.name}"] = {**keys, "extends": member.name, "forbid": forbid}
    return tables, f"changed-{family}" if len(tables) > 1 else next(iter(tables))


@dataclass(frozen=True)
class Subject:
    """What a question is about: a named sequence, or a family's paths of some length and end."""

    family: str | None
    sequence: str | None = None
    m: int | str = 0
    length: str = "n"

    def __post_init__(self) -> None:
        if self.sequence is not None:
            if (self.family, self.m, self.length) != (None, 0, "n"):
                raise InputError("--sequence takes the place of --family, --length and --m")
        elif self.family is None:
            raise InputError("say which paths with --family, --steps or --sequence")
        if self.m != "any" and (type(self.m) is not int or abs(self.m) > limits.POSITION):
            raise InputError(
                f'm is {self.m!r}; give an end height up to {limits.POSITION:,}, or "any"'
            )

    def sequences(self, library: Library) -> list[Sequence]:
        """One for each family of a group."""
        if self.family is None:
            return [self.only(library)]
        members = (member.name for member in library.group(self.family))
        return [replace(self._of(library, name), name=name) for name in members]

    def only(self, library: Library) -> Sequence:
        if self.family is None:
            return library.sequence(str(self.sequence))
        return self._of(library, library.family(self.family).name)

    def _of(self, library: Library, family: str) -> Sequence:
        return extended(library, {"sequences": {"a": self._table(family)}}).sequence("a")

    def _table(self, family: str) -> dict[str, Any]:
        return {"family": family, "length": self.length, "end": self.m}

    def claims(self, library: Library, formulas: Iterable[str], origin: str = OPTIONS) -> Library:
        """A library whose only claims are these formulas."""
        sequence, texts = self.only(library), list(formulas)
        claims = {
            "formula" + f"/{at}" * (len(texts) > 1): {"sequence": sequence.name, "formula": text}
            for at, text in enumerate(texts, 1)
        }
        own = self.family and {sequence.name: self._table(self.family)}
        return extended(library, {"sequences": own, "claims": claims}, origin)
