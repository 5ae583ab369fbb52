"""Polynomials and fractions, spelled as in the OEIS."""

from flint import fmpq, fmpq_poly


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


def expanded(poly: fmpq_poly, name: str) -> str:
    """Rising powers of x, and falling powers of anything else."""
    terms = [times(value, power(name, at)) for at, value in enumerate(poly.coeffs()) if value]
    return join(terms if name == "x" else terms[::-1])


def factored(poly: fmpq_poly, name: str, *rest: str) -> str:
    """The polynomial as a product, times any further factors."""
    scale, factors = poly.factor()
    texts = []
    for factor, count in sorted(factors, key=lambda pair: (pair[0].degree(), str(pair[0]))):
        if name == "x" and factor[0] < 0:
            factor, scale = -factor, scale * (-1) ** count
        text = expanded(factor, name)
        texts.append(power(text if text == name else f"({text})", count))
    return times(scale, *texts, *rest)


def quotient(top: fmpq_poly, bottom: fmpq_poly, *rest: str) -> str:
    if bottom.degree() == 0:
        return factored(top / bottom[0], "x", *rest)
    lowest = next(value for value in bottom.coeffs() if value)
    scale = (top / lowest).denom() * (bottom / lowest).denom() / lowest
    common = (top * scale).numer().content().gcd((bottom * scale).numer().content())
    top, bottom = top * scale / common, bottom * scale / common
    return f"{factored(top, 'x', *rest)}/({factored(bottom, 'x')})"
