"""What someone would use in place of lacepath. Each prints its answer as "m count" lines.

Usage: peers.py cadical|ganak|d4 FILE.cnf
       peers.py clingo|row|terms|peaks FAMILY N
"""

import sys
from collections import defaultdict
from typing import NamedTuple


class Walks(NamedTuple):
    slanted: dict[str, tuple[int, int]]
    vertical: tuple[int, ...]
    floor: bool
    banned_pairs: tuple[str, ...] = ()


SCHRODER = {"U": (1, 1), "D": (1, -1), "H": (2, 0)}
FAMILIES = {
    "schroder-Q": Walks(SCHRODER, (2, -2), True),
    "schroder-H": Walks(SCHRODER, (2, -2), False),
    "no-peaks": Walks({"U": (1, 1), "D": (1, -1), "H": (1, 0)}, (), True, ("UD", "HH")),
}


def read_cnf(file):
    with open(file) as lines:  # noqa: PTH123 - pathlib would add to the peer's start-up
        rows = [line.split() for line in lines]
    shown = next([int(v) for v in row[3:-1]] for row in rows if row[:3] == ["c", "p", "show"])
    return (
        int(rows[0][2]),
        [[int(v) for v in row[:-1]] for row in rows if row[0] not in "cp"],
        shown,
    )


def cadical(file):
    from pysat.solvers import Cadical195

    _, clauses, steps = read_cnf(file)
    solver, total = Cadical195(bootstrap_with=clauses), 0
    while solver.solve():
        model = solver.get_model()
        solver.add_clause([-model[step - 1] for step in steps])
        total += 1
    print("total", total)


def ganak(file):
    from pyganak import Counter

    counter = Counter()
    counter.add_clauses(read_cnf(file)[1])
    print("total", counter.count())


def d4(file):
    import py_d4

    variables, clauses, _ = read_cnf(file)
    print("total", py_d4.Solver(clauses, variables).count().getResult())


def clingo(name, n):
    from clingo import Control

    walks = FAMILIES[name]
    program = [f"step({s.lower()},{dx},{dy})." for s, (dx, dy) in walks.slanted.items()]
    program += [f"rise({dy})." for dy in (0, *walks.vertical)]
    program += [f":- go(X,{a}), go(X+1,{b})." for a, b in map(str.lower, walks.banned_pairs)]
    inside = ", H+D >= 0" if walks.floor else ""
    program.append(f"""
        at(0,0). column(X) :- at(X,_).
        1 {{ up(X,D) : rise(D) }} 1 :- column(X).
        1 {{ go(X,S) : step(S,W,_), X+W <= {n} }} 1 :- column(X), X < {n}.
        after(X,H+D) :- at(X,H), up(X,D){inside}.
        at(X+W,H+D) :- after(X,H), go(X,S), step(S,W,D){inside}.""")
    if walks.floor:
        program.append(
            ":- at(X,H), up(X,D), H+D < 0. :- after(X,H), go(X,S), step(S,_,D), H+D < 0."
        )
    control = Control(["0", "--warn=none"])
    control.add("\n".join(program))
    control.ground()
    control.solve()
    print("total", int(control.statistics["summary"]["models"]["enumerated"]))


def rows(walks, n, returning):
    """A dictionary for each column. With `returning`, it drops paths too high to get back."""
    fall = max([0, *walks.vertical]) + 1
    ahead = defaultdict(lambda: defaultdict(lambda: defaultdict(int)))
    ahead[0][""][0] = 1
    for x in range(n + 1):
        ended = []
        for last, arrived in ahead.pop(x, {}).items():
            row = dict(arrived)
            for dy in walks.vertical:
                for height, count in arrived.items():
                    if height + dy >= 0 or not walks.floor:
                        row[height + dy] = row.get(height + dy, 0) + count
            ended.append(row)
            top = fall * (n - x + 1) if returning else 10 * n + 10
            for name, (dx, dy) in walks.slanted.items():
                if last + name not in walks.banned_pairs:
                    target = ahead[x + dx][
                        name if name in [p[0] for p in walks.banned_pairs] else ""
                    ]
                    low = -dy if walks.floor else -top
                    for height, count in row.items():
                        if low <= height <= top:
                            target[height + dy] += count
        yield ended


def row(name, n):
    for ended in rows(FAMILIES[name], int(n), False):  # noqa: B007 - only the last is wanted
        pass
    for height in sorted({height for part in ended for height in part}):
        print(height, sum(part.get(height, 0) for part in ended))


def terms(name, n):
    for x, ended in enumerate(rows(FAMILIES[name], int(n), True)):
        print(x, sum(part.get(0, 0) for part in ended))


def peaks(_, n):
    """Row n of the Dyck paths by peaks, dropping those too high to get back."""
    width, cells = 2 * int(n), {(0, False, 0): 1}
    for x in range(1, width + 1):
        later = defaultdict(int)
        for (height, rising, k), count in cells.items():
            if height < width - x:
                later[height + 1, True, k] += count
            if height:
                later[height - 1, False, k + rising] += count
        cells = later
    for (_, _, k), count in sorted(cells.items()):
        print(k, count)


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    peers = {peer.__name__: peer for peer in (cadical, ganak, d4, clingo, row, terms, peaks)}
    peers[sys.argv[1]](*sys.argv[2:])
