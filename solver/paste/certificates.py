"""Opens certificates of every format.

Format 1 holds formulas as they were typed. They are translated here, and the evidence must then
establish the canonical statement, which is the one that `recheck` prints.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from solver.model.claim import Claim
from solver.paste.claims import read_typed
from solver.paste.hidden_rules import without_idle_rules
from solver.paste.translate import translate_rules
from solver.spec import certificates as strict
from solver.spec.claims import table_family
from solver.spec.formula.errors import FormulaError
from solver.spec.library import Library
from solver.spec.section import Section


def read_certificate(path: Path) -> tuple[Claim, Mapping[str, Any]]:
    data = strict.load_certificate(path)
    return claim_in(data, str(path)), data


def claim_in(certificate: object, file: str) -> Claim:
    if not isinstance(certificate, dict) or certificate.get("format") != 1:
        return strict.claim_in(certificate, file)
    library, name = strict.definitions_in(certificate, file)
    section = library.tables["claims"][name]
    if "recurrence" in section:
        section = _with_rules_that_apply(library, section, certificate.get("verdict") == "refuted")
    # Format 1 lists the file's helpers after the claim's own, which hide them.
    where = (*([line] for line in section.lines("where")), library.where[file])
    return read_typed(library, name, section, where)


def _with_rules_that_apply(library: Library, section: Section, refuted: bool) -> Section:
    family = table_family(library, section)
    try:
        lines = translate_rules(section.lines("recurrence"), family).lines
        kept = without_idle_rules(lines, family, refuted)
    except FormulaError:
        # Reading the claim gives this error its place.
        return section
    return section if kept == lines else replace(section, data={**section.data, "recurrence": kept})
