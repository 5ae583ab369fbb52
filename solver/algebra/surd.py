"""Exact numbers: rational combinations of roots of rationals, and of powers of y.

A unit is a product of bases raised to fractions. A prime has an exponent between 0 and 1, the
base -1 has the exponent 1/2, and the base 0 stands for y. Distinct units are linearly independent
over the rationals (Besicovitch), so a sum is zero only if it has no terms.
"""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cache
from math import floor
from typing import TypeVar

from flint import fmpq, fmpq_poly, fmpz

from solver.model.errors import OutOfReachError

Unit = tuple[tuple[int, Fraction], ...]
ONE: Unit = ()
Y = 0
LETTERS = {Y: "y", -2: "t", -3: "s", -4: "r"}
"""The bases that stand for the end height and for the marks of statistics."""
_HALF = Fraction(1, 2)
C = TypeVar("C", fmpq, fmpq_poly)


def y_unit(power: int) -> Unit:
    return ((Y, Fraction(power)),) if power else ONE


def letter_unit(powers: Iterable[int]) -> Unit:
    """From the powers of y, t, s and r, in this order."""
    return tuple(sorted((b, Fraction(p)) for b, p in zip(LETTERS, powers, strict=False) if p))


def _normal(powers: Iterable[tuple[int, Fraction]]) -> tuple[fmpq, Unit]:
    """A product of powers as a rational times a unit."""
    exponents: dict[int, Fraction] = {}
    for base, exponent in powers:
        exponents[base] = exponents.get(base, 0) + exponent
    rational, unit = fmpq(1), []
    for base, exponent in sorted(exponents.items()):
        whole = 0 if base in LETTERS else floor(exponent)
        rational *= fmpq(base) ** whole
        if exponent != whole:
            unit.append((base, exponent - whole))
    return rational, tuple(unit)


@cache
def _unit_product(first: Unit, second: Unit) -> tuple[fmpq, Unit]:
    return _normal(first + second)


def combine(terms: Iterable[tuple[Unit, C]]) -> dict[Unit, C]:
    total: dict[Unit, C] = {}
    for unit, coefficient in terms:
        total[unit] = total[unit] + coefficient if unit in total else coefficient
    return {unit: coefficient for unit, coefficient in total.items() if coefficient != 0}


def multiply(
    first: Mapping[Unit, C], second: Mapping[Unit, C], times: Callable[[C, C], C]
) -> dict[Unit, C]:
    products = (
        (_unit_product(u, v), times(a, b)) for u, a in first.items() for v, b in second.items()
    )
    return combine((unit, c if scale == 1 else c * scale) for (scale, unit), c in products)


