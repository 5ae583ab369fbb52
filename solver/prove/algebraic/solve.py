"""Solves for the generating functions of families, and writes them as a certificate's evidence.

The kernel method gives each machine's tails, and `splitting` builds a field that holds them. The
tails close the last-step equations of a window of heights, which are then a finite linear system.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import msgspec

from solver.algebra.field import Element, Field
from solver.algebra.hensel import Bivariate
from solver.algebra.ratio import RING, Poly, Y, by_power, from_bivariate
from solver.kernel.algebraic.evidence import (
    AlgebraicEvidence,
    FieldEvidence,
    Fraction,
    SolutionEvidence,
    Value,
    read_element,
)
from solver.kernel.algebraic.strided import Node, Strided
from solver.kernel.counter import machine_of
from solver.model.family import Family
from solver.model.position import Zone
from solver.model.sequence import Sequence
from solver.model.verdict import as_json
from solver.prove.algebraic.elimination import Rows, solve_rows
from solver.prove.algebraic.kernel_method import FarSide, far_sides, require_small
from solver.prove.algebraic.splitting import small_factors
from solver.prove.algebraic.traces import Members, joined

Need = tuple[Family, int]
"""A family, and the stride of the widths."""
_UNIT = Node("unit", 0, 0)


class _Side(NamedTuple):
    tail: tuple[Fraction, ...]
    edge: int
    """The last height of the window."""


def evidence_for(
    sequences: Iterable[Sequence], kernels: Iterable[Bivariate] = ()
) -> dict[str, Any]:
    """What `kernel.algebraic.generating.solutions_in` needs for these sequences, as JSON.

    `kernels` are further polynomials whose finite roots the field must describe.
    """
    return solve([(sequence.family, sequence.length.slope) for sequence in sequences], kernels)


def solve(needs: list[Need], kernels: Iterable[Bivariate]) -> dict[str, Any]:
    found = _solve(
        tuple(dict.fromkeys(needs)), tuple(str(from_bivariate(kernel)) for kernel in kernels)
    )
    return as_json(msgspec.to_builtins(found))


@lru_cache(maxsize=8)
def _solve(needs: tuple[Need, ...], kernels: tuple[str, ...]) -> AlgebraicEvidence:
    far = [far_sides(Strided(machine_of(family), 1)) for family, _ in needs]
    products = []
    for (_, stride), sides in zip(needs, far, strict=True):
        for one in sides.values():
            products.append(list(small_factors(one.characteristic, not one.from_afar, stride)))
    products += [list(small_factors(Poly(kernel, RING), True)) for kernel in kernels]
    field, polynomials = _multiplied(products)
    remaining = iter(polynomials)
    solutions = []
    for (family, stride), sides in zip(needs, far, strict=True):
        zone = machine_of(family).zone
        below, above = (_side(zone, side, sides[side], next(remaining)) for side in (-1, 1))
        solutions.append(_solution(family, stride, field, below, above))
    factors = [list(map(_texts, polynomial[:-1])) for polynomial in remaining]
    written = FieldEvidence(str(field.modulus), str(field.start))
    return AlgebraicEvidence("algebraic", written, solutions, factors)


def _multiplied(products: list[list[Members]]) -> tuple[Field, list[list[Element]]]:
    """Each product of polynomials in y, by power of y, all in one field."""
    field, moved = joined([factor for product in products for factor in product])
    factors, polynomials = iter(moved), []
    for product in products:
        total = field.one
        for _ in product:
            total *= next(factors)[0]
        polynomials.append([field.element(part, total.bottom) for part in by_power(total.top, Y)])
    return field, polynomials


def _side(zone: Zone, side: int, far: FarSide, characteristic: list[Element]) -> _Side:
    tail = tuple(_texts(-part) for part in characteristic[:: -zone.period][1:])
    last = zone.high if side > 0 else zone.low
    return _Side(tail, last + side * (far.margin + len(characteristic) - 1))


def _texts(element: Element) -> Fraction:
    return str(element.top), str(element.bottom)


@lru_cache(maxsize=16)
def _solution(
    family: Family, stride: int, field: Field, below: _Side, above: _Side
) -> SolutionEvidence:
    rows = _equations(Strided(machine_of(family), stride), field, {-1: below, 1: above})
    values = solve_rows(rows, field, _UNIT)
    return SolutionEvidence(
        family.name,
        stride,
        (below.edge, above.edge),
        list(below.tail),
        list(above.tail),
        [
            Value(*node, _texts(value))
            for node, value in sorted(values.items(), key=_place)
            if value
        ],
    )


def _place(item: tuple[Node, Element]) -> int:
    return item[0].height


def _equations(strided: Strided, field: Field, sides: dict[int, _Side]) -> Rows[Node]:
    """The last-step equations of the window's nodes that a run can reach.

    Each node passes its value on along its own edges, and, through the tails, along the edges that
    lead back into the window from the same state further out.
    """
    low, high = sides[-1].edge, sides[1].edge
    shares = {side: _shares(strided, field, side, one) for side, one in sides.items()}
    rows: Rows[Node] = {strided.start: {_UNIT: field.one}}
    nodes = [strided.start]
    for node in nodes:
        senders = {node.height: field.one}
        for side in sides:
            senders |= shares[side].get(node.height, {})
        for height, share in senders.items():
            for move in strided.moves(node.at(height)):
                if low <= move.target.height <= high:
                    if move.target not in rows:
                        rows[move.target] = {}
                        nodes.append(move.target)
                    row = rows[move.target]
                    row[node] = row.get(node, field.zero) + share * move.weight(field)
        require_small(len(nodes))
    return rows


def _shares(strided: Strided, field: Field, side: int, one: _Side) -> dict[int, dict[int, Element]]:
    """By a height of the window, the weight of its value in each value within reach beyond it."""
    shares: dict[int, dict[int, Element]] = {}
    period, tail = strided.zone.period, [read_element(field, texts) for texts in one.tail]
    for inner in range(one.edge, one.edge - side * len(tail) * period, -side):
        known = {inner: field.one}
        for h in range(one.edge + side, one.edge + side * (strided.reach + 1), side):
            nearer = ((c, h - side * j * period) for j, c in enumerate(tail, 1))
            if value := field.dot((c, known[at]) for c, at in nearer if at in known):
                known[h] = value
        del known[inner]
        shares[inner] = known
    return shares
