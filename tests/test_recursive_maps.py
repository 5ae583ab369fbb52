"""Maps with cases, maps on every kind of family, and carried statistics."""

import json
from copy import deepcopy
from functools import cache
from random import Random

import pytest
from map_mutants import EXAMPLES, certificate_of, judge, originals
from support import checked, claim, decided

import solver
from solver.kernel.check import check
from solver.model.errors import InputError, RejectedError
from solver.model.family import spell
from solver.prove.decomposition.decide import Unproved, prove
from solver.spec.certificates import claim_in

DYCK = {"family": "classic-dyck", "length": "2n", "end": 0}
EMPTY, SWAP, KEEP = ("", ""), ("U a D b", "U f(b) D f(a)"), ("U a D b", "U f(a) D f(b)")
SHRINK = {"rules": [{"from": "U U D", "to": "U"}, {"from": "U D", "to": "H"}]}
NO_UUU = {
    "families": {"s": {"extends": "classic-dyck", "forbid": ["U U U"]}},
    "maps": {"f": SHRINK},
}
BOTH = pytest.mark.parametrize("judge", [checked, decided])


def cases(*pairs, **keys):
    return {"cases": [{"from": left, "to": right} for left, right in pairs], **keys}


def on_dyck(*pairs, parts=None, g=None, source=None, target=None, tables=None, **keys):
    """`source` and `target` are further keys of the two families."""
    families = {
        name: {"extends": "classic-dyck", **(more or {})}
        for name, more in (("s", source), ("t", target))
    }
    maps = {"f": cases(*pairs, parts=parts or {})} | ({"g": cases(*g)} if g else {})
    sides = {"source": DYCK | {"family": "s"}, "target": DYCK | {"family": "t"}}
    return claim({"families": families, "maps": maps, **(tables or {})}, map="f", **sides, **keys)


def mountain(n):
    return "U " * n + "D " * n


@pytest.mark.parametrize("number", range(len(originals())), ids=[c.id for c in originals()])
def test_true_claims_are_proved_and_their_certificates_stand_alone(number):
    certificate = certificate_of(number)
    assert certificate["verdict"] == "proved"
    alone = claim_in(json.loads(json.dumps(certificate)), "certificate")
    assert alone.statement == originals()[number].statement
    assert checked(alone, 4).verdict == "checked"


FALSE = [
    (lambda: on_dyck(SWAP), 0, "no case of f matches"),
    (lambda: on_dyck(("a b", "b a")), 3, "matches in two ways"),
    (lambda: on_dyck(EMPTY, ("U a D b", "f(U b D a)")), 1, "needs itself"),
    (lambda: on_dyck(EMPTY, ("U a D b", "f(U U a D D b)")), 1, "ever longer"),
    (lambda: on_dyck(EMPTY, ("U a D b", "D f(a) U f(b)")), 1, "below height 0"),
    (lambda: on_dyck(EMPTY, ("U a D b", "U f(a) D")), 2, "should end at"),
    (lambda: on_dyck(EMPTY, ("U a D b", "U f(a) D f(a)")), 2, "should end at"),
    (lambda: on_dyck(EMPTY, ("U a D b", "U D f(a) f(b)")), 2, "same image"),
    (lambda: on_dyck(EMPTY, SWAP, source={"ceiling": 2}), 3, "no preimage"),
    (lambda: on_dyck(EMPTY, SWAP, carries={"area": "area"}), 2, "area is"),
    (lambda: on_dyck(EMPTY, SWAP, carries={"height": "height"}), 2, "height is"),
    (lambda: on_dyck(EMPTY, SWAP, carries={"peaks": "n + 1 - peaks"}), 0, "peaks is 0"),
    (lambda: on_dyck(EMPTY, SWAP, g=[("a", "a")], inverse="g"), 2, "does not undo"),
    (lambda: on_dyck(EMPTY, SWAP, g=[EMPTY], inverse="g"), 1, "no case of g"),
]


@BOTH
@pytest.mark.parametrize(("make", "n", "reason"), FALSE)
def test_each_way_of_failing_is_found_at_its_smallest_n(judge, make, n, reason):
    result = judge(make())
    assert (result.verdict, result.counterexample.n) == ("refuted", n)
    assert reason in result.counterexample.reason
    check(claim_in(result.certificate, "certificate").statement, result.certificate)


