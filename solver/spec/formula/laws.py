"""Reads the asymptotic laws of a canonical formula."""

from fractions import Fraction
from typing import Any

from lark import Token

from solver.model import limits
from solver.model.expression import Equation, Expr, linear
from solver.spec.formula.grammar import Syntax
from solver.spec.formula.names import LAW_FUNCTIONS, Names


def read_law(node: Any, names: Names) -> tuple[Equation, Fraction]:
    """With its order. The equation's start and stride are the residue and the modulus of n."""
    left, right, power, residue, modulus = node.children
    form = {} if power is None else linear(names.read(power, ()))
    order = Fraction(-1) if form is None else -form.get("", Fraction())
    if not 0 <= order <= limits.NESTING:
        raise names.error_at(node, "the order is n to a small negative fraction")
    start, stride = (int(residue[:5]), int(modulus[:5])) if modulus else (0, 1)
    if not start < stride < 1000:
        raise names.error_at(node, "expected a residue, and a modulus below 1,000")
    return Equation(names.read(left, ("n",)), names.read(right, ("n",)), start, None, stride), order


class LawNames(Names):
    """Laws may also have decimals, roots of polynomials, Pi and functions of constants."""

    def read(self, node: Syntax, scope: tuple[str, ...]) -> Expr:
        parts: list[Any] = node.children
        if node.data == "decimal":
            if len(parts[0]) > limits.NUMBER_DIGITS:
                raise self.error(parts[0], "this decimal is too long")
            return Expr("decimal", (), parts[0].removesuffix("..."))
        if node.data == "real_root":
            unknown = self.fresh(parts[0], scope)
            operands = self.read(parts[1], ()), self.read(parts[2], (unknown,))
            return Expr("real_root", operands, unknown)
        if node.data == "variable" and parts[0] == "Pi":
            return Expr("special", (), "Pi")
        return super().read(node, scope)

    def _call(self, name: Token, primes: int, operands: tuple[Expr, ...]) -> Expr:
        if name in LAW_FUNCTIONS and len(operands) == 1 and not primes:
            return Expr("special", operands, str(name))
        return super()._call(name, primes, operands)

    def _named(self, function: Token, quoted: Token, operands: tuple[Expr, ...]) -> Expr:
        found = super()._named(function, quoted, operands)
        if self.sequences[found.label].listing:
            raise self.error(quoted, "listed terms say nothing about large n; define its paths")
        return found
