"""Formulas as people type them."""

import pytest
from hypothesis import given, settings
from support import about, checked, claim, decided, mangled

from solver import InputError, OutOfReachError
from solver.render.formulas import canonical_lines

CATALAN = [
    "G.f.: (1-sqrt(1-4*x))/(2*x).",
    "O.g.f.: A(x) = (1 - sqrt(1 - 4x))/(2x) = 2/(1 + sqrt(1 - 4x)). - _A. Name_, Nov 24 2012",
    "G.f.=[1-(1-4z)^(1/2)]/(2z).",
    "G.f. A(t) satisfies: A = 1 + tA^2.",
    "G.f. satisfies x*f(x)**2 - f(x) + 1 = 0 .",
    "The g.f. y satisfies y = 1/(1 - xy).",
    "G.f.: 1 + x*c(x)^2, where c(x) = (1-sqrt(1-4x))/(2x) is the g.f. of A000108.",
    "G.f.: 1/(1 - x*C) where C = 1 + x*C^2.",
    "G.f.: 1/(1-x*c(x)), where c(x) is the g.f. of A000108.",
    "G.f.: (1/x)*Series_Reversion(x - x^2).",
    "G.f. A(x) satisfies A(x) = 1 + x*A(x)^2 with A(0) = 1.",
    "G.f. A(x) satisfies 0 = f(x, A(x)) where f(u, v) = u*v^2 - v + 1.",
    "G.f. A(x) satisfies: A(x - x^2) = 1/(1 - x).",
    "G.f. A(x) satisfies: x*(1-4x)*A'(x) + (1-2x)*A(x) = 1.",
    "(1 - Sqrt[1 - 4 x])/(2 x)",
    "CoefficientList[Series[1/2 (1 - Sqrt[1 - 4 x])/x, {x, 0, 30}], x]",
    r"$A(x) = \frac{1 - \sqrt{1 - 4x}}{2x}$",
    "\frac{2}{1+\\sqrt{1-4x}}",
    "“(1 − √(1 − 4x))/(2x)”",
    "A = 1 + xA²",
    "G.f. satisfies: (1) A(x) = 1 + x*A^2(x). (2) A(x) = 1/(1 - x*A(x)). [_A. Name_, Jan 01 2009]",
    "G.f.: 2/(1 + Q), Q = sqrt(1-4x).",
    "G.f.: 1 + x*c(x)^2, c(x) the g.f. for the Catalan numbers A000108.",
    "G.f.: 1/(1 - g) where g satisfies g = x + g^2.",
    "A(x) = Sum_{n>=0} a(n)*x^n = 2/(1+sqrt(1-4x)) = 1 + x + 2x^2 + 5x^3 + ...",
    "1/(2x) - sqrt(1/x - 4)/(2sqrt(x))",
    "(sqrt(2) - sqrt(2 - 8x))/(2sqrt(2)*x)",
    "(1 - sqrt(1 - 2sqrt(x))*sqrt(1 + 2sqrt(x)))/(2x)",
    "(1 - ((1-4x)^3)^(1/6))/(2x)",
    "Conjecture: (n+1)*a(n) +2*(-2*n+1)*a(n-1)=0. - _A. Name_, Nov 24 2012",
    "D-finite with recurrence (n+1)*a(n) + 4*-n*a(n-1) + 2a(n-1) = 0.",
    "Recurrence (of order 1): (n+4)a(n+3) = 2(2n+5)a(n+2).",
    "a(0) = 1; for n > 0, a(n) = (4n-2)*a(n-1)/(n+1).",
    "a(n) = 2(2n-1)a(n-1)/(n+1), for n > 2, with {a(k)}={1,1,2}, k=0,1,2.",
    r"(n+2) a_{n+1} = (4n+2) a_n, \quad n \geq 0",
    "(n + 1) a[n] == (4 n - 2) a[n - 1]",
]
CLOSED_FORMS = [
    "a(n) = binomial(2n,n)/(n+1) = (2n)!/(n!*(n+1)!).",
    "a(n) = C(2n,n) - C(2n,n-1).",
    "a(n) = Sum_{0<=k<=2n} (n!/(k!*(n-k)!))^2/(n+1).",
    "a(0) = 1, a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k).",
    "a(n) = Sum_{k=0..floor(n/2)} (binomial(n,k) - binomial(n,k-1))^2.",
    "a(n) = Product_{k=2..n} (n+k)/k.",
    "a[n_] := Sum[Binomial[n, k]^2, {k, 0, n}]/(n + 1)",
    "a(n) = add(binomial(n,k)^2, k=0..n)/(n+1);",
    "a(n) = sum(k=0, n, binomial(n,k)^2)/(n+1)",
    r"a_n = \frac{1}{n+1}\sum_{k=0}^{n} \binom{n}{k}^2",
]


