"""The renewal equation, shared by block replacement and by parts that are made new.

If one life earns w(t) on average by age t, an endless run of lives earns W = w + W * dF.
With w = F, W is the renewal function. W - w is smoother than W, and its Laplace transform is
w^ f^ / (1 - f^). That is inverted by FFT on one band of ages [b, 4b] at a time, so the same
method serves a singular density, a heavy tail and a thousand sharp renewals.
"""

from __future__ import annotations

import math
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from replib._numerics.arrays import Array, Function, times
from replib._numerics.quadrature import Measure, legendre
from replib.lifetimes._base import Lifetime

_FEWEST_CELLS, _MOST_CELLS = 320, 320 * 2**9
_ALIASING = 36.0  # the FFT's wrap-around is damped by exp(-_ALIASING)


class _Band(NamedTuple):
    spline: Any  # W - w, against t / b
    ages: Array  # t / b
    errors: Array


class Renewal:
    """W, its rate and its error. `reward` is w; by default each failure earns 1."""

    def __init__(self, life: Lifetime, reward: Measure | None = None) -> None:
        self._life = life
        self._reward = reward or Measure(life.failure_chance, life.density)
        self._bands: dict[int, _Band] = {}
        quantiles = life.age_at(-np.log1p(-(np.arange(65) + 0.5) / 65))
        self._median = float(quantiles[32])
        self._spread = float(quantiles.std() / quantiles.mean())
        # Renewals bunch at multiples of the mean life, and fade by exp(-2 pi^2 cv^2) each time.
        self._bunched_until = self._median * 20 / (2 * np.pi**2 * self._spread**2)

    def total(self, t: Array) -> Array:
        settled = np.minimum(t, self._settled)
        later = times(self._final_rate, np.where(t > settled, t - settled, 0))
        return np.asarray(self._reward.total(t) + self._later_lives(settled, "total") + later)

    def rate(self, t: Array) -> Array:
        later = self._later_lives(np.minimum(t, self._settled), "rate")
        return np.where(t >= self._settled, self._final_rate, self._reward.rate(t) + later)

    def error(self, t: Array) -> Array:
        """An estimate of the absolute error in `total`."""
        return self._later_lives(np.minimum(t, self._settled), "error")

    @cached_property
    def longest_life(self) -> float:
        """An age that hardly any life reaches, capped for heavy tails."""
        return float(np.fmin(self._life.age_at(np.array([36.0]))[0], 1e8 * self._median))

    def knots(self, start: float, stop: float) -> Array:
        """Ages between `start` and `stop` that show every wave of renewals."""
        last = min(stop, self._bunched_until) / self._median
        first = min(start / self._median, last)
        last = min(last, first + _MOST_CELLS / 16)
        waves = np.arange(np.sqrt(first), np.sqrt(last), self._spread / 4) ** 2
        own = self._life.knots().ravel()
        ages = np.r_[self._median * np.r_[waves, np.arange(first, last, 1 / 8)], own]
        stop = min(stop, max(self._bunched_until, 4 * self.longest_life))
        return np.asarray(ages[(ages > start) & (ages < stop)])

    @cached_property
    def _final_rate(self) -> float:
        return float(self._reward.total(np.array([np.inf]))[0] / self._life.mean())

    @cached_property
    def _settled(self) -> float:
        """The age from which W is a straight line."""
        ages = np.sort(self._life.knots().ravel())
        tail = ages * self._life.survival(ages) > 1e-14 * self._median
        if not np.isfinite(self._life.mean()) or tail[-1]:
            return np.inf
        return max(2 * self._bunched_until, 4 * float(ages[np.flatnonzero(tail)[-1] + 1]))

    @cached_property
    def _band_ratio(self) -> float:
        """A band is [4b / ratio, 4b]. It is narrow if w soars, lest large values swamp small."""
        ages = self._life.age_at(np.geomspace(1e-3, 10, 20))
        w = self._reward.total
        return 2 ** (1 / 8) if ((w(5 * ages) > 1e7 * w(ages)) & (w(ages) > 0)).any() else 4.0

    def _later_lives(self, t: Array, part: str) -> Array:
        life, w = self._life, self._reward.total
        F, first = life.failure_chance(t), w(t)
        # A later life earns only if it or the first one is shorter than t / 2.
        matters = w(t / 2) * F + first * life.failure_chance(t / 2) > 1e-14 * first
        matters &= np.isfinite(t)
        result = np.zeros_like(t)
        index = np.floor(np.log(t / self._median) / np.log(self._band_ratio))
        for k in np.unique(index[matters]):
            chosen, base = matters & (index == k), self._median * self._band_ratio ** (k + 1) / 4
            if k not in self._bands:
                self._bands[k] = self._converge(base)
            band, ages = self._bands[k], t[chosen] / base
            if part == "error":
                result[chosen] = np.interp(ages, band.ages, band.errors)
            else:
                result[chosen] = (
                    band.spline(ages, 1) / base if part == "rate" else band.spline(ages)
                )
        return result

    def _converge(self, base: float) -> _Band:
        """Double the cells until two solutions agree."""
        from scipy.interpolate import make_interp_spline
        from scipy.ndimage import maximum_filter1d

        needed = 5 * base / self._median * 8 if base < self._bunched_until else 0
        cells = _FEWEST_CELLS * 2 ** math.ceil(math.log2(max(needed / _FEWEST_CELLS, 1)))
        if 2 * cells > _MOST_CELLS:
            ends = np.array([1.0, 4.0])
            return _Band(lambda t, order=0: np.full_like(t, np.nan), ends, ends * np.inf)
        spline = make_interp_spline(*self._invert(base, cells), k=5)
        while True:
            cells *= 2
            ages, values = self._invert(base, cells)
            errors = np.abs(values - spline(ages))
            spline = make_interp_spline(ages, values, k=5)
            allowed = 3e-9 * (values + self._reward.total(base * ages)) + 1e-12 * values.max()
            if not (errors > allowed).any() or cells >= _MOST_CELLS:
                return _Band(spline, ages, maximum_filter1d(errors, 17))

    def _invert(self, base: float, cells: int) -> tuple[Array, Array]:
        """W - w on a uniform grid. Lives longer than 5b cannot matter, and are cut off."""
        life, w, span = self._life, self._reward.total, 5 * base
        step = 1 / cells  # from here on, time is in units of the span
        frequency = np.arange(2 * cells + 1)
        s = (_ALIASING + 2j * np.pi * frequency) / 4
        knots = np.r_[life.knots().ravel() / span, step * 0.5 ** np.arange(1, 60)]
        edges = np.union1d(np.arange(cells + 1) * step, knots[(knots > 1e-200) & (knots < 1)])
        nodes, gauss = legendre()
        widths = np.diff(edges)[:, None]
        t = edges[:-1, None] + widths * nodes
        cell = np.minimum((t[:, 4] * cells).astype(int), cells - 1)
        offset = t * cells - cell[:, None] - 0.5
        damping = np.exp(-s[0].real * step * np.arange(cells))

        def transform(function: Function) -> Array:
            """s times the transform of a function held level past the span.

            Within a cell, exp(-s t) is a short Taylor series, so each term is one FFT.
            """
            values = np.nan_to_num(function(span * t), posinf=0) * widths
            total, factor = np.zeros(s.size, complex), np.exp(-s * step / 2)
            for order in range(1, 15):
                moments = np.bincount(cell, values @ gauss, cells)
                total += factor * np.fft.rfft(moments * damping, 4 * cells)
                values *= offset
                factor *= -s * step / order
            held = np.nan_to_num(function(np.array([span])), posinf=0)
            return np.asarray(s * total + held * np.exp(-s))

        # Whichever of f^ and 1 - f^ is small is computed directly.
        early = span < self._median
        direct = transform(life.failure_chance if early else life.survival)
        f, rest = (direct, 1 - direct) if early else (1 - direct, direct)
        earned = f if w == life.failure_chance else transform(w)
        smooth = special.erfc(12 * (frequency / frequency[-1] - 0.5)) / 2
        solution = np.fft.irfft(smooth * earned / s * f / rest) * cells
        index = np.arange(int(4 * cells / 5 / self._band_ratio) - 4, 4 * cells // 5 + 5)
        return 5 * index * step, solution[index] * np.exp(s[0].real * index * step)


renewals = lru_cache(maxsize=16)(Renewal)
