"""Gives every helper, parameter and index a canonical name, and every helper all its parameters.

People write P = sqrt(1 - 4x), and then use P inside f(x) or take f(x^2). A canonical helper has no
free variable, so P becomes P(x). A parameter that is spelled like the formula's variable is that
variable, for the helpers in its body too. Any other parameter or index is a new variable.
"""

import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count

from solver.model.expression import Expr, variable
from solver.paste.source import Token
from solver.spec.formula.names import RESERVED


class Scope:
    def __init__(self, variables: Mapping[str, str], helpers: Iterable[str]) -> None:
        """`variables` are the formula's own, from their typed names to their canonical ones."""
        self.variables = variables
        self.local: dict[str, str] = {}
        self.indices: tuple[str, ...] = ()
        """The canonical names of the local variables that are indices of sums."""
        self._taken = {*RESERVED, *variables.values()}
        self.helpers = {name: self.new_helper(name) for name in helpers}

    def new_helper(self, typed: str) -> str:
        name = _unused(typed, self._taken)
        self._taken.add(name)
        return name

    @contextmanager
    def parameters(self, typed: Iterable[str]) -> Iterator[tuple[str, ...]]:
        """For a helper's body, which sees nothing of the place that it is called from."""
        outer = self.local, self.indices
        self.local, self.indices = {}, ()
        for name in typed:
            self.local[name] = self.variables.get(name) or self.new_local(name)
        yield tuple(self.local.values())
        self.local, self.indices = outer

    @contextmanager
    def index(self, typed: str) -> Iterator[str]:
        outer, name = self.local, self.new_local(typed)
        # A hidden variable keeps its canonical name taken.
        self.local = {f"{key} " if key == typed else key: value for key, value in outer.items()}
        self.local[typed] = name
        self.indices += (name,)
        yield name
        self.local, self.indices = outer, self.indices[:-1]

    def new_local(self, typed: str) -> str:
        return _unused(typed, {*self._taken, *self.local.values()})

    def implied(self, name: str, user: Token) -> Expr:
        """One of the formula's variables, as the argument that `user` leaves unwritten."""
        for typed, canonical in self.variables.items():
            if canonical == name and self.local.get(typed, name) != name:
                inner, outer = f"{user.value} at the index {typed}", f"{user.value} outside the sum"
                raise user.ambiguous(inner, outer)
        return variable(name)

    def unwritten(self, body: Expr, parameters: Collection[str]) -> tuple[str, ...]:
        """The formula's variables that a body uses, apart from its parameters."""
        free = (name for name in self.variables.values() if name not in parameters)
        return tuple(name for name in dict.fromkeys(free) if body.mentions(name))


def _unused(typed: str, taken: Collection[str]) -> str:
    stem = "".join(c if c.isascii() else unicodedata.name(c).split()[-1].lower() for c in typed)
    candidates = (f"{stem}{number or ''}" for number in count())
    return next(name for name in candidates if name not in taken)
