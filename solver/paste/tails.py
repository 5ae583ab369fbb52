"""Checks that an endless sum ends where the reading says.

Its limit is where a factor turns 0, but binomial(m, k) does so only if m is not negative. The top
may be a helper's parameter, a column or an outer index, so the first cases of each equation are
worked out again with a longer sum. If that changes a value, no limit is guessed.
"""

from solver.model.expression import Equation, Expr, number
from solver.paste.canonical import spell
from solver.paste.margins import first_difference
from solver.paste.term_names import TermResolver

_FURTHER = (1, 4)
"""Of both parities, since the terms may alternate."""


def check_sums_end(equations: list[Equation], reader: TermResolver) -> None:
    for cut, token in reader.ended_sums.items():
        for further in _FURTHER:
            if case := first_difference(equations, cut, _longer(cut, further), reader):
                problem = f"at {case} this sum goes on past {cut.label} = {spell(cut.args[1])}"
                raise token.error(f"{problem}; give its upper limit")


def _longer(cut: Expr, further: int) -> Expr:
    low, high, summand = cut.args
    last = Expr("add", (Expr("abs", (low,)), Expr("abs", (high,)), number(further)))
    return cut._replace(args=(low, last, summand))
