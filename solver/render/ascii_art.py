"""Paths drawn with characters. The offending step is made of stars."""

from solver.model.family import points
from solver.render.sketch import Sketch

_COLUMNS, _ROWS = 4, 2
"""Characters to one unit of the lattice."""
_WIDEST, _TALLEST = 16, 10
MARK = "*"


def draw(sketch: Sketch) -> list[str]:
    """A path too large to show whole is cut down to the part around its mark or its end."""
    visited = points(sketch.walk)
    width, low, high = sketch.frame
    focus = visited[-1 if sketch.marked is None else sketch.marked + 1]
    left = max(0, min(focus[0] - _WIDEST // 2, width - _WIDEST))
    right = min(width, left + _WIDEST)
    bottom = max(low, min(focus[1] - _TALLEST // 2, high - _TALLEST))
    top = min(high, bottom + _TALLEST)
    canvas = {
        (x * _COLUMNS, y * _ROWS): "."
        for x in range(left, right + 1)
        for y in range(bottom, top + 1)
    }
    for at, (step, (x, y)) in enumerate(zip(sketch.walk, visited, strict=False)):
        stroke = "|" if step.dx == 0 else "-" if step.dy == 0 else "/" if step.dy > 0 else "\\"
        parts = abs(step.dy) * _ROWS or step.dx * _COLUMNS
        for part in range(1, parts):
            column = x * _COLUMNS + round(step.dx * _COLUMNS * part / parts)
            row = y * _ROWS + step.dy * _ROWS * part // parts
            canvas[column, row] = MARK if at == sketch.marked else stroke
    canvas |= {(x * _COLUMNS, y * _ROWS): "o" for x, y in visited}
    margin = max(len(str(bottom)), len(str(top)))
    lines = []
    for row in range(top * _ROWS, bottom * _ROWS - 1, -1):
        label = "" if row % _ROWS else str(row // _ROWS)
        cells = (canvas.get((c, row), " ") for c in range(left * _COLUMNS, right * _COLUMNS + 1))
        lines.append(f"{label:>{margin}} {''.join(cells)}".rstrip())
    if (left, right, bottom, top) != (0, width, low, high):
        lines.append(f"(part: columns {left} to {right})")
    return lines
