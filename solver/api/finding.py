"""Looking for a bijection."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from dataclasses import replace
from itertools import count
from typing import Any, cast

from solver.algebra.counted import term
from solver.api.session import Progress, Session
from solver.api.sources import Source, library_of
from solver.count.transfer import transfer_rows
from solver.discovery.finish import finished
from solver.discovery.problem import Found, Problem, Searched
from solver.discovery.spaces import SPACES, search
from solver.discovery.writing import toml_of
from solver.model.depth import deep_recursion
from solver.model.discovery import Discovery
from solver.model.errors import InputError
from solver.model.map_claim import MapClaim
from solver.model.maps import COPY
from solver.model.numbers import decimal
from solver.model.verdict import Result
from solver.prove.decide import decide
from solver.run.task import CLAIM_MEMORY, CLAIM_SECONDS, Outcome, Task
from solver.search.maps import example
from solver.spec.claims import read_claim
from solver.spec.library import Library, builtin, plain_name
from solver.spec.map_claims import MapReader
from solver.spec.section import NO_TEXT, Section
from solver.spec.standalone import Standalone

_PLACE = "find"
_EXAMPLES = 3


@deep_recursion()
def find(
    source: str,
    target: str,
    *,
    carries: Mapping[str, str] | str | Iterable[str] = (),
    file: Source | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Discovery:
    """Looks for a bijection between the paths of two named sequences, and proves it.

    `carries` is as in a claim, or texts such as "peaks=valleys". Without a timeout, the search has
    two minutes. The answer does not depend on the number of workers, unless time runs out.
    """
    library = library_of(file)
    names = library.sequence(source).name, library.sequence(target).name
    table: dict[str, Any] = {
        key: {"sequence": name} if library.find("families", name) else name
        for key, name in zip(("from", "to"), names, strict=True)
    }
    table |= {"carries": asked} if (asked := _carries(carries)) else {}
    problem = problem_of(library, _free_name(library, *names), table)
    with Session(
        jobs, CLAIM_SECONDS if timeout is None else timeout, scheduler, progress
    ) as session:
        counts = _equal_counts(session, problem)
        if counts and counts.counterexample:
            found = counts.counterexample
            reason = f"at n = {found.n} the counts differ: {_counts_at(problem, found.n)}"
            return Discovery(*names, "refuted", reason, result=counts, n=found.n)
        if difference := _unequal_values(problem):
            return Discovery(*names, "refuted", difference[1], n=difference[0])
        outcomes = _searched(session, problem)
        ended = [outcome.value or Searched(None, False) for outcome in outcomes]
        best = next((searched.found for searched in ended if searched.found), None)
        if best is not None:
            task = Task.of(finished, problem, best).within(None, CLAIM_MEMORY)
            (outcome,) = session.run("looking for an inverse and statistics", [task])
            return _discovery(names, problem, table, outcome.value or best)
    known = "are equal" if counts and counts.verdict == "proved" else "were not shown to differ"
    return Discovery(
        *names,
        "unknown",
        f"the counts {known}, but no bijection was found",
        result=counts,
        ruled_out=tuple(str(s) for s, end in zip(SPACES, ended, strict=True) if end.is_complete),
        left_open=tuple(
            str(s) for s, end in zip(SPACES, ended, strict=True) if not end.is_complete
        ),
    )


def _carries(asked: Mapping[str, str] | str | Iterable[str]) -> dict[str, str]:
    if isinstance(asked, Mapping):
        return dict(asked)
    texts = [asked] if isinstance(asked, str) else asked
    pairs = [piece.partition("=") for text in texts for piece in text.split(",")]
    if not all(left.strip() and right.strip() for left, _, right in pairs):
        raise InputError('--carries takes a statistic of each side, as in "peaks=valleys"')
    if len({left.strip() for left, _, _ in pairs}) < len(pairs):
        raise InputError("--carries names a statistic of the source twice")
    return {left.strip(): right.strip() for left, _, right in pairs}


def _free_name(library: Library, source: str, target: str) -> str:
    """One that no map or claim starts with, so that endings may be added to it."""
    stem = "".join(c if c.isalnum() else "-" for c in f"{source}-to-{target}")
    taken = [plain_name(name) for kind in ("maps", "claims") for name in library.names(kind)]
    names = (f"map{number}-" * (number > 1) + stem for number in count(1))
    return next(name for name in names if not any(t.startswith(plain_name(name)) for t in taken))


def problem_of(library: Library, name: str, table: Mapping[str, Any]) -> Problem:
    standalone = Standalone({})
    sides = MapReader(library, Section(table, _PLACE, NO_TEXT), standalone).about(COPY)
    usable: tuple[list[str], list[str]] = [], []
    for names, side in zip(usable, (sides.source, sides.target), strict=True):
        # Those that are named after an OEIS entry serve that entry alone.
        for statistic in (
            s for s in builtin().names("statistics") if not re.match(r"A[0-9]{6}", s)
        ):
            with suppress(InputError):
                names.append(standalone.add_statistic(library.statistic(statistic, side.family)))
    return Problem(name, standalone.tables(name), (tuple(usable[0]), tuple(usable[1])))


def _equal_counts(session: Session, problem: Problem) -> Result | None:
    """A bijection would prove it too, so this has only a share of the time."""
    table = {k: v for k, v in problem.tables["claims"][problem.name].items() if k != "carries"}
    tables = {**problem.tables, "claims": {problem.name: table | {"property": "equinumerous"}}}
    library = Library([Section(tables, _PLACE)])
    claim = read_claim(library, problem.name, library.tables["claims"][problem.name])
    task = Task.of(decide, claim).within(session.deadline.left / 4, CLAIM_MEMORY)
    return session.run("comparing the counts", [task])[0].value


def _counts_at(problem: Problem, n: int) -> str:
    counts = (term(problem.sides.counted(side), n, transfer_rows) for side in ("source", "target"))
    return " paths against ".join(map(decimal, counts))


def _unequal_values(problem: Problem) -> tuple[int, str] | None:
    """The statistics to be carried must have one joint distribution on the small paths."""
    for n in problem.small["source"] if problem.sides.carries else ():
        first, second = (
            Counter(problem.carried(side, n, word) for word in rows[n])
            for side, rows in problem.small.items()
        )
        for values in sorted(
            values for values in first | second if first[values] != second[values]
        ):
            stated = zip(problem.sides.carries, values, strict=True)
            where = " and ".join(f"{carry.statistic.name} = {value}" for carry, value in stated)
            counts = f"{first[values]} paths against {second[values]}"
            return n, f"at n = {n} the counts with {where} differ: {counts}"
    return None


def _searched(session: Session, problem: Problem) -> list[Outcome[Searched]]:
    """Stops once a space has a map and all the simpler ones have none."""
    tasks = [Task.of(search, problem, space).within(None, CLAIM_MEMORY) for space in SPACES]
    outcomes: dict[int, Outcome[Searched]] = {}
    with closing(cast(Any, session.news("searching spaces of maps", tasks))) as stream:
        for number, outcome, final in stream:
            outcomes |= {number: outcome} if final else {}
            first_open = next(at for at in count() if at not in outcomes)
            if any((value := outcomes[at].value) and value.found for at in range(first_open)):
                break
    return [outcomes.get(at, Outcome()) for at in range(len(SPACES))]


def _discovery(
    names: tuple[str, str], problem: Problem, table: Mapping[str, Any], found: Found
) -> Discovery:
    claim = cast(MapClaim, found.result.claim.statement)
    sizes = [n for n, words in problem.small["source"].items() if len(words) > 1] or [claim.start]
    examples = filter(None, (example(claim, n) for n in sizes[:_EXAMPLES]))
    result = replace(found.result, claim=replace(found.result.claim, file=_PLACE))
    reason = f"a bijection for all n, by {result.reason}"
    return Discovery(
        *names,
        "proved",
        reason,
        toml_of(problem.name, table, found.candidate),
        result,
        tuple(examples),
    )
