"""Where a text leaves a range open, no case that its writer may mean is passed over."""

import random

import pytest
from support import about, checked, claim

from solver import InputError
from solver.count.transfer import transfer_rows
from solver.kernel.counterexample.triangle import cell_failures

DYCK = {"family": "classic-dyck", "length": "2n"}
DEFINITIONS = {
    "statistics": {
        "ups": {"count": "U"},
        "level": {"count": "H"},
        "udu": {"count": "U D U"},
        "deep": {"count": "D @3 U"},
        "high": {"count": {"steps": "U", "height": ">=7"}},
    },
    "families": {"strip": {"extends": "classic-dyck", "ceiling": 3}},
    "sequences": {
        "powers": {"family": "classic-grand-dyck", "end": "any"},
        "fibonacci": {"family": "strip", "end": "any"},
        "pascal": {"family": "classic-grand-dyck", "end": "any", "by": "ups"},
        "narayana": {**DYCK, "by": "peaks", "offset": 1},
        "returns": {**DYCK, "by": "returns"},
        "udu": {**DYCK, "by": "udu"},
        "deep": {"family": "classic-motzkin", "by": "deep"},
        "high": {"family": "classic-motzkin", "by": "high"},
        "both": {"family": "classic-motzkin", "by": ["ups", "level"]},
        "steps": {"family": "classic-schroder", "length": "2n", "by": "steps"},
        "walks": {"family": "classic-grand-dyck", "by": "end"},
    },
}
BALLOT = "T(n,k) = k*C(2n-k,n)/(2n-k)"
BALLOT_RULE = "T(n,k) = T(n-1,k-1) + T(n,k+1)"
PASCAL_RULE = "T(n,k) = T(n-1,k) + T(n-1,k-1)"
TWO_ROWS_BACK = "T(n,k) = T(n-2,k) + 2*T(n-2,k-1) + T(n-2,k-2)"


def outcome(sequence, formula, **keys):
    try:
        return checked(claim(DEFINITIONS, sequence=sequence, formula=formula, **keys)).verdict
    except InputError as error:
        return "asks" if "ambiguous" in str(error) else "refused"


