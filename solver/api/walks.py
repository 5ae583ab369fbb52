"""Single paths: listing them and sampling them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from solver.api.questions import Batch, Subject
from solver.api.session import Session, check_width
from solver.api.sources import Source, library_of
from solver.model import limits
from solver.model.errors import InputError
from solver.model.family import Family, Walk, spell
from solver.model.membership import value, violation
from solver.model.statistic import Statistic
from solver.render import figures
from solver.render.sketch import Sketch
from solver.run.task import Task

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
