"""The engines agree with the plain generator, path for path."""

from collections import Counter
from itertools import islice

import pytest
import z3
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import by_height, checked, claim, family, paper

from solver import EngineError, InputError
from solver.algebra.counted import Rows
from solver.count import slices, transfer
from solver.count.blocking import models
from solver.count.jump import wide_row
from solver.count.sample import Sampler, sample_paths
from solver.count.smt import smt_paths
from solver.count.tasks import all_paths
from solver.count.transfer import Transfer, transfer_rows
from solver.encode import grid, rules, smt
from solver.encode.grid import path_formula
from solver.encode.smt import Problem
from solver.kernel.check import first_failure
from solver.kernel.tally import plain_rows
from solver.model.family import end_point
from solver.model.membership import generate
from solver.spec.library import builtin


def formula_paths(member, n, m=None):
    formula = path_formula(member, n, m)
    return [formula.path_in(model) for model in models(formula.cnf, list(formula.slots()))]


def cube_paths(member, n, m=None):
    return [path for batch in all_paths(member, n, m) for path in batch]


def assert_engines_agree(member, n, m=None):
    every = sorted(generate(member, n))
    wanted = [path for path in every if m in (None, end_point(path)[1])]
    assert sorted(formula_paths(member, n, m)) == wanted
    assert sorted(cube_paths(member, n, m)) == wanted
    if len(wanted) <= 120:
        assert sorted(smt_paths(Problem(member, n, m))) == wanted
    sampler = Sampler(member, n, m)
    assert sorted(map(sampler.path, range(sampler.total))) == wanted
    assert transfer_rows(member, n) == plain_rows()(member, n) == by_height(every)


@pytest.mark.parametrize("name", builtin().names("families"))
def test_built_in_families_have_the_same_paths_in_every_engine(name):
    for n in range(4):
        assert_engines_agree(builtin().family(name), n)
    assert_engines_agree(builtin().family(name), 2, 0)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("schroder-Q", 5666), ("schroder-QR", 1684), ("schroder-H", 33425),
        ("schroder-HR", 11837), ("motzkin-Q", 41835), ("dyck-Q", 2693),
    ],
)  # fmt: skip
def test_known_values(name, count):
    member = builtin().family(name)
    assert transfer_rows(member, 6)[0] == len(set(cube_paths(member, 6, 0))) == count


POSITIONS = st.sampled_from([0, 1, 2, 3, -1, "even", "odd", "k+2", "3k+1", "2k+3", "-k+1"])


@st.composite
def families(draw):
    vectors = st.tuples(st.integers(0, 2), st.integers(-2, 2)).filter(any).map(list)
    steps = dict(zip("ABCD", draw(st.lists(vectors, min_size=1, max_size=4)), strict=False))
    name = st.sampled_from(sorted(steps))
    run = st.fixed_dictionaries(
        {"steps": st.lists(name, min_size=1, max_size=3).map(" ".join)},
        optional={"height": POSITIONS, "x": POSITIONS, "index": POSITIONS},
    )
    optional = {
        "floor": st.integers(-2, 0),
        "ceiling": st.integers(0, 3),
        "colours": st.dictionaries(name, st.integers(1, 2), max_size=1),
        "first": st.lists(name, max_size=3),
        "max_vertical_run": st.sampled_from([0, 2, "any"]),
        "smooth": POSITIONS,
        "forbid": st.lists(run, max_size=3),
    }
    try:
        return family(**draw(st.fixed_dictionaries({"steps": st.just(steps)}, optional=optional)))
    except InputError:
        assume(False)


@settings(max_examples=150)
@given(families(), st.integers(0, 4), st.none() | st.integers(-1, 2))
def test_random_families_have_the_same_paths_in_every_engine(member, n, m):
    assume(len(list(islice(generate(member, n), 400))) < 400)
    assert_engines_agree(member, n, m)


@settings(max_examples=40)
@given(families(), st.integers(25, 130))
def test_jumping_gives_the_row_that_stepping_does(member, n):
    assert wide_row(Transfer(member), n) == plain_rows()(member, n)


