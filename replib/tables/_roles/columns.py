"""A column of the table: its header, its numbers, and what the two suggest."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from replib.tables._cells.grid import Cell, Row, is_broken
from replib.tables._layout.header import Layout
from replib.tables._layout.rows import Rows
from replib.tables._words.figures import title_unit
from replib.tables._words.numbers import CURRENCY, likeliest, mark_of, readings
from replib.tables._words.vocabulary import (
    UNITS,
    is_surely_money,
    meaning,
    months_of,
    says,
    unit_of,
)

Amounts = NDArray[np.float64]


@dataclass(eq=False)
class Column:
    """One column, over the rows that are periods."""

    index: int
    key: str
    name: str
    header: str
    # The header, with any that spans it.
    sense: str
    role: str
    rows: list[Row]
    cells: list[Cell]
    # The numbers as written, with NaN for a cell that holds none.
    values: Amounts
    # The unit of money, where the header, a title or an option states one.
    unit: float | None
    # Whether the numbers are running totals, where the header or an option says.
    cumulative: bool | None
    percent: bool
    # Whether its header or its cells leave no doubt that it is money.
    sure: bool
    # What a monthly amount must be multiplied by in a table of years, and the like.
    times: float = 1.0
    # Where a running total starts from.
    start: float = 0.0

    @property
    def amounts(self) -> Amounts:
        """The numbers in ones, with 0 for an empty cell."""
        return np.asarray(np.nan_to_num(self.values) * (self.unit or 1))

    @property
    def flow(self) -> Amounts:
        """The amount of each period, as a cost or an income, whichever sign it is written with."""
        amounts = abs(self.amounts)
        start = self.start * (self.unit or 1)
        return np.diff(amounts, prepend=start) if self.cumulative else amounts * self.times

    @property
    def has_numbers(self) -> bool:
        return not np.isnan(self.values).all()

    @property
    def is_broken(self) -> bool:
        return any(map(is_broken, self.cells))

    def is_a_count(self, costs: list[Column]) -> bool:
        """'Repairs' of 1, 2 and 4, beside costs a hundred times as large, may count the repairs."""
        sizes, largest = abs(self.amounts), max(abs(cost.amounts).max() for cost in costs)
        small = 0 < sizes.max() <= min(30, largest / 100) and not (sizes % 1).any()
        return bool(small) and meaning(f"{self.sense} count").role == "measure"

    @property
    def falls(self) -> bool:
        """Whether the numbers shrink with age, but for the odd rise."""
        sizes = abs(self.values[~np.isnan(self.values)])
        return bool(sizes.size > 1 and sizes[-1] < sizes[0] and np.mean(np.diff(sizes) <= 0) >= 0.5)


def read_columns(
    layout: Layout, rows: Rows, decimal: str | None, units: str | None
) -> list[Column]:
    """Describe each column but the period's. `units` is for those whose headers state none."""
    corner = None if layout.is_usage(layout.period) else unit_of(layout.header(layout.period))
    unit = UNITS.get(units or "") or title_unit(rows.outside) or corner
    indexes = sorted({c for row in layout.header_rows + rows.periods for c in row.filled()})
    cells = {c: [row.cell(c) for row in rows.of(c)] for c in indexes if c != layout.period}
    marks = (readings(cell) for column in cells.values() for cell in column[:50])
    clear = Counter(min(found) for found in marks if len(found) == 1)
    decimal = decimal or max(clear, key=clear.__getitem__, default=None)
    told = dict.fromkeys(layout.chosen("cumulative"), True)
    told |= dict.fromkeys(layout.chosen("per-period"), False)
    columns = []
    for index, column in cells.items():
        sense, header = layout.sense(index), layout.header(index)
        values = np.array([likeliest(cell, decimal) for cell in column])
        shown = [mark_of(c) for c, v in zip(column[:50], values, strict=False) if not math.isnan(v)]
        percent = any(isinstance(cell, str) and cell.endswith("%") for cell in column[:50])
        role = meaning(sense).role
        priced = any(map(CURRENCY.search, shown))
        if priced and role in ("measure", "unknown"):
            role = meaning(f"{sense} $").role
        elif any("%" in mark for mark in shown) and role in ("unknown", "cost", "value", "total"):
            role = meaning(f"{sense} %").role
        said = True if says(sense, "cumulative") else False if says(sense, "per-period") else None
        spanning = unit_of(layout.group(index)) if role == "running" else None
        often = months_of(sense)
        columns.append(
            Column(
                index=index,
                key=layout.grid.key(index),
                name=layout.name(index),
                header=header,
                sense=sense,
                role=role,
                rows=rows.of(index),
                cells=column,
                values=values,
                unit=unit_of(header) or spanning or unit,
                cumulative=told.get(index, said),
                percent=percent or says(sense, "share"),
                sure=priced or is_surely_money(sense),
                times=rows.months / often if rows.months and often else 1.0,
            )
        )
    return columns


def added(columns: Sequence[Column], periods: int = 1) -> Amounts:
    """Add up some costs or incomes, period by period, in ones."""
    return sum((column.flow for column in columns), np.zeros(periods))


def agreement(one: Amounts, other: Amounts) -> float:
    """Give the share of the periods in which two columns agree, allowing for rounded figures."""
    rounding = 0.002 * abs(other) + min(1.5, 0.002 * min(abs(one).max(), abs(other).max()))
    counted = (one != 0) | (other != 0)
    return float(np.mean((abs(one - other) <= rounding)[counted])) if counted.any() else 0.0
