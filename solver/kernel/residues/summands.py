"""An expression as sums of products of binomials over polyhedra.

Write B(a, b) for the coefficient of z^b in (1 + z)^a. The binomial of `solver.algebra.values` is
B(a, b), plus B(a, a - b) where b <= a < 0. A coefficient [x^n] brings its own letter.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz

from solver.algebra.ratio import Poly, Ratio, variables
from solver.kernel.residues.lattice import INDICES, LETTERS, RING, Affine, Polyhedron, affine, ratio
from solver.kernel.residues.multinomials import as_binomials, by_role
from solver.kernel.sums.places import Form, Large, Place
from solver.kernel.sums.sequences import Sequences
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr

_HIGHEST_POWER, _MOST_SUMMANDS = 12, 400


class Binomial(NamedTuple):
    letter: int
    top: Poly
    lower: Poly


class Summand(NamedTuple):
    """The constant term of this product, summed over every index in the conditions but n."""

    weight: Ratio
    powers: tuple[tuple[Ratio, Affine], ...] = ()
    binomials: tuple[Binomial, ...] = ()
    conditions: tuple[Affine, ...] = ()
    taken: frozenset[int] = frozenset()
    """The letters and indices that it binds."""

    def times(self, other: "Summand") -> "Summand":
        return Summand(
            self.weight * other.weight,
            self.powers + other.powers,
            self.binomials + other.binomials,
            self.conditions + other.conditions,
            self.taken | other.taken,
        )


class Scope(NamedTuple):
    bound: Mapping[str, Poly]
    conditions: tuple[Affine, ...] = ()
    taken: frozenset[int] = frozenset()

    def fresh(self, kind: range) -> int:
        if (found := next((at for at in kind if at not in self.taken), None)) is None:
            raise OutOfReachError("a product has too many sums or binomials")
        return found

    def binding(self, name: str, at: int) -> "Scope":
        return self._replace(bound={**self.bound, name: RING.gen(at)}, taken=self.taken | {at})


class Reader:
    def __init__(self, large: Large, sequences: Sequences) -> None:
        self._large, self._sequences = large, sequences

    def summands(self, expr: Expr, scope: Scope) -> list[Summand]:
        """Raises OutOfReachError unless the expression has a value throughout the scope."""
        match expr.op:
            case "number":
                return [Summand(ratio(fmpq(fmpz(expr.label))))]
            case "variable":
                return [Summand(ratio(scope.bound[expr.label]))]
            case "add":
                found = [one for part in expr.args for one in self.summands(part, scope)]
                plain = sum((one.weight for one in found if not any(one[1:])), ratio(0))
                return [Summand(plain), *(one for one in found if any(one[1:]) and one.weight)]
            case "negate":
                return _scaled(self.summands(expr.args[0], scope), Summand(ratio(-1)))
            case "multiply":
                return self._product(expr.args, scope)
            case "invert":
                return [Summand(self._inverse(self._plain(expr.args[0], scope), scope))]
            case "power":
                return self._power(expr.args[0], expr.args[1], scope)
            case "binomial":
                top, lower = (self._linear(part, scope) for part in expr.args)
                special = tuple(map(affine, (top - lower, -top - 1)))
                other = _binomial(scope, top, top - lower)._replace(conditions=special)
                possible = self._meets(scope, *special)
                return [_binomial(scope, top, lower), *[other] * possible]
            case "term":
                return self._catalan(expr.label, self._linear(expr.args[0], scope), scope)
            case "sum":
                return self._sum(expr, scope)
            case "coefficient":
                letter = scope.fresh(LETTERS)
                power = ratio(RING.gen(letter)), affine(-self._linear(expr.args[0], scope))
                series = self.summands(expr.args[1], scope.binding(expr.label, letter))
                return _scaled(series, Summand(ratio(1), (power,), taken=frozenset({letter})))
        raise OutOfReachError(f"a multiple sum has {expr.op} in it")

    def _meets(self, scope: Scope, *conditions: Affine) -> bool:
        return bool(Polyhedron([*scope.conditions, *conditions], self._large))

    def _plain(self, expr: Expr, scope: Scope) -> Ratio:
        found = self.summands(expr, scope)
        if any(any(one[1:]) for one in found):
            raise OutOfReachError("in a multiple sum, a divisor, base or argument is not rational")
        return sum((one.weight for one in found), ratio(0))

    def _linear(self, expr: Expr, scope: Scope) -> Poly:
        value = self._plain(expr, scope)
        if not value.bottom.is_one():
            raise OutOfReachError("an argument or exponent in a multiple sum is not linear")
        return value.top

    def _product(self, factors: tuple[Expr, ...], scope: Scope) -> list[Summand]:
        above, below, others = by_role(factors)
        tops, bottoms = ([self._linear(part, scope) for part in side] for side in (above, below))
        if any(self._meets(scope, affine(-top - 1)) for top in tops):
            raise OutOfReachError("it takes the factorial of a negative number")
        for bottom in bottoms:
            affine(bottom)
        weight, binomials = as_binomials(tops, bottoms)
        found = [Summand(weight)]
        for top, lower in binomials:
            free = scope._replace(taken=scope.taken | found[0].taken)
            found = [found[0].times(_binomial(free, top, lower))]
        for factor in others:
            taken = scope.taken.union(*(one.taken for one in found))
            further = self.summands(factor, scope._replace(taken=taken))
            found = [one.times(other) for one in found for other in further if other.weight]
            if len(found) > _MOST_SUMMANDS:
                raise OutOfReachError("a multiple sum has too many terms once it is expanded")
        return found

    def _inverse(self, value: Ratio, scope: Scope) -> Ratio:
        """A divisor has either indices or letters. In letters, it is one series for all indices."""
        for factor, _ in value.top.factor()[1]:
            if set(variables(factor)) & set(INDICES):
                if self._meets(scope, affine(factor), affine(-factor)):
                    raise ZeroDivisionError
            elif len(set(variables(factor)) & set(LETTERS)) > 1:
                raise OutOfReachError("it divides by a series in two variables")
        return value.inverse()

    def _power(self, base: Expr, exponent: Expr, scope: Scope) -> list[Summand]:
        form = affine(self._linear(exponent, scope))
        if not any(form[:-1]) and 0 < form[-1] <= _HIGHEST_POWER:
            return self._product((base,) * form[-1], scope)
        value = self._plain(base, scope)
        if not value:
            if self._meets(scope, (*(-slope for slope in form[:-1]), -form[-1] - 1)):
                raise ZeroDivisionError
            return [Summand(ratio(1), conditions=(tuple(-part for part in form),))]
        if not any(form[:-1]):
            return [Summand(self._inverse(value, scope) ** -form[-1])]
        if value.variables() & set(INDICES):
            raise OutOfReachError("it has a power whose base depends on n or on an index")
        self._inverse(value, scope)
        return [Summand(ratio(1), ((value, form),))]

    def _catalan(self, key: str, index: Poly, scope: Scope) -> list[Summand]:
        """Its recurrence may show a sequence to be B(2m, m) - B(2m, m - 1), for every whole m."""
        (weights, start), place = self._sequences.recurrence(key), Place(self._large)
        first = [self._sequences.term(place, key, Form(Fraction(m))).form() for m in (-1, 0)]
        obeys = len(weights) == 2 and weights[0] * fmpq_poly([2, 1]) == weights[1] * fmpq_poly(
            [-2, -4]
        )
        regular = obeys and start <= 0 and weights[1].degree() == 1
        if not regular or first != [Form(), Form(Fraction(1))] or self._sequences.offset(key) < -1:
            raise OutOfReachError("a multiple sum has a sequence in it, other than Catalan's")
        less = _binomial(scope, 2 * index, index - 1)._replace(weight=ratio(-1))
        return [_binomial(scope, 2 * index, index), less]

    def _sum(self, expr: Expr, scope: Scope) -> list[Summand]:
        at = scope.fresh(INDICES)
        index = RING.gen(at)
        limits = [index + end for end in self._at_most(expr.args[0], -1, scope)]
        limits += [end - index for end in self._at_most(expr.args[1], 1, scope)]
        conditions = tuple(affine(limit * _denominator(limit)) for limit in limits)
        inner = scope.binding(expr.label, at)._replace(conditions=scope.conditions + conditions)
        whole = Summand(ratio(1), conditions=conditions, taken=frozenset({at}))
        return _scaled(self.summands(expr.args[2], inner), whole)

    def _at_most(self, expr: Expr, scale: fmpq | int, scope: Scope) -> list[Poly]:
        """Forms such that a whole number is at most scale * expr if it is at most each of them."""
        plain, special = RING.constant(0), []
        for factor, part in _linear_parts(expr, fmpq(scale)):
            if part.op in ("floor", "ceiling", "abs"):
                special.append((factor, part.op, self._linear(part.args[0], scope)))
            else:
                plain += self._linear(part, scope) * factor
        if not special:
            return [plain]
        factor, op, inside = special[0]
        if len(special) == 1 and op == "abs" and factor < 0:
            return [plain + inside * factor, plain - inside * factor]
        if len(special) == 1 and op != "abs" and abs(factor) == 1 and _denominator(plain) == 1:
            up = (op == "ceiling") == (factor > 0)
            return [plain + inside * factor + (1 - fmpq(1, _denominator(inside))) * int(up)]
        raise OutOfReachError("a limit of a multiple sum is not linear")


def _linear_parts(expr: Expr, factor: fmpq) -> Iterator[tuple[fmpq, Expr]]:
    last = expr.args[-1] if expr.args else expr
    if expr.op in ("add", "negate"):
        for part in expr.args:
            yield from _linear_parts(part, factor if expr.op == "add" else -factor)
    elif (
        expr.op == "multiply"
        and len(expr.args) == 2
        and last.op == "invert"
        and (last.args[0].op == "number")
    ):
        yield from _linear_parts(expr.args[0], factor / fmpz(last.args[0].label))
    else:
        yield factor, expr


def _denominator(poly: Poly) -> int:
    return lcm(*(int(value.q) for value in poly.coeffs()))


def _binomial(scope: Scope, top: Poly, lower: Poly) -> Summand:
    letter = scope.fresh(LETTERS)
    for argument in (top, lower):
        affine(argument)
    return Summand(ratio(1), (), (Binomial(letter, top, lower),), taken=frozenset({letter}))


def _scaled(summands: list[Summand], factor: Summand) -> list[Summand]:
    return [one.times(factor) for one in summands if one.weight]
