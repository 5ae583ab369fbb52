"""The checked generating functions of sequences. Every algebraic proof starts here.

`solutions_in(evidence).element(sequence)` is the sum of a(n) x^n as a field element, with its
`series`, `derivative` and `minimal_polynomial`. It raises RejectedError unless the evidence shows
that. `solver.prove.algebraic.solve.evidence_for` finds such evidence.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import msgspec

from solver.algebra.counted import row_of
from solver.algebra.field import Element
from solver.algebra.ratio import Ratio, X, Y
from solver.kernel.algebraic import format_1
from solver.kernel.algebraic.evidence import AlgebraicEvidence, read_evidence, read_field
from solver.kernel.algebraic.solution import Solution
from solver.kernel.algebraic.strided import Machine, Strided
from solver.kernel.counter import machine_of
from solver.kernel.evidence import require
from solver.kernel.tally import plain_rows
from solver.model.family import Family
from solver.model.sequence import Length, Sequence


class Solutions:
    """A certificate's solutions, each checked when it is first needed."""

    def __init__(self, evidence: AlgebraicEvidence, machine: Callable[[Family], Machine]) -> None:
        self.field, self.factors = read_field(evidence.field), evidence.factors
        self.rows, self._machine = plain_rows(), machine
        self._listed = {(one.family, one.stride): one for one in evidence.solutions}
        self._checked: dict[tuple[Family, int], Solution] = {}

    def of(self, family: Family, stride: int) -> Solution:
        if (family, stride) not in self._checked:
            require((family.name, stride) in self._listed, f"{family.name} has no solution")
            strided, listed = (
                Strided(self._machine(family), stride),
                self._listed[family.name, stride],
            )
            self._checked[family, stride] = Solution(strided, self.field, listed)
        return self._checked[family, stride]

    def counts(self, sequence: Sequence, length: Length) -> Element:
        """The sum of x^n over the paths of width length.at(n), for every whole n."""
        shift, residue = divmod(length.constant, length.slope)
        solution, end = self.of(sequence.family, length.slope), sequence.end
        series = (
            solution.at_height(residue, end)
            if isinstance(end, int)
            else solution.all_heights(residue)
        )
        return series * self.field.of(1, -shift)

    def element(self, sequence: Sequence, derivatives: int = 0) -> Element:
        """The same with the offset and the initial terms, which change finitely many powers."""
        changes = (self.field.of(change, n) for (n, _), change in self._changes(sequence).items())
        total = self.counts(sequence, sequence.length) + self.field.total(changes)
        for _ in range(derivatives):
            total = total.derivative()
        return total

    def generating_function(self, sequence: Sequence, derivatives: int = 0) -> Ratio:
        """The same for a tower, where y may mark the end height."""
        if sequence.end != "y":
            return self.element(sequence, derivatives).ratio()
        require(not derivatives, "a series in x and y is not differentiated")
        shift, residue = divmod(sequence.length.constant, sequence.length.slope)
        x, y = Ratio.variable(X), Ratio.variable(Y)
        total = self.of(sequence.family, sequence.length.slope).by_height(residue) * x**-shift
        for (n, m), change in self._changes(sequence).items():
            total += Ratio.of(change) * x**n * y**m
        return total

    def _changes(self, sequence: Sequence) -> dict[tuple[int, int], int]:
        first = min(sequence.offset, -(sequence.length.constant // sequence.length.slope))
        plain = Sequence("", sequence.family, sequence.length, sequence.end, first)
        changes: dict[tuple[int, int], int] = defaultdict(int)
        for n in range(first, sequence.first_counted):
            for sign, version in ((1, sequence), (-1, plain)):
                for m, count in row_of(version, n, self.rows).items():
                    changes[n, m] += sign * count
        return changes


def solutions_in(evidence: Mapping[str, Any]) -> Solutions:
    """Other keys of the evidence are left to the caller. Claims on one family share the work."""
    shared = {key: evidence[key] for key in ("method", "field", "solutions", "factors")}
    return _solutions_in(msgspec.json.encode(shared))


@lru_cache(maxsize=8)
def _solutions_in(text: bytes) -> Solutions:
    data = msgspec.json.decode(text)
    if format_1.is_format_1(data):
        return Solutions(format_1.migrated(data), format_1.UntrimmedMachine)
    return Solutions(read_evidence(data), machine_of)
