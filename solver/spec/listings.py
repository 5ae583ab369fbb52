"""[sequences.NAME] tables that have terms and no family. lacepath writes them from OEIS data."""

from typing import Any

from solver.model import limits
from solver.model.family import Family
from solver.model.numbers import decimal
from solver.model.sequence import Listing, Sequence
from solver.model.statistic import Statistic
from solver.spec.definitions import optional_height, whole_number
from solver.spec.section import Section

_NO_PATHS = Family("listed", (), floor=0)


def read_listing(name: str, section: Section) -> Sequence:
    section.allow("listed", "offset", "row_lengths", "first_column", "assumed")
    terms = [whole_number(section, "listed", value) for value in section.need("listed", list[Any])]
    lengths = section.get("row_lengths", list[Any], [])
    lengths = [whole_number(section, "row_lengths", length) for length in lengths]
    if min(lengths, default=0) < 0 or sum(lengths) > len(terms):
        raise section.error("row_lengths", "these rows do not fit the listed terms")
    first_column = optional_height(section, "first_column") or 0
    listing = Listing(tuple(terms), tuple(lengths), first_column, tuple(section.lines("assumed")))
    offset = section.whole("offset", -limits.STEP_SIZE, limits.POSITION)
    by = (Statistic("k"),) if lengths else ()
    return Sequence(name, _NO_PATHS, offset=offset, by=by, listing=listing)


def listing_table(listing: Listing, offset: int) -> dict[str, Any]:
    return {
        "listed": [decimal(value) for value in listing.terms],
        "offset": offset,
        "row_lengths": list(listing.row_lengths),
        "first_column": listing.first_column,
        "assumed": list(listing.assumed),
    }
