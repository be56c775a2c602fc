"""The data that an explorer hands to the page. tests/site moves the sliders."""

import json
import re

import numpy as np
import pytest

from replib import PeriodicReplacement, Weibull, plots
from replib.explorers import Slider, explore

SLIDERS = {"shape": Slider("Shape", [1, 2], start=2), "price": Slider("Price", [0, 4, 9], start=4)}


def machine(shape, price):
    return PeriodicReplacement(Weibull(shape, 1), repair_cost=1, replacement_cost=price)


@pytest.fixture
def site_data(monkeypatch):
    shown = []
    monkeypatch.setenv(plots._SITE_VARIABLE, "1")
    monkeypatch.setattr(plots, "_display", lambda forms, metadata=None: shown.append(forms))

    def data(model=machine, at=(0.0, 1.0, 2.0, 2.5), **options):
        explore(model, at, SLIDERS, xlabel="Age", ylabel="Cost", caption="Try it.", **options)
        return json.loads(re.search(r"json\">(.*?)</script>", shown[0]["text/html"])[1])

    return data


def test_frames_hold_the_closed_form(site_data):
    # The cost is T + price / T at shape 2, and 1 + price / T at shape 1.
    _, never, _, at_zero, inside, beyond = site_data()["frames"]
    assert inside["curves"] == [[None, 5, 4, 4.1]]
    assert inside["marks"] == [[2, 4]]
    assert at_zero["marks"] == [[0, 0]]
    assert beyond["marks"] == [[None, 6]]
    assert never["marks"] == [[None, 1]]
    assert never["reading"].startswith("Never")
    assert never["range"][0] < 1 < never["range"][1]


def test_a_mark_can_vanish(site_data):
    frames = site_data(mark=lambda policy: next(iter(policy.local_minima()), None))["frames"]
    assert (frames[1]["marks"], frames[1]["reading"]) == ([[None, None]], "Nothing to mark.")
    assert frames[4]["marks"] == [[2, 4]]


def test_several_policies_share_a_chart(site_data):
    data = site_data(
        lambda shape, price: {"A": machine(shape, price), "B": machine(shape, price / 4)},
        reading=lambda policies, marks: f"{marks['A'].at:.0f} and {marks['B'].at:.0f}",
    )
    assert data["names"] == ["A", "B"]
    assert data["frames"][4]["reading"] == "2 and 1"


def test_text_stays_text(site_data):
    assert site_data(reading=lambda *_: "</script>")["frames"][0]["reading"] == "</script>"


def test_too_much_data_is_refused(site_data):
    with pytest.raises(ValueError, match="the most is 300 kB"):
        site_data(at=np.linspace(1, 2, 20_000))


def test_a_slider_solves_the_value_that_it_shows():
    assert Slider("p", np.arange(0.1, 0.35, 0.1), start=0.3).values == (0.1, 0.2, 0.3)


def test_a_slider_starts_wherever_a_reader_has_moved_its_input():
    assert Slider("p", [1, 2, 4], start=2.5).values == (1, 2, 2.5, 4)
    assert Slider("p", [4, 2, 1], start=5).values == (5, 4, 2, 1)


@pytest.mark.parametrize(("values", "start"), [([1], 1), ([1, 1, 2], 1), ([1, 2], np.nan)])
def test_a_bad_slider_is_named(values, start):
    with pytest.raises(ValueError, match="'Price'"):
        Slider("Price", values, start)
