"""Applying a named map to one path."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from solver.api.sources import Source, library_of
from solver.api.walks import Path
from solver.kernel.counterexample.preimages import preimages
from solver.model.alphabet import Alphabet, word_of
from solver.model.applying import Application, UndefinedError
from solver.model.depth import deep_recursion
from solver.model.errors import InputError
from solver.model.family import Walk, end_point
from solver.model.map_claim import MapClaim, SideName
from solver.model.maps import Word, mirror_steps, spelled
from solver.model.membership import violation
from solver.model.sequence import Side
from solver.paste.claims import read_claim
from solver.search.diagrams.images import Images
from solver.search.diagrams.sides import all_paths
from solver.search.diagrams.store import Store
from solver.spec.library import Library
from solver.spec.map_claims import bound_maps
from solver.spec.section import suggestion

_MOST_WORK = 1_500_000


class Applied(NamedTuple):
    given: Path
    result: Path
    trace: Application
    """Of the map, on whichever of the two is its path."""
    is_helper: bool
    """Whether the map is only called by a claim's, so that its paths need not be the claim's."""


class _Setting(NamedTuple):
    claim: MapClaim
    is_helper: bool = False


def apply_map(
    name: str,
    path: str,
    *,
    inverse: bool = False,
    family: str | None = None,
    file: Source | None = None,
) -> tuple[Path, Path]:
    """The path and its image, or with `inverse` its preimage.

    The steps take their meaning from a claim about the map, or from `family`.
    """
    return applied(name, path, inverse, family, file)[:2]


@deep_recursion()
def applied(
    name: str, path: str, inverse: bool, family: str | None, file: Source | None
) -> Applied:
    library = library_of(file)
    (claim, is_helper), walk = _best_reading(
        _settings(library, name, inverse, family), path, inverse
    )
    source, target = claim.source.family, claim.target.family
    finite = not (source.is_unbounded or target.is_unbounded)
    if claim.map.reverse and finite and not is_helper and mirror_steps(source, target) is None:
        raise InputError(f"the steps of {source.name} have no mirror images in {target.name}")
    try:
        first = _preimage(claim, walk) if inverse else walk
        trace = claim.forward.traced(word_of(first))
    except UndefinedError as error:
        where = "" if error.word == word_of(walk) else f", on reaching {spelled(error.word):.200}"
        raise InputError(f"this path has no image: {error.reason}{where}") from None
    if inverse:
        return Applied(Path(walk, target), Path(first, source), trace, is_helper)
    image = claim.forward.writing.walk(trace.image, target.start)
    return Applied(Path(walk, source), Path(image, target), trace, is_helper)


def _settings(library: Library, name: str, inverse: bool, family: str | None) -> list[_Setting]:
    name = library.map(name).name
    settings = list(_claims_about(library, name))
    if family is not None:
        side = Side(library.family(family))
        given: SideName = "target" if inverse else "source"
        settings = [s for s in settings if s.claim.side(given).family == side.family]
        if all(setting.is_helper for setting in settings):
            try:
                maps = bound_maps(library, [name], side.family, side.family)
                return [_Setting(MapClaim(maps[name], side, side, called=tuple(maps.values())))]
            except InputError:
                if not settings:
                    raise
    if not settings:
        raise InputError(f"no claim uses {name}, so say which steps it reads with --family")
    return settings


def _claims_about(library: Library, name: str) -> Iterator[_Setting]:
    """A file's own claims come first. A stated inverse counts as a map in its own right."""
    for owner in filter(None, (library, library.parent)):
        if not owner.find("maps", name) or owner.map(name) != library.map(name):
            continue
        for claim_id, section in owner.tables["claims"].items():
            if "map" in section and (owner.parent or section.data.get("expect") != "refuted"):
                claim = read_claim(owner, claim_id).statement
                if not isinstance(claim, MapClaim):
                    continue
                stated = [claim, claim.inverted()] if claim.inverse else [claim]
                own = [_Setting(one) for one in stated if one.map.name == name]
                called = [one for one in claim.called if one.name == name]
                yield from own or (
                    _Setting(replace(claim, map=one, inverse=None), True) for one in called
                )


def _best_reading(settings: list[_Setting], path: str, inverse: bool) -> tuple[_Setting, Walk]:
    """The first in which the path belongs to its side."""
    readings, strangers = [], []
    for setting in settings:
        claim = setting.claim
        family, length = claim.target if inverse else claim.source
        alphabet = claim.forward.reading if setting.is_helper else Alphabet([family])
        names = alphabet.names_in(path)
        if unknown := [name for name in names if not alphabet.spells(name)]:
            known = [
                step.name for one in (*family.steps, *family.jumps) for step in one.each_colour()
            ]
            strangers.append((unknown[0], known + [ray.first.name for ray in family.rays]))
            continue
        walk = alphabet.walk(names, family.start)
        misfit = length.solve(end_point(walk)[0]) is None
        rank = setting.is_helper, violation(family, walk) is not None, misfit, claim.inverse is None
        readings.append(((*rank, family.floor is None), setting, walk))
    if not readings:
        raise InputError(f"unknown step {strangers[0][0]!r} in the path{suggestion(*strangers[0])}")
    return min(readings, key=lambda reading: reading[0])[1:]


def _preimage(claim: MapClaim, image: Walk) -> Walk:
    if claim.inverse is not None:
        return claim.backward(image)
    (source, length), (width, height) = claim.source, claim.target.family.end_point(image)
    n, found = claim.target.length.solve(width), list[Word]()
    if n is not None and claim.is_local:
        found = list(map(word_of, preimages(replace(claim, end=None), n, image)))
    elif n is not None:
        store = Store(_MOST_WORK)
        end = height if claim.keeps_any_end else claim.end_of("source")
        paths, images = all_paths(store, source, length.at(n), end), Images(store, claim.forward)
        if store.weight(images.of(paths), word_of(image)):
            found = list(islice(images.sources(paths, word_of(image)), 2))
    if len(found) != 1:
        listed = " and ".join(f'"{" ".join(word)}"' for word in found[:2])
        problem = f"{listed} both map" if found else f"no {source.name} path maps"
        raise InputError(f"{claim.map.name} has no inverse here: {problem} to this path")
    return source.read_walk(found[0])
