"""The search for a bijection."""

import json
import tomllib
from functools import cache

import pytest

import solver
from solver.api.finding import problem_of
from solver.api.sources import library_of
from solver.discovery.finish import finished
from solver.discovery.recursion import CaseSpace
from solver.discovery.rewriting import RuleSpace
from solver.discovery.rule_choice import Period
from solver.discovery.spaces import SPACES, search
from solver.render.maps import map_text

PAIRS = """
[families]
no-UUU = { extends = "classic-dyck", forbid = ["U U U"] }
no-UDU = { extends = "classic-dyck", forbid = ["U D U"] }
no-UH = { extends = "classic-motzkin", forbid = ["U H"] }
no-HD = { extends = "classic-motzkin", forbid = ["H D"] }
riordan = { extends = "classic-motzkin", forbid = ["@0 H"] }
long-descents = { extends = "classic-dyck", forbid = [{ run = "D", length = 1 }] }
low = { extends = "classic-dyck", ceiling = 11 }

[sequences]
dyck = { family = "classic-dyck", length = "2n" }
motzkin = { family = "classic-motzkin" }
odd = { family = "classic-motzkin", length = "2n+1" }
smooth = { family = "smooth-1-Q", length = "3n+2" }
uuu = { family = "no-UUU", length = "2n" }
udu = { family = "no-UDU", length = "2n+2" }
uh = { family = "no-UH" }
hd = { family = "no-HD" }
rings = { family = "riordan" }
descents = { family = "long-descents", length = "2n" }
under = { family = "low", length = "2n" }
"""


@cache
def problem(source, target, carries=()):
    table = {"from": source, "to": target, "carries": dict(carries)}
    return problem_of(library_of(tomllib.loads(PAIRS)), "f", table)


def first_found(*asked):
    for space in SPACES:
        *_, searched = search(problem(*asked), space)
        if searched.found:
            assert searched.found.result.verdict == "proved"
            return searched.found
    raise AssertionError("nothing was found")


@pytest.mark.parametrize(
    ("asked", "text"),
    [
        (("uh", "hd"), "mirrors the path"),
        (("uuu", "motzkin"), "U U D -> U; U D -> H; other"),
        (
            ("odd", "motzkin-Q-0"),
            "D -> S at index odd; H -> nothing at index odd; U -> N at index odd",
        ),
        (("motzkin", "udu"), "nothing -> U D; H a -> U f(a) D; U a D b -> U f(a) D f(b)"),
    ],
)
def test_the_simplest_map_is_found(asked, text):
    assert map_text(first_found(*asked).candidate.maps[0]).startswith(text)


@pytest.mark.slow
@pytest.mark.parametrize(
    "asked", [("smooth", "schroder-Q-0"), ("motzkin-Q-0", "odd"), ("schroder-Q-0", "smooth")]
)
def test_the_papers_other_maps_have_at_most_four_rules(asked):
    assert 0 < len(first_found(*asked).candidate.maps[0].rules) <= 4


def test_a_case_may_take_what_an_earlier_one_leaves():
    *_, searched = search(problem("udu", "uuu"), CaseSpace(1, 6))
    assert searched.found.candidate.maps[0].cases[0].pattern == ("U", "D")


def test_maps_may_call_each_other():
    *_, searched = search(problem("rings", "descents"), CaseSpace(1, 6))
    assert [one.name for one in searched.found.candidate.maps] == ["f", "f-2"]


def test_a_statistic_can_be_required():
    *_, searched = search(problem("dyck", "dyck", (("returns", "first-ascent"),)), CaseSpace(1, 6))
    (carry,) = searched.found.result.claim.statement.carries
    assert (carry.right_side, len(searched.found.candidate.maps[0].cases)) == ("first-ascent", 2)


def test_the_inverse_and_the_statistics_are_proved_too():
    *_, found = finished(problem("uuu", "motzkin"), first_found("uuu", "motzkin"))
    claim = found.result.claim.statement
    assert (found.result.verdict, len(claim.inverse.rules)) == ("proved", 2)
    assert ("double-rises", "down-steps") in found.candidate.carries


@pytest.mark.parametrize("space", [RuleSpace(0), RuleSpace(2, Period("x", 2)), CaseSpace(0, 4)])
def test_a_map_that_fails_only_late_is_not_an_answer(space):
    *_, searched = search(problem("dyck", "under"), space)
    assert searched.found is None


@pytest.mark.parametrize("workers", [[2], pytest.param([1, 2], marks=pytest.mark.slow)])
def test_what_is_printed_can_be_added_to_the_file(lacepath, write, workers):
    file = write(PAIRS)
    printed = [
        lacepath("find", "--from", "uuu", "--to", "motzkin", "--file", file, "--jobs", jobs)
        for jobs in workers
    ]
    assert (printed[0].returncode, printed[0].stdout) == (0, printed[-1].stdout)
    write(PAIRS + printed[0].stdout)
    assert solver.prove_claims(file, jobs=1)["uuu-to-motzkin"].verdict == "proved"


def test_unequal_counts_stop_the_search(ask, write):
    status, out, _ = ask(f"find --from dyck --to under --file '{write(PAIRS)}' --json --jobs 1")
    (result,) = json.loads(out)["results"]
    assert (status, result["verdict"], result["counterexample"]["n"]) == (1, "refuted", 12)
    assert "208012 paths against 208011" in result["reason"]


def test_unequal_distributions_stop_the_search():
    found = solver.find("dyck", "dyck", carries="peaks=returns", file=tomllib.loads(PAIRS), jobs=1)
    assert (found.verdict, found.n, found.toml) == ("refuted", 3, "")


def test_running_out_of_time_is_unknown():
    found = solver.find("motzkin", "udu", file=tomllib.loads(PAIRS), jobs=1, timeout=0.01)
    assert (found.verdict, found.exit_status, found.ruled_out) == ("unknown", 3, ())
    assert len(found.left_open) == len(SPACES)


@pytest.mark.parametrize(
    ("source", "carries", "message"),
    [
        ("dyk", (), "unknown sequence"),
        ("dyck", "peaks", "of each side"),
        ("dyck", "peaks=valeys", "did you mean"),
    ],
)
def test_bad_questions_are_named(source, carries, message):
    with pytest.raises(solver.InputError, match=message):
        solver.find(source, "dyck", carries=carries, file=tomllib.loads(PAIRS))
