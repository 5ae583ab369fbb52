"""The rules of a two-variable recurrence: T(n, m) = ..."""

from typing import NamedTuple

from solver.model.expression import Expr, affine
from solver.paste.canonical import cell_range_text, spell
from solver.paste.clauses import CONDITIONAL, Pasted
from solver.paste.resolve import Context, Resolver
from solver.paste.source import Token


class TypedRule(NamedTuple):
    """None stands for any n >= 1, or any m."""

    n: int | None
    m: int | None
    value: Expr
    head: list[Token]

    @property
    def text(self) -> str:
        return f"T(n, m) = {spell(self.value)} {cell_range_text(self.n, self.m)}"


def read_cell_rules(pasted: Pasted, table: str) -> list[TypedRule]:
    """`table` is the letter for T. A chain such as T(0,0) = T(0,1) = 1 gives a rule for each."""
    rules = []
    for clause in pasted.clauses:
        if CONDITIONAL & set(clause.cue) or clause.defining:
            raise clause.tokens[0].error("write one rule here; the left side says where it applies")
        *heads, body = clause.sides()
        if not heads:
            raise body[0].error('expected a rule such as "T(n,m) = T(n-1,m-1) + T(n-1,m+1)"')
        reader = _CellResolver(table)
        cells = [reader.read(head) for head in heads]
        value = reader.read(body)
        for head, cell in zip(heads, cells, strict=True):
            if cell.op != "cell":
                raise head[0].error("the left side must be one cell, such as T(n,m) or T(n,0)")
            n, m = (_pattern(*pair, head[0]) for pair in zip(cell.args, "nm", strict=True))
            rules.append(TypedRule(n, m, value, head))
    return rules


def _pattern(index: Expr, name: str, token: Token) -> int | None:
    form = affine(index, name)
    if form is None or (form[0] != 0 and form != (1, 0)):
        raise token.error(f"on the left, {name} must be {name} itself or a whole number")
    if name == "n" and form[1] < 0:
        raise token.error("T is 0 for n < 0 already")
    return None if form[0] else form[1]


class _CellResolver(Resolver):
    def __init__(self, table: str) -> None:
        super().__init__(Context(None, lambda _: None, {}), {}, {"n": "n", "m": "m", "k": "m"})
        self._table, self._height = table, ""
        self.functions |= {table, "C"}

    def _name_of(self, token: Token) -> Expr:
        if token.value in ("m", "k") and token.value not in self.scope.local:
            self._height = self._height or token.value
            if token.value != self._height:
                raise token.error(f"unknown name {token.value}; the height here is {self._height}")
        return super()._name_of(token)

    def name(self, token: Token) -> Expr:
        raise token.error(f"unknown name {token.value}; a rule uses {self._table}, n and m")

    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        if token.value not in (self._table, "C") or len(operands) != 2 or primes:
            raise token.error(f"expected {self._table}(n, m), with two indices")
        return Expr("cell" if token.value == self._table else "binomial", tuple(operands))
