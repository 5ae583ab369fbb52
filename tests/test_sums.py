"""Closed forms, sums and convolutions."""

import copy
import random

import pytest
import sympy
from formula_mutants import judge
from support import about, claim, decided
from sympy.concrete.gosper import gosper_sum

from solver.algebra.values import Values
from solver.count.transfer import transfer_rows
from solver.kernel.algebraic.evidence import read_polynomial
from solver.kernel.check import check
from solver.kernel.evidence import decode
from solver.kernel.sums.check import SumsEvidence, settled_from
from solver.kernel.sums.difference import Difference
from solver.kernel.sums.places import RING
from solver.kernel.sums.sequences import Sequences
from solver.model.errors import InputError, RejectedError
from solver.prove.sums.find import SumsProver

MOTZKIN = {"base": "classic-motzkin"}
MEANDERS = {"length": "n", "end": "any"}
SLOW_SEEDS = [pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 3, 7)]
DELANNOY = {"U": [1, 1], "D": [1, -1], "H": [2, 0]}


def steps(formula, moves, length, **family):
    families = {"f": {"steps": moves, **family}}
    tables = {"families": families, "sequences": {"s": {"family": "f", "length": length}}}
    return claim(tables, sequence="s", formula=formula)


TRUE = [
    ("a(n) = binomial(2n,n)/(n+1)", {}),
    ("a(n) = (2n)!/(n!*(n+1)!)", {}),
    ("a(n) = (-1)^n*2^(2n+1)*binomial(1/2,n+1)", {}),
    ("a(n) = Product_{k=2..n} (n+k)/k", {}),
    ("a(n) = Sum_{k=1..n} binomial(n,k)*binomial(n,k-1)/n for n >= 1", {}),
    ("a(n) = Sum_{k=0..floor(n/2)} (binomial(n,k) - binomial(n,k-1))^2", {}),
    ("a(n) = hypergeom([1-n, -n], [2], 1)", {}),
    ("a(n) = 4^n*Gamma(n + 1/2)/(sqrt(Pi)*Gamma(n + 2))", {}),
    ("a(n) = (-4)^n*sqrt(Pi)/(Gamma(1/2 - n)*Gamma(n + 2))", {}),
    ("a(n) = -4^n*2*Gamma(n + 1/2)/(Gamma(-1/2)*(n + 1)!)", {}),
    ("a(n) = Sum_{i, j>=0 and i+j=n-1} a(i)*a(j) for n >= 1", {}),
    ("a(n) = 4^n*Pochhammer(1/2, n)/(n+1)!", {}),
    ("a(n) = (1/(n+1))*[x^n] 1/(1-x)^(n+1)", {}),
    ("a(n) = [x^n] (1 - sqrt(1-4x))/(2x)", {}),
    ("a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k) for n >= 1", {}),
    ("(n-1)*a(n) = 2*Sum_{k=0..n-1} k*a(k)*a(n-1-k) for n >= 1", {}),
    ("Sum_{k=0..2n} (-1)^k*binomial(n-k, n-2k)*a(n-k) = 1", {}),
    ("a(n+1) = Sum_{k>=0} binomial(n,2k)*2^(n-2k)*a(k)", {}),
    ("a(n+1) = Sum_{k=0..n} binomial(n,k)*Motzkin(k)", {}),
    ("a(n+1) = Sum_{k=0..n} binomial(n,k)*Motzkin(n-k)", {}),
    ("0 = a(n)*(16*a(n+1) - 10*a(n+2)) + a(n+1)*(2*a(n+1) + a(n+2))", {}),
    ("a(n) = Sum_{k=0..n} n!/(k!*(k+1)!*(n-2k)!)", MOTZKIN),
    ("a(n) = Sum_{k=0..n} binomial(n,k)*(1 - mod(k,2))*Catalan(k/2)", MOTZKIN),
    ("a(n) = 2F1((1-n)/2, -n/2; 2; 4)", MOTZKIN),
    ("a(n) = GegenbauerC(n, -n-1, -1/2)/(n+1)", MOTZKIN),
    ("a(n) = [x^n] (1-x^2)*(1+x+x^2)^n", MOTZKIN),
    (
        "0 = a(n)*(9*a(n+1) + 15*a(n+2) - 12*a(n+3)) + a(n+1)*(-3*a(n+1) + 10*a(n+2) - 5*a(n+3))"
        " + a(n+2)*(a(n+2) + a(n+3))",
        MOTZKIN,
    ),
    ("a(n) = binomial(n, floor(n/2))", MEANDERS),
    ("a(2n) = binomial(2n, n); a(n) = binomial(n, (n-1)/2) for n odd", MEANDERS),
    (
        "a(n) = ((5-sqrt(5))*((3+sqrt(5))/2)^n + (5+sqrt(5))*((3-sqrt(5))/2)^n)/10",
        {"changes": {"ceiling": 3}},
    ),
]


