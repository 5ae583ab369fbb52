"""A recurrence for T(n, m), the paths to (n, m).

Far from every wall the counts are annihilated by the kernel K(x, y), where x^i y^j stands for
T(n - i, m - j). That is the general rule. At each height where it fails for late rows, a rule is
fitted to the counts, and the early cells that still fail are listed. All this is a guess until it
has been proved.
"""

from dataclasses import replace
from functools import cache, partial

from flint import fmpq, fmpq_poly

from solver.algebra.ratio import Poly, X, Y, degree
from solver.count.transfer import transfer_rows
from solver.derivation.spelling import join, times
from solver.kernel.algebraic.strided import Strided
from solver.kernel.counter import machine_of
from solver.model.errors import OutOfReachError
from solver.model.family import Family
from solver.model.numbers import decimal
from solver.model.position import affine_text
from solver.prove.algebraic import guess
from solver.prove.algebraic.kernel_method import far_sides

Rule = dict[tuple[int, int], fmpq]
"""The weight of T(n - lag, m + shift), by (lag, shift)."""

_EXTRA_LAGS = 10
_MOST_TERMS = 120
"""In all the rules together. Nobody would read more."""
_LATEST_ROW = 250
_LATE_ROWS = 16


class TooLongError(OutOfReachError):
    """The recurrence would be too long to read."""


def cell_rules(family: Family) -> list[str]:
    machine, table = machine_of(family), _Table(family)
    settled = max(family.column_clock.settled, family.step_clock.settled)
    late = settled * max(piece.dx for piece in family.pieces)
    special = max(machine.zone.high, -machine.zone.low) + family.reach
    if late + special > _LATEST_ROW:
        raise TooLongError(f"its rules would change up to row or height {max(late, special)}")
    kernel, falling = _kernel(family)
    late += 2 * degree(kernel, X) + 4
    rows = range(2 * (late + special) + 10, 2 * (late + special) + 10 + _LATE_ROWS)
    # A rule that reaches k heights away needs about k more rules beside a wall.
    if (terms := len(kernel) * (degree(kernel, Y) // 2 + 1)) > 2 * _MOST_TERMS:
        raise TooLongError(f"it would have about {terms} terms")
    general, wrong = _general_rule(table, kernel, falling, rows)
    if (terms := len(general) * (len(wrong) + 1)) > _MOST_TERMS:
        raise TooLongError(f"it would have about {terms} terms")
    rules = {m: _fit(table, m, general, late) for m in sorted(wrong)}
    lines = []
    for n in range(rows.stop):
        failing = {m for m in table.failures(general, n) if m not in rules}
        failing |= {m for m, rule in rules.items() if table.fails(rule, n, m)}
        for m in sorted(failing if n else table.row(0)):
            lines.append(f"T({n},{m}) = {decimal(table.row(n).get(m, 0))}")
    if len(lines) > 4 * _MOST_TERMS:
        raise TooLongError(f"it would list {len(lines)} single cells")
    lines += [f"T(n,{m}) = {_text(rule, m)}" for m, rule in rules.items()]
    return [*lines, f"T(n,m) = {_text(general, None)}"]


class _Table:
    def __init__(self, family: Family) -> None:
        self.family, self.row = family, cache(partial(transfer_rows, family))
        self.polynomial = cache(self._polynomial)

    def fails(self, rule: Rule, n: int, m: int) -> bool:
        value = sum(w * self.row(n - lag).get(m + shift, 0) for (lag, shift), w in rule.items())
        return bool(value != self.row(n).get(m, 0))

    def _polynomial(self, n: int) -> tuple[int, fmpq_poly]:
        """The lowest height of a row, and its counts from there up."""
        row = self.row(n)
        heights = range(min(row, default=0), max(row, default=0) + 1)
        return heights.start, fmpq_poly([row.get(height, 0) for height in heights])

    def failures(self, rule: Rule, n: int) -> set[int]:
        """The heights at which the rule fails in row n."""
        parts = []
        for (lag, shift), weight in (((0, 0), fmpq(-1)), *rule.items()):
            low, counts = self.polynomial(n - lag)
            parts.append((low - shift, counts * weight))
        least = min(low for low, _ in parts)
        errors = sum((counts.left_shift(low - least) for low, counts in parts), fmpq_poly())
        wrong = (m for m, error in enumerate(errors.numer().coeffs(), least) if error)
        return set(filter(self.family.in_region, wrong))


def _kernel(family: Family) -> tuple[Poly, bool]:
    """What annihilates the counts far above and far below, and whether vertical runs can fall any
    distance. A strip is opened upward."""
    if family.floor is not None and family.ceiling is not None:
        family = replace(family, ceiling=None)
    sides = far_sides(Strided(machine_of(family), 1))
    above, below = sides[1].kernel, sides[-1].characteristic
    return above * below / above.gcd(below), sides[1].from_afar


def _general_rule(table: _Table, kernel: Poly, falling: bool, rows: range) -> tuple[Rule, set[int]]:
    """The rule, and the heights at which it fails in these rows."""

    def tried(poly: Poly) -> tuple[Rule, set[int]]:
        rule = _rule(poly, falling)
        return rule, {m for n in rows for m in table.failures(rule, n)}

    best = tried(kernel)
    for factor in (factor for factor, count in kernel.factor()[1] for _ in range(count)):
        # A factor that the counts do not need leaves the rule wrong at no further height.
        if (shorter := tried(kernel / factor))[1] <= best[1]:
            kernel, best = kernel / factor, shorter
    return best


def _rule(kernel: Poly, falling: bool) -> Rule:
    terms = {(int(powers[X]), int(powers[Y])): value for powers, value in kernel.terms()}
    # An unlimited vertical run puts several terms in row n; the rule solves for its far end.
    own = (max if falling else min)(key for key in terms if key[0] == 0)
    return {(lag, own[1] - y): -v / terms[own] for (lag, y), v in terms.items() if (lag, y) != own}


def _fit(table: _Table, m: int, general: Rule, late: int) -> Rule:
    """The first rule that fits, preferring the cells that the general rule uses."""
    family = table.family
    lag = max((lag for lag, _ in general), default=1)
    reach = max((abs(shift) for _, shift in general), default=1)
    for extra in range(_EXTRA_LAGS + 1):
        widest = reach + extra * family.reach
        shifts = sorted(range(-widest, widest + 1), key=abs)
        near = [(back, shift) for back in range(1, lag + extra + 1) for shift in shifts]
        cells = [c for c in dict.fromkeys([*sorted(general), *near]) if family.in_region(m + c[1])]
        if len(cells) > 2 * _MOST_TERMS:
            break
        first = late + extra + 2 * abs(m)
        rows = range(first, first + 2 * len(cells) + 2 * guess.SPARE_TERMS)
        columns = [
            [table.row(n - back).get(m + shift, 0) for n in rows]
            for back, shift in (*cells, (0, 0))
        ]
        if weights := guess.dependency(partial(_modulo, columns), last=True):
            return {cell: -weight for cell, weight in zip(cells, weights, strict=False) if weight}
    raise OutOfReachError(f"no short rule fits the counts at height {m}")


def _modulo(columns: list[list[int]], prime: int) -> list[list[int]]:
    return [[value % prime for value in column] for column in columns]


def _text(rule: Rule, m: int | None) -> str:
    terms = []
    for (lag, shift), weight in sorted(rule.items()):
        height = affine_text(1, "m", shift) if m is None else m + shift
        terms.append(times(weight, f"T({affine_text(1, 'n', -lag)},{height})"))
    return join(terms)
