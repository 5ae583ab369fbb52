"""The one place where helpers are replaced by their meaning.

A call becomes the helper's body, with the arguments in place of the parameters. Nothing can be
captured: a body has no free variable but its parameters, and each sum gets an index that no text
can name and no other sum has. A sum with a fixed, small number of terms is written out.
"""

from collections.abc import Iterable, Mapping

from solver.model.errors import OutOfReachError
from solver.model.expression import (
    CLOSED,
    OWN_UNKNOWN,
    Definition,
    Equation,
    Expr,
    affine,
    linear,
    minus,
    number,
    own_parameter,
    variable,
)

_MOST_NODES = 400_000
_LONGEST_WRITTEN_OUT = 40


class Substitution:
    def __init__(self, definitions: Iterable[Definition] = ()) -> None:
        self._definitions = {name: d for d in definitions for name in d.names}
        self._calls: dict[tuple[str | int, ...], tuple[tuple[Expr, ...], Expr]] = {}
        self._nodes = 0

    def equation(self, equation: Equation, values: Mapping[str, Expr] | None = None) -> Equation:
        left, right = (self.expand(side, values or {}) for side in equation[:2])
        return equation._replace(left=left, right=right)

    def expand(self, expr: Expr, values: Mapping[str, Expr]) -> Expr:
        """The expression with no call, and with these values for some of its variables."""
        self._nodes += 1
        if self._nodes > _MOST_NODES:
            raise OutOfReachError("the formula is too large once its helpers are substituted")
        if expr.op == "variable":
            return values.get(expr.label, expr)
        if expr.op in ("sum", "product"):
            return self._ranged(expr, values)
        if expr.op in ("coefficient", "endless_sum", "real_root"):
            fresh, outside = f"{expr.label}#{self._nodes}", self.expand(expr.args[0], values)
            body = self.expand(expr.args[1], {**values, expr.label: variable(fresh)})
            return Expr(expr.op, (outside, body), fresh)
        if expr.op in CLOSED:
            return expr._replace(args=(self.expand(expr.args[0], values), *expr.args[1:]))
        operands = tuple([self.expand(operand, values) for operand in expr.args])
        if expr.op != "call":
            return expr._replace(args=operands)
        key = (expr.label, *(o.label if o.op == "variable" else id(o) for o in operands))
        if key not in self._calls:
            # The operands are kept, so that no other node can take their ids.
            self._calls[key] = operands, self._call(expr.label, operands)
        return self._calls[key][1]

    def _call(self, name: str, operands: tuple[Expr, ...]) -> Expr:
        helper = self._definitions[name]
        if helper.kind == "explicit":
            return self.expand(helper.body, dict(zip(helper.parameters, operands, strict=True)))
        own = {name: variable(own_parameter(at)) for at, name in enumerate(helper.parameters)}
        own[helper.unknown] = variable(OWN_UNKNOWN)
        details = [] if helper.at_zero is None else [self.expand(helper.at_zero, {})]
        if helper.kind == "root":
            details = [number(helper.names.index(name)), number(len(helper.names))]
        return Expr(
            helper.kind, (Expr("point", operands), self.expand(helper.body, own), *details), name
        )

    def _ranged(self, expr: Expr, values: Mapping[str, Expr]) -> Expr:
        fresh = f"{expr.label}#{self._nodes}"
        low, high = (self.expand(end, values) for end in expr.args[:2])
        first, gap = linear(low), affine(minus(high, low), "")
        whole = first is not None and all(value.denominator == 1 for value in first.values())
        if whole and gap and 0 <= gap[1] < _LONGEST_WRITTEN_OUT:
            indices = [Expr("add", (low, number(k))) for k in range(gap[1] + 1)]
            terms = [self.expand(expr.args[2], {**values, expr.label: k}) for k in indices]
            return Expr("add" if expr.op == "sum" else "multiply", tuple(terms))
        body = self.expand(expr.args[2], {**values, expr.label: variable(fresh)})
        return Expr(expr.op, (low, high, body), fresh)


def at_every_n(equation: Equation) -> Equation:
    """An endless equation with a stride, restated for n >= 0 with none."""
    if equation.stride == 1:
        return equation
    steps = Expr("multiply", (number(equation.stride), variable("n")))
    moved = Substitution().equation(equation, {"n": Expr("add", (steps, number(equation.start)))})
    if equation.bands:
        raise OutOfReachError("its rows are taken in steps")
    return Equation(moved.left, moved.right)
