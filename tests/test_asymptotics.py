"""Asymptotic laws. The laws of sequences with an A-number are from the OEIS."""

from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq
from support import about, claim, decided

from solver.algebra.counted import term
from solver.algebra.field import Field
from solver.algebra.ratio import RING, Poly, W
from solver.count.transfer import transfer_rows
from solver.derivation.growth import growth_of
from solver.kernel.asymptotics.singularities import circle_of
from solver.kernel.check import check
from solver.model.errors import InputError, RejectedError
from solver.prove.asymptotics.decide import true_scales, with_enough_precision

CATALAN = "4^n/(sqrt(Pi)*n^(3/2))"
MOTZKIN = {"base": "classic-motzkin"}
BY_WIDTH = {"length": "n"}
PLASTIC = {"base": "classic-motzkin", "changes": {"forbid": ["U H", "H H"]}}
HEIGHT_5 = {"changes": {"ceiling": 5}}
A212384 = {"changes": {"forbid": [{"run": "U", "length": "not 4k+1"}]}}
OCTIC = (
    "283 - 2156*s + 7312*s^2 - 14400*s^3 + 17920*s^4 - 14336*s^5 + 7168*s^6 - 2048*s^7 + 256*s^8"
)
IN_S = (
    "(s*(4*s-3))^(n+3/2) / (sqrt(Pi) * sqrt(5*s-3) * n^(3/2) * 2^(2*n+9/2) * (s-1)^(2*n+7/2))"
    f", where s = 1.880470225526517115847397... is the root of the equation {OCTIC} = 0"
)

TRUE = [
    (f"a(n) ~ {CATALAN}", {}),
    ("a(n) ~ 4^n/((n+1)*Gamma(1/2)*sqrt(n)) as n -> oo.", {}),
    ("a(n) ~ 4^n*sqrt(2*Pi)/(Gamma(1/4)*Gamma(3/4)*n^1.5)", {}),
    (f"a(n) ~ {CATALAN}*(1 - 9/(8n) + 145/(128n^2) - 1155/(1024n^3) + ...)", {}),
    (r"a_n \sim \frac{4^n}{\sqrt{\pi} n^{3/2}}", {}),
    ("a(n) ~ binomial(2n, n)/n", {}),
    ("a(2n+1) ~ 2^(4n+1/2)/(sqrt(Pi)*n^(3/2))", {}),
    ("4*a(n) - a(n+1) ~ 6*a(n)/n", {}),
    ("Limit_{n->oo} a(n+1)/a(n) = 4.", {}),
    ("lim_{n->infinity} a(n)^(1/n) = 4", {}),
    ("Limit_{n->oo} Motzkin(n)/a(n) = 0", {}),
    ("a(n)/a(n-1) tends to 3.", MOTZKIN),
    ("a(n) ~ c*3^n/n^(3/2), where c = sqrt(27/(4*Pi)) = 1.46580753...", MOTZKIN),
    ("a(n) ~ (1 + (-1)^n)*2^(n+1/2)/(sqrt(Pi)*n^(3/2))", BY_WIDTH),
    ("a(n) ~ cos(Pi*n/2)^2*2^(n+3/2)/(sqrt(Pi)*n^(3/2))", BY_WIDTH),
    ("a(n) ~ 2^(n+3/2)/(sqrt(Pi)*n^(3/2)) if n is even", BY_WIDTH),
    ("a(n) ~ c*2^n/n^(3/2), where c = sqrt(8/Pi) if n is even and c = 0 if n is odd.", BY_WIDTH),
    ("a(n) ~ 2^n*sqrt(2/(Pi*n))*(1 - (2 - (-1)^n)/(4n))", {"length": "n", "end": "any"}),
    (
        "Equivalently, a(n) ~ phi^(2n-1)/sqrt(5), where phi = A001622 is the golden ratio.",
        {"changes": {"ceiling": 3}},
    ),
    ("a(n) ~ (2/7)*2*sin(Pi/7)^2*(2*cos(Pi/7))^(2n)", HEIGHT_5),
    ("a(n+1)/a(n) ~ d, where d is the largest root of x^3 - 5x^2 + 6x - 1", HEIGHT_5),
    ("a(n+1)/a(n) ~ s, where s = 4.0... is the largest root of s^2 - 5s + 4", {}),
    ("a(n) ~ c*2^n/n^(3/2), where c = sqrt(8/Pi) if n is even, otherwise c = 0", BY_WIDTH),
    ("a(n) ~ c*2^n/n^(3/2), where c = sqrt(8/Pi) if n is even, c = 0 otherwise", BY_WIDTH),
    (f"a(n) ~ {IN_S}", A212384),
    (f"a(n) ~ f(n), where f = {CATALAN}", {}),
    ("a(n) ~ f(n+1)/4, where f(m) = 4^m/sqrt(Pi*m^3)", {}),
    ("a(n) ~ C(4^n)/n^(3/2), where C = 1/sqrt(Pi)", {}),
    ("a(n) ~ 3^(2n+5/2)/(2^(5/2)*sqrt(Pi)*n^(3/2))", {"base": "motzkin-Q"}),
]


