"""Explorers: a cost curve and its optimum, moved by sliders.

For the site, the library solves the model at every position of the sliders, and the page only looks
the answers up. So an explorer needs no kernel and no network, and no formula is written twice.
In JupyterLab and in print, the same cell shows what each slider does in a still figure.
"""

from __future__ import annotations

import itertools
import json
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from replib import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike, NDArray

    from replib._results import Optimum

__all__ = ["Slider", "explore"]

# The site's Sphinx extension sets this variable for the kernels that it starts.
_SITE_VARIABLE = "REPLIB_BUILDING_SITE"
_MOST_BYTES = 300_000
_DASHES = ("solid", "dashed", "dashdot", "dotted")


@dataclass(frozen=True)
class Slider:
    """One slider of an explorer.

    Parameters
    ----------
    label : str
        Plain text. Greek letters are fine; LaTeX is not typeset.
    values : sequence of numbers
        Its positions, from left to right. They need not be evenly spaced.
    start : number
        The value at which it starts.

    Examples
    --------
    >>> Slider("Shape β", [1, 1.5, 2, 3], start=2).values
    (1.0, 1.5, 2.0, 3.0)
    """

    label: str
    values: Sequence[float]
    start: float

    def __post_init__(self) -> None:
        # The 0.30000000000000004 of numpy.linspace is shown as 0.3, so it is solved as 0.3.
        values = tuple(_tidy(value) for value in np.asarray(self.values).tolist())
        if len(values) < 2 or len(set(values)) < len(values):
            raise ValueError(f"values of {self.label!r} must be two or more different numbers")
        if _tidy(self.start) not in values:
            raise ValueError(f"start of {self.label!r} must be one of its values, not {self.start}")
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "start", values[values.index(_tidy(self.start))])


def explore(
    model: Callable[..., Any],
    at: ArrayLike,
    sliders: Mapping[str, Slider],
    *,
    xlabel: str,
    ylabel: str,
    caption: str,
    mark: Callable[[Any], Optimum | None] | None = None,
    reading: Callable[[Any, Any], str] | None = None,
    ylim: tuple[float, float] | None = None,
) -> None:
    """Show a cost curve, its optimum and a line of advice, which move with the sliders.

    Parameters
    ----------
    model : callable
        Takes each slider's value by keyword. Returns a policy, or a dictionary of up to four
        policies by name.
    at : array_like
        Rising values of the decision variable at which to draw the cost. Integers get dots.
    sliders : mapping of str to Slider
        By the keyword that `model` takes.
    xlabel, ylabel : str
        Plain text, with units.
    caption : str
        Markdown. Say what to try and what to see.
    mark : callable, optional
        Takes a policy and returns the `Optimum` to mark, or None if there is none.
        By default, ``policy.optimum()``. An optimum off the chart is marked by a level line.
    reading : callable, optional
        Takes what `model` returned and what `mark` returned (a dictionary if `model` gave one),
        and returns one line of plain text. By default, the optimum's own sentence.
    ylim : (float, float), optional
        A fixed range for the cost. By default the range follows the curves.

    Raises
    ------
    ValueError
        If, when the site is built, the data for all positions come to more than 300 kB.

    Examples
    --------
    >>> from replib import PeriodicReplacement, Weibull
    >>> def machine(shape, price):
    ...     return PeriodicReplacement(Weibull(shape, 1), repair_cost=1, replacement_cost=price)
    >>> explore(
    ...     machine,
    ...     np.linspace(0.1, 5, 50),
    ...     {"shape": Slider("Shape", [1, 2, 3], 2), "price": Slider("Price", [1, 4, 9], 4)},
    ...     xlabel="Age (years)",
    ...     ylabel="Cost per year",
    ...     caption="A dearer machine is kept longer.",
    ... )  # doctest: +ELLIPSIS
    Figure: Cost per year against Age (years)...
    > A dearer machine is kept longer.
    With Shape = 2, Price = 4: Replace at age 2, at a cost of 4 per unit time.
    ...
    """
    if not sliders:
        raise ValueError("sliders must hold at least one Slider")
    explorer = _Explorer(model, np.asarray(at), sliders, xlabel, ylabel, mark, reading, ylim)
    start = explorer.solve({})
    alt = (
        f"{ylabel} against {xlabel}, with the optimum marked, for several values of "
        f"{' and of '.join(slider.label for slider in sliders.values())}."
    )
    if os.environ.get(_SITE_VARIABLE):
        plots._show_figure(_still(explorer), caption, alt, html=_html(explorer, start, alt))
        return
    plots.show_figure(_still(explorer), caption=caption, alt=alt)
    setting = ", ".join(f"{slider.label} = {_text(slider.start)}" for slider in sliders.values())
    plots.show_text(
        f"With {setting}: {start.reading}\n\n"
        "*On the book's site this figure has sliders. Here, change a `start` and run the cell.*"
    )


