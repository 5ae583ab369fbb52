"""Guesses one extension of Q(x) that holds several algebraic series."""

from collections.abc import Callable
from math import lcm

from flint import fmpq_poly

from solver.algebra.field import Element, Field
from solver.algebra.hensel import Bivariate, derivative, value_at
from solver.algebra.series import valuation
from solver.model.errors import OutOfReachError
from solver.prove.algebraic import guess

_LENGTHS = (40, 70, 120, 200, 340, 580, 1000, 1700)


def common_field(expand: Callable[[int], Bivariate]) -> tuple[Field, list[Element]]:
    """`expand` gives the series to any number of terms."""
    for attempt, length in enumerate(_LENGTHS):
        members = expand(length)
        # One member makes the smallest formulas. Almost any combination generates the field, and
        # one that does not is changed on the next attempt.
        weighted = (member * (1 + at * (at + attempt) % 11) for at, member in enumerate(members))
        mixed = sum(weighted, fmpq_poly())
        equation = guess.algebraic_equation(mixed, length, range(1, length // 4))
        if equation is None:
            continue
        singles = {str(member): member for member in members}.values()
        candidates = [
            (g, guess.algebraic_equation(g, length, [len(equation) - 1])) for g in singles
        ]
        full = [(g, p) for g, p in candidates if p and len(p) == len(equation)]
        full.sort(key=lambda pair: max(part.degree() for part in pair[1]))
        for generator, polynomial in [*full[:1], (mixed, equation)]:
            if found := _express(members, generator, polynomial, length):
                return found
    raise OutOfReachError("the generating function has too high an algebraic degree")


def _express(
    members: Bivariate, generator: fmpq_poly, equation: Bivariate, length: int
) -> tuple[Field, list[Element]] | None:
    degree, slope = len(equation) - 1, value_at(derivative(equation), generator, length)
    if slope.is_zero():
        return None
    # Multiplied by P'(generator), a member needs polynomials of far lower degree.
    relations = []
    for member in members:
        relation = guess.in_powers_of(member.mul_low(slope, length), generator, degree, length)
        if relation is None:
            return None
        relations.append(relation)
    scale = _integral_scale(equation)
    modulus = [part * scale ** (degree - i) // equation[-1] for i, part in enumerate(equation)]
    lag = valuation(slope) + (degree - 1) * valuation(scale) - valuation(equation[-1])
    try:
        field = Field(modulus, (generator * scale).truncate(lag + 1))
    except ValueError:
        return None

    def at_generator(parts: Bivariate) -> Element:
        scaled = [part * scale ** (degree - i) for i, part in enumerate(parts)]
        return field.element(scaled, scale**degree)

    divisor = at_generator(derivative(equation)).inverse()
    return field, [at_generator(r[:-1]) * field.of(-r[-1]).inverse() * divisor for r in relations]


def _integral_scale(equation: Bivariate) -> fmpq_poly:
    """The least polynomial that makes a root integral when multiplied by it."""
    scale = fmpq_poly([1])
    for factor, times in equation[-1].factor()[1]:
        needed = 0
        for drop, part in enumerate(reversed(equation[:-1]), 1):
            missing = times - part.gcd(factor**times).degree() // factor.degree()
            needed = max(needed, -(-missing // drop))
        scale *= factor**needed
    degree = len(equation) - 1
    monic = (part * scale ** (degree - i) // equation[-1] for i, part in enumerate(equation))
    return scale * lcm(*(int(part.denom()) for part in monic))
