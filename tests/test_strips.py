"""The kernel's cutting of a sum into strips must keep every convention of the exact evaluator."""

import random

import pytest
from flint import arb, ctx, fmpq
from support import about
from test_sums import random_sum

from solver.algebra.values import Values
from solver.kernel.sums.expand import exactly
from solver.kernel.sums.places import K, Large, N, PeriodError, Place
from solver.kernel.sums.products import Factorial, Power, Summed


def number(value):
    return arb(fmpq(value.numerator, value.denominator))


def at(form, n, k=0):
    return form.constant + form.n * n + form.k * k


def product_at(atoms, weight, n, k):
    value = arb(weight.top(k, n, 0, 0, 0) / weight.bottom(k, n, 0, 0, 0))
    for atom, exponent in atoms:
        if isinstance(atom, Factorial):
            value *= number(at(atom.argument, n, k) + 1).gamma() ** int(exponent)
        elif isinstance(atom, Power):
            value *= arb(atom.base) ** number(exponent * {N: n, K: k, None: 1}[atom.variable])
    return value


def value_at(value, n):
    total = arb(0)
    for atoms, weight in value.products.items():
        ends = [(at(a.low, n), at(a.high, n)) for a, _ in atoms if isinstance(a, Summed)]
        low, high = ends[0] if ends else (0, 0)
        total += sum(product_at(atoms, weight, n, k) for k in range(int(low), int(high) + 1))
    return total


@pytest.mark.parametrize("seed", range(40))
def test_the_strips_of_a_random_sum_add_up_to_it(seed):
    chance = random.Random(seed)
    (equation,) = about(f"a(0) = {random_sum(chance)} for n >= 0").statement.formula.equations
    period, value = 1, None
    while value is None:
        large = Large(chance.randrange(period), period)
        try:
            value = exactly(Place(large), equation.right)
        except PeriodError as error:
            period = error.period
    n = large.start + (large.residue - large.start) % period
    with ctx.workprec(3000):
        exact = Values(None).at(equation.right, n=n).rational()
        assert abs(value_at(value, n) - exact) < arb(2) ** -1000
