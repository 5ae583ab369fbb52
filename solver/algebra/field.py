"""Q(x, marks)[w] / P, where w is one power-series root of the monic polynomial P.

Every element is a Laurent series in x, and what is zero here is zero as a series. That holds
whether or not P is irreducible, so nothing rests on a factorisation.

An element is a polynomial in w over a polynomial without w. Its inverse and its equation both come
from its characteristic polynomial, by the theorem of Cayley and Hamilton.
"""

from collections.abc import Iterable
from functools import cached_property

from flint import fmpq, fmpq_poly

from solver.algebra.ratio import (
    RING,
    Poly,
    Ratio,
    W,
    X,
    Z,
    by_power,
    degree,
    from_bivariate,
    order,
    variables,
)
from solver.algebra.root import Root, as_series, value_at
from solver.algebra.series import Series

_ONE, _W, _X = RING.constant(1), RING.gen(W), RING.gen(X)
_SAMPLE, _LONG = 7, 40


class Field:
    def __init__(self, modulus: Poly, start: Poly) -> None:
        """`start` is the first terms of the root."""
        self.modulus, self.start, self.degree = modulus, start, degree(modulus, W)
        if self.degree < 1 or not (modulus // _W**self.degree).is_one():
            raise ValueError("the modulus must be monic")
        self.root = Root(modulus, W, start)
        self.zero, self.one = Element(self, RING.constant(0)), Element(self, _ONE)
        self._slope = modulus.derivative(W)

    def element(self, top: Poly, bottom: Poly = _ONE) -> "Element":
        """top / bottom, where only `top` may have w."""
        if bottom.is_zero():
            raise ZeroDivisionError
        top %= self.modulus
        # One value of w almost always shows the common factor, and far more quickly.
        common = bottom.gcd(top.subs({W: _SAMPLE}) if len(top) > _LONG else top)
        reduced, rest = divmod(top, common)
        if not rest.is_zero():
            common = bottom.gcd(top)
            reduced = top / common
        scale = bottom.leading_coefficient()
        return Element(self, reduced / scale, bottom / common / scale)

    def of(self, value: fmpq_poly | fmpq | int, shift: int = 0) -> "Element":
        """value * x^shift."""
        top = from_bivariate([value]) if isinstance(value, fmpq_poly) else RING.constant(value)
        return self.element(top * _X ** max(shift, 0), _X ** max(-shift, 0))

    def of_ratio(self, value: Ratio) -> "Element":
        return self.element(value.top) * self.element(value.bottom).inverse()

    def total(self, elements: Iterable["Element"]) -> "Element":
        return self.dot((element, self.one) for element in elements)

    def dot(self, pairs: Iterable[tuple["Element", "Element"]]) -> "Element":
        """A sum of products, brought to lowest terms only once."""
        return self.element(*self._dot(pairs))

    def cancel(self, pairs: Iterable[tuple["Element", "Element"]]) -> bool:
        """Whether a sum of products is zero."""
        return (self._dot(pairs)[0] % self.modulus).is_zero()

    def _dot(self, pairs: Iterable[tuple["Element", "Element"]]) -> tuple[Poly, Poly]:
        top, bottom = RING.constant(0), _ONE
        for first, second in pairs:
            if first and second:
                below = first.bottom * second.bottom
                common = bottom.gcd(below)
                top = top * (below / common) + first.top * (second.top * (bottom / common))
                bottom *= below / common
        return top, bottom

    def trace(self, element: "Element") -> "Element":
        """The sum of the element's values at all the roots of P."""
        parts = zip(by_power(element.top, W), self._power_sums, strict=False)
        return self.element(sum((a * b for a, b in parts), RING.constant(0)), element.bottom)

    @cached_property
    def _power_sums(self) -> list[Poly]:
        """The traces of 1, w, w^2, ...: P'/P is the sum of trace(w^k) / w^(k + 1)."""
        return by_power(self._slope * _W**self.degree // self.modulus, W)[::-1]

    @cached_property
    def over_slope(self) -> "Element":
        """1 / P'(w)."""
        return self.element(self._slope).inverse()


class Element:
    """top / bottom in lowest terms. `Field.element` makes one."""

    def __init__(self, field: Field, top: Poly, bottom: Poly = _ONE) -> None:
        self.field, self.top, self.bottom = field, top, bottom

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    @property
    def rational(self) -> bool:
        return degree(self.top, W) <= 0

    def ratio(self) -> Ratio:
        return Ratio(self.top, self.bottom)

    def __add__(self, other: "Element") -> "Element":
        if self.bottom.is_one() and other.bottom.is_one():
            return Element(self.field, self.top + other.top)
        return self.field.total((self, other)) if self and other else self or other

    def __neg__(self) -> "Element":
        return Element(self.field, -self.top, self.bottom)

    def __sub__(self, other: "Element") -> "Element":
        return self + -other

    def __mul__(self, other: "Element") -> "Element":
        return self.field.element(self.top * other.top, self.bottom * other.bottom)

    def scaled(self, number: fmpq) -> "Element":
        return Element(self.field, self.top * number, self.bottom) if number else self.field.zero

    def _characteristic(self) -> tuple[list["Element"], "Element"]:
        """The coefficients of the characteristic polynomial c, from the top down, and the value of
        (c(z) - c(0)) / z at this element. This is the method of Faddeev and LeVerrier."""
        field = self.field
        found, partial = [field.one], field.one
        while True:
            product = partial * self
            found.append(field.trace(product).scaled(fmpq(-1, len(found))))
            if len(found) > field.degree:
                return found, partial
            partial = product + found[-1]

    def inverse(self) -> "Element":
        if self.rational:
            return self.field.element(self.bottom, self.top)
        found, quotient = self._characteristic()
        return quotient * -found[-1].inverse()

    def annihilator(self) -> Poly:
        """The minimal polynomial in z, if P is irreducible. In any case the element is a root."""
        total = Ratio.of(0)
        for coefficient in self._characteristic()[0]:
            total = total * Ratio.variable(Z) + coefficient.ratio()
        return total.top / total.top.gcd(total.top.derivative(Z))

    def minimal_polynomial(self) -> Poly:
        """The irreducible polynomial in z that is zero here, with coprime whole coefficients."""
        factors = [factor for factor, _ in self.annihilator().factor()[1]]
        if len(factors) != 1:
            raise ValueError("the modulus is not irreducible")
        return factors[0]

    def derivative(self, variable: int = X) -> "Element":
        field, top, bottom = self.field, self.top, self.bottom
        plain = top.derivative(variable) * bottom - top * bottom.derivative(variable)
        terms = [(Element(field, plain, bottom * bottom), field.one)]
        if not self.rational:
            through_root = -top.derivative(W) * field.modulus.derivative(variable) % field.modulus
            terms.append((Element(field, through_root, bottom), field.over_slope))
        return field.dot(terms)

    def _top_terms(self, length: int) -> Poly:
        return value_at(by_power(self.top, W), self.field.root.terms(length), length)

    def is_multiple_of(self, power: int) -> bool:
        """Whether the series has no term below x^power, which is not negative."""
        return self._top_terms(order(self.bottom) + power).is_zero()

    def order(self) -> int:
        """The lowest power of x. It never returns if the series is zero."""
        length = 4
        while (terms := self._top_terms(length)).is_zero():
            length *= 2
        return order(terms) - order(self.bottom)

    def series(self, precision: int) -> Series:
        """Right at least below x^precision."""
        length = precision + order(self.bottom)
        return as_series(self._top_terms(length), length) / as_series(self.bottom, length, True)

    def polynomial_degree(self) -> int | None:
        """The top power of x, if this plainly is a Laurent polynomial in x. Zero gives -1."""
        if not self.rational or order(self.bottom) != degree(self.bottom, X):
            return None
        return degree(self.top, X) - degree(self.bottom, X) if self else -1


def weighted_sum(field: Field, terms: Iterable[tuple[Poly | fmpq_poly, Element]]) -> Element:
    """The series of the sum of p(n) a(n), from each p and the series of a.

    In p, x stands for n and acts as x d/dx. So does each letter for its own exponent.
    """
    weighted = [(p if isinstance(p, Poly) else from_bivariate([p]), series) for p, series in terms]
    variable = max((index for weight, _ in weighted for index in variables(weight)), default=None)
    if variable is None:
        return field.dot((series, Element(field, weight)) for weight, series in weighted)
    split = [(by_power(weight, variable), series) for weight, series in weighted]
    total, letter = field.zero, Element(field, RING.gen(variable))
    for power in reversed(range(max(len(parts) for parts, _ in split))):
        own = weighted_sum(field, [(parts[power], a) for parts, a in split if power < len(parts)])
        total = field.dot([(total.derivative(variable), letter), (own, field.one)])
    return total


def divided(dividend: list[Element], lower: list[Element]) -> tuple[list[Element], list[Element]]:
    """Quotient and remainder by the monic polynomial with these lower coefficients."""
    rest, quotient = list(dividend), []
    while len(rest) > len(lower):
        quotient.append(top := rest.pop())
        for at, coefficient in enumerate(lower, len(rest) - len(lower)):
            rest[at] -= top * coefficient
    return quotient[::-1], rest
