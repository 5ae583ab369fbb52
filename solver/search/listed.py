"""Claims that cite a sequence known by its listed terms alone. At best they are `checked`.

Where the source states no offset or no rows, the usual choices are tried. A claim that passes says
which choice it assumed, and one that passes under none is unknown.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import count, islice, product
from math import floor
from typing import Any

from solver.count.transfer import transfer_rows
from solver.model.claim import Claim, FormulaStatement, listed_sequences
from solver.model.errors import InputError, OutOfReachError
from solver.model.sequence import Listing, Sequence
from solver.model.verdict import Result
from solver.search.bounded import checked, refuted
from solver.search.change import with_keys
from solver.search.stages import compare_with_lists, full_bound

_OFFSETS = (0, 1)
GROWTHS = tuple(map(Fraction, ("1", "1/2", "2", "1/3", "1/4", "3", "2/3", "1/5")))
"""How much longer each row is than the last."""
_MOST_CHOICES = 1_500
_LONGEST_LIST = 64


def check_with_lists(claim: Claim) -> Iterator[Result]:
    """A task."""
    listed = {one.name: one for one in listed_sequences(claim.statement)}
    if not isinstance(claim.statement, FormulaStatement):
        yield Result(
            claim, "unknown", None, f"listed terms of {min(listed)} say nothing of large n"
        )
        return
    sequences = claim.statement.formula.sequences.values()
    dear = any(one.columns or one.family.total for one in sequences)
    bound = full_bound(claim.statement, 0 if dear else _LONGEST_LIST)
    reason = f"it rests on the listed terms of {' and '.join(listed)}"
    assumed = {name: one for name, one in listed.items() if one.listing and one.listing.assumed}
    if not assumed:
        try:
            found, reached = compare_with_lists(claim.statement, bound, transfer_rows)
        except InputError as error:
            raise InputError(f"{claim.place}: {error}") from None
        yield from refuted(claim, found) if found else [checked(claim, reached, reason)]
        return
    choices = product(*(_choices(one, one.listing) for one in assumed.values() if one.listing))
    for choice in islice(choices, _MOST_CHOICES):
        with suppress(InputError, OutOfReachError):
            other = with_keys(claim, {}, dict(zip(assumed, choice, strict=True)))
            found, reached = compare_with_lists(other.statement, bound, transfer_rows)
            if found is None:
                said = map(_assumption, listed_sequences(other.statement))
                yield checked(other, reached, f"{reason}, assuming {'; '.join(filter(None, said))}")
                return
    open_points = "; ".join(_open_points(one) for one in assumed.values())
    reason = f"it fits none of the usual assumptions, which refutes nothing: {open_points}"
    yield Result(claim, "unknown", None, reason)


def regular_rows(terms: int) -> tuple[int, ...]:
    return _rows(terms, Fraction(1), 0)


def _rows(terms: int, growth: Fraction, lead: int) -> tuple[int, ...]:
    """The lengths of as many whole rows as there are terms for."""
    lengths: list[int] = []
    for row in count(lead):
        lengths.append(max(floor(growth * row) + 1, 1))
        if (terms := terms - lengths[-1]) < 0:
            break
    return tuple(lengths[:-1])


def _choices(sequence: Sequence, listing: Listing) -> Iterator[dict[str, Any]]:
    layouts = [listing.row_lengths]
    if "row_lengths" in listing.assumed:
        shapes = list(product((0, -1, 1, -2, 2, -3, 3, -4), GROWTHS))
        # Rows that are one longer or shorter than the true ones would hide a slip in k.
        regular = "offset" in listing.assumed
        shapes = [
            (lead, g) for lead, g in shapes if g * lead < 1 and not (regular and g == 1 and lead)
        ]
        layouts = [_rows(len(listing.terms), growth, lead) for lead, growth in shapes]
    offsets = _OFFSETS if "offset" in listing.assumed else (sequence.offset,)
    for lengths, offset in product(dict.fromkeys(layouts), offsets):
        columns = {0, min(offset, 1), offset} if "first_column" in listing.assumed else set()
        for column in sorted(columns) or [listing.first_column]:
            yield {"offset": offset, "row_lengths": list(lengths), "first_column": column}


def _assumption(sequence: Sequence) -> str:
    listing, name = sequence.listing, sequence.name
    if listing is None or not listing.assumed:
        return ""
    lengths = ", ".join(map(str, listing.row_lengths[:8]))
    said = {
        "offset": f"has offset {sequence.offset}",
        "row_lengths": f"has rows of lengths {lengths}, ...",
        "first_column": f"has k = {listing.first_column} as its first column",
        "flat": "is read as one sequence, though it is a triangle",
    }
    return f"that {name} " + " and ".join(said[key] for key in listing.assumed)


def _open_points(sequence: Sequence) -> str:
    assumed = sequence.listing.assumed if sequence.listing else ()
    if "flat" in assumed:
        return f"{sequence.name} is a triangle, and has one index here"
    unstated = " or ".join(key.replace("_", " ") for key in assumed)
    return f"the data does not state the {unstated} of {sequence.name}"
