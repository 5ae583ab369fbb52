"""Which solution of g = f(x, g) is meant, where g stands in a divisor.

Such an equation is a continued fraction, whose value is the limit of g, f(g), f(f(g)), ... If the
first term of f(x, g) is the same for every constant g, the limit starts with that term. Clearing
the divisors adds a second solution, which may be the only power series: Q = 1/x - 1 - 1/Q is meant
to have a pole, though x + x^2 + 2x^3 + ... solves it too.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from solver.algebra.series import ImpreciseError
from solver.algebra.symbolic import Symbolic
from solver.kernel.tally import plain_rows
from solver.model.errors import InputError, OutOfReachError
from solver.model.expression import Equation, Expr, Formula, Written, number, variable
from solver.model.sequence import Sequence

_X = variable("x")
_TERMS = 8


class UnsettledError(Exception):
    """The limit does not start with a rational number, so another solution could be taken."""


class _FirstTerm(NamedTuple):
    order: Fraction
    coefficient: Fraction | None
    """None if it is not rational."""

    def at_zero(self) -> Fraction | None:
        if self.order > 0:
            return Fraction(0)
        return self.coefficient if self.order == 0 else None


def renamed(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """No index has the name of a parameter or of the variable, so nothing is captured."""
    if expr.op == "variable":
        return values.get(expr.label, expr)
    return expr._replace(args=tuple(renamed(operand, values) for operand in expr.args))


def limit_at_zero(
    right: Expr, unknown: str, parameters: tuple[str, ...], sequences: Mapping[str, Sequence]
) -> Fraction | None:
    """`right` calls no helper. None leaves the choice to the rule of the canonical language."""
    if not any(_divides_by(node, unknown) for node in right.walk()):
        return None

    def first_term(guess: Expr, mark: int) -> _FirstTerm:
        point = dict.fromkeys(parameters, number(mark)) | {parameters[0]: _X, unknown: guess}
        return _first_term(renamed(right, point), sequences)

    try:
        first, second = first_term(number(101), 7), first_term(number(211), 7)
        if first.at_zero() is not None and first.at_zero() == first_term(number(211), 11).at_zero():
            return first.at_zero()
        vanishing = Expr("multiply", (number(101), _X))
        has_rival = first.order < 0 or first == second != first_term(vanishing, 7)
    except (ImpreciseError, InputError, OutOfReachError):
        has_rival = True
    if has_rival and _only_in_divisors(right, unknown):
        raise UnsettledError
    return None


def _divides_by(node: Expr, unknown: str) -> bool:
    may_divide = node.op == "invert" or (node.op == "power" and node.args[1].op != "number")
    return may_divide and node.args[0].mentions(unknown)


def _only_in_divisors(expr: Expr, unknown: str) -> bool:
    if expr == variable(unknown):
        return False
    return _divides_by(expr, unknown) or all(_only_in_divisors(part, unknown) for part in expr.args)


def _first_term(expr: Expr, sequences: Mapping[str, Sequence]) -> _FirstTerm:
    equation = Equation(expr, number(0))
    symbolic = Symbolic(Formula((equation,), sequences, "", Written((), ()), ()), plain_rows())
    series = symbolic.tower.ratio_series(symbolic.difference(equation), _TERMS)
    lead = series.lead().rational()
    return _FirstTerm(series.order, None if lead is None else Fraction(int(lead.p), int(lead.q)))
