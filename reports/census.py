"""The census of Motzkin paths that avoid a set of pairs of steps.

python reports/census.py           prints the table of classes
python reports/census.py --toml    prints the definitions, for `lacepath derive --file`
"""

import sys
import tomllib
from collections.abc import Iterator
from itertools import product

import solver

PAIRS = ["".join(pair) for pair in product("UHD", repeat=2)]
KINDS = {"e": 0, "m": '"any"'}
"""Excursions and meanders, with their end heights."""

INTRODUCTION = """\
# Motzkin paths that avoid pairs of steps

Asinowski, Banderier and Roitner study the 512 families of Motzkin paths that avoid a set of the
nine pairs of steps. Here their excursions (e) and meanders (m) are sorted into classes. Each
equation is proved, the sequences of one class are proved equal for all n, and those of different
classes differ. `python reports/census.py` makes this page.

A family's number adds up the pairs that it avoids:

| {pairs} |
|{rule}
| {values} |

So e4 counts the excursions with no UD, and m17 the meanders with no UU and no HH."""


def definitions() -> str:
    tables = []
    for number in range(2 ** len(PAIRS)):
        avoided = ", ".join(f'"{a} {b}"' for bit, (a, b) in enumerate(PAIRS) if number >> bit & 1)
        tables.append(f'[families.f{number}]\nextends = "classic-motzkin"\nforbid = [{avoided}]\n')
    for kind, end in KINDS.items():
        for number in range(2 ** len(PAIRS)):
            tables.append(f'[sequences.{kind}{number}]\nfamily = "f{number}"\nend = {end}\n')
    return "\n".join(tables)


def _members(names: list[str]) -> str:
    """With runs of numbers as ranges."""
    runs: list[list[str]] = []
    for name in names:
        if runs and runs[-1][-1] == f"{name[0]}{int(name[1:]) - 1}":
            runs[-1].append(name)
        else:
            runs.append([name])
    return " ".join(run[0] if len(run) == 1 else f"{run[0]}-{run[-1][1:]}" for run in runs)


def _lines() -> Iterator[str]:
    derived = solver.derive(file=tomllib.loads(definitions()))
    if sum(map(len, derived.classes)) != len(derived):
        sys.exit("an equation of the census was not proved")
    values = " | ".join(str(2**bit) for bit in range(len(PAIRS)))
    yield INTRODUCTION.format(pairs=" | ".join(PAIRS), rule="--:|" * len(PAIRS), values=values)
    kinds = [{one.sequence.name[0] for one in members} for members in derived.classes]
    excursions, meanders = (sum(kind in present for present in kinds) for kind in KINDS)
    yield (
        f"\nThe excursions fall into {excursions} classes and the meanders into {meanders}, "
        f"which makes {len(kinds)} in all.\n"
    )
    yield "| Terms from n = 0 | Equation of the generating function A | Sequences |\n|---|---|---|"
    for members in derived.classes:
        equation = members[0].findings["equation"]
        terms = ", ".join(map(str, equation.terms[:10]))
        names = _members([one.sequence.name for one in members])
        yield f"| {terms} | `{equation.lines[0]}` | {names} |"


def page() -> str:
    return "\n".join(_lines()) + "\n"


if __name__ == "__main__":
    print(definitions() if "--toml" in sys.argv[1:] else page(), end="")
