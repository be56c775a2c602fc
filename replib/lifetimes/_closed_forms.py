"""What the policies need of a Weibull, in forms that broadcast over a fleet."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from replib._numerics.arrays import LOG_SPAN, Array, Values, times
from replib._numerics.quadrature import laguerre
from replib.lifetimes._base import Lifetime


@dataclass(frozen=True)
class WeibullLifetime(Lifetime):
    """H(t) = (t / scale) ** shape. `Weibull` is its public face, which checks the arguments."""

    shape: Values
    scale: Values

    def cumulative_hazard(self, t: Array) -> Array:
        return np.asarray((t / self.scale) ** self.shape)

    def hazard(self, t: Array) -> Array:
        return np.asarray(self.shape / self.scale * (t / self.scale) ** (self.shape - 1))

    def age_at(self, level: Array) -> Array:
        return np.asarray(self.scale * level ** (1 / self.shape))

    def knots(self) -> Array:
        span = LOG_SPAN[:, None]
        logs = np.broadcast_arrays(span, span / np.maximum(self.shape, 1))
        return np.asarray(self.scale * np.exp(np.concatenate(logs)))

    def mean(self) -> Values:
        return self.scale * special.gamma(1 + 1 / self.shape)

    def uptime(self, t: Array, rate: Values) -> Array:
        if np.any(rate):
            return super().uptime(t, rate)
        H = self.cumulative_hazard(t)
        return np.where(H < 1e-17, t, self.mean() * special.gammainc(1 / self.shape, H))

    def discounted_repairs(self, t: Array, rate: Values) -> Array:
        shape, x = self.shape, np.asarray(rate * t)
        # Each form overflows or underflows where the other is sound.
        early: Array = (
            self.cumulative_hazard(t)
            * special.hyp1f1(1, shape + 1, np.minimum(x, shape))
            * np.exp(-x)
        )
        total = np.exp(special.gammaln(shape + 1) - shape * np.log(rate * self.scale))
        late: Array = total * special.gammainc(shape, x)
        return np.where(x < shape, early, late)

    def hazard_ahead(self, t: Array, rate: Values) -> Array:
        shape, x = self.shape, times(rate, t)
        logs = x + special.gammaln(shape + 1) - shape * np.log(rate * self.scale)
        near = rate * np.exp(logs) * special.gammaincc(shape, x)
        ahead = np.where(_is_far(shape, x), self.hazard(t) * _far_gamma(shape, x), near)
        return np.where(rate > 0, ahead, self.hazard(np.array(np.inf)))

    def residual_life(self, t: Array) -> Array:
        a, H = 1 / self.shape, self.cumulative_hazard(t)
        near = np.where(H < 1e-17, self.mean() - t, self.mean() * special.gammaincc(a, H))
        return np.where(_is_far(a, H), _far_gamma(a, H) / self.hazard(t), near * np.exp(H))

    def nth_failure(self, n: Array) -> tuple[Array, Array]:
        age = np.where(np.isinf(n), np.inf, self.scale * special.poch(n, 1 / self.shape))
        return age, np.where(np.isinf(n), 1 / self.hazard(n), age / (self.shape * n))


def _is_far(a: Values, x: Array) -> Array:
    return np.asarray(x > 30 + 2 * a)


def _far_gamma(a: Values, x: Array) -> Array:
    """exp(x) x^(1-a) Gamma(a, x) for large x, where its factors overflow."""
    return np.asarray(sum(w * (1 + u / x) ** (a - 1) for u, w in zip(*laguerre(12), strict=True)))
