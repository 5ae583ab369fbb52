"""Checks that a rising factorial has no negative length where that matters.

The reading has (z)_m as m!*binomial(z + m - 1, m), which proofs can use. For m < 0 it is really
1/((z + m)...(z - 1)), while that form has a pole, and in a divisor gives 0. So the first cases of
each equation are worked out again with products. If that changes a value, the text is refused.
"""

from solver.model.expression import Equation, Expr, minus, number, variable
from solver.model.substitution import Substitution
from solver.paste.margins import first_difference
from solver.paste.term_names import TermResolver

_INDEX = "$rising"


def check_lengths(equations: list[Equation], reader: TermResolver) -> None:
    for rising, token in reader.rising_factorials.items():
        helpers = [one._replace(body=_exact(one.body, rising)) for one in reader.written()]
        for equation in equations:
            gap = _exact(minus(equation.left, equation.right), rising)
            if point := first_difference(equation, Substitution(helpers).expand(gap, {}), reader):
                case = " and ".join(f"{name} = {value}" for name, value in point.items())
                raise token.error(f"at {case} this is a rising factorial of negative length")


def _exact(expr: Expr, rising: Expr) -> Expr:
    if expr != rising:
        return expr._replace(args=tuple(_exact(operand, rising) for operand in expr.args))
    top, length = rising.args[1].args
    above = Expr("product", (number(1), length, _factor(top, length)), _INDEX)
    first = Expr("add", (length, number(1)))
    below = Expr("product", (first, number(0), _factor(top, length)), _INDEX)
    return Expr("multiply", (above, Expr("invert", (below,))))


def _factor(top: Expr, length: Expr) -> Expr:
    """z + j - 1, for the index j."""
    return Expr("add", (minus(top, length), variable(_INDEX)))
