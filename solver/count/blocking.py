"""Model enumeration with blocking clauses."""

from collections.abc import Iterator

from pysat.solvers import Minisat22

from solver.encode.cnf import Cnf
from solver.encode.rules import Slot


def models(cnf: Cnf, slots: list[Slot]) -> Iterator[list[int]]:
    """One model for each way of filling the slots. Other variables are never blocked."""
    choices = {variable for slot in slots for variable in slot.values()}
    with Minisat22(bootstrap_with=cnf.clauses) as solver:
        while solver.solve():
            model = solver.get_model()
            yield model
            solver.add_clause([-literal for literal in model if literal in choices])