TALL = {"statistics": {"low": {"count": "^ U* [@(<21) U]"}}}
LATE = [
    (lambda: on_dyck(EMPTY, SWAP, target={"ceiling": 29}), 30),
    (lambda: on_dyck(EMPTY, SWAP, source={"ceiling": 19}), 20),
    (lambda: on_dyck(EMPTY, SWAP, target={"having": {"peaks": "<=20"}}), 21),
    (lambda: on_dyck(EMPTY, (mountain(20) + "b", "U D " * 20 + "f(b)"), KEEP), 20),
    (lambda: on_dyck(EMPTY, (mountain(20), f"f({mountain(20)})"), SWAP), 20),
    (lambda: on_dyck(EMPTY, SWAP, carries={"returns": "low"}, tables=TALL), 22),
    (
        lambda: on_dyck(
            EMPTY,
            KEEP,
            inverse="g",
            g=[(mountain(20), "U D " * 20), ("U D " * 20, mountain(20)), ("a", "a")],
        ),
        20,
    ),
]


@pytest.mark.parametrize(("make", "n"), LATE)
def test_slips_far_past_enumeration_are_found(make, n):
    assert checked(make(), 5).verdict == "checked"
    assert decided(make()).counterexample.n == n


@pytest.mark.parametrize(
    "make",
    [make for make, *_ in FALSE] + [pytest.param(make, marks=pytest.mark.slow) for make, _ in LATE],
)
def test_the_kernel_alone_stops_a_false_claim(make):
    false = make()
    with pytest.raises(Unproved):
        prove(false, false.statement, efforts=1)


def test_a_part_that_no_case_has_is_harmless():
    assert checked(on_dyck(EMPTY, SWAP, parts={"w": "any"}), 3).verdict == "checked"


def test_two_ways_with_one_image_are_no_fault():
    assert checked(on_dyck(("a b", "a b")), 4).verdict == "checked"


def test_a_claim_out_of_reach_is_unknown_with_its_reason_and_bound():
    result = decided(on_dyck(EMPTY, ("U a D b", "f(b) U f(a) D"), carries={"height": "height"}))
    assert (result.verdict, result.bound) == ("unknown", 12)
    assert "height does not add up" in result.reason


@BOTH
@pytest.mark.parametrize(
    ("changes", "n"),
    [
        ({"require": ["U"]}, 0),
        ({"forbid": ["U H* D $"]}, 2),
        ({"forbid": [{"run": "H", "length": 3}]}, 3),
        ({"having": {"peaks": "<=1"}}, 4),
        ({"start": 1}, 0),
        ({"steps": {"U": [1, 1], "D": [1, -1], "H": [1, 0], "L": [1, "<=-2"]}}, 3),
        ({"steps": {"U": [1, 1], "D": [1, -1], "H": [1, 0], "C": [1, "to 0"]}}, 1),
    ],
)
def test_a_copy_is_no_bijection_between_unlike_families(judge, changes, n):
    tables = {
        "families": {"other": {"extends": "classic-motzkin", **changes}},
        "maps": {"f": {"rules": []}},
    }
    for source, target in (("other", "classic-motzkin"), ("classic-motzkin", "other")):
        assert judge(claim(tables, map="f", source=source, target=target)).counterexample.n == n
    assert judge(claim(tables, map="f", source="other", target="other")).verdict in (
        "checked",
        "proved",
    )


def test_a_claim_that_fails_only_off_the_axis_says_so():
    sides = {"source": {"family": "s", "length": "2n"}, "target": "classic-motzkin"}
    assert "would hold with end = 0" in decided(claim(NO_UUU, map="f", **sides)).hints[0]
    assert decided(claim(NO_UUU, map="f", end=0, **sides)).verdict == "proved"
    assert decided(claim(NO_UUU, map="f", **sides | {"source": DYCK | {"end": "any"}})).hints == ()


def test_rules_whose_image_drifts_are_checked_far():
    low = {"extends": "classic-motzkin", "ceiling": 11}
    tables = NO_UUU | {"families": NO_UUU["families"] | {"low": low}}
    late = claim(tables, map="f", source={"family": "s", "length": "2n"}, target="low", end=0)
    assert checked(late, 30).counterexample.n == 24


