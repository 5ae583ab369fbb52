"""The parts of an equation that have a generating function in the field of its sequences.

These are terms a(pn + q) and convolutions. The sum of u(k) v(n - k) over k = low..n - c has the
product of two series, which start at x^low and at x^c. A factor k or n - k acts on one of them as
x d/dx. Each series is first known from some power on, and its first terms are then put right.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz

from solver.algebra.counted import term
from solver.algebra.field import Element, weighted_sum
from solver.algebra.ratio import Poly
from solver.algebra.values import Values
from solver.kernel.algebraic.generating import Solutions
from solver.kernel.sums.places import RING, K, N
from solver.model.expression import Expr, Formula, affine, linear, number, variable
from solver.model.sequence import Length, Sequence
from solver.model.substitution import Substitution

_RATIONAL = ("number", "variable", "add", "negate", "multiply", "invert")


class Generated(NamedTuple):
    """From n = start on, an expression is the coefficient of x^n in a series."""

    series: Callable[[Solutions], Element]
    start: int
    sections: list[tuple[Sequence, Length]]
    """What must be solved for it."""


class _NoSeriesError(Exception):
    pass


def is_rational(expr: Expr) -> bool:
    return all(
        node.op in _RATIONAL or (node.op == "power" and node.args[1].op == "number")
        for node in expr.walk()
    )


def summands(expr: Expr, weights: tuple[Expr, ...] = ()) -> Iterator[tuple[Expr, Expr]]:
    """Pairs of a rational function of n and an expression. Their products add up to this one."""
    others = [factor for factor in expr.args if not is_rational(factor)]
    if expr.op == "add":
        for operand in expr.args:
            yield from summands(operand, weights)
    elif expr.op == "negate":
        yield from summands(expr.args[0], (*weights, number(-1)))
    elif expr.op == "multiply" and len(others) == 1 and others[0].op != "invert":
        yield from summands(others[0], (*weights, *filter(is_rational, expr.args)))
    else:
        yield Expr("multiply", (number(1), *weights)), expr


def generated(formula: Formula, expr: Expr) -> Generated | None:
    try:
        has_term = any(node.op == "term" and node.mentions("n") for node in expr.walk())
        has_term |= expr.op == "sum" and any(node.op == "term" for node in expr.walk())
        return _Generator(formula).eventually(expr) if has_term else None
    except _NoSeriesError:
        return None


class _Generator:
    def __init__(self, formula: Formula) -> None:
        self._sequences = formula.sequences

    def eventually(self, expr: Expr) -> Generated:
        if expr.op == "term" and (index := affine(expr.args[0], "n")) and index[0] > 0:
            return section(self._sequences[expr.label], *index)
        if expr.op == "sum":
            return self._convolution(expr)
        if expr.op == "power" and (exponent := affine(expr.args[1], "n")):
            return _geometric(_polynomial(expr.args[0], ""), *exponent)
        if expr.op == "add":
            return _combined([(fmpq_poly([1]), self.eventually(part)) for part in expr.args])
        weight, others = _split(_factors(expr), "")
        if others == [expr] or len(others) > 1:
            raise _NoSeriesError
        rest = self.eventually(others[0]) if others else _geometric(RING.constant(1), 0, 0)
        return _combined([(univariate(weight), rest)])

    def _convolution(self, expr: Expr) -> Generated:
        (low, high, body), k = expr.args, expr.label
        if body.op == "add":
            sums = (expr._replace(args=(low, high, part)) for part in body.args)
            return self.eventually(Expr("add", tuple(sums)))
        first, last = affine(low, ""), affine(high, "n")
        if first is None or last is None or last[0] != 1:
            raise _NoSeriesError
        weight, others = _split(_factors(body), k)
        early = [factor for factor in others if not factor.mentions("n")]
        late = [factor for factor in others if factor.mentions("n")]
        if not all(_depends_on_difference(factor, k) for factor in late):
            raise _NoSeriesError
        u = self._exactly(_renamed(early, {k: variable("n")}), first[1])
        v = self._exactly(_renamed(late, {k: number(0)}), -last[1])
        # From here on, the variable n of the weight stands for n - k.
        images = list(RING.gens())
        images[N] += images[K]

        def series(known: Solutions) -> Element:
            field, pair, products = known.field, (u.series(known), v.series(known)), []
            for powers, value in weight.compose(*images).terms():
                weights = (fmpq_poly([1]).left_shift(int(powers[at])) for at in (K, N))
                a, b = (weighted_sum(field, [part]) for part in zip(weights, pair, strict=True))
                products.append((a.scaled(value), b))
            return field.dot(products)

        return Generated(series, 0, u.sections + v.sections)

    def _exactly(self, expr: Expr, first: int) -> Generated:
        """The sum of expr * x^n over n >= first."""
        found = self.eventually(expr)
        start = max(found.start, first)

        def series(known: Solutions) -> Element:
            field, whole = known.field, found.series(known)
            values = Values(lambda node, at: term(self._sequences[node.label], at[0], known.rows))
            changes = [(n, values.at(expr, n=n)) for n in range(first, start)]
            if whole and whole.order() < start:
                expanded = whole.series(max(start, 1))
                changes += [(n, -expanded.coefficient(n)) for n in range(whole.order(), start)]
            return whole + field.total(field.of(c.rational() or 0, n) for n, c in changes)

        return Generated(series, first, found.sections)


def section(sequence: Sequence, slope: int, shift: int) -> Generated:
    length = Length(sequence.length.slope * slope, sequence.length.at(shift))
    start = -((shift - sequence.first_counted) // slope)
    return Generated(lambda known: known.counts(sequence, length), start, [(sequence, length)])


def _geometric(base: Poly, slope: int, shift: int) -> Generated:
    if not base.is_constant() or base.is_zero():
        raise _NoSeriesError
    value = base.leading_coefficient()
    below = fmpq_poly([1, -(value**slope)])
    return Generated(lambda known: known.field.of(below).inverse().scaled(value**shift), 0, [])


def _combined(parts: list[tuple[fmpq_poly, Generated]]) -> Generated:
    def series(known: Solutions) -> Element:
        return weighted_sum(known.field, [(weight, part.series(known)) for weight, part in parts])

    sections = [one for _, part in parts for one in part.sections]
    return Generated(series, max(part.start for _, part in parts), sections)


def univariate(poly: Poly) -> fmpq_poly:
    """A polynomial in n alone."""
    coefficients = [fmpq()] * (poly.degrees()[N] + 1)
    for powers, value in poly.terms():
        coefficients[powers[N]] = value
    return fmpq_poly(coefficients)


def _factors(expr: Expr) -> list[Expr]:
    """What does not depend on the index of an inner sum is taken out of it."""
    if expr.op == "negate":
        return [number(-1), *_factors(expr.args[0])]
    if expr.op == "multiply" or (expr.op == "add" and len(expr.args) == 1):
        return [part for operand in expr.args for part in _factors(operand)]
    if expr.op != "sum":
        return [expr]
    factors = _factors(expr.args[2])
    inside = [factor for factor in factors if factor.mentions(expr.label)]
    if len(inside) == len(factors):
        return [expr]
    rest = expr._replace(args=(*expr.args[:2], Expr("multiply", (*inside, number(1)))))
    return [*(factor for factor in factors if not factor.mentions(expr.label)), rest]


def _split(factors: list[Expr], k: str) -> tuple[Poly, list[Expr]]:
    """The product of those that are polynomials in n and the index, and the others."""
    weight, others = RING.constant(1), []
    for factor in factors:
        try:
            weight *= _polynomial(factor, k)
        except _NoSeriesError:
            others.append(factor)
    return weight, others


def _polynomial(expr: Expr, k: str) -> Poly:
    if expr.op == "number":
        return RING.constant(fmpz(expr.label))
    if expr.op == "variable" and expr.label in ("n", k):
        return RING.gen(N if expr.label == "n" else K)
    if expr.op not in (*_RATIONAL[2:], "power"):
        raise _NoSeriesError
    total, *others = (_polynomial(operand, k) for operand in expr.args)
    if expr.op == "negate":
        return -total
    if expr.op == "invert" and total.is_constant() and not total.is_zero():
        return 1 / total
    if expr.op == "power" and expr.args[1].op == "number" and len(expr.args[1].label) <= 2:
        return total ** int(expr.args[1].label)
    if expr.op in ("invert", "power"):
        raise _NoSeriesError
    for other in others:
        total = total + other if expr.op == "add" else total * other
    return total


def _depends_on_difference(expr: Expr, k: str) -> bool:
    form = linear(expr)
    if form is not None:
        return form.get("n", 0) == -form.get(k, 0)
    return all(_depends_on_difference(operand, k) for operand in expr.args)


def _renamed(factors: list[Expr], values: dict[str, Expr]) -> Expr:
    return Substitution().expand(Expr("multiply", (number(1), *factors)), values)
