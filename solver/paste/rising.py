"""Checks that a rising factorial has no negative length where that matters.

The reading has (z)_m as m!*binomial(z + m - 1, m), which proofs can use. For m < 0 it is really
1/((z + m)...(z - 1)), while that form has a pole, and in a divisor gives 0. So the first cases of
each equation are worked out again with products. If that changes a value, the text is refused.
"""

from solver.model.expression import Equation, Expr, minus, number, variable
from solver.paste.margins import first_difference
from solver.paste.term_names import TermResolver

_INDEX = "$rising"


def check_lengths(equations: list[Equation], reader: TermResolver) -> None:
    for rising, token in reader.rising_factorials.items():
        if case := first_difference(equations, rising, _exact(rising), reader):
            raise token.error(f"at {case} this is a rising factorial of negative length")


def _exact(rising: Expr) -> Expr:
    top, length = rising.args[1].args
    factor = Expr("add", (minus(top, length), variable(_INDEX)))  # z + j - 1, for the index j
    above = Expr("product", (number(1), length, factor), _INDEX)
    below = Expr("product", (Expr("add", (length, number(1))), number(0), factor), _INDEX)
    return Expr("multiply", (above, Expr("invert", (below,))))
