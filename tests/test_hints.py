"""Each hint is tested by making the change that it names."""

import re
import tomllib

import pytest
from support import checked, claim, decided

C = "(1-sqrt(1-4x))/(2x)"


def catalan(keys, **sequence):
    table = {"family": "classic-dyck", "length": "2n", **sequence}
    return claim({"sequences": {"s": table}}, sequence="s", **keys)


def settings(text):
    return tomllib.loads(text.replace(" and ", "\n"))


@pytest.mark.parametrize(
    "keys",
    [
        {"formula": f"x*{C}"},
        {"formula": f"({C})^2"},
        {"formula": f"{C}/x"},
        {"formula": f"{C} + 3x^2"},
        {"formula": "G.f. = 1 + 2x + 5x^2 + 14x^3 + 42x^4 + 132x^5 + ..."},
        {"formula": "(n+2)*a(n) = (4n+2)*a(n-1)"},
        {"formula": "a(n) = binomial(2n-2,n-1)/n"},
        {"formula": "a(n) = binomial(2n,n)/(n+1) + binomial(2,n)"},
        {"terms": [1, 2, 5, 14, 42]},
        {"terms": [1, 1, 1, 2, 5, 14, 42]},
        {"terms": [0, 1, 2, 5, 14, 42]},
    ],
)
def test_the_change_that_a_hint_names_makes_the_claim_hold(keys):
    (hint,) = checked(catalan(keys)).hints
    if on_sequence := re.search(r"give the sequence (.*?)\. That", hint):
        mended = catalan(keys, **settings(on_sequence[1]))
    else:
        start = int(re.search(r"set start = (\d+)", hint)[1])
        kept = {"terms": keys["terms"][start:]} if "terms" in keys else {}
        mended = catalan({**keys, **kept, "start": start})
    assert decided(mended).verdict in ("proved", "checked")


def test_the_root_whose_sign_is_wrong_is_named():
    (hint,) = checked(catalan({"formula": "(sqrt(4)/2 + sqrt(1-4x))/(2x)"})).hints
    assert "other sign of the square root sqrt(1 - 4*x)" in hint


@pytest.mark.parametrize(
    "keys",
    [
        {"formula": "G.f. = 1 + 99*x + 7*x^2 + ..."},
        {"formula": f"x*{C} + x^60"},
        {"formula": "(1+sqrt(1-4x))/(2x) = 1 + 7x + ..."},
        {"formula": "a(0) = 5, (n+2)*a(n) = (4n+2)*a(n-1)"},
        {"terms": [1, 2, 5, 14, 42, 132, 429, 0]},
    ],
)
def test_no_hint_is_given_that_would_not_help(keys):
    result = checked(catalan(keys))
    assert (result.verdict, result.hints) == ("refuted", ())


def test_a_sequence_given_by_its_last_point_is_shifted_by_that():
    def judged(**keys):
        tables = {"sequences": {"s": {"family": "classic-dyck", **keys}}}
        return checked(claim(tables, sequence="s", formula="a(n) = Catalan(n)"))

    assert 'to = "(2n-1, 1)" and offset = 1.' in judged(to="(2n+1, 1)").hints[0]
    assert judged(to="(2n-1, 1)", offset=1).verdict == "checked"


def test_a_family_has_no_offset_to_shift():
    result = checked(claim(family="classic-dyck", formula="T(n,m) = T(n-1,m-1)"))
    assert (result.verdict, result.hints) == ("refuted", ())


def test_half_of_a_cube_may_be_a_power_of_a_root():
    typed = "2x*A(x) = 1 - (1-4x)^2/(1-4x)^3/2"
    (hint,) = checked(catalan({"formula": typed})).hints
    assert "as in ^(3/2)" in hint
    assert checked(catalan({"formula": typed.replace("3/2", "(3/2)")})).verdict == "checked"
    assert not checked(catalan({"formula": typed.replace("3/2", "5/2")})).hints


def test_a_term_before_its_offset_is_named_inside_a_sum_too():
    text = "a(n) = Catalan(n) + Sum_{k=0..n} Fibonacci(k-1) - Fibonacci(n+1)"
    assert "Fibonacci(-1) is before its offset" in checked(catalan({"formula": text})).hints[-1]


def test_a_shifted_column_keeps_a_range_that_then_fills_the_triangle():
    def by_peaks(right):
        return checked(catalan({"formula": f"T(n,k) = {right}, 0 <= k < n"}, by="peaks", offset=1))

    (hint,) = by_peaks("C(n-1,k)*C(n,k)/(k+1)").hints
    assert "T(n, k+1) in place of T(n, k), for n >= 1 and k = 0..n - 1" in hint
    assert not by_peaks("C(n,k)*C(n,k+1)/n + floor((k+1)/n)").hints


def test_no_hint_moves_a_column_off_the_triangle():
    (hint,) = checked(
        catalan({"formula": "T(n,1) = T(n-1,1) if n >= 1"}, by="peaks", offset=1)
    ).hints
    assert "set start = 2" in hint


def test_no_hint_shifts_a_late_failure_past_the_bound():
    result = checked(catalan({"formula": "T(n,k) = 0 for k > 10*n"}, by="area"), 12)
    assert (result.verdict, result.hints) == ("refuted", ())
