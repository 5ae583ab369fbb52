"""Checks an equation between terms or cells by a recurrence that left - right obeys.

The difference is split as A + H, where A has a generating function. The certificate gives a
recurrence operator M. The kernel finds that M A has a polynomial as its series, and that M H
telescopes to nothing in each residue class of n. So M (A + H) = 0 for large n. Where the leading
coefficient of M is not zero, that carries A + H = 0 from each n to the next; the n before are
compared with counts. Multiple sums are left to `solver.kernel.residues`.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any, Literal

from msgspec import Struct

from solver.algebra.field import Element, weighted_sum
from solver.algebra.ratio import Poly, Ratio, common_multiple, degree, variables
from solver.kernel.algebraic.evidence import read_polynomial
from solver.kernel.algebraic.generating import Solutions, solutions_in
from solver.kernel.algebraic.ranges import is_open
from solver.kernel.counterexample.triangle import cell_failures
from solver.kernel.evidence import decode, polynomial, require
from solver.kernel.residues.check import ResidueEvidence, settled_by_residues
from solver.kernel.sums.difference import Difference, Factor, in_field_ring, with_columns_as_terms
from solver.kernel.sums.expand import Expander
from solver.kernel.sums.places import MARK, RING, Large, N, Place
from solver.kernel.sums.products import Value
from solver.kernel.sums.sequences import Sequences, Shifts
from solver.kernel.sums.telescoping import Telescope
from solver.kernel.tally import plain_rows
from solver.model.expression import Equation, Formula
from solver.model.sequence import Sequence


class RecurrenceEvidence(Struct):
    """The sum of weights[j](n) * u(n + j) is 0 for n >= start."""

    weights: list[str]
    start: int
    solution: dict[str, Any]


class TelescopingEvidence(Struct, tag="telescoping"):
    period: int
    slides: list[int]
    """For each sum in H, the multiple of n by which its index is moved."""
    operator: list[str]
    """The weights of n, n + 1, ..."""
    antidifferences: list[tuple[str, str]]


class EquationEvidence(Struct):
    factors: list[Factor]
    solution: dict[str, Any] | None
    """For the part that has a generating function."""
    proof: TelescopingEvidence | ResidueEvidence


class SumsEvidence(Struct):
    method: Literal["sums"]
    recurrences: dict[str, RecurrenceEvidence]
    """By the key of a sequence in the formula."""
    equations: list[EquationEvidence]
    """One for each of the `endless` equations."""


def endless(formula: Formula) -> list[Equation]:
    return [one for one in formula.equations if one.stop is None or is_open(one)]


def expander_of(difference: Difference, sequences: Sequences, slides: list[int]) -> Expander:
    pairs = zip(difference.sums, slides, strict=True)
    return Expander(sequences, {node.label: slide for node, slide in pairs})


def applied(operator: list[Poly], shifted: list[Value]) -> Value:
    pairs = zip(operator, shifted, strict=True)
    return Value.total(Value.of(weight) * value for weight, value in pairs)


def check_sums(stated: Formula, data: Mapping[str, Any]) -> None:
    evidence, rows, formula = (
        decode(data, SumsEvidence),
        plain_rows(),
        with_columns_as_terms(stated),
    )

    @cache
    def recurrence(key: str) -> Shifts:
        return _checked_recurrence(formula.sequences[key], evidence.recurrences[key])

    sequences, last = Sequences(formula.sequences, rows, recurrence), 0
    for equation, own in zip(endless(formula), evidence.equations, strict=True):
        difference = Difference(formula, equation, own.factors)
        known = solutions_in(own.solution or {}) if difference.generated else None
        if isinstance(own.proof, ResidueEvidence):
            settled = settled_by_residues(difference, own.proof, known, sequences)
        else:
            settled = settled_from(difference, own.proof, known, sequences)
            for n in range(settled - len(own.proof.operator), settled):
                require(not difference.columns_beside(n, rows), "a row has cells beside its range")
        last = max(last, difference.stated_n(settled))
    require(not any(cell_failures(stated, last, rows)), "it fails at one of the first n")


def settled_from(
    difference: Difference,
    proof: TelescopingEvidence,
    known: Solutions | None,
    sequences: Sequences,
) -> int:
    """If A + H = 0 for as many n before this one as the operator is long, it is so from then on."""
    operator = [read_polynomial(text, RING) for text in proof.operator]
    require(all(set(variables(weight)) <= {N, MARK} for weight in operator), "a weight has k in it")
    require(operator and proof.period >= 1, "there is no recurrence, or no period")
    texts = proof.antidifferences
    antidifferences = [Ratio(*(read_polynomial(text, RING) for text in pair)) for pair in texts]
    start, expander = difference.counted_from, expander_of(difference, sequences, proof.slides)
    for residue in range(proof.period):
        place = Place(Large(residue, proof.period, start))
        shifted = [expander.shifted(place, difference.rest, i) for i in range(len(operator))]
        left_over = Telescope(sequences, place).closed(applied(operator, shifted), antidifferences)
        require(not left_over, "the terms at the ends of the sums do not cancel")
        start = place.large.start
    place = Place(Large(0, 1, start))
    place.require_not_zero(operator[-1])
    if known:
        last = _residual(list(difference.series(known)), operator, place).polynomial_degree()
        require(last is not None, "the two sides do not obey the same recurrence")
        place.large.beyond(last or 0)
    return place.large.start + len(operator)


def _residual(parts: list[tuple[Poly, Element]], operator: list[Poly], place: Place) -> Element:
    """The series of M A, times a polynomial in n that is not zero at the place."""
    field, mark, moved = parts[0][1].field, RING.gen(MARK), []
    for bottom, series in parts:
        place.require_not_zero(bottom)
        for shift, weight in enumerate(operator):
            images = [gen + shift * (at == N) for at, gen in enumerate(RING.gens())]
            moved.append((Ratio(weight, bottom.compose(*images)), series * field.of(1, -shift)))
    scale, terms = common_multiple([weight.bottom for weight, _ in moved]), []
    for part, series in moved:
        cleared = part.top * (scale / part.bottom)
        for power in range(degree(cleared, MARK) + 1):
            marked = series * field.element(in_field_ring(mark**power))
            terms.append((in_field_ring(cleared // mark**power % mark), marked))
    return weighted_sum(field, terms) if terms else field.zero


def _checked_recurrence(sequence: Sequence, evidence: RecurrenceEvidence) -> Shifts:
    weights, known = list(map(polynomial, evidence.weights)), solutions_in(evidence.solution)
    require(not (weights[0] * weights[-1]).is_zero(), "an end weight of a recurrence is zero")
    series = known.element(sequence)
    shifted = [(weight, series * known.field.of(1, -j)) for j, weight in enumerate(weights)]
    residual = weighted_sum(known.field, shifted)
    last = residual.polynomial_degree()
    holds = last is not None and (not residual or last < evidence.start)
    require(holds, f"the recurrence for {sequence.name} does not hold")
    return Shifts(weights, evidence.start)
