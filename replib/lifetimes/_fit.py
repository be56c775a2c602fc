"""A Weibull from records: the best fit, and the region of fits that the records allow.

A record is watched from age e to age t, and ends in a failure or not. With r failures in all,

    log-likelihood = sum over failures of log h(t) - m,    m = sum over records of H(t) - H(e).

Take m, the number of failures that the model expects, as a parameter in place of the scale. Since
m = S(shape) / scale^shape, where S is the sum of t^shape - e^shape, the log-likelihood splits:

    r (log m - m / r) + r (shape * mean of log t over failures - log(S / shape)) + constant.

The first part is greatest at m = r. The second is concave, because S / shape is the integral of
exp(shape * u) over the logarithms u of the ages watched. So there is at most one best fit, the
region around it is convex in (shape, m), and every search here is for one root in one variable.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable

import numpy as np
from scipy import special

from replib._numerics.arguments import amount, common_shape, real_numbers, shared_index
from replib._numerics.arrays import Array, Values, quietly
from replib._results import AccuracyError

# The scale is a power 1 / shape of the data, so smaller shapes soon leave double precision.
_LEAST_SHAPE = 0.05
# Points around the region. They miss an interval's end by about 0.1% of its width.
_POINTS = 64
# The chi-squared cut-off is a limit for many failures. For r, it is widened by 1 + _WIDENING / r.
_WIDENING = 1.5


class Likelihood:
    """The Weibull likelihood of some records. Ages are held as shares of the oldest."""

    def __init__(self, ages: Values, failed: Values, entry: Values, count: Values) -> None:
        ages, failed, entry, count = _read(ages, failed, entry, count)
        self.failures = float(count[failed].sum())
        watched = ages > entry
        if not self.failures:
            raise ValueError(
                "the records hold no failure, so a longer life always fits better; "
                "failed must be true for at least one"
            )
        if not watched.any():
            raise ValueError("no machine was watched for any time: every entry equals its age")
        self.oldest = ages[watched].max()
        self.mean_log = np.average(np.log(ages[failed] / self.oldest), weights=count[failed])
        if self.mean_log >= 0:
            raise ValueError(
                "the failures come no earlier than the greatest age watched, so a larger shape "
                "always fits better; add a failure at a younger age, or an older survivor"
            )
        ages, entry, self.count = ages[watched], entry[watched], count[watched]
        self.logs = np.log(ages / self.oldest)
        with quietly():  # log(t / e), which for e = 0 need only be large enough to vanish in exp
            self.spans = np.minimum(np.log1p((ages - entry) / entry), 1e6)

    def best(self) -> tuple[float, float]:
        """Return the shape and scale of greatest likelihood."""
        if self._slope(_LEAST_SHAPE) <= 0:
            raise ValueError(
                f"failures thin out with age too fast for a Weibull of shape {_LEAST_SHAPE} or "
                "more; check entry, or add records of machines that were watched from new"
            )
        shape = _root_above(self._slope, _LEAST_SHAPE)
        return shape, float(self._scale(shape, self.failures))

    def region(self, level: float) -> tuple[Array, Array]:
        """Return shapes and scales: the best fit, then in order around the region's edge."""
        level = amount("level", level)
        if np.ndim(level) or not 0 < level < 1:
            raise ValueError(f"level must be one number between 0 and 1, such as 0.95, not {level}")
        shape, scale = self.best()
        cutoff = special.chdtri(1, 1 - level) * (1 + _WIDENING / self.failures)
        floor = self._height(shape) - cutoff / (2 * self.failures)

        def room(shape: Values) -> Values:
            return self._height(shape) - floor

        low, high = _LEAST_SHAPE, _root_above(room, shape)
        if room(low) < 0:
            low = _root_above(lambda trial: -room(min(trial, shape)), low)
        else:
            warnings.warn(
                f"the records allow shapes below {low}, where the fleet stops, so an interval "
                "may be too short at that end; add failures, or machines watched from new",
                stacklevel=3,
            )
        # The shapes crowd at both ends, where the edge turns, and most at the low end, where the
        # scale moves fastest. Each is used twice, with the least and the greatest m.
        turn = np.linspace(0, np.pi, _POINTS // 2)
        shapes = (low**0.5 + (high**0.5 - low**0.5) * np.sin(turn / 2) ** 2) ** 2
        few, many = self.failures * _ratios(np.maximum(room(shapes), 0))
        scales = self._scale(shapes, np.array([few, many]))
        return np.r_[shape, shapes, shapes[::-1]], np.r_[scale, scales[0], scales[1, ::-1]]

    def _exposure(self, shape: Values) -> Array:
        """S, in a form that keeps its digits when a record is short."""
        shape = np.asarray(shape)[..., None]
        return np.asarray((np.exp(shape * self.logs) * -np.expm1(-shape * self.spans)) @ self.count)

    def _height(self, shape: Values) -> Values:
        """The shape's part of the log-likelihood, for each failure."""
        return shape * self.mean_log - np.log(self._exposure(shape) / shape)

    def _slope(self, shape: float) -> float:
        """The derivative of `_height`."""
        lost = np.expm1(-shape * self.spans)
        weights = self.count * np.exp(shape * self.logs)
        growth = weights @ (self.spans * (1 + lost) - self.logs * lost)
        return float(self.mean_log + 1 / shape + growth / (weights @ lost))

    def _scale(self, shape: Values, expected: Values) -> Array:
        with quietly():
            scale = np.asarray(self.oldest * (self._exposure(shape) / expected) ** (1 / shape))
        if not np.all((scale > 0) & (scale < math.inf)):
            raise AccuracyError(
                "the records allow a scale outside double precision; "
                "change the unit of time, or lower the level"
            )
        return scale


def _root_above(function: Callable[[float], float], low: float) -> float:
    """Find where a function that is positive at `low` turns negative."""
    from scipy.optimize import brentq  # slow to import

    while function(4 * low) > 0:
        low *= 4
    return float(brentq(function, low, 4 * low, xtol=1e-14))


def _ratios(room: Array) -> Array:
    """Solve x - 1 - log x = room for x = m / r, below 1 and above it.

    This is Lambert's W, but SciPy's loses half its digits where the two roots meet.
    """
    reach = np.sqrt(2 * room) + room
    logs = np.array([-reach, np.log1p(reach)])
    for _ in range(5):  # Newton's method on a convex function, from just outside each root
        slope = np.expm1(logs)
        logs -= (slope - logs - room) / np.where(slope == 0, math.inf, slope)
    return np.asarray(np.exp(logs))


def _read(ages: Values, failed: Values, entry: Values, count: Values) -> list[Array]:
    """Check the records, and return their four columns without the rows that count for none."""
    shared_index({"ages": ages, "failed": failed, "entry": entry, "count": count})
    flags = np.asarray(failed)
    if flags.dtype.kind in "bO" and all(isinstance(f, bool | np.bool_) for f in flags.flat):
        flags = flags.astype(int)
    columns = {
        "ages": amount("ages", ages),
        "failed": real_numbers("failed", flags),
        "entry": amount("entry", entry),
        "count": amount("count", count),
    }
    for name, column in columns.items():
        if np.ndim(column) > 1:
            raise ValueError(f"{name} must be one column of records, not of shape {column.shape}")
    common_shape(columns)
    ages, failed, entry, count = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
    faults = {
        "failed must be true or 1 for a failure, and false or 0 for a survivor": (
            (failed != 0) & (failed != 1)
        ),
        "count must be a whole number of machines": count % 1 != 0,
        "entry must be the age at which watching began, no greater than ages": entry > ages,
        "a Weibull cannot fail at age 0, so give a failure's age more finely or leave it out": (
            (ages == 0) & (failed * count > 0)
        ),
    }
    for fault, rows in faults.items():
        if rows.any():
            raise ValueError(f"{fault}: see the record at index {rows.argmax()}")
    return [column[count > 0] for column in (ages, failed == 1, entry, count)]
