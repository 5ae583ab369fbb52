"""The asymptotic law of a sequence, and its growth rate, limsup a(n)^(1/n).

The law is worked out by the kernel's own method. The rate is the largest in any residue class of n,
so it is proved when the law is.
"""

from fractions import Fraction
from typing import NamedTuple

from flint import arb

from solver.algebra.surd import Surd
from solver.derivation.spelling import expanded
from solver.kernel.asymptotics.check import Expansions
from solver.kernel.asymptotics.numbers import Algebraic
from solver.model.expression import Equation, Expr, Formula, Written, variable
from solver.model.sequence import Sequence
from solver.prove.asymptotics.decide import true_scales, with_enough_precision
from solver.prove.asymptotics.spelling import law_text

_DIGITS = 20


class Growth(NamedTuple):
    law: str
    decimal: str
    exact: str


def growth_of(sequence: Sequence) -> Growth:
    term = Expr("term", (variable("n"),), "a")
    law = Equation(term, term)

    def work(expansions: Expansions) -> Growth:
        scales = true_scales(expansions, law)
        text = law_text("a(n)", scales, Fraction())
        rates = [scale.rate for scale in scales.values() if not scale.is_zero]
        if not rates:
            return Growth(text, "0", "0")
        (rate,) = (max(rates, key=lambda one: one.ball.mid()).terms or {}).values()
        digits = rate.ball.real.str(_DIGITS, radius=False)
        digits = digits.rstrip("0").rstrip(".") if "." in digits and "e" not in digits else digits
        return Growth(text, digits, _exact(rate))

    formula = Formula((law,), {"a": sequence}, "a", Written((), ()), ())
    return with_enough_precision(formula, Fraction(), work)[0]


def _exact(rate: Algebraic) -> str:
    monic = rate.minimal
    if monic.degree() == 1:
        return str(-monic[0])
    if monic.degree() == 2:
        centre = -monic[1] / 2
        offset = Surd.of(centre * centre - monic[0]) ** Fraction(1, 2)
        return str(Surd.of(centre) + (offset if rate.ball.real > arb(centre) else -offset))
    return f"a root of {expanded(monic * monic.denom(), 'r')}"
