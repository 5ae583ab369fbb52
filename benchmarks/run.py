"""Runs lacepath and its peers side by side as whole processes, and prints a Markdown table.

Give words to run only the cases whose names contain one of them. It stops if answers differ.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from threading import Timer
from typing import NamedTuple

EXAMPLE = Path(__file__).parent.parent / "encodings" / "examples" / "forbidden-runs.toml"
PEERS = Path(__file__).with_name("peers.py")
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


class Run(NamedTuple):
    seconds: float
    megabytes: float
    """Of the largest process."""
    answer: dict[str, str] | None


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
    for n in (10_000, 100_000):
        yield Case(f"one count, schroder-Q, ({n}, 0)", f"count --family schroder-Q --n {n} --m 0")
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


def measure(command: list[str], seconds: int) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *command], stdout=output, stderr=subprocess.DEVNULL
        )
        timer = Timer(seconds, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - started
        timer.cancel()
        if status and elapsed < seconds:
            sys.exit(f"failed: {' '.join(command)}")
        output.seek(0)
        pairs = (words for line in output if len(words := line.split()) == 2 and words[1].isdigit())
        answer = None if status else {key: f"{len(value)}:{hash(value)}" for key, value in pairs}
        return Run(
            elapsed, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), answer
        )


def best_of(command: list[str], seconds: int) -> Run:
    """The quickest of three runs, or of as many as begin in the first half minute."""
    runs = [measure(command, seconds)]
    while len(runs) < 3 and sum(run.seconds for run in runs) < 30:
        runs.append(measure(command, seconds))
    return min(runs, key=lambda run: run.seconds)


def peer_command(peer: str, folder: Path) -> list[str]:
    """A peer that reads CNF gets our formula with no spare slot, before the clock starts."""
    tool, family, n, *m = peer.split()
    if tool not in ("cadical", "ganak", "d4"):
        return [str(PEERS), tool, family, n]
    with (folder / "peer.cnf").open("w") as file:
        subprocess.run(
            [sys.executable, "-c", WRITE_CNF, EXAMPLE, family, n, *m], stdout=file, check=True
        )
    return [str(PEERS), tool, str(folder / "peer.cnf")]


def agree(ours: dict[str, str], theirs: dict[str, str]) -> bool:
    if list(theirs) == ["total"]:
        return theirs["total"] == ours.get("total", ours.get("0"))
    return theirs == {key: value for key, value in ours.items() if key != "total"}


def main(wanted: list[str]) -> None:
    print("| Work | lacepath | Peak | Peer | Peer's time | Peak | Peer / lacepath |")
    print("|---|--:|--:|---|--:|--:|--:|")
    for case in (c for c in cases() if not wanted or any(word in c.name for word in wanted)):
        extra = ["--file", str(EXAMPLE)] if "no-peaks" in case.ours else []
        ours = best_of(["-m", "solver", *case.ours.split(), *extra], 3600)
        cells = [case.name, f"{ours.seconds:.2f} s", f"{ours.megabytes:.0f} MB", "", "", "", ""]
        if case.peer:
            with tempfile.TemporaryDirectory() as folder:
                peer = best_of(peer_command(case.peer, Path(folder)), case.seconds)
            if peer.answer is not None and not agree(ours.answer or {}, peer.answer):
                sys.exit(f"the answers differ: {case.name}")
            over = "over " * (peer.answer is None)
            tool = {"row": "dictionary DP", "terms": "dictionary DP"}.get(
                name := case.peer.split()[0], name
            )
            cells[3:] = (
                tool,
                f"{over}{peer.seconds:.2f} s",
                f"{peer.megabytes:.0f} MB",
                f"{over}{peer.seconds / ours.seconds:.1f}",
            )
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
