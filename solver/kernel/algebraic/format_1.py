"""Evidence of format 1, which has lists of coefficients and the states of the untrimmed machine."""

from collections.abc import Iterable, Mapping
from typing import Any

from msgspec import Struct

from solver.algebra.ratio import W, from_bivariate
from solver.kernel.algebraic.evidence import (
    AlgebraicEvidence,
    FieldEvidence,
    Fraction,
    SolutionEvidence,
    Value,
)
from solver.kernel.algebraic.subject import Subject
from solver.kernel.counter import Edge
from solver.kernel.evidence import decode, polynomial, require
from solver.kernel.machine import START, moves
from solver.model.family import Step

_Element = list[str]
"""The denominator, then the coefficient of each power of w."""


class _Field(Struct):
    modulus: list[str]
    start: str


class _Solution(Struct):
    family: str
    stride: int
    heights: tuple[int, int]
    below: list[_Element]
    above: list[_Element]
    values: list[tuple[Any, int, int, _Element]]


class _Evidence(Struct):
    field: _Field
    solutions: list[_Solution]
    factors: list[list[_Element]]


def is_format_1(data: Mapping[str, Any]) -> bool:
    return isinstance(data["field"]["modulus"], list)


def migrated(data: Mapping[str, Any]) -> AlgebraicEvidence:
    old = decode(data, _Evidence)
    solutions = [
        SolutionEvidence(
            one.family,
            one.stride,
            one.heights,
            list(map(_fraction, one.below)),
            list(map(_fraction, one.above)),
            [Value(state, residue, h, _fraction(texts)) for state, residue, h, texts in one.values],
        )
        for one in old.solutions
    ]
    field = FieldEvidence(_text(old.field.modulus), _text([old.field.start]))
    factors = [list(map(_fraction, factor)) for factor in old.factors]
    return AlgebraicEvidence("algebraic", field, solutions, factors)


def _text(parts: list[str]) -> str:
    return str(from_bivariate(map(polynomial, parts), W))


def _fraction(texts: _Element) -> Fraction:
    return _text(texts[1:]), _text(texts[:1])


class UntrimmedMachine:
    """`moves` refuses every family that format 1 cannot state, so each run here is a path."""

    def __init__(self, subject: Subject) -> None:
        require(not subject.marked, "format 1 has no statistics")
        family = subject.family
        self.start, self.start_height = START, 0
        self.zone, self.reach = family.zone, family.reach
        self._family = family

    def edges(self, state: Any, height: int) -> list[Edge]:
        allowed: Iterable[tuple[Step, Any]] = moves(self._family, state, height)
        return [Edge(step.dx, step.dy, step.colours, after) for step, after in allowed]

    def accepts(self, state: Any, height: int) -> bool:
        return True
