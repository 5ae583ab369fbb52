"""One row of counts as plain text, since it can run to megabytes."""

from solver.model.numbers import decimal
from solver.model.verdict import Counts
from solver.render.text import printable
from solver.render.triangles import moment_lines


def count_table(found: Counts) -> list[tuple[str, str]]:
    """Its first row is the heading. It is by the statistics if there are any, else by height."""
    total, spread = found.family.total, found.distribution
    head = "m" if spread is None else ", ".join(spread.by), total.name if total else "paths"
    counts = {(m,): count for m, count in found.counts.items()} if spread is None else spread.cells
    cells = [(", ".join(map(str, key)), decimal(count)) for key, count in counts.items()]
    return [head, *cells, *[("total", decimal(found.total))] * (len(cells) != 1)]


def counts_text(found: Counts) -> str:
    head, *cells = count_table(found)
    left = max(len(key) for key, _ in (head, *cells))
    right = max(len(count) for _, count in (head, *cells))
    right = right if right <= 60 else 0
    lines = [f"  {key:>{left}}  {count:>{right}}" for key, count in (map(printable, head), *cells)]
    if found.distribution:
        lines += (f"  {line}" for line in moment_lines(found.distribution.moments))
    title = f"{printable(found.family.name)}, n = {found.n}, by {found.engines[0]}"
    return "\n".join([title, *lines, ""])
