"""A map as a finite machine that takes one step at a time and waits where a rule looks ahead."""

from typing import NamedTuple

from solver.kernel.machine import Gauge, meets
from solver.model.family import Family
from solver.model.maps import Map
from solver.model.position import Clock

Names = tuple[str, ...]


class Scan(NamedTuple):
    """Where the first step that is not yet rewritten starts."""

    column: int
    taken: int
    """The classes of the width and of the number of steps before it."""
    fresh: int
    """1 if an insertion may still fire there."""
    waiting: Names
    """The steps read from there on."""


FIRST_SCAN = Scan(0, 0, 1, ())


class Rewriter:
    def __init__(self, rewriting: Map, source: Family) -> None:
        self._rules, self._letter = rewriting.rules, source.letter
        self._columns = Clock.of(rule.where.x for rule in self._rules)
        self._steps = Clock.of((rule.where.step_number for rule in self._rules), first=1)

    def read(
        self, scan: Scan, names: Names, gauge: Gauge, offset: int, ended: bool = False
    ) -> tuple[Scan, Names]:
        """Reads more steps, which end at the height gauge + offset. Returns what is written."""
        column, taken, fresh, waiting = scan
        steps = [self._letter[name] for name in waiting + names]
        written: list[str] = []
        while steps or ended:
            start = offset - sum(step.dy for step in steps)
            fitting = (
                rule
                for rule in self._rules
                if (rule.pattern or fresh)
                and (len(rule.pattern) <= len(steps) or not ended)
                and all(
                    step.is_called(name) for step, name in zip(steps, rule.pattern, strict=False)
                )
                and meets(rule.where, column, taken, gauge, start)
            )
            rule = next(fitting, None)
            used = 1 if rule is None else len(rule.pattern)
            if used > len(steps):
                break
            written += [steps[0].name] if rule is None else rule.output
            column = self._columns.fold(column + sum(step.dx for step in steps[:used]))
            taken = self._steps.fold(taken + used)
            fresh = int(used > 0 and steps[used - 1].dx > 0)
            del steps[:used]
        return Scan(column, taken, fresh, tuple(step.name for step in steps)), tuple(written)
