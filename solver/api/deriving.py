"""New formulas for a family."""

from solver.api.displayed import Derivation, Listing
from solver.api.questions import Subject
from solver.api.session import Progress, Session
from solver.api.sources import Source, library_of
from solver.derivation.findings import Found, for_sequence, for_table
from solver.model.sequence import Sequence
from solver.model.verdict import Finding
from solver.run.task import CLAIM_MEMORY, CLAIM_SECONDS, Outcome, Task

_PARTS = {
    for_table: ("cell_recurrence",),
    for_sequence: ("equation", "closed_form", "recurrence", "growth"),
}


def derive(
    family: str | None = None,
    m: int | str = 0,
    *,
    length: str = "n",
    sequence: str | None = None,
    file: Source | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> list[Derivation]:
    """Finds recurrences, the algebraic equation and the growth rate, and proves what it can."""
    sequences = Subject(family, sequence, m, length).sequences(library_of(file))
    seconds = CLAIM_SECONDS if timeout is None else None
    tasks = [
        Task.of(part, one).within(seconds, CLAIM_MEMORY) for one in sequences for part in _PARTS
    ]
    with Session(jobs, timeout, scheduler, progress) as session:
        outcomes = iter(session.run("deriving", tasks))
    return Listing(_derivation(one, [next(outcomes) for _ in _PARTS]) for one in sequences)


def _derivation(sequence: Sequence, outcomes: list[Outcome[Found]]) -> Derivation:
    findings, missing = {}, {}
    for names, outcome in zip(_PARTS.values(), outcomes, strict=True):
        for name in names:
            found = (outcome.value or {}).get(name, f"unknown: {outcome.stopped}")
            if isinstance(found, Finding):
                findings[name] = found
            else:
                missing[name] = found
    return Derivation(sequence, findings, missing, any(outcome.stopped for outcome in outcomes))
