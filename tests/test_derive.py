"""What derive prints is right, and can be pasted back."""

import json

import pytest
from support import about, claim, decided, family

import solver
from solver.algebra.counted import term
from solver.count.transfer import transfer_rows
from solver.derivation import unrolling
from solver.derivation.extend import check_long_list, proved_recurrence, proved_summands
from solver.derivation.findings import for_sequence, for_table
from solver.derivation.univariate import minimal_polynomial, solved
from solver.model.errors import OutOfReachError
from solver.model.sequence import Length, Sequence
from solver.prove.algebraic.recurrence import guess_recurrence
from solver.spec.library import builtin


@pytest.mark.parametrize(
    ("name", "in_a", "in_x"),
    [("motzkin-Q", 4, 4), ("dyck-HR", 4, 5), ("schroder-H", 8, 32), ("schroder-HR", 8, 28),
     ("schroder-Q", 8, 18), ("schroder-QR", 8, 16)],
)  # fmt: skip
def test_degrees_of_the_minimal_polynomials(name, in_a, in_x):
    equation = minimal_polynomial(solved(Sequence("a", builtin().family(name))))
    assert (len(equation) - 1, max(part.degree() for part in equation)) == (in_a, in_x)


FORMULAS = ("equation", "recurrence", "closed_form", "asymptotics")


@pytest.mark.parametrize(
    ("name", "m", "growth"),
    [
        ("motzkin-Q", "0", "9"),
        ("dyck-Q", "0", "6"),
        ("schroder-HR", "0", "3 + 2*sqrt(3)"),
        ("classic-dyck", "any", "2"),
    ],
)
def test_json_pastes_back_and_proves(lacepath, name, m, growth):
    (found,) = json.loads(lacepath("derive", "--family", name, "--m", m, "--json").stdout)[
        "results"
    ]
    assert found["growth_exact"] == growth
    assert found["growth"][0] == growth[0] or found["growth"].startswith("6.4641016")
    for text in filter(None, (found[key] for key in FORMULAS)):
        pasted = about(text, base=name, length="n", end=m if m == "any" else 0)
        assert decided(pasted).verdict == "proved"
    assert decided(claim(family=name, recurrence=found["cell_recurrence"])).verdict == "proved"


def test_the_oeis_and_latex_lines_paste_back_too(lacepath):
    lines = lacepath("derive", "--family", "motzkin-QR").stdout.splitlines()
    formulas = [line.removeprefix("  LaTeX:") for line in lines if line.startswith("  ")]
    formulas = [line for line in formulas if "T(" not in line and "lim" not in line]
    assert len(formulas) == 8
    assert {decided(about(text, base="motzkin-QR")).verdict for text in formulas} == {"proved"}


@pytest.mark.parametrize(
    "keys",
    [
        {"extends": "classic-dyck", "ceiling": 4},
        {"extends": "classic-motzkin", "forbid": [{"steps": "H", "height": "odd"}]},
        {"extends": "classic-motzkin", "forbid": [{"steps": "U", "index": "odd"}]},
        {"extends": "classic-grand-motzkin", "forbid": [{"steps": "H", "height": "k+1"}]},
        {"extends": "classic-dyck", "forbid": ["U D D U"]},
        {"steps": {"U": [1, 1], "H": [1, 0], "S": [0, -1]}, "floor": 0, "max_vertical_run": "any"},
        {"steps": {"U": [1, 1]}},
    ],
)
def test_every_kind_of_family_gets_proved_formulas(keys):
    sequence = Sequence("a", family(**keys))
    found = list(for_table(sequence))[-1] | list(for_sequence(sequence))[-1]
    assert [found[name].proved for name in ("cell_recurrence", "equation", "recurrence")] == [
        True
    ] * 3


def test_terms_through_a_recurrence_are_the_counts(write):
    listed = dict(solver.terms("dyck-Q", 1600))
    member = builtin().family("dyck-Q")
    assert all(listed[n] == transfer_rows(member, n)[0] for n in range(200))
    assert solver.count_paths("dyck-Q", 1600, 0, engine="transfer")[0].total == listed[1600]
    assert solver.count_paths("dyck-Q", 1600, 0, engine="recurrence")[0].total == listed[1600]


def test_a_long_b_file_that_we_wrote_is_checked(lacepath, write):
    done = lacepath("terms", "--family", "schroder-HR", "--upto", 5400, "--output", "b.txt")
    assert "1,000 digits" in done.stderr
    path = write(
        '[sequences.a]\nfamily = "schroder-HR"\n[claims.b]\nsequence = "a"\nbfile = "b.txt"'
    )
    assert solver.verify(path, budget=0)["b"].bound == 5400


@pytest.mark.parametrize(("last", "verdict"), [(132, "checked"), (133, "refuted")])
def test_a_list_compared_through_a_recurrence_can_be_refuted(last, verdict):
    listed = claim(sequence="Catalan", terms=[1, 1, 2, 5, 14, 42, last])
    (recurrence,) = proved_recurrence(listed.statement.sequence)
    *_, result = check_long_list(listed, recurrence)
    assert result.verdict == verdict


def test_a_two_variable_recurrence_too_long_to_read_is_skipped():
    rules = [{"steps": "U D", "height": "5k+2"}, {"steps": "D U", "height": "7k+3"}]
    (found,) = for_table(Sequence("a", family(extends="classic-dyck", forbid=rules)))
    assert found["cell_recurrence"].startswith("skipped, as too long to read")


@pytest.mark.parametrize("steps_per_cube", [0, 10**9])
@pytest.mark.parametrize(
    ("keys", "length", "end"),
    [
        ({"extends": "dyck-Q"}, Length(), 1),
        ({"extends": "classic-dyck"}, Length(), 0),
        ({"extends": "classic-motzkin", "ceiling": 3}, Length(2, 1), "any"),
        ({"steps": {"U": [1, 1]}}, Length(), 3),
    ],
)
def test_a_far_term_by_steps_and_by_binary_splitting(
    monkeypatch, steps_per_cube, keys, length, end
):
    monkeypatch.setattr(unrolling, "_STEPS_PER_CUBE", steps_per_cube)
    sequence = Sequence("a", family(**keys), length, end)
    (recurrence,) = proved_recurrence(sequence)
    for n in (0, 3, 13, 30, 250, 251):
        assert unrolling.far_term(recurrence, n) == term(sequence, n, transfer_rows)


def test_the_halves_of_a_symmetric_family_add_up_to_its_counts():
    sequence = Sequence("a", builtin().family("schroder-Q"))
    (halves,) = proved_summands(sequence)
    assert [len(half.weights) for half in halves] == [29, 41]
    for n in (2, 299, 300):
        total = sum(unrolling.far_term(half, n) for half in halves)
        assert total == term(sequence, n, transfer_rows)


def test_a_recurrence_of_very_high_degree_is_skipped():
    member = family(steps={"U": [1, 2], "D": [1, -5]}, floor=0)
    with pytest.raises(OutOfReachError, match="degree 21"):
        guess_recurrence(solved(Sequence("a", member, Length(7))), 12)
