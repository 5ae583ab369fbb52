"""Polynomials and fractions, spelled as in the OEIS."""

import re

from flint import fmpq, fmpq_poly

from solver.algebra.ratio import RING, Poly, X, Y, Z, by_power, from_bivariate
from solver.prove.algebraic.recurrence import TermRecurrence


def join(terms: list[str]) -> str:
    """Adds up terms that may start with a minus sign."""
    text = "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms)
    return ("-" * text.startswith(" -") + text[3:]) or "0"


def power(name: str, exponent: int) -> str:
    return "" if exponent == 0 else name if exponent == 1 else f"{name}^{exponent}"


def times(coefficient: fmpq, *factors: str) -> str:
    size, kept = abs(coefficient), [factor for factor in factors if factor]
    shown = [] if size == 1 and kept else [str(size) if size.q == 1 else f"({size})"]
    return "-" * (coefficient < 0) + "*".join(shown + kept)


def _in_x(poly: Poly | fmpq_poly) -> Poly:
    return from_bivariate([poly]) if isinstance(poly, fmpq_poly) else poly


def _terms(poly: Poly, name: str) -> list[tuple[fmpq, list[str]]]:
    """Rising powers of x, and falling powers of any other name for it."""
    letters = [*RING.names()[Y:X], name]
    terms = sorted(poly.terms(), key=lambda term: (term[0][X], term[0]), reverse=name != "x")
    return [
        (value, [power(letter, int(at)) for letter, at in zip(letters, powers[Y:], strict=True)])
        for powers, value in terms
    ]


def expanded(poly: Poly | fmpq_poly, name: str = "x") -> str:
    """`name` is written for x."""
    return join([times(value, *factors) for value, factors in _terms(_in_x(poly), name)])


def first_coefficient(poly: Poly) -> fmpq:
    return _terms(poly, "x")[0][0]


def factored(poly: Poly | fmpq_poly, name: str, *rest: str) -> str:
    """The polynomial as a product, times any further factors."""
    scale, factors = _in_x(poly).factor()
    texts = []
    for factor, count in sorted(factors, key=lambda pair: _size(pair[0])):
        if name == "x" and first_coefficient(factor) < 0:
            factor, scale = -factor, scale * (-1) ** count
        text = expanded(factor, name)
        texts.append(power(text if len(factor) == 1 else f"({text})", count))
    return times(scale, *texts, *rest)


def _size(factor: Poly) -> tuple[bool, int, str]:
    return len(factor) > 1, int(factor.total_degree()), str(factor)


def content(poly: Poly) -> fmpq:
    """The positive number that leaves whole, coprime coefficients."""
    whole = fmpq_poly(poly.coeffs())
    return fmpq(whole.numer().content(), whole.denom())


def quotient(top: Poly, bottom: Poly, *rest: str) -> str:
    if bottom.is_constant():
        return factored(top / bottom, "x", *rest)
    scale = (content(top) / content(bottom)).q / content(bottom)
    scale *= 1 if first_coefficient(bottom) > 0 else -1
    divisor = factored(bottom * scale, "x")
    divisor = divisor if re.fullmatch(r"\([^()]*\)", divisor) else f"({divisor})"
    return f"{factored(top * scale, 'x', *rest)}/{divisor}"


def equation_text(equation: Poly) -> str:
    """A polynomial in z, with A for z."""
    parts = by_power(equation, Z)
    sign = 1 if first_coefficient(parts[-1]) > 0 else -1
    terms = [factored(p * sign, "x", power("A", i)) for i, p in enumerate(parts) if not p.is_zero()]
    return f"{join(terms[::-1])} = 0"


def recurrence_text(recurrence: TermRecurrence) -> str:
    weights = recurrence.weights.items()
    terms = [factored(w, "n", f"a(n-{lag})" if lag else "a(n)") for lag, w in weights]
    return f"{join(terms)} = 0 for n >= {recurrence.start}"
