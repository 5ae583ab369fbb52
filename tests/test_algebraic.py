"""Generating functions built from the machine are the counts, and forged ones are rejected."""

from copy import deepcopy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import about, decided, family

from solver.algebra.counted import term
from solver.algebra.field import Field
from solver.algebra.ratio import RING, T, W, X, Z, degree
from solver.algebra.root import as_series
from solver.algebra.tower import Tower
from solver.count.transfer import transfer_rows
from solver.derivation.univariate import first_terms, solved
from solver.kernel.algebraic.generating import solutions_in
from solver.model.errors import OutOfReachError, RejectedError
from solver.model.sequence import Length, Sequence
from solver.prove.algebraic.solve import evidence_for

w, t, x, z = map(RING.gen, (W, T, X, Z))
DUCHON = "A = 1 + x*A^5*(2 - A + A^2) + x^2*A^10"


def slope(up, down):
    return {"steps": {"U": [1, up], "D": [1, -down]}, "floor": 0}


def degree_if_right(sequence, terms=25):
    series = solved(sequence)
    assert first_terms(series, terms) == [term(sequence, n, transfer_rows) for n in range(terms)]
    return degree(series.minimal_polynomial(), Z)


TWO_PERIODS = {
    "extends": "classic-dyck",
    "forbid": [{"steps": "U D", "height": "5k+2"}, {"steps": "D U", "height": "7k+3"}],
}


@pytest.mark.parametrize(
    ("keys", "length", "end", "expected"),
    [
        (slope(2, 5), Length(7), 0, 21),
        (slope(5, 2), Length(7, 3), 1, 21),
        (slope(2, 3), Length(1), "any", 10),
        (slope(1, 12), Length(13), 0, 13),
        (slope(12, 1), Length(13), 0, 13),
        (TWO_PERIODS, Length(2), 0, 2),
        ({"extends": "classic-motzkin"}, Length(3, 1), 0, 8),
        ({"extends": "classic-dyck"}, Length(4), 0, 4),
        ({"extends": "classic-grand-motzkin", "ceiling": 2}, Length(2), -1, 4),
    ],
)
def test_degrees_periods_and_strides(keys, length, end, expected):
    assert degree_if_right(Sequence("a", family(**keys), length, end)) == expected


@st.composite
def small_families(draw):
    vectors = st.tuples(st.integers(1, 2), st.integers(-2, 1)).map(list)
    steps = dict(
        zip("ABC", draw(st.lists(vectors, min_size=2, max_size=3, unique_by=tuple)), strict=False)
    )
    rule = st.fixed_dictionaries(
        {"steps": st.lists(st.sampled_from(sorted(steps)), min_size=1, max_size=3).map(" ".join)},
        optional={"height": st.sampled_from([1, "odd", "3k+1"]), "x": st.sampled_from([2, 5])},
    )
    walls = st.fixed_dictionaries(
        {}, optional={"floor": st.integers(-2, 0), "ceiling": st.integers(0, 4)}
    )
    return family(steps=steps, forbid=draw(st.lists(rule, max_size=2)), **draw(walls))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(small_families(), st.sampled_from([0, -1, 2, "any"]))
def test_random_families_are_solved(member, end):
    assert degree_if_right(Sequence("a", member, end=end), 18) >= 1


def test_an_equation_of_high_degree_is_proved_and_a_slip_in_it_refuted():
    assert decided(about(DUCHON, changes=slope(2, 3), length="5n")).verdict == "proved"
    slipped = about(f"{DUCHON} + x^30*A", changes=slope(2, 3), length="5n")
    assert decided(slipped).counterexample.n == 30


def test_unrelated_families_share_one_field():
    members = [family(**slope(1, 2)), family(extends="classic-motzkin")]
    sequences = [Sequence("a", members[0], Length(3)), Sequence("b", members[1])]
    known = solutions_in(evidence_for(sequences))
    assert known.field.degree == 6
    assert [first_terms(known.element(one), 5) for one in sequences] == [
        [1, 1, 3, 12, 55],
        [1, 1, 2, 4, 9],
    ]


