"""The asymptotic expansion of an expression, in one residue class of n."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from operator import add, mul

from flint import arb, fmpq, fmpq_poly, fmpz

from solver.algebra.series import ImpreciseError
from solver.kernel.asymptotics.constants import Constant, cos_pi, gamma, pi
from solver.kernel.asymptotics.numbers import Algebraic
from solver.kernel.asymptotics.scales import Scale
from solver.kernel.sums.expand import exactly
from solver.kernel.sums.places import FACTOR, RING, Form, Place, fraction
from solver.kernel.sums.products import Value
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, variable

TermScale = Callable[[str, Place, Form], Scale]
"""Of a sequence, by its key, at an index."""
_IN_BALLS = {
    "sin": "sin", "cos": "cos", "tan": "tan", "arcsin": "asin", "arccos": "acos", "arctan": "atan",
    "exp": "exp", "log": "log",
}  # fmt: skip
_HALF = Fraction(1, 2)


def decimal_ball(text: str) -> arb:
    """Less than one unit of its last place away, since it may have been cut or rounded."""
    whole, _, places = text.partition(".")
    unit = fmpq(1, fmpz(10) ** len(places))
    return arb(fmpz(whole + places) * unit) + arb(0, 1) * unit * (1 - fmpq(1, 2**24))


def real_roots(place: Place, expr: Expr, unknown: str) -> list[Algebraic]:
    if any(node.op == "variable" and node.label != unknown for node in expr.walk()):
        raise OutOfReachError("the equation of a root has another unknown")
    ratio = exactly(place, expr, **{unknown: Value.of(RING.gen(FACTOR))}).rational()
    if not ratio or not ratio.bottom.is_one():
        raise OutOfReachError("the equation of a root is not a polynomial with rational terms")
    monomials = (fmpq_poly([c]).left_shift(int(powers[FACTOR])) for powers, c in ratio.top.terms())
    return [root for root in Algebraic.roots(sum(monomials, fmpq_poly())) if root.ball.imag == 0]


class Asymptotics:
    def __init__(self, place: Place, term: TermScale, depth: int) -> None:
        self._place, self._term, self._depth = place, term, depth

    def scale(self, expr: Expr) -> Scale:
        match expr.op:
            case "number":
                return Scale.of(Constant.of(fmpq(fmpz(expr.label))))
            case "decimal":
                return Scale.of(Constant(decimal_ball(expr.label)))
            case "variable":
                return Scale.of(Constant.of(1), 1)
            case "add" | "multiply":
                return reduce(add if expr.op == "add" else mul, map(self.scale, expr.args))
            case "negate":
                return self.scale(expr.args[0]) * Scale.of(Constant.of(-1))
            case "invert" | "sqrt":
                exponent = Fraction(-1) if expr.op == "invert" else _HALF
                return self.scale(expr.args[0]).power(exponent, self._depth)
            case "power":
                return self._power(self.scale(expr.args[0]), expr.args[1])
            case "floor" | "ceiling" | "mod":
                return _linear(self._form(expr))
            case "abs":
                inside = self.scale(expr.args[0])
                return inside * Scale.of(Constant.of(0 if inside.is_zero else inside.lead().sign()))
            case "binomial":
                return self._binomial(*map(self._form, expr.args))
            case "term":
                index = self._form(expr.args[0])
                if index.n <= 0 or self._place.fractional_part(index):
                    raise OutOfReachError("an index is not a whole number that grows with n")
                return self._term(expr.label, self._place, index)
            case "real_root":
                return Scale.of(self._root(expr))
            case "special":
                return Scale.of(self._special(expr))
        raise OutOfReachError(f"it has a {expr.op} in it")

    def _form(self, expr: Expr) -> Form:
        return exactly(self._place, expr).form()

    def _power(self, base: Scale, exponent: Expr) -> Scale:
        product = exactly(self._place, Expr("multiply", (exponent, variable("n")))).rational()
        if product and product.constant() == 1:
            if base.is_zero or base.lead().sign() < 0:
                raise OutOfReachError("it takes the n-th root of terms that are not positive")
            return Scale(Constant.of(1), [(Fraction(), base.rate)], -_HALF)
        form = self._form(exponent)
        if form.fixed:
            return base.power(form.constant, self._depth)
        constant, sign = base.constant(), 1
        if constant.sign() <= 0:
            if constant.is_zero or self._place.fractional_part(form):
                raise OutOfReachError("it has a power of zero, or a root of a negative number")
            constant, sign = -constant, -1 if self._place.fractional_part(form * _HALF) else 1
        front = constant**form.constant * Constant.of(sign)
        return Scale(constant**form.n, [(Fraction(), front)])

    def _binomial(self, top: Form, lower: Form) -> Scale:
        """The first term of Stirling's formula."""
        if not 0 < lower.n < top.n or self._place.fractional_part(lower):
            raise OutOfReachError("a binomial's arguments do not all grow with n")
        rate, front = Constant.of(1), (pi() * Constant.of(2)) ** -_HALF
        for form, sign in ((top, 1), (lower, -1), (top - lower, -1)):
            rate *= Constant.of(form.n) ** (sign * form.n)
            front *= Constant.of(form.n) ** (sign * (form.constant + _HALF))
        return Scale(rate, [(-_HALF, front)], -1 - _HALF)

    def _root(self, expr: Expr) -> Constant:
        near = self.scale(expr.args[0]).constant().ball
        roots = real_roots(self._place, expr.args[1], expr.label)
        found = [root for root in roots if root.ball.real.overlaps(near)]
        if len(found) != 1:
            many = "several roots" if found else "no root"
            raise OutOfReachError(f"the equation has {many} with the digits that are given")
        return Constant.of(found[0])

    def _special(self, expr: Expr) -> Constant:
        if expr.label == "Pi":
            return pi()
        argument = self.scale(expr.args[0])
        if expr.label == "Gamma":
            form = _rational_form(argument)
            return (
                gamma(form.constant) if form and form.fixed else self._in_balls("gamma", argument)
            )
        if expr.label in ("sin", "cos") and (
            form := _rational_form(argument * Scale.of(pi() ** -1))
        ):
            form -= _HALF * (expr.label == "sin")
            return cos_pi(2 * self._place.fractional_part(form * _HALF))
        return self._in_balls(_IN_BALLS[expr.label], argument)

    @staticmethod
    def _in_balls(method: str, argument: Scale) -> Constant:
        try:
            return Constant(getattr(argument.constant().ball, method)())
        except ImpreciseError:
            raise OutOfReachError(f"{method} has no real value there") from None


def _linear(form: Form) -> Scale:
    return Scale.of(Constant.of(form.n), 1) + Scale.of(Constant.of(form.constant))


def _rational_form(scale: Scale) -> Form | None:
    if scale.error is not None or set(scale.terms) - {0, 1}:
        return None
    parts = [Fraction(), Fraction()]
    for exponent, constant in scale.terms.items():
        if set(constant.terms or ()) != {frozenset()}:
            return None
        if (value := (constant.terms or {})[frozenset()].rational()) is None:
            return None
        parts[int(exponent)] = fraction(value)
    return Form(*parts) if scale.rate.equals(Constant.of(1)) else None
