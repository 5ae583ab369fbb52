"""A recurrence for T(n, m): the kernel gives the general rule, and the rest is fitted to rows."""

from dataclasses import replace
from functools import partial

from flint import fmpq

from solver.algebra.ratio import RING, Poly, X, Y
from solver.count.transfer import transfer_rows
from solver.derivation.spelling import join, times
from solver.model.errors import OutOfReachError
from solver.model.family import Family
from solver.model.numbers import decimal
from solver.model.position import affine_text
from solver.prove.algebraic import guess
from solver.prove.algebraic.kernel_method import far_kernel

Rule = dict[tuple[int, int], fmpq]
"""The weight of T(n - lag, m + shift), by (lag, shift)."""

_EXTRA_LAGS = 10


def cell_rules(family: Family) -> list[str]:
    kernel = _kernel(family)
    late = max(family.column_clock.settled, family.step_clock.settled) * max(
        s.dx for s in family.steps
    )
    late += 2 * int(kernel.degrees()[X]) + 4
    special = max(family.zone.high, -family.zone.low)
    rows = range(2 * (late + special) + 10, 2 * (late + special) + 34)
    for factor in (factor for factor, count in kernel.factor()[1] for _ in range(count)):
        # A factor that the counts do not need leaves the rule wrong at no further height.
        if _wrong_heights(family, _rule(kernel / factor, family), rows) <= _wrong_heights(
            family, _rule(kernel, family), rows
        ):
            kernel /= factor
    general = _rule(kernel, family)
    rules = {
        m: _fit(family, m, general, late) for m in sorted(_wrong_heights(family, general, rows))
    }
    lines = [
        f"T({n},{m}) = {decimal(transfer_rows(family, n).get(m, 0))}"
        for n in range(rows.stop)
        for m in _heights(family, n, general)
        if (
            m in transfer_rows(family, 0) if n == 0 else _fails(family, rules.get(m, general), n, m)
        )
    ]
    lines += [f"T(n,{m}) = {_text(rule, m)}" for m, rule in rules.items()]
    return [*lines, f"T(n,m) = {_text(general, None)}"]


def _kernel(family: Family) -> Poly:
    """What annihilates the counts far above and far below. A strip is opened upward."""
    if family.floor is not None and family.ceiling is not None:
        family = replace(family, ceiling=None)
    above, below = (far_kernel(family, 1, side) for side in (1, -1))
    top = below.degrees()[Y]
    below = RING.from_dict({(*e[:Y], top - e[Y], e[X]): value for e, value in below.terms()})
    return above * below / above.gcd(below)


def _rule(kernel: Poly, family: Family) -> Rule:
    terms = {(int(powers[X]), int(powers[Y])): value for powers, value in kernel.terms()}
    # An unlimited vertical run puts several terms in row n; the rule solves for its far end.
    falling = any(step.dx == 0 and step.dy < 0 for step in family.steps)
    own = (max if falling else min)(key for key in terms if key[0] == 0)
    return {(lag, own[1] - y): -v / terms[own] for (lag, y), v in terms.items() if (lag, y) != own}


def _heights(family: Family, n: int, rule: Rule) -> list[int]:
    lags = range(max((lag for lag, _ in rule), default=0) + _EXTRA_LAGS + 1)
    reach = max((abs(shift) for _, shift in rule), default=0) + (_EXTRA_LAGS + 1) * family.reach
    used = [0, *(m for lag in lags for m in transfer_rows(family, n - lag))]
    return list(filter(family.in_region, range(min(used) - reach, max(used) + reach + 1)))


def _fails(family: Family, rule: Rule, n: int, m: int) -> bool:
    value = sum(
        w * transfer_rows(family, n - lag).get(m + shift, 0) for (lag, shift), w in rule.items()
    )
    return bool(value != transfer_rows(family, n).get(m, 0))


def _wrong_heights(family: Family, rule: Rule, rows: range) -> set[int]:
    return {m for n in rows for m in _heights(family, n, rule) if _fails(family, rule, n, m)}


def _fit(family: Family, m: int, general: Rule, late: int) -> Rule:
    """The first rule that fits, preferring the cells that the general rule uses."""
    lag = max((lag for lag, _ in general), default=1)
    reach = max((abs(shift) for _, shift in general), default=1)
    for extra in range(_EXTRA_LAGS + 1):
        shifts = sorted(
            range(-reach - extra * family.reach, reach + extra * family.reach + 1), key=abs
        )
        near = [(back, shift) for back in range(1, lag + extra + 1) for shift in shifts]
        cells = [c for c in dict.fromkeys([*sorted(general), *near]) if family.in_region(m + c[1])]
        first = late + extra + 2 * abs(m)
        rows = range(first, first + 2 * len(cells) + 2 * guess.SPARE_TERMS)
        table = [
            [transfer_rows(family, n - back).get(m + shift, 0) for n in rows]
            for back, shift in (*cells, (0, 0))
        ]
        if weights := guess.dependency(partial(_modulo, table), last=True):
            return {cell: -weight for cell, weight in zip(cells, weights, strict=False) if weight}
    raise OutOfReachError(f"no short rule fits the counts at height {m}")


def _modulo(table: list[list[int]], prime: int) -> list[list[int]]:
    return [[value % prime for value in column] for column in table]


def _text(rule: Rule, m: int | None) -> str:
    terms = []
    for (lag, shift), weight in sorted(rule.items()):
        height = affine_text(1, "m", shift) if m is None else m + shift
        terms.append(times(weight, f"T({affine_text(1, 'n', -lag)},{height})"))
    return join(terms)
