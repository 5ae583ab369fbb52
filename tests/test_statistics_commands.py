"""Statistics, and the newer kinds of family, in every command."""

import json
from fractions import Fraction
from math import comb
from xml.etree import ElementTree

import pytest

import solver
from solver.api.questions import Subject
from solver.count import triangles
from solver.count.moments import exact_moments
from solver.model.spread import Spread
from solver.spec.library import builtin

DYCK = "--family classic-dyck"
NARAYANA = f"{DYCK} --length 2n --by peaks"
TRIANGLE = {"sequences": {"t": {"family": "classic-dyck", "length": "2n", "by": "peaks"}}}


@pytest.mark.parametrize(
    ("options", "output"),
    [
        (f"{NARAYANA} --upto 2", "0 1|1 0|2 1|3 0|4 1|5 1"),
        (f"{NARAYANA} --upto 3 --first-column 1", "1 1|2 1|3 1|4 1|5 3|6 1"),
        (f"{DYCK} --by 'U D U' --upto 4 --format rows", "1;|0;|1;|0;|1, 1;"),
        (f"{DYCK} --by end --upto 2 --format rows", "1;|0, 1;|1, 0, 1;"),
        ("--steps 'U=1,1 D=1,-1' --by end --upto 1 --format rows", "1;|1, 0, 1;"),
        (f"{NARAYANA} --by returns --upto 2", "0 0 0 1|1 1 1 1|2 1 1 1|2 2 2 1"),
        (f"{NARAYANA} --upto 1 --format table", "n \\ peaks  0  1|        0  1  .|        1  .  1"),
        (f"{DYCK} --length 2n --total area --upto 4", "0 0|1 1|2 6|3 29|4 130"),
        (f"{DYCK} --length 2n --having peaks=2 --upto 4", "0 0|1 0|2 1|3 3|4 6"),
        (f"{DYCK} --length 2n --having '@(>=2)>=1' --upto 3", "0 0|1 0|2 1|3 4"),
    ],
)
def test_terms(ask, options, output):
    assert ask(f"terms {options}") == (0, output.replace("|", "\n") + "\n", "")


def test_a_triangle_as_json_and_in_python(ask):
    (found,) = json.loads(ask(f"terms {NARAYANA} --upto 2 --json")[1])["results"]
    assert (found["by"], found["rows"]) == (["peaks"], [["1"], ["0", "1"], ["0", "1", "1"]])
    rows = dict(solver.terms(sequence="t", upto=40, file=TRIANGLE))
    assert rows[40] == {k: comb(40, k) * comb(40, k - 1) // 40 for k in range(1, 41)}


@pytest.mark.parametrize("engine", ["sat", "smt", "transfer"])
def test_each_engine_counts_distributions_and_totals(ask, engine):
    words = f"count {DYCK} --n 8 --m 0 --by peaks --engine {engine} --json"
    (found,) = json.loads(ask(words)[1])["results"]
    assert (found["engine"], found["total"]) == (engine, "14")
    assert found["distribution"] == {"1": "1", "2": "6", "3": "6", "4": "1"}
    assert found["moments"] == {"peaks": {"mean": "5/2", "variance": "15/28"}}
    assert solver.count_paths("classic-dyck", 2, total="area", engine=engine)[0].counts == {
        0: 1,
        2: 1,
    }


def test_paths_with_one_value_are_listed_and_marked(ask):
    _, listed, _ = ask(f"paths {DYCK} --n 6 --m 0 --by returns --k 2")
    assert sorted(listed.splitlines()) == ["U D U U D D\treturns=2", "U U D D U D\treturns=2"]
    _, drawn, _ = ask(f"paths {DYCK} --n 6 --m 0 --having peaks=3 --draw")
    assert ("U D U D U D (peaks = 3)" in drawn, drawn.count("#")) == (True, 3)
    sample = solver.paths(sequence="t", n=12, k=5, sample=4, file=TRIANGLE)
    assert [str(path).count("U D") for path in sample] == [5] * 4


@pytest.mark.parametrize("name", ["peaks", "area", "height", "last-descent", "end"])
def test_moments_agree_with_the_distribution(name):
    sequence = Subject("classic-motzkin", m="any", by=name).only(builtin())
    *_, (row,) = triangles.stream_rows(sequence, 9)
    assert list(exact_moments(sequence, 9)) == [Spread((name,), row).moments]


def test_derive_gives_the_exact_mean_and_variance(ask):
    (found,) = json.loads(ask(f"derive {NARAYANA} --n 60 --json")[1])["results"]
    variance = Fraction(60**2 - 1, 4 * (2 * 60 - 1))
    assert found["moments"] == {"peaks": {"mean": "61/2", "variance": str(variance)}}


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (f"count {DYCK} --n 4 --by peeks", "--by: unknown statistic 'peeks'; did you mean peaks?"),
        (f"count {DYCK} --n 4 --by 'U X'", "unknown step 'X'"),
        (f"count {DYCK} --n 4 --by peaks --total area", "does not go with"),
        (f"count {DYCK} --n 4 --having peaks", '"peaks=2"'),
        (f"count {DYCK} --n 40 --by peaks --engine sat", "--engine transfer"),
        (f"paths {DYCK} --n 4 --k 2", "--k needs one statistic"),
        (f"derive {DYCK} --n 4", "add --by"),
        (f"terms {DYCK} --upto 4 --format rows", "add --by"),
        (f"terms {NARAYANA} --by area --upto 4 --format bfile", "no triangle"),
    ],
)
def test_bad_questions(ask, words, advice):
    status, output, errors = ask(words)
    assert (status, output, advice in errors) == (2, "", True)


