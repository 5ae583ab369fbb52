"""The value of a written expression at a point.

A generating function is the sum of its first terms, with a ball for the rest. At a tiny x, the
terms of a series lie far apart in its digits, so equal values mean equal first terms.
"""

from collections.abc import Callable, Mapping
from math import prod

from flint import acb, arb, ctx, fmpq, fmpq_mpoly, fmpq_poly, fmpz

from solver.model.errors import ListEndedError
from solver.model.expression import Definition, Expr
from solver.search.numeric.arithmetic import (
    RING,
    NoValueError,
    Number,
    PoleError,
    Quotient,
    ball,
    floor,
    function,
    whole,
)
from solver.search.numeric.special import coefficient, hypergeometric

Point = Mapping[str, Number]
Counts = Callable[[str, int], Mapping[tuple[int, ...], int]]
"""For a sequence's key and an n, the counts by the powers of its marks."""


class Evaluator:
    def __init__(
        self, helpers: tuple[Definition, ...], counts: Counts, first: Mapping[str, int], terms: int
    ) -> None:
        """`first` holds the offset of each sequence, and a series gets `terms` terms from there."""
        self._helpers = {name: helper for helper in helpers for name in helper.names}
        self._counts, self._first, self._terms = counts, first, terms
        self._called: dict[tuple[object, ...], tuple[list[Number], Number]] = {}

    def value(self, expr: Expr, point: Point) -> Number:
        match expr.op:
            case "number":
                return fmpq(fmpz(expr.label))
            case "variable":
                return point[expr.label]
            case "multiply":
                return self._product(expr.args, point)
            case "sum" | "product":
                low, high = (self.value(end, point) for end in expr.args[:2])
                indices = range(-whole(floor(-low)), whole(floor(high)) + 1)
                values = [self.value(expr.args[2], {**point, expr.label: fmpq(k)}) for k in indices]
                return sum(values, fmpq()) if expr.op == "sum" else prod(values, start=fmpq(1))
            case "coefficient":
                index, series = whole(self.value(expr.args[0], point)), expr.args[1]
                return coefficient(lambda x: self.value(series, {**point, expr.label: x}), index)
            case "endless_sum":
                return self._endless(expr, point)
        operands = [self.value(operand, point) for operand in expr.args]
        match expr.op:
            case "hypergeom":
                upper = int(expr.label)
                return hypergeometric(operands[:upper], operands[upper:-1], operands[-1])
            case "add":
                return sum(operands, fmpq())
            case "negate":
                return operands[0] * -1
            case "invert":
                return operands[0] ** -1
            case "special":
                return acb(operands[0]).exp() if expr.label == "exp" else acb(operands[0]).log()
            case "term" | "cell":
                n, *marks = map(whole, operands)
                return fmpq(self._counts(expr.label, n).get(tuple(marks), 0))
            case "gf":
                return self._series(expr.label, operands[0], whole(operands[1]), operands[2:])
            case "call":
                key = (expr.label, *(o if isinstance(o, fmpq) else id(o) for o in operands))
                if key not in self._called:
                    self._called[key] = operands, self._call(expr.label, operands)
                return self._called[key][1]
        return function(expr.op, operands[0], operands[-1])

    def _endless(self, expr: Expr, point: Point) -> Number:
        """It ends once several terms in a row are far below the last power that is compared."""
        tiny = arb(2) ** -(ctx.prec * (self._terms + 2) // (self._terms + 8))
        low = -whole(floor(-self.value(expr.args[0], point)))
        total, negligible = acb(0), 0
        for k in range(low, low + 40 * self._terms):
            term = acb(self.value(expr.args[1], {**point, expr.label: fmpq(k)}))
            total, negligible = total + term, negligible + 1 if abs(term) < tiny else 0
            if negligible > self._terms:
                return ball(total, tiny)
        raise NoValueError

    def _product(self, factors: tuple[Expr, ...], point: Point) -> Number:
        """1/(-1)! is 0, and so is 0 times a term such as a(1/2)."""
        total: Number = fmpq(1)
        failure = None
        for factor in factors:
            try:
                total = total * self.value(factor, point)
            except NoValueError as error:
                if isinstance(error, PoleError) and factor.op == "invert":
                    return fmpq()
                failure = error
        if failure and (isinstance(failure, PoleError) or total != 0):
            raise failure
        return total

    def _series(self, key: str, at: Number, derivatives: int, marks: list[Number]) -> Number:
        if isinstance(at, Quotient):
            raise NoValueError
        first = self._first[key]
        total: Number = fmpq()
        largest, stop = arb(1), first + derivatives + self._terms
        for n in range(first, stop):
            try:
                counts = self._counts(key, n)
            except ListEndedError:
                stop = n
                break
            weight = prod(range(n - derivatives + 1, n + 1))
            coefficient: Number = fmpq()
            for powers, count in counts.items():
                pairs = zip(marks, powers, strict=True)
                coefficient += prod((mark**power for mark, power in pairs), start=weight * count)
            if coefficient != 0:
                total += coefficient * at ** (n - derivatives)
                largest += abs(acb(coefficient))
        if at == 0:
            return total
        size = abs(acb(at)).upper()
        return ball(total, largest * size ** (stop - derivatives - 1) * size.sqrt())

    def _call(self, name: str, operands: list[Number]) -> Number:
        helper = self._helpers[name]
        if helper.kind == "explicit":
            return self.value(helper.body, dict(zip(helper.parameters, operands, strict=True)))
        if helper.kind == "reversion":
            return self._reversion(helper, operands[0])
        if helper.kind == "root":
            roots = _small_roots(self._equation(helper, operands), operands[0])
            return roots[helper.names.index(name)]
        start = None if helper.at_zero is None else self.value(helper.at_zero, {})
        try:
            equation = self._equation(helper, operands)
        except NoValueError:
            return self._fixed_point(helper, operands, start)
        if start is None:
            at_zero = _at(equation, fmpq())
            start = -at_zero[0] / at_zero[1] if at_zero.degree() == 1 else fmpq()
        return self._root_near(equation, operands[0], start)

    def _fixed_point(self, helper: Definition, operands: list[Number], start: Number) -> Number:
        """For g = f(g), where f holds other series and so is no polynomial in x and g."""
        point = dict(zip(helper.parameters, operands, strict=True))
        return self._settle(
            lambda guess: self.value(helper.body, {**point, helper.unknown: guess}),
            acb(1 if start is None else start),
        )

    def _equation(self, helper: Definition, operands: list[Number]) -> fmpq_mpoly:
        """Cleared of denominators and of powers of x."""
        variable, unknown = map(Quotient, RING.gens())
        point = dict(zip(helper.parameters, [variable, *operands[1:]], strict=True))
        equation = Quotient.of(self.value(helper.body, {**point, helper.unknown: unknown})).top
        while _at(equation, fmpq()).is_zero():
            equation /= variable.top
        return equation

    def _reversion(self, helper: Definition, at: Number) -> Number:
        def forward(guess: Number) -> Number:
            return self.value(helper.body, {helper.parameters[0]: guess})

        if at == 0:
            return at
        slope = acb(forward(acb(at).mid()) / at).mid()
        return self._settle(lambda guess: (forward(guess) - at) / slope, acb(at) / slope)

    def _root_near(self, equation: fmpq_mpoly, at: Number, start: Number) -> Number:
        def evaluate(poly: fmpq_mpoly, guess: acb) -> Number:
            return sum((c * at**i * guess**j for (i, j), c in _terms(poly)), acb(0))

        slope = equation.derivative(1)
        return self._settle(lambda u: evaluate(equation, u) / evaluate(slope, u), acb(start))

    def _settle(self, correction: Callable[[acb], Number], guess: acb) -> acb:
        """Each correction gains at least one term."""
        for _ in range(2 * self._terms + 4):
            step = acb(correction(guess.mid()))
            guess = guess.mid() - step
            if step.contains(0):
                break
        return ball(guess, 4 * abs(step))


def _terms(poly: fmpq_mpoly) -> list[tuple[tuple[int, int], fmpq]]:
    return [((int(powers[0]), int(powers[1])), value) for powers, value in poly.terms()]


def _at(equation: fmpq_mpoly, x: fmpq) -> fmpq_poly:
    return sum((fmpq_poly([c * x**i]).left_shift(j) for (i, j), c in _terms(equation)), fmpq_poly())


def _small_roots(equation: fmpq_mpoly, at: Number) -> list[acb]:
    """All the roots, the smallest first."""
    if not isinstance(at, fmpq):
        raise NoValueError
    found: list[Number] = _at(equation, at).complex_roots()
    roots = [root for root, times in found for _ in range(times)]
    return sorted(roots, key=lambda root: abs(root).mid())
