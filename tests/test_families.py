"""Positions, patterns, runs, coordinates and unbounded steps mean what the manual says."""

import re
import sys
from itertools import groupby, product

import cvc5
import pytest
from random_families import POSITIONS, compare_readings
from support import checked, claim, decided, family, library

from solver import InputError
from solver.algebra.counted import term
from solver.count import projection
from solver.count.sample import sample_paths
from solver.count.tasks import all_paths, schedule
from solver.count.transfer import transfer_rows
from solver.encode.smt import Problem, script
from solver.kernel.check import check
from solver.kernel.counter import machine_of
from solver.model.errors import RejectedError
from solver.model.family import spell
from solver.model.membership import generate, violation
from solver.render import ascii_art, figures
from solver.render.sketch import Sketch
from solver.render.statement import family_text
from solver.spec.library import builtin, builtin_folder, read_library
from solver.spec.positions import place_from

UP_DOWN = {"U": [1, 1], "D": [1, -1]}
DEUTSCH = {"steps": {"U": [1, 1], "D": [1, "<=-1"]}, "floor": 0}
LUKASIEWICZ = {"steps": {"S": [1, ">=-1"]}, "floor": 0}
SLOPE = {"steps": {"E": [1, 0], "N": [0, 1]}, "width": "x + y", "height": "2x - 3y", "floor": 0}
SKEW = {"steps": {**UP_DOWN, "L": [-1, -1]}, "width": "steps", "floor": 0, "forbid": ["UL", "LU"]}


def words(member, n, m=None):
    return {spell(path) for batch in all_paths(member, n, m) for path in batch}


def sequence_of(keys, **sequence):
    tables = {"families": {"f": keys}, "sequences": {"s": {"family": "f", **sequence}}}
    return claim(tables, sequence="s", terms=[1]).statement.sequence


@pytest.mark.parametrize("seed", range(20))
def test_random_definitions_mean_the_same_in_every_reading(seed):
    compare_readings(seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20, 90))
def test_more_random_definitions(seed):
    compare_readings(seed)


@pytest.mark.parametrize(
    ("written", "members"),
    [
        (">=3", [3, 4, 5]), (">3", [4, 5]), ("<= -1", [-3, -2, -1]), ("<0", [-3, -2, -1]),
        ("2..4", [2, 3, 4]), ("-2..-1", [-2, -1]), ("not 2k+1", [-3, -2, -1, 0, 2, 4]),
        ("not -2..4", [-3, 5]), (["even", 1], [-2, 0, 1, 2, 4]), (["not >-3", "≥5"], [-3, 5]),
    ],
)  # fmt: skip
def test_positions(written, members):
    place = place_from(written)
    assert [value for value in range(-3, 6) if place.holds(value)] == members
    assert place_from(place.written) == place


@pytest.mark.parametrize(
    "pattern",
    [
        "UH*D",
        "^H*D",
        "(UD){2}",
        "U{2,}D|HH$",
        "U.?D",
        "(U|H){2,3}$",
        "^(U+D)*H",
        "(U*H?)+DD",
        "U.*U",
    ],
)
def test_patterns_match_as_regular_expressions_do(pattern):
    every = ["".join(word) for word in product("UDH", repeat=5)]
    matching = {" ".join(word) for word in every if re.search(pattern, word)}
    assert words(family(extends="classic-grand-motzkin", require=[pattern]), 5) == matching
    avoiding = words(family(extends="classic-grand-motzkin", forbid=[pattern]), 5)
    assert avoiding == {" ".join(word) for word in every} - matching


@pytest.mark.parametrize("length", [p for p in POSITIONS if p not in (0, -1, "<0")] + ["5k+4"])
def test_a_run_is_maximal(length):
    member, place = (
        family(steps=UP_DOWN, forbid=[{"run": "U", "length": length}]),
        place_from(length),
    )
    for word in product("UD", repeat=7):
        barred = any(name == "U" and place.holds(len(list(run))) for name, run in groupby(word))
        assert (violation(member, member.read_walk(word)) is not None) == barred


