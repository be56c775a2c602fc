"""A lifetime that is known only by calling it: its grid, its inverse, and its two limits."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property

import numpy as np
from scipy.special import exprel

from replib._numerics.arrays import EPS, LOG_SPAN, SMALLEST, Array, Function
from replib._numerics.quadrature import tanh_sinh
from replib._numerics.roots import find_roots, limit
from replib._numerics.search import ACCURACY
from replib.lifetimes._base import Lifetime

OVERFLOWING = 1e280  # a cumulative hazard above this leaves no room to work with it
_EXTINCT = 750.0  # exp(-H) is 0 in double precision from here on
_NEGLIGIBLE = 1e-100  # a cumulative hazard below this may come from terms that have underflowed
_FAR = 1e30  # a hazard that is seen this many times beyond the median has shown its trend
_STEADY = 1e-9  # two estimates of a power that differ by less are the same power
_UNSLOWED = 0.99  # a hazard that keeps this share of its growth is not levelling off
_NEAR_END = 1e-7  # this close to the end of a support, a survival function may be all rounding
_EARLY = np.array([1e-9, 1e-13, 1e-40, 1e-100])  # in medians: cancellation shows at one of these
_CANCELS = 1e-4  # a difference from 1 that is smaller has lost more than four digits

_CELLS_OF_CHANCE = 128  # no cell of the grid holds more than 1/128 of the failures,
_CELLS_OF_GROWTH = 16  # and near the median none sees H grow by more than exp(6/16)
_MOST_PARTS, _MOST_KNOTS = 8, 5000  # for a cell in one round, and for one stage in all
_ROUGH, _SHARP = 1e-3, 1e-5  # the least jump in the hazard that is sought, and how closely


class SampledLifetime(Lifetime):
    """Between `start` and `reach` a subclass gives H and h. Past `reach` they are inferred."""

    _uneven = 1e-9, 40.0  # jumps are sought between these values of H, where first failures fall

    def __init__(self, start: float, end: float, median: float) -> None:
        self.start, self.end, self.median = start, end, median

    @abstractmethod
    def _known_cumulative(self, t: Array) -> Array: ...

    @abstractmethod
    def _known_hazard(self, t: Array) -> Array: ...

    @property
    @abstractmethod
    def reach(self) -> float:
        """The greatest age at which the hazard is known to full precision."""

    def cumulative_hazard(self, t: Array) -> Array:
        H = np.where(t >= self.end, np.inf, 0 * t)  # NaN stays NaN
        known = (t > self.start) & (t <= self.reach) & (t < self.end)
        H[known] = self._known_cumulative(t[known])
        if (beyond := (t > self.reach) & (t < self.end)).any():
            level, hazard, power = self._continuation
            logs = np.log(t[beyond]) - np.log(self.reach)
            H[beyond] = level + hazard * self.reach * logs * exprel((power + 1) * logs)
        return H

    def hazard(self, t: Array) -> Array:
        h = np.where(t >= self.end, np.inf, 0 * t)  # NaN stays NaN
        known = (t > self.start) & (t <= self.reach) & (t < self.end)
        h[known] = self._known_hazard(t[known])
        if self.start == 0 and (t == 0).any():
            h[t == 0] = self._first_hazard
        if self.end == np.inf and (beyond := t > self.reach).any():
            _, hazard, power = self._continuation
            h[beyond] = hazard * (t[beyond] / self.reach) ** power
            h[np.isinf(t)] = self._last_hazard
        return h

    def survival(self, t: Array) -> Array:
        return super().survival(np.where(t < self._extinct_at, t, np.inf))

    def failure_chance(self, t: Array) -> Array:
        return super().failure_chance(np.where(t < self._extinct_at, t, np.inf))

    def age_at(self, level: Array) -> Array:
        (knots, levels), wanted = self._grid, np.ravel(level)
        index = np.clip(np.searchsorted(np.fmax.accumulate(levels), wanted), 1, knots.size - 1)
        cell = np.stack([index - 1, index])
        age = find_roots(
            lambda t, rows: np.tanh(np.log(self.cumulative_hazard(t) / wanted[rows])),
            knots[cell],
            np.tanh(np.log(levels[cell] / wanted)),
        )
        # Past the last knot lies the end of the support, or an age that overflows.
        ended = np.isnan(age) & (knots[index - 1] * (1 + _NEAR_END) >= self.end)
        unseen = ~(wanted <= np.nanmax(levels))
        age[unseen] = self.end if self._trend_is_seen else np.nan
        age[ended | (knots[index] == self.end) | np.isinf(wanted)] = self.end
        age[wanted <= levels[0]] = self.start
        return age.reshape(np.shape(level))

    def knots(self) -> Array:
        return self._grid[0][:, None]

    @cached_property
    def seeds(self) -> Array:
        """A first grid, which closes in on both ends of the support."""
        start, end, median = self.start, self.end, self.median
        ages = [median * np.exp(LOG_SPAN), start + (median - start) * np.exp(LOG_SPAN), [start]]
        if end < np.inf:
            ages += [end - (end - median) * 0.5 ** np.arange(55), [end]]
        seeds = np.unique(np.concatenate(ages))
        return np.asarray(seeds[(seeds > 0) & (seeds < np.inf)])

    @cached_property
    def _grid(self) -> tuple[Array, Array]:
        """The knots and H at each: cells are cut until none is wide, then around each jump."""
        knots = np.union1d(self.seeds, [self.reach])
        H = self.cumulative_hazard(knots)
        while knots.size < _MOST_KNOTS and (added := _cut_wide_cells(knots, H)).size:
            knots, order = np.unique(np.r_[knots, added], return_index=True)
            H = np.r_[H, self.cumulative_hazard(added)][order]
        added = self._around_jumps(knots, H)
        knots, order = np.unique(np.r_[knots, added], return_index=True)
        return knots, np.r_[H, self.cumulative_hazard(added)][order]

    def _around_jumps(self, knots: Array, H: Array) -> Array:
        """Halve each cell in which Simpson's rule on h misses H, as at a histogram's steps."""
        wanted = (H[1:] > self._uneven[0]) & (H[:-1] < self._uneven[1])
        a, b, growth = knots[:-1][wanted], knots[1:][wanted], np.diff(H)[wanted]
        added = [a[:0]]
        while 0 < a.size < _MOST_KNOTS:
            middle = (a + b) / 2
            simpson = (b - a) * (np.array([1, 4, 1]) / 6 @ self.hazard(np.stack([a, middle, b])))
            rough = (np.abs(simpson - growth) > _ROUGH * growth) & (b - a > _SHARP * b)
            added.append(middle[rough])
            a, b = np.r_[a[rough], middle[rough]], np.r_[middle[rough], b[rough]]
            growth = np.diff(self.cumulative_hazard(np.stack([a, b])), axis=0)[0]
        return np.concatenate(added)

    @cached_property
    def _extinct_at(self) -> float:
        """An age from which survival is 0, so that the costly tail is not needed."""
        knots, H = self._grid
        return float(np.min(knots[H > _EXTINCT], initial=np.inf))

    @cached_property
    def _first_hazard(self) -> float:
        """The trend of h towards age 0. If H vanishes faster than a tenth power, so does h."""
        knots, H = self._grid
        span = max(knots[H > _NEGLIGIBLE][0] / self.median, _NEGLIGIBLE)
        if span**10 > _NEGLIGIBLE:
            return 0.0
        return limit(self._known_hazard(self.median * span ** np.array([0.5, 0.7, 0.9])), ACCURACY)

    @cached_property
    def _last_seen(self) -> tuple[Array, Array, float]:
        """Three ages in geometric progression up to the reach, h at each, and H at the last."""
        ages = self.reach * (self.median / self.reach) ** np.array([0.2, 0.1, 0])
        return ages, self._known_hazard(ages), self._known_cumulative(ages[-1:])[0]

    @cached_property
    def _trend_is_seen(self) -> bool:
        """Whether double precision ended the view. If a formula gave out, the rest is a guess.

        A density that falls as a power of age underflows early too, but leaves no doubt.
        """
        ages, hazards, level = self._last_seen
        power_law = np.ptp(np.log(ages * hazards)) < _STEADY
        return bool(power_law or max(self.reach / self.median, level) > _FAR)

    @cached_property
    def _last_hazard(self) -> float:
        """The trend of h. Short of seeing it, only wear that is not slowing is taken to go on."""
        hazards = self._last_seen[1]
        if self._trend_is_seen:
            return limit(hazards, ACCURACY)
        before, last = np.diff(np.log(hazards))
        return np.inf if last > max(_UNSLOWED * before, ACCURACY) else np.nan

    @cached_property
    def _continuation(self) -> tuple[float, float, float]:
        """H and h at the reach, and the power of t that h follows on; NaN if that is unknown."""
        ages, hazards, level = self._last_seen
        powers = np.diff(np.log(hazards)) / np.diff(np.log(ages))
        steady = self._trend_is_seen and abs(powers[1] - powers[0]) < _STEADY
        power = 0.0 if self._last_hazard == hazards[-1] else powers[1] if steady else np.nan
        return level, hazards[-1], power


def _cut_wide_cells(knots: Array, H: Array) -> Array:
    H = np.clip(H, SMALLEST, 1 / SMALLEST)
    place = -_CELLS_OF_CHANCE * np.expm1(-H) + _CELLS_OF_GROWTH * np.arcsinh(np.log(H) / 6)
    wide = (np.diff(place) > 1) & (np.diff(knots) > 2 * _MOST_PARTS * EPS * knots[1:])
    a, b = knots[:-1][wide, None], knots[1:][wide, None]
    shares = np.arange(1, _MOST_PARTS) / np.minimum(
        np.ceil(np.diff(place)[wide, None]), _MOST_PARTS
    )
    return np.asarray((a * (b / a) ** shares)[shares < 1])


def tail_probes(median: float, end: float) -> Array:
    """Ages between the median and the end, four to a doubling at first."""
    near = median * (1 + 2 ** np.arange(-20, 20, 0.25))
    ages = np.r_[near, median * np.exp(LOG_SPAN[LOG_SPAN > 14]), end * (1 - _NEAR_END)]
    return np.unique(ages[ages < end])


def mended(total: Function, log_rate: Function, median: float) -> Function:
    """`total`, with its small values integrated from its rate if its own formula cancels there.

    1 - exp(-t) is 0 at t = 1e-17, and a cost near age 0 can hang on such a value.
    """
    ages = median * _EARLY
    power = np.minimum(1 + np.diff(log_rate(ages[:2])) / np.diff(np.log(ages[:2])), 1)

    def integrand(log_share: Array, t: Array) -> Array:
        s = np.maximum(t * np.exp(log_share / power), SMALLEST)
        return np.asarray(np.exp(log_rate(s) + np.log(t) + log_share / power) / power)

    def careful(t: Array) -> Array:
        values = np.array(total(t))
        if (small := values < _CANCELS).any():
            rebuilt = tanh_sinh(integrand, t[small])
            values[small] = np.where(np.isfinite(rebuilt), rebuilt, values[small])
        return values

    if not power > 0:
        return total
    right = tanh_sinh(integrand, ages)
    return careful if (np.abs(total(ages) - right) > _STEADY * right + _NEGLIGIBLE).any() else total
