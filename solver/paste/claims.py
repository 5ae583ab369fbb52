"""Claims as users write them: each formula is translated, and then read by the trusted reader."""

import re
from dataclasses import replace
from functools import partial

from solver.model.claim import (
    Asymptotic,
    Claim,
    FormulaStatement,
    Reading,
    Recurrence,
    SeriesIdentity,
    Statement,
)
from solver.model.errors import InputError
from solver.model.sequence import Sequence
from solver.paste.canonical import cell_range_text, law_range_text, range_text
from solver.paste.translate import Surroundings, Translation, translate_formula, translate_rules
from solver.spec import claims as strict
from solver.spec.definitions import optional_height
from solver.spec.formula.errors import FormulaError
from solver.spec.library import Library
from solver.spec.section import Section

_TRANSLATED = ("formula", "identity", "recurrence")


def read_claims(library: Library) -> list[Claim]:
    return [read_claim(library, name) for name in library.tables["claims"]]


def read_claim(library: Library, name: str) -> Claim:
    section = library.tables["claims"][name]
    return read_typed(library, name, section, (section.lines("where"), library.where[section.file]))


def read_typed(
    library: Library, name: str, section: Section, where: tuple[list[str], ...]
) -> Claim:
    """`where` holds the lists of helpers, each hiding the names of those after it."""
    key = strict.shape_of(
        section, {"formula": ("start", "where", "variables"), "identity": ("where",)}
    )
    if key not in _TRANSLATED:
        return strict.read_claim(library, name, section)
    try:
        found = _translate(library, section, key, where)
    except FormulaError as error:
        raise _placed(error, section, key, library) from None
    if found.series and "start" in section:
        raise section.error("start", "start goes with a recurrence or a closed form in n")
    table = {
        k: value for k, value in section.data.items() if k not in ("where", "start", "variables")
    }
    table[key] = found.lines if key == "recurrence" else found.lines[0]
    claim = strict.read_claim(library, name, replace(section, data=table))
    ranges = _ranges(claim.statement)
    reading = Reading(tuple(found.lines), ranges, tuple(found.ignored), section.data, where)
    return replace(claim, reading=reading)


def _translate(
    library: Library, section: Section, key: str, where: tuple[list[str], ...]
) -> Translation:
    if key == "recurrence":
        return translate_rules(section.lines(key), strict.table_family(library, section))
    subject = strict.subject_of(library, section) if key == "formula" else None
    start, names = optional_height(section, "start"), library.names("sequences")
    around = Surroundings(
        subject, partial(_find, library, names), names, where, start, _letters(section, subject)
    )
    return translate_formula(section.need(key, str), around)


def _letters(section: Section, subject: Sequence | None) -> tuple[str, ...]:
    """From `variables = { z = "n", t = "peaks" }`, in the order of the size and the columns."""
    if "variables" not in section or subject is None:
        if "family" in section:
            _check_size_is_clear(section)
        return ()
    table, meanings = section.table("variables"), ["n", *subject.columns]
    stated = {table.need(letter, str): letter for letter in table.data}
    for letter in table.data:
        if not re.fullmatch("[a-z]", letter):
            raise table.error(letter, "a variable is one small letter")
    if len(table.data) != len(meanings) or set(stated) != set(meanings):
        raise section.error("variables", f"give one letter each to {', '.join(meanings)}")
    return tuple(stated[meaning] for meaning in meanings)


def _check_size_is_clear(section: Section) -> None:
    """On a triangle z is the size, or else x. In a family's F(x, y) it is the first letter."""
    text = section.get("formula", str, "")
    used, text = (
        set("".join(re.findall(r"(?<![a-z])[txyz]+(?![a-z])", text))),
        text.replace(" ", ""),
    )
    size = "z" if "z" in used else "x"
    for other in sorted(used - {size}) if size in used else ():
        unusual = f"({other},{size})" in text or "y" not in used
        if unusual and f"({size},{other})" not in text:
            example = f'variables = {{ {other} = "n", {size} = "end" }}'
            raise section.error("formula", f"say what each letter marks, as in {example}")


def _find(library: Library, names: list[str], name: str) -> Sequence | None:
    """Short names must match exactly, since n and N may both be in a formula."""
    found = name in names or (len(name) > 3 and library.find("sequences", name))
    return library.cited(name) if found else None


def _placed(error: FormulaError, section: Section, key: str, library: Library) -> InputError:
    if error.text in section.lines("where"):
        key = "where"
    elif error.text in library.where[section.file]:
        section, key = Section({}, section.file, section.text), "where"
    return section.error(key, str(error), error.text[:60])


def _ranges(statement: Statement) -> tuple[str, ...]:
    if isinstance(statement, Recurrence):
        return tuple(cell_range_text(rule.n, rule.m) for rule in statement.rules)
    if isinstance(statement, Asymptotic):
        return tuple(map(law_range_text, statement.formula.equations))
    if isinstance(statement, FormulaStatement):
        series = isinstance(statement, SeriesIdentity)
        return tuple(range_text(equation, series) for equation in statement.formula.equations)
    return ()
