"""The one search: bracket every local minimum, then compare them with the two ends.

Arrays here have one column an asset. `book/solver.md` says what the search guarantees.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol, Self

import numpy as np

from replib._numerics.arrays import EPS, LOG_SPAN, Array, Function, Values
from replib._results import AccuracyError

KINDS = np.array(["lower", "interior", "upper"])
ACCURACY = 1e-8  # a cost with a larger relative error is not reported
NO_GAIN = 1e-14  # a relative gain this small is rounding
TIE = 1e-12  # rivals this close are tied


class Curve(Protocol):
    """The cost curves of one asset or several."""

    @property
    def _noise(self) -> float:
        """A slope smaller than this has no sign."""

    def _take(self, rows: Values) -> Self: ...

    def _cost(self, x: Array) -> Array: ...

    def _cost_and_slope(self, x: Array) -> tuple[Array, Array]:
        """The cost, and a number in [-1, 1] with the sign of its derivative; NaN if unknown."""


class Minima(NamedTuple):
    """Local minima, rising down each column and padded with NaN, and what was seen on the way."""

    at: Array
    grid: Array | None = None
    costs: Array | None = None
    rising: Values = False  # whether the cost was last seen to rise


def find_roots(function: Callable[[Array, Array], Array], left: Array, right: Array) -> Array:
    """Solve function(x, rows) = 0 where it rises through zero; NaN where that fails.

    At a jump, the answer is the last point before it: a cost can be steep just past a kink.
    """
    from scipy.optimize.elementwise import find_root  # slow to import, and closed forms need none

    found = find_root(
        lambda logs, rows: function(left[rows] * np.exp(logs), rows),
        (0.0, np.log(right / left) + 4 * EPS),
        args=(np.arange(left.size),),
        tolerances={"xatol": 2 * EPS},
    )
    logs = np.where(found.f_x > 1e-9, found.bracket[0], found.x)
    return np.where(found.success, left * np.exp(logs), np.nan)


def representable(at: Array, exists: Values) -> Array:
    """A minimum from a closed form: `at` where it exists, and NaN where it does not."""
    if (exists & ~((at > 1e-300) & (at < 1e300))).any():
        raise AccuracyError(
            "the optimum lies outside the range of double precision; change the unit of time"
        )
    return np.where(exists, at, np.nan)


def scan(curve: Curve, grid: Array, assets: int) -> Minima:
    """Find each place where the slope turns from falling to rising."""
    grid = np.sort(np.clip(grid, 1e-300, 1e300), axis=0)
    costs, slopes = curve._cost_and_slope(grid)
    grid, costs, slopes = (
        np.array(np.broadcast_to(a, (len(grid), assets))) for a in (grid, costs, slopes)
    )
    _probe_near_misses(curve, grid, costs, slopes)
    signs = np.where(np.abs(slopes) > curve._noise, np.sign(slopes), 0)
    last_signed = np.maximum.accumulate(np.arange(len(grid))[:, None] * (signs != 0), axis=0)
    last_sign = np.take_along_axis(signs, last_signed, axis=0)
    turns = (last_sign[:-1] < 0) & (signs[1:] > 0)
    cell, asset = np.nonzero(turns)
    at = np.full((turns.sum(axis=0).max(), assets), np.nan)
    if cell.size:
        roots = find_roots(
            lambda x, rows: curve._take(asset[rows])._cost_and_slope(x)[1],
            grid[last_signed[cell, asset], asset],
            grid[cell + 1, asset],
        )
        if np.isnan(roots).any():
            near = grid[cell + 1, asset][np.isnan(roots)][0]
            raise AccuracyError(f"a minimum near {near:.6g} cannot be located accurately")
        at[np.cumsum(turns, axis=0)[cell, asset] - 1, asset] = roots
    return Minima(at, grid, costs, last_sign[-1] > 0)


def _probe_near_misses(curve: Curve, grid: Array, costs: Array, slopes: Array) -> None:
    """Where the slope nears zero and turns back, move the grid point to its closest approach.

    A minimum and a maximum that are about to merge fit between two grid points.
    """
    sign = np.sign(slopes[1:-1])
    before, here, after = sign * slopes[:-2], sign * slopes[1:-1], sign * slopes[2:]
    close = (before > here) & (after > here) & (np.maximum(before, after) > 1.5 * here)
    point, asset = np.nonzero(close & (here > curve._noise))
    if point.size == 0:
        return
    from scipy.optimize.elementwise import find_minimum

    side, centre = sign[point, asset], grid[point + 1, asset]
    found = find_minimum(
        lambda logs, i: (
            side[i] * curve._take(asset[i])._cost_and_slope(centre[i] * np.exp(logs))[1]
        ),
        tuple(np.log(grid[point + k, asset] / centre) for k in range(3)),
        args=(np.arange(point.size),),
        tolerances={"xatol": 1e-6, "frtol": 1e-3},
    )
    crossed = found.f_x < 0
    point, asset = point[crossed] + 1, asset[crossed]
    if point.size:
        grid[point, asset] = moved = (centre * np.exp(found.x))[crossed]
        costs[point, asset], slopes[point, asset] = curve._take(asset)._cost_and_slope(moved)


def best(
    curve: Curve, minima: Minima, low: Array, high: Array, *, discrete: bool = False
) -> tuple[Array, Array, Array]:
    """Choose among the bounds and the minima between them: (at, cost, index into KINDS)."""
    inside = (minima.at > low) & (minima.at < high)
    at = np.concatenate([low[None], np.where(inside, minima.at, low), high[None]])
    costs = np.array(np.broadcast_to(curve._cost(at), at.shape))
    # An unknown limit does not matter if the cost was climbing towards it.
    costs[-1, np.isnan(costs[-1]) & np.isinf(high) & minima.rising] = np.inf
    if np.isnan(costs).any():  # nor does a minimum that is plainly not the best
        rough = curve._cost_and_slope(at)[0]
        costs[np.isnan(costs) & _below(np.fmin.reduce(costs), rough, 1e-2)] = np.inf
    require_accuracy(at, costs)
    edge = np.minimum(costs[0], costs[-1])
    # Two whole numbers can truly tie, and then the smaller wins.
    rival = np.where(np.isfinite(high), costs[0], edge) if discrete else edge
    gains = inside & _below(costs[1:-1], rival, NO_GAIN)
    costs[1:-1][~gains] = np.inf
    least = costs.min(axis=0)
    tied = ~_below(least, costs, TIE)
    tied[0] &= ~gains.any(axis=0)
    choice, assets = tied.argmax(axis=0), np.arange(low.size)
    if minima.grid is not None and minima.costs is not None:
        allowed = (minima.grid >= low) & (minima.grid <= high)
        missed = allowed & _below(minima.costs, least, max(1e-9, 10 * curve._noise))
        if missed.any():
            raise AccuracyError(
                f"the cost is lowest near {minima.grid[missed][-1]:.6g}, "
                "where the optimum cannot be located accurately"
            )
    kind = np.where(choice == len(at) - 1, 2, np.minimum(choice, 1))
    return at[choice, assets], costs[choice, assets], kind


def distinct_minima(curve: Curve, minima: Minima, start: float) -> tuple[Array, Array]:
    """One asset's minima and their costs, less any dip that is only rounding."""
    at = minima.at[minima.at > start]
    costs = curve._cost(at)
    require_accuracy(at, costs)
    seen, seen_costs = np.array([start, np.inf]), curve._cost(np.array([start, np.inf]))
    if minima.grid is not None and minima.costs is not None:
        seen, seen_costs = np.r_[seen, minima.grid[:, 0]], np.r_[seen_costs, minima.costs[:, 0]]
    peaks = np.full(at.size + 1, -np.inf)
    np.fmax.at(peaks, np.searchsorted(at, seen), seen_costs)
    real = _below(costs, np.minimum(peaks[:-1], peaks[1:]), NO_GAIN)
    return at[real], costs[real]


