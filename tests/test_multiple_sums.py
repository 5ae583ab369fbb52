"""Closed forms for the cells of triangles, and sums with several indices."""

import copy
import random

import pytest
from support import about, decided

from solver.algebra.values import Values
from solver.kernel.check import check
from solver.kernel.residues.check import partial_fractions, summands_of
from solver.kernel.residues.poles import laurent
from solver.kernel.sums.difference import Difference
from solver.kernel.sums.places import SERIES, Large, N
from solver.kernel.sums.products import ratio
from solver.model.errors import RejectedError
from solver.prove.residues.find import with_fewest_letters

PEAKS = {"by": "peaks", "offset": 1}
NARAYANA = "binomial(n,k)*binomial(n,k-1)/n"
TRINOMIAL = "Sum_{j=0..2n} binomial(2n,j)*binomial(j,2n+k-j)"
LAGRANGE = "(1/(n+1))*Sum_{k=0..n} binomial(n+1,k)*Sum_{j=0..k} binomial(k,j)*binomial(j,n-k-j)"
NO_UUUU = {"changes": {"forbid": ["U U U U"]}}


def by_end(base):
    return {"base": base, "length": "n", "by": "end", "end": "any"}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("formula", "keys"),
    [
        (f"T(n,k) = {NARAYANA}", PEAKS),
        ("k*T(n,k) = binomial(n-1,k-1)*binomial(n,k-1) for 2 <= k <= n-1", PEAKS),
        ("T(n,2) = binomial(n,2)", PEAKS),
        ("T(n,k) = k*(2n-k-1)!/(n!*(n-k)!)", {"by": "returns", "offset": 1}),
        ("T(n,k) = (1+(-1)^(n-k))/2*(k+1)/(n+1)*binomial(n+1,(n-k)/2)", by_end("classic-dyck")),
        (f"T(n,k) = {TRINOMIAL}", by_end("motzkin-HR")),
        ("T(n,k) = [x^(2n+1+k)] (1+x^2)^n*(1+x+x^2)^(n+1)", by_end("dyck-H")),
        slow(
            "T(n,k) = Sum_{j=0..n} binomial(2n+1,2j+k)*binomial(2j+k,j)*(k+1)/(j+k+1)",
            by_end("motzkin-Q"),
        ),
        slow("T(n,k) = Sum_{i=0..n} Sum_{j=0..n} C(n,i)*C(n,j)*C(j,2n+k-2i-j)", by_end("dyck-HR")),
        ("T(n,k) = Sum_{j=0..n} (k+1)*n!/(j!*(j+k+1)!*(n-2j-k)!)", by_end("classic-motzkin")),
        (f"a(n) = {LAGRANGE}", NO_UUUU),
        ("a(n+1) = Sum_{k=0..n} Sum_{j=0..floor(k/2)} C(n,k)*C(k,2j)*Catalan(j)", {}),
        ("a(n) = Sum_{k=0..n} Sum_{j=0..min(k,n)} (-1)^j*2^(k-j)*C(k,j)*C(n,k)*C(n-1,k)/(k+1)", {}),
    ],
)
def test_true_formulas_are_proved(formula, keys):
    assert decided(about(formula, **keys)).verdict == "proved"


@pytest.mark.parametrize(
    ("formula", "keys", "place"),
    [
        (f"T(n,k) = {NARAYANA} + binomial(k,40)", PEAKS, (40, 40)),
        (f"T(n,k) = {NARAYANA} + floor(n/50)", PEAKS, (50, 1)),
        (f"T(n,k) = {NARAYANA}*(n+k-45)/(n+k-45)", PEAKS, (23, 22)),
        (f"a(n) = {LAGRANGE.replace('j=0..k', 'j=0..min(k,5)')}", NO_UUUU, (12, None)),
    ],
)
def test_a_false_formula_is_refuted_at_its_first_cell(formula, keys, place):
    found = decided(about(formula, **keys)).counterexample
    assert (found.n, found.m) == place


def rejected(one, evidence):
    with pytest.raises(RejectedError):
        check(one.statement, {"verdict": "proved", "evidence": evidence})


def test_a_factor_cannot_hide_a_column_inside_the_range():
    inner = about(f"T(n,k) = {NARAYANA} for 2 <= k <= n", **PEAKS)
    evidence = decided(inner).certificate["evidence"]
    assert evidence["equations"][0]["factors"] == [[0, 1, -1]]
    wrong = f"T(n,k) = {NARAYANA} + 0^(k-1)*floor(n/90) for 1 <= k <= n"
    rejected(about(wrong, **PEAKS), evidence)
    evidence = copy.deepcopy(evidence)
    evidence["equations"][0]["factors"] = []
    rejected(inner, evidence)


def test_a_tampered_proof_by_residues_is_rejected():
    true = about(f"a(n) = {LAGRANGE}", **NO_UUUU)
    evidence = decided(true).certificate["evidence"]
    (equation,) = evidence["equations"]
    proof = equation["proof"]
    for change in (
        {"operator": ["0"], "antiderivative": ["0", "1"]},
        {"operator": ["1"]},
        {"operator": [*proof["operator"], "n"]},
        {"antiderivative": ["x", "1"]},
        {"reductions": []},
        {"reductions": [{"order": [0, 0], "apart": True}]},
    ):
        rejected(true, evidence | {"equations": [equation | {"proof": proof | change}]})
    for change in ({"factors": []}, {"solution": None}):
        rejected(true, evidence | {"equations": [equation | change]})
    for false in (f"2*{LAGRANGE}", LAGRANGE.replace("j=0..k", "j=0..min(k,40)")):
        rejected(about(f"a(n) = {false}", **NO_UUUU), evidence)


def random_double_sum(chance):
    """Canonical text, with limits that cut it short and arguments that turn negative."""

    def form(*names):
        parts = (f"({chance.choice([-1, 0, 0, 1, 1])})*{name}" for name in names)
        return f"{' + '.join(parts)} + ({chance.randint(-1, 2)})"

    factors = [f"binomial({form(*'nkj')}, {form(*'nkj')})" for _ in range(chance.randint(1, 2))]
    factors.append(chance.choice(["1", "(k + j)", "(-2)^j", "binomial(2*j + 4, j + 2)/(j + 3)"]))
    if chance.random() < 0.3:
        last = f"n - k + {chance.randint(0, 2)} - 1"
        factors[0] = f"factorial(n)/(factorial(j)*factorial(k - j)*factorial({last}))"
    high = chance.choice(["k", "n - k", "floor((n - k)/2)", "ceiling(k/2) + 1"])
    inner = f"sum(j = {chance.choice(['0', '-1', '1'])}..{high}, {'*'.join(factors)})"
    return f"sum(k = {chance.choice(['0', '1', 'floor(n/2)'])}..n, {inner})"


@pytest.mark.parametrize("seed", [0, *range(2, 9)])
def test_the_residue_of_a_random_sum_has_its_values(seed):
    formula = about(
        f"a(0)*0 = {random_double_sum(random.Random(seed))} for n >= 0"
    ).statement.formula
    equation = formula.equations[0]
    equation = equation._replace(left=equation.right, right=equation.left.args[1])
    large, function = Large(0, 1), ratio(0)
    for summand in summands_of(Difference(formula, equation, []), large, None):
        function += with_fewest_letters(partial_fractions(summand, large))[1]
    terms = laurent(function, N, large.start + 5)
    for n in range(large.start, large.start + 6):
        term = laurent(terms.get(n, ratio(0)), SERIES, 0).get(0, ratio(0))
        assert term.constant() == Values(None).at(equation.left, n=n).rational()
