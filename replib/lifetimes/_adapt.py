"""Whatever users hold, as a `Lifetime`, or the reason why it is not one."""

from __future__ import annotations

import sys
from functools import lru_cache
from typing import Any

import numpy as np

from replib._numerics.arrays import quietly
from replib.lifetimes._base import Lifetime
from replib.lifetimes._hazard import HazardLifetime
from replib.lifetimes._scipy import ScipyLifetime
from replib.lifetimes._weibull import Weibull

_MOST_BELOW_ZERO = 1e-3  # so little is an artefact of fitting a normal; more is the user's call
_PEERS = {"surpyval", "reliability", "lifelines", "relife"}


def as_lifetime(name: str, value: Any) -> Lifetime:
    """Return `value`, the argument called `name`, as a `Lifetime`."""
    if isinstance(value, Weibull | HazardLifetime):
        return value._life
    if isinstance(value, Lifetime):
        return value
    packages = [kind.__module__.partition(".")[0] for kind in type(value).__mro__]
    with quietly():
        if peer := _PEERS.intersection(packages):
            from replib.lifetimes._peers import translate  # it needs scipy.stats, which is slow

            return as_lifetime(name, translate(name, value, peer.pop()))
        if "scipy" in packages and "scipy.stats" in sys.modules and hasattr(value, "cdf"):
            return _from_scipy(name, value)
    raise TypeError(
        f"{name} must be a replib.Weibull, a HazardLifetime, a continuous scipy.stats distribution "
        "or a parametric model from SurPyval, reliability, lifelines or ReLife, "
        f"not {type(value).__module__}.{type(value).__name__}".replace("builtins.", "")
    )


@lru_cache(maxsize=64)
def _from_scipy(name: str, value: Any) -> Lifetime:
    """Both kinds: a frozen distribution, and a random variable, whose `sf` is called `ccdf`."""
    from scipy import stats

    family = getattr(value, "dist", value)
    kinds = {kind.__name__ for kind in type(family).__mro__}
    if kinds & {"rv_discrete", "DiscreteDistribution"}:
        raise TypeError(f"{name} must be a continuous distribution, but this one is discrete")
    if (
        not hasattr(value, "support")
        or getattr(value, "numargs", 0)
        or family is value is getattr(stats, getattr(value, "name", ""), None)
    ):
        raise TypeError(
            f"{name} must be a frozen distribution of one variable, with its parameters, "
            "such as scipy.stats.gamma(2, scale=100)"
        )
    start, end = value.support()
    if np.ndim(start):
        raise ValueError(f"{name} must have scalar parameters; only a Weibull takes arrays")
    if not (start < end and np.isfinite(median := value.median())):
        raise ValueError(f"{name} must have valid parameters, but scipy rejects these")
    if start < 0 and (below := value.cdf(0)) > _MOST_BELOW_ZERO:
        raise ValueError(
            f"{name} must have at most 0.1% of its chance at negative ages, not {below:.2%}. "
            f"To cut that off, pass scipy.stats.truncate({_as_variable(name, value)}, lb=0)"
        )
    sf = value.sf if hasattr(value, "sf") else value.ccdf
    return ScipyLifetime((value.cdf, sf, value.logpdf), float(start), float(end), float(median))


def _as_variable(name: str, value: Any) -> str:
    """The code for a distribution as a random variable, which is what `truncate` takes."""
    family = getattr(value, "dist", value)
    if not hasattr(family, "shapes"):
        return name
    shapes = (family.shapes or "").replace(",", " ").split()
    positional = zip([*shapes, "loc", "scale"], getattr(value, "args", ()), strict=False)
    given = {"loc": 0, "scale": 1, **dict(positional), **getattr(value, "kwds", {})}
    if family.name == "norm":
        return f"scipy.stats.Normal(mu={given['loc']}, sigma={given['scale']})"
    arguments = ", ".join(f"{shape}={given[shape]}" for shape in shapes)
    source = name if family is value else f"{name}.dist"
    if type(family).__module__.startswith("scipy") and family is not value:
        source = f"scipy.stats.{family.name}"
    return (
        f"scipy.stats.make_distribution({source})({arguments}) * {given['scale']} + {given['loc']}"
    )
