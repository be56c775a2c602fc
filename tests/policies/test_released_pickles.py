"""What version 0.1.0 pickled, both fresh and after use, still loads and gives its answers."""

import gzip
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import replib

FILE = Path(__file__).with_name("pickled-by-0.1.0.pickle.gz")
SAVED = pickle.loads(gzip.decompress(FILE.read_bytes()))


@pytest.mark.parametrize("state", ["fresh", "used"])
@pytest.mark.parametrize("name", SAVED["optima"])
def test_a_policy_gives_the_optimum_saved_beside_it(name, state):
    best, saved = SAVED[state][name].optimum(), SAVED["optima"][name]
    np.testing.assert_allclose([best.at, best.cost], [saved.at, saved.cost], rtol=1e-7)
    assert np.all(best.kind == saved.kind)
    assert str(best) == str(saved) == SAVED["advice"][name]


@pytest.mark.parametrize("parts", SAVED["parts"], ids=["fresh", "used"])
def test_lifetimes_curves_and_components(parts):
    assert parts["weibull"] == replib.Weibull(2, 5)
    assert parts["weibull"].survival(5) == pytest.approx(1 / math.e)
    assert parts["yakasai"](2) == pytest.approx(1 - 1 / math.e)
    assert parts["exponential"](2) == pytest.approx(1 / math.e)
    system = replib.SeriesReplacement(
        [parts["component"]], planned_cost=1, failure_cost=5, vital=[]
    )
    # H is (t / 5)^2 for the minor failures, and t - log(1 + t) for the major ones.
    assert system.cost(5) == pytest.approx((1 + 1 + 5 * (5 - math.log(6))) / 5)


def test_results_read_as_they_did():
    assert {name: str(result) for name, result in SAVED["results"].items()} == SAVED["printed"]
    assert isinstance(SAVED["results"]["error"], replib.AccuracyError)
