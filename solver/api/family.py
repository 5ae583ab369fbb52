"""A family built in Python, for notebooks. Its methods return their answers whole."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from solver.api.claims import prove_claims
from solver.api.counting import count_paths
from solver.api.deriving import derive
from solver.api.displayed import Audit, Counts, Derivation, Listing, Terms
from solver.api.questions import NEW_FAMILY, Subject, extended
from solver.api.sources import Source, library_of
from solver.api.terms import terms
from solver.api.walks import Path, paths
from solver.model.errors import InputError
from solver.render.statement import family_text

_ORIGIN = "<Family>"
_MOST_PATHS = 100_000


class Family:
    """Takes the keys of a [families.NAME] table, as in `Family(extends="dyck-Q", ceiling=3)`.

    Other names, such as the one that it extends, may come from `file`. Each method passes further
    keywords, such as `timeout`, on to the function that it mirrors.
    """

    def __init__(self, name: str = NEW_FAMILY, *, file: Source | None = None, **keys: Any) -> None:
        self.name = name
        self._library = extended(library_of(file), {"families": {name: keys}}, _ORIGIN)

    def terms(self, upto: int, m: int | str = 0, **options: Any) -> dict[int, Any]:
        return Terms(terms(self.name, upto, m, file=self._library, **options))

    def count(self, n: int, m: int | None = None, **options: Any) -> Counts:
        return count_paths(self.name, n, m, file=self._library, **options)[0]

    def paths(self, n: int, m: int | None = None, **options: Any) -> list[Path]:
        every = paths(self.name, n, m, file=self._library, **options)
        found = Listing(islice(every, _MOST_PATHS + 1))
        if len(found) > _MOST_PATHS:
            raise InputError(f"that is over {_MOST_PATHS:,} paths; ask for a few with sample=")
        return found

    def derive(self, m: int | str = 0, **options: Any) -> Derivation:
        return derive(self.name, m, file=self._library, **options)[0]

    def prove(
        self,
        formula: str | Iterable[str],
        m: int | str = 0,
        *,
        length: str = "n",
        by: str | Iterable[str] = (),
        total: str | None = None,
        **options: Any,
    ) -> Audit:
        """Decides a formula, or several, on the paths of width `length` that end at height m."""
        formulas = [formula] if isinstance(formula, str) else formula
        subject = Subject(self.name, None, m, length, by, total)
        return prove_claims(subject.claims(self._library, formulas, _ORIGIN), **options)

    def __repr__(self) -> str:
        return f"<Family {self.name}: {family_text(self._library.family(self.name))}>"
