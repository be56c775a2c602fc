"""Roots, minima, edges and limits of functions of a positive number, many at once."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from replib._numerics.arrays import EPS, Array, Function

_MOST_STEPS = 200  # bisection alone takes about 60 to cross the range of double precision
_LAST_STEP = 1e-11  # after an interpolated step this small, the next would be lost in rounding
_JUMP = 1e-9  # a function still this far from zero in the last bracket jumps there
_ZOOM = np.linspace(0, 1, 17)[:, None]  # a round of zooming narrows a range eightfold or more
_MOST_ZOOMS = 18  # enough to narrow any cell of a grid to rounding
_LEVEL = 1e-10  # a trend that moves by less than this has arrived
_UNCHECKED = 0.8  # a trend that keeps this share of its pace is a power, and has no finite end


def find_roots(function: Callable[[Array, Array], Array], ends: Array, values: Array) -> Array:
    """Solve function(x, rows) = 0 where it rises through zero; NaN where that fails.

    `ends` holds the left and right ends of the brackets, and `values` the function there. This is
    Chandrupatla's method in log x. SciPy's own costs more in overhead than the whole search.
    At a jump, the answer is the last point before it: a cost can be steep just past a kink.
    """
    rows, roots = np.flatnonzero(values[0] * values[1] <= 0), np.full(ends.shape[1], np.nan)
    (a, b), (fa, fb) = ends[:, rows], values[:, rows]
    x = a * np.exp(np.clip(fa / (fa - fb), 0.01, 0.99) * _log_ratio(b, a))
    for _ in range(_MOST_STEPS):
        if not rows.size:
            break
        # The root lies between a, the newest point, and b. The point just dropped is c.
        f = function(x, rows)
        same = (f > 0) == (fa > 0)
        b, fb, c, fc = np.where(same, [b, fb, a, fa], [a, fa, b, fb])
        a, fa, width = x, f, _log_ratio(b, x)
        place, rise = width / _log_ratio(b, c), (fa - fb) / (fc - fb)
        smooth = (rise**2 < place) & ((1 - rise) ** 2 < 1 - place)
        parabola = fa / (fb - fc) * (fc / (fb - fa) + (1 / place - 1) * fb / (fc - fa))
        step = np.where(smooth, parabola, 0.5) * width
        x = a * np.exp(step)
        narrow = np.abs(width) < 4 * EPS
        done = narrow | (f == 0) | np.isnan(f) | (np.abs(step) < smooth * _LAST_STEP)
        if done.any():
            last = np.where(narrow & (f > _JUMP), b, np.where(narrow | (f == 0), a, x))
            roots[rows[done]] = np.where(np.isnan(f), np.nan, last)[done]
            rows, x, a, b, fa, fb = (v[~done] for v in (rows, x, a, b, fa, fb))
    return roots


def _log_ratio(a: Array, b: Array) -> Array:
    return np.asarray(np.log(np.minimum(np.maximum(a / b, 1e-300), 1e300)))


def find_lowest(function: Function, left: Array, right: Array, flat: float) -> Array:
    """Zoom in on the lowest point of each range, until its neighbours are a relative `flat` higher.

    A parabola through the last three points then places a smooth minimum more sharply than its
    values could. At a jump they never agree, and the lowest point stands.
    """
    columns = np.arange(left.size)
    for _ in range(_MOST_ZOOMS):
        x = left * (right / left) ** _ZOOM
        values = np.fmin(function(x), np.inf)  # NaN is no candidate
        around = np.clip(values.argmin(axis=0), 1, len(x) - 2) + np.array([[-1], [0], [1]])
        (left, at, right), (before, least, after) = x[around, columns], values[around, columns]
        agreed = np.maximum(before, after) - least <= flat * np.abs(least)
        if agreed.all():
            break
    vertex = (before - after) / (before - 2 * least + after) / 2
    return np.asarray(at * (right / at) ** np.where(agreed & (np.abs(vertex) < 1), vertex, 0))


def find_edge(holds: Function, inside: float, outside: float) -> tuple[float, float]:
    """The last point at which `holds` is true, on the way up from `inside`, and the next one."""
    for _ in range(_MOST_ZOOMS):
        far = outside > 2 * inside
        x = (np.geomspace if far else np.linspace)(inside, outside, 65)
        first = 1 + np.argmin(np.append(holds(x[1:-1]), False))
        inside, outside = x[first - 1], x[first]
        if np.nextafter(inside, np.inf) == outside:
            break
    return float(inside), float(outside)


def limit(values: Array, doubt: float) -> float:
    """Where a trend is heading, from its values at three points in geometric progression.

    It is NaN if over a relative `doubt` of the way is still to go.
    """
    if abs(values[-1]) in (0, np.inf):
        return float(values[-1])
    before, last = np.log(values[1:] / values[:-1])
    if abs(last) < _LEVEL:
        return float(values[-1])
    pace = last / before
    if pace > _UNCHECKED:
        return float(values[-1] * np.inf) if last > 0 else 0.0
    to_go = last * pace / (1 - pace)
    return float(values[-1] * np.exp(to_go)) if abs(to_go) < doubt else np.nan
