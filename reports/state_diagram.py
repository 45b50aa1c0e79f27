"""A Markov model as a drawing: a box for each state, and an arrow with its rate for each transition."""

import math
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from reports.charts import BLUE, FONTS, GREY, INK, ORANGE, VERMILION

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
    """The states go clockwise from the top."""
    centres = _centres(len(states))
    width = max(x for x, _ in centres) + _BOX_W / 2 + 4
    height = max(y for _, y in centres) + _BOX_H / 2 + 12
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
        f'<svg xmlns="http://www.w3.org/2000/svg" width="360pt" height="{360 * height / width:.0f}pt" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" font-family="{FONTS}">{"".join(parts)}</svg>'
    )


def _centres(states: int) -> list[tuple[float, float]]:
    """Up to four on a rectangle, and more on an ellipse, so that no arrow runs behind a box."""
    places: Sequence[tuple[float, float]] = [(0, 0), (252, 0), (252, 124), (0, 124)][: max(states, 2)]
    if states > 4:
        turns = [2 * math.pi * n / states for n in range(states)]
        places = [(35 * states * math.sin(turn), -26 * states * math.cos(turn)) for turn in turns]
    left, top = (min(axis) for axis in zip(*places, strict=True))
    return [(round(x - left + _BOX_W / 2 + 4), round(y - top + _BOX_H / 2 + 12)) for x, y in places]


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
