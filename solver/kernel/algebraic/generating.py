"""The checked generating functions of sequences. Every algebraic proof starts here.

`solutions_in(evidence).element(sequence)` is the sum of a(n) x^n as a field element, with its
`series`, `derivative` and `minimal_polynomial`. It raises RejectedError unless the evidence shows
that. For a triangle it also has t, s and r for the statistics, or y for the end height alone.
`solver.prove.algebraic.solve.evidence_for` finds such evidence.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import msgspec

from solver.algebra.counted import distribution
from solver.algebra.field import Element
from solver.algebra.ratio import Ratio, X
from solver.kernel.algebraic import format_1
from solver.kernel.algebraic.evidence import AlgebraicEvidence, read_evidence, read_field
from solver.kernel.algebraic.solution import Solution
from solver.kernel.algebraic.strided import Machine, Strided
from solver.kernel.algebraic.subject import Subject, column_letters, height_letters
from solver.kernel.evidence import require
from solver.kernel.tally import plain_rows
from solver.model.sequence import Length, Sequence


class Solutions:
    """A certificate's solutions, each checked when it is first needed."""

    def __init__(self, evidence: AlgebraicEvidence, machine: Callable[[Subject], Machine]) -> None:
        self.field, self.factors = read_field(evidence.field), evidence.factors
        self.rows, self._machine = plain_rows(), machine
        self._listed = {(one.family, one.stride): one for one in evidence.solutions}
        self._checked: dict[Subject, Solution] = {}

    def of(self, subject: Subject) -> Solution:
        if subject not in self._checked:
            key = subject.label, subject.stride
            require(key in self._listed, f"{subject.label} has no solution")
            strided = Strided(self._machine(subject), subject.stride, subject.letters)
            self._checked[subject] = Solution(strided, self.field, self._listed[key])
        return self._checked[subject]

    def counts(self, sequence: Sequence, length: Length) -> Element:
        """The sum of x^n over the paths of width length.at(n), for every whole n.

        In a triangle, each path also has its letters.
        """
        if height_letters(sequence):
            return self.field.of_ratio(self._by_height(sequence, length))
        shift, residue = divmod(length.constant, length.slope)
        solution, end = self.of(Subject.of(sequence, length.slope)), sequence.end
        fixed = isinstance(end, int)
        series = solution.at_height(residue, int(end)) if fixed else solution.all_heights(residue)
        return series * self.field.of(1, -shift)

    def _by_height(self, sequence: Sequence, length: Length) -> Ratio:
        shift, residue = divmod(length.constant, length.slope)
        solution, end = self.of(Subject.of(sequence, length.slope)), sequence.end
        y = Ratio.monomial((letter, 1) for letter in height_letters(sequence))
        if isinstance(end, int):
            series = solution.at_height(residue, end).ratio() * y**end
        else:
            series = solution.by_height(residue, y)
        return series * Ratio.monomial([(X, -shift)])

    def element(self, sequence: Sequence, derivatives: int = 0) -> Element:
        """The same with the offset and the initial terms, which change finitely many powers."""
        total = self.counts(sequence, sequence.length) + self.field.of_ratio(
            self._changes(sequence)
        )
        for _ in range(derivatives):
            total = total.derivative()
        return total

    def generating_function(self, sequence: Sequence, derivatives: int = 0) -> Ratio:
        """The same for a tower."""
        if height_letters(sequence) and not derivatives:
            return self._by_height(sequence, sequence.length) + self._changes(sequence)
        return self.element(sequence, derivatives).ratio()

    def _changes(self, sequence: Sequence) -> Ratio:
        first = min(sequence.offset, -(sequence.length.constant // sequence.length.slope))
        plain, letters = replace(sequence, offset=first, initial=()), column_letters(sequence)
        total = Ratio.of(0)
        for n in range(first, sequence.first_counted):
            for sign, version in ((1, sequence), (-1, plain)):
                for values, count in distribution(version, n, self.rows).items():
                    powers = [(X, n), *zip(letters, values, strict=True)]
                    total += Ratio.monomial(powers, sign * count)
        return total


def solutions_in(evidence: Mapping[str, Any]) -> Solutions:
    """Other keys of the evidence are left to the caller. Claims on one family share the work."""
    shared = {key: evidence[key] for key in ("method", "field", "solutions", "factors")}
    return _solutions_in(msgspec.json.encode(shared))


@lru_cache(maxsize=8)
def _solutions_in(text: bytes) -> Solutions:
    data = msgspec.json.decode(text)
    if format_1.is_format_1(data):
        return Solutions(format_1.migrated(data), format_1.UntrimmedMachine)
    return Solutions(read_evidence(data), Subject.machine)
