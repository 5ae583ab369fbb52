"""The answers that the API returns: the model's own, which also show themselves in Jupyter."""

from typing import TypeVar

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


class Listing(list[T], Displayed):
    """A list of counts, of derivations or of paths."""