@pytest.mark.parametrize(("law", "keys"), TRUE)
def test_true_laws_are_proved(law, keys):
    assert decided(about(law, **keys)).verdict == "proved"


@pytest.mark.parametrize(
    ("law", "keys", "fault"),
    [
        (f"a(n) ~ (1 + 10^(-40))*{CATALAN}", {}, "the constant"),
        (f"a(n) ~ (1 + 10^(-400))*{CATALAN}", {}, "the constant"),
        ("a(n) ~ (4 + 10^(-40))^n/(sqrt(Pi)*n^(3/2))", {}, "the growth rate"),
        ("a(n) ~ 4^n/(sqrt(Pi)*n^(3/2 + 1/1000))", {}, "the power of n"),
        (f"a(n) ~ f(n), where f = {CATALAN}/n", {}, "the power of n"),
        ("a(n) ~ f(n+1), where f(m) = 4^m/sqrt(Pi*m^3)", {}, "the constant"),
        ("a(n) ~ 4^n/(sqrt(355/113)*n^(3/2))", {}, "the constant"),
        ("a(n) ~ 0.5641897*4^n/n^(3/2)", {}, "the constant"),
        (f"a(n) ~ {CATALAN}*(1 - 9/(7n))", {}, "the term of relative order n^(-1)"),
        (f"a(n) ~ {CATALAN}*(1 - 9/(8n) + 0/n^2)", {}, "the term of relative order n^(-2)"),
        (f"a(n) ~ c*{CATALAN}, where c = 5 if n is even, otherwise c = 1", {}, "the constant"),
        (f"a(n) ~ (-1)^n*{CATALAN}", {}, "the constant"),
        ("a(n) ~ 2^(n+3/2)/(sqrt(Pi)*n^(3/2))", BY_WIDTH, "only one side vanishes"),
        ("a(n) ~ c*3^n/n^(3/2), where c = sqrt(27/(4*Pi)) = 1.46580773...", MOTZKIN, "the const"),
        (
            "a(n+1)/a(n) ~ d, where d = 1.5549... is the root of x^3 - 5x^2 + 6x - 1",
            HEIGHT_5,
            "the",
        ),
        (f"a(n) ~ (1 + 10^(-40))*{IN_S}", A212384, "the constant"),
    ],
)
def test_false_laws_are_refuted_with_the_true_one(law, keys, fault):
    result = decided(about(law, **keys))
    assert (result.verdict, result.reason[: len(fault)]) == ("refuted", fault)
    true = result.reason.partition("the true law is ")[2].partition("; for other")[0]
    if true.startswith("a("):
        assert decided(about(true, **keys)).verdict == "proved"