def test_verify_confirms_a_triangle_and_the_page_plots_it(tmp_path):
    audit = solver.verify(TRIANGLE)
    (triangle,) = audit.triangles
    assert set(triangle.reach) == {"sat", "smt", "transfer", "kernel"}
    solver.write_report(audit, tmp_path / "r.html")
    assert "<title>4: 490</title>" in (tmp_path / "r.html").read_text("utf-8")
    rows = solver.Family(extends="classic-dyck").terms(4, length="2n", by="peaks")
    bars = ElementTree.fromstring(rows._repr_html_()).iter("{http://www.w3.org/2000/svg}rect")
    heights = [float(bar.get("height")) for bar in bars]
    assert [round(6 * height / max(heights)) for height in heights] == [1, 6, 6, 1]


@pytest.mark.parametrize("engine", ["smt.smt_distribution", "whole.sat_distribution"])
def test_an_engine_that_miscounts_a_triangle_is_caught(monkeypatch, engine):
    monkeypatch.setattr(f"solver.count.{engine}", lambda *_: [{(7,): 1}])
    sequence = Subject("classic-dyck", by="peaks").only(builtin())
    with pytest.raises(solver.EngineError, match=f"at n = 0: {engine.split('.')[1][:3]} and"):
        list(triangles.survey_triangle(sequence, 3, 100))


KINDS = {
    "start": ({"extends": "classic-dyck", "start": 2}, "2n", [0, 1, 3]),
    "slope": (
        {"steps": {"E": (1, 0), "N": (0, 1)}, "width": "x+y", "height": "2x-3y", "floor": 0},
        "5n",
        [1, 2, 23],
    ),
    "falls": ({"steps": {"U": (1, 1), "D": (1, "<=-1")}, "floor": 0}, "2n", [1, 1, 3]),
    "rises": ({"steps": {"S": (1, ">=-1")}, "floor": 0}, "n", [1, 1, 2]),
    "require": ({"extends": "classic-dyck", "require": ["UU"]}, "2n", [0, 0, 1]),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_every_function_takes_every_kind_of_family(kind, tmp_path):
    keys, length, terms = KINDS[kind]
    family, width = solver.Family(**keys), 2 * int(length[:-1] or 1)
    tables = {"families": {"f": keys}}
    assert list(family.terms(2, length=length).values()) == terms
    listed = family.paths(width, 0)
    assert (len(set(map(str, listed))), {path.problem for path in listed}) == (terms[2], {""})
    assert family.count(width, 0, engine="sat").total == terms[2]
    assert "(check-sat)" in solver.export("f", width, 0, format="smtlib", file=tables)
    (equation,) = family.derive(length=length).findings["equation"].lines
    assert family.prove(equation, length=length)["formula"].verdict == "proved"
    audit = solver.verify(tables, n=3)
    assert (audit.exit_status, "<svg" in audit._repr_html_()) == (0, True)
    for ending in ("html", "md", "tex"):
        solver.write_report(audit, tmp_path / f"r.{ending}")
