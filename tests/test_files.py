"""Claim files and b-files, as people save them and as they get them wrong."""

import re

import pytest
from hypothesis import given, settings
from support import checked, claim, family, library, mangled

from solver import InputError
from solver.count.transfer import transfer_rows
from solver.paste.claims import read_claims
from solver.spec.bfile import read_bfile
from solver.spec.library import builtin, builtin_folder, read_library

SAMPLE = """# Schröder’s numbers
[families.mine]
extends = "classic-schroder"
forbid = [{ steps = "H", height = "2k+1" }]

[sequences.a]
family = "mine"
length = "2n"

[claims.terms]
description = "Première – première"
sequence = "a"
terms = [1, 2, "5"]
"""
EXAMPLES = [path.read_text("utf-8") for path in sorted(builtin_folder().glob("examples/*.toml"))]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_means_the_same_however_it_is_saved(tmp_path, encoding, newline):
    path = tmp_path / "saved.toml"
    path.write_bytes(SAMPLE.replace("\n", newline).encode(encoding))
    (saved,), (clean,) = read_claims(read_library(path)), read_claims(library(SAMPLE))
    assert (saved.statement, saved.description) == (clean.statement, clean.description)


def test_curled_quotes_and_hard_spaces_are_repaired():
    pasted = re.sub('"([^"]*)"', r"“\1”", SAMPLE).replace(" = ", "\u00a0= ")
    assert read_claims(library(pasted))[0].statement == read_claims(library(SAMPLE))[0].statement


def test_b_files_may_have_comments_tabs_and_blank_lines(tmp_path, write):
    (tmp_path / "b.txt").write_bytes(
        "# A000108\r\n\r\n0\t1\r\n 1  1 # one\r\n2 3\r\n3 6\r\n\r\n".encode("utf-16")
    )
    (listed,) = read_claims(
        read_library(write('[claims.b]\nsequence = "Catalan"\nbfile = "b.txt"'))
    )
    assert [(m.n, m.claimed, m.actual) for m in checked(listed).mismatches] == [
        (2, "3", "2"),
        (3, "6", "5"),
    ]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("0 1\n1 x\n", ":2: expected"),
        ("0 1\n2 2\n", ":2: n = 2 follows"),
        ("#\n", "no terms"),
        ("-1 1", "offset"),
    ],
)
def test_a_bad_b_file_names_its_line(write, text, problem):
    with pytest.raises(InputError, match=problem):
        read_bfile(write(text, "b.txt"), 0)


def test_terms_past_pythons_digit_limit_are_read():
    result = checked(claim(sequence="Catalan", terms=[1, "9" * 5000]))
    assert result.counterexample.claimed == "9" * 5000


def test_shifted_terms_get_a_hint():
    assert "shifted offset" in checked(claim(sequence="Catalan", terms=[1, 2, 5, 14, 42])).hints[0]


FAMILY = "[families.f]\nsteps = { U = [1, 1], D = [1, -1] }\n"
RULES = '[claims.c]\nfamily = "classic-dyck"\nrecurrence = '


@pytest.mark.parametrize(
    ("text", "line", "problem"),
    [
        (FAMILY + "flor = 0", 3, "did you mean floor"),
        (FAMILY + 'forbid = [\n "U D",\n "U X",\n]', 5, "unknown step 'X'"),
        (FAMILY + 'first = "UD"', 3, 'write "U D"'),
        (FAMILY + 'forbid = [{ steps = "U", index = 0 }]', 3, "numbered from 1"),
        (FAMILY + 'smooth = "sometimes"', 3, "3k+1"),
        (FAMILY + "floor = true", 3, "whole number"),
        (FAMILY + "floor = 1", 3, "start at height 0"),
        (FAMILY + "colours = { U = 0 }", 3, "from 1"),
        (FAMILY + 'forbid = [{ steps = "U", x = "9973k", index = "9967k+1" }]', 1, "states"),
        ("\n[families.f]\nsteps = { Z = [0, 0] }", 3, "(0, 0)"),
        ("[families.f]\nsteps = { L = [-1, 0] }", 2, "left"),
        ("[families.f]\nsteps = { U = [1, 1000000000000] }", 2, "at most 1,000"),
        ('[families.f]\nextends = "motzkin-Q"\nmax_vertical_run = "any"', 3, "infinitely many"),
        ('[families.a]\nextends = "b"\n[families.b]\nextends = "a"', 4, "cycle"),
        ('[families.a]\nextends = "motzkn-Q"', 2, "did you mean motzkin-Q"),
        ("[familes.a]", 1, "did you mean families"),
        ("[families.f\nfloor = 0", 1, "not valid TOML"),
        ("x = " + "[" * 50_000, 1, "nested"),
        ("[claims.c]\nformula = “1", 2, "straight quotes"),
        ("# nothing", 1, "empty"),
        ("format = 2\n" + FAMILY, 1, "format 1"),
        ('[claims.c]\nsequence = "Catalan"', 1, "claims nothing"),
        ('[claims.c]\nsequence = "Catalan"\nterms = []', 3, "at least one"),
        ('[claims.c]\nsequence = "Catalan"\nterms = [1, 1.5]', 3, "whole number"),
        ('[claims.c]\nsequence = "Catalan"\nterms = [1]\nexpect = "refutd"', 4, "did you mean"),
        ('[claims.c]\nfamily = "dyck-Q"\ntable = [[""]]', 3, "no cell"),
        (RULES + '["T(n,0) = T(n-1,1)"]', 3, "no rule covers"),
        (RULES + '["T(n,m) = T(n,m)"]', 3, "circle"),
        (RULES + '["T(n,m) = T(n+1,m)"]', 3, "later row"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_an_error_names_file_line_and_cause(write, text, line, problem):
    path = write(text)
    with pytest.raises(InputError) as error:
        read_claims(read_library(path))
    assert str(error.value).startswith(f"{path}:{line}:")
    assert problem in str(error.value)


def test_unlimited_runs_are_allowed_where_another_rule_keeps_them_finite():
    capped = family(extends="motzkin-H", max_vertical_run="any", forbid=["N N N", "S S S"])
    assert transfer_rows(capped, 3) == transfer_rows(
        family(extends="motzkin-H", max_vertical_run=2), 3
    )


def test_names_ignore_case_and_spelling_and_a_files_own_come_first():
    for name in ("Schröder", "SCHROEDER", "schroder"):
        assert [member.name[9:] for member in builtin().group(name)] == ["H", "HR", "Q", "QR"]
    own = library('[families.dyck-Q]\nextends = "dyck-Q"\nceiling = 3').family("DYCK-q")
    assert (own.floor, own.ceiling) == (0, 3)


@settings(max_examples=400)
@given(mangled([SAMPLE, *EXAMPLES]))
def test_mangled_files_give_claims_or_our_own_error(text):
    try:
        assert all(one.families or one.statement for one in read_claims(library(text)))
    except InputError as error:
        assert str(error).startswith("test.toml:")
