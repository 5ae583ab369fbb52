"""Which claims and families a run is about."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TypeVar

from solver.api.problems import Problems
from solver.api.sources import File, Source, check_is_file, name_of, named_sources, opened
from solver.model.claim import Claim
from solver.model.errors import InputError, LacepathError, OutOfReachError
from solver.model.family import Family
from solver.model.sequence import Sequence
from solver.oeis.cited import read_claim
from solver.oeis.claims import entry_claims
from solver.oeis.store import Store
from solver.run.task import OUT_OF_TIME, Deadline
from solver.spec.library import Library, builtin, plain_name
from solver.spec.section import suggestion

T = TypeVar("T")
Named = TypeVar("Named", Family, Sequence)


class Selection(NamedTuple):
    claims: list[Claim]
    families: list[Family]
    """Those to count and show: the ones asked for, defined in the files, or claimed about."""
    files: tuple[str, ...]
    triangles: list[Sequence]
    """Likewise, the sequences that count by a statistic or add one up."""


def select(
    files: Source | Iterable[Source],
    family: str | None,
    ids: str | Iterable[str],
    deadline: Deadline,
    problems: Problems,
    oeis: File | None = None,
) -> Selection:
    """Whatever cannot be read, or not in time, goes to `problems`."""
    sources = named_sources(files)
    reader = _Reader(deadline, problems, None if oeis is None else Store(Path(oeis)))
    libraries = {} if sources else {"": builtin()}
    for file, source in sources.items():
        with problems.caught(file):
            if isinstance(source, Path):
                check_is_file(source, ".toml")
            reader.check_time(file)
            libraries[file] = opened(file, source)
            reader.check_definitions(libraries[file], file)
    wanted = [ids] if isinstance(ids, str) else list(ids)
    groups: dict[str, list[Family]] = {}
    if libraries:
        _check_ids(libraries.values(), wanted, problems)
        groups = {} if family is None else _groups(libraries, family, problems)
    claims = []
    families: dict[Family, str] = {}
    sequences: dict[Sequence, str] = {}
    for file, library in libraries.items():
        if family is not None and not any(groups.values()):
            break
        chosen = list(reader.claims(library, file, wanted))
        if family is not None:
            chosen = [claim for claim in chosen if set(claim.families) & set(groups[file])]
        if not chosen and problems.are_in(file):
            continue
        shown = groups[file] if family is not None else [f for c in chosen for f in c.families]
        counted = [one for claim in chosen for one in _sequences_in(claim)]
        if family is None and sources and not wanted:
            shown = [*_sound(library.family, library.tables["families"]), *shown]
            counted = [*_sound(library.sequence, library.tables["sequences"]), *counted]
        for member in shown:
            families.setdefault(member, file)
        for one in counted:
            if (one.by or one.family.total) and not one.listing:
                sequences.setdefault(one, file)
        claims += chosen
    if wanted and not claims and not problems.listed():
        raise InputError(f"no claim named {wanted[0]!r} is about the family {family!r}")
    order = {name: at for at, name in enumerate(builtin().names("families") if not sources else ())}
    in_order = sorted(_told_apart(families), key=lambda member: order.get(member.name, 0))
    return Selection(claims, in_order, tuple(sources), _told_apart(sequences))


def _told_apart(files: dict[Named, str]) -> list[Named]:
    """Where files give one name to different things, each takes its file's name too."""
    homes: dict[str, set[str]] = defaultdict(set)
    for one, file in files.items():
        homes[one.name].add(file)
    return [
        replace(one, name=f"{Path(file).stem}:{one.name}") if len(homes[one.name]) > 1 else one
        for one, file in files.items()
    ]


def _sequences_in(claim: Claim) -> Iterable[Sequence]:
    statement = claim.statement
    if hasattr(statement, "formula"):
        return statement.formula.sequences.values()
    return [statement.sequence] if hasattr(statement, "sequence") else []


