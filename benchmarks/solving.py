"""Time to an algebraic equation: lacepath proves it, and PARI/GP guesses it from counts.

Give words to run only the cases whose names contain one of them. For a single family, lacepath is
asked to prove the very equation that PARI guessed, so the script stops if they differ.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

from timing import HEADER, median_of, row, wanted

FOLDER = Path(__file__).parent
EVERY = 10**6
RISES = {"U": 1, "H": 0, "D": -1}


class Move(NamedTuple):
    """For guess.gp. States count from 1."""

    source: int
    target: int
    rise: int
    first_barred: int = 0
    barred: int = 0
    """How many heights the move may not start from."""
    gap: int = 1


class Problem(NamedTuple):
    family: str
    """The keys of its table."""
    moves: list[Move]
    ends: list[int]
    stride: int
    sizes: list[tuple[int, int]]
    """The degrees in A and x that PARI tries. Where there is one, it is told the answer."""


def slope(up: int, down: int, size: tuple[int, int]) -> Problem:
    family = f"steps = {{ U = [1, {up}], D = [1, -{down}] }}\nfloor = 0"
    return Problem(family, [Move(1, 1, up), Move(1, 1, -down)], [1], up + down, [size])


def two_periods(peaks: int, valleys: int) -> Problem:
    family = (
        'extends = "classic-dyck"\n'
        f'forbid = [{{ steps = "U D", height = "{peaks}k+2" }}, '
        f'{{ steps = "D U", height = "{valleys}k+3" }}]'
    )
    moves = [
        Move(1, 2, 1, 2, EVERY, valleys),
        Move(2, 2, 1),
        Move(1, 1, -1),
        Move(2, 1, -1, 3, EVERY, peaks),
    ]
    return Problem(family, moves, [1], 2, [(2, peaks * valleys // 2 + 8)])


def avoiding(words: list[str], sizes: list[tuple[int, int]]) -> Problem:
    """Motzkin paths. A state is the longest end of the path that starts one of the words."""
    states = list(dict.fromkeys(["", *(word[:i] for word in words for i in range(len(word)))]))
    moves = []
    for (number, state), (step, rise) in product(enumerate(states, 1), RISES.items()):
        text = state + step
        if not text.endswith(tuple(words)):
            longest = next(text[i:] for i in range(len(text) + 1) if text[i:] in states)
            moves.append(Move(number, states.index(longest) + 1, rise))
    family = f'extends = "classic-motzkin"\nforbid = {json.dumps([" ".join(w) for w in words])}'
    return Problem(family, moves, sorted({1, *(move.target for move in moves)}), 1, sizes)


def motzkin_census() -> Iterator[Problem]:
    pairs = ["".join(pair) for pair in product(RISES, repeat=2)]
    for number in range(2 ** len(pairs)):
        words = [pair for bit, pair in enumerate(pairs) if number >> bit & 1]
        yield avoiding(words, [(1, 6), (2, 12)])


def dyck_census() -> Iterator[Problem]:
    """A state is the length of the last run, up to 3. The empty path counts as a long descent."""
    for peaks, valleys, ascents, descents in product([(), (1,), (2,), (1, 2)], repeat=4):
        rules = [f'"U @{h} D"' for h in peaks] + [f'"D @{h} U"' for h in valleys]
        rules += [f'{{ run = "U", length = {k} }}' for k in ascents]
        rules += [f'{{ run = "D", length = {k} }}' for k in descents]
        down, up = {3: 1, 1: 2, 2: 3}, {1: 4, 2: 5, 3: 6}
        moves = []
        for k in (1, 2, 3):
            moves += [Move(down[k], down[min(k + 1, 3)], -1), Move(up[k], up[min(k + 1, 3)], 1)]
            if k not in descents:
                moves.append(Move(down[k], up[1], 1, *_barred(valleys)))
            if k not in ascents:
                moves.append(Move(up[k], down[1], -1, *_barred(peaks)))
        ends = [down[k] for k in (1, 2, 3) if k not in descents]
        family = f'extends = "classic-dyck"\nforbid = [{", ".join(rules)}]'
        yield Problem(family, moves, ends, 2, [(2, 12), (3, 24), (6, 24), (10, 60)])


def _barred(heights: tuple[int, ...]) -> tuple[int, int]:
    return min(heights, default=0), len(heights)


def cases() -> Iterator[tuple[str, str, list[Problem]]]:
    """The name, our command, and the families."""
    for up, down, size in (
        (1, 2, (3, 1)), (2, 3, (10, 2)), (2, 5, (21, 3)), (3, 4, (35, 5)), (3, 5, (56, 7)),
    ):  # fmt: skip
        yield f"prove, steps +{up} -{down}, degree {size[0]}", "prove", [slope(up, down, size)]
    for peaks, valleys in ((2, 3), (5, 7), (7, 11), (11, 13)):
        yield f"prove, period {peaks * valleys}", "prove", [two_periods(peaks, valleys)]
    yield "derive, period 35", "derive", [two_periods(5, 7)]
    for count in (2, 8, 32):
        word = "U" + "UD" * count + "H"
        yield f"prove, {len(word)} states", "prove", [avoiding([word], [(2, 2 * len(word))])]
    yield "derive, 512 Motzkin families", "derive", list(motzkin_census())
    yield "derive, 256 Dyck families", "derive", list(dyck_census())


def peer_command(problems: list[Problem], folder: Path) -> list[str]:
    lines = [(FOLDER / "guess.gp").read_text()]
    for problem in problems:
        lines.append(f"print(guess({json.dumps(problem[1:])[1:-1]}));")
    (folder / "peer.gp").write_text("\n".join([*lines, "quit\n"]))
    return ["gp", "-q", "-f", "-D", "parisizemax=4G", str(folder / "peer.gp")]


def our_command(command: str, problems: list[Problem], equation: str, folder: Path) -> list[str]:
    tables = []
    for number, problem in enumerate(problems):
        tables.append(f"[families.f{number}]\n{problem.family}")
        tables.append(f'[sequences.s{number}]\nfamily = "f{number}"\nlength = "{problem.stride}n"')
    if command == "prove":
        tables.append(f'[claims.guess]\nsequence = "s0"\nformula = "{equation} = 0"')
    (folder / "ours.toml").write_text("\n".join(tables))
    file = ["--file"] * (command == "derive") + [str(folder / "ours.toml")]
    return [sys.executable, "-m", "solver", command, *file, "--timeout", "3000", "--json"]


def disagreeing(guesses: list[str], derived: list[str]) -> int:
    """How many of our minimal polynomials do not divide PARI's guess."""
    pairs = zip(guesses, derived, strict=True)
    tests = [f"print(poldegree(gcd({a}, {b.removesuffix(' = 0')}), A) > 0)" for a, b in pairs]
    done = subprocess.run(
        ["gp", "-q", "-f"], input="\n".join(tests), capture_output=True, text=True, check=True
    )
    return len(tests) - done.stdout.split().count("1")


def main() -> None:
    if not shutil.which("gp"):
        sys.exit("this needs PARI/GP's gp on the path")
    print(HEADER)
    for name, command, problems in cases():
        if not wanted(name):
            continue
        with tempfile.TemporaryDirectory() as folder:
            peer = median_of(peer_command(problems, Path(folder)), 3600)
            guesses = (peer.output or "").splitlines()
            ours = median_of(our_command(command, problems, guesses[0], Path(folder)), 3600)
        report = json.loads(ours.output or "")
        if command == "prove":
            wrong = report["claims"][0]["verdict"] != "proved"
        else:
            wrong = disagreeing(guesses, [found["equation"] for found in report["results"]])
        if wrong:
            sys.exit(f"the answers differ: {name}")
        print(row(name, ours, "PARI/GP", peer), flush=True)


if __name__ == "__main__":
    main()
