"""Runs lacepath and its peers side by side as whole processes, and prints a Markdown table.

Give words to run only the cases whose names contain one of them. It stops if answers differ.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, NamedTuple

from timing import HEADER, median_of, row, wanted

EXAMPLE = Path(__file__).parent.parent / "encodings" / "examples" / "forbidden-runs.toml"
PEERS = Path(__file__).with_name("peers.py")
BY_DP = ("row", "terms", "peaks")
# In a process of its own, since a child's peak memory starts from this process's.
WRITE_CNF = """
import pathlib, sys
from solver.encode.dimacs import dimacs
from solver.encode.grid import path_formula
from solver.spec.library import read_library
file, name, n, *m = sys.argv[1:]
family = read_library(pathlib.Path(file)).family(name)
print(*dimacs(path_formula(family, int(n), int(m[0]) if m else None, spare_slots=0)), sep="\\n")
"""


class Case(NamedTuple):
    name: str
    ours: str
    peer: str = ""
    seconds: int = 600
    """The peer's time limit."""


def cases() -> Iterator[Case]:
    for family, small, large in (("schroder-Q", 7, 8), ("schroder-H", 6, 7), ("no-peaks", 17, 19)):
        count = f"count --family {family} --engine"
        yield Case(
            f"sat, {family}, n = {small}", f"{count} sat --n {small}", f"cadical {family} {small}"
        )
        yield Case(
            f"sat, {family}, n = {large}", f"{count} sat --n {large}", f"clingo {family} {large}"
        )
    yield Case(
        "sat, schroder-Q, n = 9",
        "count --family schroder-Q --engine sat --n 9",
        "clingo schroder-Q 9",
    )
    count = "count --family schroder-Q --engine transfer"
    for peer, n, seconds in (("ganak", 16, 120), ("d4", 16, 120), ("d4", 64, 60)):
        yield Case(
            f"transfer, schroder-Q, ({n}, 0)",
            f"{count} --n {n} --m 0",
            f"{peer} schroder-Q {n} 0",
            seconds,
        )
    for family, n in (
        ("schroder-Q", 1500),
        ("schroder-Q", 3000),
        ("schroder-H", 2000),
        ("no-peaks", 3000),
    ):
        ours = f"count --family {family} --engine transfer --n {n}"
        yield Case(f"row, {family}, n = {n}", ours, f"row {family} {n}")
    yield Case("row, schroder-Q, n = 6000", f"{count} --n 6000")
    for family, n in (("schroder-Q", 10_000), ("schroder-H", 4_000), ("no-peaks", 10_000)):
        yield Case(
            f"terms, {family}, to {n}", f"terms --family {family} --upto {n}", f"terms {family} {n}"
        )
    for n in (200, 400):
        ours = f"count --family classic-dyck --n {2 * n} --m 0 --by peaks"
        yield Case(f"row by peaks, classic-dyck, n = {n}", ours, f"peaks classic-dyck {n}")
    for n in (10_000, 100_000):
        yield Case(f"one count, schroder-Q, ({n}, 0)", f"count --family schroder-Q --n {n} --m 0")
    far = "count --family classic-motzkin --m 0 --n"
    yield Case("one count, classic-motzkin, (1000000, 0)", f"{far} 1000000")
    for name, ours in {
        "start-up, --help": "--help",
        "start-up, list": "list",
        "paths, schroder-Q, n = 8": "paths --family schroder-Q --n 8",
        "verify, schroder, n = 6": "verify --family schroder --n 6",
        "verify, schroder, n = 60": "verify --family schroder --n 60",
        "verify, theorem 5.11, n = 50": "verify --claim theorem-5.11 --n 50 --budget 0",
        "verify, the paper": "verify",
        "prove, the paper": "prove",
    }.items():
        yield Case(name, ours)


def answer(output: IO[str]) -> dict[str, str]:
    """A digest of each "key count" line. Keeping the counts would add to the next peak."""
    pairs = (words for line in output if len(words := line.split()) == 2 and words[1].isdigit())
    return {key: f"{len(value)}:{hash(value)}" for key, value in pairs}


def peer_command(peer: str, folder: Path) -> list[str]:
    """A peer that reads CNF gets our formula with no spare slot, before the clock starts."""
    tool, family, n, *m = peer.split()
    if tool not in ("cadical", "ganak", "d4"):
        return [sys.executable, str(PEERS), tool, family, n]
    with (folder / "peer.cnf").open("w") as file:
        subprocess.run(
            [sys.executable, "-c", WRITE_CNF, EXAMPLE, family, n, *m], stdout=file, check=True
        )
    return [sys.executable, str(PEERS), tool, str(folder / "peer.cnf")]


def agree(ours: dict[str, str], theirs: dict[str, str]) -> bool:
    if list(theirs) == ["total"]:
        return theirs["total"] == ours.get("total", ours.get("0"))
    return theirs == {key: value for key, value in ours.items() if key != "total"}


def main() -> None:
    print(HEADER)
    for case in (case for case in cases() if wanted(case.name)):
        extra = ["--file", str(EXAMPLE)] if "no-peaks" in case.ours else []
        ours = median_of([sys.executable, "-m", "solver", *case.ours.split(), *extra], 3600, answer)
        if not case.peer:
            print(row(case.name, ours), flush=True)
            continue
        with tempfile.TemporaryDirectory() as folder:
            peer = median_of(peer_command(case.peer, Path(folder)), case.seconds, answer)
        if peer.output is not None and not agree(ours.output, peer.output):
            sys.exit(f"the answers differ: {case.name}")
        tool = case.peer.split()[0]
        print(row(case.name, ours, "dictionary DP" if tool in BY_DP else tool, peer), flush=True)


if __name__ == "__main__":
    main()
