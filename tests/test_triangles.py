"""Claims on triangles: tables, generating functions, formulas for cells, equal distributions."""

import re

import pytest
from support import checked, claim, decided

from solver import InputError

DYCK = {"family": "classic-dyck", "length": "2n"}
DEFINITIONS = {
    "statistics": {"udu": {"count": "U D U"}, "even-peaks": {"count": "U @even D"}},
    "sequences": {
        "peaks": {**DYCK, "by": "peaks"},
        "narayana": {**DYCK, "by": "peaks", "offset": 1},
        "valleys": {**DYCK, "by": "valleys", "offset": 1},
        "returns": {**DYCK, "by": "returns"},
        "udu": {**DYCK, "by": "udu"},
        "even-peaks": {**DYCK, "by": "even-peaks"},
        "joint": {**DYCK, "by": ["peaks", "returns"]},
        "area": {**DYCK, "by": "area"},
        "tallest": {**DYCK, "by": "height"},
        "pascal": {"family": "classic-grand-dyck", "end": "any", "by": "ups"},
        "ballot": {"family": "classic-dyck", "by": "end"},
        "all-peaks": {**DYCK, "total": "peaks"},
    },
}
DEFINITIONS["statistics"]["ups"] = {"count": "U"}
NARAYANA = "binomial(n,k)*binomial(n,k-1)/n"


def on(sequence, **keys):
    return claim(DEFINITIONS, sequence=sequence, **keys)


TRUE = [
    ("peaks", "G = 1 + z*G*(G - 1 + t)"),
    ("peaks", "G.f. G = G(t,z) satisfies G = 1 + zG(G - 1 + t)."),
    ("peaks", "G.f.: (1 + x*(1-y) - sqrt((1 + x*(1-y))^2 - 4x))/(2x)"),
    ("peaks", "G.f.: G(t,z), where G = 1 + z*G*(G - 1 + t)"),
    ("peaks", "G.f.: 1/(1 - z*(t - 1 + g(t,z))), where g(t,z) = 1 + z*g*(g - 1 + t)"),
    ("peaks", "G(1,z) = 1 + z*G(1,z)^2"),
    ("returns", "G.f.: 1/(1 - t*z*C(z)), where C is the g.f. of A000108"),
    ("joint", "G = 1/(1 - s*z*(t - 1 + N)), where N = 1 + z*N*(N - 1 + t)"),
    ("joint", "G(x,t,s)*(1 - s*x*(t - 1 + G(x,t,1))) = 1"),
    ("ballot", "G.f.: c/(1 - t*z*c), where c = 1 + z^2*c^2"),
    ("narayana", f"T(n,k) = {NARAYANA}"),
    ("narayana", "T(n,k) = (1/k)*C(n,k-1)*C(n-1,k-1)"),
    ("narayana", f"T(n,m) = {NARAYANA.replace('k', 'm')} for 1 <= m <= n"),
    ("narayana", "T(n,k) = T(n,n+1-k)"),
    ("narayana", "T(n,1) = T(n,n) = 1"),
    ("narayana", "T(n,k) = 0 if k > n or k < 1"),
    ("narayana", "Sum_{k=1..n} T(n,k) = Catalan(n)"),
    ("narayana", "T(n,k) = valleys(n,k-1)"),
    ("pascal", "T(n,k) = T(n-1,k) + T(n-1,k-1) for n,k >= 1"),
    ("pascal", "T(n,k) = 1 if k = 0 or k = n, otherwise T(n,k) = n*(n-1)*T(n-2,k-1)/(k*(n-k))"),
    ("pascal", "T(n,0) = 1, T(n,k) = n*T(n-1,k-1)/k"),
    ("pascal", "T(n+1,k+1) = T(n,k) + T(n,k+1)"),
    ("pascal", "T(n,k) = T(n,n-k) for 0 <= k <= floor(n/2)"),
    ("all-peaks", "a(n) = Sum_{k=0..n} k*peaks(n,k)"),
]


@pytest.mark.parametrize(("sequence", "formula"), TRUE)
def test_true_formulas_pass_and_fail_on_other_paths(sequence, formula):
    true = on(sequence, formula=formula)
    assert checked(true).verdict == "checked"
    assert on(sequence, formula=true.reading.canonical[0]).statement == true.statement
    table = DEFINITIONS["sequences"][sequence]
    other = {
        **DEFINITIONS,
        "families": {"f": {"extends": table["family"], "forbid": ["U U U"]}},
        "sequences": {**DEFINITIONS["sequences"], sequence: {**table, "family": "f"}},
    }
    verdict = checked(claim(other, sequence=sequence, formula=formula)).verdict
    assert verdict == ("checked" if "= 0 if" in formula else "refuted")


