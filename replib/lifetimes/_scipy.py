"""A frozen scipy.stats distribution as a lifetime.

Under minimal repair a machine lives on far past the age at which its survival function
underflows, and the optimum can lie out there. So the far tail is rebuilt from the log density.
"""

from __future__ import annotations

import sys
import warnings
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy.special import exprel

from replib._numerics.arrays import LOG_SPAN, Array, Function, quietly
from replib._numerics.quadrature import laguerre
from replib._numerics.search import find_roots
from replib.lifetimes._base import Lifetime
from replib.lifetimes._knots import refine
from replib.lifetimes._weibull import Weibull


def as_lifetime(name: str, value: Any) -> Lifetime:
    """Return `value` as a `Lifetime`, or say why it is not one."""
    if isinstance(value, Weibull):
        return value._life
    stats = sys.modules.get("scipy.stats")  # not loaded, so `value` cannot come from it
    histogram = stats and isinstance(value, stats.rv_histogram)  # it has no parameters to freeze
    family = value if histogram else getattr(value, "dist", None)
    if stats and isinstance(family, stats.rv_discrete):
        raise TypeError(f"{name} must be a continuous distribution, but {family.name} is discrete")
    if not (stats and isinstance(family, stats.rv_continuous)):
        raise TypeError(
            f"{name} must be a Weibull or a frozen continuous scipy.stats distribution, "
            f"such as scipy.stats.gamma(2, scale=100), not {type(value).__name__}"
        )
    with quietly():
        start, end = value.support()
    if np.ndim(start):
        raise ValueError(f"{name} must have scalar parameters; only a Weibull takes arrays")
    if not (start < end and _adapt(value).has_median()):
        raise ValueError(f"{name} must have valid parameters, but scipy rejects these")
    if start < 0:
        raise ValueError(f"{name} must never be negative, but its support starts at {start:g}")
    return _adapt(value)


