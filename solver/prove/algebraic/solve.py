"""Solves for the generating functions of families, and writes them as a certificate's evidence."""

from collections import defaultdict
from functools import lru_cache
from typing import Any

from flint import fmpq_poly, fmpz_poly

from solver.algebra.field import Element, Field
from solver.algebra.hensel import Bivariate, FiniteRoots
from solver.kernel.algebraic.solution import Phase, Solution, transitions
from solver.kernel.machine import START
from solver.model.errors import OutOfReachError, RejectedError
from solver.model.family import Family
from solver.model.verdict import as_json
from solver.prove.algebraic.common_field import common_field
from solver.prove.algebraic.elimination import eliminate, solve_dense
from solver.prove.algebraic.kernel_method import Tail, far_kernel, squarefree

Need = tuple[Family, int]
"""A family, and the stride of the widths."""
Unknown = tuple[Phase, int] | None
"""None is the constant 1."""
Tails = dict[int, list[Element]]


def solve(needs: list[Need], kernels: list[Bivariate]) -> dict[str, Any]:
    """`kernels` are further polynomials whose finite roots the field must describe."""
    needs = list(dict.fromkeys(needs))
    return _solve_with(needs, kernels) if kernels else _solve_cached(tuple(needs))


@lru_cache(maxsize=8)
def _solve_cached(needs: tuple[Need, ...]) -> dict[str, Any]:
    return _solve_with(list(needs), [])


def _solve_with(needs: list[Need], kernels: list[Bivariate]) -> dict[str, Any]:
    far = {(need, side): far_kernel(*need, side) for need in needs for side in (1, -1)}
    simple = {key: squarefree(kernel) for key, kernel in far.items()}
    repeated = any(far[key].degrees() != simple[key].degrees() for key in far)
    factors = [FiniteRoots(kernel) for kernel in kernels]
    # Parallel copies of a machine repeat a factor that is needed once; copies in series do not.
    for version, widenings in ((simple, 2), (far, 5)) if repeated else ((far, 5),):
        tails = {key: Tail(kernel, key[0][0].zone.period) for key, kernel in version.items()}
        expanders = [*(tail.series for tail in tails.values()), *(f.small for f in factors)]
        field, members = common_field(lambda n: [s for expand in expanders for s in expand(n)])  # noqa: B023
        remaining = iter(members)
        groups = [[next(remaining) for _ in expand(1)] for expand in expanders]
        found = dict(zip(tails, groups, strict=False))
        solutions = [
            _solution(need, field, {side: found[need, side] for side in (1, -1)}, widenings)
            for need in needs
        ]
        if all(solutions):
            return {
                "method": "algebraic",
                "field": {"modulus": list(map(_text, field.modulus)), "start": _text(field.start)},
                "solutions": solutions,
                "factors": [list(map(_texts, group)) for group in groups[len(tails) :]],
            }
    raise OutOfReachError("the equations of the family were not solved")


def _text(poly: fmpq_poly | fmpz_poly) -> str:
    return " ".join(map(str, poly.coeffs()))


def _texts(element: Element) -> list[str]:
    return [_text(element.denominator), *map(_text, element.parts)]


def _solution(need: Need, field: Field, tails: Tails, widenings: int) -> dict[str, Any] | None:
    family, stride = need
    unsettled = max(family.column_clock.settled, family.step_clock.settled)
    margin = unsettled * family.reach * ((family.max_vertical_run or 1) + 1) if unsettled > 1 else 0
    span = max(map(len, tails.values())) * family.zone.period
    for _ in range(widenings):
        low = family.zone.low - span - margin if family.floor is None else family.floor
        high = family.zone.high + span + margin if family.ceiling is None else family.ceiling
        values = _values(need, field, tails, low, high)
        evidence = as_json(
            {
                "family": family.name,
                "stride": stride,
                "heights": [low, high],
                "below": list(map(_texts, tails[-1])),
                "above": list(map(_texts, tails[1])),
                "values": [[*at[0], at[1], _texts(v)] for at, v in values.items() if at and v],
            }
        )
        try:
            Solution(family, stride, field, evidence)
        except RejectedError:
            margin = 2 * margin + 2 * family.reach * stride + 2
        else:
            return evidence
    return None


def _values(need: Need, field: Field, tails: Tails, low: int, high: int) -> dict[Unknown, Element]:
    """The last-step equations between these heights, with the tails for what lies beyond."""
    family, stride = need
    one, period = field.of(1), family.zone.period
    nodes = _reachable(need, 2 * low - 4 * family.reach, 2 * high + 4 * family.reach)
    rows: dict[Unknown, dict[Unknown, Element]] = {n: {} for n in nodes if low <= n[1] <= high}
    rows[(START, 0), 0][None] = one

    def in_unknowns(phase: Phase, height: int) -> dict[Unknown, Element]:
        side = (height > high) - (height < low)
        if not side:
            return {(phase, height): one} if (phase, height) in rows else {}
        total: dict[Unknown, Element] = defaultdict(lambda: field.of(0))
        for j, weight in enumerate(tails[side], 1):
            for unknown, value in (
                in_unknowns(phase, height - side * j * period).items() if weight else ()
            ):
                total[unknown] += weight * value
        return total

    for node in (node for node in nodes if low - family.reach <= node[1] <= high + family.reach):
        parts = in_unknowns(*node)
        for phase, landing, colours, power in transitions(family, stride, *node):
            if (row := rows.get((phase, landing))) is not None:
                for unknown, value in parts.items():
                    row[unknown] = row.get(unknown, field.of(0)) + value * field.of(colours, power)
    eliminated = list(eliminate(rows, one, lambda weight: not weight.rational))
    zero = field.of(0)
    matrix = [
        [
            *((one if other == unknown else zero) - row.get(other, zero) for other in rows),
            row.get(None, zero),
        ]
        for unknown, row in rows.items()
    ]
    values = {None: one} | dict(zip(rows, solve_dense(matrix, one), strict=True))
    for unknown, _, row in reversed(eliminated):
        values[unknown] = field.total(weight * values[other] for other, weight in row.items())
    return values


def _reachable(need: Need, low: int, high: int) -> list[tuple[Phase, int]]:
    nodes = [((START, 0), 0)]
    seen = set(nodes)
    for node in nodes:
        for phase, landing, _, _ in transitions(*need, *node):
            if low <= landing <= high and (phase, landing) not in seen:
                seen.add((phase, landing))
                nodes.append((phase, landing))
    return nodes
