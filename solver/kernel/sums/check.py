"""Checks an equation between terms by a recurrence that left - right obeys.

The difference is split as A + H, where A has a generating function. The certificate gives a
recurrence operator M. The kernel finds that M A has a polynomial as its series, and that M H
telescopes to nothing in each residue class of n. So M (A + H) = 0 for large n. Where the leading
coefficient of M is not zero, that carries A + H = 0 from each n to the next; the n before are
compared with counts.
"""

from collections.abc import Mapping
from functools import cache, reduce
from typing import Any, Literal

from msgspec import Struct

from solver.algebra.field import weighted_sum
from solver.algebra.ratio import Poly, Ratio, variables
from solver.kernel.algebraic.evidence import read_polynomial
from solver.kernel.algebraic.generating import Solutions, solutions_in
from solver.kernel.counterexample.compare import term_failures
from solver.kernel.evidence import decode, polynomial, require
from solver.kernel.sums.expand import Expander
from solver.kernel.sums.generated import Generated, generated, summands, univariate
from solver.kernel.sums.places import RING, Large, N, Place
from solver.kernel.sums.products import Value, ratio
from solver.kernel.sums.sequences import Sequences, Shifts
from solver.kernel.sums.telescoping import Telescope
from solver.kernel.tally import plain_rows
from solver.model.expression import Equation, Expr, Formula, minus, number
from solver.model.sequence import Sequence
from solver.model.substitution import at_every_n


class RecurrenceEvidence(Struct):
    """The sum of weights[j](n) * u(n + j) is 0 for n >= start."""

    weights: list[str]
    start: int
    solution: dict[str, Any]


class EquationEvidence(Struct):
    period: int
    slides: list[int]
    """For each sum in H, the multiple of n by which its index is moved."""
    operator: list[str]
    """The weights of n, n + 1, ..."""
    antidifferences: list[tuple[str, str]]
    solution: dict[str, Any] | None
    """For the part that has a generating function."""


class SumsEvidence(Struct):
    method: Literal["telescoping"]
    recurrences: dict[str, RecurrenceEvidence]
    """By the key of a sequence in the formula."""
    equations: list[EquationEvidence]
    """One for each equation that has no last n."""


class Difference:
    """left - right, for n >= 0 if the equation has a stride."""

    def __init__(self, formula: Formula, equation: Equation) -> None:
        left, right, self.start, *_ = at_every_n(equation)
        self.generated: list[tuple[Expr, Generated]] = []
        """A: each series with its weight."""
        rest = [number(0)]
        for weight, part in summands(minus(left, right)):
            if found := generated(formula, part):
                self.generated.append((weight, found))
            else:
                rest.append(Expr("multiply", (weight, part)))
        self.rest = Expr("add", tuple(rest))
        """H."""
        self.sums = [node for node in self.rest.walk() if node.op == "sum"]

    def expander(self, sequences: Sequences, slides: list[int]) -> Expander:
        pairs = zip(self.sums, slides, strict=True)
        return Expander(sequences, {node.label: slide for node, slide in pairs})

    def series_settle(
        self, operator: list[Poly], known: Solutions, expander: Expander, place: Place
    ) -> None:
        """Makes n so large that M A is zero."""
        weighted = []
        for weight, part in self.generated:
            place.large.beyond(part.start)
            series = part.series(known)
            for shift, factor in enumerate(operator):
                total = ratio(factor) * (
                    expander.shifted(place, weight, shift).rational() or ratio(0)
                )
                weighted.append((total, series * known.field.of(1, -shift)))
        scale = reduce(lambda a, b: a * b / a.gcd(b), (weight.bottom for weight, _ in weighted))
        cleared = [(univariate(w.top * (scale / w.bottom)), series) for w, series in weighted]
        degree = weighted_sum(known.field, cleared).polynomial_degree()
        require(degree is not None, "the two sides do not obey the same recurrence")
        place.large.beyond(degree or 0)


def applied(operator: list[Poly], shifted: list[Value]) -> Value:
    pairs = zip(operator, shifted, strict=True)
    return Value.total(Value.of(weight) * value for weight, value in pairs)


def check_sums(formula: Formula, data: Mapping[str, Any]) -> None:
    evidence, rows = decode(data, SumsEvidence), plain_rows()

    @cache
    def recurrence(key: str) -> Shifts:
        return _checked_recurrence(formula.sequences[key], evidence.recurrences[key])

    sequences, last = Sequences(formula.sequences, rows, recurrence), 0
    endless = [equation for equation in formula.equations if equation.stop is None]
    for equation, proof in zip(endless, evidence.equations, strict=True):
        settled = settled_from(Difference(formula, equation), proof, sequences)
        strided = equation.start + equation.stride * settled
        last = max(last, settled if equation.stride == 1 else strided)
    require(not any(term_failures(formula, last, rows)), "it fails at one of the first n")


def settled_from(difference: Difference, proof: EquationEvidence, sequences: Sequences) -> int:
    """If the equation holds up to this n, it holds for all."""
    operator = [read_polynomial(text, RING) for text in proof.operator]
    require(all(set(variables(weight)) <= {N} for weight in operator), "a weight is not in n")
    require(operator and proof.period >= 1, "there is no recurrence, or no period")
    texts = proof.antidifferences
    antidifferences = [Ratio(*(read_polynomial(text, RING) for text in pair)) for pair in texts]
    start, expander = difference.start, difference.expander(sequences, proof.slides)
    for residue in range(proof.period):
        place = Place(Large(residue, proof.period, start))
        shifted = [expander.shifted(place, difference.rest, i) for i in range(len(operator))]
        left_over = Telescope(sequences, place).closed(applied(operator, shifted), antidifferences)
        require(not left_over, "the terms at the ends of the sums do not cancel")
        start = place.large.start
    place = Place(Large(0, 1, start))
    place.require_not_zero(operator[-1])
    if difference.generated:
        difference.series_settle(operator, solutions_in(proof.solution or {}), expander, place)
    return place.large.start + len(operator)


def _checked_recurrence(sequence: Sequence, evidence: RecurrenceEvidence) -> Shifts:
    weights, known = list(map(polynomial, evidence.weights)), solutions_in(evidence.solution)
    require(not (weights[0] * weights[-1]).is_zero(), "an end weight of a recurrence is zero")
    series = known.element(sequence)
    shifted = [(weight, series * known.field.of(1, -j)) for j, weight in enumerate(weights)]
    residual = weighted_sum(known.field, shifted)
    degree = residual.polynomial_degree()
    holds = degree is not None and (not residual or degree < evidence.start)
    require(holds, f"the recurrence for {sequence.name} does not hold")
    return Shifts(weights, evidence.start)