@pytest.mark.parametrize(
    "law",
    [
        "a(n) ~ 0.5641895835*4^n/n^(3/2)",
        "a(n) ~ c*d^n/n^(3/2), where d = 4.0000... and c = 0.56418958354775628694807945156...",
        "a(n) ~ 4^n/(sqrt(4*arctan(1))*n^(3/2))",
        "a(n) ~ s/(r^n*n^(3/2)), where r = 0.2500... and s = 0.56418... are roots of the system of"
        " equations 4*r = 1, Pi*s^2 = 1.",
        "a(n) ~ c*4^n/n^(3/2), where c = 0.56418... is the root of the equation Pi*c^2 = 1",
        "a(n+1)/a(n) ~ s, where s = 4.000... is the root of the equation 2^s = 16",
        "Limit_{n->oo} a(n)*n^(3/2)/4^n = 0.56418958...",
    ],
)
def test_a_constant_known_only_by_its_digits_is_checked(law):
    assert decided(about(law)).verdict == "checked"


@pytest.mark.parametrize(
    ("rest", "verdict"),
    [
        ("*(1 + O(1/n))", "proved"),
        ("*(1 + o(1/n))", "refuted"),
        ("*(1 + O(1/n^2))", "refuted"),
        ("*(1 - 9/(8n) + O(1/n^2))", "proved"),
        ("*(1 - 9/(8n) + O(1/n^3))", "refuted"),
        (" + O(4^n/n^(5/2))", "proved"),
        (" + O(4^n/n^3)", "refuted"),
        ("*(1 + O(log(n)/n))", "proved"),
        ("*(1 + o(1))", "proved"),
        ("*(1 + O(log(n)/n^2))", "refuted"),
        ("*(1 + O(n^(-5/4)))", "refuted"),
        (" + O(3^n)", "refuted"),
        (" = 4^n/(sqrt(Pi*n)*n)", "proved"),
        (" = 4^n/(sqrt(Pi*n)*(n+1))", "refuted"),
        ("/(1 + 9/(8n) + ...)", "proved"),
        ("/(1 + 5/n + ...)", "refuted"),
        (f"*(1 - 9/(8n) + O(1/n^2)) ~ {CATALAN}", "proved"),
        ("*(1 + O(log n/n))", "proved"),
        ("*(1 + 1/n^(2/3) + O(1/n))", "refuted"),
        ("*(1 - 9/(8n) + 145/(128n^2) + 7/n^3) + O(3^n)", "refuted"),
        ("*(1 + O(1)/n)", "proved"),
        ("*(1 - 9/(8n) + o(1)/n)", "proved"),
        (" + O(n^(-5/2))*4^n", "proved"),
        ("*(1 - 7/8 + O(1)/n)", "refuted"),
        ("*(1 + O(1/n) + O(1/n^2))", "proved"),
        ("*(1 + O(1/n + 1/n^2))", "proved"),
        ("*(1 + O(1/n)) + O(4^n/n^5)", "proved"),
        ("*(1 + 5/n + O(1/n))", "proved"),
        ("*n/(n + O(1/n))", "refuted"),
        ("*n/(n + 9/8 + O(1/n))", "proved"),
        ("*(1 - 9/(8n)*(1 + O(1/n)))", "proved"),
        ("*(1 - 9/(8n)*(1 + o(1/n)))", "refuted"),
        ("*(1 - 9/(8n) + ... + O(1/n^5))", "proved"),
    ],
)
def test_a_remainder_claims_that_no_larger_term_is_missing(rest, verdict):
    assert decided(about(f"a(n) ~ {CATALAN}{rest}")).verdict == verdict


def test_what_is_not_judged_is_reported():
    result = decided(about(f"a(n) ~ {CATALAN} + 3^n"))
    assert result.verdict == "proved"
    assert "not judged" in result.hints[0]
    assert about(f"a(n) ~ {CATALAN}*(1 + O(1/n))").reading.ignored == ("+ O(1/n)",)
    assert about(f"a(n) ~ {CATALAN} - 4^n*O(1)/n^2").reading.ignored == ("- 4^n*O(1)/n^2",)


