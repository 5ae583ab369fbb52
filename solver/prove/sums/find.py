"""Evidence for equations with closed forms and sums, one equation at a time.

Telescoping is tried first, and takes any single sum of hypergeometric terms. Residues take sums of
binomials with more indices. The column of a triangle counts as an index.
"""

from dataclasses import replace
from functools import cache
from typing import Any

import msgspec
from flint import fmpq_poly

from solver.algebra.ratio import degree
from solver.count.transfer import transfer_rows
from solver.kernel.algebraic.generating import solutions_in
from solver.kernel.residues.check import ResidueEvidence
from solver.kernel.sums.check import (
    EquationEvidence,
    RecurrenceEvidence,
    SumsEvidence,
    TelescopingEvidence,
    endless,
)
from solver.kernel.sums.difference import Difference, Factor, with_columns_as_terms
from solver.kernel.sums.places import K, NestedError
from solver.kernel.sums.sequences import Sequences, Shifts
from solver.model.errors import OutOfReachError
from solver.model.expression import Equation, Formula
from solver.model.verdict import as_json
from solver.prove.algebraic.recurrence import guess_recurrence
from solver.prove.algebraic.solve import evidence_for
from solver.prove.residues.find import residue_proof, with_outer_divisors
from solver.prove.sums.factors import linear_factors, lines_beside
from solver.prove.sums.telescoping import telescoping_proof


class SumsProver:
    def __init__(self, formula: Formula) -> None:
        self._formula = with_columns_as_terms(formula)
        self._recurrences: dict[str, RecurrenceEvidence] = {}
        self._sequences = Sequences(self._formula.sequences, transfer_rows, cache(self._recurrence))

    def evidence(self) -> dict[str, Any]:
        """Raises OutOfReachError, with the reason, if no method applies."""
        try:
            proofs = list(map(self._proof, endless(self._formula)))
        except ZeroDivisionError:
            raise OutOfReachError("it may divide by zero for some large n") from None
        return as_json(msgspec.to_builtins(SumsEvidence("sums", self._recurrences, proofs)))

    def _recurrence(self, key: str) -> Shifts:
        sequence = self._formula.sequences[key]
        solution = evidence_for([sequence])
        known = solutions_in(solution)
        lift = max(-sequence.offset, 0)
        found = guess_recurrence(known.element(sequence) * known.field.of(1, lift))
        by_lag, start = found.moved_down(lift)
        order = max(by_lag)
        ahead = fmpq_poly([order, 1])
        weights = [by_lag.get(order - j, fmpq_poly())(ahead) for j in range(order + 1)]
        texts = [" ".join(map(str, weight.coeffs())) for weight in weights]
        self._recurrences[key] = RecurrenceEvidence(texts, start - order, solution)
        return Shifts(weights, start - order)

    def _proof(self, equation: Equation) -> EquationEvidence:
        def multiplied(factors: list[Factor]) -> Difference:
            return Difference(self._formula, equation, factors)

        bottoms = [weight.bottom for weight, _ in multiplied([]).generated]
        factors = linear_factors([bottom for bottom in bottoms if degree(bottom, K)])
        factors += lines_beside(multiplied(factors))
        difference = multiplied(factors)
        proof: TelescopingEvidence | ResidueEvidence
        try:
            proof = telescoping_proof(difference, self._sequences)
        except NestedError:
            factors += linear_factors([weight.bottom for weight, _ in difference.generated])
            factors = with_outer_divisors(multiplied, factors, self._sequences)
            proof = residue_proof(multiplied(factors), self._sequences)
        sections = [section for _, part in difference.generated for section in part.sections]
        needs = [replace(sequence, length=length) for sequence, length in sections]
        return EquationEvidence(factors, evidence_for(needs) if needs else None, proof)