@pytest.mark.parametrize(
    ("keys", "sequence", "counts"),
    [
        (
            {"extends": "classic-dyck", "forbid": [{"run": "U", "length": "2k+3"}]},
            {"length": "2n"},
            [1, 1, 2, 4, 10, 26, 73, 211],
        ),
        ({**SKEW, "forbid": ["UL", "LU", "UDL"]}, {"length": "2n"}, [1, 1, 2, 6, 20, 71, 262, 994]),
        (SLOPE, {"to": "(3n, 2n)"}, [1, 2, 23, 377, 7229]),
        ({**SLOPE, "width": "steps"}, {"to": "(3n, 2n)"}, [1, 2, 23, 377, 7229]),
        ({**DEUTSCH, "forbid": ["D D"]}, {}, [1, 0, 1, 1, 2, 4, 8, 17, 37]),
        ({**DEUTSCH, "forbid": ["D_2 | D_3"]}, {}, [1, 0, 1, 0, 2, 1]),
        (LUKASIEWICZ, {}, [1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862]),
        (
            {"steps": {"E": [">=1", 0], "N": [0, ">=1"]}, "width": "x + y", "height": "x - y"},
            {"to": "(n, n)"},
            [1, 2, 14, 106, 838],
        ),
        ({"extends": "classic-dyck", "start": 2}, {"to": "(2n, 0)"}, [0, 1, 3, 9, 28]),
    ],
)
def test_known_counts(keys, sequence, counts):
    counted = sequence_of(keys, **sequence)
    assert [term(counted, n, transfer_rows) for n in range(len(counts))] == counts


@pytest.mark.parametrize("name", ["patterns", "run-lengths", "coordinates", "unbounded-steps"])
def test_a_false_claim_on_each_example_is_refuted(name):
    examples = read_library(builtin_folder() / "examples" / f"{name}.toml")
    tables = {
        kind: {k: v.data for k, v in examples.tables[kind].items()}
        for kind in ("families", "sequences")
    }
    for sequence in tables["sequences"]:
        counts = [term(examples.sequence(sequence), n, transfer_rows) for n in range(9)]
        counts[7] += 1
        false = claim(tables, sequence=sequence, terms=counts)
        result = checked(false)
        assert (result.verdict, result.counterexample.n) == ("refuted", 7)
        check(false.statement, result.certificate)


def test_paths_spell_sizes_and_colours():
    assert words(family(**DEUTSCH), 3, 0) == {"U U D_2"}
    assert words(family(**LUKASIEWICZ), 2, 0) == {"S_0 S_0", "S_1 S_-1"}
    coloured = family(**DEUTSCH, colours={"D": 2}, forbid=["D_1:2", "D_2:1"])
    assert words(coloured, 2, 0) | words(coloured, 3, 0) == {"U D_1:1", "U U D_2:2"}
    falls = family(steps={"U": [1, 1], "C": [1, "to 0"]}, forbid=["@0 C"])
    assert words(falls, 4, 0) == {"U C U C", "U U U C"}


def test_long_samples_of_unbounded_steps_are_members():
    member = family(**LUKASIEWICZ, forbid=["S_0 S_0"])
    for (path,) in sample_paths(member, 60, 0, 5, seed=1):
        assert (violation(member, path), member.end_point(path)) == (None, (60, 0))


def test_step_names_that_look_like_syntax_keep_their_meaning():
    steps = {"+": [1, 1], "U*": [1, 1], "(": [1, -1], ".": [1, 0], "U": [1, 2], "UU": [1, 3]}
    member = family(steps=steps, forbid=["+ (", "U* .", "UU"])
    names = [name for name in steps if name != "UU"]
    assert words(member, 2) == {f"{a} {b}" for a in names for b in names} - {"+ (", "U* ."}


