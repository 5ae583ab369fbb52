"""exp, log, endless sums and the trigonometric form of a cubic's root, in formulas for series.

If sin(3u) = v, then s = sin(u) is the root of 3s - 4s^3 = v that vanishes with v. So the sine or
cosine of r*Pi + (p/3)*arcsin(v) is a polynomial in s and sqrt(1 - s^2), and can be proved.
"""

import re
from collections.abc import Collection
from fractions import Fraction

from solver.model.expression import Definition, Expr, linear, minus, number, variable
from solver.paste.grammar import Syntax
from solver.paste.series_names import SeriesResolver
from solver.paste.source import Token

_FUNCTIONS = {
    "exp": "exp", "log": "log", "ln": "log", "sin": "sin", "cos": "cos",
    "arcsin": "arcsin", "asin": "arcsin", "arccos": "arccos", "acos": "arccos",
}  # fmt: skip
_PI, _ARC = " Pi", " arc"
_ONE = number(1)


class AnalyticResolver(SeriesResolver):
    _sines: list[Expr] | None = None
    """While an angle is read, the v of each arcsin(v) in it."""

    def vocabulary(self, tokens: list[Token]) -> Collection[str]:
        self.functions |= {t.value for t in tokens if t.word in _FUNCTIONS} - set(self.definitions)
        if any(token.kind == "BIG" for token in tokens) and "C" not in self.definitions:
            self.functions.add("C")
        return {*super().vocabulary(tokens), "Pi", "pi"}

    def name(self, token: Token) -> Expr:
        if token.value.lower() == "pi" and self._sines is not None:
            return variable(_PI)
        return super().name(token)

    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        sequence = self.context.subject if token.value == "a" else self.context.find(token.value)
        in_a_sum = self.scope.local and token.value not in self.unknowns and not primes
        is_plain = sequence and len(operands) == 1 and not sequence.columns and not primes
        cited = re.fullmatch(r"A\d{6}", token.value)
        if sequence and is_plain and cited and operands[0].mentions("x"):
            return Expr("gf", (operands[0], number(0)), self.sequence_key(sequence))
        if sequence and is_plain and in_a_sum:
            key = "a" if token.value == "a" else self.sequence_key(sequence)
            return Expr("term", tuple(operands), key)
        if in_a_sum and token.value == "C" and len(operands) == 2:
            return Expr("binomial", tuple(operands))
        return super().call(token, operands, primes)

    def endless(self, token: Token, index: str, low: Expr, body: Syntax) -> Expr:
        with self.scope.index(index) as name:
            return Expr("endless_sum", (low, self.expression(body)), name)

    def _applied(self, token: Token, arguments: list[Syntax], primes: int) -> Expr:
        function = None if token.value in self.definitions else _FUNCTIONS.get(token.value.lower())
        if function is None:
            return super()._applied(token, arguments, primes)
        if primes or len(arguments) != 1:
            raise token.error(f"{token.value} takes one argument")
        if function in ("exp", "log"):
            return Expr("special", (self.expression(arguments[0]),), function)
        if function in ("sin", "cos"):
            return self._sine(token, arguments[0], function == "cos")
        if self._sines is None:
            raise token.error(f"{token.value} is read only inside sin or cos")
        sines, self._sines = self._sines, None
        arc = self._arcsine(token, self.expression(arguments[0]), sines)
        self._sines = sines
        return arc if function == "arcsin" else minus(_times(Fraction(1, 2), variable(_PI)), arc)

    def _arcsine(self, token: Token, sine: Expr, sines: list[Expr]) -> Expr:
        """At 1 and -1, arcsin(v) = +-(Pi/2 - 2*arcsin(sqrt((1 -+ v)/2)))."""
        start = self.value_of(sine, **dict.fromkeys(self.scope.variables.values(), 0))
        if not start:
            sines.append(sine)
            return variable(_ARC)
        if abs(start) != 1:
            raise token.error(f"{token.value} is read only of a series that starts with 0, 1 or -1")
        gap = minus(_ONE, sine) if start == 1 else Expr("add", (_ONE, sine))
        sines.append(Expr("sqrt", (_times(Fraction(1, 2), gap),)))
        quarter = _times(start / 2, variable(_PI))
        return minus(quarter, _times(2 * start, variable(_ARC)))

    def _sine(self, token: Token, angle: Syntax, is_cosine: bool) -> Expr:
        outer, self._sines = self._sines, []
        form, sines = linear(self.expression(angle)), self._sines
        self._sines = outer
        thirds = 3 * (form or {}).get(_ARC, 0)
        sixths = 6 * (form or {}).get(_PI, 0) + 3 * is_cosine
        plain = form and form.keys() <= {_PI, _ARC} and len(sines) == 1
        if not plain or thirds not in (1, 2, -1, -2) or sixths != int(sixths):
            raise token.error(f"{token.value} is read only in forms like sin(arcsin(u)/3 + Pi/6)")
        sine = self._third(token, sines[0])
        square = Expr("power", (sine, number(2)))
        cosine = Expr("sqrt", (minus(_ONE, square),))
        if abs(thirds) == 2:
            sine, cosine = (
                Expr("multiply", (number(2), sine, cosine)),
                minus(_ONE, _times(Fraction(2), square)),
            )
        sine = sine if thirds > 0 else Expr("negate", (sine,))
        terms = [*_by_sine(int(sixths), cosine), *_by_sine(int(sixths) + 3, sine)]
        return terms[0] if len(terms) == 1 else Expr("add", tuple(terms))

    def _third(self, token: Token, sine: Expr) -> Expr:
        """sin(arcsin(v)/3), as a helper."""
        if self.scope.unwritten(sine, ()) != ("x",) or set(self.scope.local.values()) - {"x"}:
            raise token.error(f"{token.value} is read only of a series in the one variable")
        for helper in self.helpers.values():
            if helper.kind == "solve" and helper.body == _tripling(helper.unknown, sine):
                return Expr("call", (variable("x"),), helper.unknown)
        name = self.scope.new_helper("S")
        body = _tripling(name, sine)
        self.helpers[f" {name}"] = Definition("solve", (name,), ("x",), body, name, number(0))
        return Expr("call", (variable("x"),), name)


def _tripling(name: str, sine: Expr) -> Expr:
    cube = _times(Fraction(4), Expr("power", (variable(name), number(3))))
    return minus(variable(name), _times(Fraction(1, 3), Expr("add", (sine, cube))))


def _times(factor: Fraction, expr: Expr) -> Expr:
    top = [number(abs(factor.numerator))] * (abs(factor.numerator) != 1)
    bottom = [Expr("invert", (number(factor.denominator),))] * (factor.denominator != 1)
    size = Expr("multiply", (*top, expr, *bottom)) if top or bottom else expr
    return size if factor > 0 else Expr("negate", (size,))


def _by_sine(sixths: int, expr: Expr) -> list[Expr]:
    """sin(sixths * Pi/6) times the expression, or nothing if that is 0."""
    steps, sign = min(sixths % 6, -sixths % 6), 1 if sixths % 12 < 6 else -1
    if steps == 2:
        expr = Expr("multiply", (Expr("sqrt", (number(3),)), expr))
    return [_times(Fraction(sign, 1 if steps == 3 else 2), expr)] if steps else []
