"""An induction in SMT-LIB.

The counts are an unknown function f(n, state, h). In each class of heights h, the facts that the
certificate lists are linear equations in f, and so is the recurrence at (n, h). The script says:
in some class the facts hold and the recurrence fails, so it has no model exactly when the facts
imply the recurrence. The certificate's weights are not given: the solver finds its own.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from flint import fmpq

from solver.encode.smtlib import conjunction, in_class, numeral, plus, total
from solver.kernel.unfolding.check import Combination, Facts, GeneralRules, read_induction
from solver.model.claim import Recurrence


def recurrence_script(recurrence: Recurrence, evidence: Mapping[str, Any]) -> Iterator[str]:
    induction = read_induction(evidence)
    facts = Facts(GeneralRules(recurrence), induction.multiple, induction.machine == "raw")
    cases = facts.zone.widened(induction.margin)

    def is_zero(combination: Combination, m: int) -> str:
        terms = []
        for count, value in combination.items():
            factor = "1.0"
            if count is not None:
                factor = f"(f {plus('n', -count[0])} {count[1]} {plus('h', count[2] - m)})"
            terms.append(f"(* {_real(value)} {factor})")
        return f"(= {total(terms, '0.0')} 0.0)"

    yield "; f(n, k, h): the paths of width n that end in state k at height h. In each case, the"
    yield "; last-step equations and the recurrence in earlier rows give the recurrence at (n, h)."
    yield "(declare-fun f (Int Int Int) Real) (declare-const n Int) (declare-const h Int)"
    yield "(assert (or false"
    for m in filter(recurrence.family.in_region, cases.classes()):
        known = map(facts.of, induction.cases[str(m)])
        goal = f"(not {is_zero(facts.recurrence(0, m), m)})"
        yield "  " + conjunction([in_class(cases, m), *(is_zero(fact, m) for fact in known), goal])
    yield "))"


def _real(value: fmpq) -> str:
    return f"(/ (to_real {numeral(int(value.p))}) {value.q}.0)"