class _Frame(NamedTuple):
    """The curves and their marks, by name, and the reading, at one position of the sliders."""

    curves: dict[str, NDArray[np.float64]]
    marks: dict[str, Optimum | None]
    reading: str


class _Explorer(NamedTuple):
    model: Callable[..., Any]
    at: NDArray[Any]
    sliders: Mapping[str, Slider]
    xlabel: str
    ylabel: str
    mark: Callable[[Any], Optimum | None] | None
    reading: Callable[[Any, Any], str] | None
    ylim: tuple[float, float] | None

    @property
    def whole(self) -> bool:
        return self.at.dtype.kind in "iu"

    def solve(self, moved: Mapping[str, float]) -> _Frame:
        """Solve the model with some sliders moved, and the rest where they start."""
        start = {name: slider.start for name, slider in self.sliders.items()}
        made = self.model(**{**start, **moved})
        policies = dict(made) if isinstance(made, Mapping) else {"": made}
        if not 1 <= len(policies) <= len(_DASHES):
            raise ValueError(f"model must return 1 to {len(_DASHES)} policies")
        marks = {
            name: self.mark(policy) if self.mark else policy.optimum()
            for name, policy in policies.items()
        }
        if self.reading:
            line = self.reading(made, marks if isinstance(made, Mapping) else marks[""])
        else:
            sentences = (f"{name}: {best or 'Nothing to mark.'}" for name, best in marks.items())
            line = " ".join(sentences).removeprefix(": ")
        curves = {name: np.asarray(policy.cost(self.at)) for name, policy in policies.items()}
        return _Frame(curves, marks, line)

    def on_chart(self, best: Optimum) -> bool:
        return bool(best.at <= self.at[-1])

    def cost_range(self, frames: Iterable[_Frame]) -> tuple[float, float]:
        """Take in every mark and most of every curve, but not a curve's run to infinity."""
        if self.ylim:
            return self.ylim
        levels, tops = [], []
        for frame in frames:
            levels += [best.cost for best in frame.marks.values() if best]
            for curve in frame.curves.values():
                if (finite := curve[np.isfinite(curve)]).size:
                    low, middle, high = np.percentile(finite, [0, 50, 100])
                    levels += [low, low + 0.3 * (middle - low)]
                    tops.append(min(high, low + 4 * (middle - low)))
        levels = [level for level in (*levels, min(tops, default=0)) if math.isfinite(level)]
        low, high = min(levels), max(levels)
        margin = 0.08 * max(high - low, 0.01 * abs(high)) or 1
        return float(low - margin), float(high + margin)


def _still(explorer: _Explorer) -> Figure:
    """Draw a panel for each slider: at its two ends and its start, with the others held."""
    from matplotlib.figure import Figure

    count = len(explorer.sliders)
    figure = Figure(figsize=(6, 0.6 + 2.5 * count), layout="constrained")
    axes = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    for ax, (keyword, slider) in zip(axes, explorer.sliders.items(), strict=True):
        ends = (slider.values[0], slider.values[-1])
        between = slider.values[len(slider.values) // 2] if slider.start in ends else slider.start
        frames = {value: explorer.solve({keyword: value}) for value in (ends[0], between, ends[1])}
        for colour, (value, frame) in zip(plots.COLOURS, frames.items(), strict=False):
            for dash, (name, curve) in zip(_DASHES, frame.curves.items(), strict=False):
                style: dict[str, Any] = {"ls": dash, "marker": "." if explorer.whole else ""}
                label = _text(value) if dash == "solid" else None
                ax.plot(explorer.at, curve, color=colour, label=label, **style)
                best = frame.marks[name]
                if best and (explorer.on_chart(best) or math.isinf(best.at)):
                    plots.mark_optimum(ax, best, color=colour)
        ax.set_title(slider.label, loc="left")
        ax.set(xlim=(0, explorer.at[-1]), ylim=explorer.cost_range(frames.values()))
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1)
    axes[-1].set_xlabel(explorer.xlabel)
    figure.supylabel(explorer.ylabel, fontsize="medium")
    if len(frame.curves) > 1:
        keys = [ax.plot([], [], color="black", ls=dash)[0] for dash in _DASHES[: len(frame.curves)]]
        figure.legend(keys, frame.curves, loc="outside upper center", ncols=min(len(keys), 3))
    return figure


