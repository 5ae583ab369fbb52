"""Checks A + H = 0, where H is a sum of products of binomials with any number of indices.

Each binomial is a constant term, and the sums are then geometric. So from some n on, H(n) is the
coefficient of x^n in the constant term of a rational function, which residues bring down to one
letter: R(x, t, z). The certificate gives a differential operator L in x with L R = z dG/dz. So L
takes the series of H to 0, and the kernel finds that it takes that of A to a polynomial. That is a
recurrence for A + H, and its first terms are read from the two series.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import prod

from msgspec import Struct

from solver.algebra import ratio as big
from solver.algebra.field import Element
from solver.algebra.ratio import Poly, Ratio, degree, variables
from solver.kernel.algebraic.evidence import read_polynomial
from solver.kernel.algebraic.generating import Solutions
from solver.kernel.evidence import require
from solver.kernel.residues.absorbing import absorbed
from solver.kernel.residues.lattice import (
    INDICES,
    LETTERS,
    RING,
    Affine,
    Polyhedron,
    T,
    X,
    affine,
    ratio,
    total,
)
from solver.kernel.residues.poles import laurent, with_one_letter
from solver.kernel.residues.summands import Reader, Scope, Summand
from solver.kernel.sums import places
from solver.kernel.sums.difference import Difference, in_field_ring
from solver.kernel.sums.expand import MARKER
from solver.kernel.sums.places import MARK, SERIES, Large, N, Place
from solver.kernel.sums.sequences import Sequences
from solver.kernel.sums.telescoping import derived


class Reduction(Struct):
    order: list[int]
    """The letters from the smallest up, counted from 0."""
    apart: bool
    """Whether the function is first split into partial fractions in x."""


class ResidueEvidence(Struct, tag="residues"):
    """In its polynomials, n stands for x, and x for the last letter."""

    reductions: list[Reduction]
    """One for each summand."""
    operator: list[str]
    """The coefficients of the powers of x d/dx."""
    antiderivative: tuple[str, str]


def summands_of(difference: Difference, large: Large, sequences: Sequences) -> list[Summand]:
    scope = Scope({"n": RING.gen(INDICES[0]), MARKER: RING.gen(T)}, (), frozenset({INDICES[0]}))
    outer = set(INDICES[: 2 if difference.band else 1])
    read = Reader(large, sequences).summands(difference.rest, scope)
    return [one for summand in read if summand.weight for one in absorbed(summand, outer)]


def _supports(summand: Summand, large: Large) -> Iterator[Polyhedron]:
    """B(a, b) is zero unless b >= 0, and then also unless a >= b or a < 0."""
    regions: list[tuple[Affine, ...]] = [summand.conditions]
    for _, a, b in summand.binomials:
        regions = [(*one, affine(b), affine(last)) for one in regions for last in (a - b, -a - 1)]
        regions = [region for region in regions if Polyhedron(region, large)]
    return (Polyhedron(region, large) for region in regions)


def partial_fractions(summand: Summand, large: Large) -> list[Ratio]:
    """For large n, the summand is the constant term of the coefficient of x^n in their sum."""
    powers = [*summand.powers, (ratio(RING.gen(X)), affine(RING.gen(INDICES[0])))]
    for letter, a, b in summand.binomials:
        powers += [(ratio(RING.gen(letter) + 1), affine(a)), (ratio(RING.gen(letter)), affine(-b))]
    *bases, constant = (
        prod((base ** form[at] for base, form in powers), start=ratio(1))
        for at in range(len(INDICES) + 1)
    )
    by_pole: dict[str, list[Ratio]] = defaultdict(list)
    for region in _supports(summand, large):
        for part in region.sums(summand.weight * constant, bases):
            poles = (factor for factor, _ in part.bottom.factor()[1] if degree(factor, X) > 0)
            by_pole[str(list(poles))].append(part)
    return list(map(total, by_pole.values()))


def reduced(parts: list[Ratio], how: Reduction) -> Ratio:
    """In the ring of `solver.kernel.sums`, with n for x and x for the letter."""
    letters = [LETTERS[at] for at in how.order]
    letters += [at for at in LETTERS if at not in letters]
    ring, images = places.RING, [places.RING.gen(N), places.RING.gen(MARK)]
    images += [ring.gen(SERIES)] * len(LETTERS) + [ring.constant(0)] * len(INDICES)
    found = Ratio(ring.constant(0), ring.constant(1))
    for part in parts if how.apart else [total(parts)]:
        value = with_one_letter(part, letters)
        found += Ratio(*(poly.compose(*images, ctx=ring) for poly in (value.top, value.bottom)))
    return found


def theta(value: Ratio) -> Ratio:
    """x d/dx."""
    top, bottom = value.top, value.bottom
    slope = top.derivative(N) * bottom - top * bottom.derivative(N)
    return Ratio(slope * places.RING.gen(N), bottom * bottom)


def settled_by_residues(
    difference: Difference, proof: ResidueEvidence, known: Solutions | None, sequences: Sequences
) -> int:
    """The equation holds from this n on."""
    require(known, "no sequence is counted in it")
    large, ring = Large(0, 1, difference.counted_from), places.RING
    zero = Ratio(ring.constant(0), ring.constant(1))
    pairs = zip(summands_of(difference, large, sequences), proof.reductions, strict=True)
    function = sum((reduced(partial_fractions(one, large), how) for one, how in pairs), zero)
    operator = [read_polynomial(text, ring) for text in proof.operator]
    require(
        all(set(variables(one)) <= {N, MARK} for one in operator), "a weight has a letter in it"
    )
    parts = list(difference.series(known)) if known else []
    require(all(bottom.is_one() for bottom, _ in parts), "a term is still divided by n")
    series = parts[0][1].field.total(part for _, part in parts)
    image, residual, field = zero, series.field.zero, series.field
    derivatives = function, series
    for weight in operator:
        image += derivatives[0] * Ratio(weight, ring.constant(1))
        residual += derivatives[1] * field.element(in_field_ring(weight))
        derivatives = theta(derivatives[0]), derivatives[1].derivative() * field.of(1, 1)
    antiderivative = Ratio(*(read_polynomial(text, ring) for text in proof.antiderivative))
    require(
        not image - derived(frozenset(), antiderivative), "the residue does not obey the equation"
    )
    last = residual.polynomial_degree()
    require(last is not None, "the two sides do not obey the same differential equation")
    first = large.start
    last = _last_unforced(operator, first, last or 0)
    _require_zero_terms(series, function, first, last)
    return first


def _last_unforced(operator: list[Poly], first: int, last_exception: int) -> int:
    """If A + H = 0 from the first n to this one, the recurrence keeps it so."""
    n, nonzero = places.RING.gen(N), [weight for weight in operator if not weight.is_zero()]
    lowest = min(degree(weight.term_content(), N) for weight in nonzero)
    leading = sum((w // n**lowest % n * n**power for power, w in enumerate(operator)), n * 0)
    place = Place(Large(0, 1, first + max(degree(weight, N) for weight in nonzero)))
    place.require_not_zero(leading)
    return max(place.large.start, last_exception)


def _require_zero_terms(series: Element, function: Ratio, first: int, last: int) -> None:
    field, whole = series.field, series
    for n, part in laurent(function, N, last).items():
        if n >= first and (term := laurent(part, SERIES, 0).get(0)):
            value = Ratio(in_field_ring(term.top), in_field_ring(term.bottom))
            whole += field.of_ratio(value * Ratio.monomial([(big.X, n)]))
    terms = whole.series(last + 1) if whole else None
    wrong = terms and any(terms.coefficient(n) for n in range(first, last + 1))
    require(not wrong, "it fails at one of the first n")