@pytest.mark.parametrize(
    ("sequence", "formula", "expected"),
    [
        ("pascal", "(n-k)*T(n,k) = (k+1)*T(n,k+1)", "checked"),
        ("pascal", "(n-k)*T(n,k) = (k+1)*T(n,k+1) + 0^(n-k)", "asks"),
        ("pascal", "(n-k)*T(n,k) = (k+1)*T(n,k+1) + 0^(n-k)*floor(n/20)", "refuted"),
        ("pascal", "(n-k)*T(n,k) = (k+2)*T(n,k+1) + 0^(n-k)", "refuted"),
        ("pascal", "T(n,k) = (k+1)*T(n,k+1)/(n-k)", "checked"),
        ("pascal", "k*T(n,k) = (n-k+1)*T(n,k-1) + 0^k", "asks"),
        ("returns", "T(n,k) = T(n-1,k-1) + T(n,k+1) for n >= 1, k >= 1", "checked"),
        ("returns", "T(n,k) = T(n-1,k-1) + T(n,k+1) + floor(k/n) for n >= 1, k >= 1", "asks"),
        ("pascal", f"{TWO_ROWS_BACK}, with T(0,0) = 1 and T(n,k) = 0 for n < 0", "asks"),
        ("pascal", f"T(0,0) = 1, T(n,k) = 0 if k < 0 or k > n, otherwise {TWO_ROWS_BACK}", "asks"),
        ("fibonacci", "a(0) = 1, a(n) = a(n-1) + a(n-2), a(n) = 0 for n < 0", "checked"),
        ("powers", "a(0) = 1, a(n) = 4*a(n-2), a(n) = 0 for n < 0", "asks"),
        ("powers", "a(n) = 4*a(n-2), a(-1) = 0, a(0) = 1", "asks"),
        ("powers", "a(n) = 1 if n < 1, 2 if n < 2, 4*a(n-2) otherwise", "asks"),
        ("powers", "a(n) = 1 if n = 0, 2 if n = 1, 4*a(n-2) otherwise", "checked"),
        ("powers", "a(n) = 1 if n = 0, 3 if n = 1, 4*a(n-2) otherwise", "refuted"),
        ("powers", "a(n) = 1 if n = 0 else 2*a(n-1)", "checked"),
        ("powers", "a(n) = 1 if n < 2 else 2*a(n-1)", "refuted"),
        ("powers", "a(n) = 2*a(n-1) if n > 0, 1 otherwise", "checked"),
        ("powers", "a(n) = 2*a(n-1) if n > 0, 2 otherwise", "refuted"),
        ("powers", "a(n) = 2^n for n >= 0, 0 otherwise", "checked"),
        ("powers", "a(n) = 2^n for n >= 0, 7 otherwise", "refused"),
        ("narayana", "T(n,k) = C(n,k)*C(n,k-1)/n + 0^(n-k) (n>=2; 1<=k<=n-1).", "checked"),
        ("narayana", "T(n,k) = C(n,k)*C(n,k-1)/n + 0^(n-k) (1 <= k <= n).", "refuted"),
        ("powers", "For n > 0, if n is odd then a(n) = 2^n, else a(n) = 2a(n-1)", "checked"),
        ("pascal", "T(n,k) = C(n,k) + 0^k for k = 1, 2, ..., n", "checked"),
        ("pascal", "T(n,k) = C(n,k) + 0^k for k = 0, 1, ..., n", "refuted"),
        ("fibonacci", "a(n) = 1 for n <= 0; a(n) = a(n-1) + a(n-2) for n > 0", "refused"),
        ("fibonacci", "a(n) = 1 for n <= 1; a(n) = a(n-1) + a(n-2) for n > 1", "checked"),
        ("pascal", "T(n,k) = 1 if k >= n; T(n,k) = T(n-1,k-1) + 0*T(n-1,k+1) + 1", "refused"),
        ("pascal", "T(n,k) = 1 if k >= n; T(n,k) = T(n-1,k-1) + T(n-1,k)", "checked"),
        ("powers", "a(n+1) = 2^(n+1) for n < 3, a(n) = 2^n + 0^n otherwise", "refuted"),
        ("fibonacci", "a(n) = a(n-1) + a(n-2) for n > 0, a(n) = 1 otherwise", "refused"),
        ("fibonacci", "a(n) = a(n-1) + a(n-2) for n > 1, a(n) = 1 otherwise", "checked"),
        ("powers", "a(n) = 2^(2n-1)*Sum_{k>=0} C(n-1,k)*(-1/2)^k", "checked"),
        ("powers", "a(n) = 2^(2n-1)*Sum_{k>=0} C(n-1,k)*(-1/3)^k", "refuted"),
        ("powers", "a(n) = 0^n + 2*Sum_{k>=0} C(n-1,k) for n >= 0", "refused"),
        ("powers", "a(n) = 2*f(n-1) for n > 0, where f(m) = Sum_{k>=0} C(m,k)", "checked"),
        ("powers", "a(n) = 2^(n+1)*Sum_{k>=0} C(n-1/2,k)*C(n-1/2,n-k)/C(2n,n)", "refuted"),
        ("powers", "a(n) = 2^n + f(-n-1), where f(m) = Sum_{k>=0} C(m,k)", "refused"),
        ("powers", "a(n) = 2^n + Sum_{j=1..n} Sum_{k>=0} C(-j,k)/2^k", "refused"),
        ("powers", "a(0) = 1, otherwise a(n) = 4*a(n-2)", "asks"),
        ("powers", "a(n) = 2*a(n-1) + [n=0]", "checked"),
        ("powers", "a(n) = 2*a(n-1) - [n=0]", "asks"),
        ("powers", "a(n) = 2^n for n < 9; a(n) == 0 (mod 8) for n odd", "asks"),
        ("powers", "a(n) = 2^n for n < 9; a(n) mod 2 = 0 for n odd", "checked"),
        ("powers", "a(n) = 2^n for n <= 20. a(n) = 2^n + 0^abs(n-12) for all n.", "refuted"),
        ("powers", "a(n) = n+1 for n < 2; a(n) = 4a(n-2), n odd; a(n) = 2^n, n even", "checked"),
        ("powers", "a(n) = 2*n for n = 1-2", "asks"),
        ("pascal", "T(n,k) = 0 for k = 1-3", "asks"),
        ("returns", f"{BALLOT} if n > 0 and 0 <= k <= n; T(n,k) = 0 otherwise", "refuted"),
        ("returns", f"{BALLOT} if n > 0 and 0 <= k <= n; T(n,k) = 0^(n+k*k) otherwise", "checked"),
        ("both", "Sum_{i=0..n} T(n,i,k) = C(n,k)*Sum_{i=0..n} T(n-k,i,0)", "checked"),
        ("both", "Sum_{i=0..n} T(n,i,k) = C(n,k)*Sum_{i=0..n} T(n-k,i,0) + 0^(n-k)*n", "refuted"),
        ("both", "T(n,0,n) = 1; T(n,k,j) = T(n,k,j) + 0^k", "refuted"),
        ("returns", f"T(0,0) = 1; T(n,0) = T(0,k) = 0 for n,k > 0; {BALLOT_RULE}", "checked"),
        ("returns", f"T(0,0) = 1; T(n,0) = T(0,k) = 1 for n,k > 0; {BALLOT_RULE}", "refuted"),
        ("returns", f"T(n,n) = 1, T(n,0) = 0, {BALLOT_RULE}", "asks"),
        ("pascal", "T(0,0) = 1, T(0,k) = 0, T(n,k) = T(n-1,k-1) + T(n-1,k)", "checked"),
        ("pascal", "T(0,0) = 1, T(0,k) = k - 1, T(n,k) = T(n-1,k-1) + T(n-1,k)", "refuted"),
        ("pascal", "T(n,k) = C(n,k) for 1 < k < n-1, otherwise n^min(k,n-k)", "checked"),
        ("pascal", "T(n,k) = C(n,k) for 1 < k < n-1, otherwise n^min(k,n-k) + 0^n", "refuted"),
        ("pascal", "T(0,0) = 1, T(1,0) = 1, otherwise T(n,k) = C(n,k) + 0^abs(n-1)", "refuted"),
        ("pascal", "T(0,0) = 1, T(1,0) = 1, otherwise T(n,k) = C(n,k) + 0^(n*n+k)", "checked"),
        ("pascal", "T(9,0) = 1, otherwise T(n,k) = C(n,k) + 0^abs(n-9)", "refused"),
        ("pascal", "For n > 0, T(n,k) = 1 if k = 0, otherwise n*T(n-1,k-1)/k", "checked"),
        ("pascal", "T(n,k)/T(n-1,k) = n/(n-k)", "checked"),
        ("pascal", "T(n,k)/T(n-1,k) = n/(n-k) + 0^k", "refuted"),
        ("udu", "T(n,k) = C(n-1,k)*Motzkin(n-1-k)", "asks"),
        ("udu", "T(n,k) = C(n-1,k)*Motzkin(n-1-k) for n >= 0, k >= 0", "asks"),
        ("udu", "T(n,n-1) = 1", "checked"),
        ("udu", "T(n,n-1) = 1 for n >= 0", "refuted"),
        ("udu", "T(n,n-1) = 1 + 0^abs(n-1)", "refuted"),
        ("pascal", "T(n,20) = 0", "refuted"),
        ("pascal", "T(n,k) = 1 for k >= 32", "refuted"),
        ("pascal", "T(n,k) = n^k + floor(k/(n+1)) for k <= 1", "checked"),
        ("pascal", "T(n,k) = n^k + 0^(n+k) for k <= 1", "refuted"),
        ("pascal", "T(n,0) = 1 for n >= 1; T(n,k) = C(n,k) + 0^n for n >= 0", "asks"),
        ("returns", f"T(n,0) = 0 for n >= 1; {BALLOT} for n >= 0", "asks"),
        ("returns", f"T(n,0) = 0 for n >= 1; {BALLOT}", "checked"),
        ("pascal", "T(n,0) == 1 (mod 2). T(n,k) = C(n,k) + 0^k.", "refuted"),
        ("pascal", "T(n,0) = T(n,n). T(n,k) = C(n,k) + 0^k.", "refuted"),
        ("pascal", "T(n,0) + T(n,n) = 2. T(n,k) = T(n-1,k) + T(n-1,k-1) + 0^k.", "refuted"),
        ("pascal", "T(n,0) = T(n-1,0). T(n,k) = T(n-1,k) + T(n-1,k-1) + 0^k.", "checked"),
        ("pascal", "T(n,k) = C(n,k) = n*T(n-1,k-1)/k", "checked"),
        ("pascal", "T(n,k) = C(n,k) + 0^k = n*T(n-1,k-1)/k", "refuted"),
        ("udu", "T(n,0)*0 + 1 = T(n,n-1)", "checked"),
        ("returns", "T(n,n) = T(n,1) - Catalan(n-1) + 1", "checked"),
        ("both", "T(n,1,n-2) = C(n,2) + 0^n", "checked"),
        ("both", "T(n,1,n-2) = C(n,2) + 0^abs(n-2)", "refuted"),
        ("high", "T(n,1) = 0^(n+1)", "refuted"),
        ("high", "T(n,1) = 1 for n <= 14", "refuted"),
        ("high", "T(9,k) = Motzkin(9)", "checked"),
        ("high", "T(2,k) = 2", "checked"),
        ("high", "T(n,k) = Motzkin(n) for n <= 2", "checked"),
        ("high", "T(n,k) = n for n <= 2", "refuted"),
        ("pascal", "Sum_{j=0..k} (-1)^(k-j)*T(n,j) = T(n-1,k)", "checked"),
        ("pascal", "Sum_{j=0..k} (-1)^(k-j)*T(n,j) = T(n-1,k) + C(k,n)", "asks"),
        ("pascal", "T(n,k) = n/k*C(n-1,k-1) for 1 <= n, k <= 10", "asks"),
        ("pascal", "T(n,k) = C(n,k) + 0^n = n/k*T(n-1,k-1)", "asks"),
        ("pascal", "T(n,k) = 1 if n < 2, otherwise T(n-1,k-1) + T(n-1,k)", "checked"),
        ("pascal", "T(n,k) = Sum_{j=k+1..n} (-1)^(j-k-1)*T(n+1,j) + (-1)^(n-k)", "checked"),
        ("pascal", f"T(n,0) = 1, T(0,k) = 0, {PASCAL_RULE}", "asks"),
        ("pascal", f"T(0,k) = 0, T(n,n) = 1, {PASCAL_RULE}", "asks"),
        ("pascal", f"T(n,0) = 1 for n >= 0, T(0,k) = 0, {PASCAL_RULE}", "checked"),
        ("pascal", f"T(n,0) = 1, T(0,k) = 0^k, {PASCAL_RULE}", "checked"),
        ("pascal", "T(n,0) = 1, T(0,k+1) = 0, T(n+1,k+1) = T(n,k) + T(n,k+1)", "checked"),
        ("pascal", "T(0,k+1) = 0^k", "refuted"),
        ("pascal", "T(n,n+k+1) = 0", "asks"),
        ("returns", "G.f.: 1/(1 - t^2*z/Q), where Q = t - t^2*z/Q", "asks"),
        ("returns", "G.f.: 1/(1 - z*Q), where Q = t/(1 - z*Q/t)", "checked"),
        ("returns", "G.f.: 1/(1 - z*Q), where Q = t/(1 - z*Q)", "refuted"),
        ("pascal", "T(n,k) = 1 if k = 0 or k = n", "checked"),
        ("pascal", "T(n,k) = 1 k = n", "asks"),
        ("pascal", "T(n,n+k) = binomial(n+k,k) for n, k >= 0", "refuted"),
        ("pascal", "T(n,n+k) = 0^k for k >= 0", "checked"),
        ("pascal", "T(n,n+k) = 0 for k > 0", "checked"),
        ("returns", "T(0,k) = 0^k, T(n,n) = 1 - 0^n", "asks"),
        ("pascal", "T(n,k) = C(n,k) for k <= 32; 0 otherwise", "refuted"),
        ("pascal", "T(n,k) = C(n,k+1) if n = 2k+1", "checked"),
        ("pascal", "T(n,k) = C(n,k-1) if n = 2k+1", "refuted"),
        ("pascal", "T(n,k) = 1 if k = 0; 0 if n = 0; T(n-1,k) + T(n-1,k-1) otherwise", "checked"),
        ("returns", f"T(n,0) = 0; T(0,k) = 0 for k > 0; {BALLOT} otherwise", "refuted"),
        ("returns", "T(n,2) = Catalan(n-1) for all n", "refuted"),
        ("pascal", "T(2,n) = 1 + n*(2-n)", "checked"),
        ("narayana", "T(1,n) = 0", "refuted"),
        ("walks", "T(1,n) = n*C(1,n)", "refuted"),
        ("returns", "T(0,0) = 1, T(n,0) = T(0,n) = 0 for n > 0", "checked"),
        ("pascal", "T(n,0) = T(0,n) = 1 for n > 0", "refuted"),
        ("walks", "T(n,0) = C(n,n/2) if n is even, 0 otherwise", "checked"),
        ("walks", "T(n,0) = C(n,n/2) if n is even, 1 otherwise", "refuted"),
        ("walks", "T(2n,0) = C(2n,n); T(n,0) = 0 otherwise", "checked"),
        ("returns", "T(n,1) = Catalan(n-1) if n >= 1, 0 otherwise", "checked"),
        ("walks", "T(0,k) = 1 if k = 0, 0 otherwise", "checked"),
        ("returns", "T(3,k) = 2 if 1 <= k <= 2, 1 if k = 3, 0 otherwise", "checked"),
        ("returns", "T(3,k) = 2 if k = 1, 1 if k = 3, 0 otherwise", "refuted"),
        ("pascal", "T(2,1) = 2, T(2,k) = 1 otherwise", "checked"),
        ("deep", "T(n,k) = 1 for k >= n/2", "refuted"),
        ("pascal", "T(n,k) = n^k + 0^k*floor(n/9) for k < 2; T(n,k) = C(n,k) for k < 3", "refuted"),
        ("steps", "T(n,n+k) = C(n,k)*C(n+k,k)/(k+1)", "asks"),
        ("steps", "T(n,n+k) = C(n,k)*C(n+k,k)/(k+2)", "refuted"),
        ("steps", "T(n,k) = C(n,k-n)*C(k+1,n)/(k+1)", "checked"),
        ("steps", "T(n,k) = C(n,k-n)*C(k+1,n)/(k+1) + 0^k*floor(n/12)", "refuted"),
        ("steps", "T(n,0) = 0^n; T(n,k) = C(n,k-n)*C(k+1,n)/(k+1) + 0^k", "checked"),
        ("pascal", "Sum_{k>n/2} T(n,k) = 2^(n-1) for n odd", "checked"),
        ("pascal", "Sum_{k>n-1/2} T(n,k) = 0", "refuted"),
        ("returns", "T(n,n-1) = 0 if n = 1, otherwise n-1", "checked"),
        ("returns", "T(n,n-1) = 1 if n = 2, otherwise n-1 + 0^abs(n-1)", "refuted"),
        ("walks", "T(0,k) = 0 for k > 0, otherwise T(0,k) = 1", "refuted"),
        ("walks", "T(0,k) = 1 for k <= 0", "refuted"),
        ("udu", "T(0,0) = 1, T(n,k) = C(n-1,k)*Motzkin(n-1-k)", "checked"),
        ("deep", "Sum_{k>=0} T(n,k) = Motzkin(n)", "checked"),
        ("high", "k*T(n,k) = 0", "refuted"),
        ("returns", "T(n,k) = k/(2n-k)*C(2n-k,n) for n + k > 0", "checked"),
        ("returns", "T(n,k) = k/(2n-k)*C(2n-k,n) + 0^(n-1) for n + k > 0", "refuted"),
        ("returns", "T(n,k) = k/(2n-k)*C(2n-k,n) for n + k > 200", "refused"),
        ("returns", "T(n,k) = 1 for n + k = 0", "refused"),
        ("pascal", "T(n,k) = T(n-1,k) + T(n-1,k-1) if 0 <= k <= n, 0 otherwise", "asks"),
        ("pascal", "T(n,k) = T(n-1,k) + T(n-1,k-1) if 0 < k < n, 1 otherwise", "checked"),
        ("pascal", "T(n,k) = T(n-2,k) + 2T(n-2,k-1) + T(n-2,k-2) if 1 <= k <= n, else 1", "asks"),
        ("returns", "T(n,k) = k/(2n-k)*C(2n-k,n) for k < 2n, and 1 otherwise", "refused"),
        ("pascal", "T(n,k) = n!/(f(k)*(n-k)!), where f = k!", "checked"),
        ("pascal", "T(n,k) = n!/(g(k)*(n-k)!) for k >= 1, where g = f, f = (k-1)!", "refuted"),
        ("pascal", "T(n,k) = f(k,n), where f = C(n,k)", "refused"),
        ("pascal", "T(n+1,k) = T(n,k-1) + T(n,k) + 0^n for n + k > 0", "refused"),
        ("narayana", "T(n,k) = C(n-1,k-1)*C(n,k)/(n-k+1) for 2n - k > 0", "asks"),
        ("pascal", "T(n,k) = 0 for k > n; T(n,k) = 1 for k >= n", "refused"),
        ("pascal", "T(n,k) = T(n-1,k) + T(n-1,k-1) for n + k >= 0", "refuted"),
        ("walks", "T(n,k) = T(n-1,k-1) + T(n-1,k+1) for n + k > 0", "checked"),
        ("walks", "T(n,k) = T(n-2,k-2) + 2T(n-2,k) + T(n-2,k+2) for n + k > 0", "refuted"),
        ("returns", "T(n,k) = (k/n)*C(2n-k-1,n-1) for n >= 1, k <= 3", "asks"),
        ("pascal", "T(n,k) = T(n-1,k-1) + T(n-1,k) for n > 1; T(1,k) = k for k >= 1", "refused"),
        ("walks", "Sum_{k>=0} T(n,n-2k) = 2^n", "checked"),
        ("walks", "Sum_{k>=0} T(n,n-k) = 2^(n-1) + T(n,0)/2", "refuted"),
        ("walks", "Sum_{n>=0,k>=0} T(n,k)*x^n*y^k = 1/(1-x*(y+1/y))", "refused"),
        ("pascal", "Sum_{n>=0,k>=0} T(n,k)*x^n*y^k = 1/(1-x*(y+1))", "checked"),
        ("returns", "C_{n,k} = k*binomial(2n-k,n)/(2n-k) for 1 <= k <= n", "asks"),
        ("pascal", "C(n,k) = C(n-1,k) + C(n-1,k-1) for n >= 1", "checked"),
    ],
)  # fmt: skip
def test_the_cases_at_the_edge(sequence, formula, expected):
    assert outcome(sequence, formula) == expected


