"""Decides asymptotic laws. The kernel's own method does the work, at a precision found here."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import floor
from typing import Any, TypeVar

import msgspec
from flint import ctx

from solver.algebra.series import ImpreciseError
from solver.kernel.asymptotics.check import MOST_DEPTH, Expansions, LawEvidence
from solver.kernel.asymptotics.scales import Scale
from solver.model.claim import Asymptotic, Claim
from solver.model.errors import OutOfReachError
from solver.model.expression import Equation, Expr, Formula
from solver.model.verdict import Result, certificate
from solver.paste.canonical import spell
from solver.prove.algebraic.solve import solve
from solver.prove.asymptotics.spelling import law_text
from solver.prove.certify import proved

_ATTEMPTS = ((512, 0), (1024, 1), (4096, 3), (16384, 3))
"""Bits, and further powers of n, for when leading terms cancel."""
T = TypeVar("T")


def with_enough_precision(
    formula: Formula, order: Fraction, work: Callable[[Expansions], T]
) -> tuple[T, dict[str, Any]]:
    """With the evidence that lets the kernel repeat the work."""
    solutions: dict[str, dict[str, Any]] = {}

    def solution(key: str, stride: int) -> dict[str, Any]:
        if (name := f"{key} {stride}") not in solutions:
            solutions[name] = solve([(formula.sequences[key].family, stride)], [])
        return solutions[name]

    digits = max(len(node.label) for node in formula.nodes())
    for bits, further in _ATTEMPTS:
        evidence = LawEvidence("singularities", bits, floor(order) + 1 + further, solutions)
        evidence.bits += 8 * digits * (digits > 30)
        if evidence.depth > MOST_DEPTH:
            break
        try:
            with ctx.workprec(evidence.bits):
                found = work(Expansions(formula, solution, evidence.depth))
        except ImpreciseError:
            continue
        except ZeroDivisionError:
            raise OutOfReachError("it divides by zero for some large n") from None
        return found, msgspec.to_builtins(evidence)
    raise OutOfReachError("its expansions could not be taken far enough")


def decide_laws(claim: Claim, statement: Asymptotic) -> Iterator[Result]:
    yield Result(claim, "unknown")
    try:
        (verdict, remark), evidence = with_enough_precision(
            statement.formula, max(statement.orders), lambda at: _judged(statement, at)
        )
    except OutOfReachError as error:
        yield Result(claim, "unknown", None, f"the law is not decided: {error}")
        return
    hints = (remark,) * bool(remark)
    if verdict == "false":
        written = certificate(claim, "refuted", evidence)
        yield Result(claim, "refuted", None, remark, certificate=written)
    elif verdict == "true":
        yield replace(proved(claim, evidence), hints=hints)
    else:
        reason = "a constant is known only by its digits, and those agree with the true law"
        yield Result(claim, "checked", None, reason, hints=hints)


def _judged(statement: Asymptotic, expansions: Expansions) -> tuple[str, str]:
    """The outcome, and the true law or what was left unjudged."""
    formula, outcome, remark = statement.formula, "true", ""
    laws = zip(formula.equations, formula.written.equations, statement.orders, strict=True)
    for law, written, order in laws:
        judgement = expansions.judged(law, order)
        if _has_term(law.right) and not _has_term(law.left):
            law, written = (one._replace(left=one.right, right=one.left) for one in (law, written))
        if judgement.outcome == "false":
            truth = true_scales(expansions, law)
            text = law_text(spell(written.left), truth, order)
            mixed = len({scale.is_zero for scale in truth.values()}) > 1
            others = "; for other large n it is 0" * mixed
            return "false", f"{judgement.fault}; the true law is {text}{others}"
        outcome = "agrees" if judgement.outcome == "agrees" else outcome
        scales = _sides(expansions, law, law.right).values()
        if not _has_term(law.right) and any(_goes_further(scale, order) for scale in scales):
            judged = f"down to relative order n^(-{order})" if order else "in its leading term"
            remark = f"The law is judged {judged}; anything smaller in it is not judged."
    return outcome, remark


def _sides(expansions: Expansions, law: Equation, side: Expr) -> dict[tuple[int, int], Scale]:
    return expansions.by_class(law, lambda at: at.scale(side))


def true_scales(expansions: Expansions, law: Equation) -> dict[tuple[int, int], Scale]:
    """Of the left side, in the classes of n that the law covers."""
    classes = _sides(expansions, law, law.left)
    for scale in classes.values():
        if not scale.is_zero:
            scale.lead()
    return classes


def _has_term(expr: Expr) -> bool:
    return any(node.op == "term" for node in expr.walk())


def _goes_further(scale: Scale, order: Fraction) -> bool:
    return scale.error is not None or any(e < scale.top - order for e in scale.terms)
