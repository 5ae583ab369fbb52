"""To what order a typed law speaks.

The terms of a sum on the right, or in a factor such as (1 - 9/(8n)), are all claimed. A factor such
as (n + 1), or a term that is exponentially smaller, claims nothing beyond the leading term.
"""

from fractions import Fraction
from typing import NoReturn

from flint import ctx

from solver.algebra.series import ImpreciseError
from solver.kernel.asymptotics.evaluate import Asymptotics
from solver.kernel.sums.places import Large, Place
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, number

_PERIOD = 720_720
_RESIDUES = 4


def order_of(right: Expr) -> Fraction:
    def no_terms(*_: object) -> NoReturn:
        raise OutOfReachError

    places = (Place(Large(residue, _PERIOD)) for residue in range(_RESIDUES))
    try:
        with ctx.workprec(512):
            return max(_gap(Asymptotics(place, no_terms, 1), right, True) for place in places)
    except (OutOfReachError, ImpreciseError, ZeroDivisionError):
        return Fraction()


def _gap(at: Asymptotics, expr: Expr, whole: bool) -> Fraction:
    if not expr.mentions("n"):
        return Fraction()
    if expr.op in ("multiply", "negate"):
        return min(filter(None, (_gap(at, part, False) for part in expr.args)), default=Fraction())
    if expr.op != "add" or (total := at.scale(expr)).is_zero:
        return Fraction()
    scales = ((part, at.scale(part)) for part in map(_without_zero, expr.args))
    lowest = [
        scale.top - _gap(at, part, False)
        for part, scale in scales
        if not scale.is_zero and scale.has_rate_of(total)
    ]
    is_polynomial = all(exponent >= 0 and exponent.denominator == 1 for exponent in lowest)
    gap = total.top - min(lowest, default=total.top)
    return Fraction() if is_polynomial and not whole else max(gap, Fraction())


def _without_zero(term: Expr) -> Expr:
    """A term such as 0/n^2 speaks of that order too."""
    if term.op not in ("multiply", "negate"):
        return term
    factors = (number(1) if one == number(0) else _without_zero(one) for one in term.args)
    return term._replace(args=tuple(factors))