@pytest.mark.parametrize(
    ("formula", "stated"),
    [
        (f"T(n,k) = {NARAYANA}", "for n >= 1 and k = 1..n"),
        ("T(n,k) = 0 for k > n", "for n >= 1 and k >= n + 1"),
        (
            "T(n,k) = 1 for n > 2, n/2 < k < ceiling(2n/3)",
            "for n >= 3 and k = (n + 1)/2..(2*n - 1)/3",
        ),
    ],
)
def test_the_range_of_k_is_stated_or_is_the_triangles_shape(formula, stated):
    assert on("narayana", formula=formula).reading.ranges == (stated,)


@pytest.mark.parametrize(
    ("sequence", "keys", "cell", "values", "hint"),
    [
        ("peaks", {"table": [[1], [0, 1], [0, 1, 2]]}, (2, 2), ("2", "1"), None),
        ("narayana", {"table": [[1], [1, 1], [1, 3, 1]]}, (1, 0), ("1", "0"), "first_column = 1"),
        ("peaks", {"formula": "G = 1 + z*G*(G - 1 + t) + z^9*(t^7 + t^4)"},
         (9, 4), ("1177", "1176"), None),
        ("peaks", {"formula": "G = 1 + t*G*(G - 1 + z)"}, (1, 2), ("1", "0"), "swapped variables"),
        ("valleys", {"formula": "G = z*(G + 1)*(G + t)"}, (1, 0), ("0", "1"), "T(n, k-1)"),
        ("valleys", {"formula": f"T(n,k) = {NARAYANA}"}, (1, 0), ("0", "1"), "T(n, k-1)"),
        ("narayana", {"formula": f"T(n,k) = {NARAYANA} + floor(k/20)"}, (20, 20), ("2", "1"), None),
        ("narayana", {"equals": "valleys"}, (1, 0), ("1", "0"), None),
        ("area", {"formula": "G(t,z) = 1/(1 - t*z*G(t,t*z))"}, (2, None), (None, None), None),
    ],
)  # fmt: skip
def test_a_refutation_names_the_first_cell_and_the_likely_slip(sequence, keys, cell, values, hint):
    result = decided(on(sequence, **keys))
    found = result.counterexample
    assert ((found.n, found.m), (found.claimed, found.actual)) == (cell, values)
    assert [hint in text for text in result.hints] == [True] * bool(hint)


def test_variables_say_which_letter_marks_what():
    formula = "G = 1/(1 - u*q*(v - 1 + N)), where N = 1 + q*N*(N - 1 + v)"
    with pytest.raises(InputError, match="variables = "):
        on("joint", formula=formula)
    right, wrong = ({"q": "n", a: "peaks", b: "returns"} for a, b in ("vu", "uv"))
    assert checked(on("joint", formula=formula, variables=right)).verdict == "checked"
    assert "swapped" in checked(on("joint", formula=formula, variables=wrong)).hints[0]


def test_equal_distributions():
    assert checked(on("udu", equals="even-peaks")).verdict == "checked"
    assert checked(on("udu", equals="returns")).verdict == "refuted"