def test_a_hopeless_degree_is_refused_at_once():
    with pytest.raises(OutOfReachError, match="algebraic degree over"):
        evidence_for([Sequence("a", family(**slope(9, 10)))])


def test_the_other_root_of_the_kernel_is_rejected():
    """With the small root in the tail, the equations still hold, but not in power series."""
    sequence = Sequence("a", family(extends="classic-dyck"))
    forged = deepcopy(evidence_for([sequence]))
    assert forged["field"] == {"modulus": "w^2 - w + x^2", "start": "1"}
    forged["field"]["start"] = "0"
    with pytest.raises(RejectedError, match="tail"):
        solutions_in(forged).element(sequence)


@pytest.mark.parametrize("text", ["(w + 1)^2", "w + y", "g1", "w^-1", "", "1/0"])
def test_evidence_holds_expanded_polynomials_only(text):
    sequence = Sequence("a", family(extends="classic-dyck"))
    forged = evidence_for([sequence])
    forged["solutions"][0]["values"][0][3][0] = text
    with pytest.raises(RejectedError, match="expanded polynomial"):
        solutions_in(forged).element(sequence)


def test_the_test_for_zero_tells_branches_apart_with_a_mark():
    field = Field(w**2 - (1 + x - t * x) * w + x, RING.constant(1))
    radicand = (1 + x - t * x) ** 2 - 4 * x
    tower = Tower()
    tower.use_field(field)
    root = RING.gen(tower.add_integral(lambda n: as_series(radicand, n).root(2), z**2 - radicand))
    assert tower.vanishes(2 * w - (1 + x - t * x) - root, 8)
    assert not tower.vanishes(2 * w - (1 + x - t * x) + root, 8)
    assert not tower.vanishes(2 * w - (1 + x - t * x) - root + (t - 1) * x**20, 8)


LUKASIEWICZ = {"steps": {"S": [1, ">=-1"]}, "floor": 0}
DEUTSCH = {"steps": {"U": [1, 1], "D": [1, "<=-1"]}, "floor": 0}


@pytest.mark.parametrize(
    ("keys", "length", "end"),
    [
        (LUKASIEWICZ, Length(), 0),
        (LUKASIEWICZ, Length(2, 1), 7),
        ({"steps": {"S": [1, ">=-2"]}}, Length(), -1),
        ({"steps": {"U": [1, 1], "D": [1, "<=-1"]}}, Length(), -3),
        ({**DEUTSCH, "forbid": ["D D"]}, Length(), "any"),
        ({"steps": {"U": [1, 1], "D": [1, -1], "C": [1, "to 0"]}}, Length(), "any"),
        ({"steps": {"U": [1, 1], "D": [1, -1], "H": [">=2", 0]}, "floor": 0}, Length(), 1),
        (
            {"extends": "classic-motzkin", "start": 3, "forbid": ["U H* D", "@odd $"]},
            Length(),
            "any",
        ),
        ({"extends": "classic-dyck", "require": ["@4"], "having": {"peaks": 3}}, Length(2), 0),
    ],
)
def test_every_kind_of_family_is_solved(keys, length, end):
    assert degree_if_right(Sequence("a", family(**keys), length, end), 14) >= 1


def test_a_tail_may_not_bring_paths_in_from_afar():
    """Falls of any size also solve their equations with the tail 1, a flow from infinitely high."""
    sequence = Sequence("a", family(**DEUTSCH))
    forged = evidence_for([sequence])
    forged["solutions"][0]["above"] = [["1", "1"]]
    with pytest.raises(RejectedError, match="does not vanish"):
        solutions_in(forged).element(sequence)


def test_unbounded_rises_are_not_summed_over_all_heights():
    sequence = Sequence("a", family(**LUKASIEWICZ), end="any")
    with pytest.raises(RejectedError, match="infinitely many heights"):
        solutions_in(evidence_for([sequence])).counts(sequence, sequence.length)
