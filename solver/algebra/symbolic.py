"""A formula about series, as a rational function in the slots of a tower.

Sums, products and quotients are worked out exactly. Each other series gets a slot: a generating
function, a root, a reversion, the solution of an equation, or one series taken at another. A slot
can be expanded to any precision, and most also have a polynomial relation, which proofs use.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial, reduce
from operator import add, mul

import flint
from flint import fmpq, fmpq_poly, fmpq_series, fmpz

from solver.algebra import values
from solver.algebra.analytic import Expansion
from solver.algebra.counted import Rows, generating_function, term
from solver.algebra.implicit import solution
from solver.algebra.marked import marked_series, substituted
from solver.algebra.ratio import (
    MARKS,
    RING,
    Poly,
    Ratio,
    X,
    Y,
    Z,
    coefficients,
    variables,
)
from solver.algebra.series import ImpreciseError, Series
from solver.algebra.small_roots import SmallRoots
from solver.algebra.surd import ONE, Surd
from solver.algebra.tower import Tower, substitute
from solver.model import limits
from solver.model.errors import InputError, OutOfReachError
from solver.model.expression import OWN_UNKNOWN, Equation, Expr, Formula, own_parameter
from solver.model.marks import letters_of, never_negative, without_column
from solver.model.sequence import Sequence

Scope = Mapping[str, Ratio]
"""The values of the variables. Helpers are gone, so only indices and closed bodies add any."""
_X = Ratio.variable(X)
_VARIABLES: Scope = dict(zip("xytsr", map(Ratio.variable, (X, Y, *MARKS)), strict=True))
_LENGTHS = (8, 32, 128, 512)
"""A divisor must show a term within this many."""


class Symbolic:
    """Every division is by a series that has been seen not to be zero."""

    def __init__(self, formula: Formula, rows: Rows) -> None:
        self.formula, self.tower = formula, Tower()
        self.generating_functions: dict[tuple[Sequence, int], int] = {}
        self.roots = SmallRoots(self.tower)
        self.obstacle = ""
        """Why the formula can be compared but not proved, if that is so."""
        self.nested: set[int] = set()
        """The slots that other slots are defined from."""
        self._rows = rows
        self._known: dict[tuple[str, ...], Ratio] = {}
        self._shared: dict[tuple[int, int], tuple[Expr, Scope, Ratio]] = {}

    def difference(self, equation: Equation) -> Ratio:
        return self._value(equation.left, _VARIABLES) - self._value(equation.right, _VARIABLES)

    def _once(self, build: Callable[[], Ratio], *key: object) -> Ratio:
        text = tuple(map(str, key))
        if text not in self._known:
            self._known[text] = build()
        return self._known[text]

    def _value(self, expr: Expr, scope: Scope) -> Ratio:
        """A subtree that substitution has shared is worked out once."""
        key = id(expr), id(scope)
        if key not in self._shared:
            self._shared[key] = expr, scope, self._work_out(expr, scope)
        return self._shared[key][2]

    def _work_out(self, expr: Expr, scope: Scope) -> Ratio:
        match expr.op:
            case "number":
                return Ratio.of(fmpq(fmpz(expr.label)))
            case "variable":
                return scope[expr.label]
            case "sum" | "product":
                low, high = (_constant(self._value(e, scope), "a range") for e in expr.args[:2])
                indices = range(int(low.ceil()), int(high.floor()) + 1)
                terms = (
                    self._value(expr.args[2], {**scope, expr.label: Ratio.of(k)}) for k in indices
                )
                return reduce(
                    add if expr.op == "sum" else mul, terms, Ratio.of(int(expr.op != "sum"))
                )
            case "special" | "endless_sum":
                return self._analytic(expr, scope)
            case "solve" | "reversion" | "root":
                return self._closed(expr, [self._value(part, scope) for part in expr.args[0].args])
        operands = [self._value(operand, scope) for operand in expr.args]
        match expr.op:
            case "add":
                return self.roots.without_roots(reduce(add, operands))
            case "multiply":
                return reduce(mul, operands)
            case "negate":
                return -operands[0]
            case "invert":
                return self._power(operands[0], fmpq(-1))
            case "sqrt":
                return self._power(operands[0], fmpq(1, 2))
            case "power":
                return self._power(operands[0], _constant(operands[1], "an exponent"))
            case "gf":
                sequence, derivatives = self.formula.sequences[expr.label], int(expr.args[1].label)
                if sequence.columns:
                    return self._marked(sequence, operands[0], derivatives, operands[2:])
                return self._at(self._counted(sequence, derivatives), operands[0])
            case "term":
                index = _constant(operands[0], "an index")
                if index.q != 1 or index > limits.EXPONENT:
                    raise InputError(f"the formula asks for term {index} of a sequence")
                return Ratio.of(term(self.formula.sequences[expr.label], int(index.p), self._rows))
        constants = [Surd.of(_constant(operand, f"{expr.op}(...)")) for operand in operands]
        try:
            return Ratio.of(values.apply(expr.op, constants).rational() or 0)
        except ZeroDivisionError:
            raise InputError("the formula divides by zero") from None

    def _analytic(self, expr: Expr, scope: Scope) -> Ratio:
        """Its slot has no relation, so no proof can use what it is."""
        self.obstacle = "exp, log and endless sums are compared as series, not proved"
        sequences, rows = self.formula.sequences, self._rows
        numbers = values.Values(lambda node, index: term(sequences[node.label], index[0], rows))

        def leaf(part: Expr) -> Callable[[int], Series]:
            value = self._value(part, scope)
            if Z in value.variables():
                raise OutOfReachError("a helper that is defined by itself must be algebraic")
            self.nested |= value.variables()
            return partial(self.tower.ratio_series, value)

        expansion = Expansion(expr, leaf, lambda part, indices: numbers.at(part, **indices))

        def expand(length: int) -> Series:
            try:
                return expansion.series(length)
            except ZeroDivisionError:
                raise InputError("the formula divides by zero") from None

        return Ratio.variable(self.tower.add(expand, uses_y=expr.mentions("y")))

    def _closed(self, expr: Expr, arguments: list[Ratio]) -> Ratio:
        """A series of one variable is built at x, and then taken at its argument."""
        (body, *details), point = expr.args[1:], arguments[0]
        direct = expr.op == "root" or len(arguments) > 1
        if direct:
            self._check_vanishes(point)
        scope = {own_parameter(at): value for at, value in enumerate(arguments if direct else [_X])}
        if expr.op == "root":
            kernel = self._value(body, {**scope, OWN_UNKNOWN: Ratio.variable(Y)})
            which, named = (int(detail.label) for detail in details)
            return Ratio.variable(self.roots.of(kernel, named).root_slots[which])
        if expr.op == "solve":
            series = self._once(lambda: self._implicit(expr, scope), expr.label, *scope.values())
        else:
            inner = self._value(body, scope)
            series = self._once(lambda: self._reversion(inner), "reversion", inner)
        return series if direct else self._at(series, point)

    def _marked(
        self, sequence: Sequence, point: Ratio, derivatives: int, marks: list[Ratio]
    ) -> Ratio:
        """A mark that is 0 or 1 gives a sequence with one column less."""
        for at, mark in enumerate(marks):
            if mark.constant() == 1 or not mark:
                smaller = without_column(sequence, at, 1 if mark else 0)
                letter = _VARIABLES[letters_of(sequence)[at]]
                others = [*marks[:at], letter, *marks[at + 1 :]][: len(smaller.columns)]
                if not others:
                    return self._at(self._counted(smaller, derivatives), point)
                return self._marked(smaller, point, derivatives, others)
        if derivatives:
            raise OutOfReachError("a series in several variables is not differentiated")
        own = [_VARIABLES[letter] for letter in letters_of(sequence)]
        in_place = not any(mark - letter for mark, letter in zip(marks, own, strict=True))
        if in_place and (sequence.by or not point - _X):
            return self._at(self._counted(sequence, 0), point)
        self._check_vanishes(point)
        for at, mark in enumerate(marks):
            order = self._leading(mark.top).order - self._leading(mark.bottom).order
            if order < 0 or (order > 0 and not never_negative(sequence, at)):
                raise OutOfReachError("this substitution gives no power series in x")
        self.obstacle = "a series in several variables is taken at another point"
        for value in (self._counted(sequence, 0), point, *marks):
            self.nested |= value.variables()

        def expand(length: int) -> Series:
            at, *others = (self.tower.ratio_series(value, length) for value in (point, *marks))
            return substituted(sequence, at, others, length, self._rows)

        key = "marked", sequence, point, *marks
        return self._once(lambda: Ratio.variable(self.tower.add(expand, uses_y=True)), *key)

    def _check_vanishes(self, point: Ratio) -> None:
        if not point or self._leading(point.top).order <= self._leading(point.bottom).order:
            raise InputError("a series is evaluated at a point that does not vanish at x = 0")

    def _counted(self, sequence: Sequence, derivatives: int) -> Ratio:
        def expand(length: int) -> Series:
            series = (marked_series if sequence.by else generating_function)(
                sequence, length, self._rows
            )
            for _ in range(derivatives):
                series = series.derivative()
            return series

        key = sequence, derivatives
        if key not in self.generating_functions:
            self.generating_functions[key] = self.tower.add(expand, uses_y=sequence.end == "y")
        return Ratio.variable(self.generating_functions[key])

    def _power(self, base: Ratio, exponent: fmpq) -> Ratio:
        if max(abs(exponent.p), exponent.q) > limits.EXPONENT:
            raise OutOfReachError(f"an exponent passes {limits.EXPONENT:,}")
        if exponent < 0 and Z not in base.variables():
            self._leading(self.roots.norm(base.top))
        if exponent.q > 1 and base:
            base = self._once(lambda: self._radical(base, int(exponent.q)), base, exponent.q)
        return base ** int(exponent.p)

    def _leading(self, poly: Poly) -> Series:
        """The series of a polynomial, to its first term at least."""
        if self.tower.reduce(poly).is_zero():
            raise InputError("the formula divides by zero")
        for length in _LENGTHS:
            try:
                if series := self.tower.series(poly, length):
                    return series
            except ImpreciseError:
                continue
        raise OutOfReachError(f"a divisor or radicand is zero to {_LENGTHS[-1]} terms")

    def _radical(self, radicand: Ratio, index: int) -> Ratio:
        """The slot holds the root times the radicand's denominator, which makes it integral."""
        if Z in radicand.variables():
            raise OutOfReachError("a helper that is defined by itself may not stand under a root")
        tower, scale = self.tower, radicand.bottom
        if tower.reduce(radicand.top).is_zero():
            return Ratio.of(0)
        self._leading(radicand.top)
        self.nested |= radicand.variables()
        slot = tower.add_integral(
            lambda length: (
                tower.ratio_series(radicand, length).root(index) * tower.series(scale, length)
            ),
            RING.gen(Z) ** index - tower.reduce(radicand.top * scale ** (index - 1)),
        )
        return Ratio(RING.gen(slot), scale)

    def _at(self, series: Ratio, point: Ratio) -> Ratio:
        if not point - _X:
            return series
        return self._once(lambda: self._composition(series, point), "at", series, point)

    def _composition(self, series: Ratio, point: Ratio) -> Ratio:
        tower = self.tower
        if any(map(tower.uses_y, (series.top, point.top, point.bottom))) or Z in point.variables():
            raise OutOfReachError("only a series in x alone can be substituted into another")
        if not point:
            known = tower.ratio_series(series, _LENGTHS[1])
            if (
                known.order < 0
                or known.precision <= 0
                or (value := known.coefficient(0).rational()) is None
            ):
                raise OutOfReachError("the series has no rational value at 0")
            return Ratio.of(value)
        self._check_vanishes(point)
        self.nested |= series.variables() | point.variables()
        slot = tower.add(
            lambda length: tower.ratio_series(series, length).compose(
                tower.ratio_series(point, length)
            ),
            lambda: substitute(tower.annihilator(series), X, point),
        )
        return Ratio.variable(slot)

    def _reversion(self, series: Ratio) -> Ratio:
        tower = self.tower
        if self._leading(series.top).order - self._leading(series.bottom).order != 1:
            raise InputError("Series_Reversion needs a series that starts with a multiple of x")

        def expand(length: int) -> Series:
            known = tower.ratio_series(series, length)
            if not known:
                raise ImpreciseError
            flint.ctx.cap = precision = int(known.precision)
            reverted = fmpq_series(known.plain().coeffs(), prec=precision).reversion()
            return Series({ONE: fmpq_poly(reverted.coeffs())}, 0, precision)

        def relation() -> Poly:
            swapped = list(RING.gens())
            swapped[X], swapped[Z] = swapped[Z], swapped[X]
            return tower.annihilator(series).compose(*swapped)

        self.nested |= series.variables()
        return Ratio.variable(tower.add(expand, relation))

    def _implicit(self, expr: Expr, scope: Scope) -> Ratio:
        tower, name, (_, body, *stated) = self.tower, expr.label, expr.args
        equation = self._value(body, {**scope, OWN_UNKNOWN: Ratio.variable(Z)}).top
        if Z not in variables(equation):
            raise OutOfReachError(f"{name} must be defined by a polynomial equation in {name}")
        at_zero = Surd.of(_constant(self._value(stated[0], {}), "a value at 0")) if stated else None
        by_power = coefficients(equation, Z)

        def expand(length: int) -> Series:
            parts = {power: tower.series(part, length) for power, part in by_power.items()}
            return solution(parts, at_zero, name, length)

        self.nested |= set(variables(equation))
        slot = tower.add(expand, lambda: equation, tower.uses_y(equation))
        with suppress(ImpreciseError):
            expand(_LENGTHS[0])
        # Now that the series is known, this checks the divisors in its equation.
        self._value(body, {**scope, OWN_UNKNOWN: Ratio.variable(slot)})
        return Ratio.variable(slot)


def _constant(value: Ratio, what: str) -> fmpq:
    constant = value.constant()
    if constant is None:
        raise InputError(f"in a generating function, {what} must be a rational number")
    return constant
