"""Ages that show the shape of a hazard about which nothing is known in advance."""

from __future__ import annotations

import numpy as np

from replib._numerics.arrays import EPS, Array
from replib.lifetimes._base import Lifetime


def refine(life: Lifetime, knots: Array) -> Array:
    """Halve the gaps until none holds over 1/128 of the failures or a large step in log H."""

    def position(t: Array) -> Array:
        H = np.clip(life.cumulative_hazard(t), 1e-300, 1e300)
        return np.asarray(-128 * np.expm1(-H) + 16 * np.arcsinh(np.log(H) / 6))

    positions = position(knots)
    for _ in range(40):
        wide = np.flatnonzero((np.diff(positions) > 1) & (np.diff(knots) > 8 * EPS * knots[1:]))
        if wide.size == 0 or knots.size > 5000:
            break
        middle = np.sqrt(knots[wide]) * np.sqrt(knots[wide + 1])
        knots = np.insert(knots, wide + 1, middle)
        positions = np.insert(positions, wide + 1, position(middle))
    return np.union1d(knots, _at_jumps(life, knots))


def _at_jumps(life: Lifetime, knots: Array) -> Array:
    """Halve each gap in which Simpson's rule on h misses H, as at a histogram's steps."""
    H = life.cumulative_hazard(knots)
    wanted = (H[1:] > 1e-9) & (H[:-1] < 40)
    a, b = knots[:-1][wanted], knots[1:][wanted]
    added = [a[:0]]
    while 0 < a.size < 5000:
        middle = (a + b) / 2
        simpson = (b - a) * (np.array([1, 4, 1]) / 6 @ life.hazard(np.stack([a, middle, b])))
        growth = life.cumulative_hazard(b) - life.cumulative_hazard(a)
        rough = (np.abs(simpson - growth) > 1e-3 * growth) & (b - a > 1e-5 * b)
        added.append(middle[rough])
        a, b = np.r_[a[rough], middle[rough]], np.r_[middle[rough], b[rough]]
    return np.concatenate(added)