def _html(explorer: _Explorer, start: _Frame, alt: str) -> str:
    """Solve every position, and write the data that the site's ``explorer.js`` brings to life."""
    sliders = explorer.sliders
    positions = list(itertools.product(*(slider.values for slider in sliders.values())))
    frames = (explorer.solve(dict(zip(sliders, values, strict=True))) for values in positions)
    data = {
        "alt": alt,
        "chart": _chart(explorer, len(start.curves)),
        "at": [_tidy(x) for x in explorer.at.tolist()],
        "names": list(start.curves),
        "colours": plots.COLOURS,
        "dashes": _DASHES,
        "sliders": [
            {
                "label": slider.label,
                "values": [_text(value) for value in slider.values],
                "start": slider.values.index(slider.start),
            }
            for slider in sliders.values()
        ],
        "frames": [_pack(explorer, frame) for frame in frames],
    }
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    if (size := len(text.encode("utf-8"))) > _MOST_BYTES:
        raise ValueError(
            f"this explorer holds {size // 1000} kB, and the most is {_MOST_BYTES // 1000} kB; "
            f"use fewer than {len(positions)} slider positions or {explorer.at.size} points"
        )
    text = text.replace("<", "\\u003c")  # so that no label can end the script
    return f'<div class="explorer"><script type="application/json">{text}</script></div>'


def _pack(explorer: _Explorer, frame: _Frame) -> dict[str, Any]:
    """Keep the digits that a screen can show. A gap in a curve is null."""
    low, high = explorer.cost_range([frame])
    span = high - low
    decimals = 3 - math.floor(math.log10(span))

    def short(cost: float) -> float | None:
        if not math.isfinite(cost):
            return None
        return round(min(max(cost, low - 9 * span), high + 9 * span), decimals)

    return {
        "range": [short(low), short(high)],
        "curves": [[short(cost) for cost in curve.tolist()] for curve in frame.curves.values()],
        "marks": [
            [_tidy(best.at) if explorer.on_chart(best) else None, short(best.cost)]
            if best
            else [None, None]
            for best in frame.marks.values()
        ],
        "reading": frame.reading,
    }


def _chart(explorer: _Explorer, curves: int) -> Any:
    """Lay out an empty Bokeh chart. The page finds its parts by name, and fills them."""
    from bokeh.embed import json_item
    from bokeh.models import ColumnDataSource, Range1d
    from bokeh.plotting import figure

    chart: Any = figure(name="chart", height=340, sizing_mode="stretch_width")
    chart.update(tools=[], toolbar_location=None, background_fill_color=None)
    chart.update(border_fill_color=None, outline_line_color=None)
    end = float(explorer.at[-1])
    chart.update(x_range=Range1d(start=-0.02 * end, end=1.02 * end), y_range=Range1d())
    chart.xaxis.axis_label, chart.yaxis.axis_label = explorer.xlabel, explorer.ylabel
    for axis, grid in zip(chart.axis, chart.grid, strict=True):
        axis.update(axis_label_text_font_style="normal", axis_label_text_font_size="14px")
        axis.update(major_label_text_font_size="13px", minor_tick_line_color=None)
        grid.update(grid_line_color="grey", grid_line_alpha=0.25)
    if explorer.whole:
        chart.xaxis.ticker.min_interval = 1
    for index, colour in enumerate(plots.COLOURS[:curves]):
        curve, level, mark = (
            {"source": ColumnDataSource({"x": [], "y": []}, name=f"{part}{index}"), "color": colour}
            for part in ("curve", "level", "mark")
        )
        chart.line(line_width=3, line_dash=_DASHES[index], **curve)
        if explorer.whole:
            chart.scatter(size=7, **curve)
        chart.line(line_width=2, line_dash="dotted", **level)
        chart.scatter(size=17, line_color="white", line_width=2, **mark)
    return json_item(chart)


def _tidy(value: float) -> float:
    return value if isinstance(value, int) else float(_text(value))


def _text(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.6g}"
