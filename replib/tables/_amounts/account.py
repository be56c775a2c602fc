"""A table on its way to a model: what has been settled, and what is in doubt."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from replib.policies.economic_life import EconomicLife
from replib.tables._cells.grid import Row
from replib.tables._layout.header import Layout
from replib.tables._layout.rows import Rows
from replib.tables._roles.choice import Roles
from replib.tables._roles.columns import Amounts, Column, added
from replib.tables._words.figures import Figure

OWN_SHEET = "Economic life"
#: Some of the arguments of `EconomicLife`.
Model = Mapping[str, Any]


def build(model: Model) -> EconomicLife:
    """Make the model. A rate of 100% or more has been confirmed by its per cent sign."""
    with warnings.catch_warnings(action="ignore"):
        return EconomicLife(**model)


class Doubt(NamedTuple):
    """Something that may have been misread, and what each other reading changes in the model."""

    text: str
    readings: Mapping[str, Model] = {}
    remedy: str = ""

    def sentence(self, policy: EconomicLife, decide: Callable[[EconomicLife], str]) -> str:
        """State the doubt, and whether it would move the decision that `decide` puts in words."""
        now = decide(policy)
        moves = [
            f"{how} it would move the answer from {now} to {then}"
            for how, changes in self.readings.items()
            if (then := decide(build({**vars(policy), **changes}))) != now
        ]
        stays = f"{' or '.join(self.readings)} it would not move the answer, only its cost"
        effect = "; ".join(moves) or (stays if self.readings else "that may move the answer")
        return " ".join(f"{t[0].upper()}{t[1:]}." for t in (self.text, effect, self.remedy) if t)


@dataclass
class Account:
    """What the stages have found so far. The last two add to it."""

    # The arguments of `read_cost_table`.
    options: Mapping[str, Any]
    # Whether the machine's age is known. A resale value then tells its worth today, so the price
    # may be missing, or be that worth.
    aged: bool
    layout: Layout
    rows: Rows
    roles: Roles
    figures: list[Figure]
    # The unit of money of the price, and so of the results.
    unit: float = 1.0
    # The figures that went into the model.
    used_figures: list[Figure] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def is_own(self) -> bool:
        """Whether this is a workbook that the command wrote, whose amounts need no questioning."""
        return self.layout.grid.sheet == OWN_SHEET

    def stated(self, role: str) -> list[Figure]:
        """List the settings of one kind that stand beside the table."""
        return [figure for figure in self.figures if figure.role == role and figure.setting]

    def cells(self, columns: Iterable[Column], *, later: bool = True) -> list[Figure]:
        """Give some columns' cells as figures: in period 0, and in the `later` periods."""

        def rows(column: Column) -> Iterable[Row]:
            return filter(None, [self.rows.purchase, *(column.rows if later else [])])

        return [
            Figure(
                c.role, True, c.header, row.cell(c.index), self.layout.place(row, c.index), c.unit
            )
            for c in columns
            for row in rows(c)
        ]

    def total(self, columns: list[Column]) -> Amounts:
        """Add up some costs or incomes, period by period, in the unit of the results."""
        return added(columns, len(self.rows.periods)) / self.unit
