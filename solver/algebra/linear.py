"""An expression as a linear form, with rational functions of n as coefficients.

The form is a sum of r(n) * u, where each u is a term a(pn + q) of a sequence, a cell of a table, or
a power c^n. Sums add forms. A product is a form only if at most one factor has a term or a cell.
Cancelling in r(n) hides poles, so every divisor is recorded.
"""

from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import fmpq, fmpz

from solver.algebra.ratio import Poly, Ratio, X
from solver.model import limits
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, affine


class Geometric(NamedTuple):
    """base^n."""

    base: Fraction


class Term(NamedTuple):
    """The term slope * n + shift of a sequence."""

    sequence: str
    slope: int
    shift: int


class Cell(NamedTuple):
    """T(n - lag, m + height), or T(n - lag, height) if it is fixed."""

    lag: int
    height: int
    fixed: bool


Form = dict[Geometric | Term | Cell, Ratio]
UNIT = Geometric(Fraction(1))


class NotLinearError(OutOfReachError):
    """The expression is not a linear recurrence with rational coefficients."""


class Linearizer:
    def __init__(self, row: int | None = None) -> None:
        """`row` is the value of n, if the expression is for one row of a table."""
        self._row = row
        self.divisors: list[Poly] = []
        """The form equals the expression at every n where none of these is zero."""

    def form(self, expr: Expr) -> Form:
        match expr.op:
            case "number":
                return {UNIT: Ratio.of(fmpq(fmpz(expr.label)))}
            case "variable" if expr.label == "n":
                return {UNIT: Ratio.variable(X)}
            case "add":
                return _sum(*map(self.form, expr.args))
            case "negate":
                return _product({UNIT: Ratio.of(-1)}, self.form(expr.args[0]))
            case "multiply":
                return reduce(_product, map(self.form, expr.args))
            case "invert":
                return self._power(self.form(expr.args[0]), 0, -1)
            case "power" if exponent := affine(expr.args[1], "n"):
                return self._power(self.form(expr.args[0]), *exponent)
            case "term" if (index := affine(expr.args[0], "n")) and index[0] > 0:
                return {Term(expr.label, *index): Ratio.of(1)}
            case "cell":
                row, height = affine(expr.args[0], "n"), affine(expr.args[1], "m")
                if row and row[0] == 0 and self._row is not None:
                    row = 1, row[1] - self._row
                if row and row[0] == 1 and row[1] <= 0 and height and height[0] in (0, 1):
                    return {Cell(-row[1], height[1], height[0] == 0): Ratio.of(1)}
        raise NotLinearError("it is not linear with rational coefficients")

    def _power(self, base: Form, slope: int, shift: int) -> Form:
        """base^(slope * n + shift)."""
        (key, value), *others = base.items()
        if (
            others
            or not isinstance(key, Geometric)
            or max(abs(slope), abs(shift)) > limits.EXPONENT
        ):
            raise NotLinearError("it has a power or quotient of terms")
        constant = value.constant()
        if not value or (slope and (key != UNIT or constant is None)):
            raise NotLinearError("it has a power whose base is zero or depends on n")
        if shift < 0:
            self.divisors.append(value.top)
        ratio = Fraction(int(constant.p), int(constant.q)) ** slope if constant else Fraction(1)
        return {Geometric(key.base**shift * ratio): value**shift}


def _sum(*forms: Form) -> Form:
    total: Form = {}
    for form in forms:
        for key, value in form.items():
            total[key] = total[key] + value if key in total else value
    return total


def _product(first: Form, second: Form) -> Form:
    products: list[Form] = []
    for left, a in first.items():
        for right, b in second.items():
            if isinstance(left, Geometric) and isinstance(right, Geometric):
                products.append({Geometric(left.base * right.base): a * b})
            elif UNIT in (left, right):
                products.append({right if left == UNIT else left: a * b})
            else:
                raise NotLinearError("it multiplies terms together")
    return _sum(*products)
