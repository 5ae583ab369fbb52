"""The cases at the edge of a range that the text leaves open.

T(n,k) = T(n-1,k-1) + T(n,k+1) is surely meant for k < n. At k = n it uses a cell outside the
triangle, which some writers take for 0 and others never reach. So it has a narrow and a wide
reading, and the cases between them are its margin. The first rows show whether the choice matters:

- If the margin holds, the wide reading is taken, since it claims more.
- If the formula has no value in all the margin, or the narrow reading fails, that one is taken.
- Otherwise one reading is true and the other false, and the text is ambiguous.

This only chooses the statement. It is then judged like any other.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Literal, NamedTuple

from solver.algebra.counted import Rows, distribution
from solver.algebra.values import PoleError, Values
from solver.kernel.tally import plain_rows
from solver.model.band import Band
from solver.model.errors import OutOfReachError
from solver.model.expression import Equation, Expr, minus, number
from solver.model.substitution import Substitution
from solver.paste.canonical import range_text
from solver.paste.source import Token
from solver.paste.term_names import TermResolver

_ROWS, _WIDEST = 8, 80
Outcome = Literal["holds", "fails", "no value", "not known"]


class _Case(NamedTuple):
    left: Expr
    right: Expr
    point: tuple[tuple[str, int], ...]


def takes_wide(
    narrow: list[Equation],
    wide: list[Equation],
    reader: TermResolver,
    place: Token,
    needs_value: bool = False,
) -> bool:
    """Both lists are readings of one statement, and `wide` claims all that `narrow` does.

    With `needs_value`, the text names the margin's rows, so having no value there is a failure.
    """
    if narrow == wide:
        return False
    counts, rows = plain_rows(), _first_rows(wide, reader)
    inner = set(_cases(narrow, rows))
    margin = {_outcome(case, reader, counts) for case in set(_cases(wide, rows)) - inner}
    if rows and not margin and {one.bands for one in narrow} == {one.bands for one in wide}:
        return False
    if margin <= {"holds", "not known"}:
        return True
    if margin <= {"no value", "not known"} and not needs_value:
        return False
    if any(_outcome(case, reader, counts) in ("fails", "no value") for case in inner):
        return False
    raise place.ambiguous(f"the equation {_ranges(narrow)}", _ranges(wide))


def has_no_value(narrow: list[Equation], wide: list[Equation], reader: TermResolver) -> bool:
    """Anywhere in a margin that is not empty."""
    if narrow == wide or not any(node.op == "invert" for node in _gap(wide[0], reader).walk()):
        return False
    counts, rows = plain_rows(), _first_rows(wide, reader)
    margin = set(_cases(wide, rows)) - set(_cases(narrow, rows))
    return bool(margin) and all(_outcome(case, reader, counts) == "no value" for case in margin)


def adds_nothing(narrow: list[Equation], wide: list[Equation], reader: TermResolver) -> bool:
    """Whether the wide reading differs only in a few first cases, all of which hold."""
    counts, rows = plain_rows(), _first_rows(wide, reader)
    if not rows or max(equation.start for equation in narrow) > rows[-1]:
        return False
    margin = set(_cases(wide, rows)) - set(_cases(narrow, rows))
    return all(_outcome(case, reader, counts) == "holds" for case in margin)


def first_difference(equations: list[Equation], old: Expr, new: Expr, reader: TermResolver) -> str:
    """The first case, in their first rows, whose value changes with `new` in place of `old`.

    It is given as in "n = 2 and k = 1", or is empty if there is none.
    """

    def changed(expr: Expr) -> Expr:
        return new if expr == old else expr._replace(args=tuple(map(changed, expr.args)))

    helpers = [helper._replace(body=changed(helper.body)) for helper in reader.written()]
    for equation in equations:
        counts, gap = plain_rows(), _gap(equation, reader)
        other = Substitution(helpers).expand(changed(minus(equation.left, equation.right)), {})
        for case in _cases([equation], _first_rows([equation], reader)):
            if _outcome(_Case(gap, other, case.point), reader, counts) == "fails":
                return " and ".join(f"{name} = {value}" for name, value in case.point)
    return ""


def terms_used(equations: list[Equation], reader: TermResolver) -> set[tuple[int, ...]]:
    """The indices at which their first cases look up the claim's sequence."""
    used: set[tuple[int, ...]] = set()

    def note(node: Expr, index: list[int]) -> int:
        used.update([tuple(index)] if node.label == reader.key else ())
        return 1

    for equation in equations:
        gap = _gap(equation, reader)
        for case in _cases([equation], _first_rows([equation], reader)):
            with suppress(ZeroDivisionError, OutOfReachError):
                Values(note).at(gap, **dict(case.point))
    return used


def cells_claimed(equations: list[Equation], reader: TermResolver) -> set[tuple[int, ...]]:
    """In their first rows, the cells that their left sides have."""
    return terms_used([one._replace(right=number(0)) for one in equations], reader)


def _gap(sides: Equation | _Case, reader: TermResolver) -> Expr:
    return reader.expanded(minus(sides.left, sides.right))


def _first_rows(equations: list[Equation], reader: TermResolver) -> list[int]:
    first = min(equation.start for equation in equations)
    return [n for n in range(first, first + _ROWS) if reader.subject.length.at(n) <= _WIDEST]


def _ranges(equations: list[Equation]) -> str:
    texts = list(dict.fromkeys(range_text(one, series=False) for one in equations))
    return " and ".join([texts[0], "so on", texts[-1]] if texts[3:] else texts)


def _cases(equations: list[Equation], rows: list[int]) -> Iterator[_Case]:
    for equation in equations:
        names = ["n", *(band.name for band in equation.bands)]
        for n in filter(equation.covers, rows):
            for point in product([n], *(_columns(band, n) for band in equation.bands)):
                yield _Case(equation.left, equation.right, tuple(zip(names, point, strict=True)))


def _columns(band: Band, n: int) -> range:
    low, high = band.ends(n)
    return range(
        -_WIDEST if low is None else max(low, -_WIDEST),
        1 + (_WIDEST if high is None else min(high, _WIDEST)),
    )


def _outcome(case: _Case, reader: TermResolver, counts: Rows) -> Outcome:
    def count(node: Expr, index: list[int]) -> int:
        sequence, (n, *columns) = reader.sequences[node.label], index
        if sequence.length.at(n) > 2 * _WIDEST and not sequence.listing:
            raise OutOfReachError
        return distribution(sequence, n, counts).get(tuple(columns), 0)

    gap = _gap(case, reader)
    try:
        return "fails" if Values(count).at(gap, **dict(case.point)) else "holds"
    except (ZeroDivisionError, PoleError):
        return "no value"
    except OutOfReachError:
        return "not known"
