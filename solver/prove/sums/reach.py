"""How far a formula is compared before a proof is sought.

A part such as floor(n/c) or binomial(n, c) is 0 until n reaches c. So the constants inside such
parts bound the n at which a formula can first change its behaviour.
"""

from solver.model.expression import Expr, Formula

_FARTHEST = 2_500
_ROWS_BY_NESTING = {2: 20, 3: 10, 4: 7}
_TURNING = ("floor", "ceiling", "mod", "abs", "binomial", "factorial", "term")


def nesting(formula: Formula) -> int:
    """The most indices that an equation has at once, beside n."""

    def depth(expr: Expr) -> int:
        own = expr.op in ("sum", "product", "coefficient", "hypergeom")
        return own + max(map(depth, expr.args), default=0)

    return max(len(e.bands) + max(depth(e.left), depth(e.right)) for e in formula.equations)


def affordable(formula: Formula, bound: int) -> int:
    """The bound, or a lower one if the terms to add up grow as a high power of n."""
    first = max(equation.start for equation in formula.equations)
    return min(bound, max(first, 0) + _ROWS_BY_NESTING.get(min(nesting(formula), 4), bound))


def turning_point(formula: Formula) -> int:
    """Past the first n at which a part such as floor(n/100) or binomial(n, 100) takes effect.

    Counting that far is much quicker than a proof with as many cases.
    """
    parts: list[Expr] = []
    for node in formula.nodes():
        if node.op in _TURNING:
            parts += node.args
        elif node.op in ("sum", "product"):
            parts += node.args[:2]
        elif node.op == "power":
            parts.append(node.args[1])
    numbers = (n.label for part in parts for n in part.walk() if n.op == "number")
    sizes = [int(label) for label in numbers if len(label) <= 4]
    return max((size + size // 8 + 4 for size in sizes if size <= _FARTHEST), default=0)
