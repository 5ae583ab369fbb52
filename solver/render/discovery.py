"""What `find` prints. All but the map and its claim is a comment, so it can be added to a file."""

from itertools import zip_longest
from typing import Any

from solver.model.discovery import Discovery
from solver.model.family import spell
from solver.model.map_claim import MapClaim
from solver.render import ascii_art, data
from solver.render.sketch import Sketch
from solver.render.text import printable

_WIDEST = 96


def text(found: Discovery) -> str:
    lines = [
        f"{found.source} to {found.target}: {found.verdict}",
        f"{found.reason[0].upper()}{found.reason[1:]}.",
    ]
    for heading, spaces in (
        ("Ruled out:", found.ruled_out),
        ("Not searched to the end:", found.left_open),
    ):
        lines += [heading, *(f"  {space}" for space in spaces)] if spaces else []
    claim = found.result and found.result.claim.statement
    if isinstance(claim, MapClaim):
        lines += (f"It carries {c.statistic.name} to {c.right_side}." for c in claim.carries)
        for path, image in found.examples:
            pair = (
                Sketch(path, claim.source.family, "path"),
                Sketch(image, claim.target.family, "image"),
            )
            lines += ["", *_side_by_side(*([one.caption, *ascii_art.draw(one)] for one in pair))]
    return "\n" + "".join(f"# {printable(line)}".rstrip() + "\n" for line in lines) + found.toml


def _side_by_side(left: list[str], right: list[str]) -> list[str]:
    width = max(map(len, left)) + 4
    if width + max(map(len, right)) > _WIDEST:
        return left + right
    return [f"{one:<{width}}{other}" for one, other in zip_longest(left, right, fillvalue="")]


def document(found: Discovery) -> str:
    result: dict[str, Any] = {
        "from": found.source,
        "to": found.target,
        "verdict": found.verdict,
        "reason": found.reason,
    }
    claim = found.result and found.result.claim.statement
    if isinstance(claim, MapClaim):
        result["toml"] = found.toml
        result["carries"] = {carry.statistic.name: carry.right_side for carry in claim.carries}
        result["examples"] = [{"path": spell(a), "image": spell(b)} for a, b in found.examples]
    elif found.n is not None:
        result["counterexample"] = {"n": found.n, "reason": found.reason}
    else:
        result |= {"ruled_out": found.ruled_out, "left_open": found.left_open}
    return data.document(results=[result])
