"""Replacement at failure or at a fixed age, whichever comes first."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator
from scipy import special

from replib._numerics.arrays import Array, Values, quietly, times
from replib._numerics.search import representable
from replib._results import AccuracyError, Wording
from replib.lifetimes._draws import first_failures
from replib.policies._base import MachinePolicy

# Fewer than exp(-50) of machines live to this cumulative hazard, so a later root gains nothing.
_LAST_LEVEL = 50.0
_LAST_STEP = 2e-5  # the error left is about its cube


@dataclass(frozen=True)
class AgeReplacement(MachinePolicy):
    r"""Replace at failure, or at age :math:`T` if the machine gets there.

    Parameters
    ----------
    lifetime : Weibull or frozen scipy.stats distribution
        The time to failure.
    planned_cost : float or array_like
        :math:`c_p`, the whole cost of a planned replacement.
    failure_cost : float or array_like
        :math:`c_f`, the whole cost of a replacement after a failure.
    discount_rate : float or array_like, default 0
        :math:`\delta`, a continuous rate per unit time.

    Notes
    -----
    The cost per unit time (Barlow and Proschan, 1965), with discounting added, is

    .. math:: C(T) = \frac{c_p e^{-\delta T} R(T) + c_f \int_0^T e^{-\delta t} f(t) dt}
        {\int_0^T e^{-\delta t} R(t) dt}.

    It is the level stream of payments with the same present value as all future replacements.
    The first machine is not charged.

    Examples
    --------
    >>> from replib import AgeReplacement, Weibull
    >>> print(AgeReplacement(Weibull(2.5, 1000), planned_cost=1, failure_cost=5).optimum())
    Replace at age 493.047, at a cost of 0.00346204 per unit time.
    >>> AgeReplacement(Weibull([0.8, 2.5], 1000), planned_cost=1, failure_cost=5).optimum().kind
    array(['upper', 'interior'], dtype='<U8')
    """

    lifetime: Any
    _: KW_ONLY
    planned_cost: Values
    failure_cost: Values
    discount_rate: Values = 0

    _wording: ClassVar[Wording] = Wording(never="Never replace before failure")

    def __post_init__(self) -> None:
        self._check("planned_cost", "failure_cost", "discount_rate")

    def _cycle(self, x: Array) -> tuple[Array, Array]:
        life, rate = self._life, self.discount_rate
        planned = self.planned_cost * np.exp(-times(rate, x)) * life.survival(x)
        return planned + self.failure_cost * life.discounted_failures(x, rate), life.uptime(x, rate)

    def _marginal(self, x: Array) -> Array:
        risk = times(self.failure_cost - self.planned_cost, self._life.hazard(x))
        return np.asarray(risk - self.discount_rate * self.planned_cost)

    @property
    def _vectorised(self) -> bool:
        return super()._vectorised and not np.count_nonzero(self.discount_rate)

    @property
    def _solved(self) -> bool:
        return self._vectorised

    def _solve(self) -> Array:
        ratio = np.divide(self.planned_cost, self.failure_cost - self.planned_cost)
        level = _weibull_level(*np.broadcast_arrays(np.atleast_1d(self.lifetime.shape), ratio))
        return representable(self._life.age_at(level), level < _LAST_LEVEL)

    def _best(self, low: Values, high: Values) -> list[Values]:
        """One asset with a clear dip needs no arrays, and no comparison with the ends."""
        unbounded = type(low) is type(high) is float and (low, high) == (0, np.inf)
        if unbounded and self._solved and not self._shape:
            shape, extra = self.lifetime.shape, self.failure_cost - self.planned_cost
            if shape > 1.001 and extra > 0:
                with quietly():
                    level = _one_weibull_level(shape, self.planned_cost / extra)
                    at = self._life.age_at(level)
                    if level < 10 and 1e-300 < at < 1e300:
                        return [at, self._marginal(at), "interior"]  # equal to the cost, here
        return super()._best(low, high)

    def _draw(self, x: float, size: int, rng: Generator) -> tuple[Array, Array]:
        failure = first_failures(self._life, size, rng)
        age, rate = np.minimum(failure, x), self.discount_rate
        cost = np.where(failure <= x, self.failure_cost, self.planned_cost)
        return cost * np.exp(-rate * age), age * special.exprel(-rate * age)


def _halley_step(a: Values, z: Values, ratio: Values, gamma: Values) -> Values:
    """A step in log z towards the root of h * uptime - F = ratio, where z = H(T), a = 1 / shape.

    The left side is concave in z, with slope shape - 1 at zero, so ratio / (shape - 1) lies
    below the one root. In logarithms it is concave too, and nearly straight, so Halley's method
    climbs from there in two or three steps. No step is more than twice Newton's, which cannot
    overshoot.
    """
    product, failed = z ** (1 - a) * gamma * special.gammainc(a, z), -np.expm1(-z)
    side = product - failed
    slope = (1 - a) * product / side
    bend = 1 - a + z * (1 - failed) / product - slope
    newton = np.log(ratio / side) / slope
    return newton / np.maximum(1 + newton * bend / 2, 0.5)


def _one_weibull_level(shape: float, ratio: float) -> Values:
    """The root for one asset, or NaN if a few steps do not reach it."""
    z, gamma = ratio / (shape - 1), special.gamma(1 / shape)
    for _ in range(6):
        step = _halley_step(1 / shape, z, ratio, gamma)
        z = z * np.exp(step)
        if abs(step) <= _LAST_STEP:
            return z
    return np.float64(np.nan)


def _weibull_level(shape: Array, ratio: Array) -> Array:
    """The root for each asset. NaN where the cost has no minimum."""
    level = np.where((shape > 1) & (ratio > 0), ratio / (shape - 1), np.nan)
    rows = np.flatnonzero(level < _LAST_LEVEL)
    a, z, target = 1 / shape[rows], level[rows], ratio[rows]
    gamma = special.gamma(a)
    for _ in range(100):
        step = _halley_step(a, z, target, gamma)
        level[rows] = z = z * np.exp(step)
        going = (np.abs(step) > _LAST_STEP) & (z < 100 * _LAST_LEVEL)
        if not going.any():
            return level
        rows, a, z, target, gamma = (v[going] for v in (rows, a, z, target, gamma))
    raise AccuracyError("the first-order condition of age replacement did not converge")
