"""Statistics: their values, their distributions and totals, and paths with a given value."""

import re
from collections import Counter
from math import comb

import pytest
from support import checked, claim, decided, family

from solver import InputError
from solver.algebra.counted import distribution, term
from solver.count.cubes import count_cubes
from solver.count.sample import sample_paths
from solver.count.smt import count_smt, smt_paths
from solver.count.tasks import split
from solver.count.transfer import transfer_rows
from solver.count.whole import each_model
from solver.encode import smt
from solver.encode.grid import path_formula
from solver.kernel.check import check, first_failure
from solver.kernel.counter import machine_of
from solver.kernel.tally import plain_rows
from solver.model.errors import OutOfReachError, RejectedError
from solver.model.membership import occurrences, value
from solver.render import ascii_art, figures
from solver.render.sketch import Sketch
from solver.spec.library import Library, builtin
from solver.spec.section import Section

DYCK, MOTZKIN = builtin().family("classic-dyck"), builtin().family("classic-motzkin")
PEAKS = builtin().statistic("peaks", DYCK)
ENGINES = pytest.mark.parametrize("rows", [transfer_rows, plain_rows()], ids=["transfer", "kernel"])


def tables(statistic=None, changes=None, **sequence):
    return {
        "families": {"f": {"extends": "classic-dyck", **(changes or {})}},
        "statistics": {"s": statistic} if statistic else {},
        "sequences": {"a": {"family": "f", "length": "2n", **sequence}},
    }


def sequence_of(statistic=None, changes=None, **sequence):
    root = Section(tables(statistic, changes, **sequence), "test.toml")
    return Library([root], builtin()).check().sequence("a")


def row(triangle, n, rows=transfer_rows):
    return {k: count for (k,), count in distribution(triangle, n, rows).items()}


def test_the_built_in_statistics():
    path = MOTZKIN.read_walk("UUDUHDDUDHUUDD")
    expected = {
        "peaks": 3, "valleys": 2, "double-rises": 2, "returns": 3, "hills": 1, "first-ascent": 2,
        "last-descent": 2, "steps": 14, "area": 14, "height": 2, "end": 0,
    }  # fmt: skip
    found = {n: value(MOTZKIN, builtin().statistic(n, MOTZKIN), path) for n in expected}
    assert found == expected


@pytest.mark.parametrize(
    ("count", "points"),
    [
        ("U+ D", [0, 1, 2, 5]),
        ("U | U U | U .* D", [0, 1, 2, 5]),
        (["U D", "U ."], [2, 5, 0, 1, 2, 5]),
        ("U [D+] U", [3]),
        ("@0", [0, 8]),
        ("D [$]", [8]),
        ({"run": "D"}, [3, 6]),
        ({"steps": "U [.]", "height": 2, "index": ">3"}, [6]),
    ],
)
def test_a_point_counts_once_for_each_pattern(count, points):
    (statistic,) = sequence_of({"count": count}, by="s").by
    assert [at for at, _ in occurrences(DYCK, statistic, DYCK.read_walk("UUUDDUDD"))] == points


