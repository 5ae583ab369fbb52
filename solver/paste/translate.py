"""From a formula as it was typed to its canonical text, and what was left out on the way."""

import re
from collections.abc import Collection
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from solver.model import limits
from solver.model.claim import SeriesIdentity
from solver.model.depth import deep_recursion
from solver.model.errors import OutOfReachError
from solver.model.expression import Equation, Written, minus, number
from solver.model.family import Family
from solver.model.sequence import Sequence
from solver.paste.canonical import formula_text
from solver.paste.cells import read_cell_rules
from solver.paste.clauses import Pasted, TypedDefinition, read_clauses, read_definitions
from solver.paste.law_words import IS_LAW
from solver.paste.phrases import DOUBLE_SUM, rephrase
from solver.paste.prose import without_remarks
from solver.paste.ranges import from_start, moved
from solver.paste.resolve import Context
from solver.paste.series import read_series
from solver.paste.shape import row_ends
from solver.paste.source import Source, ignore
from solver.paste.special import COEFFICIENT
from solver.paste.terms import read_terms
from solver.paste.tokens import joined
from solver.spec.formula.errors import FormulaError
from solver.spec.formula.names import FindSequence
from solver.spec.formula.read import read_cell_rule, read_formula

_CANONICAL = re.compile(r"^let \w+\(| as series$| below x\^-?\d+$| and all m$")
_MAY_BE_CANONICAL = re.compile(rf"{_CANONICAL.pattern}| for n >?= -?\d[^;,]*$")
_DASH = re.compile(r"(?:for|and) [a-z] = \d+-")
"""As in "for n = 3-8", which a canonical formula would have as a difference."""
_CANONICAL_LAW = re.compile(r" for large n( = \d+ mod \d+)?$")
_CANONICAL_RULE = re.compile(r"^T\(n, m\) = .* for n >?= \d+ and (all m|m = -?\d+)$")


class Translation(NamedTuple):
    lines: list[str]
    """One formula, or the rules of a recurrence."""
    ignored: list[str]
    series: bool = False


class Surroundings(NamedTuple):
    """What the claim's table adds to the text."""

    subject: Sequence | None
    """None for an identity."""
    find: FindSequence
    sequences: Collection[str]
    where: tuple[list[str], ...] = ()
    """Lists of helpers. An earlier list hides the names of a later one."""
    start: int | None = None
    letters: tuple[str, ...] = ()


@deep_recursion()
def translate_formula(text: str, around: Surroundings) -> Translation:
    if found := _already_canonical(text, around):
        return found
    try:
        return _translate(text, around)
    except FormulaError:
        if len(text) > limits.FORMULA_CHARACTERS:
            raise
        other = rephrase(text)
        if other.text.split() == without_remarks(text)[0].split():
            raise
    _check_sum_is_whole(text, around.subject)
    found = _translate(other.text, around)
    return found._replace(ignored=[*found.ignored, *other.dropped])


def _check_sum_is_whole(text: str, triangle: Sequence | None) -> None:
    """A double sum is the generating function only if it leaves out no cell."""
    summed = DOUBLE_SUM.search(" ".join(text.split()))
    if not summed or not triangle or len(triangle.columns) != 1:
        return
    below_diagonal = "," not in summed["range"]
    for n, k in row_ends(triangle):
        if min(n, k) < 0 or (below_diagonal and k > n):
            problem = f"this sum leaves out T({n},{k}); write the equation for the whole g.f."
            raise Source(text).error(text.index("Sum_"), problem)


def _translate(text: str, around: Surroundings) -> Translation:
    shared: dict[str, TypedDefinition] = {}
    for lines in reversed(around.where):
        shared |= read_definitions(lines, around.sequences)
    subject, context = around.subject, Context(around.subject, around.find, shared, around.letters)
    if subject and not subject.columns and IS_LAW.search(without_remarks(text)[0]):
        return _translate_laws(text, context, subject, around)
    pasted = read_clauses(text, around.sequences)
    try:
        if subject and _about_terms(pasted, subject):
            written, series = read_terms(pasted, context, subject, around.start), False
        else:
            written, series = read_series(pasted, context), True
    except OutOfReachError as error:
        raise pasted.source.error(0, str(error)) from None
    sources = [pasted.source, *_sources_used(written, shared)]
    ignored = [piece for source in dict.fromkeys(sources) for piece in source.ignored()]
    return Translation([formula_text(written, series)], ignored, series)


