"""Checks on what users pass in. Every message names the argument and what it must be."""

from __future__ import annotations

import math
import numbers
from decimal import Decimal

import numpy as np

from replib._numerics.arrays import Array, Values, plain


def real_numbers(name: str, value: Values) -> Array:
    """Return a read-only copy of `value` as floats."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise TypeError(f"{name} must be a number or a rectangular array") from None
    exact = array.dtype == object and all(isinstance(v, numbers.Real | Decimal) for v in array.flat)
    if array.dtype.kind not in "iuf" and not exact:
        raise TypeError(f"{name} must be a number or an array of numbers, not {value!r:.60}")
    if np.ma.is_masked(value):
        raise ValueError(f"{name} must have no masked values")
    try:
        array = array.astype(float, order="C")
    except OverflowError:
        raise ValueError(f"{name} must be small enough for double precision") from None
    array += 0.0  # -0.0 would turn a limit of +inf into -inf
    array.flags.writeable = False
    return array


def amount(name: str, value: Values, *, positive: bool = False, infinite: bool = False) -> Values:
    """Return `value` as a float or a read-only copy, if it is all zero or more."""
    if type(value) in (int, float) and 0 < value < 1e300:  # the usual case needs no array
        return float(value)
    array = real_numbers(name, value)
    good = (array > 0) if positive else (array >= 0)
    if not infinite:
        good &= array < math.inf
    if not good.all():
        need = ("" if infinite else "finite and ") + ("above zero" if positive else "zero or more")
        first = np.unravel_index(np.argmin(good), array.shape)
        where = f" at index {', '.join(map(str, first))}" if first else ""
        raise ValueError(f"{name} must be {need}, not {array[first]:g}{where}")
    return plain(array)


def store_amounts(owner: object, *names: str, positive: bool = False) -> None:
    """Check the named fields of a frozen dataclass, and store their clean values."""
    for name in names:
        object.__setattr__(owner, name, amount(name, getattr(owner, name), positive=positive))


def flag(name: str, value: object) -> None:
    """Refuse anything but True or False, since the text "no" would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r:.60}")


def whole(name: str, value: Values, least: int) -> int:
    """Return `value` as an int, if it is a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, int | float | np.integer | np.floating):
        raise TypeError(f"{name} must be a whole number, not {value!r:.60}")
    if not least <= value < math.inf or value % 1 != 0:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value}")
    return int(value)


def common_shape(values: dict[str, Values]) -> tuple[int, ...]:
    """Return the shape to which the named values broadcast."""
    shapes = {name: v.shape for name, v in values.items() if isinstance(v, np.ndarray)}
    try:
        return np.broadcast_shapes(*shapes.values()) if shapes else ()
    except ValueError:
        listed = ", ".join(f"{name} has shape {shape}" for name, shape in shapes.items())
        raise ValueError(f"the arrays must broadcast to one shape, but {listed}") from None


def read_bounds(bounds: Values) -> tuple[Values, Values]:
    """Return (low, high) from a pair, either of which may be None for no bound."""
    if bounds is None:
        return 0.0, math.inf
    try:
        low, high = bounds
    except (TypeError, ValueError):
        raise TypeError(f"bounds must be a pair (low, high), not {bounds!r:.60}") from None
    low = amount("the low end of bounds", 0 if low is None else low)
    high = amount("the high end of bounds", math.inf if high is None else high, infinite=True)
    common_shape({"the low end of bounds": low, "the high end": high})
    if np.any(low > high):
        raise ValueError("bounds must be (low, high), with low no greater than high")
    return low, high
