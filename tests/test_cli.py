"""Commands, exit statuses and JSON."""

import json
import os

import pytest
import z3
from pysat.formula import CNF
from pysat.solvers import Minisat22

import solver
from solver.spec.section import Section

CLAIM = '[claims.c]\nsequence = "Catalan"\n'
UNDECIDED = 'entry = "unread.seq"'


def test_the_main_job(lacepath):
    done = lacepath("verify", "--family", "schroder", "--n", 6)
    assert done.returncode == 0
    assert done.stdout.count("sat n <= 6, smt n <= ") == 4
    assert done.stdout.count("transfer n <= 6, kernel n <= 6") == 4
    assert " checked n <= 30\n    The two half-plane series combine into one" in done.stdout
    assert "49088 ok" in done.stdout
    assert done.stdout.splitlines()[-1].startswith("OK: ")
    assert max(map(len, done.stdout.splitlines())) <= 80
    assert "\x1b" not in done.stdout


@pytest.mark.parametrize("setting", [{"LC_ALL": "C"}, {"PYTHONIOENCODING": "ascii"}])
def test_an_ascii_terminal_gets_ascii(lacepath, setting):
    done = lacepath(
        "verify",
        "--claim",
        "lemma-5.9",
        "--claim",
        "theorem-5.4",
        "--n",
        2,
        env=os.environ | setting,
    )
    assert done.returncode == 0
    assert done.stdout.isascii()
    assert "Schroder" in done.stdout
    assert "* marks step 1" in done.stdout


@pytest.mark.parametrize("engine", ["sat", "smt", "transfer"])
def test_count_json(lacepath, engine):
    done = lacepath("count", "--family", "Schröder-q", "--n", 2, "--engine", engine, "--json")
    (result,) = json.loads(done.stdout)["results"]
    counts = {"0": "11", "2": "15", "4": "12", "6": "5", "8": "1"}
    assert (
        result.items()
        >= {
            "family": "schroder-Q",
            "n": 2,
            "engine": engine,
            "total": "44",
            "counts": counts,
        }.items()
    )


