"""Charts in one style: labelled axes, colours that colour-blind readers can tell apart, and type that a phone can show.

Series differ by dash and marker as well as by colour, so they survive a grey printer too.
"""

import io
import re
import textwrap
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from reports.content import Chart
from reports.digits import significant
from reports.language import Translator
from reports.plain import printable, shorten

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# From the palette of Okabe and Ito (2008), without its yellow, which is faint on white.
COLOURS = BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY = "#1c2733", "#66727f"
DASHES = ("-", "--", "-.", ":")
MARKERS = "osD^vP"
WIDTH_IN = 5.0
LABEL = 28  # characters in a line of a bar's name

STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 11,
    "text.parse_math": False,
    "text.color": INK,
    "svg.fonttype": "none",
    "svg.hashsalt": "confia",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#e3e8ed",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 2,
    "lines.markersize": 5,
    "legend.frameon": False,
}
# Labels are measured in DejaVu Sans, which is wider than any of these, so they fit whichever the reader has.
FONTS = "'Source Sans Pro', 'Segoe UI', Roboto, Helvetica, Arial, 'DejaVu Sans', sans-serif"


@dataclass(frozen=True)
class Series:
    label: str  # empty for no entry in the legend
    x: Any
    y: Any
    style: Literal["line", "marked", "points", "steps"] = "line"
    band: tuple[Any, Any] | None = None  # lower and upper values, shaded


@dataclass(frozen=True)
class Mark:
    """A labelled reference line: vertical at `x`, or horizontal at `y`."""

    label: str
    x: float | None = None
    y: float | None = None


def lines(
    t: Translator,
    title: str,
    x_label: str,
    y_label: str,
    series: Sequence[Series],
    *,
    marks: Sequence[Mark] = (),
    log_y: bool = False,
    percent: bool = False,
    caption: str = "",
) -> Chart:
    """Up to six curves over a numeric axis. With `percent`, y holds shares between 0 and 1."""

    def draw(axes: "Axes") -> None:
        for n, one in enumerate(series):
            x, colour = _floats(one.x), COLOURS[n % len(COLOURS)]
            axes.plot(
                x,
                _floats(one.y),
                label=_legend_label(one.label),
                color=colour,
                linestyle="none" if one.style == "points" else DASHES[n % len(DASHES)],
                marker=MARKERS[n % len(MARKERS)] if one.style in ("marked", "points") else "",
                drawstyle="steps-post" if one.style == "steps" else "default",
            )
            if one.band is not None:
                step: Any = "post" if one.style == "steps" else None
                axes.fill_between(x, _floats(one.band[0]), _floats(one.band[1]), color=colour, alpha=0.15, step=step)
        if all((_floats(one.x) % 1 == 0).all() for one in series):
            axes.locator_params(axis="x", integer=True)
        _draw_marks(axes, marks)
        if log_y:
            axes.set_yscale("log")
        elif not percent and axes.dataLim.y0 >= 0:
            axes.set_ylim(bottom=0)

    return custom(t, title, x_label, y_label, draw, percent="y" if percent else None, caption=caption)


def bars(
    t: Translator,
    title: str,
    value_label: str,
    names: Any,
    values: Any,
    *,
    interval: tuple[Any, Any] | None = None,
    marks: Sequence[Mark] = (),
    percent: bool = False,
    caption: str = "",
) -> Chart:
    """A ranking: horizontal bars, the first on top, with whiskers for `interval`. Give it a dozen names at most.

    Where the largest value with an interval would dwarf the rest, they are points on a logarithmic axis.
    """
    names = [t.with_family(getattr(names, "name", None), name) for name in names]
    positions, lengths = np.arange(len(names)), _floats(values)
    logarithmic = interval is not None and bool((_floats(interval[0]) > 0).all()) and max(lengths) > 20 * min(lengths)
    # Each line of a name is a label of its own: only a single line stays flush right in the reader's font.
    wrapped = [textwrap.wrap(shorten(str(name), 200), LABEL, max_lines=2, placeholder="…") for name in names]
    labels = {
        position + 0.42 * (n - (len(name) - 1) / 2): line
        for position, name in enumerate(wrapped)
        for n, line in enumerate(name)
    }

    def draw(axes: "Axes") -> None:
        if logarithmic:
            axes.plot(lengths, positions, "o", color=BLUE, markersize=7, zorder=3)
            axes.set_xscale("log")
        else:
            axes.barh(positions, lengths, height=0.62, color=BLUE if interval is None else SKY)
            axes.locator_params(axis="x", nbins=4, integer=interval is None and bool((lengths % 1 == 0).all()))
        if interval is not None:
            axes.hlines(positions, _floats(interval[0]), _floats(interval[1]), color=INK, linewidth=1.4)
        axes.set_yticks(list(labels), list(labels.values()), fontsize=10)
        axes.set_ylim(len(positions) - 0.4, -0.6)
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="y", visible=False)
        _draw_marks(axes, marks)

    row_in = 0.36 if len(labels) > len(names) else 0.26
    height_in = 0.9 + row_in * len(positions) + 0.3 * bool(marks)
    if logarithmic:
        value_label = t("{label} (log scale)", label=value_label)
    return custom(
        t, title, value_label, "", draw, height_in=height_in, percent="x" if percent else None, caption=caption
    )


