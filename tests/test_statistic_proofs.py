"""Distributions and totals are proved for all n and k, and slips in them are not."""

from copy import deepcopy

import pytest
from support import claim, decided

from solver.derivation.findings import for_sequence
from solver.kernel.check import check
from solver.model.errors import RejectedError
from solver.model.verdict import certificate as certificate_of
from solver.spec.certificates import claim_in

DYCK = {"family": "classic-dyck", "length": "2n"}
DEFINITIONS = {
    "families": {
        "deutsch": {"steps": {"U": [1, 1], "D": [1, "<=-1"]}, "floor": 0},
        "low": {"extends": "classic-dyck", "ceiling": 30},
    },
    "statistics": {
        "udu": {"count": "U D U"},
        "even-peaks": {"count": "U @even D"},
        "humps": {"count": "U H* D"},
        "ups": {"count": "U"},
        "falls": {"count": "D"},
        "places": {"count": "U", "weight": "x"},
    },
    "sequences": {
        "peaks": {**DYCK, "by": "peaks"},
        "low-peaks": {**DYCK, "family": "low", "by": "peaks"},
        "narayana": {**DYCK, "by": "peaks", "offset": 1},
        "valleys": {**DYCK, "by": "valleys", "offset": 1},
        "returns": {**DYCK, "by": "returns"},
        "udu": {**DYCK, "by": "udu"},
        "even-peaks": {**DYCK, "by": "even-peaks"},
        "joint": {**DYCK, "by": ["peaks", "returns"]},
        "swappable": {**DYCK, "by": ["valleys", "double-rises"]},
        "humps": {"family": "classic-motzkin", "by": "humps"},
        "falls": {"family": "deutsch", "by": "falls"},
        "pascal": {"family": "classic-grand-dyck", "end": "any", "by": "ups"},
        "ballot": {"family": "classic-dyck", "by": "end"},
        "ends": {"family": "classic-grand-dyck", "end": "any", "by": ["end", "ups"]},
        "area": {**DYCK, "by": "area"},
        "all-area": {**DYCK, "total": "area"},
        "all-places": {"family": "classic-grand-dyck", "end": "any", "total": "places"},
    },
}
PEAKS = "G = 1 + z*G*(G - 1 + t)"
ROWS = "k*(k-1)*T(n,k) = (n-k+1)*(n-k+2)*T(n,k-1)"


def on(sequence, formula=None, **keys):
    return claim(DEFINITIONS, sequence=sequence, **keys, **{"formula": formula} if formula else {})


@pytest.mark.parametrize(
    ("sequence", "formula"),
    [
        ("peaks", PEAKS),
        ("peaks", "G.f.: (1 + x*(1-t) - sqrt((1 + x*(1-t))^2 - 4x))/(2x)"),
        ("humps", "x^2*A^2 - (x^2*(1-y)/(1-x) + 1 - x)*A + 1 = 0"),
        ("joint", "G(x,t,s)*(1 - s*x*(t - 1 + G(x,t,1))) = 1"),
        ("falls", "A = 1 + t*x^2*A^2/(1 - x*A)"),
        ("ends", "G(x,t,s) = 1/(1 - x*(s*t + 1/t))"),
        ("all-area", "G.f.: x*C^2/(1-4x), where C = 1 + x*C^2"),
        ("all-area", "a(n) = 4^n - (2n+1)*A000108(n)"),
        ("all-places", "a(n) = n*(n-1)*2^n/4"),
        ("narayana", ROWS),
        ("narayana", "T(n,k) = valleys(n,k-1)"),
        ("narayana", "T(n,2) = n*(n-1)/2"),
        ("returns", "T(n,k) = T(n-1,k-1) + T(n,k+1) for 1 <= k <= n"),
        ("ballot", "T(n,k) = T(n-1,k-1) + T(n-1,k+1) for n >= 1, k >= 0"),
        ("pascal", "T(n,0) = 1, T(n,k) = n*T(n-1,k-1)/k"),
        ("joint", "T(n,k,1) = peaks(n-1,k) for n >= 2"),
        ("swappable", "T(n,k,j) = T(n,j,k)"),
    ],
)
def test_true_claims_are_proved(sequence, formula):
    assert decided(on(sequence, formula)).verdict == "proved"


