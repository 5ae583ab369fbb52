"""Checks claims about all n against generating functions that `generating` has confirmed."""

from collections import defaultdict
from collections.abc import Mapping
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_poly

from solver.algebra.field import Element, Field, divided, weighted_sum
from solver.algebra.hensel import FiniteRoots
from solver.algebra.linear import Geometric, Linearizer, NotLinearError, Term
from solver.algebra.ratio import to_univariate
from solver.algebra.small_roots import RootSet
from solver.algebra.symbolic import Symbolic
from solver.algebra.tower import to_element
from solver.kernel.algebraic.evidence import read_element
from solver.kernel.algebraic.generating import Solutions, solutions_in
from solver.kernel.counterexample.compare import term_failures
from solver.kernel.counterexample.series import series_failure
from solver.kernel.evidence import decode, require
from solver.model.expression import Equation, Expr, Formula
from solver.model.sequence import Length, Sequence
from solver.model.substitution import at_every_n


def check_series(formula: Formula, evidence: Mapping[str, Any]) -> None:
    known = solutions_in(evidence)
    symbolic = Symbolic(formula, known.rows)
    differences = [symbolic.difference(e) for e in formula.equations if e.stop is None]
    listed = formula._replace(equations=tuple(e for e in formula.equations if e.stop is not None))
    require(series_failure(listed, 0, known.rows) is None, "a listed term is wrong")
    tower = symbolic.tower
    tower.use_field(known.field)
    for (sequence, derivatives), slot in symbolic.generating_functions.items():
        tower.assign(slot, known.generating_function(sequence, derivatives))
    values: dict[int, Element] = {}
    for roots, texts in zip(symbolic.roots.root_sets.values(), known.factors, strict=True):
        factor = [read_element(known.field, coefficient) for coefficient in texts]
        check_factor(known.field, roots, factor)
        values |= dict(zip(roots.coefficient_slots, factor, strict=True))
    for slot, ratio in symbolic.roots.symmetric_values.items():
        top, bottom = (to_element(poly, known.field, values) for poly in (ratio.top, ratio.bottom))
        values[slot] = top * bottom.inverse()
    for slot, value in values.items():
        tower.assign(slot, value.ratio())
    length = decode(evidence["terms"], int)
    require(length >= 1, "at least one term must be compared")
    for difference in differences:
        require(tower.vanishes(difference.top, length), "the two sides are not shown to be equal")


def check_factor(field: Field, roots: RootSet, factor: list[Element]) -> None:
    """A monic factor over Q[[x]] has only finite roots, so one of full degree has them all."""
    require(len(factor) == FiniteRoots(roots.kernel).count, "a factor has the wrong degree")
    require(all(c.is_multiple_of(0) for c in factor), "a factor has a pole at x = 0")
    _, rest = divided([field.of(coefficient) for coefficient in roots.kernel], factor)
    require(not any(rest), "a factor does not divide the polynomial")


class LinearEquation:
    """left - right, cleared of denominators: a polynomial in n for each term and each base^n."""

    def __init__(self, formula: Formula, equation: Equation) -> None:
        equation, linearizer = at_every_n(equation), Linearizer()
        form = linearizer.form(Expr("add", (equation.left, Expr("negate", (equation.right,)))))
        scale = reduce(lambda a, b: a * b / a.gcd(b), (ratio.bottom for ratio in form.values()))
        self.weights: dict[Geometric | tuple[Sequence, Length], fmpq_poly] = defaultdict(fmpq_poly)
        poles = (root for d in linearizer.divisors for root, _ in to_univariate(d).roots())
        self.regular_from = max([equation.start, 0, *(int(r) + 1 for r in poles if r.q == 1)])
        """From this n on, nothing divides by zero and every term is a count."""
        for key, ratio in form.items():
            weight = to_univariate(ratio.top * (scale / ratio.bottom))
            if isinstance(key, Term):
                sequence = formula.sequences[key.sequence]
                if sequence.columns:
                    raise NotLinearError("it takes a row of a triangle for a number")
                length = Length(sequence.length.slope * key.slope, sequence.length.at(key.shift))
                self.weights[sequence, length] += weight
                counted = -((key.shift - sequence.first_counted) // key.slope)
                self.regular_from = max(self.regular_from, counted)
            elif isinstance(key, Geometric):
                self.weights[key] += weight
            else:
                raise NotLinearError("it has a cell of a table")

    def residual(self, known: Solutions) -> Element:
        """The generating function of left - right."""
        field = known.field
        series = {
            key: field.of(fmpq_poly([1, -fmpq(*key.base.as_integer_ratio())])).inverse()
            if isinstance(key, Geometric)
            else known.counts(*key)
            for key in self.weights
        }
        return weighted_sum(field, [(weight, series[key]) for key, weight in self.weights.items()])


def check_terms(formula: Formula, evidence: Mapping[str, Any]) -> None:
    """Past the degree of its residual an equation holds; up to there it is compared."""
    known, last = solutions_in(evidence), 0
    for equation in formula.equations:
        if equation.stop is None:
            linear = LinearEquation(formula, equation)
            degree = linear.residual(known).polynomial_degree()
            require(degree is not None, "the recurrence fails for infinitely many n")
            settled = max(linear.regular_from, degree or 0)
            strided = equation.start + equation.stride * settled
            last = max(last, settled if equation.stride == 1 else strided)
    require(not any(term_failures(formula, last, known.rows)), "it fails at one of the first n")
