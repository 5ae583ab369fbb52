"""Questions with no file: options, mappings, families built in Python, and their display."""

import json
from xml.etree import ElementTree

import pytest

import solver

TABLES = {
    "families": {"low": {"extends": "classic-dyck", "ceiling": 2, "floor": None}},
    "sequences": {
        "s": {"family": "low", "length": "2n+4", "offset": -2},
        "late": {"family": "low", "length": "2n", "offset": 1, "initial": [7]},
    },
    "claims": {"c": {"sequence": "s", "terms": (1, 1, 2, 4, 9)}},
}


@pytest.mark.parametrize(
    ("options", "terms"),
    [
        ('--steps "U=1,2 D=1,-3" --floor 0 --length 5n', "1 2 23 377"),
        ('--steps "U = (1, 1); D=[1,-1]" --floor -1 --ceiling 0 --length 2n', "1 1 1 1"),
        ('--family classic-motzkin --forbid "U D" --forbid "H H"', "1 1 0 1"),
        ("--family classic-dyck --m ANY --ceiling 2", "1 1 2 2"),
        ("--sequence Catalan", "1 1 2 5"),
    ],
)
def test_terms_from_options(ask, options, terms):
    _, output, _ = ask(f"terms {options} --upto 3 --json")
    assert json.loads(output)["results"][0]["terms"] == terms.split()


def test_forbid_adds_to_what_the_family_forbids(ask, write):
    file = write('[families.f]\nextends = "classic-motzkin"\nforbid = ["U D"]')
    words = f'paths --file "{file.as_posix()}" --family f --forbid "H H" --n 3 --m 0'
    assert ask(words) == (0, "U H D\n", "")


@pytest.mark.parametrize(("sign", "status", "verdict"), [("-", 0, "proved"), ("+", 1, "refuted")])
def test_a_formula_from_options(ask, sign, status, verdict):
    formula = f"G.f.: (1{sign}sqrt(1-4x))/(2x)"
    found, output, _ = ask(f'prove --family classic-dyck --length 2n --formula "{formula}" --json')
    assert (found, [c["verdict"] for c in json.loads(output)["claims"]]) == (status, [verdict])


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("terms --upto 3", "--family, --steps or --sequence"),
        ("count --n 3", "--family, --steps or"),
        ("count --n 3 --floor 0", "--floor needs a family"),
        ("count --n 3 --steps 1,1", "each step needs a name"),
        ("count --n 3 --steps U=1", "U needs a width and a rise"),
        ("count --n 3 --steps 'U=1,1 U=1,2'", "two steps are named U"),
        ("count --n 3 --family dyck-Q --forbid X", "error: --forbid: "),
        ("terms --upto 3 --sequence Catalan --length n", "takes the place of"),
        ("terms --upto 3 --sequence Catalan --ceiling 3", "not --sequence"),
        ("paths --n 3 --sequence Catalan --m 0", "takes the place of"),
        ("prove --family dyck-Q --length 2n", "what --formula is about"),
        ("prove --family dyck --formula A=1", "name one of dyck-H"),
        ("prove --family dyck-Q --formula 'A = 1 + )'", "error: --formula: "),
    ],
)
def test_a_bad_question_names_its_option(ask, words, advice):
    status, output, errors = ask(words)
    assert (status, output, advice in errors) == (2, "", True)


def test_a_named_sequence_keeps_its_offset_and_conventions():
    assert dict(solver.terms(sequence="s", upto=1, file=TABLES)) == {-2: 1, -1: 1, 0: 2, 1: 4}
    assert dict(solver.terms(sequence="late", upto=2, file=TABLES)) == {1: 7, 2: 2}
    assert len(list(solver.paths(sequence="s", n=1, file=TABLES))) == 4
    with pytest.raises(solver.InputError, match="fixed by convention"):
        solver.paths(sequence="late", n=1, file=TABLES)


def test_families_of_one_name_are_told_apart_by_their_files(write):
    text = '[families.f]\nextends = "classic-dyck"\nceiling = {}'
    audit = solver.verify([write(text.format(h), f"{h}.toml") for h in (1, 2)], n=1, budget=0)
    assert [survey.family.name for survey in audit.surveys] == ["1:f", "2:f"]


def test_a_mapping_stands_for_a_file(write, monkeypatch):
    monkeypatch.chdir(write("0 1\n1 1\n2 2\n", "b.txt").parent)
    listed = {"claims": {"b": {"sequence": "Catalan", "bfile": "b.txt"}}}
    audit = solver.prove_claims([TABLES, listed])
    assert (audit["c"].counterexample.actual, audit["b"].verdict) == ("8", "checked")
    solver.write_certificates(audit, "certificates")
    assert [one.outcome for one in solver.recheck("certificates")] == ["accepted"]
    assert solver.export("low", 2, file=TABLES).startswith("p cnf ")
    assert solver.apply_map("prepend-flat", "U D", file=TABLES)[1].steps == ("H", "U", "D")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"steps": {"U": {1, 2}}}, "families.custom.steps.U: expected text.*not set"),
        ({"steps": {1: [1, 1]}}, "a key must be text"),
        ({"extends": "dyck-Q", "celing": 2}, "did you mean ceiling"),
    ],
)
def test_a_bad_family_is_refused_as_it_is_built(keys, message):
    with pytest.raises(solver.InputError, match=message):
        solver.Family(**keys)


def test_a_family_built_in_python_answers_and_displays():
    family = solver.Family("<i>$f$", steps={"U": (1, 1), "D": (1, -1)}, floor=0)
    assert family.terms(3, length="2n") == {0: 1, 1: 1, 2: 2, 3: 5}
    audit = family.prove(["A = 1 + x*A^2", "A = 1 + x*A^3"], length="2n")
    assert [result.verdict for result in audit.results] == ["proved", "refuted"]
    for answer, tag, text in (
        (audit, "math", "1 proved, 1 unexpected failure"),
        (family.count(4), "table", "total6"),
        (family.paths(4, 0), "{http://www.w3.org/2000/svg}svg", "U U D D"),
        (family.derive(length="2n"), "msqrt", "Closed form (proved)"),
        (solver.count_paths("dyck", 1), "table", "dyck-QR"),
    ):
        page = ElementTree.fromstring(answer._repr_html_())
        assert (page.find(f".//{tag}") is not None, page.find(".//i")) == (True, None)
        assert text in "".join(page.itertext())
