"""A formula in conjunctive normal form, built from variables with finitely many values.

Only `choose` makes free variables. Every other variable is a function of those, so a model is
determined by its choices, and models can be counted with or without projection.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import combinations
from typing import TypeVar

A = TypeVar("A", bound=Hashable)
B = TypeVar("B", bound=Hashable)
C = TypeVar("C", bound=Hashable)

TRUE, FALSE = 1, -1
Choice = dict[A, int]
"""For each value, the literal that says so. Exactly one of them is true."""


def fixed(value: A) -> Choice[A]:
    return {value: TRUE}


def literals(choice: Choice[A], test: Callable[[A], object]) -> list[int]:
    """One of these is true exactly when the value passes the test."""
    passing = [literal for value, literal in choice.items() if test(value)]
    return [TRUE] if passing and len(passing) == len(choice) else passing


def value_in(choice: Choice[A], model: Sequence[int]) -> A:
    # A solver may leave out variables that no clause mentions; those count as false.
    for value, literal in choice.items():
        if (abs(literal) <= len(model) and model[abs(literal) - 1] > 0) == (literal > 0):
            return value
    raise ValueError("the model gives this variable no value")


class Cnf:
    def __init__(self) -> None:
        self.variables = 1
        self.constraint = "definitions"
        """The name under which new clauses are filed."""
        self.named: dict[str, list[list[int]]] = {self.constraint: [[TRUE]]}
        self._true = {TRUE}
        self._gates: dict[tuple[int, ...], int] = {}

    @property
    def clauses(self) -> list[list[int]]:
        return [clause for clauses in self.named.values() for clause in clauses]

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def add(self, *clause: int) -> None:
        self._file(self.constraint, clause)

    def _define(self, *clause: int) -> None:
        self._file("definitions", clause)

    def _file(self, name: str, clause: tuple[int, ...]) -> None:
        true = self._true
        if true.isdisjoint(clause):
            # Some solvers mishandle the empty clause, so it is written as FALSE.
            kept = [literal for literal in clause if -literal not in true] or [FALSE]
            self.named.setdefault(name, []).append(kept)
            if len(kept) == 1 and kept != [FALSE]:
                true.add(kept[0])

    def choose(self, values: Sequence[A]) -> Choice[A]:
        if len(values) == 1:
            return fixed(values[0])
        choice = {value: self.fresh() for value in values}
        options = list(choice.values())
        self.add(*options)
        while len(options) > 6:
            group, options = options[:4], options[4:]
            self._at_most_one(group)
            options.append(self.any_of(group))
        self._at_most_one(options)
        return choice

    def _at_most_one(self, options: list[int]) -> None:
        for first, second in combinations(options, 2):
            self.add(-first, -second)

    def any_of(self, options: Iterable[int]) -> int:
        kept = tuple(sorted({literal for literal in options if -literal not in self._true}))
        if not self._true.isdisjoint(kept):
            return TRUE
        if len(kept) <= 1:
            return kept[0] if kept else FALSE
        if kept not in self._gates:
            gate = self._gates[kept] = self.fresh()
            self._define(-gate, *kept)
            for literal in kept:
                self._define(gate, -literal)
        return self._gates[kept]

    def all_of(self, *conditions: int) -> int:
        return -self.any_of(-literal for literal in conditions)

    def test(self, choice: Choice[A], test: Callable[[A], object]) -> int:
        return self.any_of(literals(choice, test))

    def possible(self, choice: Choice[A]) -> Choice[A]:
        """Without the values that a unit clause has ruled out."""
        kept = {value: literal for value, literal in choice.items() if -literal not in self._true}
        return kept or choice

    def apply(self, function: Callable[[A], B], choice: Choice[A]) -> Choice[B]:
        groups: dict[B, list[int]] = {}
        for value, literal in self.possible(choice).items():
            groups.setdefault(function(value), []).append(literal)
        if len(groups) == 1:
            return fixed(next(iter(groups)))
        return {value: self.any_of(group) for value, group in groups.items()}

    def combine(
        self, function: Callable[[A, B], C], wide: Choice[A], narrow: Choice[B]
    ) -> Choice[C]:
        """A function of two variables. The second should be the one with fewer values."""
        wide, narrow = self.possible(wide), self.possible(narrow)
        table = {b: {a: function(a, b) for a in wide} for b in narrow}
        rows = list(table.values())
        if all(row == rows[0] for row in rows):
            return self.apply(rows[0].__getitem__, wide)
        if all(len(set(row.values())) == 1 for row in rows):
            return self.apply(lambda b: next(iter(table[b].values())), narrow)
        results = dict.fromkeys(value for row in rows for value in row.values())
        result = {value: self.fresh() for value in results}
        for b, row in table.items():
            sources: dict[C, list[int]] = {value: [] for value in result}
            for a, value in row.items():
                self._define(-wide[a], -narrow[b], result[value])
                sources[value].append(wide[a])
            for value, supports in sources.items():
                self._define(-result[value], -narrow[b], *supports)
        return result