@pytest.mark.parametrize(
    ("command", "body", "status", "verdict"),
    [
        ("verify", "terms = [1, 1, 2]", 0, "checked"),
        ("verify", "terms = [1, 1, 3]", 1, "refuted"),
        ("verify", 'terms = [1, 1, 3]\nexpect = "refuted"', 0, "refuted"),
        ("verify", 'formula = "A = 1 + xA^2 + x^99"\nexpect = "refuted"', 0, "checked"),
        ("prove", 'formula = "A = 1 + xA^2"', 0, "proved"),
        ("prove", 'formula = "A = 1 + xA^2"\nexpect = "refuted"', 1, "proved"),
        ("prove", UNDECIDED, 3, "unknown"),
        ("prove", UNDECIDED + '\n[claims.d]\nsequence = "Catalan"\nterms = [2]', 1, "unknown"),
    ],
)  # fmt: skip
def test_exit_statuses(lacepath, write, command, body, status, verdict):
    write("%F a(n) = ???", "unread.seq")
    done = lacepath(command, write(CLAIM + body), "--json")
    assert (done.returncode, json.loads(done.stdout)["claims"][0]["verdict"]) == (status, verdict)


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("verify --family schroder --n -1", "try --n 1"),
        ("verify --family shroder", "did you mean schroder?"),
        ("verify --claim theorem-5.44", "did you mean theorem-5.4"),
        ("verify missing.toml", "missing.toml: cannot read"),
        ("verify --report no/such/folder.html", "cannot write"),
        ("verify --report audit.pdf", ".html"),
        ("verify --famly dyck", "did you mean --family"),
        ("verfy", "did you mean verify"),
        ("count --family schroder-Q --n 30 --engine sat", "--engine transfer"),
        ("count --family schroder-Q --n 9 --engine smt", "--engine transfer"),
        ("count --family schroder-Q --n 100000", "--m"),
        ("count --family dyck --n 2 --jobs 0", "from 1"),
        ("terms --family dyck --upto 3", "name one of dyck-H"),
        ("terms --family dyck-Q --upto 3 --m top", '"any"'),
        ("map phi U X", "unknown step 'X'"),
    ],
)
def test_bad_input_gets_status_2_and_advice(lacepath, words, advice):
    done = lacepath(*words.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert advice in done.stderr


@pytest.mark.parametrize(
    ("key", "meant"), [("statistic", None), ("author", None), ("strat", "start"), ("term", "terms")]
)
def test_only_a_close_key_is_suggested(key, meant):
    advice = f"did you mean {meant}" if meant else "the choices are"
    with pytest.raises(solver.InputError, match=f"unknown key '{key}'; {advice}"):
        Section({key: 1}, "mine.toml").allow("start", "terms", "formula", "to")


def test_a_users_family_is_shown_with_counts_and_paths(lacepath, write):
    done = lacepath("verify", write('[families.mine]\nextends = "classic-dyck"\nceiling = 1'))
    assert "U D U D" in done.stdout
    assert done.stdout.endswith("OK: no claims\n")


def test_terms_paths_and_map(lacepath):
    assert lacepath("terms", "--family", "dyck-Q", "--upto", 2).stdout == "0 1\n1 2\n2 7\n"
    assert lacepath("terms", "--family", "dyck-Q", "--upto", 1, "--m", "any").stdout == "0 2\n1 8\n"
    assert sorted(lacepath("paths", "--family", "dyck-Q", "--n", 0).stdout.split("\n")) == [
        "",
        "",
        "N",
    ]
    assert lacepath("paths", "--family", "dyck-Q", "--n", 40, "--limit", 3).stdout.count("\n") == 3
    assert json.loads(lacepath("paths", "--family", "dyck-Q", "--n", 1, "--m", 3, "--json").stdout)[
        "paths"
    ] == ["N U N"]
    assert "image: N U D S" in lacepath("map", "phi", "U U H D D").stdout
    assert (
        json.loads(lacepath("map", "gamma", "N U S", "--inverse", "--json").stdout)["image"]
        == "U U U D D"
    )
    assert str(solver.apply_map("prepend-flat", "H U D", inverse=True)[1]) == "U D"


def test_exported_formulas_have_one_model_for_each_path(lacepath):
    text = lacepath(
        "export", "--family", "schroder-Q", "--n", 2, "--m", 0, "--format", "dimacs"
    ).stdout
    with Minisat22(bootstrap_with=CNF(from_string=text)) as sat:
        assert len(list(sat.enum_models())) == 11
    for part in (
        "c p show ",
        " x=0 slot=0 N",
        "c constraint vertical_rule",
        "c constraint quadrant_bound",
    ):
        assert part in text
    for m, answer in ((0, z3.sat), (1, z3.unsat)):
        smt = z3.Solver()
        smt.from_string(
            lacepath(
                "export", "--family", "schroder-Q", "--n", 2, "--m", m, "--format", "smtlib"
            ).stdout
        )
        assert smt.check() == answer


def test_list_and_help(lacepath):
    assert all(name in lacepath("list").stdout for name in ("schroder-QR", "gamma", "table-14"))
    assert " A001006, " in lacepath("list").stdout.replace("\n", " ")
    assert {
        "name": "phi",
        "description": "Collapses every other step, from the first",
    } in json.loads(lacepath("list", "--json").stdout)["maps"]
    for command in (
        "verify",
        "prove",
        "recheck",
        "count",
        "terms",
        "paths",
        "map",
        "derive",
        "export",
        "list",
    ):
        assert f"examples:\n  lacepath {command}" in lacepath(command, "--help").stdout


def test_every_public_name_is_our_own_function_or_class():
    assert all(getattr(solver, name).__module__.startswith("solver.") for name in solver.__all__)
