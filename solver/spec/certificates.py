"""Certificate files: the claim is read like any other, with no built-in names behind it."""

import json
from pathlib import Path
from typing import Any

from solver.model import limits
from solver.model.claim import Claim
from solver.model.errors import InputError
from solver.model.verdict import CERTIFICATE_FORMAT
from solver.spec.claims import read_claim
from solver.spec.library import Library
from solver.spec.section import Section
from solver.spec.text import read_text


def load_certificate(path: Path) -> Any:
    try:
        return json.loads(read_text(path, limits.BFILE_BYTES))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}: not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: a bracket is nested too deep, or a number is too long") from None


def claim_in(certificate: object, file: str) -> Claim:
    """For the current format, whose formulas are canonical."""
    library, name = definitions_in(certificate, file)
    return read_claim(library, name, library.tables["claims"][name])


def definitions_in(certificate: object, file: str) -> tuple[Library, str]:
    """With the ID of the one claim among them."""
    if not isinstance(certificate, dict):
        raise InputError(f"{file}: this is not a certificate")
    root = Section(certificate, file)
    if not 1 <= root.need("format", int) <= CERTIFICATE_FORMAT:
        raise root.error("format", f"this version reads formats 1 to {CERTIFICATE_FORMAT}")
    root.need("definitions", dict[str, Any])
    library, name = Library([root.table("definitions")]), root.need("claim", str)
    if list(library.tables["claims"]) != [name]:
        raise root.error("claim", "the definitions must hold this one claim")
    return library, name
