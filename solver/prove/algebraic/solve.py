"""Writes the generating functions of families as a certificate's evidence.

`window` solves each machine in a field of its own. `sections` reads the solution at the widths
a*n + r, and `traces` joins the fields of all the families into one.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import msgspec

from solver.algebra.field import Element
from solver.algebra.hensel import Bivariate
from solver.algebra.ratio import RING, Poly, from_bivariate
from solver.kernel.algebraic.evidence import (
    AlgebraicEvidence,
    FieldEvidence,
    Fraction,
    SolutionEvidence,
    Value,
)
from solver.kernel.counter import machine_of
from solver.model.family import Family
from solver.model.sequence import Sequence
from solver.prove.algebraic.sections import sections_of
from solver.prove.algebraic.splitting import small_factor
from solver.prove.algebraic.traces import Embedding, by_power_of_y, common_field
from solver.prove.algebraic.window import window_of

Need = tuple[Family, int]
"""A family, and the stride of the widths."""


def evidence_for(
    sequences: Iterable[Sequence], kernels: Iterable[Bivariate] = ()
) -> dict[str, Any]:
    """What `kernel.algebraic.generating.solutions_in` needs for these sequences, as JSON.

    `kernels` are further polynomials whose finite roots the field must describe.
    """
    return solve([(sequence.family, sequence.length.slope) for sequence in sequences], kernels)


def solve(needs: list[Need], kernels: Iterable[Bivariate]) -> dict[str, Any]:
    texts = tuple(str(from_bivariate(kernel)) for kernel in kernels)
    return dict(msgspec.json.decode(_solve(tuple(dict.fromkeys(needs)), texts)))


@lru_cache(maxsize=8)
def _solve(needs: tuple[Need, ...], kernels: tuple[str, ...]) -> bytes:
    factors = [small_factor(Poly(kernel, RING), True) for kernel in kernels]
    fields = [
        sections_of(window_of(machine_of(family)).field, stride).field for family, stride in needs
    ]
    field, moves = common_field(fields + [factor.field for factor in factors])
    solutions = [_solution(need, move) for need, move in zip(needs, moves, strict=False)]
    lower = [
        [_texts(part) for part in by_power_of_y(move(factor))[:-1]]
        for factor, move in zip(factors, moves[len(needs) :], strict=True)
    ]
    written = FieldEvidence(str(field.modulus), str(field.start))
    return msgspec.json.encode(AlgebraicEvidence("algebraic", written, solutions, lower))


def _texts(element: Element) -> Fraction:
    return str(element.top), str(element.bottom)


def _solution(need: Need, move: Embedding) -> SolutionEvidence:
    family, stride = need
    machine = machine_of(family)
    window = window_of(machine)
    sections = sections_of(window.field, stride)
    tails, edges = {}, {}
    for side, one in window.sides.items():
        monic = by_power_of_y(move(sections.norm(one.characteristic)))
        tails[side] = [_texts(-part) for part in monic[:: -machine.zone.period][1:]]
        edges[side] = one.settled + side * (len(monic) - 1)
    values = [
        Value(node.state, residue, node.height, _texts(move(part)))
        for node, value in window.values(edges[-1], edges[1]).items()
        for residue, part in sections(value)
    ]
    values.sort(key=lambda value: value.height)
    return SolutionEvidence(family.name, stride, (edges[-1], edges[1]), tails[-1], tails[1], values)
