"""Decides left ~ right by expanding both sides in each residue class of n.

The law holds to the order p if left / right = 1 + o(n^-p), or if both sides are 0 from some n on.
The certificate gives the generating functions and the precision. The kernel does the rest itself.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeVar

from flint import ctx
from msgspec import Struct

from solver.algebra.series import ImpreciseError
from solver.kernel.algebraic.generating import solutions_in
from solver.kernel.asymptotics.constants import Constant
from solver.kernel.asymptotics.evaluate import Asymptotics
from solver.kernel.asymptotics.scales import Scale
from solver.kernel.asymptotics.singularities import LONGEST_PERIOD
from solver.kernel.asymptotics.transfer import term_scale
from solver.kernel.evidence import decode, require
from solver.kernel.sums.places import Form, Large, PeriodError, Place
from solver.model.claim import Asymptotic
from solver.model.expression import Equation, Formula

MOST_BITS, MOST_DEPTH = 1 << 16, 40
T = TypeVar("T")


class LawEvidence(Struct):
    method: Literal["singularities"]
    bits: int
    depth: int
    """How many powers of n each expansion has."""
    solutions: dict[str, dict[str, Any]]
    """By the key of a sequence and a stride of widths, with a space between them."""


class Judgement(NamedTuple):
    outcome: Literal["true", "false", "agrees"]
    """It "agrees" if no difference shows, but a constant is known only as a ball."""
    fault: str = ""
    """Which part of a false law is wrong."""


class Expansions:
    """To be used at the evidence's precision."""

    def __init__(
        self, formula: Formula, solution: Callable[[str, int], Mapping[str, Any]], depth: int
    ) -> None:
        self._formula, self._solution, self._depth = formula, solution, depth

    def _term(self, key: str, place: Place, index: Form) -> Scale:
        sequence = self._formula.sequences[key]
        return term_scale(
            sequence, lambda s: solutions_in(self._solution(key, s)), place, index, self._depth
        )

    def by_class(self, law: Equation, work: Callable[[Asymptotics], T]) -> dict[tuple[int, int], T]:
        """By the residue and the modulus of each class of n that the law covers."""
        found, pending = {}, [(law.start % law.stride, law.stride)]
        while pending:
            residue, period = pending.pop(0)
            try:
                place = Place(Large(residue, period))
                found[residue, period] = work(Asymptotics(place, self._term, self._depth))
            except PeriodError as error:
                if error.period > LONGEST_PERIOD:
                    raise
                pending += [(r, error.period) for r in range(residue, error.period, period)]
        return found

    def judged(self, law: Equation, order: Fraction) -> Judgement:
        def compared(at: Asymptotics) -> Judgement:
            left, right = at.scale(law.left), at.scale(law.right)
            judgement = _compared(left, right, order)
            if judgement.outcome == "agrees" and law.right.op == "decimal":
                # A constant does have these digits, or not. A sequence only seems to tend to them.
                fixed = not law.left.mentions("n") and right.lead().ball.contains(left.lead().ball)
                return Judgement("true") if fixed else judgement
            return judgement

        return worst(list(self.by_class(law, compared).values()))


def worst(judgements: list[Judgement]) -> Judgement:
    return min(judgements, key=lambda one: ("false", "agrees", "true").index(one.outcome))


def _compared(left: Scale, right: Scale, order: Fraction) -> Judgement:
    for side in (left, right):
        if not side.is_zero:
            side.lead()
    if left.is_zero or right.is_zero:
        both = left.is_zero and right.is_zero
        return Judgement("true") if both else Judgement("false", "only one side vanishes")
    found = [_equal(left.rate, right.rate, "the growth rate is wrong")]
    if left.top != right.top:
        found.append(Judgement("false", "the power of n is wrong"))
    zero, lowest = Constant.of(0), left.top - order
    for exponent in sorted((e for e in {*left.terms, *right.terms} if e >= lowest), reverse=True):
        if worst(found).outcome == "false" or not _both_reach(left, right, exponent):
            break
        part = f"the term of relative order n^({exponent - left.top})"
        fault = f"{'the constant' if exponent == left.top else part} is wrong"
        found.append(_equal(left.terms.get(exponent, zero), right.terms.get(exponent, zero), fault))
    if worst(found).outcome != "false" and not _both_reach(left, right, lowest):
        raise ImpreciseError
    return worst(found)


def _both_reach(left: Scale, right: Scale, exponent: Fraction) -> bool:
    return all(side.error is None or side.error < exponent for side in (left, right))


def _equal(first: Constant, second: Constant, fault: str) -> Judgement:
    same = first.equals(second)
    if same is None:
        return Judgement("agrees")
    return Judgement("true") if same else Judgement("false", fault)


def check_laws(claim: Asymptotic, verdict: str, data: Mapping[str, Any]) -> None:
    evidence = decode(data, LawEvidence)
    require(64 <= evidence.bits <= MOST_BITS, "the precision is out of range")
    require(1 <= evidence.depth <= MOST_DEPTH, "the depth is out of range")
    expansions = Expansions(
        claim.formula, lambda key, stride: evidence.solutions[f"{key} {stride}"], evidence.depth
    )
    with ctx.workprec(evidence.bits):
        for law, order in zip(claim.formula.equations, claim.orders, strict=True):
            outcome = expansions.judged(law, order).outcome
            if verdict == "refuted" and outcome == "false":
                return
            require(verdict == "refuted" or outcome == "true", "a law is not shown to hold")
    require(verdict == "proved", "no law is shown to fail")
