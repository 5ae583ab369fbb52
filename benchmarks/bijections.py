"""Looks for bijections within each class of the census in reports/census.md.

    python benchmarks/bijections.py [--all]

Sequences with the same paths are taken as one. Each other member of a class is paired with its
mirror image, if that came before it, or else with the first member. Four quick spaces of maps are
searched, or all that `find` has, in this process and with no time limit.
"""

import re
import sys
import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from time import process_time

from solver.api.finding import problem_of
from solver.api.sources import library_of
from solver.discovery.recursion import CaseSpace
from solver.discovery.rewriting import RuleSpace
from solver.discovery.spaces import SPACES, Space, search
from solver.search.diagrams.sides import all_paths
from solver.search.diagrams.store import Store
from solver.spec.library import Library

REPORTS = Path(__file__).parent.parent / "reports"
sys.path.insert(0, str(REPORTS))
from census import definitions  # noqa: E402

QUICK = (RuleSpace(0, reverses=True), CaseSpace(1, 6), RuleSpace(4), CaseSpace(2, 14))
MIRROR = {"U": "D", "H": "H", "D": "U"}


def classes() -> Iterator[list[str]]:
    for row in re.findall(r"` \| (.*) \|", (REPORTS / "census.md").read_text("utf-8")):
        runs = re.findall(r"([em])(\d+)(?:-(\d+))?", row)
        yield [
            f"{kind}{k}" for kind, low, high in runs for k in range(int(low), int(high or low) + 1)
        ]


def pairs(library: Library, members: list[str]) -> Iterator[tuple[str, str]]:
    store, seen = Store(10**7), dict[tuple[int, ...], str]()
    for name in members:
        sequence = library.sequence(name)
        end = sequence.end if sequence.end == 0 else None
        paths = tuple(all_paths(store, sequence.family, n, end)[1] for n in (2, 3, 4, 7))
        mirrored = tuple(node and store.reversed(node, MIRROR.__getitem__)[1] for node in paths)
        if seen and paths not in seen:
            yield seen.get(mirrored, members[0]), name
        seen.setdefault(paths, name)


def outcome(library: Library, source: str, target: str, spaces: Sequence[Space]) -> str:
    problem = problem_of(library, "f", {"from": source, "to": target})
    for space in spaces:
        *_, searched = search(problem, space)
        if searched.found:
            is_rules = isinstance(space, RuleSpace)
            return ("rules" if space.most_rules else "reversal") if is_rules else "recursion"
    return "none"


def main(spaces: Sequence[Space]) -> None:
    library = library_of(tomllib.loads(definitions()))
    by_pair, by_class = Counter[str](), Counter[str]()
    for members in classes():
        found = []
        for source, target in pairs(library, members):
            began = process_time()
            found.append(outcome(library, source, target, spaces))
            print(source, target, found[-1], f"{process_time() - began:.1f} s", flush=True)
        by_pair.update(found)
        missing = found.count("none")
        by_class[
            "one set"
            if not found
            else "all"
            if not missing
            else "none"
            if missing == len(found)
            else "some"
        ] += 1
    print("pairs, by the map found:", dict(by_pair))
    print("classes, by the pairs joined:", dict(by_class))


if __name__ == "__main__":
    main(SPACES if "--all" in sys.argv[1:] else QUICK)
