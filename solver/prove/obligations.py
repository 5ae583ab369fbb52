"""A proof's obligations in SMT-LIB. The script is unsatisfiable exactly when they all hold.

Here the height is a symbolic integer, so a solver confirms the step from classes of heights to
all heights without relying on the kernel's argument for it.
"""

from collections.abc import Mapping
from typing import Any

from solver.model.claim import MapClaim, Recurrence, Statement
from solver.prove.invariant.obligations import map_script
from solver.prove.unfolding.obligations import recurrence_script


def obligations(statement: Statement, evidence: Mapping[str, Any]) -> str | None:
    """None for a proof by polynomial arithmetic, which has no such form."""
    if isinstance(statement, MapClaim) and evidence["method"] == "invariant":
        lines = map_script(statement, evidence)
    elif isinstance(statement, Recurrence) and evidence["method"] == "unfolding":
        lines = recurrence_script(statement, evidence)
    else:
        return None
    return "\n".join(["(set-logic ALL)", "(set-info :status unsat)", *lines, "(check-sat)", ""])
