"""A Markov model as a drawing: a box for each state, and an arrow with its rate for each transition."""

import math
from collections.abc import Sequence
from typing import NamedTuple
from xml.sax.saxutils import escape

from reports.charts import BLUE, FONTS, GREY, INK, ORANGE, VERMILION

_WIDTH = 400
_BOX_W, _BOX_H = 140, 52
# More rates than this cannot be read, and the arrows are drawn bare.
MOST_RATES = 8


class State(NamedTuple):
    name: str
    detail: str
    lost_share: float


class Arrow(NamedTuple):
    leaves: int
    enters: int
    rate: str


def draw(states: Sequence[State], arrows: Sequence[Arrow]) -> str:
    """The states go clockwise round two columns, from the top left."""
    rows = math.ceil(len(states) / 2)
    height = 24 + _BOX_H + 124 * (rows - 1)
    left, right = _BOX_W / 2 + 4, _WIDTH - _BOX_W / 2 - 4
    ring = [(left, 0), *((right, row) for row in range(rows)), *((left, row) for row in range(rows - 1, 0, -1))]
    centres = [(x, 12 + _BOX_H / 2 + 124 * row) for x, row in ring]
    parts = [
        _arrow(centres[arrow.leaves], centres[arrow.enters], arrow.rate if len(arrows) <= MOST_RATES else "")
        for arrow in arrows
    ]
    for state, (x, y) in zip(states, centres, strict=False):
        colour = BLUE if state.lost_share == 0 else VERMILION if state.lost_share == 1 else ORANGE
        parts += [
            f'<rect x="{x - _BOX_W / 2}" y="{y - _BOX_H / 2}" width="{_BOX_W}" height="{_BOX_H}" rx="7" '
            f'fill="white" stroke="{colour}" stroke-width="2"/>',
            _text(x, y - 4, state.name, 12, "bold"),
            _text(x, y + 14, state.detail, 12),
        ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="360pt" height="{height * 0.9:.0f}pt" '
        f'viewBox="0 0 {_WIDTH} {height}" font-family="{FONTS}">{"".join(parts)}</svg>'
    )


def _arrow(start: tuple[float, float], end: tuple[float, float], rate: str) -> str:
    """Each arrow keeps to its own left, so that two between the same states lie side by side."""
    origin, way = complex(*start), complex(*end) - complex(*start)
    ahead = way / abs(way)
    aside = ahead * -1j
    inside = min(half / abs(part) for half, part in ((_BOX_W / 2, ahead.real), (_BOX_H / 2, ahead.imag)) if part)
    tail, tip = origin + ahead * (inside + 6) + aside * 5, origin + way - ahead * (inside + 6) + aside * 5
    head = (tip, tip - ahead * 9 + aside * 3.5, tip - ahead * 9 - aside * 3.5)
    # Diagonals cross in the middle, so their rates stand nearer the tail.
    place = tail + (tip - tail) * (0.27 if way.real and way.imag else 0.5) + aside * (10 + 12 * abs(ahead.imag))
    return (
        f'<path d="M{tail.real:.1f} {tail.imag:.1f}L{tip.real:.1f} {tip.imag:.1f}" stroke="{GREY}" stroke-width="1.2"/>'
        f'<polygon points="{" ".join(f"{point.real:.1f},{point.imag:.1f}" for point in head)}" fill="{GREY}"/>'
        + _text(place.real, place.imag + 4, rate, 12)
    )


def _text(x: float, y: float, text: str, size: int, weight: str = "normal") -> str:
    look = f'font-size="{size}" font-weight="{weight}" text-anchor="middle" fill="{INK}"'
    return f'<text x="{x:.1f}" y="{y:.1f}" {look}>{escape(text)}</text>'
