"""How often a working machine and its successors are replaced, at failure or at age x.

Ages run down the rows and times along the columns. Each new machine starts the same story, so all
ages share one solution of the renewal equation.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.special import exprel

from replib._numerics.arrays import Array, times
from replib._results import AccuracyError
from replib.lifetimes._base import Lifetime

_TIE = 1e-12  # times this close, as a share of themselves, differ only by rounding
_SETTLED = 2e-5  # a fifth of the accuracy promised, since a rough lifetime converges slowly
_REFINEMENT = 2.1  # not 2, so that a kink falls at a new place in its cell on each grid
_FEWEST_CELLS = 8  # in the longest life that matters, and between the lifetime's quartiles
_MOST_CELLS = 2**19  # which take about 200 MB
_ALIASING = 24.0  # the FFT's wrap-around is damped by exp(-_ALIASING)
_AT_ONCE = 2**17  # numbers in one block of a sum over cells, so that memory stays small


def schedule(clock: Array, x: float) -> tuple[Array, Array]:
    """How many multiples of x the clock has reached, and how long ago it passed the last."""
    count = np.floor(clock / x * (1 + _TIE))
    since = clock - times(count, x)
    return count, np.where(since > _TIE * clock, since, 0)


def hazard_met(life: Lifetime, x: float, age: Array, t: Array) -> Array:
    """The cumulative hazard that the machine in hand meets by time t, if it stops at age x."""
    later = life.cumulative_hazard(np.minimum(age + t, x))
    return np.where(age < x, later - life.cumulative_hazard(age), 0)


def replacements(life: Lifetime, x: float, rate: float, age: Array, t: Array) -> Array:
    """Counts under age replacement: (plain, discounted) by (planned, failures) by age by time.

    The grid is refined until three answers agree. Only unsettled ages and times go on, so an
    early time gets a short, fine grid of its own. NaN means that the hazard is not known.
    """
    rates = np.unique([0, rate])[:, None, None]
    counts, change = np.zeros((rates.size, 2, age.size, t.size)), np.ones((age.size, t.size))
    rows, columns = np.arange(age.size), np.arange(t.size)
    spread = np.ptp(life.age_at(-np.log([0.75, 0.25])))
    step = _REFINEMENT * spread / _FEWEST_CELLS
    while rows.size:
        horizon = t[columns].max() or step
        span = min(x, horizon)
        step = min(step / _REFINEMENT, span / _FEWEST_CELLS)
        if not horizon <= _MOST_CELLS * step:
            raise AccuracyError(
                f"the counts at time {horizon:g} cannot be found to 1e-4 on {_MOST_CELLS:,} steps. "
                "Ask for earlier times; far ahead, spending runs at the rate that `cost` gives"
            )
        grid = np.linspace(0, span, math.ceil(span / step) + 1)
        new, doubt = _on_grid(life, x, rates, age[rows], t[columns], grid)
        step, at = grid[1], (..., rows[:, None], columns)
        moved = np.abs(new - counts[at]).max(axis=(0, 1))
        unsettled = (moved + doubt > _SETTLED) | (change[at] > _REFINEMENT**3 * _SETTLED)
        counts[at], change[at] = new, moved
        rows, columns = rows[unsettled.any(axis=1)], columns[unsettled.any(axis=0)]
    return np.maximum(counts[[0, -1]], 0)


def _on_grid(
    life: Lifetime, x: float, rates: Array, age: Array, t: Array, grid: Array
) -> tuple[Array, Array]:
    """The counts, by conditioning on how the machine in hand ends, and what the grid cannot see.

    Whatever jumps is summed in closed form: the runs of planned replacements that start now, or
    at the first failure. The rest is continuous, and is read off one renewal solution.
    """
    step, (reach,) = grid[1], life.cumulative_hazard(np.array([x]))
    nodes, successors = _new_machine(life, x, rates, grid, t.max())
    # A cycle ends as planned with chance exp(-fade), discounted. The limits keep out 0 / 0.
    fade = np.clip(reach + times(rates, x), 1e-200, 1e200)

    def later(t: Array) -> Array:
        return np.array([[np.interp(t, nodes, count) for count in pair] for pair in successors])

    def run(cycles: Array) -> Array:
        return np.asarray(np.expm1(-fade * cycles) / np.expm1(-fade))

    def failed(t: Array, age: Array = age) -> Array:
        return np.asarray(-np.expm1(-hazard_met(life, x, age, t)))

    def pair(planned: Array, failures: Array) -> Array:
        return np.stack(np.broadcast_arrays(planned, failures), axis=1)

    # It fails. Before `since`, that leaves time for `cycles` planned replacements; after, one less.
    cycles, since = schedule(t[None], x)
    always = pair(np.exp(-fade) * run(np.maximum(cycles - 1, 0)), cycles > 0)
    if_early = pair(np.exp(-fade * cycles) * (cycles > 0), cycles == 0)
    cut = np.exp(-rates * since)[:, None]
    early = failed(since)
    counts = if_early * cut * early
    graded = grid * (grid / grid[-1])  # finest at the start, where the density may be infinite
    block = max(_AT_ONCE // (age.size + t.size), 1)
    for start in range(0, grid.size - 1, block):
        edges = graded[start : start + block + 1]
        discount = _mean_discount(rates, edges).mT[:, None]
        worth = discount * (later(t - (edges[:-1] + edges[1:])[:, None] / 2) + always)
        counts += np.diff(failed(edges)) @ (worth + if_early * np.maximum(discount - cut, 0))

    # Or it reaches x. Within a cell, the successors' counts follow the curve of the first failure.
    due, overdue = schedule(t + np.minimum(age, x), x)
    cycles, young = np.maximum(due - 1, 0), np.zeros(1)
    after = (times(cycles, x) + overdue) * (due > 0)
    fresh, unbroken = failed(overdue, young) * (due > 0), np.exp(-fade * cycles)
    bend = (fresh - np.interp(overdue * (due > 0), grid, failed(grid, young))) * unbroken
    bend *= np.exp(-rates * overdue)
    lasts = np.exp(-hazard_met(life, x, age, np.array(x)) - times(rates, np.maximum(x - age, 0)))
    counts += lasts[:, None] * (later(after) + pair(run(due) + cycles * bend, bend))

    # Two failures within the first cells of a life escape the grid.
    unseen = lasts[0] * unbroken[0] * (due * fresh) ** 2 * (overdue < 2 * step)
    again = np.exp(-fade[0] * (t // x)) * (t // x + 1) ** 2 * failed(since, young)
    return counts, unseen + early * again * (since < 2 * step)


def _new_machine(
    life: Lifetime, x: float, rates: Array, grid: Array, horizon: float
) -> tuple[Array, Array]:
    """From new: times, and by each the planned replacements that follow a failure, and failures.

    Each failure is shared between the nodes on either side, so as to keep its mean age exact.
    The renewal equation is then a division of power series, done by FFT.
    """
    step, survival = grid[1], life.survival(grid)
    nodes = step * np.arange(math.ceil(horizon / step) + 2)
    size = 2 ** math.ceil(math.log2(3 * max(nodes.size, grid.size)))
    damping = np.exp(-_ALIASING / size * np.arange(size))

    def series(terms: Array) -> Array:
        return np.fft.rfft(terms * damping[: terms.size], size)

    working = np.diff(life.first_life(grid, 0.0)[1]) / step
    renewals = 1 / series(np.diff(working, prepend=0, append=0))
    failures = series(-np.diff(survival)) * renewals
    planned = series(np.r_[np.zeros(grid.size - 1), survival[-1]])
    steps = np.fft.irfft([failures * planned / (1 - planned), failures]) / damping
    steps[0, : grid.size - 1 if grid[-1] == x else None] = 0  # exactly, without the FFT's noise
    totals = np.cumsum(steps[:, : nodes.size - 1] * _mean_discount(rates, nodes), axis=-1)
    return nodes, np.insert(totals, 0, 0, axis=-1)


def _mean_discount(rates: Array, edges: Array) -> Array:
    return np.asarray(np.exp(-rates * edges[:-1]) * exprel(-rates * np.diff(edges)))