def every_sequence(source: Source, deadline: Deadline, problems: Problems) -> list[Sequence]:
    """Those that the file itself defines, in its order."""
    file = name_of(source)
    library, reader, sequences = opened(file, source), _Reader(deadline, problems), []
    if not library.tables["sequences"]:
        raise InputError(f"{file} has no [sequences.NAME] table; add one, or give --family")
    with problems.caught(file):
        reader.check_definitions(library, file)
    for name in library.tables["sequences"]:
        with problems.caught(file, name):
            reader.check_time(file)
            sequences.append(library.sequence(name))
    return sequences


class _Reader(NamedTuple):
    """Reads item by item, so that each can fail alone and the time limit is kept."""

    deadline: Deadline
    problems: Problems
    store: Store | None = None

    def check_time(self, file: str) -> None:
        if self.deadline.left <= 0:
            raise OutOfReachError(f"{OUT_OF_TIME} before {file or 'the paper'} was all read")

    def check_definitions(self, library: Library, file: str) -> None:
        for read in library.definitions():
            self.check_time(file)
            with self.problems.caught(file):
                read()

    def claims(self, library: Library, file: str, wanted: list[str]) -> Iterator[Claim]:
        formulas: dict[str, Claim] = {}
        for name, section in library.tables["claims"].items():
            whole = not wanted or any(_is_part(name, prefix) for prefix in wanted)
            if "entry" in section and (whole or any(_is_part(part, name) for part in wanted)):
                with self.problems.caught(file, name):
                    self.check_time(file)
                    found = list(entry_claims(library, name, self.store))
                    yield from found if whole else _lines_asked_for(found, name, wanted)
            elif whole:
                with self.problems.caught(file, name):
                    self.check_time(file)
                    yield self._claim(library, name, formulas)

    def _claim(self, library: Library, name: str, formulas: dict[str, Claim]) -> Claim:
        """Reading a formula is dear, so one that is repeated is read once."""
        section = library.tables["claims"][name]
        text = section.data.get("formula")
        same = formulas.get(text) if isinstance(text, str) else None
        if same and same.reading and same.reading.typed == section.data:
            return replace(same.renamed(name), place=section.place("formula"))
        claim = read_claim(library, name, self.store)
        if isinstance(text, str):
            formulas[text] = claim
        return claim


def _lines_asked_for(claims: list[Claim], entry: str, wanted: list[str]) -> list[Claim]:
    for prefix in wanted:
        if _is_part(prefix, entry) and not any(_is_part(claim.id, prefix) for claim in claims):
            hint = suggestion(prefix, [claim.id for claim in claims])
            raise InputError(f"unknown claim {prefix!r}{hint}")
    return [claim for claim in claims if any(_is_part(claim.id, prefix) for prefix in wanted)]


def _sound(read: Callable[[str], T], names: Iterable[str]) -> Iterator[T]:
    """The others have been reported."""
    for name in names:
        with suppress(LacepathError):
            yield read(name)


def _is_part(name: str, prefix: str) -> bool:
    return f"{plain_name(name)}/".startswith(f"{plain_name(prefix)}/")


def _check_ids(libraries: Iterable[Library], wanted: list[str], problems: Problems) -> None:
    known = [name for library in libraries for name in library.tables["claims"]]
    tables = [table for library in libraries for table in library.tables["claims"].items()]
    for prefix in wanted:
        in_entry = any("entry" in section and _is_part(prefix, name) for name, section in tables)
        if not in_entry and not any(_is_part(name, prefix) for name in known):
            statements = dict.fromkeys(name.partition("/")[0] for name in known)
            hint = suggestion(prefix, [*statements, *known])
            problems.add(InputError(f"unknown claim {prefix!r}{hint}"))


def _groups(
    libraries: dict[str, Library], family: str, problems: Problems
) -> dict[str, list[Family]]:
    """The name need only be known to one of the files."""
    groups: dict[str, list[Family]] = {file: [] for file in libraries}
    errors = []
    for file, library in libraries.items():
        try:
            groups[file] = library.group(family)
        except InputError as error:
            errors.append((error, file))
    if len(errors) == len(libraries):
        problems.add(*errors[0])
    return groups
