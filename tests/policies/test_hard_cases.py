"""Answers worked out by hand or by another method, where a careless solver goes wrong."""

import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from replib import (
    AccuracyError,
    AgeReplacement,
    BlockReplacement,
    Component,
    ExponentialSalvage,
    FirstFailureAfter,
    NthFailureReplacement,
    PeriodicReplacement,
    RandomHorizonReplacement,
    SeriesReplacement,
    Weibull,
    YakasaiSalvage,
)

pytestmark = pytest.mark.filterwarnings("error")


def triple(best):
    return best.at, best.cost, best.kind


def expect(at, cost, kind="interior", rel=1e-9):
    return pytest.approx(at, rel=rel, abs=0), pytest.approx(cost, rel=1e-9, abs=0), kind


@pytest.mark.parametrize("shape", [1.01, 1.5, 4, 50])
@pytest.mark.parametrize("ratio", [300, 1e6, 1e21])
def test_weibull_age_replacement_against_mpmath(shape, ratio):
    best = AgeReplacement(Weibull(shape, 1), planned_cost=1, failure_cost=ratio).optimum()
    with mpmath.workdps(60):
        k = mpmath.mpf(shape)

        def condition(u):
            z = mpmath.exp(u)
            side = z ** (1 - 1 / k) * mpmath.gammainc(1 / k, 0, z) + mpmath.expm1(-z)
            return mpmath.log(side * (ratio - 1))

        age = mpmath.exp(mpmath.findroot(condition, -math.log(ratio * (shape - 1))) / k)
        assert triple(best) == expect(float(age), float((ratio - 1) * k * age ** (k - 1)))


def test_a_gain_below_double_precision_counts_as_none():
    policy = AgeReplacement(Weibull(1.01, 1000), planned_cost=1, failure_cost=5)
    assert triple(policy.optimum()) == expect(math.inf, 5e-3 / math.gamma(1 + 1 / 1.01), "upper")
    assert policy.local_minima() == []


@pytest.mark.parametrize("lifetime", [Weibull(1, 4), stats.expon(scale=4)])
def test_a_flat_cost_goes_to_the_smallest_age(lifetime):
    for policy in (
        AgeReplacement(lifetime, planned_cost=0, failure_cost=2),
        BlockReplacement(lifetime, planned_cost=0, failure_cost=2),
        PeriodicReplacement(lifetime, repair_cost=2, replacement_cost=0),
        FirstFailureAfter(lifetime, repair_cost=2, replacement_cost=2),
    ):
        assert triple(policy.optimum()) == expect(0, 0.5, "lower")
        assert policy.local_minima() == []


def test_an_optimum_far_past_the_underflow_of_the_survival_function():
    # For Gamma(2), H = t - log(1 + t), and the root of t h - H = 10 has survival exp(-59862).
    age = optimize.brentq(lambda t: math.log1p(t) - t / (1 + t) - 10, 1, 1e6)
    best = PeriodicReplacement(stats.gamma(2), repair_cost=1, replacement_cost=10).optimum()
    assert triple(best) == expect(age, age / (1 + age), rel=1e-6)


def test_a_hazard_that_falls_to_zero_beats_its_local_minimum():
    policy = PeriodicReplacement(stats.lognorm(0.3), repair_cost=1, replacement_cost=0.2)
    assert len(policy.local_minima()) == 1
    assert triple(policy.optimum()) == (math.inf, 0, "upper")


@pytest.mark.parametrize("lifetime", [stats.expon(100, 5), stats.weibull_min(0.5, 100, 5)])
def test_an_optimum_at_the_end_of_a_failure_free_period(lifetime):
    for policy in (AgeReplacement, BlockReplacement):
        best = policy(lifetime, planned_cost=1, failure_cost=5).optimum()
        assert triple(best) == expect(100, 0.01)


def test_bounded_support():
    policy = PeriodicReplacement(stats.uniform(0, 1), repair_cost=1, replacement_cost=1000)
    age = optimize.brentq(lambda t: t / (1 - t) + math.log1p(-t) - 1000, 0.5, 1 - 1e-9)
    assert triple(policy.optimum()) == expect(age, 1 / (1 - age))
    assert policy.cost([1, 2, math.inf]).tolist() == [math.inf] * 3
    with pytest.raises(ValueError, match="infinite everywhere"):
        policy.optimum((1, 2))
    # The n-th failure of a uniform comes at mean age 1 - 2^-n.
    n = np.arange(1, 60)
    costs = (n - 1 + 1000) / (1 - 0.5**n)
    park = NthFailureReplacement(stats.uniform(0, 1), repair_cost=1, replacement_cost=1000)
    assert triple(park.optimum()) == expect(n[costs.argmin()], costs.min())


def test_heavy_tails():
    def never(lifetime):
        return AgeReplacement(lifetime, planned_cost=1, failure_cost=5).optimum()

    assert triple(never(stats.lomax(1.01))) == expect(math.inf, 5 * 0.01, "upper")
    assert triple(never(stats.lomax(0.9))) == (math.inf, 0, "upper")


