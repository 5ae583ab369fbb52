"""Counts and exported formulas."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from math import log2
from typing import TYPE_CHECKING, TypeVar

from solver.api.displayed import Counts, Listing
from solver.api.questions import Batch, Subject
from solver.api.session import Progress, Session, check_width
from solver.api.sources import Source, library_of
from solver.count.cubes import count_cubes
from solver.count.tasks import (
    Size,
    formula_slots,
    measure,
    split,
    transfer_distribution,
    transfer_row,
)
from solver.model.errors import EngineError, InputError, OutOfReachError
from solver.model.family import Family
from solver.model.sequence import Sequence
from solver.model.spread import Spread
from solver.model.statistic import END, Distribution, Statistic
from solver.model.verdict import Row
from solver.run.task import CLAIM_MEMORY, Task
from solver.spec.section import suggestion

if TYPE_CHECKING:
    from solver.derivation.unrolling import Proved

T = TypeVar("T")

ENGINES = ("sat", "smt", "transfer", "recurrence")
_MOST_PATHS = {"sat": 10**9, "smt": 10**5}
"""Roughly an hour's work on two cores."""
_MOST_WITH_STATISTICS = 10**6
_CLUSTER_FACTOR = 1_000
_LARGEST_ROW_BITS = 4 * 10**9
_WIDEST_FORMULA = 5_000
_RECURRENCE_FROM = 1_500
"""The width from which finding a recurrence is quicker than stepping through every row."""


def count_paths(
    family: str | None = None,
    n: int = 0,
    m: int | None = None,
    *,
    sequence: str | None = None,
    by: str | Iterable[str] = (),
    total: str | None = None,
    engine: str | None = None,
    file: Source | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> list[Counts]:
    """Counts the paths of width n by end height, for one family or for each class of a group.

    `by` adds their distribution by statistics, and with `total` each path counts as its value of
    one. With a named `sequence` in place of all but n, they are the paths of its term n.
    Raises OutOfReachError at the time limit. It never returns a partial count.
    """
    check_width(n)
    if engine is not None and engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r}{suggestion(engine, ENGINES)}")
    batches = Subject(family, sequence, by=by, total=total).batches(library_of(file), n, m)
    if engine == "recurrence" and any(batch.end is None or batch.by for batch in batches):
        raise InputError("the recurrence engine counts one end height, with no --by; add --m")
    with Session(jobs, timeout, scheduler, progress) as session:
        sizes: list[Size | None] = [None] * len(batches)
        if engine in _MOST_PATHS or batches[0].width > _RECURRENCE_FROM:
            tasks = [Task.of(measure, b.family.unweighted, b.width, b.end) for b in batches]
            sizes = [*session.answers("sizing the work", tasks)]
        pairs = list(zip(batches, sizes, strict=True))
        for batch, size in pairs:
            if size and engine in _MOST_PATHS:
                _refuse_enumeration(batch, size, str(engine), scheduler is not None)
        return Listing(_count_batch(session, batch, engine, size) for batch, size in pairs)


def _refuse_enumeration(batch: Batch, size: Size, engine: str, on_cluster: bool) -> None:
    family = batch.family
    most = _MOST_PATHS[engine] * (_CLUSTER_FACTOR if on_cluster and engine == "sat" else 1)
    if batch.by or family.total:
        most = min(most, _MOST_WITH_STATISTICS)
    if size.ending_bits > log2(most):
        raise InputError(
            f"{family.name} has about 10^{size.ending_bits / log2(10):.0f} such paths, and "
            f"{engine} lists each one, which would take hours or more; use --engine transfer"
        )


def _count_batch(session: Session, batch: Batch, engine: str | None, size: Size | None) -> Counts:
    family, n, m, by = batch
    if family.total and engine in _MOST_PATHS:
        row = Counter[int]({} if m is None else {m: 0})
        for (k, height), paths in _distribution(
            session, batch, (family.total, END), engine
        ).items():
            row[height] += k * paths
        return Counts(family, n, dict(sorted(row.items())), (str(engine),))
    if not by:
        return _count(session, family, n, m, engine, size)
    counts = _count(session, family, n, m, engine or "transfer", size)
    spread = Spread(tuple(s.name for s in by), _distribution(session, batch, by, engine))
    if sum(spread.values()) != counts.total:
        raise EngineError(f"the distribution of {family.name} misses its count: a bug in lacepath")
    return replace(counts, distribution=spread)