@pytest.mark.parametrize("stated", ["n <= 20", "n = 0..20"])
def test_start_moves_a_range_that_has_an_end(stated):
    formula = f"a(n) = binomial(2*n, n - 1)/n for {stated}"
    assert checked(about(formula)).verdict == "refuted"
    assert about(formula, start=1).reading.ranges == ("for n = 1..20",)
    with pytest.raises(InputError, match="empty"):
        about(formula, start=21)
    with pytest.raises(InputError, match="empty"):
        about(f"{formula} and n > 20", start=1)


@pytest.mark.parametrize("text", ["a(n) = Catalan(n) for n >= 3", "a(n) = a(n) for n >= 3"])
def test_a_range_that_start_replaces_is_reported(text):
    assert about(text, start=1).reading.ignored == ("n >= 3",)
    assert about(text, start=3).reading.ignored == ()


@pytest.mark.parametrize(
    "formula",
    [
        "a(n) = 1 if n < 2, else a(n-1) + a(n-2)",
        "a(n) = 1 for n < 2; a(n) = a(n-1) + a(n-2) for n > 1",
        "a(0) = a(1) = 1; thereafter a(n) = a(n-1) + a(n-2)",
    ],
)
@pytest.mark.parametrize(("start", "first"), [(0, 2), (5, 5)])
def test_start_does_not_move_one_case_into_another(formula, start, first):
    reading = claim(DEFINITIONS, sequence="fibonacci", formula=formula, start=start).reading
    assert reading.ranges[-1] == f"for n >= {first}"