class ScipyLifetime(Lifetime):
    """The hazard of a frozen distribution, as far into its tail as its density is known."""

    def __init__(self, distribution: Any) -> None:
        self._distribution = distribution
        self._start, self._end = map(float, distribution.support())

    def support(self) -> tuple[float, float]:
        return self._start, self._end

    def has_median(self) -> bool:
        with quietly():
            return bool(np.isfinite(self._median))

    def _call(self, method: str, x: Array) -> Array:
        if x.size == 0:
            return x
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # extreme arguments are meant; results are checked
            return np.array(getattr(self._distribution, method)(x), dtype=float)

    def cumulative_hazard(self, t: Array) -> Array:
        H = np.where(t >= self._end, np.inf, 0.0)
        known = (t > self._start) & (t <= self._reach) & (t < self._end)
        H[known] = self._known_H(t[known])
        beyond = (t > self._reach) & (t < self._end)
        if beyond.any():
            level, hazard, power = self._continuation
            logs = np.log(t[beyond]) - np.log(self._reach)
            H[beyond] = level + hazard * self._reach * logs * exprel((power + 1) * logs)
        return H

    def hazard(self, t: Array) -> Array:
        h = np.where(t >= self._end, np.inf, 0.0)
        known = (t >= self._start) & (t > 0) & (t <= self._reach) & (t < self._end)
        h[known] = self._known_h(t[known])
        if self._start == 0 and (t == 0).any():
            h[t == 0] = self._first_hazard
        if self._end == np.inf and (t > self._reach).any():
            _, hazard, power = self._continuation
            h[t > self._reach] = hazard * (t[t > self._reach] / self._reach) ** power
            h[np.isinf(t)] = self._last_hazard
        return h

    def survival(self, t: Array) -> Array:
        return super().survival(np.where(t < self._gone, t, np.inf))

    def failure_chance(self, t: Array) -> Array:
        return super().failure_chance(np.where(t < self._gone, t, np.inf))

    def age_at(self, level: Array) -> Array:
        age = np.empty_like(level)
        early, late = level < np.log(2), level > min(self._trusted_H, 30)
        age[early] = self._call("ppf", -np.expm1(-level[early]))
        age[~early & ~late] = self._call("isf", np.exp(-level[~early & ~late]))
        if late.any():
            knots, wanted = self.knots()[:, 0], level[late]
            levels = np.fmax.accumulate(self.cumulative_hazard(knots))
            index = np.minimum(np.searchsorted(levels, wanted), knots.size - 1)
            found = find_roots(
                lambda t, rows: np.tanh(np.log(self.cumulative_hazard(t) / wanted[rows])),
                knots[index - 1],
                knots[index],
            )
            # Past the last knot lies the end of the support, or an age that overflows.
            near_end = knots[index - 1] * (1 + 1e-7) >= self._end
            ended = (np.isnan(found) & near_end) | (knots[index] == self._end)
            overflows = (wanted > levels[-1]) & (self._reach > 1e200 * self._median)
            overflows |= wanted > self.cumulative_hazard(knots[-1:])
            age[late] = np.where(ended | overflows, self._end, found)
        return age

    def knots(self) -> Array:
        return self._refined_knots[:, None]

    @cached_property
    def _median(self) -> float:
        return float(self._call("ppf", np.array([0.5]))[0])

    @cached_property
    def _seeds(self) -> Array:
        start, end, median = self._start, self._end, self._median
        ages = [median * np.exp(LOG_SPAN), start + (median - start) * np.exp(LOG_SPAN), [start]]
        if end < np.inf:
            ages += [end - (end - median) * 0.5 ** np.arange(55), [end]]
        seeds = np.unique(np.concatenate(ages))
        return np.asarray(seeds[(seeds > 0) & (seeds < np.inf)])

    @cached_property
    def _gone(self) -> float:
        """An age at which survival has underflowed, so that the costly tail is not needed."""
        return float(np.min(self._seeds[self.cumulative_hazard(self._seeds) > 750], initial=np.inf))

    @cached_property
    def _refined_knots(self) -> Array:
        return refine(self, np.union1d(self._seeds, [self._reach]))

    @cached_property
    def _probes(self) -> tuple[Array, Array]:
        """Ages above the median, with scipy's own survival there."""
        near = self._median * (1 + 2 ** np.arange(-20, 20, 0.25))
        ages = np.union1d(near[near < np.inf], self._seeds[self._seeds > near[-1]])
        return ages, self._call("sf", ages)

    @cached_property
    def _trusted_H(self) -> float:
        """How far scipy's survival holds: nearly to underflow, unless it is 1 - cdf."""
        ages, survival = self._probes
        depth = self._tail_depth(ages, +1)
        agrees = np.abs(np.log(survival) + depth) < 1e-3
        return 500.0 if agrees[(depth > 30) & (depth < 500)].all() else 9.0

    @cached_property
    def _tail_start(self) -> float:
        ages, survival = self._probes
        return float(np.min(ages[~(survival > np.exp(-self._trusted_H))], initial=np.inf))

    @cached_property
    def _reach(self) -> float:
        """The greatest age at which the log density is known to full precision."""
        if self._end < np.inf:
            return self._end
        ages = self._probes[0]
        logs = self._call("logpdf", ages) + np.log(self._median)
        finite = np.isfinite(logs)
        underflows = not finite[-1] and logs[finite].min() > -800  # it is log(pdf)
        return float(ages[finite & (logs > (-600 if underflows else -1e280))][-1] / 1.1)

    @cached_property
    def _last_ages(self) -> Array:
        return np.asarray(self._reach * (self._median / self._reach) ** np.array([0.2, 0.1, 0]))

    @cached_property
    def _continuation(self) -> tuple[float, float, float]:
        """H and h at the reach, and the power of t that h follows there; NaN if it follows none."""
        ages = self._last_ages
        level, hazards = self._known_H(ages)[-1], self._known_h(ages)
        powers = np.diff(np.log(hazards)) / np.diff(np.log(ages))
        steady = abs(powers[1] - powers[0]) < 1e-9
        power = 0.0 if self._last_hazard == hazards[-1] else powers[1] if steady else np.nan
        return level, hazards[-1], power

    @cached_property
    def _first_hazard(self) -> float:
        return _limit(self._known_h(self._median * np.array([1e-60, 1e-80, 1e-100])))

    @cached_property
    def _last_hazard(self) -> float:
        return _limit(self._known_h(self._last_ages))

    def _known_H(self, t: Array) -> Array:
        H = np.full_like(t, np.inf)
        early = t <= self._median
        late = ~early & ((t < self._tail_start) | (self._end < np.inf))
        H[early] = -np.log1p(-self._early_F(t[early]))
        H[late] = -np.log(self._call("sf", t[late]))
        if self._end < np.inf:
            return np.where(np.isinf(H), np.nan, H)
        tail = ~(self._trusted_H > H)
        if tail.any():
            H[tail] = self._tail_depth(t[tail], +1, nodes=20 if self._trusted_H < 100 else 6)
        return H

    def _early_F(self, t: Array) -> Array:
        F = self._call("cdf", t)
        if self._cdf_cancels and (small := F < 1e-4).any():
            rebuilt = np.exp(-self._tail_depth(t[small], -1))
            F[small] = np.where(np.isnan(rebuilt), F[small], rebuilt)
        return F

    @cached_property
    def _cdf_cancels(self) -> bool:
        """Whether scipy's cdf is a difference that loses its digits near 0, as truncnorm's is."""
        ages = self._median * np.array([1e-13, 1e-9])
        rebuilt = np.exp(-self._tail_depth(ages, -1))
        wrong = np.abs(self._call("cdf", ages) - rebuilt) > 1e-9 * rebuilt + 1e-290
        return self._start == 0 and bool(wrong.any())

    def _tail_depth(self, t: Array, side: int, nodes: int = 20) -> Array:
        """Minus the log of the chance of a life above t (side +1) or below it (-1).

        The density of log t is integrated outwards, by Gauss-Laguerre at its own rate of decay.
        """

        def depth(t: Array) -> Array:
            return np.asarray(-self._call("logpdf", t) - np.log(t))

        here = depth(t)
        decay = (depth(t * np.exp(side * 1e-5)) - here) / 1e-5
        total = here + np.log(decay)
        rough = here < 1e9  # deeper than this the correction is below rounding
        (x, w), start = laguerre(nodes), t[rough][:, None]
        outwards = depth(start * np.exp(side * x / decay[rough][:, None]))
        total[rough] -= np.log(np.exp(x + here[rough][:, None] - outwards) @ w)
        return np.asarray(total)

    def _known_h(self, t: Array) -> Array:
        H = self._known_H(t)
        h = np.exp(self._call("logpdf", t) + H)
        deep = (H > 1000) & (self._end == np.inf)  # there the sum above has lost its digits
        if deep.any():
            h[deep] = H[deep] / t[deep] * _elasticity(self._known_H, t[deep], H[deep])
        return np.asarray(h)


