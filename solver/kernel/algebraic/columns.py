"""Checks a two-variable recurrence on the generating function of each height.

This is for recurrences that hold for a reason no last step shows, such as a symmetry.
"""

from collections.abc import Mapping
from typing import Any

from flint import fmpq_poly

from solver.algebra.field import Element
from solver.kernel.algebraic.generating import solutions_in
from solver.kernel.algebraic.solution import Solution
from solver.kernel.algebraic.subject import Subject
from solver.kernel.evidence import require
from solver.kernel.unfolding.check import GeneralRules
from solver.model.claim import Recurrence
from solver.model.position import Zone


def check_columns(recurrence: Recurrence, evidence: Mapping[str, Any]) -> None:
    rules, family = GeneralRules(recurrence), recurrence.family
    solution = solutions_in(evidence).of(Subject(family))
    zone = Zone.of([family.below_floor, family.above_ceiling, *rules.named_heights], 1)
    for side, special in ((-1, zone.low), (1, zone.high)):
        # Far out, residuals obey the tail. So one whole span of zeros makes all the rest zero.
        span = solution.span(side)
        far = max(side * solution.far_enough(side, special, rules.reach), side * special)
        far += rules.first_row * span
        local = all(cell and not cell.fixed for cell in rules.residual(side * far))
        require(local, "the rule for far heights has a constant or a fixed height")
        for distance in range(far + span + 1):
            degree = _residual(rules, solution, side * distance).polynomial_degree()
            holds = degree is not None and degree < (rules.first_row if distance <= far else 0)
            require(holds, f"the recurrence fails at m = {side * distance}")
    rules.check_rows(rules.first_row)


def _residual(rules: GeneralRules, solution: Solution, m: int) -> Element:
    field = solution.field
    every_row = field.of(fmpq_poly([1, -1])).inverse()
    return field.total(
        field.of(value) * every_row
        if cell is None
        else field.of(value, cell.lag) * solution.at_height(0, cell.height + m * (not cell.fixed))
        for cell, value in rules.residual(m).items()
    )
