"""Makes a slip in a true claim about a recursive map, and compares the verdict with brute force.

    python tests/map_mutants.py 2000

The prover is also run with no search before it, so that the kernel alone must stop a false claim,
and the kernel is offered the certificate of the true claim.
"""

import sys
from collections import Counter
from copy import deepcopy
from functools import cache
from itertools import combinations_with_replacement
from pathlib import Path
from random import Random

from solver.algebra.counted import term
from solver.count.transfer import transfer_rows
from solver.kernel.check import check
from solver.model.applying import UndefinedError
from solver.model.depth import deep_recursion
from solver.model.errors import InputError, OutOfReachError, RejectedError
from solver.model.family import points
from solver.model.maps import Call
from solver.model.membership import generate, value, violation
from solver.model.verdict import as_json
from solver.paste.claims import read_claims
from solver.prove.decide import decide
from solver.prove.decomposition.decide import Unproved, prove
from solver.spec.library import Library, read_library
from solver.spec.section import Section

ROOT = Path(__file__).parent.parent
EXAMPLES = [
    ROOT / "encodings" / "examples" / f"{n}.toml" for n in ("recursive-maps", "dyck-to-motzkin")
]
FILES = [*EXAMPLES, ROOT / "tests" / "maps.toml"]
MOST_PATHS, WIDEST = 150, 10


@cache
def originals():
    return [claim for file in FILES for claim in read_claims(read_library(file))]


@cache
def certificate_of(number):
    *_, result = decide(originals()[number])
    return result.certificate


def change_words(random, text, spare):
    words = text.replace("(", "( ").replace(")", " )").split()
    at, other = (random.randrange(len(words) or 1) for _ in range(2))
    how = random.randrange(4) if words else 0
    if how == 0:
        words.insert(at, random.choice(spare))
    elif how == 1:
        del words[at]
    elif how == 2:
        words[at] = random.choice(spare + words)
    else:
        words[at], words[other] = words[other], words[at]
    return " ".join(words)


def change_map(random, tables, table):
    spare = [name for family in tables["families"].values() for name in family["steps"]]
    items = table.get("cases") or table.get("rules") or table.get("compose")
    how = random.randrange(10)
    if not items:
        table.pop("reverse", None)
        table["rules"] = [
            {
                "from": " ".join(random.choices(spare, k=2)),
                "to": " ".join(random.choices(spare, k=2)),
            }
        ]
    elif "compose" in table:
        items[random.randrange(len(items))] = random.choice(list(tables["maps"]))
    elif how == 0:
        del items[random.randrange(len(items))]
    elif how == 1:
        random.shuffle(items)
    elif how == 2 and "cases" in table:
        table.setdefault("parts", {})[random.choice("abw")] = random.choice(
            ["any", "meander", "bridge", "excursion"]
        )
    elif how in (3, 4):
        # A special case in front, whose slip shows only on longer paths.
        special = dict(random.choice(items))
        for part in random.sample("ab", random.randint(1, 2)):
            filling = random.choice(["", "U D", "U U D D", "U D U D", f"U D {part}", f"U {part} D"])
            for key in special.keys() & {"from", "to"}:
                words = special[key].replace("(", "( ").replace(")", " )").split()
                special[key] = " ".join(filling if word == part else word for word in words)
        if how == 3:
            special["to"] = change_words(random, special["to"], spare)
        items.insert(0, special)
    else:
        item, key = random.choice(items), random.choice(["from", "to", "to"])
        item[key] = change_words(random, item[key], spare)


def change_family(random, family):
    steps = list(family["steps"])
    word = " ".join(random.choices(steps, k=random.randint(2, 4)))
    how = random.randrange(6)
    if how == 0:
        family["ceiling"] = random.randint(2, 5)
    elif how == 1:
        family["floor"] = random.choice([-2, -1, 0])
    elif how == 2:
        family["forbid"] = family["forbid"][1:]
    elif how == 3:
        family["require"] = [word]
    else:
        family["forbid"].append(
            random.choice([word, f"@{random.randint(0, 3)} {word}", f"{word} $"])
        )


def change_claim(random, tables, claim):
    how, side = random.randrange(7), claim[random.choice(["from", "to"])]
    if how == 0:
        side["length"] = random.choice(["n", "2n", "2n+2", "n+1", "3n", "4n"])
    elif how == 1:
        side["end"] = random.choice([0, 1, 2, -2, "any"])
    elif how == 2:
        claim["property"], claim["start"] = (
            random.choice(["bijection", "injection", "into"]),
            random.randrange(3),
        )
    elif how == 3:
        claim["inverse"] = random.choice(list(tables["maps"]))
    else:
        patterns = [
            "U D",
            "D U",
            "U U",
            "D D",
            "D @0",
            "^ U* [U]",
            "D+ $",
            "@0 U D",
            "U",
            "U @odd D",
            ".",
        ]
        statistics = tables.setdefault("statistics", {})
        for name in ("s", "t"):
            statistics[name] = {
                "count": random.choice(patterns),
                "weight": random.choice(["1", "1", "height"]),
            }
        claim["carries"] = {"s": random.choice(["s", "t", "t", "n - t", "t + 1", "n + 1 - t"])}


