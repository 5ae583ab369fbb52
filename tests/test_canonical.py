"""The trusted reader takes canonical text alone, and a second evaluator confirms every pass."""

import json
from copy import deepcopy
from pathlib import Path

import pytest
from support import about, checked, claim, decided

import solver
from solver.algebra import symbolic, values
from solver.kernel.check import check
from solver.model import substitution
from solver.model.errors import RejectedError
from solver.paste.certificates import claim_in
from solver.paste.claims import read_claim
from solver.search.bounded import second_opinion
from solver.spec.library import Library, builtin
from solver.spec.section import Section

RELEASED = Path(__file__).parent / "released"


@pytest.mark.parametrize(
    "text",
    [
        "A(x) = 1 + x*A(x)^2",
        "A(x) = 1 + x A(x)^2 as series",
        "A = 1 + x*A^2 as series",
        "A(z) = 1 + z*A(z)^2 as series",
        "A(x) = 1 + x*A(x)^2^1 as series",
        "A(x) = 2/(1 + Sqrt(1 - 4*x)) as series",
        "A(x) = 1 + x*A(x)^2 as series.",
        "A(x) = 1 + x*A(x)^2 for n >= 0",
        "let p() = x; A(x) = 1 + p()*A(x)^2 as series",
        "let f(u) = f(u); A(x) = f(x) as series",
        "let f(u, u) = u; A(x) = f(x, x) as series",
        "let sqrt(u) = u; A(x) = sqrt(A(x)) as series",
        "a(n) = sum(n = 0..1, n) for n >= 0",
        "a(n) = 1 for n = 3..2",
        "a(n) = 1 for n >= 0 step 0",
        "a(n) = 1 for all n",
        "a(n) = 1 for n = 0; A(x) = A(x) as series",
        'a(n) = terms("Catalan", n) for n >= 0',
    ],
)
def test_a_certificate_must_hold_canonical_text(text):
    certificate = deepcopy(decided(about("A = 1 + xA^2")).certificate)
    assert certificate["definitions"]["claims"]["c"]["formula"] == "A(x) = 1 + x*A(x)^2 as series"
    certificate["definitions"]["claims"]["c"]["formula"] = text
    with pytest.raises(solver.InputError):
        claim_in(certificate, "certificate")


@pytest.mark.parametrize("false", ["(2x) A(x) = C(x)^2", "A’ = C(x)^2", "G.f.: .1*C(x)^2"])
def test_a_released_certificate_of_a_misread_formula_is_rejected(false):
    """The first release read each of these as A(x) = C(x)^2."""
    certificate = json.loads((RELEASED / "series.json").read_text())
    certificate["definitions"]["claims"]["series"]["formula"] = false
    with pytest.raises(RejectedError):
        check(claim_in(certificate, "certificate").statement, certificate)


def test_helpers_that_double_at_each_level_are_shared():
    where = [f"P{at + 1} = (P{at} + P{at})/2" for at in range(22)] + ["P0 = sqrt(1-4x)"]
    assert decided(claim(sequence="Catalan", formula="2/(1+P22)", where=where)).verdict == "proved"


def test_a_size_behind_a_helper_is_refused_as_it_is_read():
    with pytest.raises(solver.InputError, match="too large"):
        about("G.f.: f(f(9)) where f(u) = u^9999")


@pytest.mark.parametrize("judge", [checked, decided])
def test_a_slip_in_substitution_is_a_fault_and_no_pass(monkeypatch, judge):
    call = substitution.Substitution._call
    x = substitution.variable("x")
    monkeypatch.setattr(substitution.Substitution, "_call", lambda s, name, _: call(s, name, (x,)))
    with pytest.raises(solver.EngineError, match="disagree"):
        judge(about("G.f.: c(2x) where c(x) = 2/(1+sqrt(1-4x))"))


def test_a_slip_in_a_symbolic_evaluator_is_a_fault_and_no_pass(monkeypatch):
    monkeypatch.setattr(symbolic.Symbolic, "_at", lambda _, series, point: series)
    with pytest.raises(solver.EngineError, match="disagree"):
        decided(about("A(x^2) = 1 + x*A(x)^2"))
    binomial = values._binomial
    monkeypatch.setattr(values, "_binomial", lambda top, k: binomial(top, k - 1))
    with pytest.raises(solver.EngineError, match="disagree"):
        checked(about("a(n) = (-4)^n*binomial(-1/2,n+1)/(n+1)"))


@pytest.mark.parametrize(
    "false", ['A(x) = gf("short", x) + x^2 as series', "a(n) = short(n); a(n) = n! for n >= 1"]
)
def test_the_second_evaluator_compares_as_far_as_a_list_goes(false):
    def with_a_list(formula):
        tables = {
            "sequences": {"short": {"listed": [1, 1, 2, 5, 14], "offset": 0}},
            "claims": {"c": {"sequence": "Catalan", "formula": formula}},
        }
        return read_claim(Library([Section(tables, "test.toml")], builtin()), "c")

    second_opinion(with_a_list("a(n) = short(n)"), 4)
    second_opinion(with_a_list('A(x) = gf("short", x) as series'), 4)
    with pytest.raises(solver.EngineError, match="disagree"):
        second_opinion(with_a_list(false), 4)


@pytest.mark.parametrize(
    "true",
    [
        "A = 2/(1+sqrt(1-4x)) + (1 - 9^500*x) - sqrt((1 - 9^500*x)^2)",
        "(A - 1 - x*A^2)/(A - 1 - x - 2x^2 - 5x^3 - 14x^4 - 42x^5 - 132x^6 - 429x^7 - 1430x^8) = 0",
        "A = 1 + x*A^2 + sqrt(-x)^2 + x",
        "A(x^(1/3)) = 1 + x^(1/3)*A(x^(1/3))^2",
        "A = 1 - (-x^3)^(1/3)*A^2",
    ],
)
def test_the_second_evaluator_raises_no_false_alarm(true):
    assert checked(about(true)).verdict == "checked"