@pytest.mark.parametrize(
    ("law", "problem"),
    [
        ("a(n+1)/a(n) ~ s, where s = 4.0... is the smallest root of s^2 - 5s + 4", "ambiguous"),
        ("a(n+1)/a(n) ~ s, where s = 4.0... is the least real root of s^2 - 3s - 4", "ambiguous"),
        ("a(n+1)/a(n) ~ s, where s = 4.0... is the only root of s^2 - 3s - 4", "ambiguous"),
        ("a(n) ~ c*4^n/n^(3/2), where c = 1/sqrt(Pi) if n is even, 5 if n is odd", "no law"),
        ("a(n+1)/a(n) ~ s, where s = 4.0... is the root of the equation 1/s = 3", "no root"),
        ("a(n+1)/a(n) ~ s, where s = 4.000... is the root of the equation 2^s = 17", "no root"),
        ("a(n) ~ Pi*4^n/(Pi*n)^3/2", "ambiguous"),
        ("a(n) ~ (4 + o(1))^n", "term of a sum"),
        ("a(n) ~ 4^n*n^(-3/2 + o(1))", "term of a sum"),
        ("a(n) ~ O(4^n)", "term of a sum"),
        (f"a(n) ~ {CATALAN}*(1 + o(1)) = {CATALAN}*(1 + O(1/n^2))", "the side before"),
        ("a(n) ~ 4*a(n-1) + O(4^n/n^3)", "size of this remainder"),
        (f"a(n) ~ {CATALAN}*(1 + O(exp(-n)))", "size of this remainder"),
        (f"a(n) ~ {CATALAN} ~ {CATALAN}*(1 - 9/(8n))", "the side before"),
        (f"a(n) ~ {CATALAN}*(1 + O(1/n)) = {CATALAN}*(1 - 9/(8n) + O(1/n^2))", "the side before"),
        ("a(n) ~ 3^n + O(4^n)", "must be smaller"),
        ("a(n) ~ 4^n*(1 + O(1))", "must be smaller"),
        ("a(n+1)/a(n) ~ 1/r, where r is the smallest root of 4r^2 + 3r - 1", "absolute value"),
        ("a(n) ~ c(n)*4^n/n^(5/2), where c = 1/sqrt(Pi)", "ambiguous"),
        ("a(n) ~ c(n+1)*4^n, where c(n) = 1 if n is even, c(n) = 0 if n is odd", "has cases"),
        ("a(n) ~ f(2n), where f(n) = c*2^n, c = 1 if n is even, c = 0 if n is odd", "has cases"),
        ("a(n) ~ c*4^n", "unknown name c"),
        ("a(n) ~ 4^n/n^1.4999...", "must be exact"),
        ("a(n) ~ 4^n, where c = 2", "never used"),
        ("a(n) ~ d^n, where d is the root of d^2 - 2", "2 real roots"),
        ("lim a(n) = 4^n", "cannot depend on n"),
        ("a(n) ~ 4^n for n < 9", "large n"),
        ("a(n) = a(n-1) ~ 4^n", "expected a law"),
    ],
)
def test_what_cannot_be_read_is_refused(law, problem):
    with pytest.raises(InputError, match=problem):
        about(law)


def test_digits_that_fit_no_root_decide_nothing():
    result = decided(about("a(n+1)/a(n) ~ d, where d = 4.1234... is the root of d^2 - 16"))
    assert (result.verdict, "no root" in result.reason) == ("unknown", True)


def test_a_certificate_cannot_be_turned_round_or_thinned():
    true, false = (decided(about(f"a(n) ~ {c}*{CATALAN}")) for c in (1, 2))
    other = decided(about("a(n+1)/a(n) ~ 3", **MOTZKIN)).certificate["evidence"]["solutions"]
    evidence = true.certificate["evidence"]
    forgeries = [
        (false, "proved", evidence),
        (true, "refuted", evidence),
        (true, "proved", evidence | {"bits": 2}),
        (true, "proved", evidence | {"depth": 0}),
        (true, "proved", evidence | {"solutions": {}}),
        (true, "proved", evidence | {"solutions": {"a 2": other["a 1"]}}),
        (true, "proved", evidence | {"method": "algebraic"}),
        (decided(about("a(n) ~ 0.564*4^n/n^(3/2)")), "proved", evidence),
        (decided(about("a(n) ~ 0.564*4^n/n^(3/2)")), "refuted", evidence),
        (decided(about(f"a(n) ~ {CATALAN}*(1 - 1/n)")), "proved", evidence),
    ]
    for result, verdict, forged in forgeries:
        with pytest.raises(RejectedError):
            check(result.claim.statement, {"verdict": verdict, "evidence": forged})


