"""Changes one thing in a true claim, and compares the verdict with exhaustive enumeration.

The tests run a few of these. all_mutants.py runs many.
"""

import re
from copy import deepcopy
from functools import cache
from random import Random

from support import about, by_height, checked, paper

from solver import InputError, OutOfReachError
from solver.algebra.counted import Rows
from solver.kernel.check import check, first_failure
from solver.kernel.tally import plain_rows
from solver.model.claim import MapClaim
from solver.model.family import end_point
from solver.model.membership import generate
from solver.paste.claims import read_claims
from solver.prove.decide import decide
from solver.spec.library import Library
from solver.spec.section import Section

FROM_THE_PAPER = [
    "lemma-2.1/H", "lemma-2.2/QR", "lemma-5.2/Q", "lemma-5.10/Q", "lemma-3.3/Q", "theorem-3.5/Q",
    "theorem-3.6/HR", "theorem-5.3/Q", "theorem-5.11/Q", "theorem-5.12/HR", "remark-prepend/Q",
    "theorem-4.1/H-axis", "corollary-4.2/QR-axis", "theorem-5.5/HR-xy", "table-2/Q-axis",
]  # fmt: skip
POSITIONS = [1, 2, 3, 7, 40, "even", "odd", "3k+1", "k+2"]


@cache
def originals():
    sources = [paper(name).source for name in FROM_THE_PAPER]
    for name in ("theorem-3.5/Q", "theorem-5.12/QR"):
        sources.append(deepcopy(paper(name).source))
        del sources[-1]["claims"][name]["inverse"]
    formulas = ("A = 1 + 1*x*A^2", "(n+1)*a(n) = (4*n-2)*a(n-1)", "(1-sqrt(1-4*x))/(2*x)")
    return sources + [about(formula).source for formula in formulas]


def change_a_number(random, text):
    found = random.choice(list(re.finditer(r"\d+|[-+]", text)))
    new = {"+": "-", "-": "+"}.get(found[0]) or str(abs(int(found[0]) + random.choice((-1, 1))))
    return text[: found.start()] + new + text[found.end() :]


def change_family(random, family):
    step = random.choice(sorted(family["steps"]))
    where = {random.choice(["height", "x", "index"]): random.choice(POSITIONS)}
    run = " ".join(random.choices(sorted(family["steps"]), k=random.randint(1, 3)))
    match random.randrange(6):
        case 0:
            family["steps"][step][random.randrange(2)] += random.choice((-1, 1))
        case 1:
            family["floor"] = random.choice((-1, 0, -30))
        case 2:
            family["ceiling"] = random.choice((2, 5, 30))
        case 3:
            family["max_vertical_run"] = random.choice((0, 2))
        case _:
            family["forbid"].append({"steps": run, **where})


def change_map(random, rules):
    at = random.randrange(len(rules))
    match random.randrange(5):
        case 0:
            del rules[at]
        case 1:
            rules.insert(random.randrange(len(rules)), rules.pop(at))
        case 2:
            rules[at][random.choice(["height", "x", "index"])] = random.choice(POSITIONS)
        case _:
            steps = random.choices("UDHNS", k=random.randint(0, 2))
            rules[at][random.choice(["from", "to"])] = " ".join(steps)


def mutant(seed):
    random = Random(seed)
    while True:
        original = random.choice(originals())
        tables = deepcopy(original)
        (claim,) = tables["claims"].values()
        if random.random() < 0.4 or "equals" in claim:
            change_family(random, random.choice(list(tables["families"].values())))
        elif "map" in claim:
            change_map(random, random.choice(list(tables["maps"].values()))["rules"])
        elif "recurrence" in claim:
            at = random.randrange(len(claim["recurrence"]))
            claim["recurrence"][at] = change_a_number(random, claim["recurrence"][at])
        else:
            claim["formula"] = change_a_number(random, claim["formula"])
        try:
            if tables != original:
                return read_claims(Library([Section(tables, "mutant")]))[0]
        except InputError:
            continue


def map_fails_at(claim, n):
    source, target = claim.source.family, claim.target.family
    paths = list(generate(source, claim.source.length.at(n)))
    targets = set(generate(target, claim.target.length.at(n)))
    images = [claim.forward(path) for path in paths]
    pairs = list(zip(paths, images, strict=True))
    return (
        any(
            image not in targets or end_point(image)[1] != end_point(path)[1]
            for path, image in pairs
        )
        or (claim.kind != "into" and len(set(images)) < len(images))
        or (claim.kind == "bijection" and set(images) != targets)
        or (claim.inverse and any(claim.backward(i) != p for p, i in pairs))
    )


def exhaustively_counted(family):
    """Listed path by path while that is quick, and by plain counting after that."""
    plain, n = plain_rows(), 0
    while True:
        row = plain(family, n)
        yield by_height(generate(family, n)) if sum(row.values()) < 300 and n < 12 else row
        n += 1


def result_or_reason(claim):
    try:
        for result in decide(claim):
            if result.verdict == "refuted":
                break  # Only hints follow.
        return result
    except InputError:
        return "bad input"
    except OutOfReachError:
        return "out of reach"


def judge(seed):
    """The verdict on one mutant. Raises if it is wrong."""
    claim = mutant(seed)
    statement = claim.statement
    if isinstance(result := result_or_reason(claim), str):
        return result
    found = result.counterexample and result.counterexample.n
    if isinstance(statement, MapClaim):
        bound = 2
        first = next((n for n in range(bound + 1) if map_fails_at(statement, n)), None)
        searched = checked(claim, 5).counterexample
        assert (searched and searched.n) == (found if found is not None and found <= 5 else None), (
            seed
        )
    else:
        bound = 70
        failure = first_failure(statement, bound, Rows(exhaustively_counted))
        first = failure and failure.n
    assert first == (found if found is not None and found <= bound else None), seed
    if result.certificate:
        check(statement, result.certificate)
    return result.verdict
