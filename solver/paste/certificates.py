"""Opens certificates of every format.

Format 1 holds formulas as they were typed. They are translated here, and the evidence must then
establish the canonical statement, which is the one that `recheck` prints.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from solver.model.claim import Claim
from solver.paste.claims import read_typed
from solver.spec import certificates as strict


def read_certificate(path: Path) -> tuple[Claim, Mapping[str, Any]]:
    data = strict.load_certificate(path)
    return claim_in(data, str(path)), data


def claim_in(certificate: object, file: str) -> Claim:
    if not isinstance(certificate, dict) or certificate.get("format") != 1:
        return strict.claim_in(certificate, file)
    library, name = strict.definitions_in(certificate, file)
    section = library.tables["claims"][name]
    # Format 1 lists the file's helpers after the claim's own, which hide them.
    where = (*([line] for line in section.lines("where")), library.where[file])
    return read_typed(library, name, section, where)
