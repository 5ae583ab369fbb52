"""Sums and products whose lower limit is a fraction.

The canonical index takes the whole numbers between its limits, as Sum_{k=n/2..n} is meant. A
program's index starts at the lower limit itself, and so does that of Product_{k=1/2..n-1/2}.
"""

from contextlib import suppress
from itertools import islice, product

from solver.algebra.values import Values
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, linear, minus
from solver.paste.grammar import Syntax, first_token, typed
from solver.paste.source import Token

_SMALL = range(4)


def is_fraction(expr: Expr) -> bool:
    """It is not whole at some small whole values of its variables."""
    if (form := linear(expr)) is not None:
        return any(value.denominator > 1 for value in form.values())
    names = sorted({node.label for node in expr.walk() if node.op == "variable"})
    for point in islice(product(_SMALL, repeat=len(names)), 64):
        with suppress(OutOfReachError, ZeroDivisionError, KeyError):
            if (
                Values(lambda *_: 1).at(expr, **dict(zip(names, point, strict=True))).whole()
                is None
            ):
                return True
    return False


def check_lower_limit(sign: Token, limit: Syntax, low: Expr, high: Expr | None) -> None:
    """`low` is a fraction."""
    is_constant = all(node.op != "variable" for node in low.walk())
    ends_on_a_step = high and not is_fraction(minus(high, low))
    if sign.kind != "BIG" or is_constant or (ends_on_a_step and high != low):
        whole = f"the whole numbers from ceiling({typed(limit)})"
        raise first_token(limit).ambiguous(whole, f"steps of 1 from {typed(limit)}")


def check_call(name: Token, body: Expr, value: Expr) -> None:
    """`value` is the helper's body with the arguments put in."""
    if _fractional_starts(value) > _fractional_starts(body):
        raise name.ambiguous(f"a whole index in {name.value}", "steps of 1 from a fraction")


def _fractional_starts(expr: Expr) -> int:
    return sum(node.op in ("sum", "product") and is_fraction(node.args[0]) for node in expr.walk())