@pytest.mark.parametrize(
    "idle",
    [
        {"steps": "D", "height": 0, "index": "7k+1"},
        {"steps": "U", "x": "odd", "height": "even"},
        {"steps": "U U U D", "height": "11k+3", "x": "5k"},
        "@-500 U",
        "U{3} .* D",
    ],
)
def test_a_rule_that_never_applies_leaves_no_trace(idle):
    plain, burdened = (
        machine_of(family(extends="classic-dyck", forbid=["U^3", *rules])) for rules in ([], [idle])
    )
    assert (burdened.size, burdened.frame) == (plain.size, plain.frame)


@pytest.mark.parametrize(
    ("pattern", "caret", "problem"),
    [
        ("U (D", 2, "never closed"), ("U D)", 3, "closes nothing"), ("* U", 0, "must follow"),
        ("UDX", 2, "unknown step"), ("U{3,2}", 1, "smaller"), ("U @ D", 2, "height"),
        ("U @(3j) D", 3, "3k+1"), ("[U] [D]", 4, "only once"), ("(U [D])", 3, "only once"),
        ("U [D] | U", 6, "inside ( )"), ("U |", 2, "each side"), ("(U^99){99}", 6, "2,000"),
        ("", 0, "at least one"), ("U:2", 1, "unknown step"), ("[U]+", 3, "must follow"),
    ],
)  # fmt: skip
def test_a_bad_pattern_gets_a_caret(pattern, caret, problem):
    with pytest.raises(InputError) as error:
        family(steps=UP_DOWN, forbid=[pattern])
    message, shown, pointer = str(error.value).split("\n")
    assert problem in message
    assert (shown[4:], pointer.index("^") - 4) == (pattern, caret)


@pytest.mark.parametrize(
    ("keys", "sequence", "problem"),
    [
        ({"steps": UP_DOWN, "forbid": ["U .{40} D"]}, {}, "5,000 states"),
        ({"extends": "classic-motzkin", "forbid": ["U .{0,900} D"]}, {}, "under way"),
        ({"steps": {**UP_DOWN, "UD": [2, 0]}, "forbid": ["UUD"]}, {}, "could be"),
        ({"steps": {**UP_DOWN, "U+": [1, 2]}, "forbid": ["(U+ D)"]}, {}, "put spaces"),
        ({"steps": UP_DOWN, "forbid": [{"run": "U D"}]}, {}, "one step"),
        ({"steps": UP_DOWN, "forbid": [{"run": "U", "length": 0}]}, {}, "at least one"),
        ({"steps": UP_DOWN, "smooth": "5..2"}, {}, "empty"),
        ({"steps": UP_DOWN, "floor": 0, "start": -1}, {}, "shuts out"),
        ({"steps": {"S": [1, "odd"]}, "floor": 0}, {}, "add a ceiling"),
        ({"steps": {"S": [1, ">=0"], "C": [1, "to 0"]}}, {}, "add a ceiling"),
        ({"steps": {"S": ["<=1", 1]}}, {}, "left"),
        ({"steps": {"N": [0, ">=0"]}}, {}, "(0, 0)"),
        ({"steps": {"D": [1, "<=-1"], "D_1": [1, 0]}}, {}, "taken"),
        ({**SLOPE, "height": "x + 1"}, {}, "start"),
        (LUKASIEWICZ, {"end": "any"}, "give their end height"),
        (SLOPE, {"to": "(n, n)"}, 'height = "x - y"'),
        (SLOPE, {"to": "(3n, 2n)", "end": 0}, "does not go with"),
        (SKEW, {"to": "(2n, 0)"}, "does not fix"),
    ],
)
def test_a_definition_that_cannot_stand_is_refused(keys, sequence, problem):
    with pytest.raises(InputError, match=re.escape(problem)):
        sequence_of(keys, **sequence)


