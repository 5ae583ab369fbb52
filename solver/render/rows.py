"""One row of counts as plain text, since it can run to megabytes."""

from solver.model.numbers import decimal
from solver.model.verdict import Counts
from solver.render.text import printable


def counts_text(found: Counts) -> str:
    cells = [(str(m), decimal(count)) for m, count in found.counts.items()]
    cells += [("total", decimal(found.total))] * (len(cells) != 1)
    left = max(len(m) for m, _ in cells)
    right = max(len(count) for _, count in cells)
    right = max(right, 5) if right <= 60 else 0
    head = f"{printable(found.family.name)}, n = {found.n}, by {found.engines[0]}\n"
    return head + "".join(
        f"  {m:>{left}}  {count:>{right}}\n" for m, count in [("m", "paths"), *cells]
    )
