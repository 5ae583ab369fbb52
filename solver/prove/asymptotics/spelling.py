"""Asymptotic laws as OEIS lines that can be read back.

A constant is written with radicals if some power of it is rational or quadratic. Any other is named
as a root of its equation, with enough digits to tell it from the other roots.
"""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from math import gcd, lcm

from flint import arb, fmpq_poly, fmpz

from solver.algebra.surd import Surd
from solver.kernel.asymptotics.constants import Constant
from solver.kernel.asymptotics.evaluate import decimal_ball
from solver.kernel.asymptotics.numbers import Algebraic
from solver.kernel.asymptotics.scales import Scale
from solver.kernel.sums.places import Form

_DIGITS = 20
_HALF = Fraction(1, 2)
_ONE = Form(Fraction(1))
_HIGHEST_DEGREE = 24
"""Past this degree of the rate, a constant is given by its digits: its equation fills pages."""
_LARGEST_SPLIT = 10**40


def law_text(left: str, classes: Mapping[tuple[int, int], Scale], order: Fraction) -> str:
    """`classes` are by residue and modulus. Those in which it is 0 are shown only if all are."""
    names = _Names()
    period = lcm(*(modulus for _, modulus in classes))
    texts: dict[int, str] = {}
    for (residue, modulus), scale in classes.items():
        texts |= dict.fromkeys(range(residue, period, modulus), _scale_text(scale, order, names))
    step = next(
        step
        for step in range(1, period + 1)
        if all(texts.get(r) == texts.get((r + step) % period) for r in range(period))
    )
    shown = [r for r in sorted(texts) if r < step]
    shown = [r for r in shown if texts[r] != "0"] or shown
    laws = [f"{left} ~ {texts[r]}{_condition(r, step)}" for r in shown]
    return "; ".join(laws) + (", where " + " and ".join(names.lines) if names.lines else "")


def _condition(residue: int, modulus: int) -> str:
    if modulus <= 2:
        return f" if n is {'odd' if residue else 'even'}" * (modulus - 1)
    return f" if n mod {modulus} = {residue}"


def decimal(ball: arb, digits: int = _DIGITS) -> str:
    """Of a positive number, cut after about this many digits."""
    places = max(digits - int(float(ball.log()) / 2.302585) - 1, 1)
    text = str((ball.mid() * fmpz(10) ** places).floor().unique_fmpz()).zfill(places + 1)
    return f"{text[:-places]}.{text[-places:]}"


def polynomial_text(poly: fmpq_poly, name: str) -> str:
    terms = []
    for power, value in reversed(list(enumerate(poly.numer().coeffs()))):
        factors = [str(abs(value))] * (abs(value) != 1 or not power)
        factors += [name + f"^{power}" * (power > 1)] * (power > 0)
        terms += [f"{'-' if value < 0 else '+'} {'*'.join(factors)}"] * (value != 0)
    return " ".join(terms).removeprefix("+ ")


def quadratic_text(number: Algebraic) -> str:
    """Of a real number of degree 2."""
    centre = -number.minimal[1] / 2
    offset = Surd.of(centre * centre - number.minimal[0]) ** _HALF
    ((unit, size),) = offset.terms.items()
    bottom, radicand = lcm(int(centre.q), int(size.q)), 1
    for prime, _ in unit:
        radicand *= prime
    root = f"{size * bottom}*" * (size * bottom != 1) + f"sqrt({radicand})"
    sign = "+" if number.ball.real > arb(centre) else "-"
    top = f"{centre * bottom} {sign} {root}" if centre > 0 else f"{root} - {-centre * bottom}"
    top = top if centre else root
    return top if bottom == 1 else f"({top})/{bottom}"


class _Names:
    def __init__(self) -> None:
        self._known: list[tuple[Algebraic, str]] = []
        self.lines: list[str] = []

    def of(self, number: Algebraic, letter: str) -> str:
        for other, name in self._known:
            if other.equals(number):
                return name
        count = sum(name[0] == letter for _, name in self._known)
        name, digits = f"{letter}{count + 1 if count else ''}", _DIGITS
        roots = [root.ball.real for root in Algebraic.roots(number.minimal) if root.ball.imag == 0]
        while sum(map(decimal_ball(decimal(number.ball.real, digits)).overlaps, roots)) > 1:
            digits *= 2
        value, equation = decimal(number.ball.real, digits), polynomial_text(number.minimal, name)
        self.lines.append(f"{name} = {value}... is the root of the equation {equation} = 0")
        self._known.append((number, name))
        return name


