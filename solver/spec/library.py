"""The names that one file defines, with the built-in ones behind them."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from solver.model import limits
from solver.model.errors import InputError
from solver.model.family import Family
from solver.model.maps import Map
from solver.model.sequence import Sequence
from solver.model.statistic import Statistic
from solver.spec import families, sequences
from solver.spec.listings import read_listing
from solver.spec.maps import read_map
from solver.spec.patterns import check_statistic, read_statistic
from solver.spec.section import Section, parse_toml, suggestion
from solver.spec.text import read_text

_SINGULAR = {
    "families": "family",
    "sequences": "sequence",
    "statistics": "statistic",
    "maps": "map",
    "claims": "claim",
}


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """The form in which names are compared: no case, no accents, and oe for ö."""
    letters = unicodedata.normalize("NFKD", name.strip()).casefold()
    return "".join(c for c in letters if not unicodedata.combining(c)).replace("oe", "o")


class Library:
    """Definitions are read when first used, so that listing names stays quick."""

    def __init__(self, roots: Iterable[Section], parent: "Library | None" = None) -> None:
        self.parent = parent
        self.tables: dict[str, dict[str, Section]] = {kind: {} for kind in _SINGULAR}
        self.where: dict[str, list[str]] = {}
        self._families: dict[str, Family | InputError] = {}
        self._alike: dict[tuple[str, str], list[str]] = {}
        for root in roots:
            root.allow(*_SINGULAR, "format", "where", "description")
            if root.get("format", int, 1) != 1:
                raise root.error("format", "this version of lacepath reads format 1 only")
            self.where[root.file] = root.lines("where")
            for kind, tables in self.tables.items():
                group = root.table(kind)
                tables |= {name: group.table(name) for name in group.data}
        for kind, tables in self.tables.items():
            for name in tables:
                self._alike.setdefault((kind, plain_name(name)), []).append(name)

    def names(self, kind: str) -> list[str]:
        return [name for library in self._chain() for name in library.tables[kind]]

    def step_names(self) -> set[str]:
        sections = (s for library in self._chain() for s in library.tables["families"].values())
        return {name for section in sections for name in section.data.get("steps", ())}

    def _chain(self) -> Iterator["Library"]:
        yield self
        if self.parent:
            yield from self.parent._chain()

    def find(self, kind: str, name: str) -> "tuple[Library, str] | None":
        for library in self._chain():
            if name in library.tables[kind]:
                return library, name
            alike = library._alike.get((kind, plain_name(name)), [])
            if len(alike) == 1:
                return library, alike[0]
        return None

    def _need(self, kind: str, name: str, place: str) -> "tuple[Library, str]":
        found = self.find(kind, name)
        if found is None:
            hint = suggestion(name, self.names(kind)) or "; `lacepath list` shows the names"
            if kind == "families" and (members := self._members(name)):
                hint = f"; name one of {', '.join(members)}"
            raise InputError(f"{place}{': ' * bool(place)}unknown {_SINGULAR[kind]} {name!r}{hint}")
        return found

    def family(self, name: str, place: str = "") -> Family:
        owner, name = self._need("families", name, place)
        if name not in owner._families:
            try:
                section = owner._inherited(name, ())
                owner._families[name] = families.read_family(name, section, owner.statistic)
            except InputError as error:
                owner._families[name] = error
        found = owner._families[name]
        if isinstance(found, InputError):
            raise found.with_traceback(None)
        return found

    def family_keys(self, name: str) -> Mapping[str, Any]:
        """With those that it inherits."""
        owner, name = self._need("families", name, "")
        return owner._inherited(name, ()).data

    def _inherited(self, name: str, heirs: tuple[str, ...]) -> Section:
        section = self.tables["families"][name]
        section.allow(*families.KEYS)
        base = section.get("extends", str)
        if base is None:
            return section
        # A file's family may take the name of the built-in one that it extends.
        shadows = base == name and self.parent is not None and self.parent.find("families", base)
        owner, base = shadows or self._need("families", base, section.place("extends"))
        heirs = (*heirs, name) if owner is self else ()
        if base in heirs:
            raise section.error("extends", f"a cycle: {' extends '.join((*heirs, base))}")
        if len(heirs) > limits.NESTING:
            raise section.error("extends", f"a chain may be at most {limits.NESTING} long")
        taken = {**owner._inherited(base, heirs).data, "description": ""}
        return Section({**taken, **section.data}, section.file, section.text, section.path)

    def _members(self, group: str) -> list[str]:
        """The families whose names are the group's, a hyphen and one more word."""
        names = dict.fromkeys(self.names("families"))
        return [name for name in names if plain_name(name).rpartition("-")[0] == plain_name(group)]

    def group(self, name: str) -> list[Family]:
        """The family of this name, or else all the classes NAME-*."""
        if self.find("families", name) is None:
            if members := self._members(name):
                return [self.family(member) for member in members]
            groups = [known.rpartition("-")[0] for known in self.names("families")]
            hint = suggestion(name, [*self.names("families"), *filter(None, groups)])
            raise InputError(f"unknown family {name!r}{hint or '; try `lacepath list`'}")
        return [self.family(name)]

    def cited(self, name: str) -> Sequence:
        """A sequence that a formula refers to. Only there will listed terms do."""
        owner, name = self._need("sequences", name, "")
        section = owner.tables["sequences"][name]
        return read_listing(name, section) if "listed" in section else self.sequence(name)

    def sequence(self, name: str, place: str = "") -> Sequence:
        owner, name = self._need("sequences", name, place)
        section = owner.tables["sequences"][name]
        section.allow(*sequences.KEYS)
        return sequences.read_sequence(name, section, owner.family_of(section), owner.statistic)

    def statistic(self, name: str, family: Family, place: str = "") -> Statistic:
        """Its patterns are read with the family's step names."""
        owner, name = self._need("statistics", name, place)
        try:
            return read_statistic(name, owner.tables["statistics"][name], family)
        except InputError as error:
            if owner is not builtin():
                raise
            problem = f"the built-in statistic {name} needs steps that {family.name} lacks"
            counted = owner.tables["statistics"][name].data["count"]
            hint = f'it counts "{counted}", so define your own under [statistics]'
            raise InputError(f"{place}{': ' * bool(place)}{problem}: {hint}") from error

    def family_of(self, section: Section) -> Family:
        name = section.need("family", str)
        return self.family(name, "" if self.find("families", name) else section.place("family"))

    def map(self, name: str, place: str = "") -> Map:
        owner, name = self._need("maps", name, place)
        return read_map(name, owner.tables["maps"][name], owner.family_of, owner._map_name)

    def _map_name(self, name: str, place: str) -> str:
        return self._need("maps", name, place)[1]

    def map_section(self, name: str) -> Section:
        owner, name = self._need("maps", name, "")
        return owner.tables["maps"][name]

    def definitions(self) -> Iterator[Callable[[], object]]:
        """For each of the file's own definitions, the call that reads it."""
        for kind, read in (
            ("families", self.family),
            ("sequences", self.sequence),
            ("maps", self.map),
        ):
            for name in self.tables[kind]:
                yield partial(read, name)
        for section in self.tables["statistics"].values():
            yield partial(check_statistic, section)

    def check(self) -> "Library":
        """Reads every definition, so that no mistake waits until it is used."""
        for read in self.definitions():
            read()
        return self


def builtin_folder() -> Path:
    package = Path(__file__).resolve().parent.parent
    installed = package / "builtin"
    return installed if installed.is_dir() else package.parent / "encodings"


@cache
def builtin() -> Library:
    paths = sorted(builtin_folder().glob("*.toml"))
    return Library(parse_toml(read_text(p, limits.FILE_BYTES), p.name) for p in paths)


def read_library(path: Path | None) -> Library:
    return builtin() if path is None else open_library(path).check()


def open_library(path: Path) -> Library:
    """The file's names. Its definitions have yet to be read."""
    root = parse_toml(read_text(path, limits.FILE_BYTES), str(path))
    library = Library([root], builtin())
    if not any(library.tables.values()):
        raise InputError(f"{path}:1: the file is empty: it has no family, sequence, map or claim")
    return library
