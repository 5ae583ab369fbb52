"""Paths on their lattice, as SVG and as TikZ."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import cycle, pairwise

from solver.render import text
from solver.render.sketch import Line, Sketch

_UNIT, _MARGIN, _LARGEST = 28, 20, 640
_MOST_LINES = 60
# Mid-tones, which show on a light page and on a dark one.
_GRID, _PATH, _MARK = "#8a8f98", "#2f81d8", "#e5484d"
_STATISTICS = ("#e08a00", "#2da44e", "#a371f7", "#db61a2")
_TIKZ_STATISTICS = ("orange", "green!60!black", "violet", "magenta")


def _spacing(sketch: Sketch) -> int:
    return 1 + sketch.frame.size // _MOST_LINES


def _drawing(sketch: Sketch) -> tuple[float, float, str]:
    left, right, low, high = sketch.frame
    unit = min(_UNIT, _LARGEST / sketch.frame.size)

    def at(x: float, y: float) -> tuple[str, str]:
        return f"{_MARGIN + (x - left) * unit:.1f}", f"{_MARGIN / 2 + (high - y) * unit:.1f}"

    def stroke(lines: Iterable[Line], style: str) -> str:
        data = "".join(f"M{' '.join(at(*a))}L{' '.join(at(*b))}" for a, b in lines)
        return f'<path d="{data}" fill="none" stroke-linecap="round" {style}/>' if data else ""

    grid = [((x, low), (x, high)) for x in range(left, right + 1, _spacing(sketch))]
    grid += [((left, y), (right, y)) for y in range(low, high + 1, _spacing(sketch))]
    visited = sketch.points
    steps = list(pairwise(visited))
    labels = [(at(left, y), -7, 4, "end", y) for y in sorted({low, 0, high}) if low <= y <= high]
    labels += [(at(x, low), 0, 16, "middle", x) for x in (left, right) if x]
    bodies, starts, names = [], [], []
    for colour, found in zip(cycle(_STATISTICS), sketch.occurrences):
        covered = sorted({step for first, last in found for step in range(first, last)})
        style = f'stroke="{colour}" stroke-opacity=".45" stroke-width="{min(9, unit):.1f}"'
        bodies.append(stroke((steps[step] for step in covered), style))
        style = f'stroke="{colour}" stroke-width="{min(11, unit):.1f}"'
        starts.append(stroke(((visited[first], visited[first]) for first, _ in found), style))
    shown = (part for part in sketch.parts if part.first < part.last)
    for colour, (name, first, last) in zip(cycle(_STATISTICS[::-1]), shown):
        style = f'stroke="{colour}" stroke-opacity=".3" stroke-width="{min(13, unit):.1f}"'
        bodies.append(stroke(steps[first:last], style))
        middle = (visited[first][0] + visited[last][0]) / 2
        names.append((at(middle, low), escape(text.printable(name))))
    parts = [
        stroke(grid, f'stroke="{_GRID}" stroke-opacity=".35"'),
        stroke(sketch.walls, f'stroke="{_GRID}" stroke-width="2"'),
        *bodies,
        stroke(steps, f'stroke="{_PATH}" stroke-width="2.5"'),
        stroke(
            [] if sketch.marked is None else [steps[sketch.marked]],
            f'stroke="{_MARK}" stroke-width="5.5"',
        ),
        stroke(
            [(p, p) for p in visited], f'stroke="{_PATH}" stroke-width="{min(7, unit / 2):.1f}"'
        ),
        *starts,
        *(
            f'<text x="{x}" y="{y}" dx="{dx}" dy="{dy}" text-anchor="{anchor}" font-size="10" '
            f'font-family="sans-serif" fill="{_GRID}">{label}</text>'
            for (x, y), dx, dy, anchor, label in labels
        ),
        *(
            f'<text x="{x}" y="{y}" dy="16" text-anchor="middle" font-size="11" '
            f'font-family="sans-serif" font-style="italic" fill="{_PATH}">{name}</text>'
            for (x, y), name in names
        ),
    ]
    return (
        (right - left) * unit + 1.5 * _MARGIN,
        (high - low) * unit + 1.5 * _MARGIN,
        "".join(parts),
    )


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
    left, right, low, high = sketch.frame
    visited = [f"({x},{y})" for x, y in sketch.points]
    unit = min(0.5, 12 / sketch.frame.size)
    walls = (" -- ".join(f"({x:g},{y:g})" for x, y in wall) for wall in sketch.walls)
    lines = [
        rf"\begin{{tikzpicture}}[x={unit:.4f}cm, y={unit:.4f}cm, baseline=0pt]",
        rf"  \draw[gray!40, step={_spacing(sketch)}] ({left},{low}) grid ({right},{high});",
        *(rf"  \draw[gray, thick] {wall};" for wall in walls),
    ]
    for colour, found in zip(cycle(_TIKZ_STATISTICS), sketch.occurrences):
        for first, last in found:
            body = " -- ".join(visited[first : last + 1])
            lines.append(rf"  \draw[{colour}, opacity=.45, line width=4pt] {body};")
            lines.append(rf"  \fill[{colour}] {visited[first]} circle (3pt);")
    shown = (part for part in sketch.parts if part.first < part.last)
    for colour, (name, first, last) in zip(cycle(_TIKZ_STATISTICS[::-1]), shown):
        body = " -- ".join(visited[first : last + 1])
        middle = (sketch.points[first][0] + sketch.points[last][0]) / 2
        lines.append(rf"  \draw[{colour}, opacity=.3, line width=6pt] {body};")
        lines.append(
            rf"  \node[above, font=\scriptsize] at ({middle:g},{high}) {{{text.latex(name)}}};"
        )
    lines.append(rf"  \draw[blue!70!black, very thick] {' -- '.join(visited)};")
    if sketch.marked is not None:
        ends = " -- ".join(visited[sketch.marked : sketch.marked + 2])
        lines.append(rf"  \draw[red, line width=2.4pt] {ends};")
    caption = text.latex(sketch.caption if len(sketch.caption) < 60 else sketch.role)
    return "\n".join(
        [
            *lines,
            rf"  \foreach \p in {{{','.join(visited)}}} \fill \p circle (1.4pt);",
            rf"  \node[below right, font=\scriptsize] at ({left},{low}) {{{caption}}};",
            r"\end{tikzpicture}",
        ]
    )