def _distribution(
    session: Session, batch: Batch, by: tuple[Statistic, ...], engine: str | None
) -> Distribution:
    from solver.count.smt import smt_distribution
    from solver.count.whole import sat_distribution

    count = {"sat": sat_distribution, "smt": smt_distribution}.get(
        str(engine), transfer_distribution
    )
    task = Task.of(count, batch.family.unweighted, by, batch.width, batch.end)
    (found,) = session.answers(
        f"counting {batch.family.name}", [task.within(None, 2 * CLAIM_MEMORY)]
    )
    return found


def _count(
    session: Session, family: Family, n: int, m: int | None, engine: str | None, size: Size | None
) -> Counts:
    label, row = f"counting {family.name}", None
    too_large = size is not None and size.bits * size.heights > _LARGEST_ROW_BITS
    if m is not None and (engine == "recurrence" or (engine is None and n > 3 * _RECURRENCE_FROM)):
        sequence = Sequence("a", family, end=m)
        from solver.derivation.extend import proved_summands, summand, whole

        search = Task.of(proved_summands, sequence)
        if parts := _within_reason(session, search, n, needed=too_large or bool(engine)):
            values = session.answers(label, [Task.of(summand, part, n) for part in parts])
            engine, row = "recurrence", {m: whole(sum(values[1:], values[0]))}
    elif engine == "sat" and size:
        paths = round(2 ** min(size.ending_bits + 2, size.bits))
        ((work, batches),) = session.answers(label, [Task.of(split, family, n, m, paths)])
        tasks = [Task.of(count_cubes, work, batch) for batch in batches]
        row = add_rows(session.answers(label, tasks))
    elif engine == "smt":
        from solver.count.smt import count_smt

        (row,) = session.answers(label, [Task.of(count_smt, family, n, m)])
    if row is None:
        if too_large:
            raise InputError(
                f"row {n} of {family.name} would not fit in memory; ask for one height with "
                "--m and --engine recurrence"
            )
        engine = "transfer"
        (row,) = session.answers(label, [Task.of(transfer_row, family, n, m)])
    counts = dict(sorted(row.items())) if m is None else {m: row.get(m, 0)}
    return Counts(family, n, counts, (str(engine),))


def add_rows(rows: list[Row]) -> Row:
    return dict(sorted(sum(map(Counter, rows), Counter[int]()).items()))


def find_recurrence(session: Session, sequence: Sequence, last: int) -> "Proved | None":
    if (width := sequence.length.at(last)) <= _RECURRENCE_FROM:
        return None
    from solver.derivation.extend import proved_recurrence

    return _within_reason(session, Task.of(proved_recurrence, sequence), width, needed=False)


def _within_reason(session: Session, search: Task[T], width: int, needed: bool) -> T | None:
    """Unless it is needed, the search gets about the time that plain counting would take."""
    seconds = None if needed else min(3 * (width / _RECURRENCE_FROM) ** 2.5 + 2, 600)
    (outcome,) = session.run("proving a recurrence", [search.within(seconds, CLAIM_MEMORY)])
    if outcome.error:
        raise outcome.error
    if outcome.stopped and needed:
        raise OutOfReachError(f"no recurrence was found: {outcome.stopped}")
    return None if outcome.stopped else outcome.value


def export(
    family: str, n: int, m: int | None = None, *, format: str = "dimacs", file: Source | None = None
) -> str:
    """The formula whose models are the paths of width n, as "dimacs" or "smtlib"."""
    from solver.encode.dimacs import dimacs
    from solver.encode.grid import path_formula
    from solver.encode.smt import Problem, script

    check_width(n)
    member = library_of(file).family(family)
    if format not in ("dimacs", "smtlib"):
        raise InputError(f"unknown format {format!r}{suggestion(format, ('dimacs', 'smtlib'))}")
    if n > _WIDEST_FORMULA or formula_slots(member, n, m) > 5 * _WIDEST_FORMULA:
        raise InputError(f"the formula for width {n} would be too large to write; try a smaller n")
    if format == "dimacs":
        return "\n".join([*dimacs(path_formula(member, n, m)), ""])
    return "\n".join([*script(Problem(member, n, m)), "(check-sat)", ""])
