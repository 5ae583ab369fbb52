"""Finds an operator that takes the sums and closed forms of an equation to zero.

For each order in turn: the operators under which every sum telescopes form a vector space, and
among them one is sought whose terms at the ends cancel too. If the equation is true, its other
part must obey the same recurrence, so nothing about that part has to be guessed.
"""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from itertools import pairwise
from time import process_time
from typing import NamedTuple

from solver.algebra.ratio import Poly, Ratio
from solver.kernel.sums.check import (
    TelescopingEvidence,
    applied,
    expander_of,
)
from solver.kernel.sums.difference import Difference
from solver.kernel.sums.expand import Expander
from solver.kernel.sums.places import RING, Large, PeriodError, Place
from solver.kernel.sums.products import Atoms, Value, ratio
from solver.kernel.sums.sequences import Sequences
from solver.kernel.sums.telescoping import Telescope
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, linear, minus
from solver.prove.sums.reduction import (
    Reduced,
    reduce_constant_terms,
    reduce_sums,
)
from solver.prove.sums.relations import Vector, primitive, relations

_HIGHEST_ORDER = 24
_LONGEST_PERIOD = 120
SECONDS = 20
"""After this much work on one search, the claim is left checked."""


class _Found(NamedTuple):
    operator: list[Poly]
    antidifferences: list[Ratio]


def telescoping_proof(difference: Difference, sequences: Sequences) -> TelescopingEvidence:
    period, slides = 1, list(map(_slide, difference.sums))
    expander = expander_of(difference, sequences, slides)
    while True:
        try:
            operator, antidifferences = _Search(expander, difference.rest, sequences, period).run()
            break
        except PeriodError as error:
            if (period := error.period) > _LONGEST_PERIOD:
                raise
    texts = [(str(weight.top), str(weight.bottom)) for weight in antidifferences]
    return TelescopingEvidence(period, slides, list(map(str, operator)), texts)


def _slide(summation: Expr) -> int:
    """The one with which a step in n brings the fewest new factors into the summand."""
    arguments: list[Expr] = []
    for node in summation.args[2].walk():
        if node.op in ("binomial", "factorial"):
            arguments += [*node.args, minus(*node.args)] if node.op == "binomial" else node.args
    forms = [form for form in map(linear, arguments) if form]

    def factors(slide: int) -> Fraction:
        steps = (form.get("n", 0) + slide * form.get(summation.label, Fraction()) for form in forms)
        return sum(map(abs, steps), Fraction())

    return min((0, 1, -1, 2, -2, 3, -3), key=factors)


class _Class:
    """The shifts of H in one residue class of n."""

    def __init__(self, expander: Expander, expr: Expr, sequences: Sequences, large: Large) -> None:
        self._expander, self._expr, self.place = expander, expr, Place(large)
        self.telescope = Telescope(sequences, self.place)
        self.shifted: list[Value] = []

    def extend(self) -> None:
        self.shifted.append(self._expander.shifted(self.place, self._expr, len(self.shifted)))

    def reductions(self, known: dict[Hashable, list[Reduced]]) -> Iterator[Hashable]:
        """Files each long stretch of each sum in `known`, which classes share, and names it."""
        parts = [self.telescope.parts(value) for value in self.shifted]
        for atoms in dict.fromkeys(atoms for part in parts for atoms in part.sums):
            strips = [part.sums.get(atoms, []) for part in parts]
            slopes = sorted({end.n for own in strips for strip in own for end in strip[:2]})
            for low, high in pairwise(slopes):
                weights = [
                    sum((s.weight for s in own if s.low.n <= low < high <= s.high.n), ratio(0))
                    for own in strips
                ]
                if (name := _name(atoms, weights)) not in known:
                    known[name] = reduce_sums(self.telescope, self.place, atoms, weights)
                yield name
        for atoms in dict.fromkeys(atoms for part in parts for atoms in part.constant_terms):
            weights = [part.constant_terms.get(atoms, ratio(0)) for part in parts]
            if (name := _name(atoms, weights)) not in known:
                known[name] = reduce_constant_terms(atoms, weights)
            yield name


def _name(atoms: Atoms, weights: list[Ratio]) -> Hashable:
    return atoms, tuple(map(str, weights))


class _Search:
    def __init__(self, expander: Expander, expr: Expr, sequences: Sequences, period: int) -> None:
        self._classes = [_Class(expander, expr, sequences, Large(r, period)) for r in range(period)]

    def run(self) -> _Found:
        deadline = process_time() + SECONDS
        for order in range(_HIGHEST_ORDER + 1):
            for one in self._classes:
                one.extend()
            if found := self._of_order(order):
                return found
            if process_time() > deadline:
                raise OutOfReachError(f"the search for a recurrence was given up at order {order}")
        raise OutOfReachError(f"it obeys no recurrence of order up to {_HIGHEST_ORDER}")

    def _of_order(self, order: int) -> _Found | None:
        known: dict[Hashable, list[Reduced]] = {}
        names = [list(one.reductions(known)) for one in self._classes]
        remainders: list[Vector] = [
            {
                (at, power): value
                for at, reduced in enumerate(known.values())
                for power, value in reduced[shift].remainder.items()
            }
            for shift in range(order + 1)
        ]
        zero = RING.constant(0)
        basis = [found + [zero] * (order + 1 - len(found)) for found in relations(remainders)]
        ends: list[Vector] = []
        for operator in basis:
            by_name = _antidifferences(operator, known)
            vector: dict[Hashable, Ratio] = {}
            for at, (one, own) in enumerate(zip(self._classes, names, strict=True)):
                pool = [by_name[name] for name in own]
                closed = one.telescope.closed(applied(operator, one.shifted), pool)
                vector |= {(at, atoms): weight for atoms, weight in closed.products.items()}
            ends.append(vector)
        for factors in relations(ends):
            operator = [
                sum((factor * one[i] for factor, one in zip(factors, basis, strict=False)), zero)
                for i in range(order + 1)
            ]
            operator = primitive(operator)
            pool = list({str(w): w for w in _antidifferences(operator, known).values()}.values())
            while operator[-1].is_zero():
                operator.pop()
            return _Found(operator, pool)
        return None


def _antidifferences(
    operator: list[Poly], known: dict[Hashable, list[Reduced]]
) -> dict[Hashable, Ratio]:
    found = {}
    for name, reduced in known.items():
        terms = zip(operator, reduced, strict=True)
        found[name] = sum((ratio(weight) * one.antidifference for weight, one in terms), ratio(0))
    return found
