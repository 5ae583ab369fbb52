"""One bad item, or one fault, costs no other verdict."""

import json
import sys
from xml.etree import ElementTree

import pytest

import solver
from solver.api import selection, surveys
from solver.api.session import Session
from solver.run.task import Deadline
from solver.spec.places import line_of

MIXED = """[families.bad]
steps = { U = [1] }
[sequences.of-bad]
family = "bad"
[claims.unread]
sequence = "Catalan"
formula = "A = 1 + ) x"
[claims.good]
sequence = "Catalan"
formula = "A = 1 + x*A^2"
[claims.divides]
sequence = "Catalan"
formula = "G.f.: 1/(x-x)"
[claims.on-bad]
sequence = "of-bad"
terms = [1]
[claims.false]
sequence = "Catalan"
terms = [1, 1, 3]
"""
GOOD = '[claims.c]\nsequence = "Catalan"\nformula = "A = 1 + x*A^2"\n'


@pytest.mark.parametrize(
    ("command", "passed"),
    [("verify", "checked"), pytest.param("prove", "proved", marks=pytest.mark.slow)],
)
def test_bad_items_are_placed_and_the_rest_is_judged(lacepath, write, tmp_path, command, passed):
    write(MIXED), write("[claims", "broken.toml")
    reports = [f"--report=r.{ending}" for ending in ("xml", "html", "md", "tex")]
    done = lacepath(command, ".", "--json", *reports)
    found = json.loads(done.stdout)
    assert (done.returncode, found["status"]) == (2, 2)
    assert {c["id"]: c["verdict"] for c in found["claims"]} == {"good": passed, "false": "refuted"}
    places = {p["message"].partition(": ")[0]: p["claims"] for p in found["problems"]}
    assert places == {
        "broken.toml:1": [],
        "mine.toml:2": ["on-bad"],
        "mine.toml:7": ["unread"],
        "mine.toml:13": ["divides"],
    }
    for text in (done.stderr, *(page.read_text("utf-8") for page in tmp_path.glob("r.*"))):
        assert all(place in text for place in places)
    junit = ElementTree.parse(tmp_path / "r.xml").getroot()
    assert (junit.get("tests"), junit.get("errors"), junit.get("failures")) == ("6", "4", "1")


def test_the_terminal_does_not_call_a_partial_audit_ok(lacepath, write):
    done = lacepath("prove", write(GOOD), "missing.toml")
    assert "Not judged\n  missing.toml: cannot read it" in done.stdout
    assert done.stdout.endswith("ERROR: 1 proved, 1 bad item, 0 unexpected failures\n")


def test_with_nothing_to_judge_an_earlier_report_stays(lacepath, write):
    report = write("earlier", "r.md")
    done = lacepath("verify", write("[claims"), "--report", report)
    assert (done.returncode, done.stdout, report.read_text()) == (2, "", "earlier")


def test_the_api_raises_unless_told_to_keep_going(write):
    with pytest.raises(solver.InputError, match=r"mine\.toml:2"):
        solver.verify(write(MIXED))
    with pytest.raises(solver.InputError, match=r"claims\.c\.formula"):
        solver.verify(write(GOOD.replace("A = 1 + x*A^2", "G.f.: 1/(x-x)")), budget=0)
    audit = solver.verify(write(MIXED), budget=0, keep_going=True)
    assert (audit["good"].verdict, audit.exit_status, len(audit.problems)) == ("checked", 2, 3)


def test_a_bad_certificate_does_not_stop_the_others(lacepath, write, tmp_path):
    solver.write_certificates(solver.prove_claims(write(GOOD)), tmp_path)
    write("{", "a.json"), write("[]", "z.json")
    done = lacepath("recheck", ".", "--json")
    outcomes = [one["outcome"] for one in json.loads(done.stdout)["certificates"]]
    assert (done.returncode, outcomes) == (2, ["unknown", "accepted", "unknown"])
    assert "a.json:1: not valid JSON" in done.stderr
    assert lacepath("recheck", ".").stdout.endswith("1 of 3 certificates accepted\n")
    with pytest.raises(solver.InputError, match=r"a\.json"):
        solver.recheck(tmp_path)


def test_a_bug_met_while_reading_costs_one_claim(write, monkeypatch):
    read = selection.read_claim
    monkeypatch.setattr(selection, "read_claim", lambda *a: read(*a) if a[1] == "c" else 1 // 0)
    other = '[claims.d]\nsequence = "Catalan"\nterms = [1]'
    audit = solver.prove_claims(write(GOOD + other), keep_going=True)
    assert (audit["c"].verdict, audit.exit_status) == ("proved", 4)
    assert audit.problems[0].claims == ("d",)


def test_no_claim_passes_on_counts_that_the_engines_dispute(write, monkeypatch):
    monkeypatch.setattr(surveys, "add_rows", lambda rows: {0: 99})
    audit = solver.verify(write(GOOD), n=1, keep_going=True)
    assert (audit["c"].verdict, audit.exit_status) == ("unknown", 4)
    assert "engines disagree on classic-dyck" in audit.problems[0].message


def test_reading_is_inside_the_time_limit(write, monkeypatch):
    class ThreeLooks(Deadline):
        looks = iter([1, 1, 1])
        left = property(lambda self: next(self.looks, 0))

    monkeypatch.setattr(Deadline, "after", lambda seconds: ThreeLooks(0))
    audit = solver.prove_claims(write("".join(GOOD.replace(".c]", f".c{i}]") for i in range(5))))
    assert [result.verdict for result in audit.results] == ["unknown"] * 2
    assert (audit.problems[0].claims, audit.exit_status) == (("c2", "c3", "c4"), 3)


def test_the_work_of_reading_grows_in_step_with_the_file(write):
    def calls(claims):
        one = '[sequences.s{0}]\nfamily = "dyck-Q"\n[claims.c{0}]\nsequence = "S{0}"\nterms = [1]\n'
        path, seen = write("".join(map(one.format, range(claims)))), []
        sys.setprofile(lambda *_: seen.append(None))
        try:
            with Session() as session:
                selection.select(path, None, (), session.deadline, session.problems)
        finally:
            sys.setprofile(None)
        return len(seen)

    calls(1)
    assert 5 * calls(100) > calls(400)


TRICKY = '''notes = """
[claims.a]
"""
claims.z.terms = [[1],
[2]]
[claims."a" ] # [claims.b]
rules = ["{",
  { from = "U" },
  { from = 'x = 1', to = [
     "D"] }]
[[maps.m.rules]]
[[maps.m.rules]]
to = 1
'''


@pytest.mark.parametrize(
    ("path", "line"),
    [
        (("claims", "z", "terms"), 4),
        (("claims", "a"), 6),
        (("claims", "a", "absent"), 6),
        (("claims", "a", "rules", 0, "from"), 8),
        (("claims", "a", "rules", 1, "to"), 9),
        (("maps", "m", "rules", 1), 12),
        (("maps", "m", "rules", 1, "to"), 13),
    ],
)
def test_places_are_not_misled_by_strings_and_comments(path, line):
    assert line_of(TRICKY, path) == line
