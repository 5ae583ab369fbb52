"""The kernel of a family far above or below, and the tail that it gives.

Far from every wall the generating functions are rational in y, with the kernel det(1 - M) below
the line. Only the factor with the large roots survives, and it is the recurrence in the height that
the certificate calls a tail.
"""

from collections import defaultdict

from flint import fmpq_poly

from solver.algebra.hensel import Bivariate, FiniteRoots
from solver.algebra.ratio import RING, Poly, Ratio, X, Y, to_bivariate
from solver.algebra.series import Series
from solver.algebra.surd import ONE
from solver.kernel.algebraic.solution import Phase, transitions
from solver.kernel.machine import START
from solver.model.family import Family
from solver.prove.algebraic.elimination import eliminate


def far_kernel(family: Family, stride: int, side: int) -> Poly:
    """det(1 - M) on one side, with y marking steps away from the zone."""
    zone = family.zone
    seen: dict[tuple[Phase, int], None] = {((START, 0), 0): None}
    queue = list(seen)
    rows: dict[tuple[Phase, int], dict[tuple[Phase, int], Ratio]] = {}
    x, y = Ratio.variable(X), Ratio.variable(Y)
    for node in queue:
        row: dict[tuple[Phase, int], Ratio] = defaultdict(lambda: Ratio.of(0))
        for phase, landing, colours, power in transitions(family, stride, *node):
            rise = landing - node[1]
            reached = [(phase, height) for height in zone.after(node[1], rise)]
            queue += [after for after in reached if after not in seen]
            seen |= dict.fromkeys(reached)
            row[reached[-1]] += Ratio.of(colours) * x**power * y ** (side * rise)
        if zone.side(node[1]) == side:
            rows[node] = dict(row)
    determinant = Ratio.of(1)
    for _, pivot, _ in eliminate(rows, Ratio.of(1)):
        determinant *= pivot
    return determinant.top


def squarefree(poly: Poly) -> Poly:
    total = RING.constant(1)
    for factor, _ in poly.factor_squarefree()[1]:
        total *= factor
    return total


class Tail:
    def __init__(self, kernel: Poly, period: int) -> None:
        self._roots = FiniteRoots(to_bivariate(kernel, Y)[::period])

    def series(self, length: int) -> Bivariate:
        constant, *others = (Series({ONE: part}, 0, length) for part in self._roots.large(length))
        scale = Series({ONE: fmpq_poly([-1])}, 0, length) / constant
        return [(part * scale).plain().truncate(length) for part in others]
