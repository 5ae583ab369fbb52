"""A proof's obligations in SMT-LIB. The script is unsatisfiable exactly when they all hold.

Here the height is a symbolic integer, so a solver confirms the step from classes of heights to
all heights without relying on the kernel's argument for it.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from flint import fmpq

from solver.encode.smtlib import conjunction, disjunction, lies_in, numeral, plus, total
from solver.kernel.evidence import nested
from solver.kernel.invariant import read_invariant
from solver.kernel.machine import Gauge, State
from solver.kernel.monitors import Memory, Monitor, monitors_for
from solver.kernel.unfolding import Combination, Facts, GeneralRules
from solver.model.claim import MapClaim, Recurrence, Statement
from solver.model.position import Position, Zone


def obligations(statement: Statement, evidence: Mapping[str, Any]) -> str | None:
    """None for a proof by polynomial arithmetic, which has no such form."""
    if isinstance(statement, MapClaim) and evidence["method"] == "invariant":
        lines = _map_script(statement, evidence)
    elif isinstance(statement, Recurrence) and evidence["method"] == "unfolding":
        lines = _recurrence_script(statement, evidence)
    else:
        return None
    return "\n".join(["(set-logic ALL)", "(set-info :status unsat)", *lines, "(check-sat)", ""])


def _in_class(zone: Zone, height: int) -> str:
    return lies_in("h", Position(height, zone.side(height) * zone.period))


def _map_script(claim: MapClaim, evidence: Mapping[str, Any]) -> Iterator[str]:
    yield "; NAME_k(h): the machine that reads NAME paths may be in its state k at height h"
    yield "(declare-const h Int)"
    goals = []
    for monitor in monitors_for(claim):
        yield from _monitor_script(monitor, evidence["invariants"][monitor.name])
        goals += [f"{monitor.name}_{part}" for part in ("start", "step", "end")]
    yield f"(assert (not {conjunction(goals)}))"


def _monitor_script(monitor: Monitor, evidence: Mapping[str, Any]) -> Iterator[str]:
    zone, invariant = read_invariant(evidence)
    names = {state: f"{monitor.name}_{number}" for number, state in enumerate(invariant)}

    def holds(state: Memory, height: str) -> str:
        return f"({names[state]} {height})" if state in names else "false"

    steps, ends = [], []
    for state, heights in invariant.items():
        members = disjunction(_in_class(zone, height) for height in sorted(heights))
        yield f"(define-fun {names[state]} ((h Int)) Bool {members})"
        for letter in monitor.side.family.letters:
            cases = _cases(heights, lambda gauge: monitor.step(state, letter, gauge))  # noqa: B023
            kept = disjunction(
                guard if after is None else conjunction([guard, holds(after, plus("h", letter.dy))])
                for guard, after in cases.items()
            )
            steps.append(f"(=> {holds(state, 'h')} {kept})")
        cases = _cases(heights, lambda gauge: monitor.faulty(state, gauge))  # noqa: B023
        safe = disjunction(guard for guard, faulty in cases.items() if not faulty)
        ends.append(f"(=> {holds(state, 'h')} {safe})")
    yield f"(define-fun {monitor.name}_start () Bool {holds(monitor.start(), '0')})"
    for part, terms in (("step", steps), ("end", ends)):
        yield f"(define-fun {monitor.name}_{part} () Bool (and true\n  " + "\n  ".join(terms) + "))"


def _cases(heights: set[int], run: Callable[[Gauge], Any]) -> dict[str, Any]:
    """What the machine does, by the answers that it got about the height."""
    return dict(_traced(height, run) for height in sorted(heights))


def _traced(height: int, run: Callable[[Gauge], Any]) -> tuple[str, Any]:
    asked: dict[str, None] = {}

    def gauge(position: Position, offset: int) -> bool:
        test, answer = lies_in(plus("h", offset), position), position.holds(height + offset)
        asked[test if answer else f"(not {test})"] = None
        return answer

    result = run(gauge)
    return conjunction(asked), result


def _recurrence_script(recurrence: Recurrence, evidence: Mapping[str, Any]) -> Iterator[str]:
    facts = Facts(GeneralRules(recurrence), evidence["multiple"])
    zone, margin = facts.zone, evidence["margin"]
    cases = Zone(zone.low - margin, zone.high + margin, zone.period)
    numbers: dict[State, int] = {}

    def is_zero(combination: Combination, m: int) -> str:
        terms = []
        for count, value in combination.items():
            factor = "1.0"
            if count is not None:
                state = numbers.setdefault(count[1], len(numbers))
                factor = f"(f {plus('n', -count[0])} {state} {plus('h', count[2] - m)})"
            terms.append(f"(* {_real(value)} {factor})")
        return f"(= {total(terms, '0.0')} 0.0)"

    yield "; f(n, k, h): the paths of width n that end in state k at height h. In each case, the"
    yield "; last-step equations and the recurrence in earlier rows give the recurrence at (n, h)."
    yield "(declare-fun f (Int Int Int) Real) (declare-const n Int) (declare-const h Int)"
    yield "(assert (or false"
    for m in filter(recurrence.family.in_region, cases.classes()):
        known = (
            facts.recurrence(lag, at) if state is None else facts.last_step(lag, nested(state), at)
            for _, lag, state, at in evidence["cases"][str(m)]
        )
        goal = f"(not {is_zero(facts.recurrence(0, m), m)})"
        yield "  " + conjunction([_in_class(cases, m), *(is_zero(fact, m) for fact in known), goal])
    yield "))"


def _real(value: fmpq) -> str:
    return f"(/ (to_real {numeral(int(value.p))}) {value.q}.0)"