@pytest.mark.parametrize(("formula", "keys"), TRUE)
def test_true_formulas_are_proved(formula, keys):
    assert decided(about(formula, **keys)).verdict == "proved"


@pytest.mark.parametrize("value", ["LegendreP(n, 3)", "JacobiP(n, 0, 0, 3)", "Legendre_P(n, 3)"])
def test_orthogonal_polynomials(value):
    assert decided(steps(f"a(n) = {value}", DELANNOY, "2n")).verdict == "proved"


@pytest.mark.parametrize(
    "total",
    ["Sum_{i=0..n-1} Sum_{j=0..n-1-i} a(i)*a(j)*a(n-1-i-j)", "Sum_{i+j+k=n-1} a(i)*a(j)*a(k)"],
)
def test_a_triple_convolution(total):
    formula = f"a(n) = {total} for n >= 1"
    assert decided(steps(formula, {"U": [1, 1], "D": [1, -2]}, "3n", floor=0)).verdict == "proved"


@pytest.mark.parametrize(
    ("formula", "n"),
    [
        ("a(n) = binomial(2n,n)/(n+1) + floor(n/100)", 100),
        ("a(n) = binomial(2n,n)/(n+1) + binomial(n, 90)", 90),
        ("a(n) = binomial(2n,n)/(n+1) + 0^abs(n - 77)", 77),
        ("a(n) = binomial(2n,n)/(n+1)*(n - 70)/(n - 70)", 70),
        ("a(n) = binomial(2n,n)/(n+1) + Product_{k=0..69} (n - k)", 70),
        ("a(n) = Sum_{k=1..min(n, 66)} binomial(n,k)*binomial(n,k-1)/n for n >= 1", 67),
        ("a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)", 0),
        # Past k = n the binomial has two negative arguments, and is not zero.
        ("a(n) = binomial(2n,n)/(n+1) + Sum_{k=n+1..2n} binomial(n-k, n-2k)", 1),
    ],
)
def test_a_false_formula_is_refuted_at_its_first_n(formula, n):
    result = decided(about(formula))
    assert (result.verdict, result.counterexample.n) == ("refuted", n)


def test_what_is_out_of_reach_stays_checked_with_the_reason():
    result = decided(about("a(n) = binomial(2n,n)/(n+1) + floor(1/(n^2 + 2))"))
    assert result.verdict == "checked"
    assert "not linear" in result.reason


def test_an_endless_sum_needs_a_factor_that_ends_it():
    reading = about("a(n) = Sum_{k>=0} binomial(n,2k)*Catalan(k)", **MOTZKIN).reading
    assert "sum(k = 0..n/2," in reading.canonical[0]
    with pytest.raises(InputError, match="no last term"):
        about("a(n) = Sum_{k>=0} binomial(n+k,k)/2^k")


def test_constants_that_do_not_cancel_are_refused():
    with pytest.raises(InputError, match="only where they cancel"):
        about("a(n) = 4^n*Gamma(n + 1/2)/(Pi*Gamma(n + 2))")


