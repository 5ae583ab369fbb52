"""What is left of a path formula after a cube, made as small as it can be.

A solver spends its time on variables, so each slot's step is coded in a few bits and every other
variable is projected away. The projection is learnt: a solver over the bits proposes a code, and
whenever the full formula refuses it, the reason becomes a clause.
"""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

from pysat.solvers import Minisat22

from solver.encode.grid import Grid
from solver.model.family import Step, Walk

Code = tuple[int, ...]


class _Calls(NamedTuple):
    """Each but the first takes what the first makes of a solver."""

    handle: Callable[[Any], Any]
    solve: Callable[[Any, list[int], int], bool]
    model: Callable[[Any], list[int]]
    add_clause: Callable[[Any, list[int]], object]


_PUBLIC = _Calls(
    lambda solver: solver,
    lambda solver, assumptions, _: solver.solve(assumptions),
    Minisat22.get_model,
    Minisat22.add_clause,
)


@cache
def _calls() -> _Calls:
    """PySAT's methods take as long again as the C functions that they wrap. Those are private,
    so they are used only if they are there and solve a small formula rightly."""
    try:
        from pysolvers import minisat22_add_cl, minisat22_model, minisat22_solve

        calls = _Calls(lambda s: s.minisat, minisat22_solve, minisat22_model, minisat22_add_cl)
        with Minisat22(bootstrap_with=[[1]]) as solver:
            handle = calls.handle(solver)
            found = calls.solve(handle, [], 0) and calls.model(handle) == [1]
            calls.add_clause(handle, [-1])
            return calls if found and not calls.solve(handle, [], 0) else _PUBLIC
    except (ImportError, AttributeError, TypeError, SystemError):
        return _PUBLIC


class Residual:
    def __init__(self, grid: Grid, height: int) -> None:
        """`height` is where the grid's part of the path starts."""
        cnf = grid.cnf
        self._height = height
        self._options: list[list[Step | None]] = []
        self._bits: list[int] = []
        for slot in (cnf.possible(slot) for slot in grid.slots()):
            self._options.append(list(slot))
            for place in range((len(slot) - 1).bit_length()):
                self._bits.append(cnf.fresh())
                for number, chosen in enumerate(slot.values()):
                    cnf.add(-chosen, self._bits[-1] if number >> place & 1 else -self._bits[-1])
        # The tautologies make every solver know every bit.
        self._clauses = [[bit, -bit] for bit in range(1, max(len(self._bits), 1) + 1)]
        self._meanings: dict[Code, tuple[list[int], tuple[Walk, int]]] = {}
        self._project(cnf.clauses)

    def _project(self, clauses: list[list[int]]) -> None:
        short = {sign * v: sign * at for at, v in enumerate(self._bits, 1) for sign in (1, -1)}
        long = {code: literal for literal, code in short.items()}
        with (
            Minisat22(bootstrap_with=clauses) as full,
            Minisat22(bootstrap_with=self._clauses) as small,
        ):
            if not full.solve():
                self._clauses += [[1], [-1]]
                return
            while small.solve():
                code = tuple(small.get_model())
                assumed = [long[literal] for literal in code if literal in long]
                if full.solve(assumed):
                    self._meanings[code] = _opposite(code[: len(assumed)]), self._decode(code)
                    small.add_clause(self._meanings[code][0])
                    continue
                core = full.get_core()
                for literal in list(core):
                    rest = [other for other in core if other != literal]
                    core = core if full.solve(rest) else rest
                self._clauses.append(_opposite(short[literal] for literal in core))
                small.add_clause(self._clauses[-1])

    def _decode(self, code: Code) -> tuple[Walk, int]:
        bits, steps = iter(code), []
        for options in self._options:
            number = sum((next(bits) > 0) << at for at in range((len(options) - 1).bit_length()))
            if step := options[number]:
                steps.append(step)
        return tuple(steps), self._height + sum(step.dy for step in steps)

    def solve(self) -> list[tuple[Walk, int]]:
        """Enumerates the models with a fresh solver, and gives each one's steps and end height."""
        found, meanings, assumptions = [], self._meanings, list[int]()
        handle_of, solve, model, add_clause = _calls()
        with Minisat22(bootstrap_with=self._clauses) as solver:
            handle = handle_of(solver)
            while solve(handle, assumptions, 0):
                blocking_clause, meaning = meanings[tuple(model(handle))]
                add_clause(handle, blocking_clause)
                found.append(meaning)
        return found


def _opposite(literals: Iterable[int]) -> list[int]:
    return [-literal for literal in literals]