def _translate_laws(
    text: str, context: Context, subject: Sequence, around: Surroundings
) -> Translation:
    from solver.paste.laws import translate_laws

    try:
        if around.start is not None:
            raise OutOfReachError("start does not go with a law, which is about large n")
        canonical, ignored = translate_laws(text, context, subject, around.sequences)
    except OutOfReachError as error:
        raise Source(text).error(0, str(error)) from None
    return Translation([canonical], ignored)


def _already_canonical(text: str, around: Surroundings) -> Translation | None:
    if _CANONICAL_LAW.search(text):
        with suppress(FormulaError):
            read_formula(text, around.subject, around.find)
            return Translation([text], [])
    if not _MAY_BE_CANONICAL.search(text) or _DASH.search(text):
        return None
    try:
        statement = read_formula(text, around.subject, around.find)
    except FormulaError:
        if _CANONICAL.search(text):
            raise
        return None
    series, written = isinstance(statement, SeriesIdentity), statement.formula.written
    ignored = []
    if around.start is not None and not series:
        starts = {e.start for e in written.equations if e.stop is None and e.stride == 1}
        ignored = [f"n >= {n}" for n in sorted(starts - {around.start})]
        written = written._replace(equations=_from_start(written.equations, around.start, text))
    return Translation([formula_text(written, series)], ignored, series)


def _from_start(equations: tuple[Equation, ...], start: int, text: str) -> tuple[Equation, ...]:
    """Beside an endless equation, the others are first values."""
    endless, kept = any(equation.stop is None for equation in equations), []
    for equation in equations:
        span = equation.start, equation.stop, equation.stride
        if equation.stop is None:
            equation = equation._replace(start=moved(span, start)[0])
        elif not endless and minus(equation.left, equation.right).mentions("n"):
            if not (spans := from_start([span], start)):
                raise Source(text).error(0, "the range stated for this equation is empty")
            equation = equation._replace(start=spans[0][0])
        kept.append(equation)
    return tuple(kept)


def _sources_used(written: Written, shared: dict[str, TypedDefinition]) -> list[Source]:
    names = {name for helper in written.definitions for name in helper.names}
    return [helper.head.source for name, helper in shared.items() if {name, f"{name}1"} & names]


def _about_terms(pasted: Pasted, subject: Sequence) -> bool:
    tokens = [token for clause in pasted.clauses for token in clause.tokens]
    if not pasted.header.about_gf and re.search(
        rf"\b(?:a\(n\)|a_n|a_\{{n\}}|T\(n, ?[a-z]\)) ?=.*{COEFFICIENT}", pasted.source.text
    ):
        return True
    if pasted.header.about_gf or re.search(r"(?<![A-Za-z])[xzt]\^\(?[nk]", joined(tokens)):
        return False
    words = {token.value for token in tokens if token.kind == "WORD"}
    indexed = any(
        re.fullmatch("n?a", token.value) and after.kind in ("OPEN", "UNDER") and index.value != "x"
        for (token, after), index in zip(pairwise(tokens), tokens[2:], strict=False)
    )
    if subject.columns and re.search(r"(?<![A-Za-z])T_?\((?![xyzt][,)])", joined(tokens)):
        return True
    return indexed or pasted.header.about_terms or ("n" in words and not words & {"x", "z", "t"})


@deep_recursion()
def translate_rules(texts: list[str], family: Family) -> Translation:
    lines, ignored, table = [], [], ""
    for text in texts:
        if _CANONICAL_RULE.search(text):
            lines.append(read_cell_rule(text).text)
            continue
        pasted = read_clauses(text)
        table = table or pasted.clauses[0].tokens[0].value
        for rule in read_cell_rules(pasted, table):
            outside = rule.m is not None and not family.in_region(rule.m)
            if outside and rule.value == number(0):
                # T is 0 outside the region by definition.
                ignore(rule.head)
            else:
                lines.append(rule.text)
        ignored += pasted.source.ignored()
    return Translation(lines, ignored)
