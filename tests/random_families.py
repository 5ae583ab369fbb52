"""Random families and statistics that use every key, and a comparison of all their readings.

The tests run a few of these. For a long run: python tests/random_families.py 0 5000
"""

import sys
from collections import Counter
from dataclasses import replace
from itertools import islice
from random import Random

from solver import InputError
from solver.count.cubes import each_path, plan
from solver.count.jump import wide_row
from solver.count.smt import smt_distribution, smt_paths
from solver.count.tasks import all_paths
from solver.count.transfer import Transfer, transfer_rows
from solver.count.whole import each_model, sat_distribution
from solver.encode.grid import path_formula
from solver.encode.smt import Problem
from solver.kernel.counter import machine_of
from solver.kernel.tally import plain_rows, rows_of
from solver.model.membership import generate, value, violation
from solver.spec.library import Library, builtin
from solver.spec.section import Section
from solver.spec.standalone import Standalone

POSITIONS = [
    0, 1, 2, 3, -1, "even", "odd", "3k+1", "2k+3", ">=2", "<=1", ">0", "<0", "1..2", "not 1",
    "not 3k+1", "not 0..1", [0, 2], ["odd", "not >0"],
]  # fmt: skip
SIZES = ["<=-1", ">=1", ">=-1", "-2..1", "-2k-1", "<=1", [1, -2], "odd", "3k+2"]
WEIGHTS = [1, 1, 1, 2, -1, "height", "x + 1", "index", "2*height - x + 3*index - 1", "20x + 1"]


def random_steps(random):
    keys = {}
    if random.random() < 0.25:
        vectors = [[1, 0], [0, 1], [1, 1], [">=1", 0], [0, ">=1"], [2, 1], [">=0", ">=1"]]
        keys = {"width": "x + y", "height": random.choice(["x - y", "2x - 3y", "y"])}
    elif random.random() < 0.15:
        vectors, keys = [[1, 1], [1, -1], [-1, -1], [-1, 1], [0, 0], [1, 0]], {"width": "steps"}
    else:
        vectors = [[1, 1], [1, -1], [1, 0]] * 3 + [[0, 1], [0, -1], [2, 0], [1, 2], [2, -1]]
        if random.random() < 0.4:
            vectors += [[1, "to 0"], [2, "to 1"], [">=1", 0], [">=0", 1], [0, "<=-1"], ["1..2", 1]]
            vectors += [[1, size] for size in SIZES] + [[">=1", "<=-1"], [">=1", ">=1"]]
    chosen = random.choices(vectors, k=random.randint(2, 3))
    return {"steps": dict(zip("ABC", chosen, strict=False)), **keys}


def random_expression(random, names, depth=0):
    parts = []
    for _ in range(random.choice((1, 1, 2, 2, 3))):
        kind = random.random()
        if kind < 0.62:
            part = random.choice(names)
        elif kind < 0.7:
            part = "."
        elif kind < 0.86 or depth > 1:
            part = random.choice(["^", "$", "@0", "@1", "@odd", "@(>=2)", "@(not 0)", "@(3k+1)"])
        else:
            options = (
                random_expression(random, names, depth + 1) for _ in range(random.randint(1, 2))
            )
            part = f"({' | '.join(options)})"
        repeats = ["*", "+", "?", "{2}", "{1,2}", "{2,}", "^2"]
        parts.append(part + (random.choice(repeats) if random.random() < 0.25 else ""))
    return " ".join(parts)


def random_pattern(random, names):
    tests = {
        key: random.choice(POSITIONS) for key in ("height", "x", "index") if random.random() < 0.12
    }
    if random.random() < 0.2:
        return {"run": random.choice(names), "length": random.choice(POSITIONS), **tests}
    text = random_expression(random, names)
    if random.random() < 0.35:
        before, after = (random_expression(random, names, 1) * random.randrange(2) for _ in "ab")
        text = f"{before} [{text}] {after}"
    return {"steps": text, **tests} if tests else text


