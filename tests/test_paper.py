"""The audit finds the paper's errors, and no others."""

from collections import Counter

import pytest
from support import checked, paper

import solver
from solver.algebra.values import Values
from solver.paste.claims import read_claims
from solver.spec.library import builtin, builtin_folder

STATEMENTS = {
    f"{section}.{number}"
    for section, count in ((2, 2), (3, 6), (4, 2), (5, 14))
    for number in range(1, count + 1)
}
ERRORS = {"theorem-5.4/H", "theorem-5.4/Q", "theorem-5.8/xy", "theorem-5.8/axis"}
ERRORS |= {f"table-{number}" for number in range(14, 18)}


def test_every_statement_and_printed_cell_is_a_claim():
    claims = read_claims(builtin())
    assert {one.id.split("/")[0].split("-")[1] for one in claims} >= STATEMENTS
    assert all(one.description for one in claims)
    tables = [paper(f"table-{number}").statement for number in range(6, 18)]
    assert sum(cell is not None for table in tables for row in table.rows for cell in row) == 911
    assert {one.id for one in claims if one.expect_refuted} == ERRORS
    assert {one.id for one in claims if one.id.endswith("/corrected")} == {
        f"{e}/corrected" for e in ERRORS
    }


def test_the_audit_refutes_exactly_the_known_errors():
    audit = solver.verify(n=3, budget=2_000)
    assert {result.id for result in audit.results if result.verdict != "checked"} == ERRORS
    assert sum(len(result.mismatches) for result in audit.results) == 20
    assert audit.exit_status == 0
    assert all(
        r.bound >= 30 for r in audit.results if "-axis" in r.id and r.id.startswith("theorem")
    )
    assert audit["table-13"].hints == ("The cell (8, 17) is left blank; its count is 1.",)
    first = audit["table-14"].counterexample
    assert (first.n, first.m, first.claimed, first.actual) == (7, 15, "520", "521")


@pytest.mark.parametrize("number", range(14, 18))
def test_dropping_heights_beyond_17_reproduces_the_wrong_tables(number):
    table = paper(f"table-{number}").statement
    plane = table.family.name.removeprefix("schroder-")
    recurrence = paper(f"lemma-{'5.9' if 'H' in plane else '5.10'}/{plane}").statement
    cells = Counter()
    values = Values(lambda _, cell: cells[tuple(cell)])
    for n in range(9):
        for m in filter(table.family.in_region, range(-17, 18)):
            if rule := recurrence.rule_for(n, m):
                cells[n, m] = values.at(rule.value, n=n, m=m).whole()
    assert [[cells[n, m] or None for m in range(18)] for n in range(9)] == list(
        map(list, table.rows)
    )


def test_theorem_5_8_counts_the_single_flat_step_that_it_bars():
    found = checked(paper("theorem-5.8/axis")).counterexample
    assert (found.n, found.claimed, found.actual) == (1, "1", "0")


def test_the_examples_hold():
    audit = solver.prove_claims(builtin_folder() / "examples")
    verdicts = Counter(result.verdict for result in audit.results)
    assert (audit.exit_status, verdicts["refuted"]) == (0, 1)
    assert verdicts["proved"] >= 12
