"""Paths drawn with characters. The offending step is made of stars, and an occurrence is a #."""

from solver.render.sketch import Sketch
from solver.render.text import printable

_COLUMNS, _ROWS = 4, 2
"""Characters to one unit of the lattice."""
_WIDEST, _TALLEST = 16, 10
MARK, OCCURRENCE = "*", "#"


def draw(sketch: Sketch) -> list[str]:
    """A path too large to show whole is cut down to the part around its mark or its end."""
    visited, frame, family = sketch.points, sketch.frame, sketch.family
    focus = visited[-1 if sketch.marked is None else sketch.marked + 1]
    left = max(frame.left, min(focus[0] - _WIDEST // 2, frame.right - _WIDEST))
    right = min(frame.right, left + _WIDEST)
    bottom = max(frame.low, min(focus[1] - _TALLEST // 2, frame.high - _TALLEST))
    top = min(frame.high, bottom + _TALLEST)
    # A slanting wall shows as the edge of the lattice.
    level_walls = family.coordinates.height == (0, 1)
    canvas = {
        (x * _COLUMNS, y * _ROWS): "."
        for x in range(left, right + 1)
        for y in range(bottom, top + 1)
        if level_walls or family.in_region(sketch.height_at(x, y))
    }
    for at, (step, (x, y)) in enumerate(zip(sketch.walk, visited, strict=False)):
        dx, dy = step.vector
        stroke = "|" if dx == 0 else "-" if dy == 0 else "/" if dx * dy > 0 else "\\"
        parts = abs(dy) * _ROWS or abs(dx) * _COLUMNS
        for part in range(1, parts):
            column = x * _COLUMNS + round(dx * _COLUMNS * part / parts)
            row = y * _ROWS + dy * _ROWS * part // parts
            canvas[column, row] = MARK if at == sketch.marked else stroke
    canvas |= {(x * _COLUMNS, y * _ROWS): "o" for x, y in visited}
    starts = (visited[first] for found in sketch.occurrences for first, _ in found)
    canvas |= {(x * _COLUMNS, y * _ROWS): OCCURRENCE for x, y in starts}
    margin = max(len(str(bottom)), len(str(top)))
    lines = []
    for row in range(top * _ROWS, bottom * _ROWS - 1, -1):
        label = "" if row % _ROWS else str(row // _ROWS)
        cells = (canvas.get((c, row), " ") for c in range(left * _COLUMNS, right * _COLUMNS + 1))
        lines.append(f"{label:>{margin}} {''.join(cells)}".rstrip())
    if brackets := _brackets(sketch, left, right):
        lines.append(f"{'':>{margin}} {brackets}")
    if (left, right, bottom, top) != frame:
        lines.append(f"(part: columns {left} to {right})")
    return lines


def _brackets(sketch: Sketch, left: int, right: int) -> str:
    """A line that names the parts under their columns, as far as those are shown."""
    visited, line = sketch.points, ""
    for name, first, last in sketch.parts:
        start, stop = (min(max(visited[at][0], left), right) - left for at in (first, last))
        start, stop = max(start * _COLUMNS, len(line)), stop * _COLUMNS
        if (room := stop - start - 1) > 0:
            labels = printable(name), printable(name[max(name.find("("), 0) :]), ""
            label = next(label for label in labels if len(label) <= room)
            line = f"{line:<{start}}[{label:-^{room}}]"
    return line
