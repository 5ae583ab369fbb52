"""A refutation gets no second evaluation, so the two evaluators are compared on random numbers."""

import random

from flint import acb, ctx, fmpq

from solver.algebra.values import Values
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, number
from solver.paste.canonical import spell
from solver.search.numeric.arithmetic import NoValueError
from solver.search.numeric.evaluate import Evaluator

UNARY = ["negate", "invert", "sqrt", "floor", "ceiling", "abs", "factorial"]
BINARY = ["add", "multiply", "binomial", "mod"]


def fraction(rng):
    bottom = Expr("invert", (number(rng.choice([1, 1, 2, 2, 3])),))
    return Expr("multiply", (number(rng.randint(-4, 4)), bottom))


def constant(rng, depth):
    if not depth:
        return fraction(rng)
    op = rng.choice([*UNARY, *BINARY, *["power"] * 4])
    first = constant(rng, depth - 1)
    if op == "power":
        return Expr(op, (first, fraction(rng)))
    return Expr(op, (first,) if op in UNARY else (first, constant(rng, rng.randrange(depth))))


def as_ball(surd):
    total = acb(0)
    for unit, coefficient in surd.terms.items():
        term = acb(coefficient)
        for base, power in unit:
            term *= acb(base) ** fmpq(power.numerator, power.denominator)
        total += term
    return total


def test_both_evaluators_give_a_constant_the_same_value():
    rng, compared = random.Random(1), 0
    for _ in range(3000):
        expr = constant(rng, rng.randint(1, 3))
        with ctx.workprec(200):
            try:
                exact = Values(None).at(expr)
                plain = Evaluator((), None, {}, 0).value(expr, {})
            except (OutOfReachError, NoValueError, ZeroDivisionError):
                continue
            assert as_ball(exact).overlaps(acb(plain)), spell(expr)
        compared += 1
    assert compared > 1500
