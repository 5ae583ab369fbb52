"""The evidence of a proof by generating functions. Polynomials are in w, x and the marks."""

import re
from collections.abc import Mapping
from typing import Any, Literal

from flint import fmpq_mpoly_ctx
from msgspec import Struct

from solver.algebra.field import Element, Field
from solver.algebra.ratio import RING, Poly, W, degree
from solver.kernel.evidence import decode, require

Fraction = tuple[str, str]
"""The top and the bottom of a field element."""

_FACTOR = r"(?:[0-9]+(?:/[1-9][0-9]*)?|[wxtsrnk](?:\^[0-9]{1,6})?)"
_SUM = re.compile(rf"-?{_FACTOR}(?:(?:\*| [-+] ){_FACTOR})*+")


class FieldEvidence(Struct):
    modulus: str
    start: str
    """The first terms of the root w."""


class Value(Struct, array_like=True):
    """The series of the runs that end in this state and height, at this residue of the width."""

    state: Any
    residue: int
    height: int
    series: Fraction


class SolutionEvidence(Struct):
    family: str
    """The `label` of its subject."""
    stride: int
    heights: tuple[int, int]
    """The lowest and highest at which values are listed. Those left out are zero."""
    below: list[Fraction]
    above: list[Fraction]
    """The tails, which continue the values on either side."""
    values: list[Value]


class AlgebraicEvidence(Struct):
    """A proof about series adds `terms`: how far to expand what must be seen not to be zero."""

    method: Literal["algebraic"]
    field: FieldEvidence
    solutions: list[SolutionEvidence]
    factors: list[list[Fraction]]
    """For each `small_roots` of the formula, the lower coefficients of the roots' monic factor."""


def read_evidence(data: Mapping[str, Any]) -> AlgebraicEvidence:
    return decode(data, AlgebraicEvidence)


def read_polynomial(text: str, ring: fmpq_mpoly_ctx = RING) -> Poly:
    known = set(re.findall("[a-z]", text)) <= set(ring.names())
    require(_SUM.fullmatch(text) and known, "expected an expanded polynomial")
    return Poly(text, ring)


def read_field(evidence: FieldEvidence) -> Field:
    return Field(read_polynomial(evidence.modulus), read_polynomial(evidence.start))


def read_element(field: Field, texts: Fraction) -> Element:
    top, bottom = map(read_polynomial, texts)
    require(degree(bottom, W) == 0, "a denominator is zero or has w in it")
    return field.element(top, bottom)
