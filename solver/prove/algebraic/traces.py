"""A field from the traces of its generator's powers.

Let u have D conjugates over the rational functions. Newton's identities turn the traces of
u, u^2, ..., u^D into its polynomial P. For any q with the same conjugates, the traces of q u^n give
the polynomial g with q = g(u) / P'(u), provided that u is a simple root (Kronecker's
representation).

Every generator here starts with 1 while its other conjugates vanish at x = 0. So it is a simple
root, Hensel's lemma singles it out, and its minimal polynomial is the one factor of P that is zero
at x = 0, w = 1. A product of such generators is another. That joins two fields.
"""

from functools import lru_cache
from typing import NamedTuple, TypeVar

from flint import fmpq

from solver.algebra.field import Element, Field
from solver.algebra.ratio import RING, Poly, W, X, Y, by_power
from solver.model.errors import OutOfReachError

MOST_CONJUGATES = 500
_ONE, _W, _X = RING.constant(1), RING.gen(W), RING.gen(X)
RATIONALS = Field(_W - 1, _ONE)

V = TypeVar("V", Poly, Element)


class Member(NamedTuple):
    """A member q of the field: the traces of bottom * q * u^n for n < D."""

    traces: list[Poly]
    bottom: Poly


def require_few(conjugates: int) -> None:
    if conjugates > MOST_CONJUGATES:
        raise OutOfReachError(
            f"the generating function may have an algebraic degree over {MOST_CONJUGATES}"
        )


def _dot(pairs: list[tuple[V, V]], like: V, scale: fmpq) -> V:
    """A multiple of a sum of products, of polynomials or of elements."""
    if isinstance(like, Element):
        return like.field.dot(pairs).scaled(scale)
    return sum((a * b for a, b in pairs), RING.constant(0)) * scale


def monic_from(sums: list[V], one: V) -> list[V]:
    """1, c_1, c_2, ... from the top down, for roots with the power sums p_1, p_2, ...

    Newton's identities are p_k + c_1 p_(k-1) + ... + c_(k-1) p_1 + k c_k = 0.
    """
    found = [one]
    for k in range(1, len(sums) + 1):
        found.append(_dot(list(zip(found, sums[k - 1 :: -1], strict=True)), one, fmpq(-1, k)))
    return found


def power_sums(monic: list[V], count: int) -> list[V]:
    """p_1 .. p_count from 1, c_1, c_2, ...: the same identities, read the other way."""
    sums: list[V] = []
    for k in range(1, count + 1):
        pairs = [(monic[i], sums[k - i - 1]) for i in range(1, min(k, len(monic)))]
        if k < len(monic):
            pairs.append((monic[k], _dot([(monic[0], monic[0])], monic[0], fmpq(k))))
        sums.append(_dot(pairs, monic[0], fmpq(-1)))
    return sums


def members_of_field(traces: list[Poly], members: list[Member]) -> list[Element]:
    """`traces` are those of u, u^2, ..., u^D."""
    whole = _in_w(monic_from(traces, _ONE))
    (modulus,) = (f for f, _ in whole.factor()[1] if f.subs({X: 0, W: 1}).is_zero())
    field = field_of(modulus / modulus.leading_coefficient())
    scale = field.over_slope * field.element(whole / field.modulus).inverse()
    elements = []
    for member in members:
        top = whole * _in_w(member.traces) // _W ** len(traces)
        elements.append(field.element(top, member.bottom) * scale)
    return elements


def field_of(modulus: Poly) -> Field:
    """For the root that starts with 1. Equal fields are mostly one object, and share its work."""
    return _field(str(modulus))


@lru_cache(maxsize=32)
def _field(modulus: str) -> Field:
    return Field(Poly(modulus, RING), _ONE)


def _in_w(from_the_top: list[Poly]) -> Poly:
    total = RING.constant(0)
    for part in from_the_top:
        total = total * _W + part
    return total


def in_y(from_the_top: list[Element], spacing: int = 1) -> Element:
    """The polynomial in y^spacing with these coefficients, as one element."""
    field, y = from_the_top[0].field, RING.gen(Y) ** spacing
    terms = enumerate(reversed(from_the_top))
    return field.dot((part, Element(field, y**power)) for power, part in terms)


def by_power_of_y(polynomial: Element) -> list[Element]:
    field = polynomial.field
    return [field.element(part, polynomial.bottom) for part in by_power(polynomial.top, Y)]


def traces_of_powers(field: Field, count: int) -> list[Poly]:
    """Of 1, w, ..., w^count."""
    monic = by_power(field.modulus, W)[::-1]
    return [RING.constant(field.degree), *power_sums(monic, count)]


class Embedding:
    """Moves elements into a larger field, where their own generator is `root`."""

    def __init__(self, source: Field, root: Element) -> None:
        self.field, self._powers = root.field, [root.field.one]
        self._same = source.modulus == root.field.modulus
        for _ in range(0 if self._same else source.degree - 1):
            self._powers.append(self._powers[-1] * root)

    def __call__(self, element: Element) -> Element:
        field = self.field
        if self._same or element.rational:
            return Element(field, element.top, element.bottom)
        parts = (Element(field, part, element.bottom) for part in by_power(element.top, W))
        return field.dot(zip(parts, self._powers, strict=False))


def common_field(fields: list[Field]) -> tuple[Field, list[Embedding]]:
    field, roots = RATIONALS, dict[str, Element]()
    for other in sorted(fields, key=lambda one: -one.degree):
        if other.degree == 1 or str(other.modulus) in roots:
            continue
        if field.degree == 1:
            root = other.element(_W)
        else:
            earlier, root = _compositum(field, other)
            move = Embedding(field, earlier)
            roots = {name: move(known) for name, known in roots.items()}
        field, roots[str(other.modulus)] = root.field, root
    return field, [Embedding(one, roots.get(str(one.modulus), field.one)) for one in fields]


def joined(elements: list[Element]) -> tuple[Field, list[Element]]:
    """Elements of several fields, in one."""
    field, moves = common_field([element.field for element in elements])
    return field, [move(element) for move, element in zip(moves, elements, strict=True)]


def _compositum(first: Field, second: Field) -> list[Element]:
    """The generators u and v in the field of u v. Traces over all pairs of conjugates multiply."""
    count = first.degree * second.degree
    require_few(count)
    u, v = traces_of_powers(first, count), traces_of_powers(second, count)
    return members_of_field(
        [u[n] * v[n] for n in range(1, count + 1)],
        [
            Member([u[n + 1] * v[n] for n in range(count)], _ONE),
            Member([u[n] * v[n + 1] for n in range(count)], _ONE),
        ],
    )