def walks(rises, end=0, **family):
    steps = {f"S{at}": [1, rise] for at, rise in enumerate(rises)}
    sequence = {"family": "f", "end": end}
    tables = {"families": {"f": {"steps": steps, **family}}, "sequences": {"s": sequence}}
    return claim(tables, sequence="s", formula="a(n) ~ 1").statement.formula


@pytest.mark.parametrize(
    "formula",
    [
        walks([1, -2], floor=0),
        pytest.param(walks([2, -3], end=1, floor=0), marks=pytest.mark.slow),
        walks([1, 1, -1], end="any", floor=0),
        walks([1, -1, -1, -1], end="any", floor=0),
        walks([2, 1, -1, -2], end="any", floor=0),
        walks([1, 0, -2], floor=0),
        walks([1, -1], end="any", floor=0, ceiling=4),
        walks([1, 0, 0, 0], end=3),
    ],
)
def test_three_terms_of_each_law_match_the_counts(formula):
    """A wrong branch, or a singularity that is missed, would be off by far more than this."""

    def compare(expansions):
        for (residue, period), scale in true_scales(expansions, formula.equations[0]).items():
            n = 400 // period * period + residue
            count = term(formula.sequences["a"], n, transfer_rows)
            terms = [
                constant.ball * arb(n) ** arb(fmpq(power.numerator, power.denominator))
                for power, constant in scale.terms.items()
            ]
            value = sum(terms, arb(0)) * scale.rate.ball**n
            assert abs(value - count) <= count * arb(10) ** -3

    precision = ctx.prec
    with_enough_precision(formula, Fraction(2), compare)
    assert ctx.prec == precision


def test_a_derived_law_reads_well_and_pastes_back():
    sequence = about("a(n) ~ 1", base="motzkin-Q").statement.formula.sequences["a"]
    assert growth_of(sequence).law == "a(n) ~ 3^(2*n+5/2)/(2^(5/2)*sqrt(Pi)*n^(3/2))"
    law = growth_of(about("a(n) ~ 1", **PLASTIC).statement.formula.sequences["a"]).law
    assert "is the root of the equation" in law
    assert decided(about(law, **PLASTIC)).verdict == "proved"


@pytest.mark.slow
def test_verify_and_recheck_judge_laws(lacepath, tmp_path):
    options = ("--family", "classic-dyck", "--length", "2n", "--formula")
    done = lacepath("verify", *options, f"a(n) ~ 2*{CATALAN}")
    assert done.returncode == 1
    assert f"the true law is a(n) ~ {CATALAN}" in " ".join(done.stdout.split())
    lacepath("prove", *options, f"a(n) ~ {CATALAN}", "--certificates", str(tmp_path))
    assert "accepted" in lacepath("recheck", str(tmp_path)).stdout


def test_a_cube_root_is_expanded_on_its_own_branch():
    """2/w + w = 2*(1 - 27x)^(-1/3) + (1 - 27x)^(1/3)."""
    field = Field(Poly("w^3 - 1 + 27*x", RING), RING.constant(1))
    with ctx.workprec(512):
        w = field.element(RING.gen(W))
        circle = circle_of(field.of(2) * w.inverse() + w, False, 2)
        (local,) = circle.singularities.values()
        assert circle.radius.rational() == fmpq(1, 27)
        terms = {exponent: value.rational() for exponent, value in local.terms.items()}
    assert terms == {Fraction(-1, 3): 2, Fraction(1, 3): 1}


def test_a_decimal_that_is_off_by_a_whole_unit_is_wrong():
    assert decided(about("Limit_{n->oo} a(n+1)/a(n) = 4.1")).verdict == "refuted"
