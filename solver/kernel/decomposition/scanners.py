"""Maps that read a word once from the left, as finite machines that write as they go."""

from collections.abc import Hashable
from typing import Any, NamedTuple, Protocol

from solver.kernel.decomposition.languages import BLIND, shifted
from solver.kernel.decomposition.letters import Letters, Steps, reach_of
from solver.kernel.machine import gauge_at
from solver.kernel.rewriter import FIRST_SCAN, Rewriter, Scan
from solver.model.errors import OutOfReachError
from solver.model.maps import ANY, Call, Map, Word
from solver.model.position import Zone

Maps = dict[str, Map]


class Scanner(Protocol):
    first: Hashable
    zone: Zone
    """It treats the counters of one class alike."""
    most_written: int
    """By one call of `read`."""

    def read(self, state: Any, letter: str | None, counter: int) -> tuple[Hashable, Word]:
        """The counter is that after the letter. With no letter, the word ends."""


def scanner_of(one: Map, maps: Maps, letters: Letters, steps: Steps, start: int) -> Scanner:
    if one.reverse or (one.cases and not streams(one, maps)):
        raise OutOfReachError(f"{one.name} does not read a path once from the left")
    return _Cases(one, maps, steps) if one.cases else _Rules(one, letters, steps, start)


class _Rules:
    first: Hashable = FIRST_SCAN

    def __init__(self, one: Map, letters: Letters, steps: Steps, start: int) -> None:
        tests = [rule.where.height for rule in one.rules if rule.where.height]
        placed = any(any(rule.where) or not rule.pattern for rule in one.rules)
        if (tests and letters.has_jumps) or (placed and letters.grows):
            raise OutOfReachError(f"{one.name} tests points among steps of unbounded size")
        self._rewriter, self._start = Rewriter(one, steps.__getitem__), start
        longest = 1 + max([0, *(len(rule.pattern) for rule in one.rules)])
        self.zone = shifted(Zone.of(tests, longest * reach_of(steps)), -start) if tests else BLIND
        self.most_written = 2 * longest * max([1, *(len(rule.output) for rule in one.rules)])

    def read(self, state: Scan, letter: str | None, counter: int) -> tuple[Scan, Word]:
        gauge, names = gauge_at(self._start + counter), () if letter is None else (letter,)
        return self._rewriter.read(state, names, gauge, 0, ended=letter is None)


def streams(one: Map, maps: Maps) -> bool:
    """Whether each case, here and in the maps called, has steps and then at most one part of any
    kind, and writes steps and then that part or a map of it."""
    pending = [one]
    for current in pending:
        for pattern, output in current.cases:
            rest = tuple(name for name in pattern if name in current.kinds)
            written = output[: len(output) - len(rest)]
            if any(isinstance(item, Call) or item in current.kinds for item in written):
                return False
            if rest and (rest != pattern[-1:] or current.kinds[rest[0]] != ANY or not output):
                return False
            last = output[-1] if rest else None
            if rest and (last.argument if isinstance(last, Call) else (last,)) != rest:
                return False
            if isinstance(last, Call) and maps[last.map] not in pending:
                pending.append(maps[last.map])
    return all(current.cases for current in pending)


class _Turn(NamedTuple):
    map: str | None
    """The map that has the rest of the word. None copies it."""
    waiting: Word = ()


class _Cases:
    zone = BLIND

    def __init__(self, one: Map, maps: Maps, steps: Steps) -> None:
        self.first: Hashable = _Turn(one.name)
        self._maps, self._steps = maps, steps
        cases = [case for other in maps.values() for case in other.cases]
        self._most_turns = len(maps) * (2 + max(len(case.pattern) for case in cases))
        self.most_written = self._most_turns * (1 + max(len(case.output) for case in cases))

    def read(self, state: _Turn, letter: str | None, counter: int) -> tuple[_Turn, Word]:
        name, waiting = state.map, state.waiting + (() if letter is None else (letter,))
        written: Word = ()
        for _ in range(self._most_turns):
            if name is None:
                return _Turn(None), written + waiting
            one = self._maps[name]
            for pattern, output in one.cases:
                is_open = bool(pattern) and pattern[-1] in one.kinds
                head = pattern[: len(pattern) - is_open]
                pairs = zip(waiting, head, strict=False)
                if not all(self._steps[got].is_called(wanted) for got, wanted in pairs):
                    continue
                if letter is not None and len(waiting) < len(head) + (not is_open):
                    return _Turn(name, waiting), written
                if len(waiting) == len(head) or (is_open and len(waiting) > len(head)):
                    written += tuple(map(str, output[: len(output) - is_open]))
                    name = output[-1].map if output and isinstance(output[-1], Call) else None
                    waiting = waiting[len(head) :]
                    break
            else:
                raise OutOfReachError(f"no case of {name} matches some of the paths it is given")
        raise OutOfReachError(f"{name} may call itself for ever")
