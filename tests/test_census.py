"""`derive` for a whole file, and findings that are shown as they come."""

import io
import json
from contextlib import nullcontext

from rich.console import Console
from support import family

import solver
from solver.algebra.ratio import RING, X, Z
from solver.api.displayed import Derivations
from solver.derivation.branch import telling_terms
from solver.derivation.univariate import solved
from solver.model.sequence import Sequence
from solver.model.verdict import Finding
from solver.render import terminal_derived
from solver.spec.library import builtin

CENSUS = """
[families]
no-uh = { extends = "classic-motzkin", forbid = ["U H"] }
no-hd = { extends = "classic-motzkin", forbid = ["H D"] }
[sequences]
z = { family = "no-uh" }
bad = { family = "no-such" }
catalan = { family = "classic-dyck", length = "2n" }
a = { family = "no-hd" }
"""


def test_a_file_is_derived_in_order_and_grouped(ask, write, monkeypatch):
    monkeypatch.chdir(write(CENSUS).parent)
    status, output, _ = ask("derive --file mine.toml --json")
    found = json.loads(output)
    assert [result["sequence"] for result in found["results"]] == ["z", "catalan", "a"]
    assert [one["sequences"] for one in found["classes"]] == [["z", "a"], ["catalan"]]
    assert (status, found["problems"][0]["claims"]) == (2, ["bad"])
    write(CENSUS.replace("bad =", "#"))
    lines = ask("derive --file mine.toml")[1].splitlines()
    assert [line.split(":")[0] for line in lines if "a(n) counts" in line] == ["z", "catalan", "a"]
    assert ("z, a" in map(str.strip, lines), lines[-1]) == (True, "3 sequences in 2 classes")


def test_roots_of_one_equation_that_part_late_are_told_apart():
    """The roots of (A - 1)(A - 1 - x^40) share 40 terms."""
    one = solved(Sequence("a", family(extends="classic-dyck", ceiling=0)))
    a, x = RING.gen(Z), RING.gen(X)
    assert telling_terms(one, (a - 1) * (a - 1 - x**40)) == (1, *[0] * 40)


def test_only_a_proved_equation_and_the_same_root_make_a_class():
    sequence = Sequence("a", builtin().family("classic-dyck"))
    found = Derivations(
        solver.Derivation(sequence, {"equation": Finding(("P = 0",), proved, terms=terms)})
        for proved, terms in ((True, (1, 2)), (False, (1, 2)), (True, (1, 3)), (True, (1, 2)))
    )
    assert found.classes == [(found[0], found[3]), (found[2],)]


def test_findings_are_passed_on_before_the_work_ends():
    seen = []
    solver.derive(
        "dyck-Q", jobs=1, watch=lambda one, whole: seen.append((len(one.findings), whole))
    )
    assert {(1, False), (2, False)} <= set(seen)
    assert [whole for _, whole in seen].index(True) == len(seen) - 1


def test_a_slow_part_holds_the_others_back_only_briefly(monkeypatch):
    output, clock = io.StringIO(), iter([0, 1, 3, 4])
    monkeypatch.setattr(terminal_derived, "monotonic", lambda: next(clock))
    printer = terminal_derived.DerivationPrinter(Console(file=output), False, nullcontext)
    early = solver.Derivation(Sequence("a", builtin().family("dyck-Q")), {}, {"equation": "none"})
    shown = []
    for _ in range(4):
        printer.show(early, False)
        shown.append(output.getvalue().count("Minimal polynomial"))
    assert shown == [0, 0, 1, 1]
