"""Counts each family's first rows with every engine that can afford them, and compares."""

from collections import defaultdict
from collections.abc import Iterator

from solver.api.counting import add_rows
from solver.api.session import Session
from solver.count.cubes import count_cubes
from solver.count.smt import count_smt
from solver.count.tasks import Schedule, schedule
from solver.model.errors import EngineError
from solver.model.family import Family
from solver.model.verdict import Counts, Row, Survey
from solver.run.task import Outcome, Task


class Surveyor:
    def __init__(self, session: Session, families: list[Family], bound: int, budget: int) -> None:
        tasks = [Task.of(schedule, family, bound, budget) for family in families]
        self._plans = dict(zip(families, session.run("counting by transfer", tasks), strict=True))
        self._work = [
            ((family, n, engine), task)
            for family, plan in self._plans.items()
            if plan.value and not plan.stopped
            for n, engine, task in _enumerations(family, plan.value)
        ]
        self.tasks = [task for _, task in self._work]

    def surveys(self, outcomes: list[Outcome[Row]]) -> tuple[Survey, ...]:
        """`outcomes` are those of `tasks`."""
        parts: dict[tuple[Family, int, str], list[Outcome[Row]]] = defaultdict(list)
        for (key, _), outcome in zip(self._work, outcomes, strict=True):
            parts[key].append(outcome)
        return tuple(_survey(family, plan, parts) for family, plan in self._plans.items())


def _enumerations(family: Family, plan: Schedule) -> Iterator[tuple[int, str, Task[Row]]]:
    for n in plan.smt_widths:
        yield n, "smt", Task.of(count_smt, family, n, None)
    for n, (work, batches) in plan.cubes.items():
        for batch in batches:
            yield n, "sat", Task.of(count_cubes, work, batch)


def _survey(
    family: Family,
    plan: Outcome[Schedule],
    parts: dict[tuple[Family, int, str], list[Outcome[Row]]],
) -> Survey:
    if plan.stopped or plan.value is None:
        return Survey(family, (), (), f"{plan.stopped} before any row was counted")
    rows, unfinished = [], ""
    for n, row in enumerate(plan.value.rows):
        engines = []
        for engine in (engine for engine in ("sat", "smt") if (family, n, engine) in parts):
            outcomes = parts[family, n, engine]
            if stopped := next(filter(None, (outcome.stopped for outcome in outcomes)), ""):
                unfinished = unfinished or f"{stopped} before {engine} finished n = {n}"
            elif (found := add_rows([outcome.value or {} for outcome in outcomes])) == row:
                engines.append(engine)
            else:
                m = min(m for m in {*row, *found} if row.get(m) != found.get(m))
                raise EngineError(
                    f"engines disagree on {family.name} at ({n}, {m}): {engine} counts "
                    f"{found.get(m, 0)} and transfer {row.get(m, 0)}. This is a bug in lacepath"
                )
        rows.append(Counts(family, n, row, (*engines, "transfer")))
    return Survey(family, tuple(rows), tuple(plan.value.samples), unfinished)
