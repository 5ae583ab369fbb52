"""What O(g) and o(g) say in a law.

A remainder is a term of a sum, and that sum stands in products, quotients, fixed powers and other
sums. All of these keep a relative error, so each remainder makes the whole side uncertain by a
factor 1 + O(n^-p), and the least p counts. The law is then claimed to the order p for o(g), and for
O(g) to the last multiple of 1/2 before p. A logarithm in g is less than any such step. A written
term that is larger than every remainder is claimed too.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import ceil

from solver.kernel.asymptotics.evaluate import Asymptotics
from solver.model.expression import Expr, number
from solver.paste.source import Token, ignore

REMAINDERS = ("O", "o")
_EXPONENTIAL_GAP = Fraction(3)
"""The p for a remainder that is exponentially smaller, since a law has only a few orders."""


class RemainderError(Exception):
    """No law is left when the remainder is taken out."""


def list_remainders(tokens: list[Token]) -> None:
    """As ignored, since each may say more than the order that is taken from it."""
    for at, (token, after) in enumerate(pairwise(tokens)):
        if token.value in REMAINDERS and after.kind == "OPEN":
            first, last = at - _reach(tokens[:at][::-1], "OPEN"), at + _reach(tokens[at:], "CLOSE")
            ignore(tokens[first - (first > 0 and tokens[first - 1].kind == "ADD") : last])


def _reach(tokens: list[Token], edge: str) -> int:
    """How many of them belong to one term. `edge` is the kind of bracket that would end it."""
    depth = 0
    for at, token in enumerate(tokens):
        if not depth and token.kind in (edge, "ADD", "SIMILAR", "EQ"):
            return at
        if token.kind in ("OPEN", "CLOSE"):
            depth += -1 if token.kind == edge else 1
    return len(tokens)


def has_remainder(expr: Expr) -> bool:
    return any(map(_is_remainder, expr.walk()))


def _is_remainder(expr: Expr) -> bool:
    return expr.op == "special" and expr.label in REMAINDERS


def _is_vague(term: Expr) -> bool:
    """A remainder, or a multiple of one."""
    is_product = term.op in ("multiply", "negate")
    return _is_remainder(term) or (is_product and any(map(_is_vague, term.args)))


def without_remainders(expr: Expr) -> Expr:
    if not has_remainder(expr):
        return expr
    operands = [part for part in expr.args if expr.op != "add" or not _is_vague(part)]
    fixed_power = expr.op == "power" and not expr.args[1].mentions("n")
    keeps_errors = expr.op in ("add", "multiply", "negate", "invert", "sqrt")
    if not operands or not (keeps_errors or (fixed_power and not has_remainder(expr.args[1]))):
        raise RemainderError("a remainder is read only as a term of a sum, as in (1 + O(1/n))")
    operands = list(map(without_remainders, operands))
    return (
        operands[0] if expr.op == "add" and not operands[1:] else expr._replace(args=(*operands,))
    )


def orders_allowed(
    at: Asymptotics, expr: Expr, stated: Fraction, gap: Fraction = Fraction()
) -> Iterator[Fraction]:
    """By each remainder. `gap` is how many powers of n the expression is below the whole side."""
    if expr.op != "add":
        for operand in filter(has_remainder, expr.args):
            yield from orders_allowed(at, operand, stated, gap)
        return
    total = at.scale(without_remainders(expr))
    for term in filter(has_remainder, expr.args):
        size = at.scale(_size(term) if _is_vague(term) else without_remainders(term))
        if size.is_zero:
            continue
        if size.has_rate_of(total):
            below = gap + total.top - size.top
        else:
            is_smaller = (size + total).has_rate_of(total)
            below = gap + max(_EXPONENTIAL_GAP, stated + 1) if is_smaller else Fraction(-1)
        if not _is_vague(term):
            yield from orders_allowed(at, term, stated, below)
            continue
        labels = {node.label for node in term.walk() if node.op == "special"}
        is_exact = "o" in labels and "log" not in labels
        if total.is_zero or below < 0 or (below == 0 and "O" in labels and "log" not in labels):
            raise RemainderError("a remainder must be smaller than the terms beside it")
        half_step = Fraction(ceil(2 * below) - 1, 2)
        yield below if is_exact else max(half_step, stated if stated < below else Fraction())


def _size(expr: Expr) -> Expr:
    """With g for each O(g), and 1 for each logarithm."""
    if expr.op == "special" and expr.label == "log":
        return number(1)
    if _is_remainder(expr):
        return _size(expr.args[0])
    return expr._replace(args=tuple(map(_size, expr.args)))