def test_a_hypergeometric_series_is_claimed_from_where_it_ends():
    one = steps("a(n) = 2*hypergeom([1-n, n+2], [2], -1)", DELANNOY, "2n", floor=0)
    assert (one.reading.ranges, decided(one).verdict) == (("for n >= 1",), "proved")


@pytest.mark.parametrize("first", [0, pytest.param(12, marks=pytest.mark.slow)])
def test_no_mutant_of_a_sum_or_law_gets_a_wrong_verdict(first):
    verdicts = [judge(seed) for seed in range(first, 12 + 3 * first)]
    assert {"refuted", "proved"} <= set(verdicts)


def tampered(evidence):
    def changed(change):
        other = copy.deepcopy(evidence)
        change(other, other["equations"][0]["proof"])
        return other

    yield changed(lambda _, e: e["operator"].__setitem__(0, e["operator"][0] + " + 1"))
    yield changed(lambda _, e: e["operator"].append("0"))
    yield changed(lambda _, e: e.update(operator=["0"]))
    yield changed(lambda _, e: e.update(operator=[]))
    yield changed(lambda _, e: e.update(operator=["k"]))
    yield changed(lambda _, e: e.update(period=0))
    yield changed(lambda _, e: e.update(antidifferences=[]))
    yield changed(lambda _, e: e.update(antidifferences=[["1", "0"]]))
    yield changed(lambda _, e: e["antidifferences"][0].__setitem__(0, "k"))
    yield changed(lambda whole, _: whole["equations"][0].update(solution=None))
    yield changed(lambda whole, _: whole["equations"][0].update(factors=[[0, 0, 0]]))
    yield changed(lambda whole, _: whole.update(equations=[]))
    for key in evidence["recurrences"]:
        yield changed(lambda whole, _, key=key: whole["recurrences"][key]["weights"].append("1"))
        yield changed(lambda whole, _, key=key: whole["recurrences"][key].update(weights=["0"]))


@pytest.mark.parametrize(
    "formula",
    ["a(n+1) = Sum_{k=0..n} binomial(n,k)*Motzkin(k)", "a(n) = [x^n] (1-x)*(1+x)^(2n)"],
)
def test_a_tampered_certificate_is_rejected(formula):
    result = decided(about(formula))
    for evidence in tampered(result.certificate["evidence"]):
        with pytest.raises(RejectedError):
            check(result.claim.statement, {"verdict": "proved", "evidence": evidence})


@pytest.mark.parametrize(
    "false",
    [
        "2*Sum_{k=1..n} binomial(n,k)*binomial(n,k-1)/n",
        "Sum_{k=1..n-1} binomial(n,k)*binomial(n,k-1)/n",
        "Sum_{k=1..min(n, 80)} binomial(n,k)*binomial(n,k-1)/n",
        "Sum_{k=1..n} binomial(n,k)*binomial(n,k-1)/n*(k - 80)/(k - 80)",
        "Sum_{k=1..n} binomial(n,k)*binomial(n,k-1)/n + 0^abs(n - 80)",
    ],
)
def test_a_proof_does_not_carry_over_to_a_false_claim(false):
    true = about("a(n) = Sum_{k=1..n} binomial(n,k)*binomial(n,k-1)/n for n >= 1")
    with pytest.raises(RejectedError):
        check(about(f"a(n) = {false} for n >= 1").statement, decided(true).certificate)


def random_sum(chance):
    """Canonical text, with limits and arguments that run into every convention."""

    def form(index=True):
        slope = chance.choice([-2, -1, -1, 0, 1, 1, 2]) * index
        return f"({chance.choice([-1, 0, 1, 1, 2])})*n + ({slope})*k + ({chance.randint(-2, 2)})"

    factors = [
        lambda: f"binomial({form()}, {form()})",
        lambda: f"binomial({form()}, {form()})",
        lambda: f"binomial(({form()})/2, {form()})",
        lambda: f"binomial({form()}, floor(({form()})/2))",
        lambda: f"(1/factorial({form()}))",
        lambda: f"({chance.choice([-2, -1, 0, 3])})^abs({form()})",
        lambda: f"(1/(2*({form()}) + 1))",
        lambda: f"mod({form()}, 2)",
    ]
    body = "*".join(chance.choice(factors)() for _ in range(chance.randint(1, 2)))
    low = chance.choice(["0", "0", "-2", "n/3", "-n"])
    return f"sum(k = {low}..{chance.choice(['n', 'n - 1', 'n/2', '2*n + 1'])}, {body})"


