"""The kernel accepts honest certificates, and rejects tampered ones."""

import json
import subprocess
import sys
from copy import deepcopy
from functools import cache
from pathlib import Path

import pytest
from support import about, decided, paper

import solver
from solver.kernel.check import check
from solver.model.errors import RejectedError
from solver.model.verdict import certificate as certificate_of
from solver.paste.certificates import claim_in
from solver.paste.claims import read_claims
from solver.spec.library import builtin, read_library

RELEASED = Path(__file__).parent / "released"


@cache
def honest(name):
    one = about("(n+1)*a(n) = (4n-2)*a(n-1)") if name == "terms" else paper(name)
    return decided(one).certificate


def recheck(certificate):
    check(claim_in(certificate, "certificate").statement, certificate)


def the_claim(certificate):
    return certificate["definitions"]["claims"][certificate["claim"]]


def source(certificate):
    return certificate["evidence"]["invariants"]["source"]


def solution(certificate):
    return certificate["evidence"]["solutions"][0]


def cap(name):
    return lambda c: c["definitions"]["families"][name].update(ceiling=40)


def reword(old, new):
    return lambda c: the_claim(c).update(formula=the_claim(c)["formula"].replace(old, new))


def first_rule(rule):
    return lambda c: the_claim(c)["recurrence"].insert(0, rule)


def other_branch(certificate):
    certificate["evidence"]["field"]["start"] = "0"


TAMPERINGS = [
    ("theorem-3.5/Q", lambda c: source(c)["states"].clear()),
    ("theorem-3.5/Q", lambda c: source(c)["states"][1][1].pop()),
    ("theorem-3.5/Q", lambda c: source(c).update(zone=[0, 0, 1])),
    ("theorem-3.5/Q", lambda c: c["evidence"]["invariants"].pop("target")),
    ("theorem-3.5/Q", lambda c: the_claim(c)["to"].update(length="n+1")),
    ("theorem-3.5/Q", lambda c: c["definitions"]["maps"]["phi"]["rules"].pop()),
    ("theorem-3.5/Q", cap("motzkin-Q")),
    ("theorem-3.5/Q", lambda c: c.update(verdict="refuted")),
    ("theorem-3.5/Q", lambda c: c.update(evidence=honest("theorem-3.6/QR")["evidence"])),
    ("theorem-3.5/Q", lambda c: c.update(evidence=honest("lemma-5.10/Q")["evidence"])),
    ("theorem-3.5/Q", lambda c: c.pop("evidence")),
    ("lemma-5.10/Q", lambda c: c["evidence"]["cases"].pop("2")),
    ("lemma-5.10/Q", lambda c: c["evidence"]["cases"]["0"].pop()),
    ("lemma-5.10/Q", lambda c: c["evidence"]["cases"].update({"0": [["1", 0, None, 0]]})),
    ("lemma-5.10/Q", lambda c: c["evidence"].update(margin=0)),
    ("lemma-5.10/Q", first_rule("T(n, m) = 1 for n = 0 and m = 4")),
    ("lemma-5.10/Q", first_rule("T(n, m) = 1 for n = 40 and m = 0")),
    ("lemma-5.10/Q", first_rule("T(n, m) = 0 for n >= 1 and m = 90")),
    ("corollary-4.2/Q-axis", lambda c: solution(c)["values"].pop()),
    ("corollary-4.2/Q-axis", lambda c: solution(c)["values"].clear()),
    ("corollary-4.2/Q-axis", lambda c: solution(c)["above"].clear()),
    ("corollary-4.2/Q-axis", lambda c: c["evidence"]["solutions"].clear()),
    ("corollary-4.2/Q-axis", lambda c: c["evidence"]["field"].update(modulus="w^4 - w^3 + 7*x")),
    ("corollary-4.2/Q-axis", other_branch),
    ("corollary-4.2/Q-axis", reword("- 1)", "- 1) + x^900")),
    ("corollary-4.2/Q-axis", reword("- P", "+ P")),
    ("corollary-4.2/Q-axis", cap("motzkin-Q")),
    ("theorem-5.14/QR-axis", lambda c: c["evidence"]["factors"][0].reverse()),
    ("theorem-5.14/QR-axis", lambda c: c["evidence"]["factors"].clear()),
    ("terms", reword("n >= 1", "n >= 0")),
    ("terms", reword("4*n - 2", "4*n - 1")),
    ("terms", lambda c: c["definitions"]["sequences"]["s"].update(initial=[1, 1, 3])),
    ("theorem-5.4/Q", lambda c: c["evidence"].update(path="")),
    ("theorem-5.4/Q", lambda c: c.update(verdict="proved")),
    ("table-14", lambda c: c["evidence"].update(actual="522")),
    ("table-14", lambda c: the_claim(c)["table"].__delitem__(slice(7, 9))),
    ("theorem-5.8/axis", lambda c: c["evidence"].update(n=0)),
]  # fmt: skip


