"""The renewal equation, against sums of convolutions that are known exactly."""

import math
import tracemalloc

import numpy as np
import pytest
from scipy import special, stats

from replib import AccuracyError, BlockReplacement, Component, SeriesReplacement, Weibull


def renewals(lifetime, t):
    return BlockReplacement(lifetime, planned_cost=0, failure_cost=1).cost(t) * t


@pytest.mark.parametrize(("shape", "shift"), [(0.3, 0), (1, 0), (2.5, 0), (300, 0), (1, 1), (3, 2)])
def test_gamma(shape, shift):
    t, n = (shape + shift) * np.geomspace(0.85, 300, 40), np.arange(1, 2000)[:, None]
    exact = special.gammainc(n * shape, np.maximum(t - n * shift, 0)).sum(axis=0)
    np.testing.assert_allclose(renewals(stats.gamma(shape, shift), t), exact, rtol=1e-8)


def test_uniform_at_its_kinks():
    t = np.array([1e-9, 0.5, 1, 1.5, 2])
    exact = np.expm1(t) - np.maximum(t - 1, 0) * np.exp(t - 1)
    np.testing.assert_allclose(renewals(stats.uniform(), t), exact, rtol=1e-8)


def test_an_infinite_mean():
    # The sum of n Levy lifetimes is Levy with n^2 times the scale.
    t, n = np.geomspace(0.1, 1e6, 12), np.arange(1, 20_000)[:, None]
    exact = special.erfc(n / np.sqrt(2 * t)).sum(axis=0)
    np.testing.assert_allclose(renewals(stats.levy(), t), exact, rtol=1e-8)


def test_the_long_run_line():
    t = np.array([1e4, 1e9])
    line = t / math.exp(0.5) + math.e / 2 - 1  # t / mean + E[X^2] / (2 mean^2) - 1
    np.testing.assert_allclose(renewals(stats.lognorm(1), t), line, rtol=1e-9)


def test_a_whole_curve_across_the_joins_of_the_bands():
    t, n = np.linspace(0.5, 20, 2000), np.arange(1, 60)[:, None]
    exact = special.gammainc(30 * n, 30 * t).sum(axis=0)
    np.testing.assert_allclose(renewals(stats.gamma(30, scale=1 / 30), t), exact, rtol=1e-8)


def histogram_renewals(counts, t):
    """M(t) for unit bins. A life is a bin's number plus a uniform, so n lives are Irwin-Hall."""
    chances, bins, total = np.divide(counts, sum(counts)), np.ones(1), 0.0
    x = np.asarray(t, dtype=float)[:, None] - np.arange(int(np.max(t)) + 2)
    below = 1.0 * (x > 0)  # the chance that n uniforms add up to less than x
    for n in range(1, 40 + 4 * x.shape[1]):
        bins = np.convolve(bins, chances)[: x.shape[1]]
        below = np.clip((x * below + (n - x) * np.pad(below[:, 1:], [(0, 0), (0, 1)])) / n, 0, 1)
        total = total + below[:, : bins.size] @ bins
    return total


def histogram(counts):
    return stats.rv_histogram((counts, np.arange(len(counts) + 1.0)))


BATHTUB = [20, 5, 3, 3, 4, 8, 25, 32]


@pytest.mark.parametrize("counts", [BATHTUB, [1], [30, 0, 0, 0, 0, 0, 0, 0, 0, 70, 0]])
def test_a_histogram_is_not_taken_as_straight_before_it_is(counts):
    t = len(counts) * np.geomspace(0.13, 60, 40)
    np.testing.assert_allclose(renewals(histogram(counts), t), histogram_renewals(counts, t), 1e-8)


@pytest.mark.parametrize("seed", range(3))
def test_block_replacement_of_a_histogram_within_bounds(seed):
    rng = np.random.default_rng(seed)
    counts = rng.integers(0, 9, rng.integers(2, 7)) ** 2 + np.array(1)
    low, high = np.sort(rng.uniform(0, 6 * counts.size, 2))
    ratio = rng.uniform(1.5, 9, 20)
    best = BlockReplacement(histogram(counts), planned_cost=1, failure_cost=ratio).optimum(
        (low, high)
    )
    t = np.linspace(low, high, 1500)
    curves = (1 + ratio * histogram_renewals(counts, t)[:, None]) / t[:, None]
    assert (best.cost <= curves.min(axis=0) * (1 + 1e-8)).all()
    exact = (1 + ratio * histogram_renewals(counts, best.at)) / best.at
    np.testing.assert_allclose(best.cost, exact, rtol=1e-8)


def test_the_uniform_at_a_far_bound():
    policy = BlockReplacement(stats.uniform(0, 1), planned_cost=1, failure_cost=2)
    assert policy.optimum((0, 10)).cost == pytest.approx((1 + 2 * (20 - 1 / 3)) / 10, rel=1e-9)


@pytest.mark.parametrize(("early", "late", "share"), [(0.8, 300, 0.3), (40, 2000, 0.9)])
def test_a_mixture_whose_spread_hides_its_waves(early, late, share):
    gamma = stats.make_distribution(stats.gamma)
    mixture = stats.Mixture([gamma(a=early), gamma(a=late)], weights=[share, 1 - share])
    t = late * np.array([0.5, 1, 2.02, 7, 20.3])
    n, k = np.tril_indices(700)  # of n lives, k are early
    shapes, weights = (k * early + (n - k) * late)[1:], stats.binom.pmf(k, n, share)[1:]
    exact = special.gammainc(shapes[weights > 1e-16], t[:, None]) @ weights[weights > 1e-16]
    np.testing.assert_allclose(renewals(mixture, t), exact, rtol=1e-8)


def test_a_renewed_bathtub_part():
    part = Component(Weibull(1, 2), histogram(BATHTUB), repair_cost=3, replacement_cost=2)
    system = SeriesReplacement([part], planned_cost=1, failure_cost=9, vital=[], renew_parts=True)
    t = np.array([11.0, 45.0])
    exact = (1 + 2 * histogram_renewals(BATHTUB, t)) / t + 3 / 2
    np.testing.assert_allclose(system.cost(t), exact, rtol=1e-8)


def test_waves_that_are_too_fine_are_an_error_and_not_a_straight_line(monkeypatch):
    monkeypatch.setattr("replib.lifetimes._renewal._MOST_CELLS", 5120)  # to get there sooner
    lifetime = stats.gamma(10_000, scale=1e-4)
    assert renewals(lifetime, 3.5) == pytest.approx(3, rel=1e-8)
    with pytest.raises(AccuracyError, match="cannot be computed"):
        renewals(lifetime, 2000.25)
    assert renewals(lifetime, 1e9) == pytest.approx(1e9, rel=1e-8)


def test_a_sharply_timed_part_takes_little_memory():
    part = Component(*[stats.lognorm(0.05)] * 2, repair_cost=0, replacement_cost=5)
    system = SeriesReplacement([part], planned_cost=1, failure_cost=9, vital=[], renew_parts=True)
    tracemalloc.start()
    best, peak = system.optimum(), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6
    t = np.linspace(0.8, 0.95, 100_000)  # no second life ends this early
    assert best.cost == pytest.approx(((1 + 5 * part.major.cdf(t)) / t).min(), rel=1e-8)