def columns(
    t: Translator,
    title: str,
    x_label: str,
    y_label: str,
    names: Any,
    values: Any,
    *,
    stress: int | None = None,
    marks: Sequence[Mark] = (),
    caption: str = "",
) -> Chart:
    """Vertical bars over short names in order, such as months. `stress` is the position of the bar to highlight."""
    names, heights = [shorten(str(name), 12) for name in names], _floats(values)

    def draw(axes: "Axes") -> None:
        shades = [BLUE if stress is None or n == stress % len(names) else SKY for n in range(len(names))]
        axes.bar(range(len(names)), heights, width=0.72, color=shades)
        fitting = max(40 // (max(map(len, names), default=1) + 2), 1)
        shown = range(len(names) - 1, -1, -max(-(-len(names) // fitting), 1))
        axes.set_xticks(shown, [names[n] for n in shown])
        axes.grid(axis="x", visible=False)
        axes.locator_params(axis="y", integer=bool((heights % 1 == 0).all()))
        _draw_marks(axes, marks)

    return custom(t, title, x_label, y_label, draw, caption=caption)


def custom(
    t: Translator,
    title: str,
    x_label: str,
    y_label: str,
    draw: Callable[["Axes"], None],
    *,
    height_in: float = 2.9,
    percent: Literal["x", "y"] | None = None,
    caption: str = "",
) -> Chart:
    """Any other chart: `draw` plots on styled axes. Local numbers on the ticks and the legend are added here.

    `draw` is called later, perhaps in another process, so it must not use the warehouse.
    """
    return Chart(title, partial(_svg, t, x_label, y_label, draw, height_in, percent), caption)


def _svg(
    t: Translator, x_label: str, y_label: str, draw: Callable[["Axes"], None], height_in: float, percent: str | None
) -> str:
    import matplotlib as mpl
    from matplotlib.backends.backend_svg import FigureCanvasSVG
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    svg = io.StringIO()
    with mpl.rc_context(STYLE), warnings.catch_warnings():
        mpl.rcParams["axes.prop_cycle"] = f"cycler(color={list(COLOURS)})"
        # The reader's fonts draw the text, so a letter that the measuring font lacks does no harm.
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        figure = Figure(figsize=(WIDTH_IN, height_in), dpi=72, layout=(layout := ConstrainedLayoutEngine()))
        canvas = FigureCanvasSVG(figure)
        axes = figure.add_subplot()
        draw(axes)
        axes.set_xlabel(textwrap.fill(x_label, 36 if not y_label else 52))
        axes.set_ylabel(textwrap.fill(y_label, 30))
        _local_ticks(t, axes.xaxis, percent == "x")
        _local_ticks(t, axes.yaxis, percent == "y")
        if labels := axes.get_legend_handles_labels()[1]:
            across = max(min(50 // (max(map(len, labels)) + 6), len(labels)), 1)
            figure.legend(loc="outside upper left", ncols=across, borderaxespad=0, columnspacing=1, handletextpad=0.5)
            figure.set_figheight(height_in + 0.22 * ((len(labels) - 1) // across))
        # savefig would draw the whole chart twice to lay it out.
        layout.execute(figure)
        figure.set_layout_engine("none")
        canvas.print_svg(svg, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    drawing = printable(svg.getvalue()[svg.getvalue().index("<svg") :])
    return re.sub(r"""(style="[^"<>]*)'DejaVu Sans'""", rf"\1{FONTS}", drawing)


def _floats(values: Any) -> Any:
    if hasattr(values, "to_numpy"):
        return values.to_numpy(dtype=float, na_value=np.nan)
    return np.asarray(values, dtype=float)


def _legend_label(label: str) -> str:
    # matplotlib hides a label that starts with an underscore, and a user's name may.
    return shorten("\u200b" + label if label.startswith("_") else label, 44)


def _draw_marks(axes: "Axes", marks: Sequence[Mark]) -> None:
    for n, mark in enumerate(marks):
        look: dict[str, Any] = {"color": INK, "linewidth": 1.2, "linestyle": (":", "--", "-.")[n % 3]}
        if mark.x is not None:
            axes.axvline(mark.x, label=_legend_label(mark.label), **look)
        if mark.y is not None:
            axes.axhline(mark.y, label=_legend_label(mark.label), **look)


def _local_ticks(t: Translator, axis: "Axis", percent: bool) -> None:
    from matplotlib import ticker

    if not isinstance(axis.get_major_formatter(), ticker.ScalarFormatter | ticker.LogFormatter):
        return  # names or dates that the chart has set
    low, high = sorted(axis.get_view_interval())
    linear = axis.get_scale() == "linear"
    if linear and isinstance(locator := axis.get_major_locator(), ticker.AutoLocator):
        locator.set_params(steps=[1, 2, 5, 10])
    elif not linear and high < 30 * low:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)) if high > 4 * low else ticker.MaxNLocator(4))
    years = axis.axis_name == "x" and low > 1900 and high < 2200  # type: ignore[attr-defined]

    def label(value: float, _: object) -> str:
        if linear and abs(value) < 1e-9 * (high - low):
            value = 0
        if percent:
            return t.decimal(significant(100 * value, 9).normalize()) + "%"
        if years:
            return f"{value:g}"
        if 1e6 <= abs(value) < 1e12 or (linear and value and 1e6 <= high < 1e12):
            return t("{n}M", n=t.decimal(significant(value / 1e6, 9).normalize()))
        return t.decimal(significant(value, 9).normalize())

    axis.set_major_formatter(ticker.FuncFormatter(label))
    axis.set_minor_locator(ticker.NullLocator())
