"""Entries and `stripped` files, as people and their systems save them."""

import gzip

import pytest

from solver.oeis.record import read_record
from solver.oeis.store import Store

PAGE = """A000108\tCatalan numbers.
4012
1, 1, 2,
5
(list; graph; refs; listen; history; text; internal format)
OFFSET
0,3
FORMULA
G.f.: A = 1 + x*A^2.
"""


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-16", "\r\n"), ("utf-8-sig", "\n"), ("ascii", "\r")]
)
def test_stripped_in_any_encoding(tmp_path, encoding, line_end, packed):
    data = "# terms\nA000108 ,1,1,2,5,\n".replace("\n", line_end).encode(encoding)
    (tmp_path / "stripped").write_bytes(gzip.compress(data) if packed else data)
    (tmp_path / "plain").write_text("A000108 ,1,1,2,5,")
    saved, plain = (
        Store(tmp_path / name).table("A000108", False) for name in ("stripped", "plain")
    )
    assert saved == plain is not None


def test_a_page_keeps_its_last_term_and_leaves_out_its_count_of_references(write):
    record = read_record(write(PAGE, "page.txt"))
    assert (record.name, record.terms) == ("Catalan numbers.", (1, 1, 2, 5))
