"""Fitted models from SurPyval, reliability, lifelines and ReLife, none of which is imported.

A family that SciPy has is rebuilt from its parameters, since those packages' own tails underflow,
and is then checked against the model's survival function. Any other is taken by its hazard.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from typing import Any

import numpy as np
from scipy import special, stats

from replib._numerics.arguments import descends
from replib._numerics.arrays import Array, Function, times
from replib.lifetimes._adapt import as_lifetime
from replib.lifetimes._hazard import HazardLifetime
from replib.lifetimes._weibull import Weibull

_CHANCES = np.array([0.9, 0.5, 0.1])  # of survival, at which the two must agree,
_AGREE = 1e-7  # to this

# Each takes a package's parameters in its own order, and gives a family, its shapes and its scale.
_Reading = tuple[Any, tuple[Any, ...], Any]
_SHARED: dict[str, Callable[..., _Reading]] = {
    "Weibull": lambda scale, shape: (stats.weibull_min, (shape,), scale),
    "Exponential": lambda rate: (stats.weibull_min, (1,), 1 / rate),
    "Lognormal": lambda mu, sigma: (stats.lognorm, (sigma,), np.exp(mu)),
    "Loglogistic": lambda scale, shape: (stats.fisk, (shape,), scale),
    "Gamma": lambda shape, rate: (stats.gamma, (shape,), 1 / rate),
    "Beta": lambda a, b: (stats.beta, (a, b), 1),
    "Rayleigh": lambda sigma: (stats.weibull_min, (2,), sigma * np.sqrt(2)),
    "Expoweibull": lambda scale, shape, power: (stats.exponweib, (power, shape), scale),
}
_OWN: dict[str, dict[str, Callable[..., _Reading]]] = {
    "surpyval": {},
    "reliability": {"Gamma": lambda scale, shape: (stats.gamma, (shape,), scale)},
    "lifelines": {
        "Exponential": lambda scale: (stats.weibull_min, (1,), scale),
        "Generalizedgamma": lambda mu, log_sigma, q: (
            stats.gengamma,
            (q**-2, q / np.exp(log_sigma)),
            np.exp(mu + np.log(q**2) * np.exp(log_sigma) / q),
        ),
    },
    "relife": {
        "Weibull": lambda shape, rate: (stats.weibull_min, (shape,), 1 / rate),
        "Loglogistic": lambda shape, rate: (stats.fisk, (shape,), 1 / rate),
    },
}
# These have a location and a scale, in that order, and reach below zero.
_LOCATED = {
    "Normal": stats.norm,
    "Logistic": stats.logistic,
    "Gumbel": stats.gumbel_l,
    "Gumbellev": stats.gumbel_r,
}


def translate(name: str, model: Any, package: str) -> Any:
    """Return a lifetime that `as_lifetime` takes, and that refitting `model` leaves alone."""
    try:
        return _READERS[package](model)
    except (AttributeError, TypeError) as error:
        raise TypeError(
            f"{name} must be one fitted, continuous, parametric lifetime, which this "
            f"{type(model).__name__} from {package} is not. For a regression, pass the "
            "distribution at one machine's covariates; for a non-parametric estimate, fit a "
            "family, or pass a scipy.stats.rv_histogram"
        ) from error
    except ValueError as error:
        raise ValueError(f"{name}, a {type(model).__name__} from {package}: {error}") from None


def _surpyval(model: Any) -> Any:
    if descends(model, "MixtureModel"):
        parts = [_surpyval(model.dist.from_params(row)) for row in model.params]
        return _mixture(parts, model.w)
    if descends(model, "NonParametricDistribution") or getattr(
        getattr(model, "dist", None), "discrete", False
    ):
        raise TypeError("it has steps")
    if descends(model, "Parametric"):
        found = _rebuilt("surpyval", model.dist.name, model.params, model.gamma, model.sf)
        if found:
            return found
    model = deepcopy(model)
    return HazardLifetime(model.Hf, model.hf)


def _reliability(model: Any) -> Any:
    model = getattr(model, "best_distribution", getattr(model, "distribution", model))
    if descends(model, "DSZI_Model"):
        raise ValueError(_NOT_ALL_FAIL)
    if descends(model, "Mixture_Model"):
        return _mixture([_reliability(part) for part in model.distributions], model.proportions)
    if descends(model, "Competing_Risks_Model"):
        parts = [as_lifetime("each risk", part) for part in model.distributions]
        return HazardLifetime(
            lambda t: sum(part.cumulative_hazard(t) for part in parts),
            lambda t: sum(part.hazard(t) for part in parts),
        )
    shifted = hasattr(model, "gamma") and model.name not in {"Beta", *_LOCATED}
    parameters, shift = (model.parameters[:-1], model.gamma) if shifted else (model.parameters, 0)
    return _rebuilt(
        "reliability", model.name, parameters, shift, lambda t: model.SF(t, show_plot=False)
    )


def _lifelines(model: Any) -> Any:
    if not descends(model, "ParametricUnivariateFitter"):
        raise TypeError("it is not parametric, or has covariates")
    family, model = type(model).__name__.removesuffix("Fitter"), deepcopy(model)
    found = _rebuilt("lifelines", family, model.params_, 0, model.survival_function_at_times)
    return found or HazardLifetime(model.cumulative_hazard_at_times, model.hazard_at_times)


def _relife(model: Any) -> Any:
    parameters = np.asarray(model.get_params(), dtype=float)
    if np.isnan(parameters).any() or descends(model, "ParametricLifetimeRegression"):
        raise TypeError("it is not fitted, or has covariates")
    if parameters.ndim > 1:
        raise ValueError(
            "it must be one lifetime; for a fleet, pass Weibull.from_rate(shape, rate)"
        )
    with suppress(RecursionError):  # a frozen regression cannot be copied
        model = deepcopy(model)
    found = _rebuilt("relife", type(model).__name__, parameters, 0, model.sf)
    return found or HazardLifetime(model.chf, model.hf)


_READERS = {
    "surpyval": _surpyval,
    "reliability": _reliability,
    "lifelines": _lifelines,
    "relife": _relife,
}
_NOT_ALL_FAIL = (
    "every machine must work at first and fail in the end, so a limited-failure or zero-inflated "
    "model cannot be used. Fit the family without those parameters"
)


def _rebuilt(package: str, name: str, parameters: Any, shift: float, survival: Function) -> Any:
    """The model as a Weibull or a scipy.stats distribution, or None if its family is neither."""
    name, families = name.capitalize(), _SHARED | _OWN[package]
    shapes: tuple[Any, ...]
    if name in _LOCATED:
        family, shapes, (shift, scale) = _LOCATED[name], (), parameters
    elif name == "Uniform":
        family, shapes, shift, scale = stats.uniform, (), parameters[0], np.ptp(parameters)
    elif name in families:
        family, shapes, scale = families[name](*parameters)
    else:
        return None
    frozen = family(*shapes, loc=shift, scale=scale)
    ages = np.maximum(frozen.isf(_CHANCES), 0)
    if not np.allclose(survival(ages), frozen.sf(ages), rtol=_AGREE, atol=0):
        raise ValueError(f"its survival is not that of a plain {name}: {_NOT_ALL_FAIL}")
    return Weibull(shapes[0], scale) if family is stats.weibull_min and not shift else frozen


def _mixture(parts: list[Any], weights: Any) -> HazardLifetime:
    lives, logs = [as_lifetime("each part", part) for part in parts], np.log(weights)[:, None]

    def surviving(t: Array) -> Array:
        return np.asarray(logs - [life.cumulative_hazard(t) for life in lives])

    def hazard(t: Array) -> Array:
        hazards = np.array([life.hazard(t) for life in lives])
        return np.asarray(times(special.softmax(surviving(t), axis=0), hazards).sum(axis=0))

    return HazardLifetime(lambda t: -special.logsumexp(surviving(t), axis=0), hazard)
