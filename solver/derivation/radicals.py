"""Closed forms with square roots, for equations of degree 1, 2 and 4.

A quadratic is solved by completing the square. A quartic is a pair of quadratics if its cubic
resolvent has a rational root, and otherwise square roots alone cannot solve it.
"""

from collections.abc import Iterator
from itertools import product

from flint import fmpq, fmpz

from solver.algebra.ratio import RING, Poly, Ratio, Z, by_power, coefficients
from solver.derivation.spelling import expanded, join, quotient

Sum = list[tuple[Ratio, str]]
"""Terms, each a fraction times a radical."""


def closed_forms(equation: Poly) -> Iterator[str]:
    """Every root that square roots can express. One of them is the generating function."""
    *lower, lead = by_power(equation, Z)
    monic = [Ratio(part, lead) for part in lower]
    centre = -monic[-1] / Ratio.of(len(monic))
    if len(monic) == 1:
        yield _text([(centre, "")])
    elif len(monic) == 2:
        scale, root = _square_root(centre * centre - monic[0])
        yield from (_text([(centre, ""), (side, root)]) for side in (-scale, scale))
    elif len(monic) == 4:
        yield from _quartic_roots(monic, centre)


def _quartic_roots(monic: list[Ratio], centre: Ratio) -> Iterator[str]:
    """Descartes: t^4 + p t^2 + q t + r splits over sqrt(z) for a root z of the resolvent."""
    z, two, four = Ratio.variable(Z), Ratio.of(2), Ratio.of(4)
    shifted = sum((c * (z + centre) ** i for i, c in enumerate(monic)), (z + centre) ** 4)
    parts = coefficients(shifted.top, Z)
    r, q, p = (Ratio(parts[i], shifted.bottom) if i in parts else Ratio.of(0) for i in range(3))
    for outer, inner in product((1, -1), repeat=2):
        sign = Ratio.of(inner)
        if not q:
            scale, root = _square_root(p * p / four - r)
            yield _nested([(centre, "")], outer, [(-p / two, ""), (sign * scale, root)])
            continue
        resolvent = z**3 + two * p * z**2 + (p * p - four * r) * z - q * q
        for factor, _ in resolvent.top.factor()[1]:
            if factor.degrees()[Z] == 1:
                value = z - Ratio(factor, coefficients(factor, Z)[1])
                scale, root = _square_root(value)
                inside = [
                    (-(value + two * p) / four, ""),
                    (-sign * scale * q / (two * value), root),
                ]
                yield _nested([(centre, ""), (sign * scale / two, root)], outer, inside)
                break


def _square_root(value: Ratio) -> tuple[Ratio, str]:
    """sqrt(value) as a fraction times the root of a square-free polynomial, up to sign."""
    whole = value.top * value.bottom
    constant, factors = whole.factor_squarefree()
    outside, inside = RING.constant(fmpq(1, constant.q)), RING.constant(1 if constant > 0 else -1)
    primes = [(RING.constant(p), int(e)) for p, e in abs(fmpz(constant.p * constant.q)).factor()]
    for factor, count in (*primes, *factors):
        outside, inside = outside * factor ** (count // 2), inside * factor ** (count % 2)
    return Ratio(outside, value.bottom), f"sqrt({expanded(inside)})"


def _nested(plain: Sum, sign: int, inside: Sum) -> str:
    return _text([*plain, (Ratio.of(sign), f"sqrt({_text(inside)})")])


def _text(terms: Sum) -> str:
    kept = [(ratio, radical) for ratio, radical in terms if ratio]
    return join([quotient(r.top, r.bottom, t) for r, t in kept])