@pytest.mark.parametrize(
    ("sequence", "formula"),
    [
        pytest.param("area", "G(t,z) = 1/(1 - t*z*G(t,t^2*z))", marks=pytest.mark.slow),
        ("tallest", "T(n,1) = 1 for n >= 1"),
    ],
)
def test_what_is_not_algebraic_is_checked_with_the_reason(sequence, formula):
    result = decided(on(sequence, formula=formula))
    assert (result.verdict, bool(result.reason)) == ("checked", True)


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        ("T(n,k) = binomial(n,k) for 0 <= k <= n, 0 otherwise", "checked"),
        ("T(n,k) = binomial(n,k) for 0 <= k <= n, 1 otherwise", "refuted"),
        ("T(n,k) = T(n-1,k-1) + T(n-1,k) for 0 < k < n, otherwise T(n,k) = 1", "checked"),
        ("T(n,k) = binomial(n,k) if k > 0, else 1", "checked"),
        ("T(n,k) = binomial(n,k) if k > 1, else 1", "refuted"),
        ("T(n,k) = 1 if k = 0 or k = n, otherwise T(n,k) = T(n-1,k-1)*n/k", "checked"),
        ("T(2k,k) = binomial(2k,k)", "checked"),
        ("T(2k,k) = 2^k", "refuted"),
        ("T(2m,m) = 7 for m >= 1", "refuted"),
        ("T(k+1,k) = 1", "refuted"),
        ("T(k,n) = T(k-1,n) + T(k-1,n-1)", "checked"),
        ("T(k,n) = binomial(k,n)^2", "refuted"),
        ("T(2n,k) = binomial(2n,n) for k >= n", "refuted"),
        ("T(2n,k) = binomial(2n,k) + floor(k/(n+1))", "refuted"),
        ("T(n,k) = 1 if n = 0 and k = 0; T(n,k) = Sum_{j=0..n-1} T(j,k-1) otherwise", "refuted"),
        ("T(0,0) = T(1,0) = T(1,1) = 1; T(n,k) = T(n-1,k) + T(n-1,k-1)", "checked"),
        ("T(n,0) = 1; T(n,k) = Sum_{j=0..n-1} T(j,k-1)", "checked"),
        ("T(n,0) = 1, T(0,k) = 1 for k > 0, T(n,k) = T(n-1,k) + T(n-1,k-1)", "refuted"),
        ("T(n,0) = 1, T(0,k) = 0 for k > 0, T(n,k) = T(n-1,k) + T(n-1,k-1)", "checked"),
        ("T(n,0) = T(0,k) = 1", "refuted"),
        ("T(n,2k) = binomial(n,2k)", "checked"),
        ("T(n,2k+1) = binomial(n,2k+1) + 0^abs(n-2k-1)", "refuted"),
        ("T(n,0) = 1; T(n,k) = T(n,k-1)*(n-k+1)/k", "checked"),
        ("T(n,0) = 1; T(n,k) = T(n,k-1)*(n-k+1)/max(k,2)", "refuted"),
        ("T(n,0) = 1, T(n,k+1) = T(n,k)*(n-k)/(k+1) + 0^k", "refuted"),
        ("T(n,n) = 1; T(n,k) = T(n,k+1)*(k+1)/(n-k) + 0^(n-k-1)", "refuted"),
        ("T(1,k) = 7 for k >= 2", "refuted"),
        ("T(n+1,k+1) = Sum_{j=0..n} T(j,k)", "checked"),
        ("T(n,k+1) = T(n,k)*(n-k)/(k+1)", "checked"),
        ("T(n,k) = T(n,k-1)*(n-k+1)/k", "checked"),
        ("T(n,n) = 1", "checked"),
    ],
)
def test_the_cells_that_a_formula_is_about(formula, verdict):
    assert checked(on("pascal", formula=formula)).verdict == verdict


@pytest.mark.parametrize(
    "formula",
    [
        "T(n,k) = 5 for k < 0 and k > n",
        "T(n,0) = 1 for n even; T(n,k) = binomial(n,k) + 0^k",
        "T(n+k,k) = binomial(n+k,k)",
        "T(n,k) = binomial(n,k) + 0^(abs(n-1)+abs(k-1)), T(0,0) = 1, T(1,0) = 1",
        "T(n,k) = binomial(n,k) + 0^k*0^abs(n-1), T(n,0) = 1 for n >= 3",
        "T(n,0) = 1 for n <= 1; T(n,k) = Sum_{j=0..n-1} T(j,k-1)",
    ],
)
def test_unclear_cells_are_refused(formula):
    with pytest.raises(InputError, match="range"):
        on("pascal", formula=formula)


def test_a_shifted_cell_reaches_the_first_column():
    formula = "T(n+1,k+1) = C(n,k)*C(n+1,k)/(k+1) + {}*0^k"
    found = [checked(on("narayana", formula=formula.format(slip))).verdict for slip in (0, 1)]
    assert found == ["checked", "refuted"]


def test_the_hint_on_a_shifted_column_gives_its_range():
    formula = "T(n,{}) = C(n,k)*C(n,k+1)/n + 0^(n-k)*C(n,k+1) {}"
    (hint,) = checked(on("narayana", formula=formula.format("k", "for 0 <= k <= n"))).hints
    stated = re.search(r"in place of T\(n, k\), (for .*?)\. That", hint)[1]
    assert stated == "for n >= 1 and k = -1..n - 1"
    assert checked(on("narayana", formula=formula.format("k+1", stated))).verdict == "checked"


@pytest.mark.parametrize("keys", [{}, {"variables": {"z": "n", "t": "end"}}])
def test_a_lone_t_is_not_taken_for_the_size(keys):
    with pytest.raises(InputError, match=r"which argument|what each letter marks"):
        on("ballot", formula="G(t,0) = 1", **keys)


def test_a_sum_along_a_row_gets_no_hint_on_its_column():
    assert not checked(on("narayana", formula="Sum_{k>=0} T(n,k) = Catalan(n) - 1")).hints