def mutant(seed):
    """With the number of its original."""
    random = Random(seed)
    while True:
        number = random.randrange(len(originals()))
        original = as_json(originals()[number].source)
        tables = deepcopy(original)
        for _ in range(random.choice([1, 1, 2])):
            how = random.random()
            if how < 0.55:
                change_map(random, tables, random.choice(list(tables["maps"].values())))
            elif how < 0.7:
                change_family(random, random.choice(list(tables["families"].values())))
            else:
                change_claim(random, tables, *tables["claims"].values())
        try:
            if tables != original:
                return read_claims(Library([Section(tables, "mutant")]).check())[0], number
        except InputError:
            continue


class NoImageError(Exception):
    pass


def is_part(applier, kind, word):
    if kind.family is not None:
        if not all(map(kind.family.letter_named, word)):
            return False
        walk = kind.family.read_walk(word)
        return not violation(kind.family, walk) and kind.end in (
            None,
            kind.family.end_point(walk)[1],
        )
    heights = [height for _, height in points(applier.reading.walk(word))]
    return kind.end in (None, heights[-1]) and (kind.floor is None or min(heights) >= kind.floor)


def image(applier, one, word, start, depth=0):
    """Tries every way to cut the word. It shares no matching with lacepath's own evaluator."""
    if not one.cases:
        return applier.apply(one, word, start).image
    if depth > 60 or len(word) > 60:
        raise NoImageError

    def filled(template, parts):
        made = ()
        for item in template:
            if isinstance(item, Call):
                argument, first = filled(item.argument, parts), start * bool(one.compose)
                made += image(applier, applier.maps[item.map], argument, first, depth + 1)
            else:
                made += parts.get(item, (item,))
        return made

    for pattern, output in one.cases:
        names = [name for name in pattern if name in one.kinds]
        room, images = len(word) - len(pattern) + len(names), set()
        for cuts in combinations_with_replacement(range(room + 1), max(len(names) - 1, 0)):
            sizes, at, parts = (
                iter(b - a for a, b in zip((0, *cuts), (*cuts, room), strict=True)),
                0,
                {},
            )
            for name in pattern if room >= 0 else ():
                piece = word[at : at + (next(sizes) if name in names else 1)]
                if not (
                    is_part(applier, one.kinds[name], piece)
                    if name in names
                    else applier.reading.step(piece[0]).is_called(name)
                ):
                    break
                parts |= {name: piece} if name in names else {}
                at += len(piece)
            else:
                images |= {filled(output, parts)} if room >= 0 and at == len(word) else set()
        if len(images) > 1:
            raise NoImageError
        if images:
            return images.pop()
    raise NoImageError


def walk_of(applier, walk):
    try:
        names = image(
            applier, applier.root, tuple(step.name for step in walk), applier.source.start
        )
    except UndefinedError:
        raise NoImageError from None
    return applier.writing.walk(names, applier.target.start)


def paths(claim, side, n):
    family, length = claim.side(side)
    return list(generate(family, length.at(n), claim.end_of(side))) if length.at(n) >= 0 else []


def fails_at(claim, n):
    source, target = claim.source.family, claim.target.family
    targets = set(paths(claim, "target", n))
    try:
        pairs = [(path, walk_of(claim.forward, path)) for path in paths(claim, "source", n)]
        images = {made for _, made in pairs}
        if not images <= targets or (
            claim.inverse and any(walk_of(claim.backward, b) != a for a, b in pairs)
        ):
            return True
    except NoImageError:
        return True
    return (
        (
            claim.keeps_any_end
            and any(source.end_point(a)[1] != target.end_point(b)[1] for a, b in pairs)
        )
        or (claim.kind != "into" and len(images) < len(pairs))
        or (claim.kind == "bijection" and images != targets)
        or any(
            value(source, s, a)
            != constant + per_n * n + sum(k * value(target, t, b) for k, t in terms)
            for s, terms, per_n, constant in claim.carries
            for a, b in pairs
        )
    )


def is_small(claim, n):
    sides = [claim.counted(side) for side in ("source", "target")]
    walks = (len(side.family.pieces) ** side.length.at(n) for side in sides)
    return max(walks) <= 2**WIDEST and all(term(s, n, transfer_rows) <= MOST_PATHS for s in sides)


@deep_recursion()
def judge(seed):
    """The verdict on one mutant. Raises if it is wrong."""
    claim, number = mutant(seed)
    statement = claim.statement
    try:
        *_, result = decide(claim)
    except OutOfReachError:
        return "unknown"
    small = [n for n in range(statement.start, WIDEST) if is_small(statement, n)]
    first = next((n for n in small if fails_at(statement, n)), None)
    found = result.counterexample and result.counterexample.n
    assert found == first or (first is None and found not in small), (seed, found, first)
    if result.verdict == "refuted":
        for attempt in (
            lambda: prove(claim, statement, efforts=1),
            lambda: check(statement, certificate_of(number)),
        ):
            try:
                attempt()
            except (Unproved, RejectedError):
                continue
            raise AssertionError(f"the kernel accepts the false mutant {seed}")
    return result.verdict


if __name__ == "__main__":
    print(dict(Counter(map(judge, range(int(sys.argv[1]))))))
