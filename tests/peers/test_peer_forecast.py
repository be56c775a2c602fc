"""The transformers' fit, best age and yearly replacements, against the real ReLife."""

import numpy as np
import pytest
from relife.datasets import load_power_transformer
from relife.lifetime_models import Weibull as TheirWeibull
from relife.policies import AgeReplacementPolicy

from replib import AgeReplacement, Weibull
from replib.data import POWER_TRANSFORMERS

TIME, EVENT, ENTRY = np.loadtxt(POWER_TRANSFORMERS, delimiter=",", skiprows=1, unpack=True)
AGES = TIME[EVENT == 0]
LIFE = Weibull.fit(TIME, failed=EVENT, entry=ENTRY)
OURS = AgeReplacement(LIFE, planned_cost=3, failure_cost=11, discount_rate=0.04)
THEIRS = AgeReplacementPolicy(TheirWeibull(LIFE.shape, 1 / LIFE.scale))
BEST = OURS.optimum().at


def test_the_shipped_records_are_relifes():
    data = load_power_transformer()
    assert np.array_equal([data["time"], data["event"], data["entry"]], [TIME, EVENT, ENTRY])


def test_the_fit_and_the_best_age_agree():
    shape, rate = TheirWeibull().fit(TIME, event=EVENT == 1, entry=ENTRY).get_params()
    assert (LIFE.shape, LIFE.scale) == pytest.approx((shape, 1 / rate), rel=1e-4)
    assert THEIRS.compute_optimal_ar(0.04, cf=11, cp=3) == pytest.approx(BEST, rel=1e-4)


def test_the_fleets_yearly_replacements_agree_but_for_the_backlog():
    ahead = OURS.forecast(BEST, np.arange(31), age=AGES)
    so_far = (ahead.planned + ahead.failures).sum(axis=0)
    with pytest.warns(UserWarning, match="inferior to assets ages"):
        _, yearly = THEIRS.annual_number_of_replacements(30, ar=BEST, a0=AGES)
    # ReLife's first year starts just after time 0, at which the overdue units are replaced.
    assert so_far[0] == pytest.approx(np.count_nonzero(AGES >= BEST))
    assert np.diff(so_far) == pytest.approx(yearly.sum(axis=1), abs=0.05)
