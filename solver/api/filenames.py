"""A file name for each claim's certificate, valid on every system and never another claim's."""

import json
import re
import sys
import unicodedata
from collections.abc import Iterator
from hashlib import sha256
from itertools import count
from pathlib import Path

from solver.model.claim import Claim

_LONGEST_BYTES = 120
_RESERVED = re.compile(r"(?:CON|PRN|AUX|NUL|COM[\d¹²³]|LPT[\d¹²³])(?:\.|$)", re.IGNORECASE)
"""Windows keeps these for devices, whatever the ending."""
_OWNER = re.compile(rb'"claim": ("(?:[^"\\]|\\.)*")')


class CertificateNames:
    def __init__(self, folder: Path, suffix: str, name_the_file: bool) -> None:
        self._folder, self._suffix, self._name_the_file = folder, suffix, name_the_file
        self._taken: set[str] = set()

    def path_for(self, claim: Claim) -> Path:
        """The plainest name that neither this run nor an earlier one gave to another claim."""
        prefix = f"{Path(claim.file).stem}_" if self._name_the_file else ""
        stems = (s for s in _stems(prefix + claim.id) if s.casefold() not in self._taken)
        paths = (self._folder / f"{stem}{self._suffix}" for stem in stems)
        path = next(path for path in paths if _is_free_for(path, claim.id))
        self._taken.add(path.stem.casefold())
        return path


def _stems(name: str) -> Iterator[str]:
    letters = re.sub(r"^\W|[^\w.-]", "_", unicodedata.normalize("NFC", name))
    encoding = sys.getfilesystemencoding()
    fitting = letters.encode(encoding, "replace")[:_LONGEST_BYTES].decode(encoding, "ignore")
    plain = fitting.replace("?", "_") or "_"
    if _RESERVED.match(plain):
        plain = f"_{plain}"
    yield plain
    for attempt in count():
        yield f"{plain}-{sha256(ascii((name, attempt)).encode()).hexdigest()[:8]}"


def _is_free_for(path: Path, claim_id: str) -> bool:
    ours = json.dumps(claim_id).encode()
    try:
        if not path.is_file():
            return True
        with path.open("rb") as file:
            owner = _OWNER.search(file.read(len(ours) + 100_000))
    except OSError:
        return True
    return owner is None or owner[1] == ours