def _scale_text(scale: Scale, order: Fraction, names: _Names) -> str:
    text, rates = "", (scale.rate.terms or {}).values()
    too_long = any(rate.minimal.degree() > _HIGHEST_DEGREE for rate in rates)
    for exponent, exact in scale.terms.items():
        constant = Constant(exact.ball) if too_long else exact
        for sign, factors in _summands(constant, names) if exponent >= scale.top - order else ():
            for base, times in next(iter(_summands(scale.rate, names, "d")))[1].items():
                factors[base] += Form(n=times.constant)
            factors["n"] += exponent
            text += f" {'-' if sign < 0 else '+'} {_product_text(factors)}"
    return text.removeprefix(" + ").strip() or "0"


def _summands(
    constant: Constant, names: _Names, letter: str = "c"
) -> list[tuple[int, dict[str, Form]]]:
    """Each as its sign and the exponent of each base."""
    if constant.terms is None:
        return [(constant.sign(), defaultdict(Form, {f"{decimal(abs(constant.ball))}...": _ONE}))]
    found: list[tuple[int, dict[str, Form]]] = []
    for gammas, number in constant.terms.items():
        sign = 1 if number.ball.real > 0 else -1
        factors = defaultdict(Form, _radicals(number if sign > 0 else -number, names, letter))
        for argument, times in sorted(gammas):
            base = "Pi" if argument == _HALF else f"Gamma({argument})"
            factors[base] += times / 2 if argument == _HALF else times
        found.append((sign, factors))
    return found


def _radicals(number: Algebraic, names: _Names, letter: str) -> dict[str, Form]:
    index = gcd(*(power for power, value in enumerate(number.minimal.coeffs()) if value != 0))
    radicand, share = number**index, Fraction(1, index)
    if (value := radicand.rational()) is not None:
        factors: dict[str, Form] = {}
        for whole, sign in ((value.p, 1), (value.q, -1)):
            primes = whole.factor() if whole < _LARGEST_SPLIT else [(whole, 1)]
            factors |= {str(prime): Form(share * sign * int(times)) for prime, times in primes}
        return factors
    coefficients = radicand.minimal.numer().coeffs()
    if len(coefficients) == 3 and max(map(abs, coefficients)) < _LARGEST_SPLIT:
        return {f"({quadratic_text(radicand)})": Form(share)}
    return {names.of(radicand, letter): Form(share)}


def _product_text(factors: dict[str, Form]) -> str:
    """Whole powers of primes are multiplied out."""
    sides: tuple[list[str], list[str]] = [], []
    numbers, rates = [1, 1], [1, 1]
    for base in sorted(
        factors, key=lambda base: (base == "n", base[0] in "PG", bool(factors[base].n))
    ):
        exponent = factors[base]
        below = (exponent.n or exponent.constant) < 0
        exponent = -exponent if below else exponent
        if base.isdigit() and exponent.fixed and exponent.constant.denominator == 1:
            numbers[below] *= int(base) ** int(exponent.constant)
        elif base.isdigit() and not exponent.constant and exponent.n.denominator == 1:
            rates[below] *= int(base) ** int(exponent.n)
        elif exponent != Form():
            sides[below].append(_power_text(base, exponent))
    for number, rate, side in zip(numbers, rates, sides, strict=True):
        after = sum("Pi" not in part and "Gamma" not in part and "n" not in part for part in side)
        side[after:after] = [f"{rate}^n"] * (rate != 1)
        side[:0] = [str(number)] * (number != 1)
    top, bottom = sides
    under = "*".join(bottom)
    if bottom[-2:] == ["sqrt(Pi)", "sqrt(n)"]:
        under = "*".join(bottom := [*bottom[:-2], "sqrt(Pi*n)"])
    return "*".join(top or "1") + (f"/({under})" if bottom[1:] else f"/{under}" * bool(bottom))


def _power_text(base: str, exponent: Form) -> str:
    slope, constant = exponent.n, exponent.constant
    if exponent == Form(_HALF):
        return f"sqrt{base}" if base[0] == "(" else f"sqrt({base})"
    if not slope:
        shown = f"({constant})" if constant % 1 else str(constant)
        return base if constant == 1 else f"{base}^{shown}"
    growing = f"{slope.numerator}*" * (slope.numerator != 1) + "n"
    growing += f"/{slope.denominator}" * (slope.denominator != 1)
    inside = growing + f"{'+' if constant > 0 else '-'}{abs(constant)}" * bool(constant)
    return f"{base}^n" if inside == "n" else f"{base}^({inside})"