def test_equal_distributions_are_proved():
    assert decided(on("udu", equals="even-peaks")).verdict == "proved"


@pytest.mark.parametrize(
    ("sequence", "formula", "cell"),
    [
        ("peaks", f"{PEAKS} + z^35*t^33*(t-1)*(t-2)", (35, 33)),
        ("low-peaks", PEAKS, (31, 1)),
        ("low-peaks", ROWS, (31, 2)),
    ],
)
def test_a_slip_that_shows_late_is_refuted_there(sequence, formula, cell):
    found = decided(on(sequence, formula)).counterexample
    assert (found.n, found.m) == cell


def accepts(one, evidence):
    written = certificate_of(one, "proved", evidence)
    try:
        check(claim_in(written, "certificate").statement, written)
    except RejectedError:
        return False
    return True


@pytest.mark.parametrize(
    ("sequence", "true", "false"),
    [
        ("peaks", PEAKS, f"{PEAKS} + z^900*t^900*(t-1)"),
        ("peaks", PEAKS, "G.f.: (1 + x*(1-t) + sqrt((1 + x*(1-t))^2 - 4x))/(2x)"),
        ("narayana", ROWS, f"{ROWS} + T(n-300,k-300)"),
        # Each of these fails on one line or at one cell only.
        ("returns", "T(n,k) = T(n-1,k-1) + T(n,k+1) for 1 <= k <= n",
         "T(n,k) = T(n-1,k-1) + T(n,k+1) for n >= 200, 0 <= k <= n"),
        ("pascal", "T(n,k) = T(n-1,k) + T(n-1,k-1) for n >= 1, k >= 0",
         "T(n,k) = T(n-1,k) + T(n-1,k-1) for n >= 0, k >= 0"),
        ("pascal", "T(n,k) = n*T(n-1,k-1)/k for n >= 1, k >= 1",
         "T(n,k) = n*(k-500)*T(n-1,k-1)/(k*(k-500)) for n >= 1, k >= 1"),
        ("pascal", "T(n,k) = T(n-1,k) + T(n-1,k-1) for n >= 1, k >= 0",
         "T(n,k) = T(n-1,k) + T(n-1,k-1) + 0*T(n,k)/(n-3k-400) for n >= 1, k >= 0"),
    ],
)  # fmt: skip
def test_the_evidence_for_a_true_claim_does_not_cover_a_false_one(sequence, true, false):
    evidence = decided(on(sequence, true)).certificate["evidence"]
    assert accepts(on(sequence, true), evidence)
    assert not accepts(on(sequence, false), evidence | {"margin": 5})


def without_marks(evidence):
    """Right at t = 1, and nowhere else."""
    evidence["field"]["modulus"] = evidence["field"]["modulus"].replace("t", "1")


def other_statistic(evidence):
    evidence |= decided(on("returns", "G(1,z) + G(t,z) = G(t,z) + G(1,z)")).certificate["evidence"]
    for solution in evidence["solutions"]:
        solution["family"] = solution["family"].replace("returns", "peaks")


@pytest.mark.parametrize(
    "tamper",
    [
        without_marks,
        other_statistic,
        lambda evidence: evidence["field"].update(start="0"),
        lambda evidence: evidence["solutions"][0]["values"].pop(),
        lambda evidence: evidence["solutions"][0]["above"][-1].__setitem__(1, "t"),
    ],
)
def test_tampered_evidence_with_marks_is_rejected(tamper):
    true = on("peaks", PEAKS)
    evidence = deepcopy(decided(true).certificate["evidence"])
    tamper(evidence)
    assert not accepts(true, evidence)


def derived(name):
    return list(for_sequence(on(name, "G = 0").statement.formula.sequences.popitem()[1]))[-1]


def test_derive_gives_the_equation_the_closed_form_and_the_total():
    found = derived("peaks")
    assert found["equation"].lines == ("x*A^2 - (1 + x - t*x)*A + 1 = 0",)
    assert [found[name].proved for name in ("equation", "closed_form", "total")] == [True] * 3
    assert derived("joint")["second_total"].proved


def test_derive_says_why_area_has_no_equation_and_still_gives_its_total():
    found = derived("area")
    assert "seldom algebraic" in found["equation"]
    assert decided(on("all-area", f"G.f.: {found['total'].lines[0]}")).verdict == "proved"