def test_two_modes_give_two_minima_and_either_can_win():
    lifetime = stats.rv_histogram(([0, 1, 0, 9], [0, 1, 1.25, 4, 4.25]), density=False)()
    for failure_cost, age in [(5, 4), (200, 1)]:
        policy = AgeReplacement(lifetime, planned_cost=1, failure_cost=failure_cost)
        assert [dip.at for dip in policy.local_minima()] == pytest.approx([1, 4])
        assert policy.optimum().at == pytest.approx(age)


def test_a_lifetime_whose_survival_is_one_less_its_cdf():
    class Rough(stats.rv_continuous):
        def _logpdf(self, t):
            return np.log(2 * t) - t**2

        def _cdf(self, t):
            return 1 - np.exp(-(t**2))

    best = PeriodicReplacement(Rough(a=0)(), repair_cost=1, replacement_cost=400).optimum()
    assert triple(best) == expect(20, 40)


def test_tails_in_which_scipy_loses_its_digits():
    def repairs(lifetime, t):
        return PeriodicReplacement(lifetime, repair_cost=1, replacement_cost=0).cost(t) * t

    t = np.geomspace(1e-15, 1e15, 31)
    np.testing.assert_allclose(repairs(stats.fisk(3), t), np.log1p(t**3), rtol=1e-10)
    truncated = stats.truncnorm(-2, np.inf, loc=2)
    assert repairs(truncated, 1e-14) == pytest.approx(1e-14 * truncated.pdf(0), rel=1e-10, abs=0)
    triangle = RandomHorizonReplacement(
        stats.triang(0.3), repair_cost=1, replacement_cost=5, horizon_rate=0.3
    )
    assert triangle.cost(1.5) == math.inf
    # With R = (1 - t)^2, the mean age at failure n is 1 - (2/3)^n.
    n = np.arange(1, 100)
    park = NthFailureReplacement(stats.triang(0), repair_cost=0, replacement_cost=1)
    np.testing.assert_allclose(1 / park.cost(n), 1 - (2 / 3) ** n, rtol=1e-8)


def test_late_failures_in_a_heavy_tail():
    # A Pareto's age is exp(H / 1.5), so its mean at failure n is 3^n.
    n = np.array([1, 30, 65, 100])
    policy = NthFailureReplacement(stats.pareto(1.5), repair_cost=0, replacement_cost=1)
    np.testing.assert_allclose(policy.cost(n), 3.0**-n, rtol=1e-8)


def test_a_minimum_about_to_merge_with_a_maximum_is_found():
    # Stationary points solve 4 t^2 = 1000 (1 - a/t) exp(-a/t); they merge when t = a / u.
    u = optimize.minimize_scalar(lambda u: -(u**2) * (1 - u) * np.exp(-u), bounds=(0, 1)).x
    last = math.sqrt(250 * u**2 * (1 - u) * math.exp(-u))

    def minima(alpha):
        costs = {"repair_cost": 100, "replacement_cost": 1000, "salvage": YakasaiSalvage(alpha)}
        return PeriodicReplacement(Weibull(2, 5), **costs).local_minima()

    assert [dip.at for dip in minima(last * (1 - 1e-6))] == pytest.approx([last / u], rel=1e-2)
    assert minima(last * (1 + 1e-6)) == []


def test_a_tiny_horizon_rate_does_not_cancel():
    for lifetime in (Weibull(50, 1), stats.weibull_min(50)):
        costs = {"repair_cost": 1, "replacement_cost": 49}
        best = RandomHorizonReplacement(lifetime, **costs, horizon_rate=1e-12).optimum()
        assert triple(best) == expect(1, 50e12)


def test_discounted_age_replacement_against_quadrature():
    life, rate, age = stats.lognorm(0.5), 0.2, 0.8
    failures, uptime = (
        integrate.quad(lambda t, f=f: math.exp(-rate * t) * f(t), 0, age, epsabs=1e-14)[0]
        for f in (life.pdf, life.sf)
    )
    policy = AgeReplacement(life, planned_cost=1, failure_cost=5, discount_rate=rate)
    expected = (math.exp(-rate * age) * life.sf(age) + 5 * failures) / uptime
    assert policy.cost(age) == pytest.approx(expected, rel=1e-11)


def test_a_tie_between_counts_goes_to_the_smaller():
    for lifetime in (Weibull(2, 1), stats.weibull_min(2)):
        policy = NthFailureReplacement(lifetime, repair_cost=1, replacement_cost=5)
        assert policy.cost(4) == pytest.approx(policy.cost(5), rel=1e-12)
        assert [policy.optimum(b).at for b in (None, (1, 5), (4, 5), (4.5, 9))] == [4, 4, 4, 5]


def test_a_large_count_by_the_general_route():
    policy = NthFailureReplacement(stats.weibull_min(2), repair_cost=1, replacement_cost=5000.5)
    assert triple(policy.optimum()) == expect(5000, 9999.5 / special.poch(5000, 0.5))


