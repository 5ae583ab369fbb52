"""The total of a statistic, as a machine that only counts.

An occurrence weighs a*height + b*x + c*index + d. Its height, x and index are those of the first
point, plus the rises, widths and steps of the edges before it. So the total is a sum over runs with
one occurrence singled out, and with either one earlier edge singled out as well, at the weight
a*rise + b*width + c*steps, or none, at the weight of the first point. Three copies of the machine
hold a run before it has singled anything out, after the earlier edge, and after the occurrence.
"""

from dataclasses import replace

from solver.kernel.control import Choices, CounterMachine, Edge
from solver.kernel.expansion import Expanded
from solver.model.family import Family
from solver.model.statistic import STEPS, Statistic, Weight

_COPIES = 3
_BEFORE, _BETWEEN, _AFTER = range(_COPIES)


class Totalled(CounterMachine):
    def __init__(self, family: Family, statistic: Statistic) -> None:
        self._weight = statistic.weight
        self._inner = Expanded(family, (replace(statistic, weight=Weight()), STEPS))
        super().__init__(self._inner.frame)

    def choices(self, state: int, height: int) -> Choices:
        inner, copy = divmod(state, _COPIES)
        edges, accepts = self._inner.level(height)[inner]
        weight, found = self._weight, []
        for width, rise, ways, target, (occurrences, steps) in edges:
            onward = {copy: 1}
            if copy == _BEFORE:
                onward[_BETWEEN] = weight.at(width, rise, steps) - weight.constant
                onward[_AFTER] = occurrences * weight.at(0, self.start_height, 1)
            elif copy == _BETWEEN:
                onward[_AFTER] = occurrences
            for later, times in onward.items():
                if times:
                    found.append(Edge(width, rise, ways * times, target * _COPIES + later))
        return Choices(tuple(found), accepts and copy == _AFTER)
