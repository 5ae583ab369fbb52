"""Paths on their lattice, as SVG and as TikZ."""

from collections.abc import Sequence
from html import escape
from itertools import pairwise

from solver.model.family import points
from solver.render import text
from solver.render.sketch import Sketch

_UNIT, _MARGIN, _LARGEST = 28, 20, 640
_MOST_LINES = 60
# Mid-tones, which show on a light page and on a dark one.
_GRID, _PATH, _MARK = "#8a8f98", "#2f81d8", "#e5484d"


def _spacing(sketch: Sketch) -> int:
    width, low, high = sketch.frame
    return 1 + max(width, high - low) // _MOST_LINES


def _drawing(sketch: Sketch) -> tuple[float, float, str]:
    width, low, high = sketch.frame
    unit = min(_UNIT, _LARGEST / max(width, high - low))

    def at(x: int, y: int) -> tuple[str, str]:
        return f"{_MARGIN + x * unit:.1f}", f"{_MARGIN / 2 + (high - y) * unit:.1f}"

    def stroke(lines: list[tuple[tuple[int, int], tuple[int, int]]], style: str) -> str:
        data = "".join(f"M{' '.join(at(*a))}L{' '.join(at(*b))}" for a, b in lines)
        return f'<path d="{data}" fill="none" stroke-linecap="round" {style}/>' if lines else ""

    grid = [((x, low), (x, high)) for x in range(0, width + 1, _spacing(sketch))]
    grid += [((0, y), (width, y)) for y in range(low, high + 1, _spacing(sketch))]
    visited = points(sketch.walk)
    steps = list(pairwise(visited))
    labels = [(at(0, y), -7, 4, "end", y) for y in sorted({low, 0, high})]
    labels.append((at(width, low), 0, 16, "middle", width))
    parts = [
        stroke(grid, f'stroke="{_GRID}" stroke-opacity=".35"'),
        stroke([((0, y), (width, y)) for y in sketch.walls], f'stroke="{_GRID}" stroke-width="2"'),
        stroke(steps, f'stroke="{_PATH}" stroke-width="2.5"'),
        stroke(
            [] if sketch.marked is None else [steps[sketch.marked]],
            f'stroke="{_MARK}" stroke-width="5.5"',
        ),
        stroke(
            [(p, p) for p in visited], f'stroke="{_PATH}" stroke-width="{min(7, unit / 2):.1f}"'
        ),
        *(
            f'<text x="{x}" y="{y}" dx="{dx}" dy="{dy}" text-anchor="{anchor}" font-size="10" '
            f'font-family="sans-serif" fill="{_GRID}">{label}</text>'
            for (x, y), dx, dy, anchor, label in labels
        ),
    ]
    return width * unit + 1.5 * _MARGIN, (high - low) * unit + 1.5 * _MARGIN, "".join(parts)


def _document(width: float, height: float, title: str, body: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width:.0f}" '
        f'height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}">'
        f"<title>{escape(text.printable(title))}</title>{body}</svg>"
    )


def svg(sketch: Sketch) -> str:
    width, height, body = _drawing(sketch)
    return _document(width, height, sketch.caption, body)


def svg_sheet(sketches: Sequence[Sketch]) -> str:
    """Several paths side by side, in rows, each over its steps."""
    drawings = [_drawing(sketch) for sketch in sketches]
    captions = [text.printable(sketch.steps)[:100] for sketch in sketches]
    cell = max([1.0, *(d[0] for d in drawings), *(_MARGIN + 6.7 * len(c) for c in captions)]) + 12
    tall = max([1.0, *(drawing[1] for drawing in drawings)]) + 26
    across = max(2, int(960 // cell))
    parts = []
    for at, ((_, height, body), caption) in enumerate(zip(drawings, captions, strict=True)):
        left, bottom = at % across * cell, (at // across + 1) * tall - 26
        parts.append(
            f'<g transform="translate({left:.0f} {bottom - height:.0f})">{body}'
            f'<text x="{_MARGIN}" y="{height + 12:.0f}" font-size="11" font-family="monospace" '
            f'fill="{_GRID}">{escape(caption)}</text></g>'
        )
    size = cell * max(1, min(across, len(parts))), tall * max(1, -(-len(parts) // across))
    return _document(*size, text.plural(len(parts), "lattice path"), "".join(parts)) + "\n"


def tikz(sketch: Sketch) -> str:
    width, low, high = sketch.frame
    visited = [f"({x},{y})" for x, y in points(sketch.walk)]
    unit = min(0.5, 12 / max(width, high - low))
    lines = [
        rf"\begin{{tikzpicture}}[x={unit:.4f}cm, y={unit:.4f}cm, baseline=0pt]",
        rf"  \draw[gray!40, step={_spacing(sketch)}] (0,{low}) grid ({width},{high});",
        *(rf"  \draw[gray, thick] (0,{y}) -- ({width},{y});" for y in sketch.walls),
        rf"  \draw[blue!70!black, very thick] {' -- '.join(visited)};",
    ]
    if sketch.marked is not None:
        ends = " -- ".join(visited[sketch.marked : sketch.marked + 2])
        lines.append(rf"  \draw[red, line width=2.4pt] {ends};")
    caption = text.latex(sketch.caption if len(sketch.caption) < 60 else sketch.role)
    return "\n".join(
        [
            *lines,
            rf"  \foreach \p in {{{','.join(visited)}}} \fill \p circle (1.4pt);",
            rf"  \node[below right, font=\scriptsize] at (0,{low}) {{{caption}}};",
            r"\end{tikzpicture}",
        ]
    )
