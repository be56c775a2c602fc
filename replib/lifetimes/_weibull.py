"""The Weibull lifetime, as users hold it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from replib._numerics.arguments import amount, common_shape, store_amounts
from replib._numerics.arrays import Function, Values, plain, quietly
from replib.lifetimes._closed_forms import WeibullLifetime


@dataclass(frozen=True)
class Weibull:
    r"""A Weibull lifetime, or a fleet of them.

    Parameters
    ----------
    shape : float or array_like
        :math:`\beta`. The hazard rises with age if it is above 1, and falls if it is below.
    scale : float or array_like
        :math:`\eta`, the age by which 63% of machines have failed.

    Notes
    -----
    The cumulative hazard is :math:`H(t) = (t/\eta)^\beta`, as in `scipy.stats.weibull_min`.

    Examples
    --------
    >>> from replib import Weibull
    >>> Weibull(2, 5).cumulative_hazard(10)
    4.0
    """

    shape: Values
    scale: Values

    def __post_init__(self) -> None:
        store_amounts(self, "shape", "scale", positive=True)
        common_shape(vars(self))

    @classmethod
    def from_rate(cls, shape: Values, rate: Values) -> Weibull:
        r"""Build it from :math:`H(t) = (\lambda t)^\beta`, Yakasai's equation 4.1.

        Examples
        --------
        >>> Weibull.from_rate(2, 0.2)
        Weibull(shape=2.0, scale=5.0)
        """
        with quietly():
            return cls(shape, 1 / amount("rate", rate, positive=True))

    @classmethod
    def from_coefficient(cls, shape: Values, coefficient: Values) -> Weibull:
        r"""Build it from :math:`H(t) = a t^\beta`, the form in Waziri et al. and Choi and Lee.

        Examples
        --------
        >>> Weibull.from_coefficient(2, 0.25)
        Weibull(shape=2.0, scale=2.0)
        """
        shape = amount("shape", shape, positive=True)
        coefficient = amount("coefficient", coefficient, positive=True)
        common_shape({"shape": shape, "coefficient": coefficient})
        with quietly():
            return cls(shape, np.power(coefficient, -1 / shape))

    def cumulative_hazard(self, t: Values) -> Values:
        r"""Return :math:`H(t) = (t/\eta)^\beta`, the mean number of minimal repairs by age `t`.

        Examples
        --------
        >>> Weibull(2, 1).cumulative_hazard([1, 2, 3])
        array([1., 4., 9.])
        """
        return self._at_ages(self._life.cumulative_hazard, t)

    def hazard(self, t: Values) -> Values:
        r"""Return :math:`h(t) = H'(t)`, the failure rate at age `t`.

        Examples
        --------
        >>> Weibull(2, 1).hazard(3)
        6.0
        """
        return self._at_ages(self._life.hazard, t)

    def survival(self, t: Values) -> Values:
        r"""Return :math:`R(t) = e^{-H(t)}`, the chance of no failure by age `t`.

        Examples
        --------
        >>> round(Weibull(2, 5).survival(5), 4)
        0.3679
        """
        return self._at_ages(self._life.survival, t)

    def mean(self) -> Values:
        r"""Return :math:`\eta\,\Gamma(1 + 1/\beta)`, the mean time to the first failure.

        Examples
        --------
        >>> Weibull(0.5, 10).mean()
        20.0
        """
        with quietly():
            return plain(self._life.mean())

    def _at_ages(self, function: Function, t: Values) -> Values:
        t = amount("t", t, infinite=True)
        common_shape({**vars(self), "t": t})
        with quietly():
            return plain(function(np.asarray(t)))

    @property
    def _life(self) -> WeibullLifetime:
        return WeibullLifetime(self.shape, self.scale)