RULES = {
    "pascal": [
        "T(n,k) = T(n-1,k) + T(n-1,k-1)",
        "k*T(n,k) = (n-k+1)*T(n,k-1)",
        "(n-k)*T(n,k) = (k+1)*T(n,k+1)",
        "T(n,k) = binomial(n,k)",
        "(2n-2k)*T(n,k) = (k+1)*T(n,k+1) + n*T(n-1,k)",
    ],
    "narayana": [
        "n*T(n,k) = binomial(n,k)*binomial(n,k-1)",
        "k*(k+1)*T(n,k+1) = (n-k)*(n-k+1)*T(n,k)",
    ],
}
FIRST_COLUMN = {"pascal": 0, "narayana": 1}


def test_a_slip_in_any_one_cell_is_never_passed():
    """Unless the text gives that cell apart, or leaves it out of the range."""
    choose = random.Random(10)
    for _ in range(80):
        name = choose.choice(list(RULES))
        rule, first, n = choose.choice(RULES[name]), FIRST_COLUMN[name], choose.choice((3, 4, 11))
        boundaries = {f"T(n,{first}) = 1": first, "T(n,n) = 1": n, "T(n,k) = 0 for k > n": None}
        given = choose.sample(list(boundaries), choose.randrange(3))
        ranges = {"": (0, n), " for n >= 2": (0, n), " for k > 1": (2, n), " if k < n": (0, n - 1)}
        stated, (low, high) = choose.choice(list(ranges.items()))
        shift = rule.partition("=")[0].count("T(n,k+1)")
        apart = {boundaries[text] for text in given}
        claimed = range(max(low, first), min(high, n - shift) + 1)
        columns = [k for k in claimed if k + shift not in apart]
        k = choose.choice(columns[:1] + columns[-1:] or [None])
        if k is None:
            continue
        slip = f" + 0^(abs(n - {n}) + abs(k - {k}))"
        true, false = ([*given, f"{rule}{extra}{stated}"] for extra in ("", slip))
        if choose.random() < 0.5:
            true, false = true[::-1], false[::-1]
        assert holds_in_its_first_rows(name, true), true
        assert not holds_in_its_first_rows(name, false), false


