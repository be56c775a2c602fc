"""The calls that every policy answers, built on the cost and the length of one cycle."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cached_property, partial
from typing import Any, ClassVar, Self

import numpy as np
from numpy.random import Generator

from replib._numerics import search
from replib._numerics.arguments import amount, common_shape, read_bounds, store_amounts, whole
from replib._numerics.arrays import Array, Values, plain, quietly
from replib._numerics.simulation import estimate
from replib._results import Optimum, Simulation, Wording
from replib._salvage import Salvage
from replib.lifetimes._base import Lifetime
from replib.lifetimes._scipy import as_lifetime
from replib.lifetimes._weibull import Weibull

# Assets solved at once: enough to spread NumPy's overhead, few enough to stay in the cache.
_SOLVED_AT_ONCE, _SCANNED_AT_ONCE = 4096, 256


class Policy(ABC):
    """A cost N(x) / D(x), by the renewal-reward theorem.

    The cost falls wherever the marginal cost N'/D' is below it. So a policy states N, D and
    N'/D', and the slope and both limits follow from those.
    """

    _wording: ClassVar[Wording] = Wording()
    _discrete: ClassVar[bool] = False

    @abstractmethod
    def _cycle(self, x: Array) -> tuple[Array, Array]:
        """N and D: the expected cost and length of a cycle."""

    @abstractmethod
    def _marginal(self, x: Array) -> Array:
        """N'/D': what a little more time costs."""

    @abstractmethod
    def _grid(self, low: Array, high: Array) -> Array:
        """Points that show the shape of the marginal cost, one column an asset."""

    @abstractmethod
    def _draw(self, x: float, size: int, rng: Generator) -> tuple[Array, Array]:
        """The cost and length of `size` cycles, from drawn failures."""

    @property
    def _noise(self) -> float:
        return 1e-12

    @property
    def _vectorised(self) -> bool:
        """Whether the formulas broadcast. If not, a fleet is solved one asset at a time."""
        return False

    @property
    def _solved(self) -> bool:
        """Whether `_solve` gives the one local minimum, so that no scan is needed."""
        return False

    def _solve(self) -> Array:
        raise NotImplementedError

    def _error(self, x: Array) -> Values:
        """An estimate of the error in N, where the numerics do not already answer for it."""
        return 0.0

    def _report(self, x: Array, ratio: Array) -> Array:
        """The cost, from N / D. Parts that x cannot change are kept out of the search."""
        return ratio

    def cost(self, x: Values) -> Values:
        """Return the expected cost at `x`, with its limits at 0 and ``inf``.

        Parameters
        ----------
        x : float or array_like
            The decision variable. It broadcasts with the policy's own arrays.

        Returns
        -------
        float or ndarray

        Raises
        ------
        AccuracyError
            If the cost cannot be computed to a relative 1e-8.

        Examples
        --------
        >>> from replib import PeriodicReplacement, Weibull
        >>> PeriodicReplacement(Weibull(2, 1), repair_cost=1, replacement_cost=4).cost([0, 1, 2])
        array([inf,  5.,  4.])
        """
        x = self._read_x(x)
        shape = common_shape({**self._arrays, "x": x})
        with quietly():
            if self._vectorised or not self._shape:
                costs = self._full_cost(np.atleast_1d(x)).reshape(shape)
            else:
                costs, ages = np.empty(shape), np.broadcast_to(x, shape)
                for asset, where in self._each_asset(shape):
                    costs.flat[where] = asset._full_cost(ages.flat[where])
        search.require_accuracy(x, costs)
        return plain(costs)

    def optimum(self, bounds: Values = None) -> Optimum:
        """Return the global minimum of the cost.

        Parameters
        ----------
        bounds : (low, high), optional
            The range allowed, by default all of it. Either end may be None, or an array.

        Returns
        -------
        Optimum
            Never replacing is an answer: ``at`` is then ``inf`` and ``cost`` is the limit.

        Raises
        ------
        AccuracyError
            If the optimum cannot be established in double precision.

        Examples
        --------
        >>> from replib import PeriodicReplacement, Weibull
        >>> policy = PeriodicReplacement(Weibull(2, 1), repair_cost=1, replacement_cost=4)
        >>> policy.optimum(bounds=(0, 1))
        Optimum(at=1.0, cost=5.0, kind='upper')
        """
        at, cost, kind = self._best(*self._read_bounds(bounds))
        search.require_finite(cost)
        return self._optimum(at, cost, kind)

    def _best(self, low: Values, high: Values) -> list[Values]:
        shape = common_shape({**self._arrays, "the low bound": low, "the high bound": high})
        low, high = (np.full(shape, end).ravel() for end in (low, high))
        at, cost, kind = np.empty(low.size), np.empty(low.size), np.empty(low.size, np.int8)
        with quietly():
            for part, where in self._batches(shape):
                ends = low[where], high[where]
                at[where], ratio, kind[where] = search.best(
                    part, part._minima(*ends), *ends, discrete=self._discrete
                )
                cost[where] = part._report(at[where], ratio)
        return [a.reshape(shape) for a in (at, cost, search.KINDS[kind])]

    def local_minima(self) -> list[Optimum]:
        """Return every interior local minimum of one asset's cost, in order of ``at``.

        Examples
        --------
        >>> from replib import PeriodicReplacement, Weibull
        >>> PeriodicReplacement(Weibull(2, 1), repair_cost=1, replacement_cost=4).local_minima()
        [Optimum(at=2.0, cost=4.0, kind='interior')]
        """
        if self._shape:
            raise ValueError(f"local_minima takes one asset, not a fleet of shape {self._shape}")
        with quietly():
            minima = self._minima(np.zeros(1), np.full(1, 1e300))
            at, ratios = search.distinct_minima(self, minima, float(self._discrete))
            costs = self._report(at, ratios)
        return [self._optimum(x, cost, "interior") for x, cost in zip(at, costs, strict=True)]

    def simulate(self, x: Values, *, cycles: int, seed: int) -> Simulation:
        """Estimate the cost at `x` from drawn failure times, with none of the cost formulas.

        Parameters
        ----------
        x : float or array_like
            The decision variable.
        cycles : int
            How many cycles to draw, at least 2. Memory does not grow with it.
        seed : int
            The same seed gives the same answer. Each element of an array starts from it.

        Returns
        -------
        Simulation

        Examples
        --------
        >>> from replib import PeriodicReplacement, Weibull
        >>> policy = PeriodicReplacement(Weibull(2, 1), repair_cost=1, replacement_cost=4)
        >>> round(policy.simulate(2, cycles=100_000, seed=1).cost, 1)
        4.0
        """
        x, cycles, seed = self._read_x(x), whole("cycles", cycles, 2), whole("seed", seed, 0)
        shape = common_shape({**self._arrays, "x": x})
        ages, cost, error = np.broadcast_to(x, shape), np.empty(shape), np.empty(shape)
        with quietly():
            for asset, where in self._each_asset(shape):
                for i in where:
                    draw = partial(asset._draw, ages.flat[i])
                    cost.flat[i], error.flat[i] = estimate(draw, cycles, seed)
        search.require_accuracy(ages, cost)
        return Simulation(plain(cost), plain(error))

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the parameters, and none of the tables cached beside them."""
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]

    def _read_x(self, x: Values) -> Values:
        return amount("x", x, infinite=True)

    def _read_bounds(self, bounds: Values) -> tuple[Values, Values]:
        return read_bounds(bounds)

    def _optimum(self, at: Values, cost: Values, kind: Values, words: Any = None) -> Optimum:
        at, cost, kind = (plain(value) for value in (at, cost, kind))
        if isinstance(at, np.ndarray):
            at.flags.writeable = cost.flags.writeable = kind.flags.writeable = False
        elif self._discrete and at < math.inf:
            at = int(at)
        return Optimum(at, cost, kind, _wording=words or self._wording)

    def _full_cost(self, x: Array) -> Array:
        return self._report(x, self._cost(x))

    def _cost(self, x: Array) -> Array:
        cost, length = self._cycle(x)
        ratio = np.asarray(cost / length)
        by_hopital = ((x == 0) & np.isnan(ratio)) | (np.isinf(x) & np.isinf(length))
        if by_hopital.any():
            ratio = np.where(by_hopital, self._marginal(x), ratio)
        return np.where(self._error(x) > search.ACCURACY * cost, np.nan, ratio)

    def _cost_and_slope(self, x: Array) -> tuple[Array, Array]:
        cost, length = self._cycle(x)
        ratio, marginal = cost / length, self._marginal(x)
        slope = (marginal - ratio) / (np.abs(marginal) + np.abs(ratio))
        slope = np.where(np.isinf(marginal), np.sign(marginal), slope)
        lost = ((cost != 0) & (np.abs(cost) < 1e-290)) | np.isinf(length)
        return np.where(lost, np.nan, ratio), np.where(lost, np.nan, slope)

    def _minima(self, low: Array, high: Array) -> search.Minima:
        if self._solved:
            return search.Minima(np.broadcast_to(self._solve(), (1, low.size)))
        return search.scan(self, self._grid(low, high), low.size)

    @cached_property
    def _arrays(self) -> dict[str, Array]:
        return dict(arrays_in(self))

    @cached_property
    def _shape(self) -> tuple[int, ...]:
        return common_shape(self._arrays)

    def _take(self, rows: Values) -> Self:
        """The assets at these places in the flattened fleet."""
        return _select(self, self._shape, rows) if self._shape else self

    def _assets(self, shape: tuple[int, ...]) -> Array:
        """Which asset stands at each place in a flattened result of this shape."""
        own = np.arange(math.prod(self._shape)).reshape(self._shape)
        return np.broadcast_to(own, shape).ravel()

    def _each_asset(self, shape: tuple[int, ...]) -> Iterator[tuple[Self, Array]]:
        order = np.argsort(self._assets(shape), kind="stable")
        if order.size:
            for asset, where in enumerate(order.reshape(math.prod(self._shape), -1)):
                yield self._take(asset), where

    def _batches(self, shape: tuple[int, ...]) -> Iterator[tuple[Self, slice]]:
        if not shape:
            yield self, slice(None)
            return
        assets = self._assets(shape)
        size = _SOLVED_AT_ONCE if self._solved else _SCANNED_AT_ONCE if self._vectorised else 1
        for start in range(0, assets.size, size):
            where = slice(start, start + size)
            yield self._take(assets[where] if size > 1 else assets[start]), where


