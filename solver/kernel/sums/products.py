"""Sums of products: each is a rational function times powers of a few kinds of atom.

The argument of a factorial, and the constant in an exponent, are brought between 0 and 1. So two
hypergeometric terms with a rational quotient usually have the same atoms, and cancel. If they do
not, a proof is longer or fails, but is never wrong: a value is taken for zero only if it has no
product left. A value that is built at a place is defined and right at every point of it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from math import floor, prod

from flint import fmpq

from solver.algebra.ratio import Poly, Ratio, variables
from solver.algebra.surd import Surd, Unit
from solver.kernel.sums.places import FACTOR, RING, SERIES, Form, K, N, NestedError, Place, fraction
from solver.model.errors import OutOfReachError

Base = int | str | tuple[tuple[Unit, fmpq], ...]
"""A prime or -1, the text of a polynomial in t and x, or the terms of a sum of radicals."""
_LONGEST_SHIFT = 2_000


@dataclass(frozen=True)
class Power:
    """base^n, base^k, or with no variable the base itself."""

    base: Base
    variable: int | None


@dataclass(frozen=True)
class Factorial:
    """Gamma(argument + 1). The argument is never a negative whole number."""

    argument: Form


@dataclass(frozen=True)
class Term:
    sequence: str
    index: Form


@dataclass(frozen=True)
class Summed:
    """The rest of the product is summed over k = low..high."""

    low: Form
    high: Form


@dataclass(frozen=True)
class ConstantTerm:
    """The rest of the product is a Laurent series in x, and its coefficient of x^0 is taken."""


Atom = Power | Factorial | Term | Summed | ConstantTerm
Atoms = frozenset[tuple[Atom, Fraction]]
"""With their exponents."""


def ratio(top: Poly | fmpq | int) -> Ratio:
    return Ratio(RING.constant(1) * top, RING.constant(1))


class Value:
    def __init__(self, products: Iterable[tuple[Atoms, Ratio]] = ()) -> None:
        total: dict[Atoms, Ratio] = {}
        for atoms, weight in products:
            total[atoms] = total[atoms] + weight if atoms in total else weight
        self.products = {atoms: weight for atoms, weight in total.items() if weight}

    @staticmethod
    def of(top: Ratio | Poly | fmpq | int) -> "Value":
        return Value([(frozenset(), top if isinstance(top, Ratio) else ratio(top))])

    @staticmethod
    def atoms(exponents: Mapping[Atom, Fraction | int]) -> "Value":
        return Value([_normal((atom, Fraction(e)) for atom, e in exponents.items())])

    @staticmethod
    def total(values: Iterable["Value"]) -> "Value":
        return Value(product for value in values for product in value.products.items())

    def __bool__(self) -> bool:
        return bool(self.products)

    def __add__(self, other: "Value") -> "Value":
        return Value.total((self, other))

    def __neg__(self) -> "Value":
        return Value((atoms, -weight) for atoms, weight in self.products.items())

    def __mul__(self, other: "Value") -> "Value":
        products = []
        for first, a in self.products.items():
            for second, b in other.products.items():
                if first and second:
                    atoms, factor = _normal([*first, *second])
                    products.append((atoms, a * factor * b))
                else:
                    products.append((first or second, a * b))
        return Value(products)

    def rational(self) -> Ratio | None:
        return None if any(self.products) else self.products.get(frozenset(), ratio(0))

    def form(self) -> Form:
        weight = self.rational()
        form = Form.of(weight.top) if weight is not None and weight.bottom.is_one() else None
        if form is None:
            raise OutOfReachError("an index, limit or exponent is not linear")
        return form


ONE = Value.of(1)


def _normal(factors: Iterable[tuple[Atom, Fraction]]) -> tuple[Atoms, Ratio]:
    exponents: dict[Atom, Fraction] = {}
    binders = 0
    for atom, exponent in factors:
        exponents[atom] = exponents.get(atom, 0) + exponent
        binders += isinstance(atom, Summed | ConstantTerm)
    if binders > 1:
        raise NestedError("it multiplies or nests sums and coefficients")
    weight = ratio(1)
    for atom, exponent in exponents.items():
        if isinstance(atom, Power) and atom.base == -1:
            exponents[atom] %= 2
        elif isinstance(atom, Power) and atom.variable is None and floor(exponent):
            weight *= base_value(atom.base) ** floor(exponent)
            exponents[atom] %= 1
    return frozenset(item for item in exponents.items() if item[1]), weight


@cache
def base_value(base: Base) -> Ratio:
    if isinstance(base, tuple):
        raise ValueError("a sum of radicals is not rational")
    return ratio(Poly(base, RING) if isinstance(base, str) else base)


def factorial(place: Place, argument: Form) -> Value:
    whole = not place.fractional_part(argument)
    # Both the argument and the one that it is brought to must be clear of the poles.
    if whole and not place.not_negative(argument - max(floor(argument.constant), 0)):
        raise OutOfReachError("it takes the factorial of a negative number")
    return _factorial(argument)


@lru_cache(maxsize=4096)
def _factorial(argument: Form) -> Value:
    shift = floor(argument.constant)
    if abs(shift) > _LONGEST_SHIFT:
        raise OutOfReachError(f"a factorial is shifted by more than {_LONGEST_SHIFT:,}")
    normal = argument - shift
    steps = (normal.poly() + step for step in range(min(shift, 0) + 1, max(shift, 0) + 1))
    between = ratio(prod(steps, start=RING.constant(1)))
    atoms = frozenset({(Factorial(normal), Fraction(1))} if normal != Form() else ())
    return Value([(atoms, between if shift >= 0 else between.inverse())])


def over_factorial(place: Place, argument: Form) -> Value:
    """A factorial is never zero."""
    ((atoms, weight),) = factorial(place, argument).products.items()
    return Value([(frozenset((atom, -exponent) for atom, exponent in atoms), weight.inverse())])


def binomial(place: Place, top: Form, lower: Form) -> Value:
    """For a whole lower index, with the conventions of `solver.algebra.values`."""
    whole = not place.fractional_part(top)
    if not place.not_negative(lower):
        if not whole or not place.not_negative(top - lower):
            return Value()
        if place.not_negative(top):
            return Value()
        lower = top - lower
    sign = ONE
    if (whole or not top.k) and not place.not_negative(top):
        sign, top = signed(place, lower), lower - top - 1
    elif whole and not place.not_negative(top - lower):
        return Value()
    below = over_factorial(place, lower) * over_factorial(place, top - lower)
    return sign * factorial(place, top) * below


def signed(place: Place, exponent: Form) -> Value:
    """(-1)^exponent."""
    if place.fractional_part(exponent):
        raise OutOfReachError("it takes a root of a negative number")
    odd = place.fractional_part(exponent.at(Form()) * Fraction(1, 2))
    sign = Value.atoms({Power(-1, K): exponent.k})
    return -sign if odd else sign


def inverse(place: Place, value: Value) -> Value:
    if not value:
        raise ZeroDivisionError
    if len(value.products) > 1:
        return _from_surd(_to_surd(value).inverse())
    ((atoms, weight),) = value.products.items()
    if not all(isinstance(atom, Power | Factorial) for atom, _ in atoms):
        raise OutOfReachError("it divides by a sum or by a term of a sequence")
    place.require_not_zero(weight.top)
    return Value.atoms({atom: -e for atom, e in atoms}) * Value.of(weight.inverse())


def power(place: Place, base: Value, exponent: Form) -> Value:
    if exponent.fixed and exponent.constant.denominator == 1:
        factor, result = base if exponent.constant >= 0 else inverse(place, base), ONE
        for bit in f"{abs(int(exponent.constant)):b}":
            result = result * result * factor if bit == "1" else result * result
        return result
    if not base:
        if place.not_negative(-exponent):
            raise ZeroDivisionError
        return base
    if len(base.products) > 1:
        return _power_of_radicals(base, exponent)
    ((atoms, weight),) = base.products.items()
    result, factors = ONE, _factored(weight)
    for atom, times in atoms:
        if not isinstance(atom, Power) or atom.variable is not None:
            raise OutOfReachError("it has a power whose base depends on n or on an index")
        factors.append((atom.base, times))
    for part, times in factors:
        result *= raised(place, part, exponent * times)
    return result


def raised(place: Place, base: Base, exponent: Form) -> Value:
    if base == -1:
        return signed(place, exponent)
    if exponent.k:
        place.fractional_part(exponent)
    if isinstance(base, str) and not _starts_with_one(base) and place.fractional_part(exponent):
        raise OutOfReachError("it takes a root of a series that does not start with a number")
    parts = {None: exponent.constant, N: exponent.n, K: exponent.k}
    return Value.atoms({Power(base, variable): times for variable, times in parts.items()})


def _starts_with_one(polynomial: str) -> bool:
    return base_value(polynomial).top.subs({SERIES: 0}).is_one()


def _factored(weight: Ratio) -> list[tuple[Base, Fraction]]:
    """A polynomial's last coefficient is made 1, so that the number in front holds the sign."""
    if weight.variables() & {N, K, FACTOR}:
        raise OutOfReachError("it has a power whose base depends on n or on an index")
    factors: list[tuple[Base, Fraction]] = []
    number = fmpq(1)
    for poly, sign in ((weight.top, 1), (weight.bottom, -1)):
        content, found = poly.factor()
        number *= fmpq(content) ** sign
        for factor, times in found:
            last = factor.coeffs()[-1]
            number *= last ** (sign * times)
            factors.append((str(factor / last), Fraction(sign * times)))
    for whole, sign in ((abs(number.p), 1), (number.q, -1)):
        factors += [(int(prime), Fraction(sign * int(times))) for prime, times in whole.factor()]
    return factors + [(-1, Fraction(1))] * (number < 0)


