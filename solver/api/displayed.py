"""The answers that the API returns: the model's own, which also show themselves in Jupyter."""

from collections.abc import Iterable
from typing import Any, TypeVar

from solver.model import verdict
from solver.model.depth import deep_recursion

T = TypeVar("T")


class Displayed:
    @deep_recursion()
    def _repr_html_(self) -> str:
        from solver.render.notebook import display

        return display(self)


class Audit(verdict.Audit, Displayed):
    """The outcome of `verify` or `prove_claims`."""


class Counts(verdict.Counts, Displayed):
    """The paths of one family and width, by end height."""


class Derivation(verdict.Derivation, Displayed):
    """What `derive` found for one sequence."""


class Terms(dict[int, Any], Displayed):
    """By n, the terms of a sequence or the rows of a triangle."""


class Listing(list[T], Displayed):
    """A list of counts or of paths."""


class Derivations(Listing[Derivation]):
    def __init__(
        self, found: Iterable[Derivation] = (), problems: tuple[verdict.Problem, ...] = ()
    ) -> None:
        super().__init__(found)
        self.problems = problems

    @property
    def classes(self) -> list[tuple[Derivation, ...]]:
        """Those with a proved equation, grouped where it and its root are the same."""
        by_root: dict[object, list[Derivation]] = {}
        for one in self:
            equation = one.findings.get("equation")
            if equation and equation.proved and equation.terms:
                by_root.setdefault((equation.lines, equation.terms), []).append(one)
        return list(map(tuple, by_root.values()))
