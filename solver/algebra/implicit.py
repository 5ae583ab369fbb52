"""The power series g that solves a polynomial equation P(g) = 0, whose coefficients are series.

Divide P by its lowest power of x. A simple root of what is left at x = 0 then starts exactly one
solution, by Hensel's lemma, and Newton's iteration g <- g - P(g)/P'(g) doubles its known terms.
"""

from flint import fmpq_poly

from solver.algebra.series import ImpreciseError, Series
from solver.algebra.surd import ONE, Surd
from solver.model.errors import InputError


def solution(parts: dict[int, Series], at_zero: Surd | None, name: str, length: int) -> Series:
    """`parts` are by power of g. With no value at 0, it is the only one, or else 0."""
    known = [part for part in parts.values() if part]
    if not known:
        raise ImpreciseError
    lowest = min(part.order for part in known)
    first = {power: lead for power, part in parts.items() if (lead := part.coefficient(lowest))}
    zero, start = Surd.of(0), at_zero
    if start is None:
        start = -first.get(0, zero) * first[1].inverse() if max(first) == 1 else zero
    value, slope = zero, zero
    for power in range(max(first), -1, -1):
        value, slope = value * start + first.get(power, zero), slope * start + value
    if value or not slope:
        stated = f" with {name}(0) = {start}" * (at_zero is not None)
        raise InputError(
            f"ambiguous: the equation for {name} does not single out one series{stated}"
        )
    guess = Series({unit: fmpq_poly([c]) for unit, c in start.terms.items()}, 0, length)
    minus_one = Series({ONE: fmpq_poly([-1])}, 0, length)
    while True:
        error, derivative = _value_and_slope(parts, guess)
        step = error / derivative
        guess += step * minus_one
        if not step:
            return guess


def _value_and_slope(parts: dict[int, Series], point: Series) -> tuple[Series, Series]:
    top = max(parts)
    value, slope = parts[top] * point, parts[top]
    for power in range(top - 1, 0, -1):
        value = value + parts[power] if power in parts else value
        value, slope = value * point, slope * point + value
    return value + parts[0] if 0 in parts else value, slope