@pytest.mark.parametrize("formula", CATALAN)
def test_true_formulas_are_checked_and_proved(formula):
    result = checked(about(formula), 0)
    assert result.verdict == "checked"
    assert result.bound >= 30
    assert decided(about(formula)).verdict == "proved"


@pytest.mark.parametrize("formula", CLOSED_FORMS)
def test_closed_forms_are_checked_and_proved(formula):
    assert checked(about(formula)).verdict == "checked"
    assert decided(about(formula)).verdict == "proved"


@pytest.mark.parametrize("formula", CATALAN + CLOSED_FORMS)
def test_the_same_formulas_fail_on_other_paths(formula):
    low = about(formula, changes={"ceiling": 4})
    assert checked(low).verdict == decided(low).verdict == "refuted"


def test_irrational_constants_are_exact():
    fibonacci = {"base": "classic-dyck", "changes": {"ceiling": 3}, "end": "any", "length": "n"}
    binet = "a(n) = (p^(n+1) - (1-p)^(n+1))/sqrt(5) where p = (1+sqrt(5))/2"
    assert checked(about(binet, **fibonacci)).verdict == "checked"
    assert (
        checked(about("a(n) = floor(((1+sqrt(5))/2)^(n+1)/sqrt(5) + 1/2)", **fibonacci)).verdict
        == "checked"
    )
    split = "1/((1 - x*sqrt(6+2sqrt(5))/2)*(1 - x*(1-sqrt(5))/2))"
    assert decided(about(split, **fibonacci)).verdict == "proved"


@pytest.mark.parametrize(
    ("formula", "n", "claimed", "actual", "hint"),
    [
        ("(1+sqrt(1-4x))/(2x)", 0, "-1", "1", "other sign"),
        ("(1-sqrt(1-4x))/2", 0, "0", "1", "shifted offset"),
        ("(1-sqrt(1-4x))/(2x) + 3x^2", 2, "5", "2", "from n = 3"),
        ("A = 1 + xA^2 + x^7", 7, "430", "429", None),
        ("(n+2)*a(n) = (4n+2)*a(n-1)", 1, "2", "1", "shifted offset"),
        ("a(n) = binomial(2n,n)/(n+1) + binomial(2,n)", 0, "2", "1", "from n = 3"),
        ("a(0) = 1, a(1) = 2, (n+1)*a(n) = (4n-2)*a(n-1)", 1, "2", "1", None),
        ("2/(1+sqrt(1-4x)) + sqrt(2)*x^3", 3, "5 + sqrt(2)", "5", None),
    ],
)
def test_a_failure_gives_both_values_and_the_likely_slip(formula, n, claimed, actual, hint):
    result = checked(about(formula))
    found = result.counterexample
    assert (found.n, found.claimed, found.actual) == (n, claimed, actual)
    assert [hint in text for text in result.hints] == ([True] if hint else [])


@pytest.mark.parametrize(
    "formula",
    [
        "2/(1+sqrt(1-4x)) + x^(5/2)",
        "2/(1+sqrt(1-4x)) + 1/x",
        "x^100*(A - 1 - 2xA^2) = 0",
        "a(n) = (4n-2)*(n-3)*a(n-1)/((n+1)*(n-3))",
        "G.f.: 2/(1+sqrt(1-4x)) = 2/(1+sqrt(1-5x))",
        "G.f.: C where C = 1 + x*C^2 = 1/(1-x)",
        "A(x) = 1 + A^2(x)",
        "G.f. = 1 + x + 2x^2 + 6x^3 + O(x^4)",
        "(n+1)C_n = (4n-2)C_{n-1}, with C_0 = 5",
        "a(1) = 1, a(6) = 132, a(n) = (4n-2)*a(n-1)/(n+1) + binomial(5, n)",
        "a(n) = 0 for n = 9, a(n) = (4n-2)*a(n-1)/(n+1)",
        "(A - 1 - xA^2)^2 = x^21",
        "(A - 1 - xA^2)^2 = x^40",
    ],
)
def test_subtle_falsehoods_do_not_pass(formula):
    assert checked(about(formula)).verdict == decided(about(formula)).verdict == "refuted"


