"""An explorer in a running notebook, solved again whenever a slider moves."""

from __future__ import annotations

import html
from typing import Any

import ipywidgets

from replib import plots
from replib.explorers import _drawing
from replib.explorers._frames import Explorer, written


def forms(explorer: Explorer) -> list[dict[str, Any]]:
    """Return what an editor with widgets shows for the still figure, and for its note (nothing)."""
    return [
        {plots._WIDGET: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}
        for widget in (_widget(explorer), ipywidgets.Box())
    ]


def _widget(explorer: Explorer) -> Any:
    """Return the sliders, above the chart and its reading."""
    sliders = {
        keyword: ipywidgets.SelectionSlider(
            options=[(written(value), value) for value in slider.values],
            value=slider.start,
            description=slider.label,
            style={"description_width": "45%"},
            layout={"width": "100%"},
        )
        for keyword, slider in explorer.sliders.items()
    }
    chart, reading = ipywidgets.Image(format="svg+xml", width=660), ipywidgets.HTML()

    def draw(change: object = None) -> None:
        try:
            frame = explorer.solve({keyword: slider.value for keyword, slider in sliders.items()})
            picture, line = plots._svg(_drawing.moment(explorer, frame)), frame.reading
        except Exception as error:  # JupyterLab would hide it, and leave the last answer standing
            picture, line = "", f"No answer here. {type(error).__name__}: {error}"
        chart.value = picture.encode("utf-8")
        chart.layout.visibility = "visible" if picture else "hidden"
        reading.value = f"<b>{html.escape(line)}</b>"

    for slider in sliders.values():
        slider.observe(draw, names="value")
    draw()
    return ipywidgets.VBox([*sliders.values(), chart, reading], layout={"max_width": "680px"})
