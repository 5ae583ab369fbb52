"""Proofs about counts for all n, and near misses."""

import cvc5
import pytest
from support import about, checked, claim, decided, paper

from solver.prove.obligations import obligations

CATALAN = "(1-sqrt(1-4x))/(2x)"
MOTZKIN_RULE = "T(n,m) = T(n-1,m-1) + T(n-1,m) + T(n-1,m+1)"


def recurrence(base, rules, **changes):
    return claim({"families": {"f": {"extends": base, **changes}}}, family="f", recurrence=rules)


@pytest.mark.parametrize(
    ("true_claim", "method"),
    [
        (recurrence("classic-motzkin", ["T(0,0) = 1", MOTZKIN_RULE], ceiling=50), "unfolding"),
        (
            recurrence(
                "classic-motzkin",
                ["T(0,0) = 1", MOTZKIN_RULE + " - T(n-2,m)"],
                forbid=["U D"],
            ),
            "unfolding",
        ),
        (
            recurrence(
                "classic-motzkin",
                ["T(0,0) = 1", "T(n,m) = T(n-1,m-1) + T(n-1,m) + T(n-1,m+1) + T(n,m+1)"],
                steps={"U": [1, 1], "D": [1, -1], "H": [1, 0], "S": [0, -1]},
                max_vertical_run="any",
            ),
            "unfolding",
        ),
        (
            recurrence(
                "classic-grand-motzkin",
                ["T(0,0) = 1", "T(n,0) = T(n-1,0) + 2T(n-1,1)", MOTZKIN_RULE],
            ),
            "algebraic",
        ),
    ],
)
def test_recurrences_are_proved(true_claim, method):
    assert checked(true_claim).verdict == "checked"
    assert decided(true_claim).certificate["evidence"]["method"] == method


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"forbid": [{"steps": "H", "height": 50}]}, (51, 50)),
        ({"forbid": [{"steps": "U", "x": 50}]}, (51, 1)),
        ({"forbid": [{"steps": "D D", "index": 50}]}, (51, 0)),
    ],
)
def test_a_recurrence_that_fails_late_is_refuted(changes, place):
    late = recurrence("classic-motzkin", ["T(0,0) = 1", MOTZKIN_RULE], **changes)
    assert checked(late).verdict == "checked"
    found = decided(late).counterexample
    assert (found.n, found.m) == place


def test_a_rule_that_depends_on_the_height_is_tried_far_from_the_paths():
    found = checked(recurrence("classic-motzkin", ["T(0,0) = 1", MOTZKIN_RULE + " + floor(m/20)"]))
    assert (found.counterexample.n, found.counterexample.m) == (1, 20)


def test_a_recurrence_is_compared_at_every_height_of_row_0():
    assert (
        checked(recurrence("classic-motzkin", ["T(0,m) = 1", MOTZKIN_RULE])).counterexample.m == 1
    )
    assert checked(recurrence("motzkin-H", ["T(0,0) = 1", MOTZKIN_RULE])).counterexample.n == 0


@pytest.mark.parametrize(
    ("near_miss", "n"),
    [
        (about(CATALAN, changes={"ceiling": 50}), 51),
        (about(f"{CATALAN} + x^60"), 60),
        (about("A = 1 + xA^2 + x^200"), 200),
        (about("(n+1)*a(n) = (4n-2)*a(n-1)", changes={"forbid": [{"steps": "U", "x": 90}]}), 46),
        (about("(n-70)*(n+1)*a(n) = (n-70)*(4n-2)*a(n-1)", changes={"ceiling": 69}), 71),
        (about("a(n) = (n-70)*(4n-2)*a(n-1)/((n-70)*(n+1))"), 70),
    ],
)
def test_near_misses_pass_the_bounded_check_and_are_refuted_at_their_smallest_n(near_miss, n):
    assert checked(near_miss).verdict == "checked"
    assert decided(near_miss).counterexample.n == n


@pytest.mark.parametrize(
    "true_claim",
    [
        about("(1-sqrt(1-4x))/2", length="2n-2", offset=1),
        about(f"{CATALAN} - 1 + 4x", initial=[0, 5]),
        about("(1-2x-sqrt(1-4x))/(2x^2)", length="2n+1", end=1),
        about("(2x-1+sqrt(1-4x^2))/(2x-4x^2)", length="n", end="any"),
        about("a(n) = 3^n", base="classic-grand-motzkin", end="any"),
        about("a(n) = 2*a(n-1) + 3^(n-1)", base="classic-grand-motzkin", end="any"),
        about("a(2n+1) = 2*a(2n) - A000108(n)", length="n", end="any"),
        about("A = 1 + xA^3", changes={"steps": {"U": [1, 2], "D": [1, -1]}}, length="3n"),
    ],
)
def test_offsets_lengths_and_end_heights(true_claim):
    assert decided(true_claim).verdict == "proved"


def equality(second):
    sequences = {"a": {"family": "classic-dyck", "length": "2n+2"}, "b": {"family": "g"}}
    families = {"g": {"extends": "classic-motzkin", "colours": {"H": 2}, **second}}
    return claim({"sequences": sequences, "families": families}, sequence="a", equals="b")


def test_equality_of_sequences():
    assert decided(equality({})).verdict == "proved"
    assert decided(equality({"ceiling": 20})).counterexample.n == 42


def test_equal_counts_at_every_height_can_be_refuted():
    sides = {"source": {"family": "dyck-Q"}, "target": {"family": "no-odd-flat-Q", "length": "2n"}}
    found = decided(claim(**sides, property="equinumerous")).counterexample
    assert (found.n, found.m) == (0, 1)


def test_a_false_formula_in_x_and_y_is_refuted_at_its_cell():
    found = checked(
        claim(family="classic-grand-dyck", formula="1/(1-x(y+1/y)) + x^9/y^3")
    ).counterexample
    assert (found.n, found.m, found.claimed, found.actual) == (9, -3, "85", "84")


def test_a_false_identity_between_roots_is_refuted():
    roots = "where u, v = small_roots(y^2 - x*(1 + y^3))"
    assert decided(claim(identity=f"u*v = -x {roots}")).verdict == "refuted"
    assert decided(claim(identity=f"u^2 + v^2 = x*(2 + u^3 + v^3) {roots}")).verdict == "proved"


def test_a_claim_that_no_method_reaches_is_only_checked():
    result = decided(about("a(n) = binomial(2n,n)/(n+1) + mod(n^2 + n, 2)"))
    assert (result.verdict, result.bound) == ("checked", 64)


def answer_of_cvc5(script):
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setStringInput(
        cvc5.InputLanguage.SMT_LIB_2_6, script.replace(":status unsat", ":status unknown"), ""
    )
    commands = iter(parser.nextCommand, None)
    answers = []
    for command in commands:
        if command.isNull():
            return "".join(answers).strip()
        answers.append(command.invoke(solver, parser.getSymbolManager()))
    return ""


@pytest.mark.parametrize(
    "name",
    ["lemma-2.2/Q", "lemma-5.9/H", "theorem-5.11/Q", "theorem-5.4/H/corrected", "remark-prepend/Q"],
)
def test_cvc5_confirms_the_obligations_and_notices_a_gap(name):
    statement, evidence = paper(name).statement, decided(paper(name)).certificate["evidence"]
    assert answer_of_cvc5(obligations(statement, evidence)) == "unsat"
    if "cases" in evidence:
        evidence["cases"]["1"].pop()
    else:
        evidence["invariants"]["source"]["states"].pop()
    assert answer_of_cvc5(obligations(statement, evidence)) == "sat"
