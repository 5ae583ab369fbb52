"""The witness search and the prover, on map claims."""

from dataclasses import replace

import pytest
from support import checked, claim, decided, paper

from solver.model.family import spell
from solver.model.maps import Map
from solver.search.witness import WitnessSearch
from solver.spec.library import builtin

MOTZKIN = {"family": "classic-motzkin"}
ODD = {"family": "classic-motzkin", "length": "2n+1"}
PHI = [{"from": a, "to": b, "x": "2k"} for a, b in (("U", "N"), ("D", "S"), ("H", ""))]
BOTH = pytest.mark.parametrize("judge", [checked, decided])


def with_map(rules, families=None, back=None, **keys):
    maps = {"m": {"rules": rules}} | ({"back": {"rules": back}} if back is not None else {})
    keys |= {"inverse": "back"} if back is not None else {}
    return claim({"maps": maps, "families": families or {}}, map="m", **keys)


@BOTH
@pytest.mark.parametrize(
    ("keys", "n", "reason"),
    [
        ({"rules": [{"from": "U D", "to": "D U"}]}, 2, "below height 0"),
        ({"rules": [{"from": "U D", "to": "N S"}]}, 2, "not a step"),
        ({"rules": [{"from": "H H H", "to": "U H H"}]}, 3, "should end at"),
        ({"rules": [{"from": "H H H", "to": "H H"}]}, 3, "should end at"),
        ({"rules": [{"from": "U D", "to": "H H"}], "property": "injection"}, 2, "same image"),
        ({"rules": [], "back": [{"from": "U D", "to": "H H"}]}, 2, "does not undo"),
    ],
)
def test_each_way_of_failing_is_found_at_its_smallest_n(judge, keys, n, reason):
    result = judge(with_map(**keys, source=MOTZKIN, target=MOTZKIN))
    assert (result.verdict, result.counterexample.n) == ("refuted", n)
    assert reason in result.counterexample.reason


@BOTH
@pytest.mark.parametrize("back", [None, []])
def test_a_missed_path_is_found_with_or_without_an_inverse(judge, back):
    families = {"low": {"extends": "classic-motzkin", "ceiling": 2}}
    found = judge(with_map([], families, back, source={"family": "low"}, target=MOTZKIN))
    assert (spell(found.counterexample.path), found.counterexample.side) == ("U U U", "target")


@pytest.mark.parametrize(("judge", "verdict"), [(checked, "checked"), (decided, "proved")])
def test_a_map_needs_no_inverse_and_may_look_ahead(judge, verdict):
    assert judge(with_map(PHI, source=ODD, target={"family": "motzkin-Q"})).verdict == verdict
    swap = [
        {"from": "U H", "to": "H U", "index": "odd"},
        {"from": "H U", "to": "U H", "index": "odd"},
    ]
    assert judge(with_map(swap, source=MOTZKIN, target=MOTZKIN)).verdict == verdict


@pytest.mark.parametrize(("judge", "verdict"), [(checked, "checked"), (decided, "proved")])
def test_colours_can_be_rewritten(judge, verdict):
    families = {
        "two": {"extends": "classic-motzkin", "colours": {"H": 2}},
        "named": {"steps": {"U": [1, 1], "D": [1, -1], "A": [1, 0], "B": [1, 0]}, "floor": 0},
    }
    sides = {"source": {"family": "two"}, "target": {"family": "named"}}
    rules = [{"from": "H:1", "to": "A"}, {"from": "H", "to": "B"}]
    assert judge(with_map(rules, families, **sides)).verdict == verdict
    assert judge(with_map(rules[1:], families, **sides)).counterexample.n == 1


@pytest.mark.parametrize(
    "name", ["theorem-3.5/Q", "theorem-3.6/HR", "theorem-5.11/Q", "theorem-5.12/HR"]
)
def test_breaking_any_rule_of_a_map_refutes_its_theorem(name):
    statement = paper(name).statement
    for key in ("map", "inverse"):
        rules = getattr(statement, key).rules
        for at, rule in enumerate(rules):
            for broken in ((), (rule._replace(output=(*rule.output, "U")),)):
                mutant = Map("mutant", (*rules[:at], *broken, *rules[at + 1 :]))
                assert WitnessSearch(replace(statement, **{key: mutant})).smallest(4)


@BOTH
@pytest.mark.parametrize("plane", "HQ")
def test_theorem_5_4_misses_the_vertical_step_at_width_0(judge, plane):
    found = judge(paper(f"theorem-5.4/{plane}")).counterexample
    assert (found.n, found.side, found.offending_step) == (0, "target", 0)
    assert spell(found.path) in ("N", "S")


def test_the_search_reaches_n_20():
    assert checked(paper("theorem-5.11/Q"), 20).bound == 20


@pytest.mark.parametrize(
    ("change", "n"),
    [
        ({"ceiling": 9}, 5),
        ({"ceiling": 50}, 25),
        pytest.param({"forbid": [{"steps": "H", "x": 50}]}, 51, marks=pytest.mark.slow),
        ({"forbid": [{"steps": "D S", "height": 49}]}, 25),
        pytest.param({"forbid": [{"steps": "N", "index": 60}]}, 30, marks=pytest.mark.slow),
    ],
)
def test_late_failures_are_found(change, n):
    target = {"families": {"t": {"extends": "motzkin-Q", **change}}}
    late = claim(target, map="phi", source=ODD, target={"family": "t"})
    assert decided(late).counterexample.n == n
    assert checked(late, 4).verdict == "checked"
    if n < 26:
        assert checked(late, n + 2).counterexample.n == n


def test_a_true_claim_in_a_strip_is_proved():
    families = {
        name: {"extends": base, "ceiling": 50}
        for name, base in (("s", "classic-motzkin"), ("t", "motzkin-Q"))
    }
    sides = {"source": {"family": "s", "length": "2n+1"}, "target": {"family": "t"}}
    assert decided(claim({"families": families}, map="phi", **sides)).verdict == "proved"


@BOTH
def test_a_false_reversal_is_refuted(judge):
    side = {"family": "no-even-flat-Q", "length": "2n"}
    assert judge(claim(map="reverse", source=side, target=side, end=0)).counterexample.n == 2


def test_a_reversal_that_fails_late_is_refuted():
    late = {"extends": "classic-motzkin", "forbid": [{"steps": "H", "x": 25}]}
    false = claim({"families": {"f": late}}, map="reverse", source="f", target="f", end=0)
    assert decided(false).counterexample.n == 26


@BOTH
def test_an_injection_is_not_passed_off_as_a_bijection(judge):
    statement = paper("remark-prepend/Q").statement
    sides = {"source": {**MOTZKIN, "length": "2n"}, "target": ODD}
    assert statement.map == builtin().map("prepend-flat")
    assert judge(claim(map="prepend-flat", **sides)).counterexample.n == 0