def _power_of_radicals(base: Value, exponent: Form) -> Value:
    """As in Binet's formula."""
    surd = _to_surd(base)
    if exponent.k or exponent.n.denominator > 1 or exponent.constant.denominator > 1:
        raise OutOfReachError("a sum of radicals is raised to an index or to a fraction")
    atom = Power(tuple(sorted(surd.terms.items())), N)
    return Value.atoms({atom: exponent.n}) * _from_surd(surd**exponent.constant)


def _to_surd(value: Value) -> Surd:
    terms = {}
    for atoms, weight in value.products.items():
        unit = [
            (atom.base, exponent)
            for atom, exponent in atoms
            if isinstance(atom, Power) and atom.variable is None and isinstance(atom.base, int)
        ]
        number = weight.constant()
        if number is None or len(unit) < len(atoms):
            raise OutOfReachError("it divides by, or takes a power of, a sum of unlike terms")
        terms[tuple(sorted(unit))] = number
    return Surd(terms)


def _from_surd(surd: Surd) -> Value:
    return Value.total(
        Value.of(number) * Value.atoms({Power(prime, None): times for prime, times in unit})
        for unit, number in surd.terms.items()
    )


def running_product(place: Place, poly: Poly, low: Form, high: Form) -> Value:
    """The product of a polynomial over i = low..high, where high >= low - 1."""
    length = high - low + 1
    content, factors = poly.factor()
    result = power(place, Value.of(fmpq(content)), length)
    for factor, times in factors:
        slope, rest = factor.derivative(FACTOR), Form.of(factor.subs({FACTOR: 0}))
        if FACTOR not in variables(factor) or not slope.is_constant() or rest is None:
            raise OutOfReachError("a product has a factor that is not linear in its index")
        shift = rest * (1 / fraction(slope.leading_coefficient()))
        whole = power(place, Value.of(slope), length) * rising(place, low + shift, length)
        result *= power(place, whole, Form(Fraction(times)))
    return result


def rising(place: Place, first: Form, length: Form) -> Value:
    """first * (first + 1) * ..., with `length` >= 0 factors."""
    return signed(place, length) * factorial(place, length) * binomial(place, -first, length)
