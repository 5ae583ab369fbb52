"""The counter machine of a family: as its definition gives it, and reduced."""

from functools import lru_cache

from solver.kernel.control import CounterMachine, Edge
from solver.kernel.expansion import Expanded
from solver.kernel.reduction import Reduced, reduced
from solver.kernel.totals import Totalled
from solver.model import limits
from solver.model.errors import OutOfReachError
from solver.model.family import Family
from solver.model.statistic import Statistic

__all__ = ["CounterMachine", "Edge", "machine_of", "raw_machine"]


@lru_cache(maxsize=32)
def raw_machine(family: Family, statistics: tuple[Statistic, ...] = ()) -> CounterMachine:
    """Its states are found as runs reach them, so it need not be finite."""
    if family.total is None:
        return Expanded(family, statistics)
    if statistics:
        raise OutOfReachError("a total cannot be split by further statistics")
    return Totalled(family.unweighted, family.total)


@lru_cache(maxsize=128)
def machine_of(family: Family, statistics: tuple[Statistic, ...] = ()) -> Reduced:
    """Raises OutOfReachError, with the reason, if there is no finite machine within the limits."""
    return reduced(raw_machine(family, statistics), limits.STATES)