def test_row_200_by_peaks_is_narayanas():
    expected = {k: comb(200, k) * comb(200, k - 1) // 200 for k in range(1, 201)}
    assert row(sequence_of(by="peaks"), 200) == expected


@ENGINES
def test_area_obeys_the_first_return_decomposition(rows):
    by_area = [row(sequence_of(by="area"), n, rows) for n in range(13)]
    for n in range(12):
        expected = Counter()
        for i in range(n + 1):
            for inner, first in by_area[i].items():
                for rest, second in by_area[n - i].items():
                    expected[inner + 2 * i + 1 + rest] += first * second
        assert by_area[n + 1] == expected


@ENGINES
def test_the_greatest_height_is_told_by_ceilings(rows):
    under = [rows(family(extends="classic-dyck", ceiling=k), 40, 0)[0] for k in range(21)]
    exactly = {k: under[k] - under[k - 1] for k in range(1, 21)}
    assert row(sequence_of(by="height"), 20, rows) == exactly
    assert term(sequence_of(total="height"), 20, rows) == sum(k * v for k, v in exactly.items())
    assert term(sequence_of(changes={"having": {"height": 10}}), 20, rows) == exactly[10]


@ENGINES
def test_a_joint_count_shows_deutschs_symmetry(rows):
    joint = distribution(sequence_of(by=["returns", "first-ascent", "steps"]), 12, rows)
    assert joint == {(ascent, returns, 24): count for (returns, ascent, _), count in joint.items()}
    assert sum(joint.values()) == 208012


def test_a_greatest_height_keeps_vertical_runs_finite():
    steps = {"steps": {"N": [0, 1], "D": [1, -1]}, "floor": 0, "max_vertical_run": "any"}
    capped, walled = family(**steps, having={"height": ["<0", 4]}), family(**steps, ceiling=4)
    lower = family(**steps, ceiling=3)
    assert len(list(each_model(path_formula(capped, 5, 0)))) == (
        transfer_rows(walled, 5, 0)[0] - transfer_rows(lower, 5, 0)[0]
    )


def test_the_triangle_by_end_height():
    triangle = sequence_of(by="end")
    assert (triangle.columns, row(triangle, 2)) == (("end",), {0: 2, 2: 3, 4: 1})


def test_total_area_is_proved_and_its_certificate_fits_no_other_weight():
    def about(weight):
        definitions = tables({"count": ".", "weight": weight}, total="s")
        return claim(definitions, sequence="a", formula="x*((1-sqrt(1-4*x))/(2*x))^2/(1-4*x)")

    result = decided(about("height"))
    assert result.verdict == "proved"
    for weight in ("height + 1", "2*height", "index", "x - height"):
        assert first_failure(about(weight).statement, 5, transfer_rows).n == 1
        with pytest.raises(RejectedError):
            check(about(weight).statement, result.certificate)


def test_a_wrong_total_is_refuted():
    result = checked(claim(tables(total="area"), sequence="a", terms=[0, 1, 6, 29, 131]))
    assert (result.counterexample.n, result.counterexample.actual) == (4, "130")


@pytest.mark.parametrize("name", ["area", "height"])
def test_no_finite_machine_is_claimed_where_there_is_none(name):
    with pytest.raises(OutOfReachError, match="seldom algebraic"):
        machine_of(DYCK, (builtin().statistic(name, DYCK),))


def test_solvers_are_asked_for_exactly_k_peaks():
    for k, count in enumerate([0, 1, 10, 20, 10, 1, 0]):
        member = DYCK.with_values({PEAKS: k})
        ((work, (cubes,)),) = split(member, 10, 0, count)
        assert (
            next(count_cubes(work, cubes))
            == next(count_smt(member, 10, 0))
            == ({0: count} if count else {})
        )


@pytest.mark.parametrize(
    ("rule", "changes"),
    [
        ("statistic_values", {"having": {"peaks": 1}}),
        ("required_patterns", {"require": ["@2"]}),
        ("fixed_landings", {"steps": {"U": [1, 1], "C": [1, "to 0"]}}),
    ],
)
def test_dropping_a_named_constraint_lets_other_paths_in(monkeypatch, rule, changes):
    member = family(extends="classic-dyck", **changes)
    count, formula = transfer_rows(member, 4, 0)[0], path_formula(member, 4, 0)
    assert (
        len(list(each_model(formula))) == len(list(smt_paths(smt.Problem(member, 4, 0)))) == count
    )
    monkeypatch.setattr(smt, "RULES", [r for r in smt.RULES if r.__name__ != rule])
    assert len(list(smt_paths(smt.Problem(member, 4, 0)))) > count
    assert rule in formula.cnf.named


def test_samples_with_a_given_value_are_uniform():
    draws = Counter(p for (p,) in sample_paths(DYCK.with_values({PEAKS: 2}), 8, 0, 3000, seed=3))
    assert len(draws) == 6
    assert all(420 < times < 580 for times in draws.values())
    (long,) = next(sample_paths(DYCK.with_values({PEAKS: 7}), 120, 0, 1, seed=0))
    assert (value(DYCK, PEAKS, long), DYCK.end_point(long)) == (7, (120, 0))


def test_drawings_mark_the_occurrences():
    sketch = Sketch(DYCK.read_walk("UUDDUD"), DYCK, "", statistics=(PEAKS,))
    assert sketch.caption == "U U D D U D (peaks = 2)"
    assert "".join(ascii_art.draw(sketch)).count("#") == 2
    assert re.findall(r"\\fill\[orange\] (\S+)", figures.tikz(sketch)) == ["(1,1)", "(4,0)"]
    assert "#e08a00" in figures.svg(sketch)


@pytest.mark.parametrize(
    ("statistic", "changes", "sequence", "problem"),
    [
        (None, None, {"by": "peeks"}, "did you mean peaks"),
        (None, {"steps": {"E": [1, 0]}}, {"total": "peaks"}, 'it counts "U D"'),
        (None, None, {"by": "peaks", "total": "area"}, "does not go with"),
        (None, None, {"by": ["peaks", "Peaks"]}, "named twice"),
        (None, {"floor": -5, "having": {"area": 3}}, {}, "may lower area"),
        (None, {"having": {"height": "odd"}}, {}, "needs a ceiling"),
        (None, {"having": {"peaks": 50_000}}, {}, "5,000 states"),
        ({"count": "U X"}, None, {"by": "s"}, "statistics.s.count: unknown step 'X'"),
        ({"count": "[U] .{30} D"}, None, {"by": "s"}, "5,000 states"),
        ({"count": "U", "weight": "height^2"}, None, {}, "a form in height"),
        ({"weight": 2}, None, {}, "give a pattern"),
    ],
)
def test_a_statistic_that_cannot_stand_is_refused(statistic, changes, sequence, problem):
    with pytest.raises(InputError, match=re.escape(problem)):
        sequence_of(statistic, changes, **sequence)
