"""A field from the traces of its generator's powers.

Let u have D conjugates over the rational functions. Newton's identities turn the traces of
u, u^2, ..., u^D into its polynomial P. For any q with the same conjugates, the traces of q u^n give
the polynomial g with q = g(u) / P'(u), provided that u is a simple root (Kronecker's
representation).

Every generator here starts with 1 while its other conjugates vanish at x = 0. So it is a simple
root, Hensel's lemma singles it out, and its minimal polynomial is the one factor of P that is zero
at x = 0, w = 1. A product of such generators is another. That joins two fields, and joins a field
with its images under x -> (a root of unity) * x.
"""

from functools import lru_cache
from typing import NamedTuple, TypeVar

from flint import fmpq

from solver.algebra.field import Element, Field
from solver.algebra.ratio import RING, Poly, W, X, Z, by_power, renamed
from solver.model.errors import OutOfReachError

MOST_CONJUGATES = 500
_ONE, _W, _X = RING.constant(1), RING.gen(W), RING.gen(X)
RATIONALS = Field(_W - 1, _ONE)

V = TypeVar("V", Poly, Element)


class Member(NamedTuple):
    """A member q of the field: the traces of bottom * q * u^n for n < D."""

    traces: list[Poly]
    bottom: Poly


class Members(NamedTuple):
    field: Field
    elements: list[Element]


def require_few(conjugates: int) -> None:
    if conjugates > MOST_CONJUGATES:
        raise OutOfReachError(
            f"the generating function may have an algebraic degree over {MOST_CONJUGATES}"
        )


def monic_from(sums: list[V], one: V) -> list[V]:
    """1, c_1, c_2, ... from the top down, for roots with the power sums p_1, p_2, ... (Newton)."""
    found = [one]
    for k in range(1, len(sums) + 1):
        total = sums[k - 1]
        for i in range(1, k):
            total = total + found[i] * sums[k - i - 1]
        found.append(total.scaled(fmpq(-1, k)) if isinstance(total, Element) else total / -k)
    return found


def power_sums(monic: list[V], count: int, zero: V) -> list[V]:
    """p_1 .. p_count from 1, c_1, c_2, ...: the same identities, read the other way."""
    sums: list[V] = []
    for k in range(1, count + 1):
        total = zero
        if k < len(monic):
            own = monic[k]
            total = own.scaled(fmpq(k)) if isinstance(own, Element) else own * k
        for i in range(1, min(k, len(monic))):
            total = total + monic[i] * sums[k - i - 1]
        sums.append(-total)
    return sums


def field_from(traces: list[Poly], members: list[Member]) -> Members:
    """`traces` are those of u, u^2, ..., u^D."""
    whole = _in_w(monic_from(traces, _ONE))
    (modulus,) = (f for f, _ in whole.factor()[1] if f.subs({X: 0, W: 1}).is_zero())
    field = _field(str(modulus / modulus.leading_coefficient()))
    scale = field.over_slope * field.element(whole / field.modulus).inverse()
    elements = []
    for member in members:
        top = whole * _in_w(member.traces) // _W ** len(traces)
        elements.append(field.element(top, member.bottom) * scale)
    return Members(field, elements)


@lru_cache(maxsize=32)
def _field(modulus: str) -> Field:
    return Field(Poly(modulus, RING), _ONE)


def _in_w(from_the_top: list[Poly]) -> Poly:
    total = RING.constant(0)
    for part in from_the_top:
        total = total * _W + part
    return total


def _traces(element: Element, count: int) -> list[Poly]:
    """Of the element's top times w^n, for n < count."""
    field, top, found = element.field, element.top, []
    for _ in range(count):
        found.append(field.trace(Element(field, top)).top)
        top = top * _W % field.modulus
    return found


def joined(groups: list[Members]) -> tuple[Field, list[list[Element]]]:
    """One field for all the groups, and their elements in it."""
    field, roots = RATIONALS, dict[str, Element]()
    for other in sorted((group.field for group in groups), key=lambda one: -one.degree):
        if other.degree == 1 or str(other.modulus) in roots:
            continue
        if field.degree == 1:
            field, root = other, other.element(_W)
        else:
            field, (earlier, root) = _compositum(field, other)
            roots = {name: _moved(known, earlier) for name, known in roots.items()}
        roots[str(other.modulus)] = root
    moved = []
    for group in groups:
        root = roots.get(str(group.field.modulus), field.one)
        moved.append([_moved(element, root) for element in group.elements])
    return field, moved


def _compositum(first: Field, second: Field) -> Members:
    """The field of u v, with u and v in it. Traces over all pairs of conjugates multiply."""
    count = first.degree * second.degree
    require_few(count)
    u, v = _traces(first.one, count + 1), _traces(second.one, count + 1)
    return field_from(
        [u[n] * v[n] for n in range(1, count + 1)],
        [
            Member([u[n + 1] * v[n] for n in range(count)], _ONE),
            Member([u[n] * v[n + 1] for n in range(count)], _ONE),
        ],
    )


def _moved(element: Element, root: Element) -> Element:
    """The element in another field, where its own generator is `root`."""
    field = root.field
    if element.rational or element.field.modulus == field.modulus:
        return Element(field, element.top, element.bottom)
    total = field.zero
    for part in reversed(by_power(element.top, W)):
        total = total * root + field.element(part)
    return total * field.element(_ONE, element.bottom)


def summed_over_turns(group: Members, prime: int) -> Members:
    """Each q(x) summed over x times the prime-th roots of unity, as a series in x^prime."""
    count = group.field.degree**prime
    require_few(count)
    traces = _traces(group.field.one, count + 1)
    others = [_other_turns(trace, prime) for trace in traces]
    members = []
    for element in group.elements:
        clearing = _other_turns(element.bottom, prime)
        pairs = zip(_traces(element, count), others, strict=False)
        tops = [_section(own * clearing * other, prime) * prime for own, other in pairs]
        members.append(Member(tops, _section(element.bottom * clearing, prime)))
    norms = [_section(own * other, prime) for own, other in zip(traces, others, strict=True)]
    return field_from(norms[1:], members)


def _other_turns(poly: Poly, prime: int) -> Poly:
    """The product of poly(x * r) over the prime-th roots of unity r other than 1."""
    if prime == 2:
        return poly.compose(*RING.gens()[:X], -_X)
    z = RING.gen(Z)
    return ((z**prime - _X**prime) / (z - _X)).resultant(renamed(poly, X, Z), Z)


def _section(poly: Poly, prime: int) -> Poly:
    """The terms in x^prime, with x for x^prime."""
    parts = by_power(poly, X)[::prime]
    return sum((part * _X**power for power, part in enumerate(parts)), RING.constant(0))
