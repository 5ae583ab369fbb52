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
from solver.kernel.algebraic.subject import Subject
from solver.model.family import Family
from solver.model.sequence import Sequence
from solver.prove.algebraic.sections import sections_of
from solver.prove.algebraic.splitting import small_factor
from solver.prove.algebraic.traces import Embedding, by_power_of_y, common_field
from solver.prove.algebraic.window import Window, window_of

Need = tuple[Family, int]
"""A family, and the stride of the widths."""


def evidence_for(
    sequences: Iterable[Sequence], kernels: Iterable[Bivariate] = ()
) -> dict[str, Any]:
    """What `kernel.algebraic.generating.solutions_in` needs for these sequences, as JSON.

    `kernels` are further polynomials whose finite roots the field must describe.
    """
    return solve(map(Subject.of, sequences), kernels)


def solve(needs: Iterable[Need | Subject], kernels: Iterable[Bivariate] = ()) -> dict[str, Any]:
    subjects = [Subject(*need) for need in needs]
    # Equal subjects may have different names, and the kernel may ask for any of them.
    labelled = tuple(dict.fromkeys((subject.label, subject) for subject in subjects))
    texts = tuple(str(from_bivariate(kernel)) for kernel in kernels)
    return dict(msgspec.json.decode(_solve(labelled, texts)))


@lru_cache(maxsize=8)
def _solve(labelled: tuple[tuple[str, Subject], ...], kernels: tuple[str, ...]) -> bytes:
    subjects = [subject for _, subject in labelled]
    factors = [small_factor(Poly(kernel, RING), True) for kernel in kernels]
    fields = [sections_of(_window(one).field, one.stride).field for one in subjects]
    field, moves = common_field(fields + [factor.field for factor in factors])
    solutions = [_solution(one, move) for one, move in zip(subjects, moves, strict=False)]
    lower = [
        [_texts(part) for part in by_power_of_y(move(factor))[:-1]]
        for factor, move in zip(factors, moves[len(subjects) :], strict=True)
    ]
    written = FieldEvidence(str(field.modulus), str(field.start))
    return msgspec.json.encode(AlgebraicEvidence("algebraic", written, solutions, lower))


def _texts(element: Element) -> Fraction:
    return str(element.top), str(element.bottom)


def _window(subject: Subject) -> Window:
    return window_of(subject.machine(), subject.letters)


def _solution(subject: Subject, move: Embedding) -> SolutionEvidence:
    window, period = _window(subject), subject.machine().zone.period
    sections = sections_of(window.field, subject.stride)
    tails, edges = {}, {}
    for side, one in window.sides.items():
        monic = by_power_of_y(move(sections.norm(one.characteristic)))
        tails[side] = [_texts(-part) for part in monic[::-period][1:]]
        edges[side] = one.settled + side * (len(monic) - 1)
    values = [
        Value(node.state, residue, node.height, _texts(move(part)))
        for node, value in window.values(edges[-1], edges[1]).items()
        for residue, part in sections(value)
    ]
    values.sort(key=lambda value: value.height)
    return SolutionEvidence(
        subject.label, subject.stride, (edges[-1], edges[1]), tails[-1], tails[1], values
    )