_adapt = lru_cache(maxsize=64)(ScipyLifetime)


def _elasticity(function: Function, t: Array, value: Array) -> Array:
    """d log f / d log t, by a central difference of order six.

    The step shrinks where f is steep, as it is just past a narrow distribution's bulk.
    """
    first = np.log(function(t * np.exp(1e-6)) / value) / 1e-6
    step = 0.01 / np.maximum(first, 1)
    ahead, behind = (
        function((t[:, None] * np.exp(sign * step[:, None] * [1, 2, 3])).ravel()).reshape(-1, 3)
        for sign in (1, -1)
    )
    return np.asarray(np.log(ahead / behind) @ np.array([45, -9, 1]) / (60 * step))


def _limit(hazards: Array) -> float:
    """Where a hazard is heading, from three ages in geometric progression; NaN if unclear."""
    if hazards[-1] in (0, np.inf):
        return float(hazards[-1])
    before, last = np.diff(np.log(hazards))
    if abs(last) < 1e-10:
        return float(hazards[-1])
    ratio = last / before
    if ratio > 0.8:
        return np.inf if last > 0 else 0.0
    still_to_come = last * ratio / (1 - ratio)
    return float(hazards[-1] * np.exp(still_to_come)) if abs(still_to_come) < 1e-8 else np.nan
