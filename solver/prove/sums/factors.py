"""The linear forms in n and k by which an equation is multiplied."""

from solver.algebra.ratio import Poly, common_multiple
from solver.count.transfer import transfer_rows
from solver.kernel.sums.difference import Difference, Factor
from solver.kernel.sums.places import Form
from solver.model.errors import OutOfReachError

_MOST_LINES = 6
_ROWS = range(6, 14)


def linear_factors(bottoms: list[Poly]) -> list[Factor]:
    """Those of their least common multiple."""
    found: list[Factor] = []
    for factor, times in common_multiple(bottoms).factor()[1] if bottoms else ():
        if (form := Form.of(factor)) is None:
            raise OutOfReachError("a term is divided by a polynomial that has no linear factors")
        found += [(int(form.n), int(form.k), int(form.constant))] * times
    return found


def lines_beside(difference: Difference) -> list[Factor]:
    """The lines along the range on which a few rows have cells outside it."""
    found: set[Factor] = set()
    if (band := difference.band) is None:
        return []
    for n in (difference.counted_from + row for row in _ROWS):
        for k in difference.columns_beside(n, transfer_rows):
            end = band.low if band.low and k < band.low.at(n) else band.high
            top, bottom = end.slope.as_integer_ratio() if end else (0, 1)
            found.add((-top, bottom, top * n - bottom * k))
    if len(found) > _MOST_LINES:
        raise OutOfReachError("its range leaves out more than a few columns of the triangle")
    return sorted(found)
