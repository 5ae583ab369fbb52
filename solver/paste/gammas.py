"""Gamma and Pi in a closed form, as in 4^n*Gamma(n + 1/2)/(sqrt(Pi)*Gamma(n + 2)).

Gamma(r + p - q) is Gamma(r) times (r - q)_p/(r - q)_q, where the lengths p and q of these rising
factorials are the added and the subtracted variables. Pi is Gamma(1/2)^2. Canonical formulas in n
are rational, so the constants Gamma(r) must cancel. They are counted, and then left out.
"""

from collections.abc import Collection
from fractions import Fraction
from math import floor, prod

from solver.model.expression import Expr, LinearForm, linear, minus, number, variable
from solver.paste.grammar import Syntax
from solver.paste.source import Token
from solver.paste.special import SpecialResolver, as_expression

PI = ("Pi", "pi", "PI", "π")
_GAMMA = ("Gamma", "GAMMA", "gamma", "Γ")
_HALF = Fraction(1, 2)
_MARK = "$Gamma "


class GammaResolver(SpecialResolver):
    cancels_gammas = True
    """False where the constants can be kept."""

    def vocabulary(self, tokens: list[Token]) -> Collection[str]:
        self.functions |= set(_GAMMA) - set(self.definitions)
        return {*super().vocabulary(tokens), *PI}

    def read(self, tokens: list[Token]) -> Expr:
        expr = super().read(tokens)
        if not any(node.label.startswith(_MARK) for node in expr.walk()):
            return expr
        if _powers(expr) != {}:
            raise tokens[0].error("Pi and Gamma of a fraction are read only where they cancel")
        return _without_marks(expr)

    def _name_of(self, token: Token) -> Expr:
        if self.cancels_gammas and token.value in PI and token.value not in self.definitions:
            return Expr("power", (variable(f"{_MARK}{_HALF}"), number(2)))
        return super()._name_of(token)

    def _applied(self, token: Token, arguments: list[Syntax], primes: int) -> Expr:
        is_gamma = self.cancels_gammas and token.value in set(_GAMMA) - set(self.definitions)
        if not is_gamma or primes or len(arguments) != 1:
            return super()._applied(token, arguments, primes)
        argument = self.expression(arguments[0])
        form = linear(argument) or {}
        constant = form.pop("", Fraction())
        if constant.denominator == 1 or any(value.denominator > 1 for value in form.values()):
            return self.sized(Expr("factorial", (minus(argument, number(1)),)), token)
        rest, shift = constant % 1, floor(constant)
        if abs(shift) > 100:
            raise token.error("this argument of Gamma is too large")
        between = prod((rest + i for i in range(min(shift, 0), max(shift, 0))), start=Fraction(1))
        factors = [
            variable(f"{_MARK}{rest}"),
            as_expression({"": between ** (1 if shift > 0 else -1)}),
        ]
        up = {name: value for name, value in form.items() if value > 0}
        down = {name: -value for name, value in form.items() if value < 0}
        if up:
            factors.append(self._rising(token, {**form, "": constant - 1}, up))
        if down:
            factors.append(Expr("invert", (self._rising(token, {"": constant - 1}, down),)))
        return Expr("multiply", tuple(factors))

    def _rising(self, token: Token, last: LinearForm, length: LinearForm) -> Expr:
        """The product of `length` factors that rise to `last`."""
        top, bottom = as_expression(last), as_expression(length)
        product = Expr("multiply", (Expr("factorial", (bottom,)), Expr("binomial", (top, bottom))))
        self.rising_factorials = {**self.rising_factorials, product: token}
        return product


def _powers(expr: Expr) -> dict[str, Fraction] | None:
    """Of each constant, if the expression is these powers times something free of them."""
    if expr.op == "variable":
        return {expr.label: Fraction(1)} if expr.label.startswith(_MARK) else {}
    parts = list(map(_powers, expr.args))
    known = [part for part in parts if part is not None]
    if len(known) < len(parts):
        return None
    if not any(known):
        return {}
    exponent = linear(expr.args[-1]) if expr.op == "power" else None
    scale = {"invert": Fraction(-1), "sqrt": _HALF}.get(expr.op, Fraction(1))
    if exponent is not None and exponent.keys() == {""}:
        scale = exponent[""]
    elif expr.op in ("add", "negate"):
        return known[0] if all(part == known[0] for part in known) else None
    elif expr.op == "sum" and not any(known[:2]):
        return known[2]
    elif expr.op not in ("multiply", "invert", "sqrt"):
        return None
    names = {name for part in known for name in part}
    totals = {name: scale * sum(part.get(name, Fraction()) for part in known) for name in names}
    return {name: total for name, total in totals.items() if total}


def _without_marks(expr: Expr) -> Expr:
    if expr.label.startswith(_MARK) or (
        expr.op in ("power", "sqrt", "invert") and _without_marks(expr.args[0]) == number(1)
    ):
        return number(1)
    operands = list(map(_without_marks, expr.args))
    if expr.op == "multiply":
        operands = [one for one in operands if one != number(1)]
        if not operands or operands[0].op == "invert":
            operands.insert(0, number(1))
        if len(operands) == 1:
            return operands[0]
    return expr._replace(args=tuple(operands))
