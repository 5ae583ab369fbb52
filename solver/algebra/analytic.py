"""Series that need not be algebraic: exp, log and endless sums. They are expanded, never proved.

exp(u) and log(1 + u) are their Taylor series at a u that vanishes with x.

An endless sum over k is a power series if the order of its k-th term is at least a*k + b, with
a > 0; then finitely many terms settle each coefficient. Such a bound is read off the expression.
Orders add in a product, a sum has at least the least of its terms' orders, and a divisor must have
an order that is known exactly. Each index is its lower limit plus a number >= 0, so a bound with no
negative coefficient holds for all values of an inner index once that number is set to 0.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from solver.algebra.series import ImpreciseError, Series
from solver.algebra.surd import Surd
from solver.model.errors import InputError, OutOfReachError
from solver.model.expression import CLOSED, Expr, LinearForm, linear

ANALYTIC = ("special", "endless_sum")
Indices = Mapping[str, int]
_ARITHMETIC = ("add", "negate", "multiply", "invert", "power", "sqrt", "sum", "product", *ANALYTIC)
_MOST_TERMS = 5_000


class _Order(NamedTuple):
    """A lower bound on the order in x, for every k >= 1 past the first of the endless sum."""

    form: LinearForm
    exact: bool


class Expansion:
    def __init__(
        self,
        whole: Expr,
        leaf: Callable[[Expr], Callable[[int], Series]],
        constant: Callable[[Expr, Indices], Surd],
    ) -> None:
        """`leaf` gives the series of a part with no index, and `constant` the value of one with
        no x."""
        self._whole, self._constant = whole, constant
        binders = ("sum", "product", "endless_sum")
        self._indices = {node.label for node in whole.walk() if node.op in binders}
        self._leaves: dict[int, Callable[[int], Series]] = {}
        self._constants: set[int] = set()
        self._powers: dict[tuple[int, Fraction, int], Series] = {}
        self._sort(whole, leaf)

    def _sort(self, expr: Expr, leaf: Callable[[Expr], Callable[[int], Series]]) -> None:
        nodes = list(expr.walk())
        names = {node.label for node in nodes if node.op == "variable"}
        analytic = any(node.op in ANALYTIC for node in nodes)
        if not analytic and names <= self._indices and not {n.op for n in nodes} & {"gf", *CLOSED}:
            self._constants.add(id(expr))
        elif not analytic and not names & self._indices:
            self._leaves[id(expr)] = leaf(expr)
        elif expr.op in _ARITHMETIC:
            for operand in expr.args:
                self._sort(operand, leaf)
        else:
            raise OutOfReachError("a series is taken at a point that depends on an index")

    def series(self, length: int) -> Series:
        return self._series(self._whole, {}, length)

    def _number(self, expr: Expr, indices: Indices) -> Fraction:
        value = self._constant(expr, indices).rational() if id(expr) in self._constants else None
        if value is None:
            raise InputError("in a generating function, an exponent or limit must be a number")
        return Fraction(int(value.p), int(value.q))

    def _series(self, expr: Expr, indices: Indices, length: int) -> Series:
        if id(expr) in self._constants:
            return _of(self._constant(expr, indices), length)
        if id(expr) in self._leaves:
            return self._power(expr, Fraction(1), indices, length)
        first, last = expr.args[0], expr.args[-1]
        match expr.op:
            case "power":
                return self._power(first, self._number(last, indices), indices, length)
            case "invert" | "sqrt":
                exponent = Fraction(-1) if expr.op == "invert" else Fraction(1, 2)
                return self._power(first, exponent, indices, length)
            case "negate":
                return self._series(first, indices, length) * _of(Surd.of(-1), length)
            case "special":
                return _taylor(expr.label, self._series(first, indices, length), length)
            case "add" | "multiply":
                parts = [self._series(operand, indices, length) for operand in expr.args]
            case _:
                points = ({**indices, expr.label: k} for k in self._range(expr, indices, length))
                parts = [self._series(last, point, length) for point in points]
        if expr.op == "endless_sum":
            return sum(parts, Series({}, 0, length))
        total = parts.pop() if parts else _of(Surd.of(int(expr.op == "product")), length)
        for part in parts:
            total = total + part if expr.op in ("add", "sum") else total * part
        return total

    def _power(self, base: Expr, exponent: Fraction, indices: Indices, length: int) -> Series:
        if not exponent:
            return _of(Surd.of(1), length)
        if id(base) not in self._leaves:
            return _raised(self._series(base, indices, length), exponent, length)
        key = id(base), exponent, length
        if key not in self._powers:
            plain = exponent == 1
            series = self._leaves[id(base)](length) if plain else self._series(base, {}, length)
            self._powers[key] = _raised(series, exponent, length)
        return self._powers[key]

    def _range(self, expr: Expr, indices: Indices, length: int) -> range:
        low = ceil(self._number(expr.args[0], indices))
        if expr.op != "endless_sum":
            count = int(self._number(expr.args[1], indices) // 1) + 1 - low
        else:
            forms = {name: {"": Fraction(value)} for name, value in indices.items()}
            forms[expr.label] = {"": Fraction(low), "k": Fraction(1)}
            bound = self._order(expr.args[1], forms).form
            if bound.get("k", 0) <= 0:
                raise InputError("the terms of this endless sum do not plainly tend to 0 as series")
            count = max(ceil((length - bound.get("", 0)) / bound["k"]), 1)
        if count > _MOST_TERMS:
            raise OutOfReachError(f"a sum needs over {_MOST_TERMS:,} terms")
        return range(low, low + count)

    def _order(self, expr: Expr, forms: Mapping[str, LinearForm]) -> _Order:
        """`forms` give each index in terms of numbers >= 0. "k" is that of the endless sum."""
        if id(expr) in self._constants:
            return _Order({}, True)
        if id(expr) in self._leaves:
            series = self._series(expr, {}, 32)
            return _Order({"": series.order}, bool(series))
        if expr.op in ("sum", "product", "endless_sum"):
            start = _in_terms_of(forms, linear(expr.args[0]))
            inner = self._order(expr.args[-1], {**forms, expr.label: start | {expr.label: _ONE}})
            if expr.op == "product" and min(inner.form.values(), default=0) >= 0:
                return _Order({}, inner.exact and not any(inner.form.values()))
            if expr.op == "product" or inner.form.get(expr.label, 0) < 0:
                raise _unclear()
            return _Order({n: c for n, c in inner.form.items() if n != expr.label}, False)
        parts = [self._order(operand, forms) for operand in expr.args]
        first, exact = parts[0].form, all(part.exact for part in parts)
        match expr.op:
            case "negate":
                return parts[0]
            case "special":
                return _Order({}, expr.label == "exp")
            case "multiply":
                return _Order(_combined([(_ONE, part.form) for part in parts]), exact)
            case "sqrt":
                return _Order(_combined([(_ONE / 2, first)]), exact)
            case "invert" if exact:
                return _Order(_combined([(-_ONE, first)]), True)
            case "power":
                return _order_of_power(parts[0], expr.args[1], forms)
            case "add":
                names = {name for part in parts for name in part.form}
                least = {name: min(part.form.get(name, _ZERO) for part in parts) for name in names}
                gaps = [_combined([(_ONE, part.form), (-_ONE, least)]) for part in parts]
                tied = [p for p, gap in zip(parts, gaps, strict=True) if not gap.keys() & {"", "k"}]
                return _Order(least, len(tied) == 1 and tied[0].exact and {} in gaps)
        raise _unclear()


_ZERO, _ONE = Fraction(0), Fraction(1)


def _unclear() -> Exception:
    return OutOfReachError("it is not clear how many terms of this endless sum matter")


def _combined(terms: list[tuple[Fraction, LinearForm]]) -> LinearForm:
    total: LinearForm = {}
    for factor, form in terms:
        for name, value in form.items():
            total[name] = total.get(name, _ZERO) + factor * value
    return {name: value for name, value in total.items() if value}


def _in_terms_of(forms: Mapping[str, LinearForm], form: LinearForm | None) -> LinearForm:
    if form is None:
        raise _unclear()
    return _combined([(c, forms[name] if name else {"": _ONE}) for name, c in form.items()])


def _order_of_power(base: _Order, exponent: Expr, forms: Mapping[str, LinearForm]) -> _Order:
    size, stated = _combined([(_ONE, base.form)]), linear(exponent)
    if base.exact and not size:
        return base
    form = _in_terms_of(forms, stated) if stated is not None else _below(exponent, forms)
    exact = base.exact and stated is not None
    if not exact and min([*form.values(), *size.values()], default=0) < 0:
        raise _unclear()
    if form.keys() <= {""}:
        return _Order(_combined([(form.get("", _ZERO), size)]), exact)
    if size.keys() <= {""}:
        return _Order(_combined([(size.get("", _ZERO), form)]), exact)
    if min([*form.values(), *size.values()]) < 0:
        raise _unclear()
    return _Order(_combined([(size.get("", _ZERO), form)]), False)


def _below(exponent: Expr, forms: Mapping[str, LinearForm]) -> LinearForm:
    """A form below a polynomial such as k*(k+1)/2, since u*v >= u(0)*v(0) + the linear terms."""
    if (stated := linear(exponent)) is not None:
        form = _in_terms_of(forms, stated)
    elif exponent.op == "add":
        form = _combined([(_ONE, _below(operand, forms)) for operand in exponent.args])
    elif exponent.op == "multiply" or (exponent.op == "power" and exponent.args[1].label == "2"):
        form = {"": _ONE}
        for factor in exponent.args if exponent.op == "multiply" else exponent.args[:1] * 2:
            other = _below(factor, forms)
            # For a whole k >= 0, k^2 >= k.
            square = {"k": form.get("k", _ZERO) * other.get("k", _ZERO)}
            mine, theirs = form.get("", _ZERO), other.get("", _ZERO)
            cross = [(mine, other), (theirs, form), (-mine * theirs, {"": _ONE}), (_ONE, square)]
            form = _combined(cross)
    else:
        raise _unclear()
    if min(form.values(), default=0) < 0:
        raise _unclear()
    return form


def _of(value: Surd, length: int) -> Series:
    return Series({unit: fmpq_poly([c]) for unit, c in value.terms.items()}, 0, length)


def _raised(series: Series, exponent: Fraction, length: int) -> Series:
    if exponent.denominator > 1:
        series = series.root(exponent.denominator)
    series = series ** abs(exponent.numerator)
    return series if exponent > 0 else _of(Surd.of(1), length) / series


def _taylor(function: str, point: Series, length: int) -> Series:
    small = point if function == "exp" else point + _of(Surd.of(-1), length)
    if small.order <= 0:
        if not small:
            raise ImpreciseError
        raise InputError(
            f"{function} is taken only of a series that starts with {int(function == 'log')}"
        )
    total, power = _of(Surd.of(int(function == "exp")), length), _of(Surd.of(1), length)
    for k in range(1, ceil(length / small.order) + 1):
        power = power * small * _of(Surd.of(fmpq(1, k) if function == "exp" else -1), length)
        total += power if function == "exp" else power * _of(Surd.of(fmpq(-1, k)), length)
    return total
