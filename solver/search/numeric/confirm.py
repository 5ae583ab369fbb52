"""Compares the first terms of a claim that is about to pass. A disagreement is our own fault."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from itertools import product

from flint import acb, arb, ctx, fmpq

from solver.model.claim import Claim, FormulaStatement, Recurrence, SeriesIdentity
from solver.model.errors import EngineError, ListEndedError, OutOfReachError
from solver.model.expression import Equation, Formula
from solver.model.sequence import Sequence
from solver.search.numeric.arithmetic import NoValueError, Number
from solver.search.numeric.evaluate import Counts, Evaluator, Point

TERMS = 8
_MARKS = {"y": fmpq(137, 211), "t": fmpq(101, 149), "s": fmpq(173, 263), "r": fmpq(97, 179)}
"""Positive, as the convention for roots requires, and unlikely to be a pole."""
_ATTEMPTS = ((TERMS, 1), (TERMS, 32), (4 * TERMS, 1), (20 * TERMS, 1), (75 * TERMS, 1))
"""Terms, and a factor on the bits of x. A small divisor or a huge constant needs more."""

CountsOf = Callable[[Sequence, int], Mapping[tuple[int, ...], int]]


def confirm(claim: Claim, bound: int | None, counts_of: CountsOf) -> None:
    """The claim has passed up to `bound`, or for all n."""
    statement = claim.statement
    if isinstance(statement, Recurrence):
        places = _wrong_cells(statement, min(3, 3 if bound is None else bound), counts_of)
    elif isinstance(statement, FormulaStatement):
        formula = statement.formula
        counts = cache(lambda key, n: counts_of(formula.sequences[key], n))
        wrong = _wrong_series if isinstance(statement, SeriesIdentity) else _wrong_terms
        places = (place for e in formula.written.equations for place in wrong(formula, e, counts))
    else:
        return
    try:
        place = next(places, None)
    except (NoValueError, ZeroDivisionError):
        raise OutOfReachError("a second evaluation of the formula gave no value") from None
    if place is not None:
        raise EngineError(
            f"{claim.id}: its two evaluations disagree {place}. This is a bug in lacepath"
        )


def _gap(evaluator: Evaluator, equation: Equation, point: Point) -> Number:
    return evaluator.value(equation.left, point) - evaluator.value(equation.right, point)


def _is_zero(evaluator: Evaluator, equation: Equation, point: Point) -> bool:
    with ctx.workprec(2000):
        gap = _gap(evaluator, equation, point)
        if not acb(gap).is_finite():
            raise NoValueError
        return bool(gap == 0 if isinstance(gap, fmpq) else gap.contains(0))


def _wrong_terms(formula: Formula, equation: Equation, counts: Counts) -> Iterator[str]:
    evaluator = Evaluator(formula.written.definitions, counts, {}, 0)
    for n in filter(equation.covers, range(equation.start, equation.start + TERMS)):
        names = ["n", *(band.name for band in equation.bands)]
        for cell in product([n], *(_first_columns(*band.ends(n)) for band in equation.bands)):
            point = dict(zip(names, map(fmpq, cell), strict=True))
            # Past the end of a list there is nothing to compare, for either evaluator.
            with suppress(ListEndedError):
                if not _is_zero(evaluator, equation, point):
                    yield f"at {', '.join(map(str, cell))}"


def _first_columns(low: int | None, high: int | None) -> range:
    first = min(0, high or 0) - 1 if low is None else low
    return range(first, first + TERMS if high is None else min(first + TERMS, high + 1))


def _wrong_cells(recurrence: Recurrence, last: int, counts_of: CountsOf) -> Iterator[str]:
    table = Sequence("T", recurrence.family, end="y")
    evaluator = Evaluator((), lambda _, n: counts_of(table, n), {}, 0)
    for n in range(last + 1):
        for (m,), count in list(counts_of(table, n).items())[:50]:
            rule = recurrence.rule_for(n, m)
            with ctx.workprec(2000):
                value = evaluator.value(rule.written, {"n": fmpq(n), "m": fmpq(m)}) if rule else 0
                if not acb(value - count).contains(0):
                    yield f"at ({n}, {m})"


def _wrong_series(formula: Formula, equation: Equation, counts: Counts) -> Iterator[str]:
    offsets = {key: sequence.offset for key, sequence in formula.sequences.items()}
    first = offsets.get(formula.subject, 0)
    usual_bits = 128 + 2 * max(_first_sizes(offsets, counts), default=0)
    reach = first + TERMS if equation.stop is None else min(first + TERMS, equation.stop + 1)
    differs = False
    for terms, scale in _ATTEMPTS:
        if differs and scale == 1:
            break
        bits = usual_bits * scale
        x, evaluator = (
            fmpq(1, 2**bits),
            Evaluator(formula.written.definitions, counts, offsets, terms),
        )
        with ctx.workprec(bits * (terms + 8)):
            gap = acb(_gap(evaluator, equation, {"x": x, **_MARKS}))
            differs = gap.is_finite() and abs(gap).lower() > arb(x) ** reach / arb(x).sqrt()
            if gap.is_finite() and not differs:
                return
    if not differs:
        raise NoValueError
    yield f"below x^{reach}"


def _first_sizes(offsets: Mapping[str, int], counts: Counts) -> Iterator[int]:
    """The bits of each sequence's first counts."""
    for key, first in offsets.items():
        with suppress(ListEndedError):
            for n in range(first, first + TERMS):
                yield from (count.bit_length() for count in counts(key, n).values())
