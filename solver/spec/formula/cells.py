"""One rule of a two-variable recurrence: T(n, m) = ..."""

from solver.model.claim import CellRule
from solver.model.expression import Expr, affine, variable
from solver.model.limits import allow_deep_formulas
from solver.spec.formula.clauses import read_clauses
from solver.spec.formula.resolve import Resolver
from solver.spec.formula.tokens import Token

_LARGEST_INDEX = 1_000


def read_cell_rules(text: str) -> list[CellRule]:
    """A chain such as T(0,0) = T(0,1) = 1 gives one rule for each cell."""
    allow_deep_formulas()
    clauses, _ = read_clauses(text)
    if len(clauses) > 1:
        raise clauses[1].tokens[0].error("write one rule here; the left side says where it applies")
    *heads, body = clauses[0].sides()
    if not heads:
        raise body[0].error('expected a rule such as "T(n,m) = T(n-1,m-1) + T(n-1,m+1)"')
    reader = _CellResolver(heads[0][0].value)
    value = reader.read(body)
    rules = []
    for head in heads:
        cell = reader.read(head)
        if cell.op != "cell":
            raise head[0].error("the left side must be one cell, such as T(n,m) or T(n,0)")
        n, m = (_pattern(index, name, head[0]) for index, name in zip(cell.args, "nm", strict=True))
        if n is not None and n < 0:
            raise head[0].error("T is 0 for n < 0 already")
        rules.append(CellRule(n, m, value, text))
    return rules


def _pattern(index: Expr, name: str, token: Token) -> int | None:
    form = affine(index, name)
    if form is None or (form[0] != 0 and form != (1, 0)):
        raise token.error(f"on the left, {name} must be {name} itself or a whole number")
    return None if form[0] else form[1]


class _CellResolver(Resolver):
    def __init__(self, table: str) -> None:
        super().__init__({}, lambda _: None)
        self.table = table
        self.functions |= {table, "C"}

    def name(self, token: Token) -> Expr:
        if token.value not in ("n", "m", "k"):
            raise token.error(f"unknown name {token.value}; a rule uses {self.table}, n and m")
        return variable("n" if token.value == "n" else "m")

    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        if token.value not in (self.table, "C") or len(operands) != 2 or primes:
            raise token.error(f"expected {self.table}(n, m), with two indices")
        for index, name in zip(operands, "nm", strict=True):
            if max(map(abs, affine(index, name) or (0,))) > _LARGEST_INDEX:
                raise token.error(f"numbers in an index go up to {_LARGEST_INDEX:,}")
        return Expr("cell" if token.value == self.table else "binomial", tuple(operands))
