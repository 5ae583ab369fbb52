"""The translation keeps the meaning, and notices every character."""

import re
from fractions import Fraction
from math import comb, prod
from random import Random

import pytest
from dialects import DIALECTS, meaning, random_statement, sequence, spelled
from support import about
from test_formulas import CATALAN, CLOSED_FORMS

from solver import InputError
from solver.paste.claims import read_typed
from solver.spec.library import builtin
from solver.spec.section import Section


def value(expr, values):
    """Of a tree as the trusted reader gives it."""
    if expr.op in ("sum", "product"):
        low, high = (int(value(end, values)) for end in expr.args[:2])
        terms = [
            value(expr.args[2], values | {expr.label: Fraction(k)}) for k in range(low, high + 1)
        ]
        return Fraction(sum(terms) if expr.op == "sum" else prod(terms))
    parts = [value(part, values) for part in expr.args]
    return {
        "number": lambda: Fraction(expr.label),
        "variable": lambda: values[expr.label],
        "add": lambda: sum(parts),
        "multiply": lambda: prod(parts),
        "negate": lambda: -parts[0],
        "invert": lambda: 1 / parts[0],
        "power": lambda: parts[0] ** int(parts[1]),
        "binomial": lambda: Fraction(comb(*map(int, parts))),
        "term": lambda: sequence(parts[0]),
        "gf": lambda: sequence(parts[0]),
    }[expr.op]()


@pytest.mark.parametrize("dialect", DIALECTS)
def test_random_statements_keep_their_meaning_in_every_dialect(dialect):
    for seed in range(90):
        statement = random_statement(Random(seed), "nnxz"[seed % 4])
        text = spelled(statement, DIALECTS[dialect])
        if statement.right == ("own", ("name", statement.variable)):
            continue
        claim = about(text)
        (equation,) = claim.statement.formula.equations
        assert (equation.start, equation.stop) == (statement.first or 0, None), text
        for point in map(Fraction, (3, 5) if statement.first else ("2/7",)):
            expected = meaning(statement, statement.right, {statement.variable: point})
            assert value(equation.right, {"n": point, "x": point}) == expected, text
        assert about(claim.reading.canonical[0]).statement == claim.statement, text


def all_formulas():
    for text in CATALAN + CLOSED_FORMS:
        yield {"sequence": "Catalan"}, "formula", text, []
    for section in builtin().tables["claims"].values():
        for key in ("formula", "identity"):
            if key in section:
                yield section.data, key, section.data[key], builtin().where[section.file]


def reading(table, key, text, shared):
    section = Section({**table, key: text}, "01-families.toml")
    found = read_typed(builtin(), "c", section, (section.lines("where"), shared)).reading
    return found.canonical, found.ignored


def essence(text):
    """Edits that leave this as it is cannot change what a formula means."""
    text = text.lower()
    for pattern, plain in (
        (r"g\.?f[.:= ]*", ""),
        (r"\*\*", "^"),
        (r"\.here", "where"),
        (r"[:=]=", "="),
        (r"(?<=\n) *[a-z](?= *=)", ""),  # A name for the generating function, on a line of its own.
        (r"\\[!,]|[\s*\\]|(?<=sum)_", ""),
        (r"(?<![\d.])0+(?=\d)", ""),
        (r"[.,;:]+(?!\d)", ""),
        (r"\+", ""),
    ):
        text = re.sub(pattern, plain, text)
    return text


@pytest.mark.parametrize(("seed", "edits"), [(0, 12), pytest.param(1, 60, marks=pytest.mark.slow)])
def test_one_changed_character_changes_the_reading_or_is_refused(seed, edits):
    random, unnoticed = Random(seed), []
    for table, key, text, shared in all_formulas():
        original = reading(table, key, text, shared)
        for _ in range(edits):
            at, new = random.randrange(len(text)), random.choice([*"0123+-*/^=!'’.,()xnAa", ""])
            edited = text[:at] + new + text[at + (random.random() < 0.5 or not new) :]
            try:
                same = reading(table, key, edited, shared) == original
            except InputError:
                continue
            if same and essence(edited) != essence(text):
                unnoticed.append(edited)
    assert unnoticed == []
