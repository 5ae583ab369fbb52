"""A distribution as a bar chart in SVG."""

from collections.abc import Mapping
from html import escape

from solver.model.numbers import decimal
from solver.model.spread import Moments
from solver.render.text import abridged, printable

_WIDTH, _HEIGHT, _LEFT, _TOP, _BELOW = 380, 130, 46, 16, 34
_MOST_TITLES = 200
# Mid-tones, which show on a light page and on a dark one.
_AXIS, _BAR, _MEAN = "#8a8f98", "#2f81d8", "#e5484d"


def bars(name: str, counts: Mapping[int, int], moments: Moments) -> str:
    """The share of the paths that has each value, with the mean marked. `counts` is not empty."""
    low, high, tallest = min(counts), max(counts), max(counts.values())
    unit, base = _WIDTH / (high - low + 1), _TOP + _HEIGHT

    def across(value: float) -> float:
        return _LEFT + (value - low + 0.5) * unit

    parts, thickness = [], min(max(unit * 0.8, 1), 40)
    for value, count in counts.items():
        tall = _HEIGHT * (count / tallest)
        if tall >= 0.05 or len(counts) <= _MOST_TITLES:
            title = f"<title>{value}: {abridged(decimal(count))}</title>"
            parts.append(
                f'<rect x="{across(value) - thickness / 2:.1f}" y="{base - tall:.1f}" '
                f'width="{thickness:.1f}" height="{tall:.1f}" fill="{_BAR}">'
                f"{title * (len(counts) <= _MOST_TITLES)}</rect>"
            )
    mean = across(float(moments.mean))
    parts += [
        f'<path d="M{_LEFT} {_TOP}V{base}h{_WIDTH}" fill="none" stroke="{_AXIS}"/>',
        f'<path d="M{mean:.1f} {_TOP - 3}V{base}" stroke="{_MEAN}" stroke-dasharray="4 3"/>',
        _label(mean, _TOP - 6, "mean", colour=_MEAN),
        _label(_LEFT - 5, _TOP + 4, f"{100 * (tallest / sum(counts.values())):.3g}%", "end"),
        _label(_LEFT - 5, base + 3, "0", "end"),
        *(_label(across(value), base + 13, str(value)) for value in _ticks(low, high)),
        _label(_LEFT + _WIDTH / 2, base + 28, name),
    ]
    width, height = _LEFT + _WIDTH + 20, base + _BELOW
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}"><title>Paths by {escape(printable(name))}</title>'
        f"{''.join(parts)}</svg>"
    )


def _ticks(low: int, high: int) -> range:
    """At most ten round values."""
    gaps = (digit * 10**power for power in range(len(str(high - low)) + 1) for digit in (1, 2, 5))
    gap = next(gap for gap in gaps if high - low < 10 * gap)
    return range(low + -low % gap, high + 1, gap)


def _label(x: float, y: float, text: str, anchor: str = "middle", colour: str = _AXIS) -> str:
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="11" '
        f'font-family="sans-serif" fill="{colour}">{escape(printable(text))}</text>'
    )