def require_accuracy(x: Array, costs: Array) -> None:
    """Raise if any cost is NaN, which is how the numerics report lost accuracy."""
    if np.isnan(costs).any():
        where = np.broadcast_to(x, costs.shape)[np.isnan(costs)][0]
        raise AccuracyError(f"the cost at {where:.6g} cannot be computed to a relative 1e-8")


def require_finite(least: Array) -> None:
    """Raise if an asset's lowest cost is infinite."""
    if np.isinf(least).any():
        index = ", ".join(map(str, np.argwhere(np.isinf(least))[0]))
        asset = f" of the asset at index {index}" if index else ""
        raise ValueError(f"the expected cost{asset} is infinite everywhere within the bounds")


def _below(a: Array, b: Array, margin: float) -> Array:
    return np.asarray(a + margin * np.abs(a) < b)


class _Sampled:
    """One curve that is known only by its values. Its slope is a central difference."""

    _noise = 1e-9

    def __init__(self, function: Function, limits: tuple[float, float]) -> None:
        self._function, self._limits = function, limits

    def _take(self, rows: Values) -> Self:
        return self

    def _cost(self, x: Array) -> Array:
        costs, inside = np.where(x == 0, *self._limits), (x > 0) & (x < np.inf)
        costs[inside] = self._function(x[inside])
        return costs

    def _cost_and_slope(self, x: Array) -> tuple[Array, Array]:
        step = 1e-4
        before, after = self._function(np.stack([x * np.exp(-step), x * np.exp(step)]))
        return (before + after) / 2, np.tanh(np.log(after / before) / (2 * step))


def minimise(function: Function, scale: float, limits: tuple[float, float]) -> tuple[float, float]:
    """The global minimum over [0, inf] of a smooth positive function with no known derivative."""
    curve = _Sampled(function, limits)
    minima = scan(curve, scale * np.exp(LOG_SPAN[np.abs(LOG_SPAN) < 60][::2, None]), 1)
    at, cost, _ = best(curve, minima, np.zeros(1), np.full(1, np.inf))
    require_finite(cost[0])
    return float(at[0]), float(cost[0])
