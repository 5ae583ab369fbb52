"""A differential equation for a multiple binomial sum.

Orders of the letters are tried until residues leave only one. The derivatives in x of what is left
are then reduced modulo derivatives in that letter, and a few of them are linearly dependent.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice, permutations
from time import process_time

from solver.algebra.ratio import Poly, Ratio, common_multiple, degree, variables
from solver.kernel.residues.absorbing import NotAbsorbedError
from solver.kernel.residues.check import (
    Reduction,
    ResidueEvidence,
    partial_fractions,
    reduced,
    summands_of,
    theta,
)
from solver.kernel.residues.lattice import INDICES, LETTERS, ONE, affine
from solver.kernel.sums.difference import Difference, Factor
from solver.kernel.sums.places import SERIES, Large
from solver.kernel.sums.products import ratio
from solver.kernel.sums.sequences import Sequences
from solver.model.errors import OutOfReachError
from solver.prove.sums.reduction import reduce_constant_terms
from solver.prove.sums.relations import relations
from solver.prove.sums.telescoping import SECONDS

_HIGHEST_ORDER = 12
_MOST_ORDERS = 24
_MOST_FACTORS = 12


def with_outer_divisors(
    multiplied: Callable[[list[Factor]], Difference], factors: list[Factor], sequences: Sequences
) -> list[Factor]:
    """These factors, and those that make H a sum with polynomial weights."""
    while True:
        try:
            summands = summands_of(multiplied(factors), Large(0, 1), sequences)
            break
        except NotAbsorbedError as error:
            if not error.remedies or len(factors) > _MOST_FACTORS:
                raise
            factors = factors + _factors(error.remedies[0])
    return factors + _factors(common_multiple([ONE, *(one.weight.bottom for one in summands)]))


def _factors(poly: Poly) -> list[Factor]:
    varying = [pair for pair in poly.factor()[1] if set(variables(pair[0])) & set(INDICES)]
    forms = [affine(factor) for factor, times in varying for _ in range(times)]
    return [(form[0], form[1], form[-1]) for form in forms]


def residue_proof(difference: Difference, sequences: Sequences) -> ResidueEvidence:
    large, reductions, total = Large(0, 1), [], ratio(0)
    for summand in summands_of(difference, large, sequences):
        how, part = with_fewest_letters(partial_fractions(summand, large))
        reductions.append(how)
        total += part
    derivatives, deadline = [total], process_time() + SECONDS
    for order in range(_HIGHEST_ORDER):
        if process_time() > deadline:
            raise OutOfReachError(f"the search for an equation was given up at order {order}")
        found = reduce_constant_terms(frozenset(), derivatives)
        for operator in relations([one.remainder for one in found]):
            pairs = zip(operator, found, strict=False)
            whole = sum((ratio(weight) * one.antidifference for weight, one in pairs), ratio(0))
            return ResidueEvidence(
                reductions, list(map(str, operator)), (str(whole.top), str(whole.bottom))
            )
        derivatives.append(theta(derivatives[-1]))
    raise OutOfReachError(f"it obeys no differential equation of order up to {_HIGHEST_ORDER}")


def with_fewest_letters(parts: list[Ratio]) -> tuple[Reduction, Ratio]:
    letters = {letter for part in parts for letter in part.variables()}
    used = [at for at, letter in enumerate(LETTERS) if letter in letters]
    orders = map(list, islice(permutations(used), _MOST_ORDERS))
    for order in orders:
        found = []
        for how in (Reduction(order, apart=True), Reduction(order, apart=False)):
            with suppress(OutOfReachError):
                found.append((how, reduced(parts, how)))
            if found and SERIES not in found[0][1].variables():
                break
        if found:
            return min(found, key=lambda pair: degree(pair[1].bottom, SERIES))
    raise OutOfReachError("a multiple sum does not reduce to a single residue")
