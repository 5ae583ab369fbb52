"""Whether a series seems to vanish at x = 0, and so may be the argument of another.

It is worked out at a small x, with each series that has no closed form taken as its first term.
The answer only decides whether the reader asks a question.
"""

from collections.abc import Callable

from solver.algebra.surd import Surd
from solver.algebra.values import Values
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, number

_SMALL_X = Expr("invert", (number(10**8),))


def seems_to_vanish(expr: Expr, first_term: Callable[[str], int]) -> bool:
    """`expr` calls no helper. `first_term` gives a(0), by the key of a generating function."""

    def near_zero(node: Expr) -> Expr:
        if node.op == "variable":
            return _SMALL_X if node.label == "x" else number(3)
        if node.op == "gf":
            return number(first_term(node.label.partition("|")[0]))
        if node.op in ("solve", "root", "reversion"):
            return node.args[2] if node.op == "solve" and node.args[2:] else number(0)
        return node._replace(args=tuple(map(near_zero, node.args)))

    try:
        return (Values(lambda *_: 1).at(near_zero(expr)) * Surd.of(100)).floor() in (-1, 0)
    except (OutOfReachError, ZeroDivisionError, KeyError):
        return False
