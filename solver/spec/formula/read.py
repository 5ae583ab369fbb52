"""Tells a formula about series from one about terms, and reads it."""

import re
from collections.abc import Iterable
from itertools import pairwise

from solver.model.claim import SeriesIdentity, TermIdentity
from solver.model.limits import allow_deep_formulas
from solver.model.sequence import Sequence
from solver.spec.formula.clauses import Clause, read_clauses, read_definitions
from solver.spec.formula.resolve import FindSequence
from solver.spec.formula.series import read_series
from solver.spec.formula.terms import read_terms


def read_formula(
    text: str,
    subject: Sequence | None,
    where: Iterable[str],
    find: FindSequence,
    start: int | None = None,
) -> SeriesIdentity | TermIdentity:
    """With no subject, the text is an identity between series."""
    allow_deep_formulas()
    clauses, header = read_clauses(text)
    shared = read_definitions(where)
    if subject and subject.end != "y" and not header.about_gf and _about_terms(clauses):
        return TermIdentity(read_terms(clauses, subject, shared, find, start)._replace(text=text))
    return SeriesIdentity(read_series(clauses, header, subject, shared, find)._replace(text=text))


def _about_terms(clauses: list[Clause]) -> bool:
    tokens = [token for clause in clauses for token in clause.tokens]
    words = {token.value for token in tokens if token.kind == "WORD"}
    indexed = any(
        re.fullmatch("n?a", token.value) and after.kind in ("OPEN", "UNDER") and index.value != "x"
        for (token, after), index in zip(pairwise(tokens), tokens[2:], strict=False)
    )
    return indexed or ("n" in words and not words & {"x", "z", "t"})