@pytest.mark.parametrize(
    "member",
    [
        builtin().family("schroder-Q"),
        family(
            extends="classic-grand-motzkin",
            colours={"H": 9},
            forbid=[{"steps": "U D", "height": 3}],
        ),
        family(extends="classic-grand-dyck", ceiling=2, forbid=[{"steps": "U U", "x": "3k"}]),
        family(extends="classic-motzkin", forbid=["U D"], start=2),
    ],
)
def test_long_jumps_beside_a_wall(member):
    assert wide_row(Transfer(member), 350) == plain_rows()(member, 350)


def test_samples_are_uniform_and_follow_the_seed():
    member = builtin().family("dyck-Q")
    draws = [batch[0] for batch in sample_paths(member, 2, 0, 7000, seed=1)]
    assert draws[:20] == [batch[0] for batch in sample_paths(member, 2, 0, 20, seed=1)]
    assert len(set(draws)) == 7
    assert all(880 < times < 1120 for times in Counter(draws).values())


NEEDS = {
    "leading_step": "lemma-2.2/QR",
    "vertical_rule": "lemma-5.10/Q",
    "quadrant_bound": "lemma-5.10/Q",
    "smooth_columns": "smooth-1-Q",
    "forbidden_runs": "no-even-flat-Q",
}


def claim_that_needs(rule):
    if NEEDS[rule].startswith("lemma"):
        return paper(NEEDS[rule])
    member = builtin().family(NEEDS[rule])
    rows = [by_height(generate(member, n)) for n in range(4)]
    return claim(family=member.name, table=[[row.get(m, 0) for m in range(4)] for row in rows])


def failure_by(paths_of, statement):
    rows = Rows(lambda member: (by_height(paths_of(member, n)) for n in range(9)))
    return first_failure(statement, 1, rows)


def smt_paths_of(member, n):
    return list(islice(smt_paths(Problem(member, n)), 100))


@pytest.mark.parametrize("rule", NEEDS)
@pytest.mark.parametrize(("encoder", "paths_of"), [(rules, formula_paths), (smt, smt_paths_of)])
def test_dropping_a_rule_refutes_a_true_claim(monkeypatch, rule, encoder, paths_of):
    statement = claim_that_needs(rule).statement
    assert failure_by(paths_of, statement) is None
    monkeypatch.setattr(encoder, "RULES", [r for r in encoder.RULES if r.__name__ != rule])
    assert failure_by(paths_of, statement) is not None


@pytest.mark.parametrize("rule", ["step_choices", "end_point"])
def test_dropping_an_smt_frame_rule_gives_too_many_models(monkeypatch, rule):
    monkeypatch.setattr(smt, "RULES", [r for r in smt.RULES if r.__name__ != rule])
    problem = Problem(builtin().family("dyck-Q"), 1)
    solver, steps = z3.Solver(), [z3.Int(f"s_{t}") for t in problem.times]
    solver.from_string("\n".join(smt.script(problem)))
    for path in generate(problem.family, 1):
        numbers = [problem.family.letters.index(step) + 1 for step in path] + [0] * len(steps)
        solver.add(z3.Or([step != number for step, number in zip(steps, numbers, strict=False)]))
    assert solver.check() == z3.sat


@pytest.mark.parametrize("rule", ["step_choices", "end_point"])
def test_dropping_a_cnf_frame_rule_refutes_a_true_claim(rule):
    def paths_of(member, n):
        formula = grid.path_formula(member, n, None)
        formula.cnf.named.pop(rule, None)
        found = islice(models(formula.cnf, list(formula.slots())), 500)
        chosen = [(step, v) for slot in formula.slots() for step, v in slot.items() if step]
        return [tuple(step for step, v in chosen if model[v - 1] > 0) for model in found]

    assert failure_by(paths_of, paper("lemma-5.10/Q").statement) is not None


def test_a_broken_encoding_is_reported_as_our_bug_and_not_as_a_refutation(monkeypatch):
    monkeypatch.setattr(rules, "RULES", [r for r in rules.RULES if r is not rules.leading_step])
    monkeypatch.setattr(transfer, "slices_of", slices.Slices)
    broken = Rows(lambda member: Transfer(member).each_row())
    monkeypatch.setattr("solver.search.bounded.transfer_rows", broken)
    with pytest.raises(EngineError, match="disagree"):
        checked(paper("lemma-2.2/QR"))