def recurrence_of(text):
    """The weights that the kernel accepts for 1 - text, the first n, and the equation."""
    formula = about(f"a(0) = {text} for n >= 0").statement.formula
    proof = decode(SumsProver(formula).evidence(), SumsEvidence).equations[0].proof
    sequences = Sequences(formula.sequences, transfer_rows, None)
    settled = settled_from(Difference(formula, formula.equations[0], []), proof, None, sequences)
    weights = [read_polynomial(weight, RING) for weight in proof.operator]
    return weights, settled - len(weights), formula.equations[0]


def obeys(weights, start, value):
    values = {n: 1 - value(n) for n in range(start, start + len(weights) + 6)}
    return not any(
        sum(sympy.Rational(str(w(0, n, 0, 0, 0))) * values[n + i] for i, w in enumerate(weights))
        for n in range(start, start + 6)
    )


@pytest.mark.parametrize("seed", [0, 2, 4, 5, 6, 8, 9, 10, 11, *SLOW_SEEDS])
def test_recurrences_of_random_sums_hold_from_where_the_kernel_says(seed):
    weights, start, equation = recurrence_of(random_sum(random.Random(seed)))
    exact = Values(lambda *_: 1)
    assert obeys(weights, start, lambda n: sympy.Rational(str(exact.at(equation.right, n=n))))


n_, k_ = sympy.symbols("n k", integer=True, nonnegative=True)
C = sympy.binomial


@pytest.mark.parametrize(
    ("text", "outside"),
    [
        ("sum(k = 0..n, binomial(n, k)^3)", sympy.Sum(C(n_, k_) ** 3, (k_, 0, n_))),
        (
            "sum(k = 0..n, binomial(3*n, k)/(k + 1))",
            sympy.Sum(C(3 * n_, k_) / (k_ + 1), (k_, 0, n_)),
        ),
        (
            "sum(k = 0..n, k*binomial(2*k, k)/4^k)",
            gosper_sum(k_ * C(2 * k_, k_) / 4**k_, (k_, 0, n_)),
        ),
    ],
)
def test_sympy_agrees_with_the_recurrence_of_a_sum(text, outside):
    weights, start, _ = recurrence_of(text)
    assert obeys(weights, start, lambda n: outside.subs(n_, n).doit())


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("LegendreP(n, 3)", lambda n: sympy.legendre(n, 3)),
        ("JacobiP(n, 1, 1/2, 5)", lambda n: sympy.jacobi(n, 1, sympy.S.Half, 5)),
        ("GegenbauerC(n, 3/2, 2)", lambda n: sympy.gegenbauer(n, sympy.Rational(3, 2), 2)),
        (
            "ChebyshevT(n, 3) + 7*ChebyshevU(n, 2)",
            lambda n: sympy.chebyshevt(n, 3) + 7 * sympy.chebyshevu(n, 2),
        ),
        (
            "hypergeom([-n, n + 2], [3], -2)",
            lambda n: sympy.hyperexpand(sympy.hyper([-n, n + 2], [3], -2)),
        ),
        ("Pochhammer(n/3, n)", lambda n: sympy.rf(sympy.Rational(n, 3), n)),
    ],
)
def test_sympy_agrees_on_special_functions(ours, theirs):
    (equation,) = about(f"a(n) = {ours}").statement.formula.equations
    for n in range(6):
        assert sympy.Rational(str(Values(None).at(equation.right, n=n))) == theirs(n)
