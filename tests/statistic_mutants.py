"""Mutants of true claims on statistics and patterns, with slips that show late, at large n or k.

The tests run a few of these. all_mutants.py runs many.
"""

from collections import Counter
from copy import deepcopy
from random import Random

from mutants import change_a_number, result_or_reason

from solver import InputError
from solver.algebra.counted import Rows
from solver.kernel.check import check, first_failure
from solver.kernel.tally import plain_rows
from solver.model.membership import generate, value
from solver.paste.claims import read_claims
from solver.spec.library import Library, builtin
from solver.spec.section import Section

DYCK, MOTZKIN = {"extends": "classic-dyck"}, {"extends": "classic-motzkin"}
DEUTSCH = {"steps": {"U": [1, 1], "D": [1, "<=-1"]}, "floor": 0}
BY, TOTAL = {"by": "s", "length": "2n"}, {"total": "s", "length": "2n"}
# Each is a family, a statistic, the keys of a sequence, and an equation for its series.
ORIGINALS = [
    (DYCK, {"count": ["U D"]}, BY, "A = 1 + x*A*(A - 1 + t)"),
    (DYCK, {"count": ["D @0"]}, BY, "A = 1/(1 - t*(1 - sqrt(1-4*x))/2)"),
    (DYCK, {"count": ["^ U* [U]"]}, BY, "A = 1/(1 - t*(1 - sqrt(1-4*x))/2)"),
    (MOTZKIN, {"count": ["U H* D"]}, {"by": "s"}, "x^2*A^2 + 1 = (x^2*(1-t)/(1-x) + 1 - x)*A"),
    (DYCK, {"count": ["."], "weight": "1*height"}, TOTAL, "A = (1-2*x-sqrt(1-4*x))/(2*x*(1-4*x))"),
    (DYCK, {"count": ["U D"]}, TOTAL, "A = (1/sqrt(1-4*x) - 1)/2"),
    (DYCK, {"count": ["D+ $"]}, TOTAL, "A = x*((1-sqrt(1-4*x))/(2*x))^3"),
    (
        DYCK | {"having": {"s": 0}},
        {"count": ["@0 U D"]},
        {"length": "2n"},
        "A = 2/(1 + 2*x + sqrt(1-4*x))",
    ),
    (
        DEUTSCH | {"having": {"s": 0}},
        {"count": ["D D"]},
        {},
        "A = (1 + x - x^2 - sqrt(1 - 2*x - x^2 - 2*x^3 + x^4))/(2*x)",
    ),
]
BOUND = 36
LISTED_PATHS = 200


def tables_of(family, statistic, sequence, formula):
    tables = {
        "families": {"f": family},
        "statistics": {"s": statistic},
        "sequences": {"a": {"family": "f", **sequence}},
        "claims": {"c": {"sequence": "a", "formula": formula}},
    }
    return deepcopy(tables)


def claim_of(tables):
    return read_claims(Library([Section(tables, "mutant")], builtin()))[0]


def change_statistic(random, statistic, late):
    patterns = statistic["count"]
    match random.randrange(5):
        case 0:
            patterns.append(random.choice([f"@{late} U", f"U^{late}", f"D^{late} $", "@-1 D"]))
        case 1:
            where = {random.choice(["height", "x", "index"]): f"not {late}"}
            patterns[0] = {"steps": patterns[0], **where}
        case 2:
            patterns[0] += random.choice([" U", " .*", " D?", " (. | $)", " @even"])
        case 3:
            patterns[0] = random.choice(["U ", ".* ", "@(>=0) ", "D? "]) + patterns[0]
        case _:
            statistic["weight"] = random.choice([2, "height", "height + 1", "x", "index - x"])


def change_family(random, family, late):
    rules = [
        {"ceiling": late},
        {"forbid": [{"run": "U", "length": random.choice([late, f">={late}", f"2k+{late}"])}]},
        {"forbid": [random.choice([f"@{late} D U", "@0 D", f"^ (U D){{{late}}}"])]},
        {"require": [random.choice(["^", "@0 $", "U", f"^ U{{0,{late}}} (D | $)"])]},
        {"having": family.get("having", {}) | {random.choice(["peaks", "height"]): f"<{late}"}},
        {"start": 1},
    ]
    family |= random.choice(rules)


def mutant(seed):
    random = Random(seed)
    while True:
        tables = tables_of(*random.choice(ORIGINALS))
        claim, late = tables["claims"]["c"], random.choice([2, 3, 7, 12, 20])
        match random.randrange(6):
            case 0:
                claim["formula"] = change_a_number(random, claim["formula"])
            case 1:
                column = f"*t^{random.randrange(2 * late)}" * ("by" in tables["sequences"]["a"])
                claim["formula"] += f" + x^{late + 10}{column}"
            case 2 | 3:
                change_statistic(random, tables["statistics"]["s"], late)
            case _:
                change_family(random, tables["families"]["f"], late)
        try:
            return claim_of(tables)
        except InputError:
            continue


def listed_rows():
    """Path by path while that is quick, and by plain counting after that."""
    plain = plain_rows()

    def listed(family, width, end):
        few = width < 9 and plain(family.unweighted, width, "any")[0] < LISTED_PATHS
        return generate(family, width, end) if few else None

    def each_row(family):
        for width in range(10**6):
            row, paths = Counter(), listed(family, width, None)
            for path in paths or ():
                times = value(family, family.total, path) if family.total else 1
                row[family.end_point(path)[1]] += times
            yield row if paths else plain(family, width)

    def distributions(family, statistics, last, end):
        plain.distribution(family, statistics, last, end)
        return [
            Counter(tuple(value(family, s, path) for s in statistics) for path in paths)
            if (paths := listed(family, width, end))
            else plain.distribution(family, statistics, width, end)
            for width in range(last + 1)
        ]

    return Rows(each_row, distributions)


def judge(seed):
    """The verdict on one mutant. Raises if it is wrong."""
    claim = mutant(seed)
    if isinstance(result := result_or_reason(claim), str):
        return result
    found = result.counterexample
    bound = min(found.n if found else result.bound or BOUND, BOUND)
    failure = first_failure(claim.statement, bound, listed_rows())
    assert failure == (found if found and found.n <= bound else None), seed
    if result.certificate:
        check(claim.statement, result.certificate)
    return result.verdict