def random_tables(random):
    family = random_steps(random)
    names = list(family["steps"]) * 3
    names += [
        f"{name}_{random.choice((1, 2))}" for name, v in family["steps"].items() if "=" in str(v)
    ]
    if random.random() < 0.2:
        family["colours"], names = {"A": 2}, [*names, "A:2"]

    def patterns():
        return [random_pattern(random, names) for _ in range(random.choice((1, 1, 2)))]

    having = {random.choice(["s", "s", "height", "area"]): random.choice(POSITIONS)}
    for key, chance, choice in (
        ("floor", 0.6, random.choice((0, 0, -1))),
        ("ceiling", 0.2, random.choice((2, 3))),
        ("start", 0.15, random.choice((1, 2, -1))),
        ("first", 0.05, ["A", "B"]),
        ("max_vertical_run", 0.15, random.choice((2, "any"))),
        ("smooth", 0.05, random.choice(POSITIONS)),
        ("forbid", 0.5, patterns()),
        ("require", 0.2, patterns()),
        ("having", 0.2, having),
    ):
        if random.random() < chance:
            family[key] = choice
    statistics = {name: {"count": patterns(), "weight": random.choice(WEIGHTS)} for name in "st"}
    by = random.choice([["s"], ["t"], ["t"], ["s", "t"], ["height", "t"], ["t", "end", "steps"]])
    end = random.choice([0, 1, "any", "any"])
    sequence = {"family": "f", "by": by, "end": end}
    return {"families": {"f": family}, "statistics": statistics, "sequences": {"a": sequence}}


def random_case(seed):
    """A triangle, a width at which it has a few paths, and those paths."""
    random = Random(seed)
    while True:
        try:
            tables = random_tables(random)
            triangle = Library([Section(tables, "random")], builtin()).sequence("a")
        except InputError:
            continue
        end = None if triangle.end == "any" else triangle.end
        for width in range(random.randint(0, 6), -1, -1):
            loose = replace(triangle.family, forbid=(), require=(), having=())
            if triangle.family.free_run or plain_rows()(loose, width, triangle.end).get(0, 0) < 300:
                paths = sorted(islice(generate(triangle.family, width, end), 300))
                if len(paths) < 300 and (paths or random.random() < 0.1):
                    return triangle, width, end, paths
                break


def compare_paths(family, width, end, paths):
    formula = path_formula(family, width, end)
    assert sorted(map(formula.path_in, each_model(formula))) == paths
    assert sorted(path for batch in all_paths(family, width, end) for path in batch) == paths
    if not family.having:
        batches = each_path(plan(family, width, end, 20**width))
        assert sorted(path for batch in batches for path in batch) == paths
    if len(paths) <= 25:
        assert sorted(smt_paths(Problem(family, width, end))) == paths
    for path in paths[:20]:
        assert violation(family, path) is None
        assert family.read_walk(step.name for step in path) == path


def compare_counts(family, width, end, count):
    """Also at a width that no enumeration reaches."""
    key, plain = "any" if end is None else end, plain_rows()
    assert transfer_rows(family, width, key) == plain(family, width, key) == {0: count}
    if family.total and family.total.greatest_height:
        return
    confined = family.confined(30, end)
    reduced = next(islice(rows_of(machine_of(confined)), 30, None))
    assert reduced == wide_row(Transfer(confined), 30) == plain(confined, 30)


def compare_statistics(family, statistics, width, end, paths):
    values = [tuple(value(family, statistic, path) for statistic in statistics) for path in paths]
    expected, key = dict(Counter(values)), "any" if end is None else end
    assert plain_rows().distribution(family, statistics, width, key) == expected
    assert transfer_rows.distribution(family, statistics, width, key) == expected
    assert next(sat_distribution(family, statistics, width, end)) == expected
    if len(paths) <= 25:
        assert next(smt_distribution(family, statistics, width, end)) == expected
    compare_counts(replace(family, total=statistics[0]), width, end, sum(v[0] for v in values))
    for wanted in values[len(values) // 2 :][:1]:
        chosen = [path for path, found in zip(paths, values, strict=True) if found == wanted]
        narrowed = family.with_values(dict(zip(statistics, wanted, strict=True)))
        compare_paths(narrowed, width, end, chosen)


def compare_readings(seed):
    triangle, width, end, paths = random_case(seed)
    compare_paths(triangle.family, width, end, paths)
    compare_counts(triangle.family, width, end, len(paths))
    compare_statistics(triangle.family, triangle.by, width, end, paths)
    standalone = Standalone({})
    name = standalone.add_sequence(triangle)
    assert Library([Section(standalone.tables("c"), "alone")]).sequence(name) == triangle


if __name__ == "__main__":
    for number in range(int(sys.argv[1]), int(sys.argv[2])):
        print(number, end="\r", flush=True)
        compare_readings(number)