def test_equal_counts_take_ends():
    sides = {"source": {"family": "s", "length": "2n"}, "target": "classic-motzkin"}
    assert "end = 0" in decided(claim(NO_UUU, property="equinumerous", **sides)).hints[0]
    assert decided(claim(NO_UUU, property="equinumerous", end=0, **sides)).verdict == "proved"
    assert decided(claim(NO_UUU, property="equinumerous", end=2, **sides)).verdict == "refuted"
    bridges = DYCK | {"family": "classic-grand-dyck"}
    assert (
        decided(
            claim(property="equinumerous", source=bridges, target=DYCK | {"end": "any"})
        ).verdict
        == "proved"
    )


@pytest.mark.parametrize(
    ("table", "keys", "message"),
    [
        (cases(("U a D", "U b D")), {}, "neither a step"),
        (cases(("a U a", "a")), {}, "comes twice"),
        (cases(("UD a", "a")), {}, 'write "U D"'),
        (cases(("a", "f(a")), {}, "never closed"),
        (cases(("a", "f (a)")), {}, "stray"),
        (cases(("a", "ff(a)")), {}, "unknown map"),
        (cases(("f(a)", "a")), {}, "called in `to`"),
        (cases(("a", "a"), parts={"a": "walk"}), {}, '"meander"'),
        (cases(("a", "a"), parts={"A": "any"}), {}, "did you mean a"),
        (cases(("U", "U"), parts={"U": "any"}), {}, "is a step"),
        (cases(("a", "a"), rules=[]), {}, "not both"),
        ({"compose": []}, {}, "names of maps"),
        ({"rules": [], "steps": {"R": [1]}}, {}, "width, rise"),
        ({"rules": []}, {"carries": {"peaks": "n+1-peaks"}}, "spaces around"),
        ({"rules": []}, {"carries": {"peeks": "peaks"}}, "did you mean peaks"),
        ({"rules": []}, {"end": 2}, "another end"),
    ],
)
def test_bad_maps_are_named(table, keys, message):
    with pytest.raises(InputError, match=message):
        claim({"maps": {"f": table}}, map="f", source=DYCK, target=DYCK, **keys)


@cache
def certificate_named(name):
    return certificate_of([one.id for one in originals()].index(name))


def lemma(certificate, at=0):
    return certificate["evidence"]["lemmas"][at]


@pytest.mark.parametrize(
    ("name", "tamper"),
    [
        ("deutsch", lambda c: lemma(c)["productions"].pop()),
        ("deutsch", lambda c: lemma(c)["productions"].append(lemma(c)["productions"][1])),
        ("deutsch", lambda c: lemma(c)["productions"][1]["right"].reverse()),
        ("deutsch", lambda c: lemma(c)["productions"][1]["right"][1].update(part=1)),
        ("deutsch", lambda c: lemma(c)["productions"][1]["right"][1].update(part=-1)),
        ("deutsch", lambda c: lemma(c)["productions"][1].update(case=-1)),
        (
            "deutsch",
            lambda c: lemma(c).update(
                map=None, productions=[], drift={"path_weight": 1, "image_weight": 1, "spread": 0}
            ),
        ),
        ("deutsch", lambda c: c["evidence"].update(start=1)),
        ("deutsch", lambda c: c["evidence"].update(method="invariant", invariants={})),
        ("deutsch", lambda c: c["evidence"]["precision"].update(margin=-5)),
        ("deutsch", lambda c: c["evidence"]["sorts"][0].update(moves=[], ends=[[0, 0]])),
        (
            "deutsch",
            lambda c: c["definitions"]["claims"]["deutsch"]["carries"].update(valleys="valleys"),
        ),
        (
            "narayana-symmetry",
            lambda c: c["definitions"]["claims"]["narayana-symmetry"].pop("start"),
        ),
        ("callan", lambda c: lemma(c)["drift"].update(spread=0)),
        ("callan", lambda c: lemma(c)["drift"].update(image_weight=2)),
        ("callan", lambda c: c["definitions"]["maps"]["expand"]["rules"].pop()),
        ("callan", lambda c: c["definitions"]["claims"]["callan"]["to"].update(length="n+1")),
        ("riordan", lambda c: c["definitions"]["maps"]["one-level"]["cases"].reverse()),
        ("composed", lambda c: c["evidence"].pop("helpers")),
        ("injection", lambda c: c["definitions"]["claims"]["injection"].pop("property")),
    ],
)
def test_tampering_is_noticed(name, tamper):
    certificate = deepcopy(certificate_named(name))
    tamper(certificate)
    with pytest.raises(RejectedError):
        check(claim_in(certificate, "certificate").statement, certificate)


