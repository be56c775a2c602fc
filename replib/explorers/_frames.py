"""An explorer's model, solved at one position of its sliders."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from replib._results import Optimum
    from replib.explorers import Slider

DASHES = ("solid", "dashed", "dashdot", "dotted")


class Frame(NamedTuple):
    """The curves and their marks, by name, and the reading, at one position of the sliders."""

    curves: dict[str, NDArray[np.float64]]
    marks: dict[str, Optimum | None]
    reading: str


class Explorer(NamedTuple):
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

    def solve(self, moved: Mapping[str, float]) -> Frame:
        """Solve the model with some sliders moved, and the rest where they start."""
        start = {name: slider.start for name, slider in self.sliders.items()}
        made = self.model(**{**start, **moved})
        policies = dict(made) if isinstance(made, Mapping) else {"": made}
        if not 1 <= len(policies) <= len(DASHES):
            raise ValueError(f"model must return 1 to {len(DASHES)} policies")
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
        return Frame(curves, marks, line)

    def on_chart(self, best: Optimum) -> bool:
        return bool(best.at <= self.at[-1])

    def cost_range(self, frames: Iterable[Frame]) -> tuple[float, float]:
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


def tidy(value: float) -> float:
    return value if isinstance(value, int) else float(written(value))


def written(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.6g}"