class MachinePolicy(Policy):
    """A policy for one lifetime, or for a fleet of them."""

    lifetime: Any

    def _check(self, *amounts: str) -> None:
        store_amounts(self, *amounts)
        _ = self._life, self._shape  # each raises on bad input

    @cached_property
    def _life(self) -> Lifetime:
        return as_lifetime("lifetime", self.lifetime)

    @property
    def _vectorised(self) -> bool:
        return isinstance(self.lifetime, Weibull)

    def _grid(self, low: Array, high: Array) -> Array:
        return self._life.knots()


def joint_grid(life: Lifetime, salvage: Salvage | None) -> Array:
    """The knots of both, each of which has one column or one an asset."""
    grids = [life.knots(), *([salvage._knots()] if salvage else [])]
    width = max(grid.shape[1] for grid in grids)
    return np.concatenate([np.broadcast_to(grid, (len(grid), width)) for grid in grids])


def arrays_in(owner: Any) -> Iterator[tuple[str, Array]]:
    for field in fields(owner):
        value = getattr(owner, field.name)
        if isinstance(value, np.ndarray):
            yield field.name, value
        elif is_dataclass(value):
            yield from ((f"{field.name}.{name}", array) for name, array in arrays_in(value))


def _select(owner: Any, shape: tuple[int, ...], rows: Values) -> Any:
    """Copy a dataclass with its arrays cut down to `rows`. They need no second check."""
    copy = object.__new__(type(owner))
    for field in fields(owner):
        value = getattr(owner, field.name)
        if isinstance(value, np.ndarray):
            full = value.ravel() if value.shape == shape else np.broadcast_to(value, shape).flat
            value = plain(full[rows])
        elif is_dataclass(value):
            value = _select(value, shape, rows)
        object.__setattr__(copy, field.name, value)
    return copy
