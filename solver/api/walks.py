"""Single paths: listing them, sampling them, and applying maps to them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from solver.api.questions import Batch, Subject
from solver.api.session import Session, check_width
from solver.api.sources import Source, library_of
from solver.kernel.counterexample.replay import preimages
from solver.model import limits
from solver.model.claim import MapClaim
from solver.model.errors import InputError
from solver.model.family import Family, Walk, end_point, spell
from solver.model.maps import mirror_steps
from solver.model.membership import value, violation
from solver.model.sequence import Side
from solver.model.statistic import Statistic
from solver.paste.claims import read_claim
from solver.render import figures
from solver.render.sketch import Sketch
from solver.run.task import Task
from solver.spec.library import Library
from solver.spec.section import suggestion

_WIDEST_SAMPLE = 1_000


@dataclass(frozen=True)
class Path:
    """A lattice path. It prints as its step names, and draws itself in Jupyter."""

    walk: Walk
    family: Family
    statistics: tuple[Statistic, ...] = ()
    """Drawings mark their occurrences."""

    @property
    def steps(self) -> tuple[str, ...]:
        return tuple(step.name for step in self.walk)

    @property
    def points(self) -> list[tuple[int, int]]:
        """In the plane, as they are drawn."""
        return Sketch(self.walk, self.family, "").points

    @property
    def values(self) -> dict[str, int]:
        return {one.name: value(self.family, one, self.walk) for one in self.statistics}

    @property
    def problem(self) -> str:
        """Why the path is not in its family; empty if it is."""
        broken = violation(self.family, self.walk)
        return broken.reason if broken else ""

    def sketch(self) -> Sketch:
        broken = violation(self.family, self.walk)
        return Sketch(
            self.walk, self.family, self.family.name, broken and broken.step, self.statistics
        )

    def svg(self) -> str:
        return figures.svg(self.sketch())

    def tikz(self) -> str:
        return figures.tikz(self.sketch())

    def _repr_svg_(self) -> str:
        return self.svg()

    def __str__(self) -> str:
        return spell(self.walk)

    def __repr__(self) -> str:
        return f"<Path {str(self)!r} in {self.family.name}>"


def paths(
    family: str | None = None,
    n: int = 0,
    m: int | None = None,
    *,
    sequence: str | None = None,
    by: str | Iterable[str] = (),
    k: int | None = None,
    sample: int | None = None,
    seed: int = 0,
    file: Source | None = None,
    timeout: float | None = None,
) -> Iterator[Path]:
    """Streams every path of width n in a fixed order, or draws `sample` of them uniformly.

    With a named `sequence` in place of the family and m, they are the paths that a(n) counts.
    Each path knows its values of the statistics in `by`; `k` keeps those with one value.
    """
    check_width(n)
    batches = Subject(family, sequence, by=by).batches(library_of(file), n, m)
    if sample is not None and (sample < 0 or batches[0].width > _WIDEST_SAMPLE):
        raise InputError(f"a sample has 0 or more paths, of a width up to {_WIDEST_SAMPLE:,}")
    return _paths(Session(1, timeout), [_narrowed(batch, k) for batch in batches], sample, seed)


def _narrowed(batch: Batch, k: int | None) -> Batch:
    """To the paths on which the statistic is k. All that the paths were chosen by is marked."""
    family, total = batch.family.unweighted, batch.family.total
    named = (total,) if total else batch.by
    if k is not None:
        if len(named) != 1 or type(k) is not int or abs(k) > limits.POSITION:
            raise InputError(
                f"--k needs one statistic in --by, and a value up to {limits.POSITION:,}"
            )
        family = family.with_values({named[0]: k})
    marked = dict.fromkeys([*named, *(rule.statistic for rule in family.having)])
    return batch._replace(family=family, by=tuple(marked))


def _paths(session: Session, batches: list[Batch], sample: int | None, seed: int) -> Iterator[Path]:
    from solver.count.sample import sample_paths
    from solver.count.tasks import all_paths

    with session:
        for family, n, m, by in batches:
            if sample is None:
                task = Task.of(all_paths, family, n, m)
            else:
                task = Task.of(sample_paths, family, n, m, sample, seed)
            yield from (Path(walk, family, by) for walk in session.stream(task))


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
    library = library_of(file)
    rewriting = library.map(name)
    claims = [c for c in _map_claims(library) if c.map == rewriting]
    if family is not None:
        side = Side(library.family(family))
        claims = [c for c in claims if (c.target if inverse else c.source).family == side.family]
        claims = claims or [MapClaim(rewriting, side, side)]
    if not claims:
        raise InputError(
            f"no claim uses {rewriting.name}, so say which steps it reads with --family"
        )
    names = path.replace(",", " ").split()
    readings = []
    for claim in claims:
        side = claim.target if inverse else claim.source
        if (
            len(names) == 1
            and names[0] not in side.family.letter
            and set(names[0]) <= set(side.family.letter)
        ):
            names = list(names[0])
        if set(names) <= set(side.family.letter):
            walk = tuple(side.family.letter[step] for step in names)
            misfit = side.length.solve(end_point(walk)[0]) is None
            rank = violation(side.family, walk) is not None, misfit, claim.inverse is None
            readings.append(((*rank, side.family.floor is None), claim, walk))
    if not readings:
        known = (claims[0].target if inverse else claims[0].source).family.letter
        stranger = next(step for step in names if step not in known)
        raise InputError(f"unknown step {stranger!r} in the path{suggestion(stranger, known)}")
    _, claim, walk = min(readings, key=lambda reading: reading[0])
    source, target = claim.source.family, claim.target.family
    if rewriting.reverse and mirror_steps(source, target) is None:
        raise InputError(f"the steps of {source.name} have no mirror images in {target.name}")
    if inverse:
        return Path(walk, target), Path(_preimage(claim, walk), source)
    return Path(walk, source), Path(rewriting.apply(walk, source, target), target)


def _map_claims(library: Library) -> Iterator[MapClaim]:
    """A file's own claims come first. A stated inverse counts as a map in its own right."""
    for owner in filter(None, (library, library.parent)):
        for name, section in owner.tables["claims"].items():
            if "map" in section and (owner.parent or section.data.get("expect") != "refuted"):
                statement = read_claim(owner, name).statement
                if isinstance(statement, MapClaim):
                    yield from (
                        (statement, statement.inverted()) if statement.inverse else (statement,)
                    )


def _preimage(claim: MapClaim, image: Walk) -> Walk:
    if claim.inverse is not None:
        return claim.inverse.apply(image, claim.target.family, claim.source.family)
    n = claim.target.length.solve(end_point(image)[0])
    found = [] if n is None else preimages(replace(claim, end=None), n, image)
    if len(found) != 1:
        listed = " and ".join(f'"{spell(path)}"' for path in found[:2])
        problem = f"{listed} both map" if found else f"no {claim.source.family.name} path maps"
        raise InputError(f"{claim.map.name} has no inverse here: {problem} to this path")
    return found[0]
