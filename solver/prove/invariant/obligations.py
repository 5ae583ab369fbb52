"""An invariant in SMT-LIB, with the height h as a symbolic integer.

I_k(h) says that h lies in a class listed for state k. The obligations are I_start(0); that I_k(h)
implies I_j(h + dy) for each step from k to j; and that I_k(h) excludes a fault. What a monitor does
depends on its questions about h, so each case is guarded by the answers that led to it.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from solver.encode.smtlib import conjunction, disjunction, in_class, lies_in, plus
from solver.kernel.invariant.check import read_invariant
from solver.kernel.invariant.monitors import M, Monitor, Watch, monitors_for
from solver.kernel.machine import Gauge
from solver.model.claim import MapClaim
from solver.model.position import Position


def map_script(claim: MapClaim, evidence: Mapping[str, Any]) -> Iterator[str]:
    yield "; NAME_k(h): the machine that reads NAME paths may be in its state k at height h"
    yield "(declare-const h Int)"
    goals = []
    for monitor in monitors_for(claim):
        yield from _monitor_script(monitor, evidence)
        goals += [f"{monitor.name}_{part}" for part in ("start", "step", "end")]
    yield f"(assert (not {conjunction(goals)}))"


def _monitor_script(monitor: Monitor[M], evidence: Mapping[str, Any]) -> Iterator[str]:
    zone, invariant = read_invariant(monitor, evidence)
    names = {state: f"{monitor.name}_{number}" for number, state in enumerate(invariant)}

    def holds(state: Watch[M], height: str) -> str:
        return f"({names[state]} {height})" if state in names else "false"

    steps, ends = [], []
    for state, heights in invariant.items():
        members = disjunction(in_class(zone, height) for height in sorted(heights))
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
