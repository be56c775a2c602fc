"""What to do with a machine in service, from its cost table: with an end date, and without."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from replib._results import figure

Amounts = NDArray[np.float64]


@dataclass(frozen=True)
class Plan:
    """The cheapest way through a fixed number of periods. Printed, it reads as advice.

    Attributes
    ----------
    replace_at : tuple of int
        The periods from now at which to replace. 0 is now.
    cost : float
        The present value of all that is paid, less all that is received.
    """

    replace_at: tuple[int, ...]
    cost: float

    def __str__(self) -> str:
        return f"{self._action()}, at a present cost of {figure(self.cost)}."

    def _action(self, step: int = 1, units: str = "periods") -> str:
        later = [str(step * period) for period in self.replace_at if period]
        when = ["now"] if 0 in self.replace_at else []
        if later:
            listed = " and ".join(filter(None, [", ".join(later[:-1]), later[-1]]))
            when.append(f"after {listed} {units.removesuffix('s') if later == ['1'] else units}")
        return f"Replace {', and '.join(when)}" if when else "Keep the machine to the end"


@dataclass(frozen=True)
class Keep:
    """How much longer to keep the machine in hand. Printed, it reads as advice.

    Attributes
    ----------
    periods : int
        The further periods to keep it. 0 means replace it now.
    saving : float
        The present value of what that saves over replacing it now.
    """

    periods: int
    saving: float
    _table_ends: bool = field(default=False, repr=False, compare=False, kw_only=True)

    def __str__(self) -> str:
        return self._advice(f"{self.periods} more period{'s' * (self.periods > 1)}")

    def _advice(self, span: str) -> str:
        if not self.periods:
            why = "its table ends here" if self._table_ends else "keeping it longer saves nothing"
            return f"Replace the machine now: {why}."
        edge = " at least (its table ends there)" if self._table_ends else ""
        saves = f", which saves {figure(self.saving)} over replacing it now" if self.saving else ""
        return f"Keep the machine for {span}{edge}{saves}."


def cheapest_plan(
    values: Amounts, running: Amounts, factor: float, horizon: int, age: int, tie: float
) -> Plan:
    """Work back from the end date, by dynamic programming.

    ``values[a]`` is what a machine of age a sells for, and ``values[0]`` is the price.
    ``running[a]`` is the net cost of its next period, as of that period's start.
    `factor` discounts one period, and costs within `tie` of each other count as equal.
    """
    ahead = -values  # by age: the cost from here on. At the end, the machine is sold.
    replace = np.empty((horizon, values.size), dtype=bool)
    for period in reversed(range(horizon)):
        kept = np.append(running + factor * ahead[1:], np.inf)  # none outlives the table
        renewed = values[0] - values + kept[0]
        replace[period] = renewed <= kept + tie
        ahead = np.minimum(renewed, kept)
    cost, replace_at = ahead[age] + (0 if age else values[0]), []
    for period in range(horizon):
        if age and replace[period, age]:
            replace_at.append(period)
            age = 0
        age += 1
    return Plan(tuple(replace_at), float(cost))
