"""The statements of a formula in n, and which condition belongs to which."""

import re
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

from solver.model.band import Band
from solver.model.expression import Expr
from solver.paste.clauses import CONDITIONAL, Clause
from solver.paste.conditions import Cases, between
from solver.paste.source import Token, quote
from solver.paste.tokens import joined

_SIGNS = {",", ":", ";", ".", "&&", "\n"}


class Index(NamedTuple):
    """The term slope * n + shift of a sequence."""

    slope: int
    shift: int
    offset: int
    """The first term that the sequence has."""
    own: bool
    """It is the claim's sequence."""


Limits = tuple[Band, ...]
"""Bounds on columns that all hold, each with one end."""


class Condition(NamedTuple):
    clause: Clause
    cases: Cases | None
    """None for "otherwise" and its like."""
    limits: tuple[Limits, ...] = ()
    """Alternatives, if it is about a triangle's columns."""


@dataclass(eq=False)
class Stated:
    """One chain of equal expressions."""

    clause: Clause
    sides: list[Expr]
    indices: list[Index]
    moves: bool
    """It depends on n."""
    outright: bool
    """It gives terms their values, and uses no other term of the sequence for that."""
    columns: tuple[str, ...] = ()
    """The variables of a triangle's columns that it uses."""
    cells: tuple[Expr, ...] = ()
    """The cells of the claim's triangle in it."""
    singled_out: tuple[int, ...] = ()
    """The small n at which a term such as [n = 1] or 0^n is 1."""
    conditions: list[Condition] = field(default_factory=list)

    @property
    def place(self) -> Token:
        return self.clause.tokens[0]

    @property
    def general(self) -> bool:
        return self.moves or bool(self.columns)

    @property
    def defined_cells(self) -> tuple[Expr, ...]:
        """Those that it gives a value or a rule for. A congruence or a sum of cells has none."""
        if self.outright:
            return self.cells
        left = tuple(node for node in self.sides[0].walk() if node in self.cells)
        return left if len(left) == 1 and self.sides[0].op != "mod" else ()

    @property
    def has_limits(self) -> bool:
        """On its columns."""
        return any(condition.limits for condition in self.conditions)

    @property
    def fills_rows(self) -> bool:
        """On a triangle, it is about whole rows, or single cells, and not about some columns."""
        endless = self.moves and self.cases.high is None
        return not (self.cells and endless and (self.has_limits or not self.columns))

    @property
    def cases(self) -> Cases:
        stated = (condition.cases for condition in self.conditions if condition.cases)
        return reduce(Cases.meet, stated, between(None, None))

    @property
    def is_for_all_n(self) -> bool:
        return any(joined(condition.clause.tokens) == "n" for condition in self.conditions)

    @property
    def otherwise(self) -> str:
        return next((c.clause.tokens[0].word for c in self.conditions if c.cases is None), "")

    @property
    def latest(self) -> Index | None:
        return max((index for index in self.indices if index.own and index.slope > 0), default=None)


Item = Stated | Condition


def attach_conditions(items: list[Item]) -> None:
    owner: Stated | None = None
    for at, item in enumerate(items):
        if isinstance(item, Condition):
            before = items[at - 1] if at else None
            linked = isinstance(before, Condition) and (
                (item.clause.cue in ((",",), ("and",), (",", "and")) and item.cases)
                or (before.cases is None and not _SIGNS & set(item.clause.cue))
            )
            if linked and isinstance(before, Condition) and before.cases:
                _check_is_a_conjunction(before, item)
            owner = owner if linked and owner else _owner(items, at)
            owner.conditions.append(item)


def _check_is_a_conjunction(first: Condition, second: Condition) -> None:
    """Beside an "or" or a list of n, an "and" or a comma may add cases, or narrow only one."""
    texts = [joined(condition.clause.tokens) for condition in (first, second)]
    alike = bool(first.limits) == bool(second.limits)
    words = {token.word for token in (*first.clause.tokens, *second.clause.tokens)}
    has_or = "or" in words and (alike or "and" in second.clause.cue)
    has_list = alike and any(re.fullmatch(r"n=-?\d+(,-?\d+)*", text) for text in texts)
    if has_or or has_list:
        one, other = quote(first.clause.tokens), quote(second.clause.tokens)
        both = f'the cases with both "{one}" and "{other}"'
        raise second.clause.tokens[0].ambiguous(both, "more cases than those")


def _owner(items: list[Item], at: int) -> Stated:
    clause, before = items[at].clause, items[at - 1] if at else None
    after = items[at + 1] if at + 1 < len(items) else None
    general = [
        (i, item) for i, item in enumerate(items) if isinstance(item, Stated) and item.general
    ]
    condition = items[at]
    if isinstance(condition, Condition) and condition.limits:
        general = [(i, item) for i, item in general if item.columns] or general
    later = [item for i, item in general if i > at]
    is_otherwise = isinstance(condition, Condition) and condition.cases is None
    introduces = after and ({"then", ":"} & set(after.clause.cue) or not after.clause.cue)
    introduces = introduces and not (isinstance(after, Condition) and after.cases is None)
    if later and (introduces or "heading" in clause.cue):
        return later[0]
    glued = isinstance(before, Stated) and not (_SIGNS | {"and"}) & set(clause.cue)
    if isinstance(before, Stated) and glued and before.general:
        return before
    free = [(i, item) for i, item in general if not item.conditions]
    near = [(i, item) for i, item in free if item.clause.sentence == clause.sentence]
    behind, ahead = [item for i, item in near if i < at], [item for i, item in near if i > at]
    if behind and ahead and "and" not in clause.cue:
        last = items.index(ahead[-1])
        trailing = [i for i in items[last + 1 :] if i.clause.sentence == clause.sentence]
        if not any(isinstance(item, Condition) for item in trailing):
            raise _which(clause, behind[-1], ahead[0])
        return behind[-1]
    if ahead or behind:
        return (ahead or behind[::-1])[0]
    # A condition that stands alone goes with a neighbour that has none.
    unranged = [item for i, item in free if i < at or not _has_condition_nearby(item, items)]
    neighbours = [item for item in unranged if item is before or item is after]
    if len(neighbours) == 2 and isinstance(items[-1], Condition):
        return neighbours[0]
    if len(neighbours or unranged) > 1:
        raise _which(clause, *(neighbours or unranged)[-2:])
    if unranged:
        return (neighbours or unranged)[0]
    if isinstance(before, Stated) and not before.general and not is_otherwise and glued:
        return before
    raise clause.tokens[0].error("this range is for no equation")


def _has_condition_nearby(stated: Stated, items: list[Item]) -> bool:
    return any(
        isinstance(i, Condition) and i.clause.sentence == stated.clause.sentence for i in items
    )


def _which(condition: Clause, first: Stated, second: Stated) -> Exception:
    text = quote(condition.tokens)
    readings = (f'"{quote(stated.clause.tokens)} for {text}"' for stated in (first, second))
    return condition.tokens[0].ambiguous(*readings)


def is_conditional(clause: Clause) -> bool:
    return bool(CONDITIONAL & set(clause.cue))
