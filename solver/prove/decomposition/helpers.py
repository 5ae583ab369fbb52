"""Finds helper statistics for a map that hands one map's image to another.

If f takes s to u, and g takes u to t, then g after f takes s to t. But the claim names only s and
t, and the words in between must be measured by u too. The usual candidates are tried one by one.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from msgspec.structs import replace

from solver.kernel.decomposition.evidence import Evidence, Helper, Use
from solver.kernel.decomposition.measures import check_carry
from solver.kernel.decomposition.proof import Proof
from solver.model.errors import OutOfReachError, RejectedError
from solver.model.map_claim import Carry, MapClaim

_MOST_TRIED = 20


def with_helpers(claim: MapClaim, evidence: Evidence) -> Evidence:
    rights = (production.right for lemma in evidence.lemmas for production in lemma.productions)
    handed = [use for right in rights for use in right if isinstance(use, Use) and use.part is None]
    if not handed or not claim.carries:
        return evidence
    proof, helpers = Proof(claim, evidence), list[Helper]()
    letters = sorted(
        {x for use in handed for x in proof.sorts[proof.lemmas[use.lemma].domain].letters}
    )
    for carry in claim.carries:
        if not _is_shown(proof, carry, helpers):
            tried = islice(_candidates(letters), _MOST_TRIED)
            helpers += islice((one for one in tried if _is_shown(proof, carry, [one])), 1)
    return replace(evidence, helpers=tuple(helpers))


def _candidates(letters: list[str]) -> Iterator[Helper]:
    for letter in letters:
        yield from (Helper(counts, (letter,)) for counts in ("first run", "last run", "returns"))
    yield from (Helper("occurrences", pair) for pair in product(letters, repeat=2))


def _is_shown(proof: Proof, carry: Carry, helpers: Sequence[Helper]) -> bool:
    try:
        check_carry(proof, carry, helpers)
    except (RejectedError, OutOfReachError):
        return False
    return True
