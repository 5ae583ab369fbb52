"""A map as a finite machine that takes one step at a time and waits where a rule looks ahead."""

from collections.abc import Callable
from typing import NamedTuple

from solver.kernel.machine import Gauge, meets
from solver.model.family import Step
from solver.model.maps import Map, Word
from solver.model.position import Clock


class Scan(NamedTuple):
    """Where the first step that is not yet rewritten starts."""

    column: int
    taken: int
    """The classes of the width and of the number of steps before it."""
    fresh: int
    """1 if an insertion may still fire there."""
    waiting: Word
    """The steps read from there on."""


FIRST_SCAN = Scan(0, 0, 1, ())


class Rewriter:
    def __init__(self, rewriting: Map, step_named: Callable[[str], Step]) -> None:
        self._rules, self._step_named = rewriting.rules, step_named
        self._columns = Clock.of(rule.where.x for rule in self._rules)
        self._steps = Clock.of((rule.where.step_number for rule in self._rules), first=1)

    def read(
        self, scan: Scan, names: Word, gauge: Gauge, offset: int, ended: bool = False
    ) -> tuple[Scan, Word]:
        """Reads more steps, which end at the height gauge + offset. Returns what is written."""
        steps = list(map(self._step_named, scan.waiting + names))
        return self.rewrite(scan, steps, gauge, offset, ended)

    def rewrite(
        self, scan: Scan, steps: list[Step], gauge: Gauge, offset: int, ended: bool
    ) -> tuple[Scan, Word]:
        """The steps include those that were waiting. Those that are rewritten are taken off."""
        column, taken, fresh, _ = scan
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
