"""An explorer drawn by matplotlib: as a still figure, and at one position of its sliders."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from matplotlib.figure import Figure

from replib import plots
from replib.explorers._frames import DASHES, Explorer, Frame, written

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def still(explorer: Explorer) -> Figure:
    """Draw a panel for each slider: at its two ends and its start, with the others held."""
    count = len(explorer.sliders)
    figure = Figure(figsize=(6, 0.6 + 2.5 * count), layout="constrained")
    axes = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    for ax, (keyword, slider) in zip(axes, explorer.sliders.items(), strict=True):
        ends = (slider.values[0], slider.values[-1])
        between = slider.values[len(slider.values) // 2] if slider.start in ends else slider.start
        frames = {value: explorer.solve({keyword: value}) for value in (ends[0], between, ends[1])}
        for colour, (value, frame) in zip(plots.COLOURS, frames.items(), strict=False):
            _curves(ax, explorer, frame, itertools.repeat(colour))[0].set_label(written(value))
        ax.set_title(slider.label, loc="left")
        ax.set(xlim=(0, explorer.at[-1]), ylim=explorer.cost_range(frames.values()))
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1)
    axes[-1].set_xlabel(explorer.xlabel)
    figure.supylabel(explorer.ylabel, fontsize="medium")
    keys = [ax.plot([], [], color="black", ls=dash)[0] for dash in DASHES[: len(frame.curves)]]
    _key(figure, keys, frame)
    return figure


def moment(explorer: Explorer, frame: Frame) -> Figure:
    """Draw one position of the sliders."""
    figure = Figure(figsize=(6, 3.8), layout="constrained")
    ax = figure.subplots()
    _key(figure, _curves(ax, explorer, frame, plots.COLOURS), frame)
    ax.set(xlabel=explorer.xlabel, ylabel=explorer.ylabel)
    ax.set(xlim=(0, explorer.at[-1]), ylim=explorer.cost_range([frame]))
    return figure


def _curves(ax: Axes, explorer: Explorer, frame: Frame, colours: Iterable[str]) -> list[Any]:
    lines = []
    for dash, colour, (name, curve) in zip(DASHES, colours, frame.curves.items(), strict=False):
        marker = "." if explorer.whole else ""
        lines += ax.plot(explorer.at, curve, color=colour, ls=dash, marker=marker)
        best = frame.marks[name]
        if best and (explorer.on_chart(best) or math.isinf(best.at)):
            plots.mark_optimum(ax, best, color=colour)
    return lines


def _key(figure: Figure, lines: list[Any], frame: Frame) -> None:
    if len(lines) > 1:
        figure.legend(lines, frame.curves, loc="outside upper center", ncols=min(len(lines), 3))