PLACES = {
    "T(n,0) = {}": ("n", "0", lambda n, k: k == 0),
    "T(n,0) = {} for n > 0": ("n", "0", lambda n, k: k == 0 < n),
    "T(n,1) = {}": ("n", "1", lambda n, k: k == 1),
    "T(n,n) = {}": ("n", "n", lambda n, k: k == n),
    "T(n,n) = {} for n >= 1": ("n", "n", lambda n, k: k == n >= 1),
    "T(n,n-1) = {}": ("n", "n-1", lambda n, k: k == n - 1),
    "T(0,k) = {}": ("0", "k", lambda n, k: n == 0),
    "T(0,n) = {}": ("0", "n", lambda n, k: n == 0),
    "T(0,k) = {} for k > 0": ("0", "k", lambda n, k: n == 0 < k),
    "T(1,k) = {}": ("1", "k", lambda n, k: n == 1),
    "T(1,k) = {} for k > 0": ("1", "k", lambda n, k: n == 1 <= k),
    "T(0,0) = {}": ("0", "0", lambda n, k: n == k == 0),
    "T(1,1) = {}": ("1", "1", lambda n, k: n == k == 1),
    "T(n,k) = {} if k = 0 or k = n": ("n", "k", lambda n, k: k in (0, n)),
    "T(n,k) = {} if n < 2": ("n", "k", lambda n, k: n < 2),
    "T(n,k) = {} if k <= 1": ("n", "k", lambda n, k: k <= 1),
    "T(n,k) = {} if n > 0 and k > 0": ("n", "k", lambda n, k: n > 0 < k),
}
LAST_CASES = {
    "T(n,k) = {}": ("n", "k", lambda n, k: True),
    "T(n,k) = {} otherwise": ("n", "k", lambda n, k: True),
    "T(n,k) = {} for n >= 1": ("n", "k", lambda n, k: n >= 1),
}


@pytest.mark.slow
def test_no_cell_is_lost_between_statements(trials=150):
    """Each may leave a cell to another, so all of them are given the same slip there."""
    choose = random.Random(14)
    for _ in range(trials):
        texts = choose.sample(list(PLACES), choose.randint(1, 3))
        texts += choose.sample(list(LAST_CASES), choose.randint(0, 1))
        n = choose.choice((0, 0, 1, 1, 2, 3))
        k, statements, named = choose.randint(0, n), [], False
        for text in texts:
            row, column, names = (PLACES | LAST_CASES)[text]
            slip = f"floor(1/(1 + abs({row} - {n}) + abs({column} - {k})))"
            statements.append(text.format(f"C({row},{column}) + {slip}"))
            named |= names(n, k)
        assert not (named and holds_in_its_first_rows("pascal", statements)), statements


def holds_in_its_first_rows(sequence, statements):
    try:
        read = claim(DEFINITIONS, sequence=sequence, formula=". ".join(statements))
    except InputError:
        return False
    return not any(cell_failures(read.statement.formula, 11, transfer_rows))