def test_a_lemma_cannot_rest_on_itself():
    true = decided(on_dyck(("a", "a"), g=[EMPTY])).certificate
    lemma(true)["productions"][0]["right"][0]["lemma"] = 0
    with pytest.raises(RejectedError, match="not shown to end"):
        check(on_dyck(("a", "f(a)")).statement, true)


def test_a_sort_cannot_lose_a_move_that_a_word_takes():
    certificate, random = certificate_named("putnam"), Random(0)
    statement = claim_in(certificate, "certificate").statement
    for number, sort in enumerate(certificate["evidence"]["sorts"]):
        near = [move for move in sort["moves"] if move[1] == 0 and move[0] == 0]
        changed = deepcopy(certificate)
        changed["evidence"]["sorts"][number]["moves"].remove(random.choice(near))
        with pytest.raises(RejectedError):
            check(statement, changed)


@pytest.mark.parametrize(
    ("at", "change"),
    [
        (7, {"other": "U D U D"}),
        (7, {"other": "U U D D", "path": "U U D D"}),
        (7, {"other": "U D"}),
        (8, {"path": "U U U D D D"}),
    ],
)
def test_a_counterexample_cannot_be_swapped_for_another_path(at, change):
    false = FALSE[at][0]()
    certificate = decided(false).certificate
    evidence = certificate["evidence"]
    evidence |= change | ({"path": change["other"]} if change.get("other") == "U D U D" else {})
    with pytest.raises(RejectedError):
        check(false.statement, certificate)


@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(n, marks=pytest.mark.slow) for n in range(40, 90))]
)
def test_mutants_get_the_verdict_of_brute_force(seed):
    assert judge(seed) in ("proved", "refuted", "unknown")


def test_the_command_shows_the_recursion(ask):
    status, out, _ = ask(f"map involution UUDDUD --file '{EXAMPLES[0]}' --trace")
    assert status == 0
    assert "involution(U U D D U D) = U U D D U D   by U a D b" in out
    assert "path: U [a: U D] D [b: U D]" in out
    _, out, _ = ask(f"map aloft 'U U C' --file '{EXAMPLES[0]}' --trace --json")
    assert (json.loads(out)["image"], json.loads(out)["trace"][0]["case"]) == ("H H D", 3)
    status, _, errors = ask(f"map involution 'U U D' --file '{EXAMPLES[0]}'")
    assert (status, "no case of involution matches" in errors) == (2, True)


@pytest.mark.parametrize(
    ("name", "file", "path", "image"),
    [
        ("riordan", EXAMPLES[1], "U U D D U U U D D D", "U D U H D"),
        ("on-the-ground", EXAMPLES[0], "U U U D C", "U H U D D"),
        ("swap", EXAMPLES[0].parents[2] / "tests" / "maps.toml", "U U H D_2", "U U R D_2"),
    ],
)
def test_any_map_can_be_applied_both_ways(name, file, path, image):
    assert spell(solver.apply_map(name, path, file=file)[1].walk) == image
    assert str(solver.apply_map(name, image, inverse=True, file=file)[1]) == path


@pytest.mark.parametrize("ending", ["html", "md", "tex"])
def test_reports_give_the_two_decompositions(tmp_path, ending):
    number = [one.id for one in originals()].index("bridges-and-meanders")
    solver.write_report(
        solver.Audit((decided(originals()[number]),), files=("f",)), tmp_path / f"r.{ending}"
    )
    text = (tmp_path / f"r.{ending}").read_text("utf-8")
    assert all(part in text for part in ("A is made of", "C D A U C", "C U B U C", "middle: "))
