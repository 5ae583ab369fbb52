"""Which claims and families a run is about."""

from collections.abc import Iterable
from typing import NamedTuple

from solver.api.session import File, files_in
from solver.model.claim import Claim
from solver.model.errors import InputError
from solver.model.family import Family
from solver.spec.claims import read_claim, read_claims
from solver.spec.library import Library, builtin, plain_name, read_library
from solver.spec.section import suggestion


class Selection(NamedTuple):
    claims: list[Claim]
    families: list[Family]
    """Those to count and show: the ones asked for, defined in the files, or claimed about."""
    files: tuple[str, ...]


def select(files: File | Iterable[File], family: str | None, ids: str | Iterable[str]) -> Selection:
    paths = files_in(files, ".toml")
    libraries = [read_library(path) for path in paths] or [builtin()]
    wanted = [ids] if isinstance(ids, str) else list(ids)
    known = [name for library in libraries for name in library.tables["claims"]]
    for prefix in wanted:
        if not any(_is_part(name, prefix) for name in known):
            statements = dict.fromkeys(name.partition("/")[0] for name in known)
            raise InputError(f"unknown claim {prefix!r}{suggestion(prefix, [*statements, *known])}")
    groups = _groups(libraries, family) if family is not None else [None] * len(libraries)
    claims, families = [], []
    for library, group in zip(libraries, groups, strict=True):
        names = [n for n in library.tables["claims"] if any(_is_part(n, p) for p in wanted)]
        chosen = [read_claim(library, name) for name in names] if wanted else read_claims(library)
        if group is not None:
            chosen = [claim for claim in chosen if set(claim.families) & set(group)]
            families += group
        else:
            own = library.tables["families"] if paths and not wanted else ()
            families += map(library.family, own)
            families += (member for claim in chosen for member in claim.families)
        claims += chosen
    if wanted and not claims:
        raise InputError(f"no claim named {wanted[0]!r} is about the family {family!r}")
    order = {name: at for at, name in enumerate(builtin().names("families") if not paths else ())}
    families = sorted(dict.fromkeys(families), key=lambda member: order.get(member.name, 0))
    return Selection(claims, families, tuple(map(str, paths)))


def _is_part(name: str, prefix: str) -> bool:
    return f"{plain_name(name)}/".startswith(f"{plain_name(prefix)}/")


def _groups(libraries: list[Library], family: str) -> list[list[Family] | None]:
    """The name need only be known to one of the files."""
    groups: list[list[Family] | None] = []
    errors = []
    for library in libraries:
        try:
            groups.append(library.group(family))
        except InputError as error:
            groups.append([])
            errors.append(error)
    if len(errors) == len(libraries):
        raise errors[0]
    return groups
