"""Mixtures, histograms, shifted and hand-written lifetimes, against plain quadrature on a grid.

Each maker returns a lifetime, its survival function written out again, and the ages of its kinks.
"""

import numpy as np
import pytest
from scipy import special, stats

import replib

pytestmark = pytest.mark.filterwarnings("error")
WEIBULL = stats.make_distribution(stats.weibull_min)


def mixture(rng):
    shapes = rng.uniform(0.6, 3), rng.uniform(2, 12)
    scales, share = (rng.uniform(0.05, 0.7), 1), rng.uniform(0.02, 0.6)
    parts = [WEIBULL(c=shape) * scale for shape, scale in zip(shapes, scales, strict=True)]

    def survival(t):
        return np.exp(-((t[..., None] / scales) ** shapes)) @ [share, 1 - share]

    return stats.Mixture(parts, weights=[share, 1 - share]), survival, []


def histogram(rng):
    counts = np.r_[rng.integers(0, 6, rng.integers(2, 14)) ** 2, 3, np.zeros(rng.integers(3))]
    edges = np.r_[0, rng.uniform(0.5, 1, counts.size).cumsum()]
    edges *= 2.1 / edges[np.flatnonzero(counts)[-1] + 1]
    left = np.r_[counts[::-1].cumsum()[::-1], 0] / counts.sum()
    lifetime = stats.rv_histogram((counts, edges), density=False)
    return lifetime, lambda t: np.interp(t, edges, left), edges


def shifted(rng):
    shape, start = rng.uniform(0.5, 4), rng.uniform(0.05, 1)
    lifetime = stats.weibull_min(shape, loc=start)
    return lifetime, lambda t: np.exp(-(np.maximum(t - start, 0) ** shape)), [start]


def cut_normal(rng):
    spread = rng.uniform(0.1, 0.32)
    scale = special.ndtr(1 / spread)
    return stats.norm(1, spread), lambda t: special.ndtr((1 - t) / spread) / scale, []


def bathtub(rng):
    early, late, weight = rng.uniform(0.4, 0.9), rng.uniform(2, 5), rng.uniform(0.05, 0.6)
    return (
        lambda t: weight * t**early + t**late,
        lambda t: weight * early * t ** (early - 1) + late * t ** (late - 1),
    )


def hand_written(rng):
    H, h = bathtub(rng)

    class Bathtub(stats.rv_continuous):
        def _pdf(self, t):
            return h(t) * np.exp(-H(t))

        def _cdf(self, t):
            return 1 - np.exp(-H(t))

    return Bathtub(a=0)(), lambda t: np.exp(-H(t)), []


def stepped_hazard(rng):
    (H, h), step, rise = bathtub(rng), rng.uniform(0.2, 1.5), rng.uniform(0.1, 3)

    def total(t):
        return H(t) + rise * np.maximum(t - step, 0)

    lifetime = replib.HazardLifetime(total, lambda t: h(t) + rise * (t > step))
    return lifetime, lambda t: np.exp(-total(t)), [step]


def running(function, t):
    """The integral from 0 to each of the rising ages t, the first of which is 0."""
    nodes, weights = np.polynomial.legendre.leggauss(6)
    half = np.diff(t) / 2
    return np.r_[
        0, (function(t[:-1, None] + half[:, None] * (nodes + 1)) @ weights * half).cumsum()
    ]


def cases(lifetime, R, dear, rate):
    """Each policy beside its cost on a grid that starts at 0, for a column of costs `dear`."""
    plan = {"planned_cost": 1, "failure_cost": dear[:, 0]}
    repair = {"repair_cost": 1, "replacement_cost": dear[:, 0] / 5}

    def age(t):
        uptime, working = running(lambda s: np.exp(-rate * s) * R(s), t), np.exp(-rate * t) * R(t)
        return (working + dear * (1 - working - rate * uptime)) / uptime

    def periodic(t):
        return (dear / 5 * -np.expm1(-3 * t) - np.log(R(t))) / t

    def horizon(t):  # the repairs are integrated by parts
        left = np.exp(-rate * t)
        repairs = running(lambda s: -rate * np.exp(-rate * s) * np.log(R(s)), t) - left * np.log(
            R(t)
        )
        return (repairs + dear / 5 * left) / (1 - left)

    return [
        (replib.AgeReplacement(lifetime, **plan, discount_rate=rate), age),
        (
            replib.PeriodicReplacement(lifetime, **repair, salvage=replib.ExponentialSalvage(3)),
            periodic,
        ),
        (replib.RandomHorizonReplacement(lifetime, **repair, horizon_rate=rate), horizon),
    ]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "maker", [mixture, histogram, shifted, cut_normal, hand_written, stepped_hazard]
)
def test_the_optimum_within_bounds_is_the_lowest_point_of_a_reference_curve(maker, seed):
    rng = np.random.default_rng(seed)
    lifetime, survival, kinks = maker(rng)
    low, high = rng.uniform(0.01, 0.6), rng.uniform(0.7, 1.6)
    dear = 10 ** rng.uniform(0.1, 1.7, (24 if seed % 2 else 2, 1))  # a large fleet thins the grid
    graded = (np.r_[0, kinks][:, None] + np.geomspace(1e-15, 0.1, 150)).ravel()
    for policy, reference in cases(lifetime, survival, dear, rng.uniform(0.05, 1)):
        best = policy.optimum((low, high))
        t = np.unique(np.r_[np.linspace(0, high, 2000), low, kinks, graded, best.at])
        t = t[t <= high]
        with np.errstate(all="ignore"):
            curves = reference(t)
        found = curves[np.arange(len(dear)), np.searchsorted(t, best.at)]
        np.testing.assert_allclose(best.cost, found, rtol=1e-8)
        assert (best.cost <= curves[:, t >= low].min(axis=1) * (1 + 1e-9)).all()