def test_ranges_follow_start_then_the_text_then_the_terms():
    late = {"initial": [7, 7]}
    rule = "(n+1)*a(n) = (4n-2)*a(n-1)"
    assert checked(about(rule, **late)).counterexample.n == 2
    assert checked(about(f"{rule} for n >= 3", **late)).verdict == "checked"
    assert checked(about(f"{rule} for n >= 0")).counterexample.n == 0
    assert checked(about(f"{rule} for n >= 0", start=3, **late)).verdict == "checked"


@pytest.mark.parametrize(
    ("formula", "problem", "under"),
    [
        ("(1-sqrt(1-4x))/2x", "ambiguous", "x"),
        ("1/(1-x)(1-2x)", "ambiguous", "("),
        ("(1-√1-4x)/(2x)", "ambiguous", "√"),
        ("A = 1 + xA(x^2)", "ambiguous", "A"),
        ("a(n) = binomial(n, [n/2])", "ambiguous", "["),
        ("a(n) = 2^2n", "ambiguous", "n"),
        ("a(n) = [x^n] (1-x)*(1+x)^2n", "ambiguous", "n"),
        ("1/(1-x-z)", "ambiguous", "z"),
        ("(1-sqrt(1-4x)/(2x)", "never closed", "("),
        ("1 + x2", "x^2", "x"),
        ("G.f.: x*C^2", "unknown name C", "C"),
        ("E.g.f.: exp(x)", "ordinary", "E"),
        ("G.f.: 1/(1-x) for odd powers", "unknown name", "o"),
        ("G.f. A(x) satisfies x*A^2 - A + 1", "= 0", "1"),
        ("G.f.: C where C is the g.f. of A000108 squared", "did not expect", "s"),
        (
            "G.f.: C where C is the g.f. of the super Catalan numbers",
            "did not expect|no sequence",
            None,
        ),
        ("G.f.: C where C is the Exponential generating function of A000108", "no sequence", "i"),
        ("G.f. (partial sums): 2/(1+sqrt(1-4x))", "unknown name", "p"),
        ("G.f.: 2/(1+sqrt(1-4x)) (from the second term on)", "unknown name", "f"),
        ("a(n) = binomial(2n,n)/(n+1) with offset = 1", "never used", "o"),
        ("a(-1) = a(0) = 1, a(n) = a(n-1)", "starts at n = 0", "a"),
        ("Series[2/(1+Sqrt[1-4x]), {x, 1, 30}]", "expanded at 0", "{"),
        ("1 + * x", "did not expect", "*"),
        ("9^9^9^9", "too large", "^"),
        ("((1+x)^9000)^9000", "too large", "^"),
        ("(" * 50_000 + "x", "nested", "("),
        ("- " * 5_000 + "x", "nested", "-"),
        ("__import__('os').system('true')", "unknown name|did not expect|cannot read", None),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_cannot_be_read_gets_a_caret(formula, problem, under):
    with pytest.raises(InputError) as error:
        about(formula)
    message, shown, caret = str(error.value).split("\n")
    assert any(part in message for part in problem.split("|"))
    assert under in (None, shown[caret.index("^")])


def test_a_false_value_at_0_does_not_pass():
    assert decided(about("G.f. A(x) satisfies A(0) = 0")).verdict == "refuted"
    with pytest.raises(OutOfReachError, match="value at 0"):
        decided(about("G.f. A(x) satisfies A(0) = 0", offset=-32))


def test_a_sequence_named_a_is_not_taken_for_the_subject():
    sequences = {"a": {"family": "classic-motzkin"}, "b": {"family": "classic-dyck"}}
    with pytest.raises(InputError, match="ambiguous"):
        claim({"sequences": sequences}, sequence="b", formula="b(n) = a(n)")


def test_an_expression_that_depends_on_the_order_of_roots_is_refused():
    with pytest.raises(InputError, match="which small root"):
        checked(claim(identity="u = x where u, v = small_roots(y^2 - x*(1 + y^3))"))


@pytest.mark.parametrize("formula", CATALAN[:6] + CATALAN[-11:] + CLOSED_FORMS)
def test_the_printed_statement_means_the_same(formula):
    for line in canonical_lines(about(formula).statement):
        assert checked(about(line)).verdict == "checked"


def test_a_long_continued_fraction_is_read():
    fraction = "1"
    for _ in range(60):
        fraction = f"1/(1 - x*{fraction})"
    assert decided(about(fraction, changes={"ceiling": 60})).verdict == "proved"


@settings(max_examples=700)
@given(mangled(CATALAN + CLOSED_FORMS))
def test_mangled_formulas_give_a_claim_or_our_own_error(text):
    try:
        assert canonical_lines(about(text).statement)
    except InputError as error:
        assert str(error).startswith("test.toml: claims.c.formula: ")