def test_block_replacement_has_a_minimum_before_each_wave_of_failures():
    policy = BlockReplacement(stats.gamma(400, scale=1 / 400), planned_cost=1, failure_cost=2)
    t = np.linspace(0.5, 6.2, 20_000)
    curve = (1 + 2 * sum(stats.gamma.cdf(400 * t, 400 * n) for n in range(1, 12))) / t
    dips = t[1:-1][(curve[1:-1] < curve[:-2]) & (curve[1:-1] < curve[2:])]
    assert len(dips) == 6
    assert [dip.at for dip in policy.local_minima()[:6]] == pytest.approx(dips, abs=5e-4)
    assert policy.optimum().at == pytest.approx(dips[0], abs=5e-4)
    assert policy.optimum((2.2, None)).at == pytest.approx(dips[2], abs=5e-4)


def test_renewed_parts_with_no_memory_cost_the_same():
    part = Component(Weibull(1, 2), stats.expon(scale=3), repair_cost=1, replacement_cost=6)
    system = SeriesReplacement([part], planned_cost=4, failure_cost=9, vital=[], renew_parts=True)
    assert system.cost([0.5, 8, math.inf]) == pytest.approx([10.5, 3, 2.5], rel=1e-9)


def test_an_optimum_beyond_double_precision_is_an_error():
    for lifetime in (Weibull(1.001, 1e295), stats.weibull_min(1.001, scale=1e295)):
        with pytest.raises(AccuracyError):
            PeriodicReplacement(lifetime, repair_cost=1, replacement_cost=1e12).optimum()


def test_a_sharply_timed_life_has_its_first_optimum():
    policy = BlockReplacement(stats.lognorm(0.002), planned_cost=1, failure_cost=5)
    assert 0.99 < policy.optimum().at < 1


@pytest.mark.parametrize(("seed", "bins", "price"), [(6, 100, 10), (7, 15, 5)])
def test_a_histogram_of_failure_ages(seed, bins, price):
    counts, edges = np.histogram(100 * np.random.default_rng(seed).weibull(2.5, 1000), bins)
    lifetime = stats.rv_histogram((counts, edges), density=False)
    best = PeriodicReplacement(lifetime, repair_cost=1, replacement_cost=price).optimum()
    t = np.union1d(edges, np.linspace(edges[0], edges[-1], 200_000))[:-1]
    curve = (price - lifetime.logsf(t)) / t
    assert triple(best) == expect(t[curve.argmin()], curve.min(), rel=1e-4)


def test_a_density_that_underflows_is_used_as_far_as_it_goes():
    lifetime, costs = stats.foldnorm(3), {"repair_cost": 1, "replacement_cost": 5}
    park = NthFailureReplacement(lifetime, **costs)
    age = integrate.quad(lambda t: special.gammaincc(105, -np.log(lifetime.sf(t))), 0, 30)[0]
    assert park.cost(105) == pytest.approx(109 / age, rel=1e-8)
    with pytest.raises(AccuracyError):
        park.cost(5000)
    total = integrate.quad(lambda t: np.exp(-2 * t) * lifetime.pdf(t) / lifetime.sf(t), 0, 30)[0]
    horizon = RandomHorizonReplacement(lifetime, **costs, horizon_rate=2)
    assert horizon.cost([50, math.inf]) == pytest.approx([total] * 2, rel=1e-8)


def test_an_exponential_hazard_near_divergence():
    def never(rate):
        costs = {"repair_cost": 1, "replacement_cost": 5, "horizon_rate": rate}
        return RandomHorizonReplacement(stats.gompertz(0.1), **costs).cost(math.inf)

    assert never(2) == pytest.approx(0.1 / (2 - 1), rel=1e-9)
    assert never(0.5) == math.inf
    with pytest.raises(AccuracyError):
        never(1.001)


def test_a_total_that_is_tiny_beside_the_price():
    policy = RandomHorizonReplacement(
        Weibull(2, 1),
        repair_cost=0,
        replacement_cost=1e6,
        horizon_rate=1e-12,
        salvage=ExponentialSalvage(1),
    )
    assert triple(policy.optimum()) == expect(math.inf, -1e-6, "upper")


def test_a_renewed_part_whose_repairs_soar():
    costs = {"repair_cost": 0.1, "replacement_cost": 0.5}
    parts = [
        Component(Weibull(50, 1), Weibull(2, 1), **costs),
        Component(Weibull(2, 1), Weibull(3, 2), **costs),
    ]
    system = SeriesReplacement(parts, planned_cost=1, failure_cost=5, vital=[1], renew_parts=True)
    best = system.optimum()
    run = system.simulate(best.at, cycles=200_000, seed=1)
    assert abs(run.cost - best.cost) < 4 * run.standard_error
    assert best.cost <= system.cost(np.linspace(0.1, 3, 100)).min()
