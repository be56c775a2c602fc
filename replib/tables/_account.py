"""A table on its way to a model: what has been settled, and on what evidence."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from replib.tables._columns import Amounts, Column, added
from replib.tables._figures import Figure
from replib.tables._layout import Layout, Named
from replib.tables._roles import Roles
from replib.tables._rows import Rows

OWN_SHEET = "Economic life"
#: The arguments of `EconomicLife`.
Model = dict[str, Any]


@dataclass
class Account:
    """What the stages have found so far. The last two add to it."""

    layout: Layout
    rows: Rows
    roles: Roles
    figures: list[Figure]
    named: Named
    # The unit of money of the price, and so of the results.
    unit: float = 1.0
    notes: dict[str, str] = field(default_factory=dict)
    # Readings that could have gone another way: why, and the model's arguments if they had.
    guesses: list[tuple[str, Model]] = field(default_factory=list)

    @property
    def is_own(self) -> bool:
        """Whether this is a workbook that the command wrote, whose amounts need no questioning."""
        return self.layout.grid.sheet == OWN_SHEET

    @property
    def worth(self) -> list[Column]:
        """The column that says what the machine is worth, if there is one."""
        return self.roles.used["resale"] + self.roles.used["depreciation"]

    def stated(self, role: str) -> list[Figure]:
        """List the settings of one kind that stand beside the table."""
        return [figure for figure in self.figures if figure.role == role and figure.setting]

    def total(self, columns: list[Column]) -> Amounts:
        """Add up some costs or incomes, period by period, in the unit of the results."""
        return added(columns, len(self.rows.periods)) / self.unit
