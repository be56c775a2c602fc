"""Whatever users hold, as a `Lifetime`, or the reason why it is not one."""

from __future__ import annotations

from typing import Any

from replib._numerics.arrays import quietly
from replib.lifetimes._base import Lifetime
from replib.lifetimes._hazard import HazardLifetime
from replib.lifetimes._weibull import Weibull

_PEERS = {"surpyval", "reliability", "lifelines", "relife"}


def as_lifetime(name: str, value: Any) -> Lifetime:
    """Return `value`, the argument called `name`, as a `Lifetime`."""
    if isinstance(value, Weibull | HazardLifetime):
        return value._life
    if isinstance(value, Lifetime):
        return value
    packages = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    with quietly():  # each adapter is loaded only for those who hold such a lifetime
        if peer := packages & _PEERS:
            from replib.lifetimes._peers import translate

            return as_lifetime(name, translate(name, value, peer.pop()))
        if "scipy" in packages and hasattr(value, "cdf"):
            from replib.lifetimes._distributions import adapt

            return adapt(name, value)
    raise TypeError(
        f"{name} must be a replib.Weibull, a HazardLifetime, a continuous scipy.stats distribution "
        "or a parametric model from SurPyval, reliability, lifelines or ReLife, "
        f"not {type(value).__module__}.{type(value).__name__}".replace("builtins.", "")
    )
