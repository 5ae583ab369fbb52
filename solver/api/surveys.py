"""Counts each family's first rows with every engine that can afford them, and compares."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from solver.api.counting import add_rows
from solver.api.session import Session
from solver.count.cubes import count_cubes
from solver.count.plain import kernel_rows
from solver.count.smt import count_smt
from solver.count.tasks import Schedule, schedule
from solver.count.triangles import survey_triangle
from solver.model.errors import EngineError
from solver.model.family import Family
from solver.model.sequence import Sequence
from solver.model.spread import TriangleSurvey
from solver.model.verdict import Counts, Row, Survey
from solver.run.task import CLAIM_MEMORY, Outcome, Task

_TRIANGLE_ROWS = 9
_CONFIRMING_SECONDS, _SHOWING_SECONDS = 60, 3


class _Part(NamedTuple):
    """What a task counts. Several may share one enumeration; the kernel does all widths in one."""

    engine: str
    n: int | None = None


_Outcomes = dict[_Part, list[Outcome[Any]]]


class Surveyor:
    def __init__(self, session: Session, families: list[Family], bound: int, budget: int) -> None:
        self.in_doubt: set[Family] = set()
        """The families on which the engines disagree."""
        self._problems = session.problems
        tasks = [Task.of(schedule, f, bound, budget).within(None, CLAIM_MEMORY) for f in families]
        self._plans = dict(zip(families, session.run("counting by transfer", tasks), strict=True))
        self._work = [
            (family, part, task)
            for family, plan in self._plans.items()
            if plan.value and not plan.stopped
            for part, task in _confirmations(plan.value.family, plan.value)
        ]
        self.tasks = [task.within(None, CLAIM_MEMORY) for _, _, task in self._work]

    def surveys(self, outcomes: list[Outcome[Any]]) -> tuple[Survey, ...]:
        """`outcomes` are those of `tasks`."""
        parts: dict[Family, _Outcomes] = {family: defaultdict(list) for family in self._plans}
        for (family, part, _), outcome in zip(self._work, outcomes, strict=True):
            parts[family][part].append(outcome)
        for outcome in (*self._plans.values(), *outcomes):
            if outcome.error:
                self._problems.add(outcome.error)
        return tuple(self._compared(family, parts[family]) for family in self._plans)

    def _compared(self, family: Family, parts: _Outcomes) -> Survey:
        try:
            return _survey(family, self._plans[family], parts)
        except EngineError as error:
            self._problems.add(error)
            self.in_doubt.add(family)
            return Survey(family, (), (), "the engines disagree")


class TriangleSurveyor:
    """With no budget, rows are only counted to be shown, and nothing hangs on them."""

    def __init__(self, session: Session, triangles: list[Sequence], budget: int | None) -> None:
        self.in_doubt: set[Family] = set()
        self._problems, self._triangles, self._confirming = (
            session.problems,
            triangles,
            budget is not None,
        )
        seconds = _CONFIRMING_SECONDS if self._confirming else _SHOWING_SECONDS
        tasks = (Task.of(survey_triangle, one, _TRIANGLE_ROWS, budget) for one in triangles)
        self.tasks = [task.within(seconds, CLAIM_MEMORY) for task in tasks]

    def surveys(self, outcomes: list[Outcome[TriangleSurvey]]) -> tuple[TriangleSurvey, ...]:
        surveys = []
        for sequence, (found, stopped, error) in zip(self._triangles, outcomes, strict=True):
            if error:
                self._problems.add(error)
                self.in_doubt.add(sequence.family.unweighted)
            unfinished = stopped if self._confirming else ""
            surveys.append(replace(found or TriangleSurvey(sequence), unfinished=unfinished))
        return tuple(surveys)


def _confirmations(family: Family, plan: Schedule) -> Iterator[tuple[_Part, Task[Any]]]:
    yield _Part("kernel"), Task.of(kernel_rows, family, len(plan.rows) - 1)
    for n in plan.smt_widths:
        yield _Part("smt", n), Task.of(count_smt, family, n, None)
    for n, (work, batches) in plan.cubes.items():
        for batch in batches:
            yield _Part("sat", n), Task.of(count_cubes, work, batch)


def _survey(family: Family, plan: Outcome[Schedule], parts: _Outcomes) -> Survey:
    if plan.stopped or plan.value is None:
        return Survey(family, (), (), f"{plan.stopped} before any row was counted")
    if not plan.value.rows:
        return Survey(family, (), (), "even its first row has too many heights to count quickly")
    family, rows, unfinished = plan.value.family, [], ""
    for n, row in enumerate(plan.value.rows):
        engines = []
        for engine, counted in _counts_of(n, row, parts):
            if counted.stopped:
                unfinished = unfinished or f"{counted.stopped} before {engine} finished n = {n}"
            else:
                _compare(Counts(family, n, counted.value or {}, (engine,)), row)
                engines.append(engine)
        rows.append(Counts(family, n, row, tuple(engines)))
    return Survey(family, tuple(rows), tuple(plan.value.samples), unfinished)


def _counts_of(n: int, by_transfer: Row, parts: _Outcomes) -> Iterator[tuple[str, Outcome[Row]]]:
    """What each engine that was asked found for one width."""
    for engine in ("sat", "smt"):
        if outcomes := parts.get(_Part(engine, n)):
            stopped = max(outcome.stopped for outcome in outcomes)
            yield engine, Outcome(add_rows([one.value or {} for one in outcomes]), stopped)
    yield "transfer", Outcome(by_transfer)
    (plain,) = parts[_Part("kernel")]
    rows = plain.value or []
    yield "kernel", Outcome(rows[n]) if n < len(rows) else Outcome(None, plain.stopped)


def _compare(found: Counts, by_transfer: Row) -> None:
    for m in sorted({*by_transfer, *found.counts}):
        if found.counts.get(m, 0) != by_transfer.get(m, 0):
            raise EngineError(
                f"engines disagree on {found.family.name} at ({found.n}, {m}): "
                f"{found.engines[0]} counts {found.counts.get(m, 0)} and transfer "
                f"{by_transfer.get(m, 0)}. This is a bug in lacepath"
            )