DEUTSCH_RULE = "T(n,m) = T(n,m+1) + T(n-1,m-1) - T(n-1,m) + T(n-1,m+1)"


def on_deutsch_paths(**changes):
    tables = {"families": {"f": DEUTSCH | changes}}
    return claim(tables, family="f", recurrence=["T(0,0) = 1", DEUTSCH_RULE])


def test_an_induction_covers_unbounded_steps_and_no_other_family():
    certificate = decided(on_deutsch_paths()).certificate
    assert certificate["evidence"]["method"] == "unfolding"
    for changes in ({"forbid": ["@25 $"]}, {"forbid": ["U{25}"]}, {"having": {"height": "<25"}}):
        with pytest.raises(RejectedError):
            check(on_deutsch_paths(**changes).statement, certificate)
        assert decided(on_deutsch_paths(**changes)).verdict == "refuted"


@pytest.mark.parametrize(
    "member",
    [
        builtin().family("smooth-1-Q"),
        family(extends="classic-motzkin", forbid=["@odd H+ @(3k+1)"], having={"area": "even"}),
    ],
)
def test_the_smt_export_is_strict_linear_arithmetic(member):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("strict-parsing", "true")
    parser = cvc5.InputParser(solver)
    text = "\n".join([*script(Problem(member, 2)), "(check-sat)"])
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "export")
    answers = ""
    while not (command := parser.nextCommand()).isNull():
        answers += command.invoke(solver, parser.getSymbolManager())
    assert answers.split() == ["sat"]


@pytest.mark.parametrize("replacement", [None, lambda *_: []])
def test_enumeration_survives_a_change_to_pysats_private_functions(monkeypatch, replacement):
    monkeypatch.setitem(sys.modules, "pysolvers", _Private(replacement))
    monkeypatch.setattr(projection, "_calls", projection._calls.__wrapped__)
    member = builtin().family("dyck-Q")
    assert projection._calls() is projection._PUBLIC
    assert words(member, 3) == set(map(spell, generate(member, 3)))


class _Private:
    def __init__(self, function):
        if function:
            self.minisat22_add_cl = self.minisat22_model = self.minisat22_solve = function


def test_a_survey_keeps_to_what_is_quick_and_finite():
    (tall,) = schedule(family(extends="motzkin-Q", max_vertical_run=1000), 6, 1000)
    assert len(tall.rows) <= 1
    (endless,) = schedule(family(**LUKASIEWICZ), 8, 1000)
    assert (endless.family.name, endless.rows[8]) == ("f (m = 0 only)", {0: 1430})
    (empty,) = schedule(family(steps=UP_DOWN, require=["@9"]), 3, 1000)
    assert (empty.rows, empty.samples) == ([{}] * 4, [])


def test_paths_are_drawn_in_the_plane():
    skew, slope = family(**SKEW), family(**SLOPE)
    drawn = ascii_art.draw(Sketch(skew.read_walk("UUDL"), skew, ""))
    assert drawn[2:] == ["1 .   o   .   o", "    /       /", "0 o   .   o   ."]
    sketch = Sketch(slope.read_walk("EENEN"), slope, "")
    assert "(0,0) -- (1,0) -- (2,0) -- (2,1) -- (3,1) -- (3,2)" in figures.tikz(sketch)
    assert sketch.walls == [((0, 0), (3, 2))]


def test_a_statement_gives_every_rule():
    text = """[families.f]
    steps = { U = [1, 1], D = [1, "<=-1"], C = [2, "to 0"] }
    start = 2
    floor = 0
    forbid = [{ run = "U", length = ["odd", 4], x = ">3" }]
    require = "UD"
    having = { peaks = "1..2" }"""
    assert family_text(library(text).family("f")) == (
        "steps U (1,1), D (1,<=-1), C (2,to 0); first height 2; floor 0; no run of U of length odd "
        'or 4 at x >3; some UD; peaks (occurrences of "U D") is 1..2'
    )
