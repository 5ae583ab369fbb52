"""An induction in SMT-LIB: in each class of heights, the listed facts imply the recurrence."""

from collections.abc import Iterator, Mapping
from typing import Any

from flint import fmpq

from solver.encode.smtlib import conjunction, in_class, numeral, plus, total
from solver.kernel.evidence import nested
from solver.kernel.machine import State
from solver.kernel.unfolding.check import Combination, Facts, GeneralRules
from solver.model.claim import Recurrence
from solver.model.position import Zone


def recurrence_script(recurrence: Recurrence, evidence: Mapping[str, Any]) -> Iterator[str]:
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
        yield "  " + conjunction([in_class(cases, m), *(is_zero(fact, m) for fact in known), goal])
    yield "))"


def _real(value: fmpq) -> str:
    return f"(/ (to_real {numeral(int(value.p))}) {value.q}.0)"