class Surd:
    def __init__(self, terms: Mapping[Unit, fmpq]) -> None:
        self.terms = terms

    @staticmethod
    def of(value: int | fmpz | fmpq) -> "Surd":
        return Surd({ONE: fmpq(value)} if value else {})

    def rational(self) -> fmpq | None:
        return self.terms.get(ONE, fmpq()) if self.terms.keys() <= {ONE} else None

    def whole(self) -> int | None:
        value = self.rational()
        return int(value.p) if value is not None and value.q == 1 else None

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "Surd") -> "Surd":
        return Surd(combine([*self.terms.items(), *other.terms.items()]))

    def __neg__(self) -> "Surd":
        return Surd({unit: -coefficient for unit, coefficient in self.terms.items()})

    def __sub__(self, other: "Surd") -> "Surd":
        return self + -other

    def __mul__(self, other: "Surd") -> "Surd":
        return Surd(multiply(self.terms, other.terms, fmpq.__mul__))

    def inverse(self) -> "Surd":
        if len(self.terms) == 1:
            return self._monomial_power(Fraction(-1))
        if not self:
            raise ZeroDivisionError
        powers = [power for unit in self.terms for power in unit]
        if any(base in LETTERS or exponent != _HALF for base, exponent in powers):
            raise OutOfReachError(f"cannot divide by {self} exactly")
        conjugate = Surd({u: -c if powers[0] in u else c for u, c in self.terms.items()})
        return conjugate * (self * conjugate).inverse()

    def __pow__(self, exponent: Fraction) -> "Surd":
        """A root is the positive one; an odd root of a negative number is the real one."""
        if exponent < 0 and exponent.denominator > 1:
            # The root comes first: 1/sqrt(-3) is the negative of sqrt(-1/3).
            return (self**-exponent).inverse()
        if exponent < 0:
            return self.inverse() ** -exponent
        if len(self.terms) == 1:
            return self._monomial_power(exponent)
        if not self:
            return Surd.of(int(exponent == 0))
        base = self if exponent.denominator == 1 else self._denested(exponent.denominator)
        result = Surd.of(1)
        for bit in f"{exponent.numerator:b}":
            result = result * result * base if bit == "1" else result * result
        return result

    def _monomial_power(self, exponent: Fraction) -> "Surd":
        ((unit, value),) = self.terms.items()
        index = exponent.denominator
        powers = [(base, power * exponent) for base, power in unit]
        if index > 1:
            if dict(unit).get(-1) or (value < 0 and index > 2 and index % 2 == 0):
                raise OutOfReachError(f"cannot take this root of {self} exactly")
            if value < 0:
                powers.append((-1, exponent if index == 2 else Fraction(exponent.numerator)))
            root = fmpq(abs(value.p).root(index), value.q.root(index))
            if root**index != abs(value):
                root = fmpq(1)
                for part, sign in ((abs(value.p), 1), (value.q, -1)):
                    powers += [(int(p), sign * int(e) * exponent) for p, e in part.factor()]
            value = root
        rational, unit = _normal(powers)
        return Surd({unit: rational * value**exponent.numerator})

    def _denested(self, index: int) -> "Surd":
        """sqrt(a + b) = sqrt((a + r)/2) +- sqrt((a - r)/2), where r^2 = a^2 - b^2."""
        a = Surd.of(self.terms.get(ONE, fmpq()))
        b, half = self - a, Surd.of(fmpq(1, 2))
        square = (a * a - b * b).rational()
        if index == 2 and square is not None and square > 0 and a.floor() >= 0:
            r = Surd.of(square) ** _HALF
            if r.rational() is not None:
                small = ((a - r) * half) ** _HALF
                return ((a + r) * half) ** _HALF + (small if b.floor() >= 0 else -small)
        raise OutOfReachError(f"cannot take a root of the constant {self} exactly")

    def floor(self) -> int:
        """By integer roots, to more digits until the two bounds agree."""
        value = self.rational()
        if value is not None:
            return int(value.floor())
        if any(base <= Y for unit in self.terms for base, _ in unit):
            raise OutOfReachError(f"{self} is not a real number")
        scale = fmpz(2) ** 64
        while True:
            low = high = fmpq()
            for unit, coefficient in self.terms.items():
                below = above = fmpq(1)
                for base, power in unit:
                    root = (base**power.numerator * scale**power.denominator).root(
                        power.denominator
                    )
                    below, above = below * root / scale, above * (root + 1) / scale
                ends = sorted((coefficient * below, coefficient * above))
                low, high = low + ends[0], high + ends[1]
            if low.floor() == high.floor():
                return int(low.floor())
            scale *= scale

    def by_power_of_y(self) -> dict[Fraction, "Surd"]:
        split: dict[Fraction, dict[Unit, fmpq]] = {}
        for unit, coefficient in self.terms.items():
            rest = tuple(power for power in unit if power[0] != Y)
            split.setdefault(dict(unit).get(Y, Fraction()), {})[rest] = coefficient
        return {power: Surd(terms) for power, terms in split.items()}

    def __str__(self) -> str:
        terms = []
        for unit, coefficient in sorted(self.terms.items()):
            factors = [_power_text(LETTERS.get(base, str(base)), e) for base, e in unit]
            terms.append("*".join([str(coefficient)] * (coefficient != 1 or not unit) + factors))
        return " + ".join(terms).replace("+ -", "- ") or "0"


def _power_text(base: str, exponent: Fraction) -> str:
    if exponent == _HALF:
        return f"sqrt({base})"
    return base if exponent == 1 else f"{base}^({exponent})"
