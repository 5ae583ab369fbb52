"""An expression as a sum of products, for all large n of one residue class.

This follows `solver.algebra.values` rule by rule, with forms in place of numbers. A sum is cut
into strips on which no convention changes, and the few terms between them are written out. So a
limit that cuts a sum short, or a binomial whose argument turns negative, needs no special case.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import prod

from flint import fmpq, fmpz

from solver.algebra.values import NotWholeError, PoleError, is_product_of_factorials
from solver.kernel.sums.places import (
    FACTOR,
    INDEX,
    MARK,
    RING,
    SERIES,
    SIZE,
    Form,
    Place,
    StrideError,
)
from solver.kernel.sums.products import (
    ONE,
    ConstantTerm,
    Summed,
    Value,
    binomial,
    factorial,
    inverse,
    power,
    raised,
    rising,
    running_product,
)
from solver.kernel.sums.sequences import Sequences, Shifts
from solver.kernel.tally import plain_rows
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, linear

Bound = Mapping[str, Value]
Summand = Callable[[Place, Form], Value]
"""A term of a sum, from its index."""
MARKER = "$t"
"""The variable that marks the column of a triangle. No text can name it."""
_LARGEST_STRIDE = 24


def as_value(form: Form) -> Value:
    return Value.of(form.poly())


def summed(place: Place, low: Form, high: Form, summand: Summand, stride: int = 1) -> Value:
    """The sum over the whole numbers between the limits."""

    def of_residue(residue: int) -> Value:
        def on_strip(strip: Place, *ends: Form) -> Value:
            return summand(strip, INDEX * stride + residue) * Value.atoms({Summed(*ends): 1})

        first, last = ((end - residue) * Fraction(1, stride) for end in (low, high))
        ends = place.ceiling(first), place.floor(last)
        return Value.total(
            place.pieces(*ends, on_strip, lambda k: summand(place, k * stride + residue))
        )

    try:
        return Value.total(map(of_residue, range(stride)))
    except StrideError as error:
        if place.strip is not None:
            raise
        if stride * error.stride > _LARGEST_STRIDE:
            raise OutOfReachError("a sum has too many cases, by the residue of its index") from None
        return summed(place, low, high, summand, stride * error.stride)


class Expander:
    def __init__(self, sequences: Sequences, slides: Mapping[str, int]) -> None:
        """`slides` moves the index of a sum by a multiple of n, which may keep its shifts small."""
        self._sequences, self._slides = sequences, slides

    def shifted(self, place: Place, expr: Expr, shift: int) -> Value:
        return self.value(
            place, expr, {"n": as_value(SIZE + shift), MARKER: Value.of(RING.gen(MARK))}
        )

    def value(self, place: Place, expr: Expr, bound: Bound) -> Value:
        """Raises ZeroDivisionError or OutOfReachError unless it has a value at every point."""
        match expr.op:
            case "number":
                return Value.of(fmpq(fmpz(expr.label)))
            case "variable":
                return bound[expr.label]
            case "multiply":
                return self._product(place, expr.args, bound)
            case "sum" | "product" | "coefficient":
                try:
                    return self._bound(place, expr, bound)
                except NotWholeError as error:
                    # Its parts are met in another order here, so a zero factor must not hide this.
                    raise OutOfReachError(str(error)) from None
            case "special" | "decimal" | "real_root":
                raise OutOfReachError("an index, an exponent or a polynomial is not rational")
        operands = [self.value(place, operand, bound) for operand in expr.args]
        if expr.op == "term":
            return self._sequences.term(place, expr.label, _whole(place, operands[0]))
        if expr.op == "hypergeom":
            forms, upper = [operand.form() for operand in operands[:-1]], int(expr.label)
            return _hypergeometric(place, forms[:upper], forms[upper:], operands[-1])
        return _apply(place, expr.op, operands)

    def _bound(self, place: Place, expr: Expr, bound: Bound) -> Value:
        if expr.op == "coefficient":
            return self._coefficient(place, expr, bound)
        low, high = (self.value(place, end, bound).form() for end in expr.args[:2])
        if expr.op == "product":
            return self._running_product(place, expr, place.ceiling(low), place.floor(high), bound)
        slide = bound["n"].form() * self._slides.get(expr.label, 0)

        def summand(at: Place, k: Form) -> Value:
            return self.value(at, expr.args[2], {**bound, expr.label: as_value(k + slide)})

        return summed(place, low - slide, high - slide, summand)

    def _product(self, place: Place, factors: tuple[Expr, ...], bound: Bound) -> Value:
        values, unclear = [], None
        if self._has_zero_binomial(place, factors, bound):
            values, factors = [Value()], tuple(f for f in factors if f.op != "binomial")
        for factor in factors:
            try:
                values.append(self.value(place, factor, bound))
            except NotWholeError as error:
                unclear = error
            except PoleError:
                if factor.op != "invert" or not is_product_of_factorials(factor.args[0]):
                    raise
                values.append(Value())
        if not all(values):
            return Value()
        if unclear:
            raise unclear
        return prod(values, start=ONE)

    def _has_zero_binomial(self, place: Place, factors: tuple[Expr, ...], bound: Bound) -> bool:
        """A binomial has a value if its operands do. So one zero saves cutting for the others."""
        operands = [factor.args for factor in factors if factor.op == "binomial"]
        if len(operands) < 2 or not all(linear(part) is not None for o in operands for part in o):
            return False
        pairs = [[self.value(place, part, bound).form() for part in pair] for pair in operands]
        return not any(place.fractional_part(lower) for _, lower in pairs) and any(
            not place.not_negative(lower) and not binomial(place, top, lower)
            for top, lower in pairs
        )

    def _running_product(
        self, place: Place, expr: Expr, low: Form, high: Form, bound: Bound
    ) -> Value:
        if not place.not_negative(high - low):
            return ONE
        if any(node.op == "product" for node in expr.args[2].walk()):
            raise OutOfReachError("it has a product inside a product")
        inner = {**bound, expr.label: Value.of(RING.gen(FACTOR))}

        def over_all(factor: Expr) -> Value:
            if factor.op == "multiply":
                return prod(map(over_all, factor.args), start=ONE)
            if factor.op == "invert":
                return inverse(place, over_all(factor.args[0]))
            weight = self.value(place, factor, inner).rational()
            if weight is None or not weight.bottom.is_one():
                raise OutOfReachError("a product has a factor that is not a polynomial")
            return running_product(place, weight.top, low, high)

        return over_all(expr.args[2])

    def _coefficient(self, place: Place, expr: Expr, bound: Bound) -> Value:
        if any(node.op == "coefficient" for node in expr.args[1].walk()):
            raise OutOfReachError("it has a coefficient of a coefficient")
        index, x = _whole(place, self.value(place, expr.args[0], bound)), RING.gen(SERIES)
        series = self.value(place, expr.args[1], {**bound, expr.label: Value.of(x)})
        return series * raised(place, str(x), -index) * Value.atoms({ConstantTerm(): 1})


def exactly(place: Place, expr: Expr, **bound: Value) -> Value:
    """For an expression that needs no counts, such as an index. By default it is in n alone."""
    if any(node.op == "term" for node in expr.walk()):
        raise OutOfReachError("an index or an exponent has a term of a sequence in it")
    expander = Expander(Sequences({}, plain_rows(), dict[str, Shifts]().__getitem__), {})
    return expander.value(place, expr, bound) if bound else expander.shifted(place, expr, 0)


def _whole(place: Place, value: Value) -> Form:
    if place.fractional_part(form := value.form()):
        raise NotWholeError("an index is not a whole number")
    return form


def _apply(place: Place, op: str, operands: list[Value]) -> Value:
    first, last = operands[0], operands[-1]
    match op:
        case "add":
            return Value.total(operands)
        case "negate":
            return -first
        case "invert":
            return inverse(place, first)
        case "sqrt":
            return power(place, first, Form(Fraction(1, 2)))
        case "power":
            return power(place, first, last.form())
        case "floor":
            return as_value(place.floor(first.form()))
        case "ceiling":
            return as_value(place.ceiling(first.form()))
        case "abs":
            return first if place.not_negative(first.form()) else -first
        case "mod":
            return first + -last * as_value(place.floor((first * inverse(place, last)).form()))
        case "factorial":
            if not place.not_negative(argument := _whole(place, first)):
                raise PoleError("it takes the factorial of a negative number")
            return factorial(place, argument)
        case "binomial":
            return binomial(place, first.form(), _whole(place, last))
    raise OutOfReachError(f"it uses {'other cells' if op == 'cell' else op}")


def _hypergeometric(place: Place, upper: list[Form], lower: list[Form], point: Value) -> Value:
    last: Form | None = None
    for end in (-parameter for parameter in upper):
        stops = not place.fractional_part(end) and place.not_negative(end)
        if stops and (last is None or place.not_negative(last - end)):
            last = end
    if last is None:
        raise OutOfReachError("a hypergeometric series does not end")

    def summand(at: Place, k: Form) -> Value:
        top = prod((rising(at, first, k) for first in upper), start=power(at, point, k))
        bottom = prod((rising(at, first, k) for first in lower), start=factorial(at, k))
        return top * inverse(at, bottom)

    return summed(place, Form(), last, summand)