@pytest.mark.parametrize(("name", "tamper"), TAMPERINGS)
def test_a_tampered_certificate_is_rejected(name, tamper):
    certificate = deepcopy(honest(name))
    recheck(certificate)
    tamper(certificate)
    with pytest.raises(RejectedError):
        recheck(certificate)


@pytest.mark.parametrize("rule", ["T(n,0) = 3T(n-1,1)", "T(n,90) = 0", "T(0,2) = 1"])
def test_a_proof_by_columns_does_not_cover_a_false_rule(rule):
    certificate = json.loads((RELEASED / "symmetry.json").read_text())
    recheck(certificate)
    rules = the_claim(certificate)["recurrence"]
    rules[:] = [rule, *(other for other in rules if other[:7] != rule[:7])]
    with pytest.raises(RejectedError):
        recheck(certificate)


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("T(n,0) = 2T(n-1,0) + T(n-1,1)", "T(n,0) = T(n-1,0) + T(n-1,1)"),
        ("T(3,1) = 14", "T(3,1) = 999"),
        ("T(1,m) = binomial(2,m+1)", "T(1,m) = 2 - m"),
        ("T(n,m) = T(n-1,m+1) + T(n-1,m-1) + 2T(n-1,m)", "T(n,m) = 4T(n-1,m)"),
    ],
)
def test_a_rule_that_never_applies_in_format_1_must_be_true(true, false):
    certificate = json.loads((RELEASED / "recurrence.json").read_text())
    rules = the_claim(certificate)["recurrence"]
    rules.append(true)
    recheck(certificate)
    rules[-1] = false
    with pytest.raises(solver.InputError, match="can never apply"):
        recheck(certificate)


def test_a_recheck_that_runs_out_of_time_accepts_nothing(lacepath):
    done = lacepath("recheck", RELEASED, "--timeout", 1e-9, "--json")
    outcomes = {one["outcome"] for one in json.loads(done.stdout)["certificates"]}
    assert (done.returncode, outcomes) == (3, {"unknown"})


def test_a_certificate_states_the_same_claim():
    for claim in read_claims(builtin()) + read_claims(read_library(RELEASED / "format-1.toml")):
        assert claim_in(certificate_of(claim, "proved", {}), "").statement == claim.statement


def test_dropping_any_state_of_an_invariant_is_noticed():
    for at in range(len(source(honest("theorem-5.11/Q"))["states"])):
        certificate = deepcopy(honest("theorem-5.11/Q"))
        del source(certificate)["states"][at]
        with pytest.raises(RejectedError):
            recheck(certificate)


def test_recheck_prints_the_statement_and_refuses_a_truncated_file(lacepath, tmp_path):
    assert (
        lacepath(
            "prove", "--claim", "theorem-5.4", "--certificates", "c", "--smtlib", "s"
        ).returncode
        == 0
    )
    assert len(list((tmp_path / "s").glob("*.smt2"))) == 2
    done = lacepath("recheck", "c")
    assert (done.returncode, "4 of 4 certificates accepted" in done.stdout) == (0, True)
    assert "phi-R is a bijection from no-odd-flat-Q paths of width 2n" in done.stdout
    path = tmp_path / "c" / "theorem-5.4_Q.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"verdict": "proved"}))
    assert lacepath("recheck", "c").returncode == 1
    path.write_text(path.read_text()[:300])
    assert lacepath("recheck", "c").returncode == 2


def test_the_kernel_loads_no_solver_and_works_without_assertions():
    program = (
        "import sys; sys.modules.update(z3=None, pysat=None, pysolvers=None)\n"
        "from pathlib import Path\n"
        "from solver.api.certificates import objection, read_certificate\n"
        "for path in Path(sys.argv[1]).glob('*.json'):\n"
        "    claim, data = read_certificate(path)\n"
        "    forged = objection(claim, {**data, 'evidence': {}})\n"
        "    print(list(objection(claim, data)), bool(*forged))\n"
        "print([m for m in sys.modules if m.startswith(('solver.prove', 'solver.encode'))])"
    )
    command = [sys.executable, "-O", "-c", program, str(RELEASED)]
    *verdicts, loaded = subprocess.run(
        command, capture_output=True, text=True, check=True
    ).stdout.splitlines()
    assert (set(verdicts), loaded) == ({"[''] True"}, "[]")


def test_released_files_still_open():
    """Nothing under tests/released may ever be edited; a new format adds files."""
    assert {one.outcome for one in solver.recheck(RELEASED)} == {"accepted"}
    audit = solver.prove_claims(RELEASED / "format-1.toml")
    assert (audit.exit_status, len(audit.results)) == (0, 14)


def test_released_files_of_certificate_format_2_still_open():
    folder = RELEASED.with_name("released-2")
    assert [one.outcome for one in solver.recheck(folder)] == ["accepted"] * 10
    assert len(read_claims(read_library(folder / "claims.toml"))) == 10
