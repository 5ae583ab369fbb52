"""Certificate files: the claim is read like any other, with no built-in names behind it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from solver.model import limits
from solver.model.claim import Claim
from solver.model.errors import InputError
from solver.model.verdict import CERTIFICATE_FORMAT
from solver.spec.claims import read_claims
from solver.spec.library import Library
from solver.spec.section import Section
from solver.spec.text import read_text


def read_certificate(path: Path) -> tuple[Claim, Mapping[str, Any]]:
    try:
        data = json.loads(read_text(path, limits.BFILE_BYTES))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}: not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: a bracket is nested too deep, or a number is too long") from None
    return claim_in(data, str(path)), data


def claim_in(certificate: object, file: str) -> Claim:
    if not isinstance(certificate, dict):
        raise InputError(f"{file}: this is not a certificate")
    root = Section(certificate, file)
    if root.need("format", int) != CERTIFICATE_FORMAT:
        raise root.error("format", f"this version reads format {CERTIFICATE_FORMAT} only")
    root.need("definitions", dict[str, Any])
    claims = read_claims(Library([root.table("definitions")]))
    if [claim.id for claim in claims] != [root.need("claim", str)]:
        raise root.error("claim", "the definitions must hold this one claim")
    return claims[0]
